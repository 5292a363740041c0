/* Jets for arithmetic and bits. */
#include "jet.h"

#include "../values/nat.h"

#define BINARY(name, function)                             \
    static value name(value *args)                         \
    {                                                      \
        return function(to_nat(args[0]), to_nat(args[1])); \
    }

BINARY(add, nat_add)
BINARY(subtract, nat_sub)
BINARY(divide, nat_div)
BINARY(remainder_of, nat_mod)
BINARY(bits_and, nat_and)
BINARY(bits_or, nat_or)
BINARY(bits_xor, nat_xor)

static uint64_t amount(value *arg)
{
    return jet_count(arg, UINT64_MAX);
}

static value as_nat(value *args)
{
    return to_nat(args[0]);
}

static value decrement(value *args)
{
    return nat_sub(to_nat(args[0]), word(1));
}

static value multiply(value *args)
{
    return is_true(args[1]) ? nat_mul(to_nat(plan_force(args[0])), args[1]) : word(0);
}

static value power(value *args)
{
    return is_true(args[1]) ? nat_pow(to_nat(plan_force(args[0])), args[1]) : word(1);
}

static value power_of_two(value *args)
{
    return nat_shift_left(word(1), amount(&args[0]));
}

static value divide_with_remainder(value *args)
{
    if (is_thunk(plan_peek(args[0])) || is_thunk(plan_peek(args[1])))
        return NULL;
    value operands[] = {plan_peek(args[0]), plan_peek(args[1])};
    return plan_extend(word(0), (value[]){divide(operands), remainder_of(operands)}, 2);
}

static value shift_left(value *args)
{
    return is_true(args[0]) ? nat_shift_left(args[0], amount(&args[1])) : word(0);
}

static value shift_right(value *args)
{
    return nat_shift_right(to_nat(args[0]), amount(&args[1]));
}

static value test_bit(value *args)
{
    byte_view view;
    uint64_t index = amount(&args[0]);
    nat_view(to_nat(args[1]), &view);
    return word(index / 8 < view.length && view.bytes[index / 8] >> index % 8 & 1);
}

static value truncate_bits(value *args)
{
    return nat_truncate(to_nat(args[1]), amount(&args[0]));
}

static value count_ones(value *args)
{
    return word(nat_count_ones(to_nat(args[0])));
}

static value bit_length(value *args)
{
    return word(nat_bit_length(to_nat(args[0])));
}

static value test_digit(value *args)
{
    return word(is_word(args[0]) && word_of(args[0]) >= '0' && word_of(args[0]) <= '9');
}

/* A pad is a string of bits that ends in a 1. */
static value weld_pads(value first, value second)
{
    uint64_t width = is_true(first) ? nat_bit_length(first) - 1 : 0;
    return nat_or(nat_truncate(to_nat(first), width),
                  nat_shift_left(is_true(second) ? second : word(1), width));
}

static value pad_weld(value *args)
{
    return weld_pads(args[0], args[1]);
}

/* Halving keeps a long row from costing quadratic time. */
static value weld_range(value row, size_t start, size_t end, bool flatten)
{
    plan_step();
    if (end - start > 1) {
        value first = weld_range(row, start, (start + end) / 2, flatten);
        return weld_pads(first, weld_range(row, (start + end) / 2, end, flatten));
    }
    value item = start < end ? plan_force(*item_at(row, start)) : word(1);
    if (flatten && is_app(item))
        return weld_range(item, 0, item->count, true);
    return is_true(item) ? item : word(1);
}

static value pad_cat(value *args)
{
    return weld_range(args[0], 0, length_of(args[0]), false);
}

static value pad_flat(value *args)
{
    return is_nat(args[0]) ? args[0] : weld_range(args[0], 0, length_of(args[0]), true);
}

const jet nat_jets[] = {
    JET("_ToNat", 1, ARG1, as_nat, CHEAP),
    JET("_Dec", 1, ARG1, decrement, CHEAP_ON_WORDS, OP_DECREMENT),
    JET("_Times", 3, ARG3, NULL),
    JET("_Add", 2, BOTH_ARGS, add, CHEAP_ON_WORDS, OP_ADD),
    JET("_Sub", 2, BOTH_ARGS, subtract, CHEAP_ON_WORDS, OP_SUB),
    JET("_Mul", 2, ARG2, multiply, CHEAP_ON_WORDS, OP_MUL),
    JET("_Pow", 2, ARG2, power),
    JET("_Bex", 1, ARG1, power_of_two),
    JET("_Div", 2, BOTH_ARGS, divide, CHEAP_ON_WORDS),
    JET("_Mod", 2, BOTH_ARGS, remainder_of, CHEAP_ON_WORDS, OP_MOD),
    JET("_DivMod", 2, LAZY_ARGS, divide_with_remainder),
    JET("_Lsh", 2, ARG1, shift_left),
    JET("_Rsh", 2, BOTH_ARGS, shift_right, CHEAP_ON_WORDS),
    JET("_Bix", 2, BOTH_ARGS, test_bit, CHEAP),
    JET("_TestBit", 2, BOTH_ARGS, test_bit, CHEAP),
    JET("_Bitwise", 3, ARG2 | ARG3, NULL),
    JET("_NatFold", 3, ARG3, NULL),
    JET("_Con", 2, BOTH_ARGS, bits_and, CHEAP_ON_WORDS),
    JET("_Dis", 2, BOTH_ARGS, bits_or, CHEAP_ON_WORDS),
    JET("_Mix", 2, BOTH_ARGS, bits_xor, CHEAP_ON_WORDS),
    JET("_PopCount", 1, ARG1, count_ones),
    JET("_Met", 1, ARG1, bit_length, CHEAP),
    JET("_Trunc", 2, BOTH_ARGS, truncate_bits, CHEAP_ON_WORDS),
    JET("_BitSlice", 3, LAZY_ARGS, NULL),
    JET("_SetBit", 2, BOTH_ARGS, NULL),
    JET("_ClearBit", 2, BOTH_ARGS, NULL),
    JET("isDigit", 1, ARG1, test_digit, CHEAP),
    JET("padWeld", 2, BOTH_ARGS, pad_weld),
    JET("padCat", 1, ARG1, pad_cat),
    JET("padFlat", 1, ARG1, pad_flat),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
