/* Arithmetic on nats: words directly, the rest through GMP. */
#include "nat.h"

#include "machine.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_LIMB_BITS == 64 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "a nat's limbs double as its bytes");

/* A read-only GMP integer over a nat's own limbs. */
typedef struct {
    mpz_t integer;
    mp_limb_t spare;
} operand;

static mpz_srcptr borrow(operand *into, value nat)
{
    if (!is_word(nat))
        return mpz_roinit_n(into->integer, ((big_nat *)nat)->limbs, nat->count);
    into->spare = word_of(nat);
    return mpz_roinit_n(into->integer, &into->spare, 1);
}

/* GMP's own allocator aborts when memory runs out. */
static void *gmp_alloc(size_t size)
{
    return sire_realloc(NULL, size, 1);
}

static void *gmp_realloc(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return sire_realloc(memory, size, 1);
}

/* One integer takes every result, so that a failure in between leaks nothing. */
static mpz_ptr scratch(void)
{
    static mpz_t integer;
    static bool ready;
    if (!ready) {
        mp_set_memory_functions(gmp_alloc, gmp_realloc, NULL);
        mpz_init(integer);
    }
    ready = true;
    return integer;
}

static value from_scratch(void)
{
    return sire_nat_from_bytes(mpz_limbs_read(scratch()), mpz_size(scratch()) * sizeof(mp_limb_t));
}

static void check_size(uint64_t bits)
{
    if (bits > MAX_NAT_BITS)
        plan_fail(SIRE_TOO_LARGE);
}

static value through_gmp(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), value a, value b)
{
    operand left;
    operand right;
    operation(scratch(), borrow(&left, a), borrow(&right, b));
    return from_scratch();
}

static value shift_through_gmp(void (*operation)(mpz_ptr, mpz_srcptr, mp_bitcnt_t), value nat,
                               uint64_t amount)
{
    operand borrowed;
    operation(scratch(), borrow(&borrowed, nat), amount);
    return from_scratch();
}

value nat_start(size_t bytes)
{
    check_size(bytes > MAX_NAT_BITS ? bytes : 8 * bytes);
    size_t limbs = bytes ? (bytes + 7) / 8 : 1;
    big_nat *nat = plan_alloc_bytes(sizeof *nat + 8 * limbs);
    nat->header = (struct sire_object){.kind = SIRE_NAT, .count = (uint32_t)limbs};
    memset(nat->limbs, 0, 8 * limbs);
    return &nat->header;
}

uint8_t *nat_storage(value started)
{
    return (uint8_t *)((big_nat *)started)->limbs;
}

value nat_finish(value started)
{
    const uint64_t *limbs = ((big_nat *)started)->limbs;
    while (started->count > 1 && limbs[started->count - 1] == 0)
        started->count--;
    return started->count == 1 && limbs[0] <= MAX_WORD ? word(limbs[0]) : started;
}

sire_value sire_nat(uint64_t number)
{
    if (number <= MAX_WORD)
        return word(number);
    big_nat *nat = plan_alloc(sizeof *nat + sizeof number);
    nat->header = (struct sire_object){.kind = SIRE_NAT, .count = 1};
    nat->limbs[0] = number;
    return &nat->header;
}

sire_value sire_nat_from_bytes(const void *bytes, size_t length)
{
    uint64_t number = 0;
    if (length > sizeof number) {
        value nat = nat_start(length);
        memcpy(nat_storage(nat), bytes, length);
        return nat_finish(nat);
    }
    while (length > 0)
        number = number << 8 | ((const uint8_t *)bytes)[--length];
    return sire_nat(number);
}

sire_value sire_string(const char *string)
{
    return sire_nat_from_bytes(string, strlen(string));
}

sire_value sire_nat_from_decimal(const char *digits, size_t length)
{
    if (length < 19) {
        uint64_t number = 0;
        for (size_t i = 0; i < length; i++)
            number = 10 * number + (uint64_t)(digits[i] - '0');
        return word(number);
    }
    sire_text terminated = {0};
    sire_text_add(&terminated, digits, length);
    mpz_set_str(scratch(), sire_text_string(&terminated), 10);
    free(terminated.bytes);
    return from_scratch();
}

bool sire_nat_fits(sire_value v, uint64_t *number)
{
    if (!is_nat(v) || (!is_word(v) && v->count > 1))
        return false;
    *number = nat_low_bits(v);
    return true;
}

void nat_view(value nat, byte_view *view)
{
    view->spare = nat_low_bits(nat);
    view->bytes = is_word(nat) ? (const uint8_t *)&view->spare : nat_storage(nat);
    view->length = (nat_bit_length(nat) + 7) / 8;
}

void bar_view(value bar, byte_view *view)
{
    nat_view(as_law(bar)->body, view);
    view->length--;
}

