/* Decides where each shared let is bound: at the lowest term that is above all its uses, so that a
 * branch pays only for its own lets. Lets on a cycle are bound at the top. */
#include "terms.h"

#include <assert.h>
#include <stdlib.h>

enum { MOST_REPEATED_TERMS = 12 };

static term *common_ancestor(term *a, term *b)
{
    while (a != b) {
        term **deeper = a->depth > b->depth ? &a : &b;
        *deeper = (*deeper)->parent;
        assert(*deeper); /* both are under one root */
    }
    return a;
}

/* Hangs a term under its parent, and notes the uses in it. A let's value has no position. */
static void adopt(term *t, term *parent, uint32_t position)
{
    t->parent = parent;
    t->depth = parent ? parent->depth + 1 : 0;
    t->position = position;
    variable *v = t->variable;
    if (v && parent && position + 1 == parent->count && is_fixed_selection(parent))
        v->selections++;
    else if (v)
        v->is_used_whole = true;
    if (v && v->source && !v->knotted) {
        if (v->use_count < SIRE_COUNT(v->first_uses))
            v->first_uses[v->use_count] = t;
        v->common_ancestor = v->use_count++ ? common_ancestor(v->common_ancestor, t) : t;
    }
    for (variable *temporary = t->lets; temporary; temporary = temporary->next)
        adopt(temporary->value, t, UINT32_MAX);
    for (uint32_t i = 0; i < t->count; i++)
        adopt(t->args[i], t, i);
}

static void find_knots(lowering *l, const sire_var *user, const sire_expr *e)
{
    if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET && e->var->uses == 1)
        find_knots(l, user, e->var->value);
    else if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET && e->var->place >= user->place)
        variable_of(l, e->var)->knotted = true;
    SIRE_EACH_CHILD (child, e)
        find_knots(l, user, *child);
}

static uint32_t branch_towards(const term *ancestor, const term *t)
{
    while (t->parent != ancestor)
        t = t->parent;
    return t->position;
}

static bool is_small(const term *t, uint32_t *budget)
{
    if (*budget == 0 || t->lets || t->kind == TERM_IF)
        return false;
    --*budget;
    for (uint32_t i = 0; i < t->count; i++)
        if (!is_small(t->args[i], budget))
            return false;
    return true;
}

/* Only one of two branches runs, so each may have its own copy of a small let. */
static bool is_used_once_per_branch(const variable *v)
{
    const term *fork = v->common_ancestor;
    uint32_t budget = MOST_REPEATED_TERMS;
    if (v->use_count != 2 || fork->kind != TERM_IF || !is_small(v->value, &budget))
        return false;
    uint32_t first = branch_towards(fork, v->first_uses[0]);
    uint32_t second = branch_towards(fork, v->first_uses[1]);
    return (first == 1 && second == 2) || (first == 2 && second == 1);
}

static void substitute(term *use, const term *value)
{
    term *parent = use->parent;
    uint32_t position = use->position;
    *use = *value;
    adopt(use, parent, position);
}

static void bind_at(term *scope, variable *v)
{
    v->next = scope->lets;
    scope->lets = v;
    adopt(v->value, scope, UINT32_MAX);
}

static void place(lowering *l, variable *v)
{
    if (v->knotted || v->use_count == 0)
        return;
    v->value = build_term(l, v->source->value);
    if (!is_used_once_per_branch(v) || v->first_uses[0]->lets || v->first_uses[1]->lets) {
        bind_at(v->common_ancestor, v);
        return;
    }
    substitute(v->first_uses[0], v->value);
    substitute(v->first_uses[1], build_term(l, v->source->value));
}

static int users_first(const void *a, const void *b)
{
    uint32_t first = (*(const sire_var *const *)a)->place;
    uint32_t second = (*(const sire_var *const *)b)->place;
    return (first < second) - (first > second);
}

term *place_lets(lowering *l, const sire_expr *body)
{
    bool has_lets = body->kind == SIRE_BLOCK;
    size_t count = 0;
    const sire_var **shared =
        new_scratch(l, (has_lets ? body->block.count : 0) * sizeof(sire_var *));
    for (uint32_t i = 0; has_lets && i < body->block.count; i++)
        if (body->block.lets[i]->uses > 1)
            shared[count++] = body->block.lets[i];
    qsort(shared, count, sizeof(sire_var *), users_first);
    for (size_t i = 0; i < count; i++)
        find_knots(l, shared[i], shared[i]->value);

    term *root = build_term(l, has_lets ? body->block.result : body);
    adopt(root, NULL, 0);
    for (size_t i = 0; i < count; i++) {
        variable *v = variable_of(l, shared[i]);
        v->value = v->knotted ? build_term(l, shared[i]->value) : NULL;
        if (v->knotted)
            bind_at(root, v);
    }
    for (size_t i = 0; i < count; i++)
        place(l, variable_of(l, shared[i]));
    return root;
}
