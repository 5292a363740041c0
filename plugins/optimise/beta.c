/* beta: unwraps a function that is called on the spot. Its parameters become lets, so each
 * argument is still computed at most once. Variables point at their binders, so no name can clash.
 */
#include <sire/known.h>
#include <sire/plugin.h>

static sire_expr *unwrap_call(void *run, sire_expr *e)
{
    sire_expr *callee = e->kind == SIRE_CALL ? e->call.callee : e;
    if (e == callee || callee->kind != SIRE_FN || callee->fn->arity > e->call.count ||
        callee->fn->self->recursive || !sire_may_rewrite(run, e, "unwrapped a function"))
        return e;
    return sire_unwrap_call(run, callee, e);
}

static void beta(sire_run *run, sire_global *global)
{
    sire_find_recursion(global->code);
    global->code = sire_rewrite(global->code, unwrap_call, run);
}

SIRE_PASS(.name = "beta", .summary = "Unwrap functions that are called on the spot",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true, .run_global = beta);
