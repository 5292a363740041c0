/* Arithmetic on nats: words directly, the rest through GMP. */
#include "nat.h"

#include "../eval/machine.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_LIMB_BITS == 64 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "a nat's limbs double as its bytes");

/* Work on a long nat is charged before it is done: so many limbs for a step. */
enum { LONG_NAT_LIMBS = 512, LINEAR_LIMBS = 64, PRODUCT_LIMBS = 4 };

/* A nat's limbs, of which there is at least one. Those of a word lie in `spare`. */
typedef struct {
    const mp_limb_t *at;
    mp_size_t count;
    mp_limb_t spare;
} limbs;

static void borrow(limbs *into, value nat)
{
    into->spare = nat_low_bits(nat);
    into->at = is_word(nat) ? &into->spare : ((big_nat *)nat)->limbs;
    into->count = is_word(nat) ? 1 : nat->count;
}

/* GMP wants the longer operand first. */
static void borrow_in_order(limbs *longer, limbs *shorter, value a, value b)
{
    bool swaps = nat_bit_length(a) < nat_bit_length(b);
    borrow(longer, swaps ? b : a);
    borrow(shorter, swaps ? a : b);
}

static void *gmp_alloc(size_t size)
{
    return sire_realloc(NULL, size, 1);
}

static void *gmp_realloc(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return sire_realloc(memory, size, 1);
}

void sire_report_gmp_failures(void)
{
    mp_set_memory_functions(gmp_alloc, gmp_realloc, NULL);
}

static void check_size(uint64_t bits)
{
    if (bits > MAX_NAT_BITS)
        plan_fail(SIRE_TOO_LARGE);
}

static void charge(uint64_t count, uint64_t limbs_per_step)
{
    plan_work(count);
    if (count >= LONG_NAT_LIMBS)
        plan_charge(count / limbs_per_step);
}

/* Of GMP's multiplication, roughly: it is quadratic only in short operands. */
static void note_product(uint64_t longer, uint64_t shorter)
{
    enum { QUADRATIC_UP_TO = 32, FACTOR_A_DOUBLING = 16 };
    uint64_t doublings =
        shorter > QUADRATIC_UP_TO ? 63 - (uint64_t)__builtin_clzll(shorter / QUADRATIC_UP_TO) : 0;
    plan_work(longer * (shorter > QUADRATIC_UP_TO ? QUADRATIC_UP_TO + FACTOR_A_DOUBLING * doublings
                                                  : shorter));
}

/* Room for a result. It is taken before the work, so that a limit stops that, and so that GMP holds
 * no memory when an evaluation ends early. The heap charges for a large one. */
static big_nat *new_result(uint64_t count)
{
    big_nat *nat = plan_alloc_bytes(sizeof *nat + count * sizeof(mp_limb_t));
    nat->header = (struct sire_object){.kind = SIRE_NAT, .count = (uint32_t)count};
    return nat;
}

static value finish_result(big_nat *result)
{
    value nat = nat_finish(&result->header);
    check_size(nat_bit_length(nat));
    return nat;
}

static value finish_from(big_nat *result, mpz_t integer)
{
    size_t count = mpz_size(integer);
    result->limbs[0] = 0;
    memcpy(result->limbs, mpz_limbs_read(integer), count * sizeof(mp_limb_t));
    result->header.count = count ? (uint32_t)count : 1;
    mpz_clear(integer);
    return finish_result(result);
}

value nat_start(size_t bytes)
{
    check_size(bytes > MAX_NAT_BITS ? bytes : 8 * bytes);
    big_nat *nat = new_result(bytes ? (bytes + 7) / 8 : 1);
    memset(nat->limbs, 0, nat->header.count * sizeof(mp_limb_t));
    return &nat->header;
}

uint8_t *nat_storage(value started)
{
    return (uint8_t *)((big_nat *)started)->limbs;
}

value nat_finish(value started)
{
    const uint64_t *at = ((big_nat *)started)->limbs;
    while (started->count > 1 && at[started->count - 1] == 0)
        started->count--;
    return started->count == 1 && at[0] <= MAX_WORD ? word(at[0]) : started;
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
    if (digits[0] != '0')
        check_size(3 * length);
    big_nat *result = new_result(length / 19 + 1);
    sire_text terminated = {0};
    mpz_t integer;
    sire_text_add(&terminated, digits, length);
    mpz_init_set_str(integer, sire_text_string(&terminated), 10);
    free(terminated.bytes);
    return finish_from(result, integer);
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
    mpz_t integer;
    mpz_roinit_n(integer, ((big_nat *)nat)->limbs, nat->count);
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
    limbs own;
    borrow(&own, nat);
    charge(own.count, LINEAR_LIMBS);
    return mpn_popcount(own.at, own.count);
}

