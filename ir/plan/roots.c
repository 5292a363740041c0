/* Where the collector starts: registers, stacks, every loaded object's statics, traced memory. */
#include "blocks.h"

#include <link.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct traced {
    struct traced *previous, *next;
    size_t size;
    max_align_t memory[];
} traced;

static traced all_traced = {&all_traced, &all_traced, 0};

static const void *inner_stack_end, *outer_stack_top;

void *sire_traced_alloc(size_t size)
{
    traced *added = sire_alloc(1, sizeof *added + size);
    *added = (traced){&all_traced, all_traced.next, size};
    added->next->previous = all_traced.next = added;
    return added->memory;
}

void sire_traced_free(void *memory)
{
    if (!memory)
        return;
    traced *gone = (traced *)((char *)memory - offsetof(traced, memory));
    gone->previous->next = gone->next;
    gone->next->previous = gone->previous;
    free(gone);
}

void set_stack_roots(const void *inner_end, const void *outer_top)
{
    inner_stack_end = inner_end;
    outer_stack_top = outer_top;
}

static const void *thread_stack_end(void)
{
    static const char *end;
    if (end)
        return end;
    pthread_attr_t attributes;
    void *start = NULL;
    size_t size = 0;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        sire_fatal(SIRE_BAD_INPUT, "cannot find the end of the stack");
    pthread_attr_getstack(&attributes, &start, &size);
    pthread_attr_destroy(&attributes);
    return end = (const char *)start + size;
}

static int scan_statics(struct dl_phdr_info *object, size_t size, void *scan)
{
    (void)size;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        const char *start = (const char *)(object->dlpi_addr + segment->p_vaddr);
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_W)
            (*(root_scanner **)scan)(start, start + segment->p_memsz);
    }
    return 0;
}

void scan_roots(root_scanner *scan)
{
    const void *top = block_heap.mutator_top;
    if (inner_stack_end)
        scan(top, inner_stack_end);
    scan(inner_stack_end ? outer_stack_top : top, thread_stack_end());
    dl_iterate_phdr(scan_statics, (void *)&scan);
    for (const traced *each = all_traced.next; each != &all_traced; each = each->next)
        scan(each->memory, (const char *)each->memory + each->size);
}
