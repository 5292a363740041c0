/* How an evaluation starts, and how it ends early. */
#include "../../support/sanitizer.h"
#include "calls.h"

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { BRIEF_LIMIT = 400 };

struct handler {
    jmp_buf jump;
    sire_outcome *outcome;
    value *routine_top;
};

/* An interrupt raises the stack's floor, which every step looks at and none writes to. */
static volatile sig_atomic_t is_interrupted;
static volatile uintptr_t true_floor;

static void set_handler(struct handler *handler)
{
    plan_machine.handler = handler;
    atomic_signal_fence(memory_order_seq_cst);
    if (UNLIKELY(is_interrupted))
        plan_machine.stack_floor = handler ? UINTPTR_MAX : true_floor;
}

void sire_interrupt(void)
{
    if (!is_interrupted)
        true_floor = plan_machine.stack_floor;
    is_interrupted = true;
    if (plan_machine.handler)
        plan_machine.stack_floor = UINTPTR_MAX;
}

bool sire_take_interrupt(void)
{
    bool was_interrupted = is_interrupted;
    is_interrupted = false;
    return was_interrupted;
}

static __attribute__((noinline)) _Noreturn void jump_to(struct handler *handler)
{
#ifdef HAS_ADDRESS_SANITIZER
    /* It clears the marks of abandoned frames itself only up to 64 MB of them. */
    char *deepest = __builtin_frame_address(0);
    __asan_unpoison_memory_region(deepest, (size_t)((char *)handler - deepest));
#endif
    _longjmp(handler->jump, 1);
}

static _Noreturn void unwind(sire_ending ending, value crash)
{
    ending = is_interrupted && ending == SIRE_OUT_OF_STACK ? SIRE_INTERRUPTED : ending;
    sire_outcome outcome = {.ending = ending, .value = crash};
    value running = plan_machine.running ? plan_machine.running->self : word(0);
    if (kind_of(running) == SIRE_PIN)
        running = as_pin(running)->item;
    if (kind_of(running) == SIRE_LAW) {
        outcome.law = to_nat(as_law(running)->name);
        outcome.origin = as_law(running)->origin;
    }
    if (!plan_machine.handler) {
        sire_text text = {0};
        sire_describe_outcome(&text, &outcome);
        if (sire_bound_of(ending))
            sire_text_printf(&text, "; raise %s", sire_bound_of(ending));
        sire_fatal(SIRE_BAD_INPUT, "the compiler %s", sire_text_string(&text));
    }
    plan_replay.failed_chain = plan_replay.chain;
    *plan_machine.handler->outcome = outcome;
    jump_to(plan_machine.handler);
}

void plan_fail(sire_ending ending)
{
    unwind(ending, NULL);
}

void plan_out_of_steps_or_stack(void)
{
    plan_fail(plan_machine.fuel < 0 ? SIRE_OUT_OF_STEPS : SIRE_OUT_OF_STACK);
}

void plan_crash(value nat, value argument)
{
    const code *running = plan_machine.running;
    value crash = plan_normalise(plan_pair(nat, argument));
    plan_machine.running = running;
    unwind(SIRE_CRASHED, crash);
}

void plan_throw(value thrown)
{
    const code *running = plan_machine.running;
    thrown = plan_normalise(thrown);
    plan_machine.running = running;
    unwind(SIRE_THREW, thrown);
}

