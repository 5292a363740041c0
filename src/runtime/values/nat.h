/* Arithmetic on nats. Every operand must be a nat. */
#ifndef PLAN_NAT_H
#define PLAN_NAT_H

#include "object.h"

#define MAX_NAT_BITS ((uint64_t)1 << 30)

/* A nat's bytes, least significant first, in whole limbs. Those of a word lie in `spare`. */
typedef struct {
    const uint8_t *bytes;
    size_t length; /* without leading zeros */
    uint64_t spare;
} byte_view;

void nat_view(value nat, byte_view *view);
/* A bar's bytes, without the 1 that ends them. */
void bar_view(value bar, byte_view *view);

/* A zeroed nat with room for `bytes` bytes, to fill through nat_storage() and then nat_finish(). */
value nat_start(size_t bytes);
uint8_t *nat_storage(value started);
value nat_finish(value started);

/* The nat, or UINT64_MAX if it is larger. */
static inline uint64_t nat_clamped(value nat)
{
    if (is_word(nat))
        return word_of(nat);
    return nat->count == 1 ? ((big_nat *)nat)->limbs[0] : UINT64_MAX;
}

static inline uint64_t nat_low_bits(value nat)
{
    return is_word(nat) ? word_of(nat) : ((big_nat *)nat)->limbs[0];
}

static inline bool is_small_power_of_two(value v)
{
    return is_word(v) && v != word(0) && (word_of(v) & (word_of(v) - 1)) == 0;
}

uint64_t nat_bit_length(value nat);
uint64_t nat_count_ones(value nat);
int nat_compare(value a, value b);
value nat_add(value a, value b);
value nat_sub(value a, value b); /* stops at 0 */
value nat_mul(value a, value b);
value nat_div(value a, value b); /* a / 0 is 0 */
value nat_mod(value a, value b); /* a % 0 is a */
value nat_pow(value base, value exponent);
value nat_shift_left(value nat, uint64_t bits);
value nat_shift_right(value nat, uint64_t bits);
value nat_truncate(value nat, uint64_t bits);
value nat_and(value a, value b);
value nat_or(value a, value b);
value nat_xor(value a, value b);
void nat_decimal(value nat, sire_text *out);

#endif
