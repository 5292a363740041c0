/* The collector. Marks stay from one collection to the next, so a minor collection traces only
 * what is new: from the roots, and from old objects that may have been written to. Those are the
 * ones that plan_will_write() has named, and the ones that a root pointed at last time. */
#include "blocks.h"

#include "../eval/suspended.h"
#include "../modes.h"

#include <string.h>

enum {
    LOOK_AHEAD = 12,
    FETCHED = 4 * CACHE_LINE,
    NEARBY = 384,
    MOST_HOPS = 8,
    SMALLEST_BUDGET = 3 << 20,
    BUDGET_FOR_LOADING = 16 << 20,
    LARGEST_BUDGET = 16 << 20,
    LARGE_HEAP = 32 << 20,
    OLD_ALLOWANCE = 1 << 20,
    ROOMY_BELOW = BLOCK_SIZE / 4 * 3 /* a fuller block has runs too short to be worth it */
};

typedef SIRE_VECTOR(const char *) object_list;

static object_list to_scan, scanned, remembered;

static struct {
    size_t old;        /* in marked objects */
    size_t after_full; /* the same, after the last full collection */
    size_t full_is_due;
    size_t last_minor; /* traced by the last minor collection */
    size_t rescanned;  /* roots and remembered objects, in this collection */
} bytes = {.full_is_due = OLD_ALLOWANCE};

static bool is_loading;

bool plan_set_loading(bool on)
{
    bool was = is_loading;
    is_loading = on;
    return was;
}

static block *block_of(const void *object)
{
    return &block_heap.blocks[((uintptr_t)object - plan_heap.start) / BLOCK_SIZE];
}

static uint8_t *mark_of(const void *object)
{
    return &plan_heap.marks[((uintptr_t)object - plan_heap.start) / GRANULE];
}

