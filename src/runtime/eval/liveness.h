/* Which slots of a frame are still needed, as compile.c goes through a law in the order in which it
 * runs. A slot is emptied at its last use, or where a branch leaves it behind, so that it does not
 * keep a stream alive. A law with more slots than a set has bits keeps them all. */
#ifndef PLAN_LIVENESS_H
#define PLAN_LIVENESS_H

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t slot_set;
enum { TRACKED_SLOTS = 64 };

typedef struct {
    slot_set later;           /* mentioned by what runs after the code at hand */
    slot_set filled;          /* the lets that are sure to have their values */
    slot_set touched;         /* those that may have */
    slot_set held;            /* the slots that may not be empty */
    const slot_set *mentions; /* for each slot, what a let's value mentions; NULL inside a thunk */
} liveness;

/* For code that may run at any time. */
#define ALL_LIVE(mentions) ((liveness){UINT64_MAX, 0, UINT64_MAX, 0, mentions})

/* With what the lets among them may still need. */
static inline slot_set needed_slots(const liveness *l, slot_set slots)
{
    for (slot_set left = l->mentions && slots != UINT64_MAX ? slots & ~l->filled : 0; left;) {
        slot_set more = l->mentions[__builtin_ctzll(left)] & ~slots;
        left = (left & (left - 1)) | (more & ~l->filled);
        slots |= more;
    }
    return slots;
}

/* After code that may not have run. */
static inline void merge_liveness(liveness *into, const liveness *other)
{
    into->touched |= other->touched;
    into->held |= other->held;
}

#endif
