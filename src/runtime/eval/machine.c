/* Forcing, applying and normalising. */
#include "calls.h"
#include "meter.h"

#include <string.h>

enum { SMALL_FRAME = 16, ROUNDS_PER_WIPE = 1024 };

static const running_mark outermost_mark = {{plan_run_marked, 0}, NULL};

struct plan_machine plan_machine = {.fuel = INT64_MAX, .mark = &outermost_mark};

/* Runs tail calls for as long as they fit the frame, but only so many. */
ALWAYS_INLINE value run_calls(value *frame, size_t capacity)
{
    value outcome = TAIL_CALL;
    uint32_t used = 0;
    uint32_t rounds_left = ROUNDS_PER_WIPE;
    while (outcome == TAIL_CALL && plan_machine.next->frame_size <= capacity && rounds_left--) {
        const code *callee = plan_machine.next;
        value *pending = plan_machine.pending;
        for (size_t i = 0, arity = callee->arity; i < arity; i++) {
            frame[i] = pending[i];
            pending[i] = NULL;
            __asm__(""); /* keeps this short loop from becoming a call of memcpy */
        }
        for (; UNLIKELY(used > callee->frame_size); used--) {
            frame[used - 1] = NULL;
            __asm__("");
        }
        used = callee->frame_size;
        plan_machine.running = callee;
        plan_step();
        outcome = callee->body->run(callee->body, frame);
    }
    return outcome;
}

ALWAYS_INLINE value run_calls_on_stack(void)
{
    value frame[SMALL_FRAME];
    plan_forget(frame, SMALL_FRAME / 2);
    plan_forget(frame + SMALL_FRAME / 2, SMALL_FRAME / 2);
    return run_calls(frame, SMALL_FRAME);
}

static __attribute__((noinline)) value run_more_calls(void)
{
    size_t capacity = plan_machine.next->frame_size;
    return capacity <= SMALL_FRAME ? run_calls_on_stack()
                                   : run_calls(plan_alloc(capacity * sizeof(value)), capacity);
}

/* A stale word anywhere in a long loop's frame could keep a whole stream alive. So the loop leaves
 * that frame now and then, and goes on in a wiped one. */
static __attribute__((noinline)) value run_long_loop(void)
{
    PLAN_FILL_FRAME();
    value outcome = plan_machine.next->frame_size > SMALL_FRAME ? run_more_calls() : TAIL_CALL;
    while (outcome == TAIL_CALL) {
        plan_wipe_dead_stack(NULL);
        outcome = run_more_calls();
    }
    return outcome;
}

value plan_run_pending(void)
{
    value outcome = run_calls_on_stack();
    if (LIKELY(outcome != TAIL_CALL))
        return outcome;
    LEAVING_FRAME return run_long_loop();
}

static value skip_finished(value v)
{
    while (is_thunk(v) && as_thunk(v)->code <= THUNK_FORWARD)
        v = as_thunk(v)->slots[0];
    return v;
}

/* A thunk whose outcome is another thunk takes that one over, so a chain of them needs no stack. */
ALWAYS_INLINE value run_once(value suspended, value outer)
{
    thunk *current = as_thunk(suspended);
    const runnable *body = current->code;
    plan_will_write(current);
    current->code = &plan_machine.mark->runnable;
    plan_step();
    value outcome = body->run(body, current->slots);
    for (uint32_t i = 0; i < body->captures; i++) {
        current->slots[i] = NULL;
        __asm__("");
    }
    if (suspended != outer) {
        current->code = THUNK_FORWARD;
        current->slots[0] = outer;
    }
    return outcome;
}

value plan_take_over(value outer, value suspended)
{
    return run_once(suspended, outer);
}

ALWAYS_INLINE value run_thunk(value suspended)
{
    suspended = skip_finished(suspended);
    value outcome = suspended;
    while (is_thunk(outcome)) {
        outcome = run_once(outcome, suspended);
        outcome = skip_finished(outcome == TAIL_CALL ? plan_run_pending() : outcome);
    }
    if (is_thunk(suspended)) {
        as_thunk(suspended)->code = THUNK_DONE;
        as_thunk(suspended)->slots[0] = outcome;
    }
    return outcome;
}

