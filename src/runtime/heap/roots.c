/* Where the collector starts: registers, stacks, every loaded object's statics, traced memory. */
#include "blocks.h"

#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct traced {
    struct traced *previous, *next;
    size_t size;
    max_align_t memory[];
} traced;

static traced all_traced = {&all_traced, &all_traced, 0};

typedef struct {
    const char *start;
    size_t size;
} stack_range;

void (*plan_scan_more_roots)(root_scanner *scan);

static stack_range own_stack, thread_stack;
static const void *outer_stack_top;
static atomic_flag has_owner = ATOMIC_FLAG_INIT;
static _Thread_local bool is_owner;

void *sire_traced_alloc(size_t size)
{
    plan_check_caller();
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

void set_stack_roots(const void *start, size_t size, const void *outer_top)
{
    own_stack = (stack_range){start, size};
    outer_stack_top = outer_top;
}

static bool holds(stack_range stack, const void *address)
{
    return (uintptr_t)address - (uintptr_t)stack.start < stack.size;
}

/* For the main thread, pthread_getattr_np() reads /proc, which takes a tenth of a short run. */
static bool find_main_stack(void)
{
    /* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl*): glibc's, for the oldest frame */
    extern char *__libc_stack_end;
    struct rlimit limit;
    if (gettid() != getpid() || getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur > INT32_MAX)
        return false;
    thread_stack = (stack_range){__libc_stack_end - limit.rlim_cur, limit.rlim_cur};
    return holds(thread_stack, __builtin_frame_address(0));
}

static void find_thread_stack(void)
{
    pthread_attr_t attributes;
    void *start = NULL;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        sire_fatal(SIRE_BAD_USAGE, "libsire cannot find this thread's stack; is /proc mounted?");
    pthread_attr_getstack(&attributes, &start, &thread_stack.size);
    pthread_attr_destroy(&attributes);
    thread_stack.start = start;
}

void plan_check_caller(void)
{
    if (holds(own_stack, __builtin_frame_address(0))) /* only the first thread ever runs there */
        return;
    if (!is_owner && atomic_flag_test_and_set(&has_owner))
        sire_fatal(SIRE_BAD_USAGE,
                   "libsire is called from a second thread; make every call from the first");
    if (!is_owner && !find_main_stack())
        find_thread_stack();
    is_owner = true;
    if (!holds(own_stack.start ? own_stack : thread_stack, __builtin_frame_address(0)))
        sire_fatal(SIRE_BAD_USAGE,
                   "libsire is called on a stack that its collector cannot scan, such "
                   "as a coroutine's; call it on the thread's own stack");
}

/* A writable segment starts with what the loader makes read-only, which can hold no value. */
static int scan_statics(struct dl_phdr_info *object, size_t size, void *scan)
{
    (void)size;
    ElfW(Addr) fixed_start = 0;
    ElfW(Addr) fixed_end = 0;
    for (const ElfW(Phdr) *each = object->dlpi_phdr; each < object->dlpi_phdr + object->dlpi_phnum;
         each++) {
        if (each->p_type == PT_GNU_RELRO) {
            fixed_start = each->p_vaddr;
            fixed_end = each->p_vaddr + each->p_memsz;
        }
    }
    for (const ElfW(Phdr) *each = object->dlpi_phdr; each < object->dlpi_phdr + object->dlpi_phnum;
         each++) {
        ElfW(Addr) start = each->p_vaddr == fixed_start ? fixed_end : each->p_vaddr;
        ElfW(Addr) end = each->p_vaddr + each->p_memsz;
        if (each->p_type == PT_LOAD && each->p_flags & PF_W && start < end)
            (*(root_scanner **)scan)((const char *)(object->dlpi_addr + start),
                                     (const char *)(object->dlpi_addr + end));
    }
    return 0;
}

void scan_roots(root_scanner *scan)
{
    const void *top = block_heap.mutator_top;
    if (own_stack.start)
        scan(top, own_stack.start + own_stack.size);
    scan(own_stack.start ? outer_stack_top : top, thread_stack.start + thread_stack.size);
    if (plan_scan_more_roots)
        plan_scan_more_roots(scan);
    dl_iterate_phdr(scan_statics, (void *)&scan);
    for (const traced *each = all_traced.next; each != &all_traced; each = each->next)
        scan(each->memory, (const char *)each->memory + each->size);
}
