/* Holds one rule's pattern and conditions against code. */
#include "rules.h"

typedef struct {
    const sire_rules *rules;
    sire_arena *arena;
    match *m;
} matcher;

static const sire_expr *without_aliases(const sire_expr *e)
{
    for (unsigned hops = 0; hops < MOST_HOPS && e->kind == SIRE_VAR && e->var->kind == SIRE_LET &&
                            sire_is_atom(e->var->value);
         hops++)
        e = e->var->value;
    return e;
}

/* One of the two will be dropped, which is no loss unless it has an effect. */
static bool are_twins(const matcher *c, const sire_expr *a, const sire_expr *b)
{
    a = without_aliases(a);
    b = without_aliases(b);
    if (same_symbol(symbol_of(c->rules, a), symbol_of(c->rules, b)))
        return true;
    return sire_same_code(a, b) && (sire_is_atom(a) || !sire_may_have_effects(c->rules->run, a));
}

static bool matches(const matcher *c, const pattern *p, operand_place place);

static bool matches_view(const matcher *c, const pattern *p, const view *v)
{
    if (!same_symbol(p->head, v->symbol))
        return false;
    SIRE_PUSH(&c->m->heads, (sire_expr *)v->head);
    for (uint32_t i = 0; i < p->count; i++)
        if (!matches(c, p->args[i], v->args[i]))
            return false;
    return true;
}

static bool matches(const matcher *c, const pattern *p, operand_place place)
{
    if (is_symbol(p->head)) {
        view v = open_code(c->rules, c->arena, place, &c->m->trail);
        return v.count == p->count && matches_view(c, p, &v);
    }
    operand_place *bound = &c->m->bound[p->param];
    if (bound->slot)
        return are_twins(c, *bound->slot, *place.slot);
    *bound = place;
    return true;
}

static bool is_evaluated(const sire_expr *e)
{
    const sire_expr *atom = without_aliases(e);
    if (e->kind == SIRE_VAR && e->var->scratch.number >= FORCED_ONCE)
        return true;
    if (atom->kind == SIRE_VAR &&
        (atom->var->kind == SIRE_SELF || atom->var->scratch.number >= FORCED_ONCE))
        return true;
    return atom->kind == SIRE_GLOBAL || sire_plain_arity(atom) > 0;
}

static bool meets(const matcher *c, unsigned conditions, const sire_expr *e)
{
    sire_result result =
        conditions & (IF_WORD | IF_NAT) ? sire_result_of(c->rules->run, e) : SIRE_GIVES_ANYTHING;
    return (!(conditions & IF_CONSTANT) || sire_constant_of(e)) &&
           (!(conditions & IF_WORD) || result == SIRE_GIVES_WORD) &&
           (!(conditions & IF_NAT) || result != SIRE_GIVES_ANYTHING) &&
           (!(conditions & IF_EVALUATED) || is_evaluated(e)) &&
           (!(conditions & IF_ONCE) || e->kind != SIRE_VAR || is_used_once(e->var, &c->m->trail));
}

bool match_rule(const sire_rules *rules, sire_arena *arena, const rule *candidate, sire_expr **code,
                match *m)
{
    const written_rule *written = candidate->written;
    matcher c = {rules, arena, m};
    m->trail.blocks.count = m->trail.spent.count = m->heads.count = 0;
    m->trail.shares_work = false;
    m->bound = sire_arena_alloc(arena, written->param_count * sizeof *m->bound);
    m->whole = open_code(rules, arena, (operand_place){.slot = code}, &m->trail);
    if (m->whole.count < candidate->pattern->count ||
        !matches_view(&c, candidate->pattern, &m->whole))
        return false;
    for (uint32_t i = 0; i < written->param_count; i++)
        if (!meets(&c, written->conditions[i], *m->bound[i].slot))
            return false;
    return true;
}
