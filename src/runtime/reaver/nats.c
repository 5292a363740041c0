/* Operations on nats, bits and bytes. Where a nat is wanted, any other value counts as 0. */
#include "reaver.h"

#include <string.h>

value reaver_mul(value *args)
{
    return is_true(args[0]) ? nat_mul(args[0], to_nat(plan_force(args[1]))) : word(0);
}

static value divisor(value evaluated)
{
    if (!is_true(evaluated))
        plan_refuse("divided by 0");
    return evaluated;
}

value reaver_div(value *args)
{
    return nat_div(to_nat(args[0]), divisor(args[1]));
}

value reaver_mod(value *args)
{
    return nat_mod(to_nat(args[0]), divisor(args[1]));
}

static int order_of(const value *args)
{
    return nat_compare(to_nat(args[0]), to_nat(args[1]));
}

#define COMPARISON(name, result)     \
    value reaver_##name(value *args) \
    {                                \
        int order = order_of(args);  \
        return word(result);         \
    }

COMPARISON(eq, order == 0)
COMPARISON(ne, order != 0)
COMPARISON(lt, order < 0)
COMPARISON(le, order <= 0)
COMPARISON(gt, order > 0)
COMPARISON(ge, order >= 0)
COMPARISON(cmp, (order >= 0) + (order > 0))

value reaver_lsh(value *args)
{
    return is_true(args[0]) ? nat_shift_left(args[0], as_count(args[1])) : word(0);
}

value reaver_rsh(value *args)
{
    return nat_shift_right(to_nat(args[0]), as_count(args[1]));
}

value reaver_bex(value *args)
{
    return nat_shift_left(word(1), as_count(args[0]));
}

static uint8_t byte_at(value evaluated, uint64_t index)
{
    byte_view view;
    nat_view(to_nat(evaluated), &view);
    return index < view.length ? view.bytes[index] : 0;
}

value reaver_test(value *args)
{
    uint64_t bit = as_count(args[0]);
    return word(byte_at(args[1], bit / 8) >> bit % 8 & 1);
}

value reaver_nib(value *args)
{
    uint64_t nibble = as_count(args[0]);
    return word(byte_at(args[1], nibble / 2) >> nibble % 2 * 4 & 0xf);
}

value reaver_load8(value *args)
{
    return word(byte_at(args[1], as_count(args[0])));
}

static value with_byte(value evaluated, uint64_t index, uint8_t byte)
{
    if (byte == byte_at(evaluated, index))
        return to_nat(evaluated);
    if (index >= MAX_NAT_BITS / 8)
        plan_fail(SIRE_TOO_LARGE);
    byte_view view;
    nat_view(to_nat(evaluated), &view);
    value made = nat_start(index < view.length ? view.length : index + 1);
    memcpy(nat_storage(made), view.bytes, view.length);
    nat_storage(made)[index] = byte;
    return nat_finish(made);
}

value reaver_store8(value *args)
{
    return with_byte(args[2], as_count(args[0]), (uint8_t)nat_low_bits(to_nat(args[1])));
}

value reaver_set(value *args)
{
    uint64_t bit = as_count(args[0]);
    return with_byte(args[1], bit / 8, byte_at(args[1], bit / 8) | 1U << bit % 8);
}

value reaver_clear(value *args)
{
    uint64_t bit = as_count(args[0]);
    return with_byte(args[1], bit / 8, byte_at(args[1], bit / 8) & ~(1U << bit % 8));
}

value reaver_trunc(value *args)
{
    return nat_truncate(to_nat(args[1]), as_count(args[0]));
}

#define TRUNCATION(bits)                                                \
    value reaver_trunc##bits(value *args)                               \
    {                                                                   \
        return sire_nat((uint##bits##_t)nat_low_bits(to_nat(args[0]))); \
    }

TRUNCATION(8)
TRUNCATION(16)
TRUNCATION(32)
TRUNCATION(64)

value reaver_bits(value *args)
{
    return word(nat_bit_length(to_nat(args[0])));
}

value reaver_bytes(value *args)
{
    return word((nat_bit_length(to_nat(args[0])) + 7) / 8);
}
