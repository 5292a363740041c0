/* copy-prop: puts a let's value where the let is used, wherever that repeats no work:
 *
 * - an atom, anywhere;
 * - a partial call of atoms, where it is called;
 * - a function that is used once, where it is called;
 * - anything else that is used once, unless the use is under a function. */
#include <sire/analyses.h>
#include <sire/plugin.h>

/* A let's scratch says that its value has moved away. */

static bool is_always_called(const sire_binder_scope *b)
{
    for (const sire_reference *r = b->first; r; r = r->next)
        if (r->arguments == 0)
            return false;
    return true;
}

static bool can_propagate(const sire_binder_scope *b)
{
    enum { MOST_COPIED_ARGS = 8 };
    const sire_expr *value = b->var->value;
    if (sire_is_atom(value) || (b->count == 1 && !b->first->under_function))
        return true;
    if (value->kind == SIRE_FN)
        return b->count == 1 && is_always_called(b);
    return sire_is_partial_call(value) && value->call.count <= MOST_COPIED_ARGS &&
           sire_has_only_atoms(value) && is_always_called(b);
}

static sire_expr *drop_moved_lets(void *data, sire_expr *e)
{
    (void)data;
    if (e->kind != SIRE_BLOCK)
        return e;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < e->block.count; i++)
        if (!e->block.lets[i]->scratch.number)
            e->block.lets[kept++] = e->block.lets[i];
    e->block.count = kept;
    return kept ? e : e->block.result;
}

/* Lets come in order, so each value is final, and each list of references true, in its turn. */
static void propagate(sire_run *run, sire_global *global)
{
    const sire_scopes *found = sire_scopes_of(run, global);
    bool any_moved = false;
    for (size_t i = 0; found && i < found->count; i++) {
        const sire_binder_scope *b = &found->binders[i];
        sire_var *let = b->var;
        let->scratch.number = let->kind == SIRE_LET && b->count > 0 && can_propagate(b) &&
                              sire_may_rewrite(run, let->value, "moved a let's value to its use");
        if (!let->scratch.number)
            continue;
        for (const sire_reference *r = b->first; r; r = r->next)
            *r->node = r->next ? *sire_clone(run->program, let->value) : *let->value;
        let->value = sire_new_const(run->program, sire_nat(0), 0);
        any_moved = true;
    }
    if (any_moved)
        global->code = sire_rewrite(global->code, drop_moved_lets, NULL);
}

SIRE_PASS(.name = "copy-prop", .summary = "Replace lets by their values where no work is repeated",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true, .run_global = propagate);
