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

/* A root may be any word of a stack, also one that no variable owns. */
__attribute__((no_sanitize("address"))) static inline uintptr_t read_root(const uintptr_t *word)
{
    return *word;
}

/* The object that the word points into, as an offset in the heap, and its block; or NULL. */
ALWAYS_INLINE block *find_object(uintptr_t word, size_t *object)
{
    size_t offset = word - plan_heap.start;
    size_t index = offset / BLOCK_SIZE;
    if (index >= block_heap.used || block_heap.kinds[index] == BLOCK_FREE)
        return NULL;
    block *owner = &block_heap.blocks[index];
    size_t inside = 0;
    if (LIKELY(block_heap.kinds[index] == BLOCK_CELLS)) {
        inside = (offset % BLOCK_SIZE * owner->reciprocal >> 32) * owner->size;
        if (inside + owner->size > BLOCK_SIZE)
            return NULL;
    } else {
        index -= owner->reciprocal;
        owner = &block_heap.blocks[index];
    }
    *object = index * BLOCK_SIZE + inside;
    return owner;
}

/* Afterwards each object that is alive has a mark. */
void plan_collect(void);
/* The caller has given up the free runs. */
void collect_garbage(bool everything);

void scan_roots(root_scanner *scan);
/* While code runs on our own stack, the thread's stack is in use from `outer_top` on. All zero when
 * that is over. */
void set_stack_roots(const void *start, size_t size, const void *outer_top);

#endif
