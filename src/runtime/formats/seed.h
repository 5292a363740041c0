/* Seeds. A *germ* is a seed whose first leaves, the holes, are pins that it does not hold. */
#ifndef PLAN_SEED_H
#define PLAN_SEED_H

#include "../values/object.h"

enum { SEED_HOLES, SEED_BIG_NATS, SEED_WORDS, SEED_BYTES, SEED_TREES, SEED_HEADER_WORDS };

/* How many bits a reference takes while the table has `size` entries. */
static inline unsigned seed_reference_width(uint64_t size)
{
    return size > 1 ? 64 - (unsigned)__builtin_clzll(size - 1) : 0;
}

/* Gives the seed as a bar. `holes` is a row of distinct pins. */
value plan_save_germ(value holes, value v);
/* Gives what the seed holds, perhaps as a thunk, or NULL with a problem. */
value plan_load_germ(value holes, const uint8_t *bytes, size_t length, sire_seed_problem *problem);

#endif
