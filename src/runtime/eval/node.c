/* The functions that run threaded code, but for its jets. */
#include "operands.h"

#include "../values/nat.h"
#include "suspended.h"

enum { SMALL_FRAME = 8 };

value run_constant(const runnable *self, value *frame)
{
    (void)frame;
    return as_node(self)->constant;
}

value run_operand(const runnable *self, value *frame)
{
    return fetch(as_node(self)->operands[0], frame);
}

value run_forced_operand(const runnable *self, value *frame)
{
    return evaluate(as_node(self)->operands[0], frame);
}

value run_forgetting(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    for (uint32_t i = 1; i < n->count; i++)
        *slot_of(n->operands[i], frame) = NULL;
    return fetch(n->operands[0], frame);
}

value run_with_parts(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    evaluate(n->operands[1], frame);
    for (uint32_t i = 2; i < n->count; i++)
        fetch(n->operands[i], frame);
    return fetch(n->operands[0], frame);
}

value run_select_lazily(const runnable *self, value *frame)
{
    unsigned which = (unsigned)word_of(as_node(self)->constant);
    value whole = plan_peek(fetch(as_node(self)->operands[0], frame));
    return is_thunk(whole) ? plan_select_later(which, whole) : plan_select(which, whole);
}

value run_select(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value part = plan_select((unsigned)word_of(n->constant), evaluate(n->operands[0], frame));
    return n->strict ? plan_force(part) : part;
}

value run_with_lets(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    for (uint32_t i = n->owner->arity; i < n->owner->frame_size; i++) {
        frame[i] = NULL;
        __asm__(""); /* keeps this short loop from becoming a call of memset */
    }
    return fetch(n->operands[0], frame);
}

value run_let_strict(const runnable *self, value *frame)
{
    const let *l = as_node(self)->let;
    if (frame[l->slot])
        return plan_force_at(&frame[l->slot]);
    plan_check_stack();
    return frame[l->slot] = evaluate(l->forms[STRICT], frame);
}

value run_let_tail(const runnable *self, value *frame)
{
    const let *l = as_node(self)->let;
    plan_check_stack();
    return frame[l->slot] ? frame[l->slot] : fetch(l->forms[TAIL], frame);
}

value run_let_lazy(const runnable *self, value *frame)
{
    const let *l = as_node(self)->let;
    if (frame[l->slot])
        return frame[l->slot];
    plan_check_stack();
    return frame[l->slot] = fetch(l->forms[LAZY], frame);
}

value run_let_cyclic(const runnable *self, value *frame)
{
    const let *l = as_node(self)->let;
    if (!frame[l->slot]) {
        const node *maker = (const node *)l->forms[LAZY];
        value made = plan_new_thunk(maker->suspended, maker->count);
        frame[l->slot] = made;
        plan_check_stack();
        fetch_all(maker->operands, maker->count, frame, as_thunk(made)->slots);
    }
    return finish(as_node(self), frame[l->slot]);
}

ALWAYS_INLINE value suspend(const node *n, uint32_t count, value *frame)
{
    value made = plan_new_thunk(n->suspended, count);
    fetch_few(n->operands, count, frame, as_thunk(made)->slots);
    return made;
}

ALWAYS_INLINE value build(const node *n, uint32_t count, value *frame)
{
    app *made = plan_alloc(sizeof *made + count * sizeof(value));
    made->header = (struct sire_object){.kind = SIRE_APP, .count = count};
    made->head = n->constant;
    fetch_few(n->operands, count, frame, made->args);
    return &made->header;
}

ALWAYS_INLINE value tail_call(const node *n, uint32_t count, value *frame)
{
    fetch_few(n->operands, count, frame, plan_machine.pending);
    plan_machine.next = n->callee;
    return TAIL_CALL;
}

ALWAYS_INLINE value start_call(const node *n, uint32_t count, value *frame)
{
    const code *callee = n->callee;
    value inner[SMALL_FRAME] = {0};
    fetch_few(n->operands, count, frame, inner);
    plan_machine.running = callee;
    plan_step();
    value outcome = callee->body->run(callee->body, inner);
    if (UNLIKELY(is_thunk(outcome)))
        plan_forget(inner, SMALL_FRAME);
    return outcome;
}

/* Its runner settles the outcome. */
ALWAYS_INLINE value call(const node *n, uint32_t count, value *frame)
{
    return LIKELY(n->callee->frame_size <= SMALL_FRAME) ? start_call(n, count, frame)
                                                        : run_tail_call(&n->runnable, frame);
}

/* The callee may be a long loop, so the call's frame, which has padding, is left for this one. That
 * takes a function of the same type, and so the outcome stands in for a frame. */
static __attribute__((noinline)) value settle_call(const runnable *self, value *outcome)
{
    (void)self;
    PLAN_FILL_FRAME();
    return plan_settle((value)outcome);
}

static __attribute__((noinline)) value apply_in_general(const node *n, value function, value *frame)
{
    uint32_t count = n->count - 1;
    value small[SMALL_FRAME];
    value *args = count <= SMALL_FRAME ? small : plan_alloc(count * sizeof(value));
    args[0] = fetch(n->operands[1], frame); /* there is at least one */
    fetch_all(n->operands + 2, count - 1, frame, args + 1);
    plan_machine.running = n->owner;
    if (plan_crashes_when_applied(function))
        plan_crash(function, args[0]);
    value outcome = plan_apply(function, args, count);
    plan_forget(small, SMALL_FRAME);
    return finish(n, outcome);
}

