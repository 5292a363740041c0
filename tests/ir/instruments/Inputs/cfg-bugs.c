/* Passes with planted bugs at the cfg stage, and in the use of space. Each leaves valid IR. */
#include <sire/known.h>
#include <sire/plugin.h>

static void swap_arms(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->entry ? global->versions : NULL; version;
         version = version->next) {
        for (sire_block *block = version->entry; block; block = block->next) {
            sire_block *first = block->last->targets[0];
            if (block->last->op != SIRE_OP_BR ||
                !sire_may_rewrite_at(run, block->last->loc, "swapped arms"))
                continue;
            block->last->targets[0] = block->last->targets[1];
            block->last->targets[1] = first;
        }
        sire_order_blocks(version);
    }
}

/* Takes every guess to hold, which shows only on a nat that is no word. */
static void trust_guesses(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next) {
        for (sire_block *block = version->entry; block; block = block->next)
            if (block->last->op == SIRE_OP_CP &&
                sire_may_rewrite_at(run, block->last->loc, "trusted a guess"))
                sire_remove_edge(block, 1);
        sire_order_blocks(version);
    }
}

/* Takes a parameter to be evaluated, which shows only if it is not. */
static void drop_forces(sire_run *run, sire_global *global)
{
    if (!global->versions)
        return;
    SIRE_EACH_INSTR (block, instr, global->versions)
        if (instr->op == SIRE_OP_FORCE && instr->inputs[0].value == global->versions->params[0] &&
            sire_may_rewrite_at(run, instr->loc, "dropped a force"))
            instr->op = SIRE_OP_CAST;
}

/* Evaluates the result of a sequence before it gives it, so that a loop through one needs stack. */
static sire_expr *force_results(sire_run *run, sire_expr *e)
{
    if (!sire_is_call_of(run, e, run->program->target->seq, 2) ||
        !sire_may_rewrite(run, e, "forced a result"))
        return e;
    sire_program *program = run->program;
    sire_var *result = sire_new_let(program, NULL, e->call.args[1]);
    sire_expr *uses[] = {sire_new_ref(program, result, e->loc),
                         sire_new_ref(program, result, e->loc)};
    e->call.args[1] = sire_new_block(
        program, &result, 1,
        sire_new_call(program, sire_clone(program, e->call.callee), uses, 2, e->loc), e->loc);
    return e;
}

SIRE_PASS(.name = "swap-arms", .takes = SIRE_STAGE_CFG, .run_global = swap_arms);
SIRE_PASS(.name = "trust-guesses", .takes = SIRE_STAGE_CFG, .run_global = trust_guesses);
SIRE_PASS(.name = "drop-forces", .takes = SIRE_STAGE_CFG, .run_global = drop_forces);
SIRE_PASS(.name = "force-results", .takes = SIRE_TREE_STAGES, .optimises = true,
          .rewrite = force_results);
