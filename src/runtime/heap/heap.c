/* Allocation: bumping through the runs of unmarked cells that the last collection left. */
#include "../../support/address_space.h"
#include "../eval/machine.h"
#include "blocks.h"

#include "../modes.h"

#include <string.h>
#include <sys/mman.h>

enum {
    LARGEST_CELL = BLOCK_SIZE / 4,
    BYTES_PER_STEP = 512,
    SMALLEST_HEAP = 4 << 20,
    SMALL_PAGES = 256 << 10 /* so that a short run clears no huge page */
};

#define NO_BLOCK UINT32_MAX
#define DEFAULT_HEAP ((size_t)4 << 30)
#define LARGEST_HEAP ((size_t)1 << 40)

struct plan_heap plan_heap;
struct block_heap block_heap = {.limit = DEFAULT_HEAP, .budget = SMALLEST_HEAP};

/* The start of a run of free cells, until allocation gets there. */
typedef struct waiting_run {
    char *end;
    struct waiting_run *next;
} waiting_run;

/* For each class, the runs that are left in the block at hand. */
static waiting_run *waiting_runs[SIZE_CLASSES];

/* While allocation is watched, the inline allocator finds no run, and so each request comes here.
 */
static struct free_run hidden_runs[SIZE_CLASSES];
static struct free_run *runs = plan_heap.runs;
static allocation_watcher *watcher;

void sire_set_heap_limit(size_t bytes)
{
    block_heap.limit = bytes < SMALLEST_HEAP ? SMALLEST_HEAP : bytes;
}

size_t plan_heap_limit(void)
{
    return block_heap.limit;
}

const char *plan_heap_bound(void)
{
    return block_heap.capacity < block_heap.limit / BLOCK_SIZE ? address_limit_name()
                                                               : "limits.memory";
}

