/* flatten: moves the lets of a block into the block around it, where the inner one is that block's
 * result, a let's value, or a callee. Lets are lazy and none passes a function, so only the shape
 * changes: other passes can now see what the inner block gave. */
#include <sire/plugin.h>

#include <stdlib.h>

static void flatten_apart(sire_run *run, sire_expr **slot);

/* Gives what is left of `e` once its lets are on the list in the run's state. */
static sire_expr *gather(sire_run *run, sire_expr *e, bool stays_if_block)
{
    if (e->kind == SIRE_BLOCK && (stays_if_block || sire_may_rewrite(run, e, "merged a block"))) {
        for (uint32_t i = 0; i < e->block.count; i++) {
            sire_var *let = e->block.lets[i];
            if (let->kind == SIRE_LET)
                let->value = gather(run, let->value, false);
            else
                flatten_apart(run, &let->value);
            SIRE_PUSH((sire_vars *)run->state, let);
        }
        return gather(run, e->block.result, false);
    }
    if (e->kind == SIRE_CALL)
        e->call.callee = gather(run, e->call.callee, false);
    for (uint32_t i = e->kind == SIRE_CALL; sire_child(e, i); i++)
        flatten_apart(run, sire_child(e, i));
    return e;
}

static void flatten_apart(sire_run *run, sire_expr **slot)
{
    sire_vars *lets = run->state;
    size_t start = lets->count;
    sire_expr *old = *slot;
    sire_expr *result = gather(run, old, true);
    size_t count = lets->count - start;
    lets->count = start;
    if (count > 0 && (old->kind != SIRE_BLOCK || count != old->block.count))
        *slot = sire_new_block(run->program, lets->items + start, count, result, old->loc);
}

static void flatten(sire_run *run, sire_global *global)
{
    flatten_apart(run, &global->code);
}

static void free_lets(sire_run *run)
{
    free(((sire_vars *)run->state)->items);
}

SIRE_PASS(.name = "flatten", .summary = "Merge nested blocks", .takes = SIRE_TREE_STAGES,
          .optimises = true, .settles = true, .state_size = sizeof(sire_vars),
          .run_global = flatten, .finish = free_lets);
