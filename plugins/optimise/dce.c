/* dce: removes the lets that the result does not reach, cycles included. They are lazy, so they
 * would never have run. */
#include <sire/plugin.h>

/* A let's scratch says that it is reached. */
static void reach(sire_run *run, sire_expr **slot);

static void reach_let(sire_run *run, sire_var *let)
{
    if (let->scratch.number)
        return;
    let->scratch.number = true;
    reach(run, &let->value);
}

static void remove_unreached(sire_expr *block)
{
    uint32_t kept = 0;
    bool in_group = false;
    for (uint32_t i = 0; i < block->block.count; i++) {
        sire_var *let = block->block.lets[i];
        in_group &= let->joins_group;
        if (!let->scratch.number)
            continue;
        let->joins_group = in_group;
        in_group = let->kind == SIRE_LETREC;
        block->block.lets[kept++] = let;
    }
    block->block.count = kept;
}

static void reach_block(sire_run *run, sire_expr **slot)
{
    sire_expr *block = *slot;
    for (uint32_t i = 0; i < block->block.count; i++)
        block->block.lets[i]->scratch.number = false;
    reach(run, &block->block.result);
    /* A let that bisection keeps needs those that it mentions, which come before it. */
    for (uint32_t i = block->block.count; i-- > 0;) {
        sire_var *let = block->block.lets[i];
        if (!let->scratch.number && !sire_may_rewrite(run, let->value, "removed an unused let"))
            reach_let(run, let);
    }
    remove_unreached(block);
    if (block->block.count == 0)
        *slot = block->block.result;
}

static void reach(sire_run *run, sire_expr **slot)
{
    sire_expr *e = *slot;
    if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET) {
        reach_let(run, e->var);
    } else if (e->kind == SIRE_BLOCK) {
        reach_block(run, slot);
    } else {
        SIRE_EACH_CHILD (child, e)
            reach(run, child);
    }
}

static void dce(sire_run *run, sire_global *global)
{
    reach(run, &global->code);
}

SIRE_PASS(.name = "dce", .summary = "Remove unused lets",
          .takes = SIRE_TREE_STAGES | SIRE_STAGE_FUN, .optimises = true, .settles = true,
          .run_global = dce);
