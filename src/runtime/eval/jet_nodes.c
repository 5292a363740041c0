/* The functions that run calls of jets in threaded code. */
#include "operands.h"

#include "../values/nat.h"

#include <string.h>

enum { MAX_JET_ARITY = 5 };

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

static value run_is_nat(const runnable *self, value *frame)
{
    return word(is_nat(evaluate(as_node(self)->operands[0], frame)));
}

static value run_length(const runnable *self, value *frame)
{
    return word(length_of(evaluate(as_node(self)->operands[0], frame)));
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
    [SIRE_OP_IS_NAT] = {run_is_nat, run_is_nat, NULL},
    [SIRE_OP_LEN] = {run_length, run_length, NULL},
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
