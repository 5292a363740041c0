/* inline: expands each saturated call of a known function that is marked, by ** or by #[inline],
 * and drops the marks. The result decides the hashes of jets, so every detail is fixed; see
 * docs/passes.md. */
#include "inline.h"

void give_up(inliner *in)
{
    sire_run *run = in->run;
    if (!run->failed)
        sire_fail(run, run->global->loc, "inlining does not end in %s; if it would, raise %s",
                  sire_global_name(run->context, run->global),
                  in->budget ? sire_stack_bound() : "limits.inline");
    in->budget = 0;
}

static void inline_global(sire_run *run, sire_global *global)
{
    inliner in = {
        .run = run,
        .space = sire_workspace(run),
        .budget = sire_get_limit(run->context, SIRE_LIMIT_INLINE),
    };
    sire_expr *draft = draft_global(&in, global->code);
    sire_expr *code = run->failed ? NULL : finish_draft(&in, draft);
    if (run->failed)
        return;
    global->written = global->code;
    global->code = code;
}

SIRE_PASS(.name = "inline", .summary = "Expand marked calls of known functions",
          .takes = SIRE_STAGE_SIRE, .gives = SIRE_STAGE_INLINED, .run_global = inline_global);
