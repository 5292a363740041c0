/* Arithmetic on nats of several words, against GMP's own integers. */
#include "unit.h"

#include <gmp.h>

enum { TRIALS = 400, MOST_BITS = 300 };

static void saturating_sub(mpz_ptr out, mpz_srcptr a, mpz_srcptr b)
{
    mpz_sub(out, a, mpz_cmp(a, b) < 0 ? a : b);
}

static void div_or_zero(mpz_ptr out, mpz_srcptr a, mpz_srcptr b)
{
    mpz_sgn(b) ? mpz_fdiv_q(out, a, b) : mpz_set_ui(out, 0);
}

static void mod_or_same(mpz_ptr out, mpz_srcptr a, mpz_srcptr b)
{
    mpz_sgn(b) ? mpz_mod(out, a, b) : mpz_set(out, a);
}

static const struct {
    const char *name;
    void (*on_nats)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    void (*on_count)(mpz_ptr, mpz_srcptr, unsigned long); /* where the second operand is small */
} operations[] = {
    {"add", .on_nats = mpz_add},          {"sub", .on_nats = saturating_sub},
    {"mul", .on_nats = mpz_mul},          {"div", .on_nats = div_or_zero},
    {"mod", .on_nats = mod_or_same},      {"bit_and", .on_nats = mpz_and},
    {"bit_or", .on_nats = mpz_ior},       {"bit_xor", .on_nats = mpz_xor},
    {"pow", .on_count = mpz_pow_ui},      {"lsh", .on_count = mpz_mul_2exp},
    {"rsh", .on_count = mpz_fdiv_q_2exp},
};

static sire_value nat_of(mpz_srcptr number)
{
    return value_from(mpz_get_str(NULL, 10, number));
}

START_TEST(each_operation_agrees_with_gmp)
{
    sire_value function = value_named(parse("import \"std.sir\""), operations[_i].name);
    gmp_randstate_t state;
    mpz_t a;
    mpz_t b;
    mpz_t wanted;
    gmp_randinit_default(state);
    mpz_inits(a, b, wanted, NULL);
    for (int trial = 0; trial < TRIALS; trial++) {
        /* These have long runs of equal bits, and so carry far. */
        mpz_rrandomb(a, state, random_below(MOST_BITS));
        mpz_rrandomb(b, state, random_below(operations[_i].on_count ? 9 : MOST_BITS));
        if (operations[_i].on_count)
            operations[_i].on_count(wanted, a, mpz_get_ui(b));
        else
            operations[_i].on_nats(wanted, a, b);
        sire_outcome got =
            sire_evaluate(function, (sire_value[]){nat_of(a), nat_of(b)}, 2, UINT32_MAX);
        ck_assert_msg(got.ending == SIRE_RETURNED && sire_compare(got.value, nat_of(wanted)) == 0,
                      "%s of %s and %s", operations[_i].name, mpz_get_str(NULL, 10, a),
                      mpz_get_str(NULL, 10, b));
    }
}
END_TEST

void add_nat_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_operation_agrees_with_gmp, 0, SIRE_COUNT(operations));
}
