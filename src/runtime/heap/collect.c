/* The collector. Marks stay from one collection to the next, so a minor collection traces only
 * what is new: from the roots, and from old objects that may have been written to. Those are the
 * ones that plan_will_write() has named, and the ones that a root pointed at last time. */
#include "blocks.h"

#include <string.h>

enum {
    LOOK_AHEAD = 12,
    SMALLEST_BUDGET = 4 << 20,
    LARGEST_BUDGET = 32 << 20,
    OLD_ALLOWANCE = 16 << 20
};

typedef SIRE_VECTOR(const char *) object_list;

static object_list to_scan, scanned, remembered;

static struct {
    size_t old;        /* in marked objects */
    size_t after_full; /* the same, after the last full collection */
    size_t last_minor; /* traced by the last minor collection */
    size_t rescanned;  /* roots and remembered objects, in this collection */
} bytes;

static block *block_of(const void *object)
{
    return &block_heap.blocks[((uintptr_t)object - plan_heap.start) / BLOCK_SIZE];
}

static uint8_t *mark_of(const void *object)
{
    return &plan_heap.marks[((uintptr_t)object - plan_heap.start) / GRANULE];
}

void plan_heap_remember(const void *object)
{
    *mark_of(object) = OLD_AND_REMEMBERED;
    SIRE_PUSH(&remembered, object);
}

/* Marks the object that the word points into, if any, and gives it. */
ALWAYS_INLINE const char *mark(uintptr_t word, bool *was_marked)
{
    size_t offset = 0;
    block *owner = find_object(word, &offset);
    if (!owner)
        return NULL;
    *was_marked = plan_heap.marks[offset / GRANULE];
    if (!*was_marked) {
        plan_heap.marks[offset / GRANULE] = OLD;
        owner->marked++;
        bytes.old += owner->size;
    }
    return owner->has_pointers ? (const char *)plan_heap.start + offset : NULL;
}

static void scan_object(const char *object)
{
    const uintptr_t *words = (const uintptr_t *)object;
    for (size_t i = block_of(object)->size / sizeof *words; i-- > 0;) {
        bool was_marked = true;
        const char *child = words[i] & WORD_TAG ? NULL : mark(words[i], &was_marked);
        if (child && !was_marked)
            SIRE_PUSH(&to_scan, child);
    }
}

/* Breadth first, so that objects can be fetched ahead: survivors lie far apart. */
static void scan_all(const object_list *objects)
{
    for (size_t i = 0; i < objects->count; i++) {
        if (i + LOOK_AHEAD < objects->count)
            __builtin_prefetch(objects->items[i + LOOK_AHEAD]);
        scan_object(objects->items[i]);
    }
}

__attribute__((no_sanitize("address"))) static void scan_root(const void *start, const void *end)
{
    const uintptr_t *word = (const uintptr_t *)(((uintptr_t)start + 7) & ~(uintptr_t)7);
    for (; (const void *)(word + 1) <= end; word++) {
        bool was_marked = false;
        const char *object = mark(*word, &was_marked);
        if (object)
            plan_will_write(object);
    }
    bytes.rescanned += (size_t)((const char *)end - (const char *)start);
}

static void trace(void)
{
    size_t written = remembered.count;
    for (size_t i = 0; i < written; i++)
        *mark_of(remembered.items[i]) = OLD;
    scan_roots(scan_root);
    for (size_t i = 0; i < remembered.count; i++)
        bytes.rescanned += block_of(remembered.items[i])->size;
    scan_all(&remembered);
    while (to_scan.count > 0) {
        object_list found = to_scan;
        to_scan = (object_list){scanned.items, 0, scanned.capacity};
        scanned = found;
        scan_all(&scanned);
    }
    remembered.count -= written;
    if (remembered.count > 0)
        memmove(remembered.items, remembered.items + written, remembered.count * sizeof(char *));
}

static void sweep(uint32_t index)
{
    const block *b = &block_heap.blocks[index];
    block_kind kind = block_heap.kinds[index];
    if (kind == BLOCK_FREE || kind == BLOCK_REST)
        return;
    if (b->marked == 0) {
        memset(block_heap.kinds + index, BLOCK_FREE, (b->size + BLOCK_SIZE - 1) / BLOCK_SIZE);
        block_heap.first_free = index < block_heap.first_free ? index : block_heap.first_free;
    } else if (kind == BLOCK_CELLS && b->marked * b->size <= BLOCK_SIZE / 2) {
        SIRE_PUSH(&block_heap.roomy[b->size_class], index);
    }
}

static void clear_marks(void)
{
    for (uint32_t i = 0; i < block_heap.used; i++) {
        if (block_heap.blocks[i].marked)
            memset(plan_heap.marks + (size_t)i * BLOCK_GRANULES, 0, BLOCK_GRANULES);
        block_heap.blocks[i].marked = 0;
    }
    for (size_t i = 0; i < SIZE_CLASSES; i++)
        block_heap.roomy[i].count = 0;
    remembered.count = 0;
    bytes.old = 0;
}

/* A small budget stays in the cache. It grows until it pays for the tracing that it causes. */
static void set_budget(size_t traced)
{
    size_t budget = 4 * traced < LARGEST_BUDGET ? 4 * traced : LARGEST_BUDGET;
    budget = budget > 2 * bytes.rescanned ? budget : 2 * bytes.rescanned;
    block_heap.budget = budget > SMALLEST_BUDGET ? budget : SMALLEST_BUDGET;
    block_heap.allocated = 0;
}

void collect_garbage(bool everything)
{
    /* One dead thunk that is old keeps the rest of its stream alive. Where that makes a minor
     * collection trace more than a full one would, the full one is the cheaper. */
    everything |=
        bytes.after_full < bytes.last_minor / 2 || bytes.old > 2 * bytes.after_full + OLD_ALLOWANCE;
    if (everything)
        clear_marks();
    size_t before = bytes.old;
    bytes.rescanned = 0;
    trace();
    for (size_t i = everything ? block_heap.used : block_heap.young.count; i-- > 0;)
        sweep(everything ? (uint32_t)i : block_heap.young.items[i]);
    block_heap.young.count = 0;
    *(everything ? &bytes.after_full : &bytes.last_minor) = bytes.old - before;
    set_budget(bytes.after_full > 0 && bytes.after_full < bytes.last_minor ? bytes.after_full
                                                                           : bytes.last_minor);
}
