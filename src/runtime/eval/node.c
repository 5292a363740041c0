/* The functions that run threaded code. */
#include "node.h"

#include "../values/nat.h"
#include "suspended.h"

#include <string.h>

enum { SMALL_FRAME = 8, MAX_JET_ARITY = 5 };

ALWAYS_INLINE const node *as_node(const runnable *self)
{
    return (const node *)self;
}

ALWAYS_INLINE value *slot_of(operand source, value *frame)
{
    return (value *)((char *)frame + (source & -sizeof(value)));
}

ALWAYS_INLINE value fetch(operand source, value *frame)
{
    if (source & WORD_TAG)
        return (value)source;
    if (source & SLOT_TAG) {
        value held = *slot_of(source, frame);
        *slot_of(source, frame) = source & LAST_USE ? NULL : held;
        return held;
    }
    return ((const runnable *)source)->run((const runnable *)source, frame);
}

/* For an operand that was compiled STRICT. */
ALWAYS_INLINE value evaluate(operand source, value *frame)
{
    if (source & WORD_TAG)
        return (value)source;
    if (source & SLOT_TAG)
        return source & LAST_USE ? plan_force(fetch(source, frame))
                                 : plan_force_at(slot_of(source, frame));
    return ((const runnable *)source)->run((const runnable *)source, frame);
}

ALWAYS_INLINE void fetch_all(const operand *sources, uint32_t count, value *frame, value *into)
{
    for (uint32_t i = 0; i < count; i++)
        into[i] = fetch(sources[i], frame);
}

ALWAYS_INLINE value finish(const node *n, value outcome)
{
    return n->strict ? plan_settle(outcome) : outcome;
}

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

value run_suspend(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value made = plan_new_thunk(n->suspended, n->count);
    fetch_all(n->operands, n->count, frame, as_thunk(made)->slots);
    return made;
}

value run_build(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    app *made = plan_alloc(sizeof *made + n->count * sizeof(value));
    made->header = (struct sire_object){.kind = SIRE_APP, .count = n->count};
    made->head = n->constant;
    fetch_all(n->operands, n->count, frame, made->args);
    return &made->header;
}

value run_tail_call(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    fetch_all(n->operands, n->count, frame, plan_machine.pending);
    plan_machine.next = n->callee;
    return TAIL_CALL;
}

