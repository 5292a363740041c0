/* The collected heap: conservative, generational, and never moving. docs/runtime.md says why.
 *
 * The one duty of code that uses it: call plan_will_write() before storing a pointer into an
 * object, unless a root (the stack, a static, traced memory) has pointed at that object ever since
 * it was allocated. One call lasts as long as a root points at the object. */
#ifndef PLAN_HEAP_H
#define PLAN_HEAP_H

#include "wiping.h"

enum { CACHE_LINE = 64, GRANULE = 16, SMALL_GRANULES = 16, SIZE_CLASSES = 33 };

/* An object's mark, once it has survived a collection. */
enum { OLD = 1, OLD_AND_REMEMBERED = 2 };

extern struct plan_heap {
    struct free_run {
        char *next, *end;
    } runs[SIZE_CLASSES]; /* a small object's class is its number of granules */
    uintptr_t start;
    uint8_t *marks; /* a byte for each granule */
} plan_heap;

void *plan_heap_refill(size_t granules);
/* What keeps the heap from being larger, as the user would raise it. */
const char *plan_heap_bound(void);
/* Ends the process unless this is the runtime's thread, on a stack that the collector scans. */
void plan_check_caller(void);
void *plan_heap_remember(void *object);
typedef void root_scanner(const void *start, const void *end);
/* For roots that lie elsewhere than on a stack or in a static; or NULL. */
extern void (*plan_scan_more_roots)(root_scanner *scan);

/* It hears of each request before that is met. Gives the one before; NULL is none. */
typedef void allocation_watcher(size_t bytes);
allocation_watcher *plan_watch_allocation(allocation_watcher *replacement);

/* Memory that holds no pointers, and may not be zeroed. */
void *plan_alloc_bytes(size_t size);

/* Zeroed memory that the collector scans. */
ALWAYS_INLINE void *plan_alloc(size_t size)
{
    size_t granules = (size + GRANULE - 1) / GRANULE;
    if (UNLIKELY(granules > SMALL_GRANULES))
        return plan_heap_refill(granules);
    struct free_run *run = &plan_heap.runs[granules];
    char *object = run->next;
    if (UNLIKELY(object == run->end))
        return plan_heap_refill(granules);
    run->next = object + granules * GRANULE;
    return object;
}

/* Gives the object, so that a long-lived frame need not save it across the call. */
ALWAYS_INLINE void *plan_will_write(const void *object)
{
    if (UNLIKELY(plan_heap.marks[((uintptr_t)object - plan_heap.start) / GRANULE] == OLD))
        return plan_heap_remember((void *)object);
    return (void *)object;
}

#endif