void *plan_heap_remember(void *object)
{
    *mark_of(object) = OLD_AND_REMEMBERED;
    SIRE_PUSH(&remembered, object);
    return object;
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

/* ---- Thunks that need not be kept. A stale root can lead to a dead object, whose pointers lead
 * anywhere; so each is checked before it is followed. ---- */

ALWAYS_INLINE bool is_in_heap(uintptr_t word)
{
    return word - plan_heap.start < (size_t)block_heap.used * BLOCK_SIZE;
}

ALWAYS_INLINE value past_finished(value v)
{
    for (int hops = 0;
         is_thunk(v) && hops < MOST_HOPS && is_in_heap((uintptr_t)v) &&
         ((uintptr_t)v & (GRANULE - 1)) == THUNK_TAG && as_thunk(v)->code <= THUNK_FORWARD;
         hops++)
        v = as_thunk(v)->slots[0];
    return v;
}

/* NULL unless the thunk selects from an application that is evaluated. */
static value selected_by(const thunk *waiting)
{
    unsigned which = plan_selection_in(waiting->code);
    if (which == NO_SELECTION)
        return NULL;
    value whole = past_finished(waiting->slots[0]);
    size_t offset = 0;
    const block *owner = is_word(whole) ? NULL : find_object((uintptr_t)whole, &offset);
    if (!owner || (uintptr_t)whole != plan_heap.start + offset || whole->kind != SIRE_APP ||
        sizeof(app) + whole->count * sizeof(value) > owner->size)
        return NULL;
    size_t place = plan_selected_place(which, whole->count);
    return place < whole->count ? past_finished(as_app(whole)->args[place]) : NULL;
}

/* What is selected may be a selection again, all along a stream; each then stands for the first. */
static __attribute__((noinline)) void select_now(thunk *first)
{
    value own = (value)((uintptr_t)first + THUNK_TAG);
    for (value part = selected_by(first); part && part != own; part = selected_by(first)) {
        thunk *next = is_thunk(part) && is_in_heap((uintptr_t)part) ? as_thunk(part) : NULL;
        if (!next || !selected_by(next)) {
            first->code = next ? THUNK_FORWARD : THUNK_DONE;
            first->slots[0] = part;
            return;
        }
        first->code = next->code;
        first->slots[0] = next->slots[0];
        next->code = THUNK_FORWARD;
        next->slots[0] = own;
    }
}

ALWAYS_INLINE void fetch_object(const char *object)
{
    __builtin_prefetch(object);
    for (size_t at = CACHE_LINE; block_of(object)->size > CACHE_LINE && at <= FETCHED;
         at += CACHE_LINE)
        __builtin_prefetch(object + at);
}

/* A nat's limbs and a pin's hash may look like pointers, and must not be written to. */
ALWAYS_INLINE void scan_object(uintptr_t *words)
{
    if (UNLIKELY(plan_selection_in((const void *)words[0]) != NO_SELECTION))
        select_now((thunk *)words);
    bool may_hold_bytes = (uint8_t)words[0] <= SIRE_PIN && words[0] > (uintptr_t)THUNK_FORWARD;
    if (may_hold_bytes && (uint32_t)words[0] == SIRE_NAT && words[0] >> 32 <= BLOCK_SIZE &&
        !is_in_heap(words[0]))
        return;
    const uintptr_t start = plan_heap.start;
    const size_t heap_size = (size_t)block_heap.used * BLOCK_SIZE;
    const uint8_t *marks = plan_heap.marks;
    for (size_t i = block_of(words)->size / sizeof *words; i-- > 0;) {
        /* Most pointers lead to the start of a marked object, and need no search for that start. */
        size_t offset = words[i] - start;
        if (offset & WORD_TAG || offset >= heap_size || marks[offset / GRANULE])
            continue;
        if (is_thunk((value)words[i]) && !may_hold_bytes)
            words[i] = (uintptr_t)past_finished((value)words[i]);
        bool was_marked = true;
        const char *child = words[i] & WORD_TAG ? NULL : mark(words[i], &was_marked);
        if (!child || was_marked)
            continue;
        SIRE_PUSH(&to_scan, child);
        if (to_scan.count <= LOOK_AHEAD)
            fetch_object(child);
        /* A list has one cell in each generation, and the next ones mostly lie beside it. */
        __builtin_prefetch(child + NEARBY);
        __builtin_prefetch(child - NEARBY);
    }
}

/* Breadth first, so that objects can be fetched ahead: survivors lie far apart. */
static void scan_all(const object_list *objects)
{
    for (size_t i = 0; i < objects->count; i++) {
        if (i + LOOK_AHEAD < objects->count)
            fetch_object(objects->items[i + LOOK_AHEAD]);
        scan_object((uintptr_t *)objects->items[i]);
    }
}

static void scan_root(const void *start, const void *end)
{
    const uintptr_t *word = (const uintptr_t *)(((uintptr_t)start + 7) & ~(uintptr_t)7);
    for (; (const void *)(word + 1) <= end; word++) {
        bool was_marked = false;
        const char *object = mark(read_root(word), &was_marked);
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
    } else if (kind == BLOCK_CELLS && b->marked * b->size <= ROOMY_BELOW) {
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
    size_t smallest = is_loading ? BUDGET_FOR_LOADING : SMALLEST_BUDGET;
    block_heap.budget = budget > smallest ? budget : smallest;
    block_heap.allocated = 0;
}

void collect_garbage(bool everything)
{
    /* One dead thunk that is old keeps the rest of its stream alive. Where that makes a minor
     * collection trace more than a full one would, the full one is the cheaper. */
    everything |= bytes.after_full < bytes.last_minor / 2 || bytes.old > bytes.full_is_due;
    size_t was_old = bytes.old;
    if (everything)
        clear_marks();
    size_t before = bytes.old;
    bytes.rescanned = 0;
    trace();
    for (size_t i = everything ? block_heap.used : block_heap.young.count; i-- > 0;)
        sweep(everything ? (uint32_t)i : block_heap.young.items[i]);
    block_heap.young.count = 0;
    *(everything ? &bytes.after_full : &bytes.last_minor) = bytes.old - before;
    /* A large heap in which nothing has died is being built, and tracing it again gains nothing. */
    bool is_growing = bytes.old > LARGE_HEAP && bytes.old >= was_old;
    if (everything)
        bytes.full_is_due = bytes.old / 4 * (is_growing ? 12 : 7) + OLD_ALLOWANCE;
    set_budget(bytes.after_full > 0 && bytes.after_full < bytes.last_minor ? bytes.after_full
                                                                           : bytes.last_minor);
}
