/* What evaluating a term does to a variable, and how it ends. */
#include "terms.h"

/* So that each question costs only so much. */
enum { FUEL = 200 };

/* That of a let which has not been bound yet; else NULL. */
static const term *waiting_value(const variable *v)
{
    return v->held || v->knotted ? NULL : v->value;
}

bool is_evaluated(const term *t)
{
    const variable *v = t->variable;
    return t->kind == TERM_CONSTANT || (v && v->held && (v->forced || !v->held->type.lazy));
}

static bool forces_within(const term *t, const variable *v, bool at_once, uint32_t *fuel)
{
    if (*fuel == 0)
        return false;
    --*fuel;
    if (t->variable)
        return t->variable == v ||
               (waiting_value(t->variable) && forces_within(t->variable->value, v, at_once, fuel));
    for (uint32_t i = 0; i < t->count && i < SIRE_TRACKED_PARAMS; i++) {
        if (!sire_has_param(t->strict, i) || (at_once && is_evaluated(t->args[i])))
            continue;
        bool found = forces_within(t->args[i], v, at_once, fuel);
        if (found || at_once)
            return found;
    }
    if (t->kind == TERM_IF)
        return !at_once && forces_within(t->args[1], v, false, fuel) &&
               forces_within(t->args[2], v, false, fuel);
    return t->kind == TERM_SEQ && forces_within(t->args[1], v, at_once, fuel);
}

bool forces(const lowering *l, const term *t, const variable *v)
{
    return forces_within(t, v, l->run->program->target->has_effects, &(uint32_t){FUEL});
}

static bool ends_within(const lowering *l, const term *t, const variable *v, uint32_t *fuel)
{
    if (*fuel == 0)
        return true;
    --*fuel;
    if (t->variable)
        return t->variable == v ||
               (waiting_value(t->variable) && ends_within(l, t->variable->value, v, fuel));
    bool branches = t->kind == TERM_IF || t->kind == TERM_SEQ;
    if (branches && forces(l, t->args[0], v))
        return false;
    for (uint32_t i = branches; i < t->count; i++)
        if ((branches || sire_has_param(t->returned, i)) && ends_within(l, t->args[i], v, fuel))
            return true;
    return false;
}

bool may_end_with(const lowering *l, const term *t, const variable *v)
{
    return ends_within(l, t, v, &(uint32_t){FUEL});
}

static bool goes_on_within(const lowering *l, const term *t, uint32_t *fuel)
{
    if (*fuel == 0 || is_evaluated(t))
        return *fuel == 0;
    --*fuel;
    const sire_jet *jet = t->kind == TERM_APPLY && t->args[0]->constant
                              ? sire_operation_of(t->args[0]->constant)
                              : NULL;
    switch (t->kind) {
    case TERM_VARIABLE:
        return !waiting_value(t->variable) || goes_on_within(l, t->variable->value, fuel);
    case TERM_IF:
    case TERM_SEQ:
        return goes_on_within(l, t->args[1], fuel) ||
               goes_on_within(l, t->args[t->count - 1], fuel);
    case TERM_INTRINSIC:
        return sire_op_goes_on(t->op);
    case TERM_CALL:
        return t->goes_on || t->global == l->global;
    default:
        return !jet || jet->arity != t->count - 1 || sire_op_goes_on(jet->op);
    }
}

bool may_go_on(const lowering *l, const term *t)
{
    return goes_on_within(l, t, &(uint32_t){FUEL});
}

uint32_t take_first(const term *t, sire_param_set *left)
{
    uint32_t first = sire_first_in_order(t->order, *left);
    *left &= ~((sire_param_set)1 << first);
    return first;
}

/* A walk in the order of evaluation, which tells the uses of `stream` before `let` from the rest.
 */
typedef struct {
    const variable *let, *stream;
    bool is_past, is_read_before, is_used_after;
    uint32_t fuel;
} overtaking;

static bool takes_numbers(const term *t)
{
    return t->kind == TERM_INTRINSIC && sire_op_info_of(t->op)->cost == SIRE_CHEAP_ON_WORDS;
}

static void walk(overtaking *o, const term *t, bool is_number)
{
    if (o->fuel == 0 || --o->fuel == 0)
        return;
    o->is_past |= t->variable == o->let;
    o->is_read_before |= t->variable == o->stream && !o->is_past && !is_number;
    o->is_used_after |= t->variable == o->stream && (o->is_past || is_number);
    if (t->variable && t->variable != o->let && t->variable != o->stream &&
        waiting_value(t->variable))
        walk(o, t->variable->value, false);
    for (sire_param_set left = t->strict; left;) {
        uint32_t i = take_first(t, &left);
        if (i < t->count)
            walk(o, t->args[i], takes_numbers(t));
    }
    for (uint32_t i = 0; i < t->count; i++)
        if (!sire_has_param(t->strict, i))
            walk(o, t->args[i], false);
}

static bool overtakes_within(const term *t, const variable *v, const term *part, bool is_passed,
                             uint32_t *fuel)
{
    if (*fuel == 0 || --*fuel == 0)
        return false;
    if (part->variable && is_passed) {
        overtaking o = {v, part->variable, .fuel = FUEL};
        walk(&o, t, false);
        return o.fuel > 0 && o.is_read_before && !o.is_used_after;
    }
    is_passed =
        (is_passed || part->kind == TERM_CALL || part->kind == TERM_APPLY) && !takes_numbers(part);
    for (uint32_t i = 0; i < part->count; i++)
        if (overtakes_within(t, v, part->args[i], is_passed, fuel))
            return true;
    return false;
}

bool overtakes_reader(const term *t, const variable *v)
{
    return overtakes_within(t, v, v->value, false, &(uint32_t){FUEL});
}
