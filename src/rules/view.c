/* Code as a pattern sees it: one head with all its arguments, through lets, blocks and marks. A
 * constant that is an application reads as a call, so that [%a, %b] matches \[1 2]. */
#include "rules.h"

typedef struct {
    const sire_rules *rules;
    sire_arena *arena;
    trail *trail;
    uint32_t count;
    operand_place args[MOST_ARGS]; /* from last to first */
} opener;

static void add_argument(opener *o, operand_place place)
{
    o->args[o->count++] = place;
}

static sire_expr **constant_slot(const opener *o, sire_value value, sire_loc loc)
{
    sire_expr made = {.kind = SIRE_CONST, .loc = loc, .constant.value = value};
    sire_expr *node = sire_arena_copy(o->arena, &made, sizeof made);
    return sire_arena_copy(o->arena, (const void *)&node, sizeof(sire_expr *));
}

static void enter_let(opener *o, operand_place *at)
{
    sire_var *let = (*at->slot)->var;
    bool stays = at->stays || !o->trail || o->rules->flags & SIRE_RULES_NO_LETS ||
                 !is_used_once(let, o->trail);
    *at = (operand_place){&let->value, let, stays};
    if (!stays)
        SIRE_PUSH(&o->trail->spent, let);
}

/* Takes one step towards the head. False if there is none to take. */
static bool step(opener *o, operand_place *at)
{
    sire_expr *e = *at->slot;
    bool sees_lets = !(o->rules->flags & SIRE_RULES_NO_LETS);
    if (e->kind == SIRE_CALL && e->call.count <= MOST_ARGS - o->count) {
        if (at->stays && o->trail && !sire_is_partial_call(e))
            o->trail->shares_work = true;
        for (uint32_t i = e->call.count; i-- > 0;)
            add_argument(o, (operand_place){&e->call.args[i], at->let, at->stays});
        at->slot = &e->call.callee;
    } else if (e->kind == SIRE_MARK && sees_lets) {
        at->slot = &e->mark.inner;
    } else if (e->kind == SIRE_BLOCK && sees_lets && (!at->stays || !o->trail)) {
        if (o->trail)
            SIRE_PUSH(&o->trail->blocks, e);
        at->slot = &e->block.result;
    } else if (e->kind == SIRE_VAR && e->var->kind == SIRE_LET &&
               (sees_lets || (o->count > 0 && sire_is_atom(e->var->value)))) {
        enter_let(o, at);
    } else {
        return false;
    }
    return true;
}

view open_code(const sire_rules *rules, sire_arena *arena, operand_place place, trail *t)
{
    opener o;
    o.rules = rules;
    o.arena = arena;
    o.trail = t;
    o.count = 0;
    for (unsigned hops = 0; hops < MOST_HOPS && step(&o, &place);)
        hops++;
    view v = {*place.slot, symbol_of(rules, *place.slot), 0, NULL};
    sire_value held = v.symbol.constant;
    if (held && sire_kind_of(held) == SIRE_APP && sire_app_count(held) <= MOST_ARGS - o.count) {
        for (size_t i = sire_app_count(held); i-- > 0;)
            add_argument(&o, (operand_place){constant_slot(&o, sire_app_args(held)[i], v.head->loc),
                                             NULL, true});
        v.head = *constant_slot(&o, sire_app_head(held), v.head->loc);
        v.symbol = symbol_of(rules, v.head);
    }
    v.count = o.count;
    v.args = sire_arena_alloc(arena, o.count * sizeof *v.args);
    for (uint32_t i = 0; i < o.count; i++)
        v.args[i] = o.args[o.count - 1 - i];
    return v;
}