static void *reserve(size_t size)
{
    void *start = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

/* The tables lie before the heap, in the same mapping. */
static void start_heap(void)
{
    size_t size = block_heap.limit < DEFAULT_HEAP ? DEFAULT_HEAP /* another context may want more */
                  : block_heap.limit < LARGEST_HEAP ? block_heap.limit
                                                    : LARGEST_HEAP;
    size_t affordable = find_address_limit().bytes / 3;
    size = size < affordable ? size : affordable;
    for (; size >= SMALLEST_HEAP / 2; size /= 2) {
        size_t count = size / BLOCK_SIZE;
        size_t tables = count * (sizeof(block) + BLOCK_GRANULES + sizeof(block_kind));
        char *memory = reserve(tables + size + 2 * (size_t)HUGE_PAGE);
        if (!memory)
            continue;
        block_heap.capacity = (uint32_t)count;
        block_heap.blocks = (block *)memory;
        plan_heap.marks = (uint8_t *)(block_heap.blocks + count);
        block_heap.kinds = (block_kind *)(plan_heap.marks + count * BLOCK_GRANULES);
        uintptr_t huge =
            ((uintptr_t)memory + tables + 2 * (size_t)HUGE_PAGE) & -(uintptr_t)HUGE_PAGE;
        plan_heap.start = huge - SMALL_PAGES;
        madvise((void *)huge, size - SMALL_PAGES, MADV_HUGEPAGE);
        return;
    }
    plan_fail(SIRE_OUT_OF_MEMORY);
}

static void collect(bool everything)
{
    memset(runs, 0, sizeof plan_heap.runs);
    memset((void *)waiting_runs, 0, sizeof waiting_runs);
    collect_garbage(everything);
}

/* The lowest free blocks come first, since the cache is likely to have them. */
static uint32_t find_free_blocks(size_t count)
{
    size_t end = block_heap.limit / BLOCK_SIZE;
    end = end < block_heap.capacity ? end : block_heap.capacity;
    for (size_t at = block_heap.first_free, found = 0; at + count <= end; at += found + 1) {
        const block_kind *first = memchr(block_heap.kinds + at, BLOCK_FREE, end - at);
        if (!first)
            break;
        if (at == block_heap.first_free)
            block_heap.first_free = (uint32_t)(first - block_heap.kinds);
        at = (size_t)(first - block_heap.kinds);
        for (found = 1; found < count && at + found < end && first[found] == BLOCK_FREE;)
            found++;
        if (found == count)
            return (uint32_t)at;
    }
    return NO_BLOCK;
}

static uint32_t take_blocks(size_t count, block first, bool zeroed)
{
    uint32_t index = find_free_blocks(count);
    if (index == NO_BLOCK) {
        collect(true);
        index = find_free_blocks(count);
    }
    if (index == NO_BLOCK)
        plan_fail(SIRE_OUT_OF_MEMORY);
    for (uint32_t i = 0; i < count; i++) {
        block_heap.kinds[index + i] = i > 0              ? BLOCK_REST
                                      : first.size_class ? BLOCK_CELLS
                                                         : BLOCK_LARGE;
        block_heap.blocks[index + i] = i > 0 ? (block){.reciprocal = i} : first;
    }
    if (zeroed && index < block_heap.used)
        memset(block_start(index), 0, first.size_class ? BLOCK_SIZE : first.size);
    if (index + count > block_heap.used)
        block_heap.used = (uint32_t)(index + count);
    block_heap.allocated += count * BLOCK_SIZE;
    SIRE_PUSH(&block_heap.young, index);
    return index;
}

static void collect_if_due(void)
{
    if (!plan_heap.marks)
        start_heap();
    if (block_heap.allocated >= block_heap.budget)
        collect(false);
}

static void *alloc_large(size_t size, bool has_pointers)
{
    plan_charge(size / BYTES_PER_STEP);
    collect_if_due();
    block first = {.has_pointers = has_pointers, .size = size};
    return block_start(take_blocks((size + BLOCK_SIZE - 1) / BLOCK_SIZE, first, has_pointers));
}

/* Above the small sizes there are four classes to each doubling. */
static unsigned round_to_class(size_t *granules)
{
    if (*granules <= SMALL_GRANULES)
        return (unsigned)*granules;
    unsigned shift = 61 - (unsigned)__builtin_clzll(*granules - 1);
    size_t quarters = ((*granules - 1) >> shift) + 1;
    *granules = quarters << shift;
    return SMALL_GRANULES + 4 * (shift - 2) + (unsigned)quarters - 4;
}

/* Clears a block's free cells, and chains their runs. */
static waiting_run *chain_runs(uint32_t index, size_t size)
{
    const uint8_t *marks = plan_heap.marks + (size_t)index * BLOCK_GRANULES;
    char *start = block_start(index);
    size_t last = BLOCK_SIZE / size * size;
    waiting_run *first = NULL;
    waiting_run **link = &first;
    for (size_t at = 0; at < last; at += size) {
        size_t from = at;
        while (at < last && !marks[at / GRANULE])
            at += size;
        if (at == from)
            continue;
        memset(start + from, 0, at - from);
        *link = (waiting_run *)(start + from);
        (*link)->end = start + at;
        link = &(*link)->next;
    }
    block_heap.allocated += last - block_heap.blocks[index].marked * size;
    return first;
}

ALWAYS_INLINE void start_waiting_run(unsigned size_class)
{
    waiting_run *first = waiting_runs[size_class];
    runs[size_class] = (struct free_run){(char *)first, first->end};
    waiting_runs[size_class] = first->next;
    *first = (waiting_run){0};
}

static void next_block(unsigned size_class, size_t size)
{
    block_list *roomy = &block_heap.roomy[size_class];
    collect_if_due();
    while (roomy->count > 0) {
        uint32_t index = roomy->items[--roomy->count];
        SIRE_PUSH(&block_heap.young, index);
        if ((waiting_runs[size_class] = chain_runs(index, size))) {
            start_waiting_run(size_class);
            return;
        }
    }
    block cells = {(uint8_t)size_class, true, 0, (uint32_t)(UINT32_MAX / size + 1), size};
    char *start = block_start(take_blocks(1, cells, true));
    runs[size_class] = (struct free_run){start, start + BLOCK_SIZE / size * size};
}

static void *take_cell(unsigned size_class, size_t granules)
{
    struct free_run *run = &runs[size_class];
    run->next += granules * GRANULE;
    return run->next - granules * GRANULE;
}

static __attribute__((noinline)) void *allocate(size_t size, bool has_pointers)
{
    size_t granules = (size + GRANULE - 1) / GRANULE;
    block_heap.mutator_top = __builtin_frame_address(0);
    plan_check_caller();
    if (size > LARGEST_CELL)
        return alloc_large(size, has_pointers);
    unsigned size_class = round_to_class(&granules);
    next_block(size_class, granules * GRANULE);
    return take_cell(size_class, granules);
}

/* The frames below this one hold addresses of cells, and one such address would keep the rest of a
 * stream alive. So the collector scans only from here up, with the callers' registers, and they are
 * wiped before the gaps in later frames can bring them back. */
static __attribute__((noinline)) void *leave_mutator(size_t size, bool has_pointers)
{
    __builtin_unwind_init();
    return plan_wipe_dead_stack(allocate(size, has_pointers));
}

static __attribute__((noinline)) void *refill_slowly(size_t granules)
{
    granules += granules == 0;
    if (UNLIKELY(watcher))
        watcher(granules * GRANULE);
    if (granules > LARGEST_CELL / GRANULE)
        return leave_mutator(granules * GRANULE, true);
    unsigned size_class = round_to_class(&granules);
    if (runs[size_class].next == runs[size_class].end && waiting_runs[size_class])
        start_waiting_run(size_class);
    if (runs[size_class].next == runs[size_class].end)
        return leave_mutator(granules * GRANULE, true);
    return take_cell(size_class, granules);
}

/* Runs can be short, so going on to the next takes no frame. */
void *plan_heap_refill(size_t granules)
{
    if (watcher || granules > SMALL_GRANULES || !waiting_runs[granules])
        return refill_slowly(granules);
    start_waiting_run((unsigned)granules);
    return take_cell((unsigned)granules, granules);
}

void *plan_alloc_bytes(size_t size)
{
    if (UNLIKELY(watcher) && size > LARGEST_CELL)
        watcher(size);
    return size > LARGEST_CELL ? leave_mutator(size, false) : plan_alloc(size);
}

allocation_watcher *plan_watch_allocation(allocation_watcher *replacement)
{
    allocation_watcher *old = watcher;
    struct free_run *wanted = replacement ? hidden_runs : plan_heap.runs;
    if (wanted != runs) {
        memcpy(wanted, runs, sizeof hidden_runs);
        memset(runs, 0, sizeof hidden_runs);
    }
    runs = wanted;
    watcher = replacement;
    return old;
}

static __attribute__((noinline)) void collect_from_here(void)
{
    block_heap.mutator_top = __builtin_frame_address(0);
    collect_if_due();
    collect(false);
}

void plan_collect(void)
{
    __builtin_unwind_init();
    collect_from_here();
    plan_wipe_dead_stack(NULL);
}

void sire_values_push(sire_values *list, sire_value item)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        value *items = plan_alloc(list->capacity * sizeof(value));
        if (list->count)
            memcpy(items, list->items, list->count * sizeof(value));
        list->items = items;
    }
    list->items[list->count++] = item;
}
