/* Measures the space that an evaluation needs, and changes nothing in how it runs.
 *
 * Live memory is sampled as the evaluation allocates, by a trace with marks of its own that passes
 * over all that was there at the start. The stack is cleared before, and looked at afterwards. */
#include "../eval/routine.h"
#include "blocks.h"

#include <sire/profile.h>

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LEAST_INTERVAL = 16 << 10, PAGE = 4096, LARGEST_GAP = 16 * PAGE, WIPED_WORDS = 512 };

static struct {
    const char *stack_start; /* the measured code runs below this */
    uint8_t *seen;           /* a byte for each granule */
    size_t granules;
    SIRE_VECTOR(size_t) found; /* offsets; no pointers, which would be roots */
    size_t live, until_sample;
    sire_space space;
} measure;

static void scan(const void *start, const void *end)
{
    for (const uintptr_t *word = start; (const void *)(word + 1) <= end; word++) {
        size_t offset = 0;
        const block *owner =
            read_root(word) & WORD_TAG ? NULL : find_object(read_root(word), &offset);
        if (!owner || measure.seen[offset / GRANULE])
            continue;
        measure.seen[offset / GRANULE] = true;
        measure.live += owner->size;
        SIRE_PUSH(&measure.found, offset);
    }
}

static void cover_heap(void)
{
    size_t granules = (size_t)block_heap.used * BLOCK_GRANULES;
    if (granules <= measure.granules)
        return;
    measure.seen = sire_realloc(measure.seen, granules, 1);
    memset(measure.seen + measure.granules, 0, granules - measure.granules);
    measure.granules = granules;
}

static __attribute__((noinline)) void sample(void)
{
    const char *top = __builtin_frame_address(0);
    cover_heap();
    measure.live = measure.found.count = 0;
    scan(top, measure.stack_start);
    if (plan_machine.pending)
        scan(plan_machine.pending, plan_machine.pending + plan_machine.pending_capacity);
    if (plan_scan_more_roots)
        plan_scan_more_roots(scan);
    for (size_t i = 0; i < measure.found.count; i++) {
        const char *object = (const char *)plan_heap.start + measure.found.items[i];
        const block *owner = &block_heap.blocks[measure.found.items[i] / BLOCK_SIZE];
        if (owner->has_pointers)
            scan(object, object + owner->size);
    }
    for (size_t i = 0; i < measure.found.count; i++)
        measure.seen[measure.found.items[i] / GRANULE] = false;
    measure.space.live = measure.live > measure.space.live ? measure.live : measure.space.live;
    measure.until_sample =
        LEAST_INTERVAL +
        (measure.live + (size_t)(measure.stack_start - top) + plan_routine_stack_in_use()) / 4;
}

static __attribute__((noinline)) void wipe(void)
{
    value dead[WIPED_WORDS];
    plan_forget(dead, WIPED_WORDS);
}

static __attribute__((noinline)) void sample_with_registers(void)
{
    __builtin_unwind_init();
    sample();
    wipe();
}

static void note_allocation(size_t bytes)
{
    measure.space.allocated += bytes;
    if (bytes >= measure.until_sample)
        sample_with_registers();
    else
        measure.until_sample -= bytes;
}

/* How far from the start, in whole pages, the memory has been written to. */
__attribute__((no_sanitize("address"))) static size_t written_extent(const char *start, size_t size,
                                                                     int direction)
{
    size_t extent = 0;
    for (size_t at = 0; at + PAGE <= size && at < extent + LARGEST_GAP; at += PAGE) {
        const uint64_t *page = (const uint64_t *)(direction > 0 ? start + at : start - at - PAGE);
        for (size_t i = 0; i < PAGE / sizeof *page && extent <= at; i++)
            extent = page[i] ? at + PAGE : extent;
    }
    return extent;
}

sire_space sire_measure_space(void (*body)(void *), void *data)
{
    char *here = __builtin_frame_address(0);
    char *unused = (char *)(((uintptr_t)here - PAGE) & -(uintptr_t)PAGE);
    size_t room = plan_machine.stack_floor ? (uintptr_t)unused - plan_machine.stack_floor : 0;
    plan_collect();
    measure = (__typeof__(measure)){.stack_start = here, .until_sample = LEAST_INTERVAL};
    cover_heap();
    if (measure.seen)
        memcpy(measure.seen, plan_heap.marks, measure.granules);
    madvise(unused - room, room, MADV_DONTNEED);
    if (plan_routine_stack.start)
        madvise(plan_routine_stack.start, plan_routine_stack.size, MADV_DONTNEED);

    allocation_watcher *outer = plan_watch_allocation(note_allocation);
    body(data);
    plan_watch_allocation(outer);

    measure.space.stack =
        written_extent(unused, room, -1) +
        written_extent((const char *)plan_routine_stack.start, plan_routine_stack.size, 1);
    free(measure.seen);
    free(measure.found.items);
    return measure.space;
}
