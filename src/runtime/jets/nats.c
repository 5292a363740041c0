/* Jets for arithmetic and bits. */
#include "../operations.h"

#include "../values/nat.h"

#define BINARY(name, function)                             \
    value name(value *args)                                \
    {                                                      \
        return function(to_nat(args[0]), to_nat(args[1])); \
    }

BINARY(jet_add, nat_add)
BINARY(jet_sub, nat_sub)
BINARY(jet_div, nat_div)
BINARY(jet_mod, nat_mod)
BINARY(jet_bit_and, nat_and)
BINARY(jet_bit_or, nat_or)
BINARY(jet_bit_xor, nat_xor)

static uint64_t amount(value *arg)
{
    return jet_count(arg, UINT64_MAX);
}

value jet_to_nat(value *args)
{
    return to_nat(args[0]);
}

value jet_dec(value *args)
{
    return nat_sub(to_nat(args[0]), word(1));
}

value jet_mul(value *args)
{
    return is_true(args[1]) ? nat_mul(to_nat(plan_force(args[0])), args[1]) : word(0);
}

value jet_pow(value *args)
{
    return is_true(args[1]) ? nat_pow(to_nat(plan_force(args[0])), args[1]) : word(1);
}

value jet_bex(value *args)
{
    return nat_shift_left(word(1), amount(&args[0]));
}

value jet_div_mod(value *args)
{
    if (is_thunk(plan_peek(args[0])) || is_thunk(plan_peek(args[1])))
        return NULL;
    value operands[] = {plan_peek(args[0]), plan_peek(args[1])};
    return plan_extend(word(0), (value[]){jet_div(operands), jet_mod(operands)}, 2);
}

value jet_lsh(value *args)
{
    return is_true(args[0]) ? nat_shift_left(args[0], amount(&args[1])) : word(0);
}

value jet_rsh(value *args)
{
    return nat_shift_right(to_nat(args[0]), amount(&args[1]));
}

value jet_bix(value *args)
{
    byte_view view;
    uint64_t index = amount(&args[0]);
    nat_view(to_nat(args[1]), &view);
    return word(index / 8 < view.length && view.bytes[index / 8] >> index % 8 & 1);
}

value jet_trunc(value *args)
{
    return nat_truncate(to_nat(args[1]), amount(&args[0]));
}

value jet_pop_count(value *args)
{
    return word(nat_count_ones(to_nat(args[0])));
}

value jet_met(value *args)
{
    return word(nat_bit_length(to_nat(args[0])));
}

value jet_is_digit(value *args)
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

value jet_pad_weld(value *args)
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

value jet_pad_cat(value *args)
{
    return weld_range(args[0], 0, length_of(args[0]), false);
}

value jet_pad_flat(value *args)
{
    return is_nat(args[0]) ? args[0] : weld_range(args[0], 0, length_of(args[0]), true);
}

value instruction_shift_left(value *args)
{
    return jet_lsh((value[]){args[1], args[0]});
}
