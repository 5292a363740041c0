/* The collected heap, on the Boehm collector. */
#include "heap.h"

#include "machine.h"

#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>
#include <gmp.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_HEAP = 16 << 20, BYTES_PER_STEP = 512 };

void *plan_free_lists[SMALL_GRANULES + 1];

static bool started;

/* GMP's own allocator aborts when memory runs out. */
static void *gmp_alloc(size_t size)
{
    return sire_realloc(NULL, size, 1);
}

static void *gmp_realloc(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return sire_realloc(memory, size, 1);
}

void plan_heap_start(void)
{
    if (started)
        return;
    started = true;
    GC_set_all_interior_pointers(0);
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_INIT();
    GC_register_displacement(THUNK_TAG);
    GC_set_min_bytes_allocd(FIRST_HEAP);
    mp_set_memory_functions(gmp_alloc, gmp_realloc, NULL);
}

static void *checked(void *memory)
{
    if (!memory)
        plan_fail(SIRE_OUT_OF_MEMORY);
    return memory;
}

void *plan_heap_refill(size_t granules)
{
    plan_heap_start();
    if (granules > SMALL_GRANULES) {
        plan_charge(granules * GRANULE / BYTES_PER_STEP);
        return checked(GC_MALLOC(granules * GRANULE));
    }
    size_t size = (granules ? granules : 1) * GRANULE;
    GC_generic_malloc_many(size, GC_I_NORMAL, &plan_free_lists[granules]);
    void **object = checked(plan_free_lists[granules]);
    plan_free_lists[granules] = *object;
    *object = NULL;
    return object;
}

void *plan_alloc_bytes(size_t size)
{
    if (size <= 2 * (size_t)GRANULE)
        return plan_alloc(size);
    plan_heap_start();
    plan_charge(size / BYTES_PER_STEP);
    return checked(GC_MALLOC_ATOMIC(size));
}

void plan_heap_on_stack(void *base, void (*body)(void))
{
    plan_heap_start();
    struct GC_stack_base outer;
    struct GC_stack_base inner = {.mem_base = base};
    void *thread = GC_get_my_stackbottom(&outer);
    void *outer_top = __builtin_frame_address(0);
    GC_add_roots(outer_top, outer.mem_base);
    GC_set_stackbottom(thread, &inner);
    body();
    GC_set_stackbottom(thread, &outer);
    GC_remove_roots(outer_top, outer.mem_base);
}

void sire_set_heap_limit(size_t bytes)
{
    plan_heap_start();
    GC_set_max_heap_size(bytes);
    GC_set_max_retries(1);
}

void *sire_traced_alloc(size_t size)
{
    plan_heap_start();
    return checked(GC_MALLOC_UNCOLLECTABLE(size));
}

void sire_traced_free(void *memory)
{
    GC_FREE(memory);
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