int nat_compare(value a, value b)
{
    if (is_word(a) || is_word(b))
        return !is_word(a) ? 1 : !is_word(b) ? -1 : (a > b) - (a < b);
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    plan_work(a->count);
    return mpn_cmp(((big_nat *)a)->limbs, ((big_nat *)b)->limbs, a->count);
}

value nat_add(value a, value b)
{
    if (are_words(a, b))
        return sire_nat(word_of(a) + word_of(b));
    limbs x;
    limbs y;
    borrow_in_order(&x, &y, a, b);
    big_nat *sum = new_result(x.count + 1);
    sum->limbs[x.count] = mpn_add(sum->limbs, x.at, x.count, y.at, y.count);
    return finish_result(sum);
}

value nat_sub(value a, value b)
{
    if (nat_compare(a, b) <= 0)
        return word(0);
    if (are_words(a, b))
        return word(word_of(a) - word_of(b));
    limbs x;
    limbs y;
    borrow_in_order(&x, &y, a, b);
    big_nat *difference = new_result(x.count);
    mpn_sub(difference->limbs, x.at, x.count, y.at, y.count);
    return finish_result(difference);
}

value nat_mul(value a, value b)
{
    uint64_t small = 0;
    if (are_words(a, b) && !__builtin_mul_overflow(word_of(a), word_of(b), &small))
        return sire_nat(small);
    check_size(nat_bit_length(a) + nat_bit_length(b));
    plan_charge((nat_bit_length(a) + nat_bit_length(b)) / GMP_LIMB_BITS / PRODUCT_LIMBS);
    limbs x;
    limbs y;
    borrow_in_order(&x, &y, a, b);
    note_product(x.count, y.count);
    big_nat *product = new_result(x.count + y.count);
    mpn_mul(product->limbs, x.at, x.count, y.at, y.count);
    return finish_result(product);
}

/* `a` is no word, and no less than `b`, which is not 0. */
static value divide(value a, value b, bool wants_remainder)
{
    limbs x;
    limbs y;
    borrow_in_order(&x, &y, a, b);
    charge(x.count, y.count == 1 ? LINEAR_LIMBS : PRODUCT_LIMBS);
    if (wants_remainder && y.count == 1)
        return sire_nat(mpn_mod_1(x.at, x.count, y.at[0]));
    note_product(x.count - y.count + 1, y.count);
    big_nat *quotient = new_result(x.count - y.count + 1);
    big_nat *remainder = new_result(y.count);
    mpn_tdiv_qr(quotient->limbs, remainder->limbs, 0, x.at, x.count, y.at, y.count);
    return finish_result(wants_remainder ? remainder : quotient);
}

value nat_div(value a, value b)
{
    if (are_words(a, b))
        return b == word(0) ? b : word(word_of(a) / word_of(b));
    if (b == word(0) || nat_compare(a, b) < 0)
        return word(0);
    return is_small_power_of_two(b) ? nat_shift_right(a, nat_bit_length(b) - 1)
                                    : divide(a, b, false);
}

value nat_mod(value a, value b)
{
    if (b == word(0))
        return a;
    if (is_small_power_of_two(b))
        return word(nat_low_bits(a) & (word_of(b) - 1));
    if (are_words(a, b))
        return word(word_of(a) % word_of(b));
    return nat_compare(a, b) < 0 ? a : divide(a, b, true);
}

/* The bits of a power, or up to three fewer. The base's logarithm gets 32 bits after the point:
 * squaring a number in [1, 2) shifts the next of them in front of it. */
static uint64_t fewest_bits_of_power(const limbs *base, uint64_t base_bits, uint64_t exponent)
{
    unsigned __int128 top = (unsigned __int128)base->at[base->count - 1] << 64 |
                            (base->count > 1 ? base->at[base->count - 2] : 0);
    uint64_t mantissa = (uint64_t)(top << (-base_bits % 64) >> 64);
    uint64_t fraction = 0;
    for (int i = 0; i < 32; i++) {
        unsigned __int128 square = (unsigned __int128)mantissa * mantissa;
        unsigned carry = (unsigned)(square >> 127);
        fraction = fraction << 1 | carry;
        mantissa = (uint64_t)(square >> (63 + carry));
    }
    return exponent * (base_bits - 1) + (exponent * fraction >> 32) + 1;
}

