/* What the allocator (heap.c), the collector (collect.c) and the roots (roots.c) share.
 *
 * The heap is one reserved range, cut into blocks. A block holds cells of one size, or is part of
 * one large object. A cell with no mark is free, or was allocated since the last collection. */
#ifndef PLAN_BLOCKS_H
#define PLAN_BLOCKS_H

#include "heap.h"

enum { BLOCK_SIZE = 16 << 10, BLOCK_GRANULES = BLOCK_SIZE / GRANULE };

typedef enum __attribute__((packed)) {
    BLOCK_FREE,
    BLOCK_CELLS,
    BLOCK_LARGE,
    BLOCK_REST
} block_kind;

typedef struct {
    uint8_t size_class;
    bool has_pointers;
    uint16_t marked;     /* cells */
    uint32_t reciprocal; /* 2^32 over the cell size; for BLOCK_REST, the distance to its start */
    size_t size;         /* of a cell, or of the large object */
} block;

typedef SIRE_VECTOR(uint32_t) block_list;

extern struct block_heap {
    size_t limit;
    uint32_t capacity, used; /* blocks reserved, and ever touched */
    block_kind *kinds;
    block *blocks;
    uint32_t first_free;            /* none before this one is */
    block_list young;               /* allocated from since the last collection */
    block_list roomy[SIZE_CLASSES]; /* with free cells */
    size_t allocated, budget;       /* bytes since the last collection, and until the next */
    const void *mutator_top;        /* where the stack ended when the allocator was called */
} block_heap;

static inline char *block_start(uint32_t index)
{
    return (char *)plan_heap.start + (size_t)index * BLOCK_SIZE;
}

/* The caller has given up the free runs. */
void collect_garbage(bool everything);

typedef void root_scanner(const void *start, const void *end);

void scan_roots(root_scanner *scan);
/* While code runs on our own stack, the thread's stack is in use from `outer_top` on. All zero when
 * that is over. */
void set_stack_roots(const void *start, size_t size, const void *outer_top);

#endif
