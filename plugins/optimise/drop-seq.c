/* drop-seq: rewrites seq(x, y) to y where x is evaluated already: it is a constant, a global, a
 * function or a partial call, or an enclosing `seq`, `if` or `ifz` has forced it. */
#include <sire/known.h>
#include <sire/plugin.h>

/* A variable's scratch counts the enclosing tests that have forced it. */

static bool is_evaluated(const sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL ||
        (e->kind == SIRE_VAR && (e->var->kind == SIRE_SELF || e->var->scratch.number)))
        return true;
    return sire_plain_arity(e) > 0;
}

static void clear_binders(const sire_expr *e)
{
    for (uint32_t i = 0; e->kind == SIRE_FN && i < e->fn->arity; i++)
        e->fn->params[i]->scratch.number = 0;
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++)
        e->block.lets[i]->scratch.number = 0;
}

static sire_expr *drop(sire_run *run, sire_expr *e)
{
    bool is_seq = sire_is_call_of(run, e, run->program->target->seq, 2);
    if (is_seq && is_evaluated(e->call.args[0]) &&
        sire_may_rewrite(run, e, "dropped a needless seq"))
        return drop(run, sire_with_remaining_args(run, e->call.args[1], e, 2));
    clear_binders(e);
    bool is_test = is_seq || (e->kind == SIRE_CALL && e->call.count >= 3 &&
                              sire_is_choice(sire_op_of(run, e->call.callee)));
    sire_var *forced = is_test && e->call.args[0]->kind == SIRE_VAR ? e->call.args[0]->var : NULL;
    if (forced)
        forced->scratch.number++;
    SIRE_EACH_CHILD (child, e)
        *child = drop(run, *child);
    if (forced)
        forced->scratch.number--;
    return e;
}

static void drop_seqs(sire_run *run, sire_global *global)
{
    global->code = drop(run, global->code);
}

SIRE_PASS(.name = "drop-seq", .summary = "Drop a seq of what is already evaluated",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true, .run_global = drop_seqs);
