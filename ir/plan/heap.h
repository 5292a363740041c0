/* The collected heap. Small objects come from free lists with no call. */
#ifndef PLAN_HEAP_H
#define PLAN_HEAP_H

#include "object.h"

enum { GRANULE = 16, SMALL_GRANULES = 16 };

extern void *plan_free_lists[SMALL_GRANULES + 1];

void plan_heap_start(void);
void *plan_heap_refill(size_t granules);
/* Memory that holds no pointers, and is not zeroed. */
void *plan_alloc_bytes(size_t size);
/* Runs `body` while the collector treats the stack that ends at `base` as the current one. */
void plan_heap_on_stack(void *base, void (*body)(void));

/* Zeroed memory that the collector scans. */
ALWAYS_INLINE void *plan_alloc(size_t size)
{
    size_t granules = (size + GRANULE - 1) / GRANULE;
    void **object = granules <= SMALL_GRANULES ? plan_free_lists[granules] : NULL;
    if (UNLIKELY(!object))
        return plan_heap_refill(granules);
    plan_free_lists[granules] = *object;
    *object = NULL;
    return object;
}

#endif