value nat_pow(value base, value exponent)
{
    if (exponent == word(0) || base == word(1))
        return word(1);
    if (base == word(0))
        return base;
    limbs x;
    borrow(&x, base);
    check_size(nat_clamped(exponent));
    uint64_t bits = fewest_bits_of_power(&x, nat_bit_length(base), word_of(exponent));
    check_size(bits);
    charge(bits / GMP_LIMB_BITS, PRODUCT_LIMBS);
    note_product(bits / GMP_LIMB_BITS, bits / GMP_LIMB_BITS / 2);
    big_nat *result = new_result((bits + 3) / GMP_LIMB_BITS + 1);
    mpz_t borrowed;
    mpz_t power;
    mpz_init(power);
    mpz_pow_ui(power, mpz_roinit_n(borrowed, x.at, x.count), word_of(exponent));
    return finish_from(result, power);
}

value nat_shift_left(value nat, uint64_t bits)
{
    if (nat == word(0))
        return nat;
    check_size(bits);
    if (nat_bit_length(nat) + bits <= 64)
        return sire_nat(nat_low_bits(nat) << bits);
    check_size(nat_bit_length(nat) + bits);
    limbs x;
    borrow(&x, nat);
    mp_size_t whole = (mp_size_t)(bits / GMP_LIMB_BITS);
    big_nat *result = new_result(whole + x.count + 1);
    mp_limb_t *moved = result->limbs + whole;
    mpn_zero(result->limbs, whole);
    moved[x.count] = 0;
    if (bits % GMP_LIMB_BITS)
        moved[x.count] = mpn_lshift(moved, x.at, x.count, bits % GMP_LIMB_BITS);
    else
        mpn_copyi(moved, x.at, x.count);
    return finish_result(result);
}

value nat_shift_right(value nat, uint64_t bits)
{
    if (bits >= nat_bit_length(nat))
        return word(0);
    if (is_word(nat) || nat->count == 1)
        return sire_nat(nat_low_bits(nat) >> bits);
    const mp_limb_t *kept = ((big_nat *)nat)->limbs + bits / GMP_LIMB_BITS;
    mp_size_t count = nat->count - (mp_size_t)(bits / GMP_LIMB_BITS);
    big_nat *result = new_result(count);
    if (bits % GMP_LIMB_BITS)
        mpn_rshift(result->limbs, kept, count, bits % GMP_LIMB_BITS);
    else
        mpn_copyi(result->limbs, kept, count);
    return finish_result(result);
}

value nat_truncate(value nat, uint64_t bits)
{
    if (bits >= nat_bit_length(nat))
        return nat;
    if (bits < 64)
        return word(nat_low_bits(nat) & (((uint64_t)1 << bits) - 1));
    mp_size_t top = (mp_size_t)(bits / GMP_LIMB_BITS);
    big_nat *result = new_result(top + 1);
    mpn_copyi(result->limbs, ((big_nat *)nat)->limbs, top + 1);
    result->limbs[top] &= ((uint64_t)1 << bits % GMP_LIMB_BITS) - 1;
    return finish_result(result);
}

typedef void limb_logic(mp_limb_t *result, const mp_limb_t *a, const mp_limb_t *b, mp_size_t count);

/* `keeps_rest` if the limbs that only the longer operand has are part of the result. */
static value bitwise(limb_logic *logic, bool keeps_rest, value a, value b)
{
    limbs x;
    limbs y;
    borrow_in_order(&x, &y, a, b);
    big_nat *result = new_result(keeps_rest ? x.count : y.count);
    logic(result->limbs, x.at, y.at, y.count);
    if (keeps_rest && x.count > y.count)
        mpn_copyi(result->limbs + y.count, x.at + y.count, x.count - y.count);
    return finish_result(result);
}

value nat_and(value a, value b)
{
    if (is_word(a) || is_word(b))
        return word(nat_low_bits(a) & nat_low_bits(b));
    return bitwise(mpn_and_n, false, a, b);
}

value nat_or(value a, value b)
{
    return are_words(a, b) ? word(word_of(a) | word_of(b)) : bitwise(mpn_ior_n, true, a, b);
}

value nat_xor(value a, value b)
{
    return are_words(a, b) ? word(word_of(a) ^ word_of(b)) : bitwise(mpn_xor_n, true, a, b);
}