value run_call(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    const code *callee = n->callee;
    if (UNLIKELY(callee->frame_size > SMALL_FRAME))
        return plan_settle(run_tail_call(self, frame));
    value inner[SMALL_FRAME] = {0};
    fetch_all(n->operands, n->count, frame, inner);
    plan_machine.running = callee;
    plan_step();
    value outcome = callee->body->run(callee->body, inner);
    if (LIKELY(!is_thunk(outcome)))
        return outcome;
    plan_forget(inner, SMALL_FRAME);
    return plan_settle(outcome);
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
value run_apply(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value function = evaluate(n->operands[0], frame);
    uint32_t held = 0;
    const code *known = plan_saturated_code(function, n->count - 1, &held);
    if (!known)
        return apply_in_general(n, function, frame);
    value *pending = plan_machine.pending;
    for (uint32_t i = 0; i < held; i++) {
        pending[i] = as_app(function)->args[i];
        __asm__(""); /* keeps this short loop from becoming a call of memcpy */
    }
    fetch_all(n->operands + 1, n->count - 1, frame, pending + held);
    plan_machine.next = known;
    return finish(n, TAIL_CALL);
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
    if (!closure || closure->runnable.run != run_build || closure->count + count > SIRE_COUNT(args))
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

static __attribute__((noinline)) value call_jet(const node *n, value *args)
{
    plan_machine.running = n->owner;
    return finish(n, plan_run_jet(n->callee, args));
}

static value run_jet(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    const operation *row = n->callee->jet;
    value args[MAX_JET_ARITY] = {0};
    for (const uint8_t *strict = row->jet.order; *strict; strict++)
        args[*strict - 1] = evaluate(n->operands[*strict - 1], frame);
    for (uint32_t lazy = ((1U << n->count) - 1) & ~row->forced_on_entry; lazy; lazy &= lazy - 1)
        args[__builtin_ctz(lazy)] = fetch(n->operands[__builtin_ctz(lazy)], frame);
    return call_jet(n, args);
}

static value run_cheap_unary(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value argument = evaluate(n->operands[0], frame);
    return finish(n, n->callee->jet->run(&argument));
}

static __attribute__((noinline)) value call_jet_on(const node *n, value a, value b)
{
    return call_jet(n, (value[]){a, b});
}

static __attribute__((noinline)) value speculate_on(const node *n, value a, value b)
{
    value args[] = {plan_peek(a), plan_peek(b)};
    bool ready = n->callee->jet->info.cost == SIRE_CHEAP ? !is_thunk(args[0]) && !is_thunk(args[1])
                                                         : are_words(args[0], args[1]);
    /* A thunk for the low bits of a long string would keep all of it alive. */
    ready |= n->callee->jet->jet.op == SIRE_OP_MOD && !is_thunk(args[0]) &&
             is_small_power_of_two(args[1]);
    if (ready)
        return n->callee->jet->run(args);
    value made = plan_new_thunk(n->fallback, n->count);
    memcpy(as_thunk(made)->slots, args, n->count == 1 ? sizeof a : sizeof args);
    return made;
}

static value run_speculation(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value a = fetch(n->operands[0], frame);
    return speculate_on(n, a, n->count > 1 ? fetch(n->operands[1], frame) : word(0));
}

/* The commonest jets on words, or NULL where the general code must take over. */
ALWAYS_INLINE value on_words(sire_op op, value a, value b)
{
    uintptr_t x = (uintptr_t)a;
    uintptr_t y = (uintptr_t)b;
    uintptr_t result = 0;
    if (!are_words(a, b))
        return NULL;
    switch (op) {
    case SIRE_OP_ADD:
    case SIRE_OP_INC:
        return __builtin_add_overflow(x, y - 1, &result) ? NULL : (value)result;
    case SIRE_OP_SUB:
    case SIRE_OP_DEC:
        return x > y ? (value)(x - y + 1) : word(0);
    case SIRE_OP_EQL:
        return word(x == y);
    case SIRE_OP_NEQ:
        return word(x != y);
    case SIRE_OP_LTH:
        return word(x < y);
    case SIRE_OP_LTE:
        return word(x <= y);
    case SIRE_OP_GTH:
        return word(x > y);
    case SIRE_OP_GTE:
        return word(x >= y);
    case SIRE_OP_MOD:
        return b == word(0) ? a : word(word_of(a) % word_of(b));
    default:
        return NULL;
    }
}

typedef enum { SPECULATING, FIRST_TO_LAST, LAST_TO_FIRST } operand_order;

ALWAYS_INLINE value run_operation(sire_op op, operand_order order, const runnable *self,
                                  value *frame)
{
    const node *n = as_node(self);
    bool lazy = order == SPECULATING;
    bool is_binary = op != SIRE_OP_INC && op != SIRE_OP_DEC; /* else it adds or subtracts 1 */
    value b = is_binary && order == LAST_TO_FIRST ? evaluate(n->operands[1], frame) : word(1);
    value a = lazy ? fetch(n->operands[0], frame) : evaluate(n->operands[0], frame);
    if (is_binary && order != LAST_TO_FIRST)
        b = lazy ? fetch(n->operands[1], frame) : evaluate(n->operands[1], frame);
    value result = on_words(op, a, b);
    return LIKELY(result) ? result : lazy ? speculate_on(n, a, b) : call_jet_on(n, a, b);
}

#define OPERATION_RUNNER(name, op, order)                 \
    static value name(const runnable *self, value *frame) \
    {                                                     \
        return run_operation(op, order, self, frame);     \
    }
#define OPERATION_RUNNERS(name, op)                             \
    OPERATION_RUNNER(run_##name, op, FIRST_TO_LAST)             \
    OPERATION_RUNNER(run_##name##_backwards, op, LAST_TO_FIRST) \
    OPERATION_RUNNER(speculate_##name, op, SPECULATING)

OPERATION_RUNNERS(add, SIRE_OP_ADD)
OPERATION_RUNNERS(sub, SIRE_OP_SUB)
OPERATION_RUNNERS(increment, SIRE_OP_INC)
OPERATION_RUNNERS(decrement, SIRE_OP_DEC)
OPERATION_RUNNERS(equal, SIRE_OP_EQL)
OPERATION_RUNNERS(unequal, SIRE_OP_NEQ)
OPERATION_RUNNERS(less, SIRE_OP_LTH)
OPERATION_RUNNERS(at_most, SIRE_OP_LTE)
OPERATION_RUNNERS(greater, SIRE_OP_GTH)
OPERATION_RUNNERS(at_least, SIRE_OP_GTE)
OPERATION_RUNNERS(mod, SIRE_OP_MOD)

/* The laws of these jets force one argument only if the other calls for it. Both operands are
 * compiled STRICT, and that one is run late or never. */
static value run_mul(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    value b = evaluate(n->operands[1], frame);
    return is_true(b) ? call_jet_on(n, evaluate(n->operands[0], frame), b) : word(0);
}

ALWAYS_INLINE value select_item(const node *n, operand row_source, operand index, value *frame)
{
    value row = evaluate(row_source, frame);
    if (!is_app(row))
        return word(0);
    value item = item_or_zero(row, nat_clamped(to_nat(evaluate(index, frame))));
    return n->strict ? plan_force(item) : item;
}

static value run_index(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    return select_item(n, n->operands[1], n->operands[0], frame);
}

static value run_get(const runnable *self, value *frame)
{
    const node *n = as_node(self);
    return select_item(n, n->operands[0], n->operands[1], frame);
}

/* Shortcuts for the commonest operations. Any other runs through its row's function. */
static const struct {
    runner forwards, backwards, speculate;
} special_runners[SIRE_OP_COUNT] = {
    [SIRE_OP_ADD] = {run_add, run_add_backwards, speculate_add},
    [SIRE_OP_SUB] = {run_sub, run_sub_backwards, speculate_sub},
    [SIRE_OP_INC] = {run_increment, run_increment_backwards, speculate_increment},
    [SIRE_OP_DEC] = {run_decrement, run_decrement_backwards, speculate_decrement},
    [SIRE_OP_EQL] = {run_equal, run_equal_backwards, speculate_equal},
    [SIRE_OP_NEQ] = {run_unequal, run_unequal_backwards, speculate_unequal},
    [SIRE_OP_LTH] = {run_less, run_less_backwards, speculate_less},
    [SIRE_OP_LTE] = {run_at_most, run_at_most_backwards, speculate_at_most},
    [SIRE_OP_GTH] = {run_greater, run_greater_backwards, speculate_greater},
    [SIRE_OP_GTE] = {run_at_least, run_at_least_backwards, speculate_at_least},
    [SIRE_OP_MOD] = {run_mod, run_mod_backwards, speculate_mod},
    [SIRE_OP_MUL] = {run_mul, run_mul, NULL},
    [SIRE_OP_IDX] = {run_index, run_index, NULL},
    [SIRE_OP_GET] = {run_get, run_get, NULL},
    [SIRE_OP_REAVER_ADD] = {run_add, run_add_backwards, speculate_add},
    [SIRE_OP_REAVER_SUB] = {run_sub, run_sub_backwards, speculate_sub},
    [SIRE_OP_REAVER_INC] = {run_increment, run_increment_backwards, speculate_increment},
    [SIRE_OP_REAVER_DEC] = {run_decrement, run_decrement_backwards, speculate_decrement},
    [SIRE_OP_REAVER_EQ] = {run_equal, run_equal_backwards, speculate_equal},
    [SIRE_OP_REAVER_NE] = {run_unequal, run_unequal_backwards, speculate_unequal},
    [SIRE_OP_REAVER_LT] = {run_less, run_less_backwards, speculate_less},
    [SIRE_OP_REAVER_LE] = {run_at_most, run_at_most_backwards, speculate_at_most},
    [SIRE_OP_REAVER_GT] = {run_greater, run_greater_backwards, speculate_greater},
    [SIRE_OP_REAVER_GE] = {run_at_least, run_at_least_backwards, speculate_at_least},
};

runner jet_runner(const operation *native)
{
    const sire_jet *jet = &native->jet;
    runner special =
        jet->order[0] == 1 ? special_runners[jet->op].forwards : special_runners[jet->op].backwards;
    return special                                              ? special
           : native->info.cost == SIRE_CHEAP && jet->arity == 1 ? run_cheap_unary
                                                                : run_jet;
}

uint32_t strict_operands(const operation *native)
{
    return native->forced_on_entry |
           (special_runners[native->jet.op].forwards ? native->info.evaluated : 0);
}

runner speculation_runner(const operation *native)
{
    runner special = special_runners[native->jet.op].speculate;
    return special ? special : run_speculation;
}
