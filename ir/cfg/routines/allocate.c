/* Gives variables their registers, by one scan over their intervals, and finds which registers each
 * instruction leaves live. */
#include "routines.h"

#include <stdlib.h>

typedef struct {
    uint32_t start, end; /* places in the code, from 1; a parameter starts at 0 */
    uint32_t slot;
    uint32_t next_to_start, next_to_end; /* variables with the same start, and with the same end */
    bool is_mentioned;
} interval;

typedef struct {
    const draft_routine *d;
    interval *intervals; /* by variable */
    uint32_t register_count;
} allocator;

static bool moves(const draft *at)
{
    return at->op == DO_JUMP || at->op == DO_LOOP;
}

static void mention(const allocator *a, uint32_t variable, uint32_t place)
{
    interval *own = &a->intervals[variable];
    own->start = own->is_mentioned ? own->start : place;
    own->end = place;
    own->is_mentioned = true;
}

/* What is made before a loop and used in it lasts until the loop's last instruction. */
static void find_intervals(const allocator *a, uint32_t arity)
{
    const draft_routine *d = a->d;
    for (uint32_t i = 1; i <= arity; i++)
        mention(a, i, 0);
    for (uint32_t i = 0; i < d->code.count; i++) {
        const draft *at = &d->code.items[i];
        mention(a, at->out, i + 1);
        mention(a, at->a, i + 1);
        mention(a, at->b, i + 1);
        for (uint32_t j = 0; j < at->count; j++)
            mention(a, at->operands[j].variable, i + 1);
    }
    for (uint32_t i = 0; i < d->code.count; i++) {
        uint32_t head =
            d->code.items[i].op == DO_LOOP ? d->labels.items[d->code.items[i].yes - 1] + 1 : 0;
        for (interval *each = a->intervals + 1; head && each <= a->intervals + d->variable_count;
             each++)
            if (each->start < head && each->end >= head && each->end <= i)
                each->end = i + 1;
    }
}

/* A register is free only after the instruction that last reads it, so no write can hide a read. */
static void assign_registers(allocator *a)
{
    size_t places = a->d->code.count + 1;
    uint32_t *starting = sire_alloc(2 * places, sizeof *starting);
    uint32_t *ending = starting + places;
    SIRE_VECTOR(uint32_t) spare = {0};
    for (uint32_t i = a->d->variable_count; i > 0; i--) {
        interval *own = &a->intervals[i];
        own->next_to_start = starting[own->start];
        own->next_to_end = ending[own->end];
        starting[own->start] = ending[own->end] = i;
    }
    for (size_t place = 0; place < places; place++) {
        for (uint32_t i = starting[place]; i; i = a->intervals[i].next_to_start)
            a->intervals[i].slot = spare.count ? spare.items[--spare.count] : a->register_count++;
        for (uint32_t i = ending[place]; i; i = a->intervals[i].next_to_end)
            SIRE_PUSH(&spare, a->intervals[i].slot);
    }
    free(spare.items);
    free(starting);
}

static uint64_t bit_of(const allocator *a, uint32_t variable)
{
    uint32_t slot = a->intervals[variable].slot;
    return variable && slot < TRACKED_REGISTERS ? (uint64_t)1 << slot : 0;
}

static uint64_t live_after(const allocator *a, const uint64_t *before, size_t place)
{
    const draft *at = &a->d->code.items[place];
    const uint32_t *labels = a->d->labels.items;
    if (at->yes)
        return before[labels[at->yes - 1]] | (at->no ? before[labels[at->no - 1]] : 0);
    return at->op == DO_RETURN || at->op == DO_CHOOSE || at->op == DO_TAIL ||
                   at->op == DO_TAIL_APPLY
               ? 0
               : before[place + 1] & ~bit_of(a, at->out);
}

static uint64_t live_before(const allocator *a, const draft *at, uint64_t live)
{
    for (uint32_t i = at->count; i-- > 0;) {
        live = moves(at) && i % 2 ? live & ~bit_of(a, at->operands[i - 1].variable) : live;
        live |= moves(at) && i % 2 == 0 ? 0 : bit_of(a, at->operands[i].variable);
    }
    return live | bit_of(a, at->a) | bit_of(a, at->b);
}

static uint64_t *find_live(const allocator *a)
{
    uint64_t *before = sire_alloc(a->d->code.count + 1, sizeof *before);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = a->d->code.count; i-- > 0;) {
            uint64_t live = live_before(a, &a->d->code.items[i], live_after(a, before, i));
            changed |= live != before[i];
            before[i] = live;
        }
    }
    return before;
}

static const operand *place_operands(const allocator *a, const draft *at, sire_arena *arena)
{
    operand *placed = sire_arena_alloc(arena, at->count * sizeof *placed);
    for (uint32_t i = 0; i < at->count; i++) {
        const draft_operand *each = &at->operands[i];
        placed[i] = each->variable ? (operand)a->intervals[each->variable].slot << 2 | SLOT_TAG
                                   : (operand)each->constant;
    }
    return placed;
}

void allocate_registers(const lazy_routine *source, draft_routine *d)
{
    allocator a = {d, sire_alloc(d->variable_count + 1, sizeof(interval)), 0};
    find_intervals(&a, source->routine.arity);
    assign_registers(&a);
    uint64_t *before = find_live(&a);
    for (size_t i = 0; i < d->code.count; i++) {
        draft *at = &d->code.items[i];
        bool reads_late = at->op == DO_BUILD || at->op == DO_PROMISE || at->op == DO_UPDATE ||
                          at->op == DO_SELECTION;
        instruction *own = &at->fields;
        own->out = (uint16_t)a.intervals[at->out].slot;
        own->a = (uint16_t)a.intervals[at->a].slot;
        own->b = (uint16_t)a.intervals[at->b ? at->b : at->a].slot;
        own->frame = a.register_count + 1;
        own->live = reads_late ? before[i] : live_after(&a, before, i);
        if (at->count) {
            own->count = (uint16_t)at->count;
            own->operands = place_operands(&a, at, &source->attachment->arena);
        }
    }
    free(before);
    free(a.intervals);
}
