/* The collected heap: conservative, generational, and never moving. docs/runtime.md says why.
 *
 * The one duty of code that uses it: call plan_will_write() before storing a pointer into an
 * object, unless a root (the stack, a static, traced memory) has pointed at that object ever since
 * it was allocated. One call lasts as long as a root points at the object. */
#ifndef PLAN_HEAP_H
#define PLAN_HEAP_H

#include "../values/object.h"

enum { GRANULE = 16, SMALL_GRANULES = 16, SIZE_CLASSES = 33 };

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

/* A frame has gaps, where the collector finds what earlier frames left. This clears the stack below
 * its caller, and as a tail call that one's frame too. It gives its argument. */
void *plan_wipe_dead_stack(void *result);

typedef uint64_t two_words __attribute__((vector_size(16)));

/* A frame has words that are written only on some paths, and there the collector finds what earlier
 * calls left behind. So this is done where a stream has just been made, and before code that waits
 * for its consumer. It must be followed by a return or a tail call. */
ALWAYS_INLINE void plan_wipe_here(void)
{
    volatile two_words below[12];
#pragma GCC unroll 12
    for (size_t i = 0; i < sizeof below / sizeof *below; i++)
        below[i] = (two_words){0};
}

/* The same as a function, to be called in tail position. It gives its argument. */
value plan_wipe_top_of_stack(value result);

/* An empty frame has a word of padding, which nothing writes. This saves a register there. */
#define PLAN_FILL_FRAME() __asm__ volatile("" : : "r"(__builtin_frame_address(0)))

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
