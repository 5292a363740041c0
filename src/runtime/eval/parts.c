/* A row that a law only takes apart is taken apart all at once: each part gets a let of its own.
 * Otherwise, waiting to give one part, it would keep alive a stream in another. */
#include "compiler.h"

#include "calls.h"
#include "suspended.h"

typedef struct {
    uint64_t selections; /* a bit for each that is made */
    bool is_used_whole;
    uint32_t first_part; /* a slot, or 0 if it is left whole */
} uses;

unsigned selection_made_by(const term *t, sire_op op, const term **whole)
{
    uint32_t place = t->count > 1 && op != SIRE_OP_GET;
    *whole = t->args[place];
    return plan_selection_of(op, t->count > 1 ? t->args[!place]->constant : NULL);
}

static unsigned selection_from_slot(const term *t, uint32_t *slot)
{
    const operation *native = operation_of(t);
    const term *whole = NULL;
    unsigned which = native ? selection_made_by(t, native->jet.op, &whole) : NO_SELECTION;
    if (which == NO_SELECTION || whole->kind != TERM_SLOT)
        return NO_SELECTION;
    *slot = whole->count;
    return which;
}

static void note_uses(const term *t, uses *by_slot)
{
    uint32_t slot = 0;
    if (t->kind == TERM_SLOT)
        by_slot[t->count].is_used_whole = true;
    if (t->kind != TERM_CALL || !t->slots)
        return;
    unsigned which = selection_from_slot(t, &slot);
    if (which != NO_SELECTION) {
        by_slot[slot].selections |= (uint64_t)1 << which;
        return;
    }
    note_uses(t->head, by_slot);
    for (uint32_t i = 0; i < t->count; i++)
        note_uses(t->args[i], by_slot);
}

static void name_parts(compiler *c, term *t, const uses *by_slot)
{
    uint32_t slot = 0;
    if (t->kind != TERM_CALL || !t->slots)
        return;
    unsigned which = selection_from_slot(t, &slot);
    if (which != NO_SELECTION && by_slot[slot].first_part) {
        uint64_t earlier = by_slot[slot].selections & (((uint64_t)1 << which) - 1);
        uint32_t part = by_slot[slot].first_part + (uint32_t)__builtin_popcountll(earlier);
        term *selection = c->let_values[part - c->owner->arity] = new_term(TERM_CALL, 0, NULL);
        *selection = *t;
        *t = (term){.kind = TERM_SLOT, .count = part, .slots = bit_of(c, part)};
        return;
    }
    for (uint32_t i = 0; i < t->count; i++)
        name_parts(c, t->args[i], by_slot);
    t->slots = t->head->slots | slots_of(t->args, t->count);
}

void split_rows(compiler *c, term *body)
{
    uint32_t own_lets = c->let_count;
    uint32_t own_slots = c->owner->arity + own_lets;
    for (uint32_t i = 0; i < own_lets; i++)
        if (c->cyclic[i])
            return;
    uses *by_slot = compiler_scratch(own_slots, sizeof *by_slot);
    note_uses(body, by_slot);
    for (uint32_t i = 0; i < own_lets; i++)
        note_uses(c->let_values[i], by_slot);
    for (uint32_t slot = 0; slot < own_slots; slot++) {
        uint32_t count = (uint32_t)__builtin_popcountll(by_slot[slot].selections);
        uint32_t first = c->owner->arity + c->let_count;
        if (by_slot[slot].is_used_whole || count < 2 || first + count >= TRACKED_SLOTS)
            continue;
        by_slot[slot].first_part = first;
        c->let_count += count;
        c->parts |= (((slot_set)1 << count) - 1) << first;
    }
    if (!c->parts)
        return;
    name_parts(c, body, by_slot);
    for (uint32_t i = 0; i < own_lets; i++)
        name_parts(c, c->let_values[i], by_slot);
}

slot_set other_parts(const compiler *c, uint32_t part)
{
    slot_set others = 0;
    for (slot_set left = c->parts & ~bit_of(c, part); left; left &= left - 1)
        if (c->live.mentions[__builtin_ctzll(left)] == c->live.mentions[part])
            others |= left & -left;
    return others;
}
