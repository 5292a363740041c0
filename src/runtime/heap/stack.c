/* A large stack of our own, so that depth does not depend on `ulimit -s`. */
#include "../../support/address_space.h"
#include "../../support/sanitizer.h"
#include "../eval/machine.h"
#include "blocks.h"

#include <sys/mman.h>
#include <ucontext.h>

#ifdef HAS_ADDRESS_SANITIZER
#define LEAVE_STACK(saved, start, size) __sanitizer_start_switch_fiber(saved, start, size)
#define ENTER_STACK(saved, start, size) __sanitizer_finish_switch_fiber(saved, start, size)
#else
#define LEAVE_STACK(saved, start, size) ((void)(saved), (void)(start), (void)(size))
#define ENTER_STACK(saved, start, size) ((void)(saved), (void)(start), (void)(size))
#endif

/* The guard faults on overflow. The reserve is for the collector, GMP and reporting an error. */
enum { GUARD = 1 << 20, RESERVE = 1 << 20, SMALLEST = 4 << 20 };

static struct {
    char *start;
    size_t size;
    int (*body)(void *);
    void *data;
    int result;
    const char *bound; /* what kept it from being as large as was asked for, or NULL */
} stack;

static void run_body(void)
{
    const void *outer_start = NULL;
    size_t outer_size = 0;
    ENTER_STACK(NULL, &outer_start, &outer_size);
    stack.result = stack.body(stack.data);
    LEAVE_STACK(NULL, outer_start, outer_size);
}

static __attribute__((noinline)) void switch_stacks(void)
{
    __builtin_unwind_init();
    ucontext_t outer;
    ucontext_t inner;
    void *saved = NULL;
    getcontext(&inner);
    inner.uc_stack = (stack_t){.ss_sp = stack.start, .ss_size = stack.size};
    inner.uc_link = &outer;
    makecontext(&inner, run_body, 0);
    set_stack_roots(stack.start, stack.size, &outer); /* which will hold the registers */
    LEAVE_STACK(&saved, stack.start, stack.size);
    swapcontext(&outer, &inner);
    ENTER_STACK(saved, NULL, NULL);
    set_stack_roots(NULL, 0, NULL);
}

/* Under a ulimit, most of the address space is left to the heap. */
static size_t affordable(size_t bytes)
{
    size_t quarter = find_address_limit().bytes / 4;
    bytes = bytes < quarter ? bytes : quarter;
    return bytes < SMALLEST ? SMALLEST : bytes & ~(size_t)(GUARD - 1);
}

int sire_with_stack(size_t bytes, int (*body)(void *), void *data)
{
    plan_check_caller();
    if (stack.start)
        return body(data);
    size_t wanted = bytes;
    char *start = MAP_FAILED;
    for (bytes = affordable(bytes);; bytes = affordable(bytes / 2)) {
        start = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        if (start != MAP_FAILED)
            break;
        if (bytes == SMALLEST)
            sire_fatal(SIRE_BAD_INPUT, "out of memory; raise %s", address_limit_name());
    }
    mprotect(start, GUARD, PROT_NONE);
    /* Deep recursion takes far fewer page faults; the shallow end stays in small pages. */
    madvise(start, bytes - SMALLEST / 2, MADV_HUGEPAGE);
    stack.start = start;
    stack.size = bytes;
    stack.bound = bytes + GUARD <= wanted ? address_limit_name() : NULL;
    stack.body = body;
    stack.data = data;
    plan_machine.stack_floor = (uintptr_t)start + GUARD + RESERVE;
    switch_stacks();
    plan_machine.stack_floor = 0;
    stack.start = NULL;
    munmap(start, bytes);
    return stack.result;
}

bool sire_stack_is_low(void)
{
    return plan_stack_is_low();
}

const char *sire_stack_bound(void)
{
    return stack.bound ? stack.bound : "limits.stack";
}

bool sire_stack_overflowed_at(const void *address)
{
    return stack.start && (uintptr_t)address - (uintptr_t)stack.start < GUARD;
}