void sire_nat_bytes(sire_value nat, sire_text *out)
{
    byte_view view;
    nat_view(nat, &view);
    sire_text_add(out, view.bytes, view.length);
}

void nat_decimal(value nat, sire_text *out)
{
    if (is_word(nat)) {
        sire_text_number(out, word_of(nat));
        return;
    }
    operand borrowed;
    mpz_srcptr integer = borrow(&borrowed, nat);
    sire_text_reserve(out, mpz_sizeinbase(integer, 10) + 1);
    out->length += strlen(mpz_get_str(out->bytes + out->length, 10, integer));
}

uint64_t nat_bit_length(value nat)
{
    if (is_word(nat))
        return 63 - (uint64_t)__builtin_clzll((uintptr_t)nat);
    uint64_t top = ((big_nat *)nat)->limbs[nat->count - 1];
    return 64 * (uint64_t)nat->count - (uint64_t)__builtin_clzll(top);
}

uint64_t nat_count_ones(value nat)
{
    operand borrowed;
    return mpz_popcount(borrow(&borrowed, nat));
}

int nat_compare(value a, value b)
{
    if (is_word(a) || is_word(b))
        return !is_word(a) ? 1 : !is_word(b) ? -1 : (a > b) - (a < b);
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return mpn_cmp(((big_nat *)a)->limbs, ((big_nat *)b)->limbs, a->count);
}

value nat_add(value a, value b)
{
    return are_words(a, b) ? sire_nat(word_of(a) + word_of(b)) : through_gmp(mpz_add, a, b);
}

value nat_sub(value a, value b)
{
    if (nat_compare(a, b) <= 0)
        return word(0);
    return are_words(a, b) ? word(word_of(a) - word_of(b)) : through_gmp(mpz_sub, a, b);
}

value nat_mul(value a, value b)
{
    uint64_t product = 0;
    if (are_words(a, b) && !__builtin_mul_overflow(word_of(a), word_of(b), &product))
        return sire_nat(product);
    check_size(nat_bit_length(a) + nat_bit_length(b));
    plan_charge((nat_bit_length(a) + nat_bit_length(b)) / 256);
    return through_gmp(mpz_mul, a, b);
}

value nat_div(value a, value b)
{
    if (b == word(0))
        return b;
    if (!is_word(a) && is_small_power_of_two(b))
        return nat_shift_right(a, nat_bit_length(b) - 1);
    return are_words(a, b) ? word(word_of(a) / word_of(b)) : through_gmp(mpz_tdiv_q, a, b);
}

value nat_mod(value a, value b)
{
    if (b == word(0))
        return a;
    if (is_small_power_of_two(b))
        return word(nat_low_bits(a) & (word_of(b) - 1));
    return are_words(a, b) ? word(word_of(a) % word_of(b)) : through_gmp(mpz_tdiv_r, a, b);
}

value nat_pow(value base, value exponent)
{
    if (exponent == word(0) || base == word(1))
        return word(1);
    if (base == word(0))
        return base;
    check_size(nat_clamped(exponent));
    check_size(word_of(exponent) * (nat_bit_length(base) - 1));
    return shift_through_gmp(mpz_pow_ui, base, word_of(exponent));
}

value nat_shift_left(value nat, uint64_t bits)
{
    if (nat == word(0))
        return nat;
    check_size(bits);
    if (nat_bit_length(nat) + bits <= 64)
        return sire_nat(nat_low_bits(nat) << bits);
    check_size(nat_bit_length(nat) + bits);
    return shift_through_gmp(mpz_mul_2exp, nat, bits);
}

value nat_shift_right(value nat, uint64_t bits)
{
    if (bits >= nat_bit_length(nat))
        return word(0);
    if (is_word(nat) || nat->count == 1)
        return sire_nat(nat_low_bits(nat) >> bits);
    return shift_through_gmp(mpz_tdiv_q_2exp, nat, bits);
}

value nat_truncate(value nat, uint64_t bits)
{
    if (bits >= nat_bit_length(nat))
        return nat;
    if (bits < 64)
        return word(nat_low_bits(nat) & (((uint64_t)1 << bits) - 1));
    return shift_through_gmp(mpz_tdiv_r_2exp, nat, bits);
}

value nat_and(value a, value b)
{
    if (is_word(a) || is_word(b))
        return word(nat_low_bits(a) & nat_low_bits(b));
    return through_gmp(mpz_and, a, b);
}

value nat_or(value a, value b)
{
    return are_words(a, b) ? word(word_of(a) | word_of(b)) : through_gmp(mpz_ior, a, b);
}

value nat_xor(value a, value b)
{
    return are_words(a, b) ? word(word_of(a) ^ word_of(b)) : through_gmp(mpz_xor, a, b);
}