value plan_run_thunk(value suspended)
{
    return run_thunk(suspended);
}

value plan_run_thunk_cleanly(value suspended)
{
    return plan_wipe_top_of_stack(run_thunk(suspended));
}

value plan_apply(value function, const value *args, size_t count)
{
    function = plan_force(function);
    while (count > 0) {
        size_t held = length_of(function);
        value head = held ? as_app(function)->head : function;
        size_t needed = head_arity(head) - held;
        if (count < needed)
            return plan_extend(function, args, count);
        bool has_code = !is_nat(head) && ((callable *)head)->code;
        plan_machine.next = LIKELY(has_code) ? ((callable *)head)->code : plan_code_of(head);
        value *pending = plan_machine.pending;
        for (size_t i = 0; i < held + needed; i++)
            pending[i] = i < held ? as_app(function)->args[i] : args[i - held];
        if (count == needed)
            return TAIL_CALL;
        function = plan_settle(TAIL_CALL);
        args += needed;
        count -= needed;
    }
    return function;
}

value plan_call(value function, const value *args, size_t count)
{
    value chain = plan_replay.chain;
    value result = plan_settle(plan_apply(function, args, count));
    plan_replay.chain = chain;
    return result;
}

static value run_suspended_call(const runnable *self, value *frame)
{
    return plan_apply(frame[0], frame + 1, self->captures - 1);
}

/* By the number of arguments, less one. */
static const runnable suspended_calls[] = {{run_suspended_call, 2}, {run_suspended_call, 3}};

static value run_replayed_call(const runnable *self, value *frame)
{
    return run_in_chain(&suspended_calls[self->captures - 3], frame, frame[self->captures - 1]);
}

value plan_suspend(value function, const value *args, size_t count)
{
    static const runnable replayed_calls[] = {{run_replayed_call, 3}, {run_replayed_call, 4}};
    if (count > SIRE_COUNT(suspended_calls))
        return plan_suspend(plan_suspend(function, args, 1), args + 1, count - 1);
    size_t slots = 1 + count + plan_replay.is_on;
    if (UNLIKELY(plan_meter.is_on))
        meter_discount_chain(slots);
    value made =
        plan_new_thunk((plan_replay.is_on ? replayed_calls : suspended_calls) + count - 1, slots);
    as_thunk(made)->slots[slots - 1] = plan_replay.chain;
    as_thunk(made)->slots[0] = function;
    memcpy(as_thunk(made)->slots + 1, args, count * sizeof(value));
    return made;
}

static value normalise_parts(value v, part_order order);

ALWAYS_INLINE value normalise(value v, part_order order)
{
    v = plan_force(v);
    return plan_is_normal(v) ? v : normalise_parts(v, order);
}

/* Its parts are evaluated already, so they are finished in place. */
static value normalise_callable(value v, part_order order)
{
    if (v->kind == SIRE_LAW)
        normalise(as_law(v)->name, order);
    normalise(plan_cdr(v), order);
    v->flags &= (uint8_t)~HAS_LAZY_PARTS;
    return v;
}

static value normalise_parts(value v, part_order order)
{
    plan_check_stack();
    if (v->kind != SIRE_APP)
        return normalise_callable(v, order);
    if (v->flags & APP_IS_BEING_NORMALISED && !plan_machine.has_caught)
        plan_fail(SIRE_CYCLIC);
    plan_work(v->count);
    normalise(as_app(v)->head, order);
    plan_will_write(v);
    v->flags |= APP_IS_BEING_NORMALISED;
    bool backwards = order == LAST_ARGUMENT_FIRST || (order == ROWS_BY_INDEX && is_row(v));
    for (uint32_t i = 0; i < v->count; i++) {
        value *part = &as_app(v)->args[backwards ? v->count - 1 - i : i];
        *part = normalise(*part, order);
    }
    v->flags = APP_IS_NORMAL;
    return v;
}

value plan_normalise(value v)
{
    return normalise(v, FIRST_ARGUMENT_FIRST);
}

value plan_normalise_in(value v, part_order order)
{
    return normalise(v, order);
}