/* Most calls give a law just the arguments that it lacks. */
ALWAYS_INLINE value apply(const node *n, uint32_t count, value *frame)
{
    value function = evaluate(n->operands[0], frame);
    uint32_t held = 0;
    const code *known = plan_saturated_code(function, count - 1, &held);
    if (!known)
        return apply_in_general(n, function, frame);
    value *pending = plan_machine.pending;
    for (uint32_t i = 0; i < held; i++) {
        pending[i] = as_app(function)->args[i];
        __asm__(""); /* keeps this short loop from becoming a call of memcpy */
    }
    fetch_few(n->operands + 1, count - 1, frame, pending + held);
    plan_machine.next = known;
    return finish(n, TAIL_CALL);
}

/* These five do most of the work, and much of theirs would be the loop over a few operands. */
/* clang-format off */
#define WITH_COUNT(name, settles, suffix, count)                                                   \
    value run_##name##suffix(const runnable *self, value *frame)                                   \
    {                                                                                              \
        value outcome = name(as_node(self), count, frame);                                         \
        if (!(settles) || LIKELY(!is_thunk(outcome)))                                              \
            return outcome;                                                                        \
        LEAVING_FRAME return settle_call(self, (value *)outcome);                                  \
    }
#define RUNNERS(name, settles)                                                                     \
    WITH_COUNT(name, settles, , as_node(self)->count) static WITH_COUNT(name, settles, _1, 1)      \
    static WITH_COUNT(name, settles, _2, 2) static WITH_COUNT(name, settles, _3, 3)                \
    static WITH_COUNT(name, settles, _4, 4) static WITH_COUNT(name, settles, _5, 5)
#define BY_COUNT(name, settles)                                                                    \
    {run_##name, run_##name##_1, run_##name##_2, run_##name##_3, run_##name##_4, run_##name##_5},
#define EACH_COUNTED(X)                                                                            \
    X(build, false) X(suspend, false) X(tail_call, false) X(call, true) X(apply, false)
/* clang-format on */

EACH_COUNTED(RUNNERS)

runner counted_runner(runner general, uint32_t count)
{
    static const runner by_count[][6] = {EACH_COUNTED(BY_COUNT)};
    for (size_t i = 0; count < SIRE_COUNT(*by_count) && i < SIRE_COUNT(by_count); i++)
        if (by_count[i][0] == general)
            return by_count[i][count];
    return general;
}

value run_value_case(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value parts[3];
    value subject = evaluate(n->operands[0], frame);
    value branch = evaluate(n->operands[1 + kind_of(subject)], frame);
    return finish(n, plan_apply(branch, parts, plan_take_apart(subject, parts)));
}

value run_nat_case(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value subject = evaluate(n->operands[0], frame);
    if (!is_true(subject))
        return fetch(n->operands[1], frame);
    value less = is_word(subject) ? word(word_of(subject) - 1) : nat_sub(subject, word(1));
    return finish(n, plan_apply(evaluate(n->operands[2], frame), &less, 1));
}

/* A branch that only collects arguments for a law, as closures do, is called without being built.
 */
value run_elim(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value args[2 * SMALL_FRAME];
    size_t branch = 0;
    value parts[3];
    size_t count = plan_eliminate(evaluate(n->operands[SIRE_ELIM_SUBJECT], frame), parts, &branch);
    operand chosen = n->operands[branch];
    if (count == 0)
        return fetch(chosen, frame);
    const node *closure = chosen & (WORD_TAG | SLOT_TAG) ? NULL : (const node *)chosen;
    if (!closure || !runs_as(closure, run_build) || closure->count + count > SIRE_COUNT(args))
        return finish(n, plan_apply(evaluate(chosen, frame), parts, count));
    fetch_all(closure->operands, closure->count, frame, args);
    for (size_t i = 0; i < count; i++)
        args[closure->count + i] = parts[i];
    value outcome = plan_apply(closure->constant, args, closure->count + count);
    plan_forget(args, SIRE_COUNT(args));
    return finish(n, outcome);
}

value run_strict_call(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value args[2] = {evaluate(n->operands[1], frame)};
    args[1] = n->count > 2 ? evaluate(n->operands[2], frame) : NULL;
    value outcome = plan_apply(evaluate(n->operands[0], frame), args, n->count - 1);
    plan_forget(args, SIRE_COUNT(args));
    return finish(n, outcome);
}

value run_or_else(const runnable *self, value *frame)
{
    value first = evaluate(as_node(self)->operands[0], frame);
    return first != word(0) ? first : fetch(as_node(self)->operands[1], frame);
}

value run_if(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    if (is_true(evaluate(n->operands[0], frame)))
        return fetch(n->operands[1], frame);
    return fetch(n->operands[2], frame);
}

value run_if_zero(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    if (evaluate(n->operands[0], frame) == word(0))
        return fetch(n->operands[1], frame);
    return fetch(n->operands[2], frame);
}

value run_seq(const runnable *self, value *frame)
{
    evaluate(as_node(self)->operands[0], frame);
    return fetch(as_node(self)->operands[1], frame);
}

value run_switch(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value subject = evaluate(n->operands[0], frame);
    bool found = is_word(subject) && word_of(subject) < n->count - 2;
    size_t index = n->constant ? plan_search(n->constant, subject, &found) : word_of(subject);
    return fetch(n->operands[found ? 2 + index : 1], frame);
}