void plan_refuse(const char *format, ...)
{
    char reason[BRIEF_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    unwind(SIRE_REFUSED, sire_string(reason));
}

value plan_run_marked(const runnable *mark, value *frame)
{
    (void)frame;
    value thrown = ((const running_mark *)mark)->thrown;
    unwind(thrown ? SIRE_THREW : SIRE_BLACK_HOLE, thrown);
}

/* Apart from plan_guard(), so that the outcome is no local of the function that calls setjmp. */
static __attribute__((noinline)) void run_guarded(value (*body)(void *), void *data,
                                                  sire_outcome *outcome)
{
    struct handler handler = {.outcome = outcome, .routine_top = plan_machine.routine_top};
    set_handler(&handler);
    if (_setjmp(handler.jump) == 0)
        outcome->value = body(data);
    set_handler(NULL);
    plan_machine.routine_top = handler.routine_top;
    plan_machine.handed_over = 0;
}

/* What filled the heap must not stay alive through words that a failed evaluation left behind. */
static __attribute__((noinline)) void forget_evaluation(void)
{
    value dead_stack[8192];
    plan_forget(dead_stack, SIRE_COUNT(dead_stack));
    if (plan_machine.pending)
        plan_forget(plan_machine.pending, plan_machine.pending_capacity);
}

sire_outcome plan_guard(value (*body)(void *), void *data, uint64_t max_steps)
{
    plan_check_caller();
    struct handler *outer = plan_machine.handler;
    value chain = plan_replay.chain;
    int64_t outer_fuel = plan_machine.fuel;
    int64_t fuel = max_steps < (uint64_t)outer_fuel ? (int64_t)max_steps : outer_fuel;
    sire_outcome outcome = {0};
    plan_machine.fuel = fuel;
    plan_machine.running = NULL;
    if (!outer)
        plan_wipe_dead_stack(NULL);
    run_guarded(body, data, &outcome);
    if (outcome.ending == SIRE_OUT_OF_MEMORY)
        forget_evaluation();
    outcome.steps = (uint64_t)(fuel - (plan_machine.fuel < 0 ? 0 : plan_machine.fuel));
    set_handler(outer);
    plan_replay.chain = chain;
    plan_machine.fuel = outer ? outer_fuel - (int64_t)outcome.steps : INT64_MAX;
    return outcome;
}

sire_outcome plan_catch(value (*body)(void *), void *data)
{
    struct handler *outer = plan_machine.handler;
    const running_mark *outer_mark = plan_machine.mark;
    value chain = plan_replay.chain;
    running_mark *mark = plan_alloc(sizeof *mark);
    sire_outcome outcome = {0};
    mark->runnable.run = plan_run_marked;
    plan_machine.mark = mark;
    run_guarded(body, data, &outcome);
    set_handler(outer);
    plan_machine.mark = outer_mark;
    if (outcome.ending != SIRE_RETURNED && outcome.ending != SIRE_THREW)
        unwind(outcome.ending, outcome.value);
    plan_replay.chain = chain;
    mark->thrown = outcome.ending == SIRE_THREW ? outcome.value : NULL;
    plan_machine.has_caught |= outcome.ending == SIRE_THREW;
    return outcome;
}

static value normalise_application(void *data)
{
    const sire_evaluation *call = data;
    return plan_normalise(plan_settle(plan_apply(call->function, call->args, call->count)));
}

sire_outcome sire_evaluate(sire_value function, const sire_value *args, size_t count,
                           uint64_t max_steps)
{
    sire_evaluation call = {function, args, count, max_steps};
    return plan_guard(normalise_application, &call, max_steps);
}

const char *sire_bound_of(sire_ending ending)
{
    return ending == SIRE_OUT_OF_STEPS    ? "limits.steps"
           : ending == SIRE_OUT_OF_STACK  ? sire_stack_bound()
           : ending == SIRE_OUT_OF_MEMORY ? plan_heap_bound()
                                          : NULL;
}

void sire_describe_outcome(sire_text *out, const sire_outcome *outcome)
{
    static const char *const phrases[] = {
        [SIRE_RETURNED] = "gave ",
        [SIRE_CRASHED] = "crashed with (",
        [SIRE_BLACK_HOLE] = "fell into a black hole: a value depends on itself",
        [SIRE_CYCLIC] = "gave a value that contains itself, and so has no normal form",
        [SIRE_OUT_OF_STEPS] = "ran out of steps",
        [SIRE_OUT_OF_STACK] = "ran out of stack",
        [SIRE_OUT_OF_MEMORY] = "ran out of memory",
        [SIRE_TOO_LARGE] = "made a value too large: a nat may have 2^30 bits, a row 2^27 items",
        [SIRE_THREW] = "threw ",
        [SIRE_REFUSED] = "",
        [SIRE_INTERRUPTED] = "was interrupted",
    };
    sire_text_puts(out, phrases[outcome->ending]);
    if (outcome->ending == SIRE_REFUSED)
        sire_nat_bytes(outcome->value, out);
    if (outcome->ending == SIRE_RETURNED || outcome->ending == SIRE_THREW)
        sire_format_value(out, outcome->value, SIRE_IN_BRIEF, BRIEF_LIMIT);
    if (outcome->ending == SIRE_CRASHED) {
        value nat = *item_at(outcome->value, 0);
        sire_format_nat(out, nat, SIRE_NAT_GUESS);
        sire_text_putc(out, ' ');
        sire_format_value(out, *item_at(outcome->value, 1), SIRE_IN_BRIEF, BRIEF_LIMIT);
        sire_text_putc(out, ')');
    }
}
