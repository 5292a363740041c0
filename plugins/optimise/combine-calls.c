/* combine-calls: rewrites f(a)(b, c) to f(a, b, c). It works from the outside in, so that a long
 * chain is copied once. */
#include <sire/plugin.h>

#include <stdlib.h>

static bool combine(void *run, sire_expr *e)
{
    if (e->kind != SIRE_CALL || e->call.callee->kind != SIRE_CALL ||
        !sire_may_rewrite(run, e, "combined calls"))
        return true;
    sire_exprs args = {0};
    sire_expr *callee = sire_split_call(e, &args);
    *e = *sire_new_call(((sire_run *)run)->program, callee, args.items, args.count, e->loc);
    free(args.items);
    return true;
}

static void combine_in(sire_run *run, sire_global *global)
{
    sire_visit(global->code, combine, run);
}

SIRE_PASS(.name = "combine-calls", .summary = "Turn f(a)(b) into f(a, b)",
          .takes = SIRE_TREE_STAGES | SIRE_STAGE_FUN, .optimises = true, .settles = true,
          .run_global = combine_in);
