/* Cuts in the IR. A use of whatever is removed becomes \0. */
#include "cuts.h"

#include <stdlib.h>

typedef struct cutter {
    sire_program *program;
    range *places;
    sire_expr *(*cut)(struct cutter *c, sire_expr *e);
} cutter;

static sire_expr *nat(const cutter *c, uint64_t number)
{
    return sire_new_const(c->program, sire_nat(number), 0);
}

/* Parents come first, so that large cuts are tried before small ones. */
static sire_expr *cut_below(cutter *c, sire_expr *e)
{
    e = c->cut(c, e);
    SIRE_EACH_CHILD (child, e)
        *child = cut_below(c, *child);
    return e;
}

static void cut_everywhere(cutter c)
{
    SIRE_EACH_GLOBAL (global, c.program)
        global->code = cut_below(&c, global->code);
}

/* ---- Items ---- */

static sire_expr *replace_removed(cutter *c, sire_expr *e)
{
    return e->kind == SIRE_GLOBAL && e->global->scratch.pointer
               ? sire_clone(c->program, e->global->scratch.pointer)
               : e;
}

/* Later items come first: nothing can depend on the last. */
static void remove_items(sire_program *program, range *places, bool keep_code)
{
    cutter c = {program, places, replace_removed};
    for (sire_item *item = program->last, *previous = NULL; item; item = previous) {
        previous = item->previous;
        if (!item->global)
            continue;
        item->global->scratch.pointer = NULL;
        if (next_is_chosen(places)) {
            item->global->scratch.pointer = keep_code ? item->global->code : nat(&c, 0);
            sire_remove_item(program, item);
        }
    }
    cut_everywhere(c);
}

static void drop_items(sire_program *program, range *places)
{
    remove_items(program, places, false);
}

static void inline_globals(sire_program *program, range *places)
{
    remove_items(program, places, true);
}

static void drop_modules(sire_program *program, range *places)
{
    bool chosen = next_is_chosen(places);
    for (sire_item *item = program->first; chosen && item; item = item->next)
        if (!item->global)
            sire_remove_item(program, item);
}

/* ---- Expressions ---- */

static sire_expr *remove_lets(cutter *c, sire_expr *e, bool keep_code)
{
    if (e->kind != SIRE_BLOCK)
        return e;
    sire_vars removed = {0};
    uint32_t kept = 0;
    bool group_goes_on = false;
    for (uint32_t i = 0; i < e->block.count; i++) {
        sire_var *let = e->block.lets[i];
        let->joins_group &= group_goes_on;
        group_goes_on = let->joins_group;
        if (next_is_chosen(c->places)) {
            SIRE_PUSH(&removed, let);
            continue;
        }
        e->block.lets[kept++] = let;
        group_goes_on = true;
    }
    e->block.count = kept;
    e = kept ? e : e->block.result;
    for (size_t i = 0; i < removed.count; i++)
        e = sire_substitute(c->program, e, removed.items[i],
                            keep_code ? removed.items[i]->value : nat(c, 0));
    free(removed.items);
    return e;
}

static sire_expr *without_lets(cutter *c, sire_expr *e)
{
    return remove_lets(c, e, false);
}

static sire_expr *with_lets_inlined(cutter *c, sire_expr *e)
{
    return remove_lets(c, e, true);
}

static sire_expr *without_arguments(cutter *c, sire_expr *e)
{
    if (e->kind != SIRE_CALL)
        return e;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < e->call.count; i++)
        if (!next_is_chosen(c->places))
            e->call.args[kept++] = e->call.args[i];
    e->call.count = kept;
    return kept ? e : e->call.callee;
}

static sire_expr *as_constant(cutter *c, sire_expr *e)
{
    for (uint64_t number = 0; number < 2; number++)
        if (next_is_chosen(c->places))
            return nat(c, number);
    return e;
}

/* A child, or failing that a grandchild, takes its parent's place. */
static sire_expr *as_descendant(cutter *c, sire_expr *e)
{
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (next_is_chosen(c->places))
            return *sire_child(e, i);
    for (uint32_t i = 0; sire_child(e, i); i++)
        for (uint32_t j = 0; sire_child(*sire_child(e, i), j); j++)
            if (next_is_chosen(c->places))
                return *sire_child(*sire_child(e, i), j);
    return e;
}

static sire_expr *with_plainer_head(cutter *c, sire_expr *e)
{
    if (e->kind != SIRE_FN)
        return e;
    sire_fn *fn = e->fn;
    fn->always_inline &= !next_is_chosen(c->places);
    fn->pinned &= !next_is_chosen(c->places);
    if (next_is_chosen(c->places))
        fn->tag = sire_new_fn(c->program, fn->self, fn->params, fn->arity, fn->body, 0)->fn->tag;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < fn->arity; i++) {
        if (next_is_chosen(c->places))
            fn->body = sire_substitute(c->program, fn->body, fn->params[i], nat(c, 0));
        else
            fn->params[kept++] = fn->params[i];
    }
    fn->arity = kept;
    return kept ? e : fn->body;
}

#define EVERYWHERE(name, cut)                              \
    static void name(sire_program *program, range *places) \
    {                                                      \
        cut_everywhere((cutter){program, places, cut});    \
    }

EVERYWHERE(drop_lets, without_lets)
EVERYWHERE(inline_lets, with_lets_inlined)
EVERYWHERE(drop_arguments, without_arguments)
EVERYWHERE(make_constants, as_constant)
EVERYWHERE(lift_descendants, as_descendant)
EVERYWHERE(simplify_functions, with_plainer_head)

const program_cut program_cuts[] = {
    {drop_modules, false},       {drop_items, true},      {drop_lets, true},
    {drop_items, true},          {make_constants, false}, {drop_items, true},
    {lift_descendants, false},   {drop_arguments, true},  {inline_lets, false},
    {simplify_functions, false}, {inline_globals, false}, {0},
};
