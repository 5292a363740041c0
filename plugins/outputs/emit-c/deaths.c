/* Finds where the C must erase a variable. The collector takes every register and every word of the
 * stack for live, and a C compiler leaves a dead value where it lies; one that leads to a stream
 * would keep all of it through the next long call. */
#include "c.h"

#include <stdlib.h>
#include <string.h>

/* Past so many words for the sets of all blocks, nothing is erased. */
enum { MOST_WORDS = 1 << 16, BITS = 64 };

/* A variable's scratch is its number. */

static bool may_lead_far(const sire_ssa *value)
{
    sire_type_kind kind = value->type.kind;
    return !value->constant &&
           (value->type.lazy || (kind != SIRE_TYPE_WORD && kind != SIRE_TYPE_NAT));
}

static bool has(const uint64_t *set, const sire_ssa *value)
{
    return may_lead_far(value) &&
           set[value->scratch.number / BITS] >> value->scratch.number % BITS & 1;
}

static void set_member(uint64_t *set, const sire_ssa *value, bool is_in)
{
    uint64_t bit = (uint64_t)1 << value->scratch.number % BITS;
    if (may_lead_far(value))
        set[value->scratch.number / BITS] =
            (set[value->scratch.number / BITS] & ~bit) | (is_in ? bit : 0);
}

static uint64_t *live_at(const deaths *d, const sire_block *block)
{
    return d->live + block->index * d->width;
}

static bool may_take_long(const sire_instr *instr)
{
    return !instr->is_tail &&
           (instr->op == SIRE_OP_FORCE || instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY);
}

/* What is live across one of these is kept in a place that calls preserve. */
static bool may_call(const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    return info->cost != SIRE_CHEAP && !info->ends_block && instr->op != SIRE_OP_PEEK &&
           instr->op != SIRE_OP_CAST && instr->op != SIRE_OP_IS_READY &&
           instr->op != SIRE_OP_IS_WORD && instr->op != SIRE_OP_GUARD && instr->op != SIRE_OP_PHI;
}

static void add_live_on_edge(const deaths *d, const sire_block *from, const sire_block *to,
                             uint64_t *live)
{
    for (size_t i = 0; i < d->width; i++)
        live[i] |= live_at(d, to)[i];
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next)
        for (uint32_t i = 0; i < phi->count; i++)
            if (phi->inputs[i].from == from)
                set_member(live, phi->inputs[i].value, true);
}

static void note_survivors(deaths *d, const sire_instr *call, const uint64_t *live)
{
    survivors found = {0};
    for (size_t i = 0; i < d->width; i++) {
        for (uint64_t left = live[i]; left; left &= left - 1) {
            if (found.count == SIRE_COUNT(found.numbers))
                return;
            found.numbers[found.count++] = (uint32_t)(i * BITS) + (uint32_t)__builtin_ctzll(left);
        }
    }
    SIRE_PUSH(&d->survivors, found);
    sire_map_at(&d->outlasting, sire_key(call))->number = d->survivors.count;
}

/* Takes `live` from after the instruction to before it, and `waits` likewise. */
static void step_back(deaths *d, const sire_instr *instr, uint64_t *live, bool *waits, bool records)
{
    if (instr->output)
        set_member(live, instr->output, false);
    bool holds_inputs = instr->op == SIRE_OP_BUILD || instr->op == SIRE_OP_PROM;
    for (size_t i = 0; may_call(instr) && i < d->width; i++)
        d->preserved[i] |= live[i];
    *waits |= may_take_long(instr);
    if (records && may_take_long(instr))
        note_survivors(d, instr, live);
    for (uint32_t i = instr->count; instr->op != SIRE_OP_PHI && i-- > 0;) {
        const sire_input *input = &instr->inputs[i];
        if (holds_inputs)
            set_member(d->preserved, input->value, true);
        if (records && *waits && has(d->preserved, input->value) && !has(live, input->value))
            sire_map_at(&d->last_uses, sire_key(input))->number = true;
        set_member(live, input->value, true);
    }
}

static void step_back_from(deaths *d, const sire_instr *instr, uint64_t *live, bool *waits,
                           bool records)
{
    if (instr->next)
        step_back_from(d, instr->next, live, waits, records);
    step_back(d, instr, live, waits, records);
}

static bool look_at(deaths *d, const sire_block *block, bool records)
{
    uint64_t *live = d->preserved + d->width;
    bool waits = false;
    memset(live, 0, d->width * sizeof *live);
    for (size_t i = 0; i < 2 && block->last->targets[i]; i++) {
        add_live_on_edge(d, block, block->last->targets[i], live);
        waits |= d->waits[block->last->targets[i]->index];
    }
    step_back_from(d, block->first, live, &waits, records);
    bool changed = waits != d->waits[block->index] ||
                   memcmp(live, live_at(d, block), d->width * sizeof *live) != 0;
    d->waits[block->index] = waits;
    memcpy(live_at(d, block), live, d->width * sizeof *live);
    return changed;
}

deaths find_deaths(const sire_version *version, size_t variable_count)
{
    sire_blocks blocks = {0};
    for (sire_block *block = version->entry; block; block = block->next)
        SIRE_PUSH(&blocks, block);
    deaths d = {.width = variable_count / BITS + 1};
    if (d.width * blocks.count <= MOST_WORDS) {
        d.live = sire_alloc((blocks.count + 2) * d.width, sizeof *d.live);
        d.preserved = d.live + blocks.count * d.width;
        d.waits = sire_alloc(blocks.count + 1, sizeof *d.waits);
    }
    for (bool changed = d.live; changed;) {
        changed = false;
        for (size_t i = blocks.count; i-- > 0;)
            changed |= look_at(&d, blocks.items[i], false);
    }
    for (size_t i = 0; d.live && i < blocks.count; i++)
        look_at(&d, blocks.items[i], true);
    free((void *)blocks.items);
    return d;
}

survivors survivors_of(const deaths *d, const sire_instr *call)
{
    uint64_t place = sire_map_get(&d->outlasting, sire_key(call)).number;
    return place ? d->survivors.items[place - 1] : (survivors){0};
}

bool dies_at(const deaths *d, const sire_input *input)
{
    return sire_map_get(&d->last_uses, sire_key(input)).number;
}

/* A loop's next round overwrites what this one leaves. */
bool dies_on_edge(const deaths *d, const sire_block *from, const sire_block *to,
                  const sire_ssa *value)
{
    if (!d->live || !d->waits[to->index] || to->index <= from->index || !has(d->preserved, value) ||
        has(live_at(d, to), value))
        return false;
    bool is_live = from->last->count > 0 && from->last->inputs[0].value == value;
    for (size_t i = 0; i < 2 && from->last->targets[i]; i++) {
        const sire_block *each = from->last->targets[i];
        is_live |= has(live_at(d, each), value);
        for (const sire_instr *phi = each->first; phi->op == SIRE_OP_PHI; phi = phi->next)
            for (uint32_t j = 0; j < phi->count; j++)
                is_live |= phi->inputs[j].from == from && phi->inputs[j].value == value;
    }
    return is_live;
}

void free_deaths(deaths *d)
{
    free(d->live);
    free(d->waits);
    sire_map_free(&d->last_uses);
    sire_map_free(&d->outlasting);
    free(d->survivors.items);
}
