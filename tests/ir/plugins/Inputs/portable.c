/* Both C and C++, with every public header. */
#include <sire/analyses.h>
#include <sire/compiler.h>
#include <sire/plugin.h>

static sire_expr *unmark(sire_run *run, sire_expr *e)
{
    return e->kind == SIRE_MARK && sire_may_rewrite(run, e, "dropped a mark") ? e->mark.inner : e;
}

SIRE_PASS(.name = "unmark", .takes = SIRE_STAGE_SIRE, .rewrite = unmark);
