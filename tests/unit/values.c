/* Building and inspecting values, their order, and arithmetic where words end. */
#include "unit.h"

#include <gmp.h>

static const char *const ascending[] = {
    "0",
    "1",
    "4611686018427387904",
    "9223372036854775807",
    "9223372036854775808",
    "18446744073709551615",
    "18446744073709551616",
    "340282366920938463463374607431768211456",
    "<0>",
    "<1>",
    "<<0>>",
    "<{0 1 0}>",
    "<(0 0)>",
    "{0 1 0}",
    "{0 1 1}",
    "{0 2 0}",
    "{0 18446744073709551616 0}",
    "{1 1 0}",
    "{1 1 <0>}",
    "(0 0)",
    "(0 <0>)",
    "(1 0)",
    "(<0> 0)",
    "[5]",
    "({0 3 0} 0)",
    "(0 0 9)",
    "(0 1 0)",
    "[9 1]",
    "[0 2]",
    "(1 0 0 0)",
};

START_TEST(order_is_by_kind_and_then_by_parts)
{
    for (size_t i = 0; i < SIRE_COUNT(ascending); i++) {
        for (size_t j = 0; j < SIRE_COUNT(ascending); j++) {
            int order = sire_compare(value_from(ascending[i]), value_from(ascending[j]));
            ck_assert_msg((order > 0) == (i > j) && (order < 0) == (i < j), "%s against %s",
                          ascending[i], ascending[j]);
        }
    }
}
END_TEST

START_TEST(text_reads_back)
{
    for (size_t i = 0; i < SIRE_COUNT(ascending); i++) {
        sire_value value = value_from(ascending[i]);
        ck_assert_msg(sire_compare(value_from(value_text(value)), value) == 0, "%s", ascending[i]);
    }
}
END_TEST

START_TEST(a_nat_is_the_same_however_it_is_made)
{
    static const uint64_t edges[] = {0, 1, INT64_MAX, (uint64_t)INT64_MAX + 1, UINT64_MAX};
    for (size_t i = 0; i < SIRE_COUNT(edges); i++) {
        uint8_t padded[24] = {0};
        for (int byte = 0; byte < 8; byte++)
            padded[byte] = (uint8_t)(edges[i] >> 8 * byte);
        sire_value nat = sire_nat_from_bytes(padded, sizeof padded);
        uint64_t found = 0;
        ck_assert(sire_nat_fits(nat, &found) && found == edges[i]);
        ck_assert_int_eq(sire_compare(nat, sire_nat(edges[i])), 0);
    }
    uint64_t found = 0;
    ck_assert(!sire_nat_fits(value_from("18446744073709551616"), &found));
    ck_assert(!sire_nat_fits(value_from("<1>"), &found));
    ck_assert(sire_nat_fits(value_from("000000000000000000000000007"), &found) && found == 7);
    ck_assert(sire_nat_fits(sire_string("ab"), &found) && found == 0x6261);
}
END_TEST

static void truncated_sub(mpz_ptr result, mpz_srcptr a, mpz_srcptr b)
{
    mpz_sub(result, a, mpz_cmp(a, b) < 0 ? a : b);
}

static const struct {
    const char *name;
    void (*model)(mpz_ptr, mpz_srcptr, mpz_srcptr);
} operations[] = {
    {"add", mpz_add},    {"sub", truncated_sub}, {"mul", mpz_mul},    {"div", mpz_fdiv_q},
    {"mod", mpz_fdiv_r}, {"bit_and", mpz_and},   {"bit_or", mpz_ior}, {"bit_xor", mpz_xor},
};

static sire_value nat_of(mpz_srcptr number)
{
    char digits[200];
    mpz_get_str(digits, 10, number);
    return sire_nat_from_decimal(digits, strlen(digits));
}

/* One below, at or one above a power of two. */
static void pick_edge(mpz_ptr number)
{
    static const unsigned powers[] = {1, 31, 32, 62, 63, 64, 127, 128};
    mpz_ui_pow_ui(number, 2, powers[random_below(SIRE_COUNT(powers))]);
    mpz_add_ui(number, number, random_below(3));
    mpz_sub_ui(number, number, 1);
}

START_TEST(arithmetic_is_exact_at_the_edges_of_words)
{
    const char *name = operations[_i].name;
    char *text = sire_format("import \"std.sir\" fn @call(%%a, %%b) { @%s(%%a, %%b) }", name);
    sire_program *program = parse(text);
    sire_value functions[] = {value_named(program, name), value_named(program, "call")};
    mpz_t a, b, wanted;
    mpz_inits(a, b, wanted, NULL);
    for (int i = 0; i < 4000; i++) {
        pick_edge(a);
        pick_edge(b);
        operations[_i].model(wanted, a, b);
        sire_outcome got =
            sire_evaluate(functions[i % 2], (sire_value[]){nat_of(a), nat_of(b)}, 2, 1000);
        ck_assert_msg(got.ending == SIRE_RETURNED && sire_compare(got.value, nat_of(wanted)) == 0,
                      "%s(%s, %s) gave %s", name, mpz_get_str(NULL, 10, a),
                      mpz_get_str(NULL, 10, b), outcome_text(got));
    }
    mpz_clears(a, b, wanted, NULL);
    free(text);
}
END_TEST

START_TEST(arity_follows_the_head)
{
    static const struct {
        const char *text;
        uint32_t arity;
    } cases[] = {{"0", 3},
                 {"1", 5},
                 {"2", 3},
                 {"3", 1},
                 {"4", 1},
                 {"99", 1},
                 {"<1>", 5},
                 {"{0 7 0}", 7},
                 {"(<<{0 7 0}>> 0 0)", 5},
                 {"[1 2]", 1},
                 {"{0 18446744073709551616 0}", SIRE_HUGE_ARITY}};
    for (size_t i = 0; i < SIRE_COUNT(cases); i++)
        ck_assert_uint_eq(sire_arity(value_from(cases[i].text)), cases[i].arity);
}
END_TEST

START_TEST(builders_refuse_what_is_no_value)
{
    sire_value one = sire_nat(1);
    sire_value ones[] = {one, one, one};
    ck_assert_ptr_null(sire_law(one, sire_nat(0), one, 0));
    ck_assert_ptr_null(sire_law(sire_pin(one), one, one, 0));
    ck_assert_ptr_null(sire_app(sire_nat(0), ones, 3));
    ck_assert_ptr_null(sire_tab(ones, ones, 2));
}
END_TEST

START_TEST(applications_are_flat)
{
    sire_value app = value_from("(((1 7) 8) 9)");
    ck_assert_str_eq(value_text(sire_app_head(app)), "1");
    ck_assert_uint_eq(sire_app_count(app), 3);
    ck_assert_str_eq(value_text(sire_app_args(app)[2]), "9");
}
END_TEST

START_TEST(shapes_are_recognised_however_they_are_made)
{
    static const struct {
        const char *text;
        sire_shape shape;
    } cases[] = {
        {"{0 1 0}", SIRE_ROW},
        {"({0 3 0} 2 1)", SIRE_ROW},
        {"({0 3 0} 2)", SIRE_NO_SHAPE},
        {"{0 3 0}", SIRE_ROW_CONSTRUCTOR},
        {"{1 1 1}", SIRE_BAR},
        {"{1 1 353}", SIRE_BAR},
        {"{1 1 0}", SIRE_NO_SHAPE},
        {"{1 1 609}", SIRE_NO_SHAPE},
        {"{1 2 [1 2]}", SIRE_SET},
        {"{1 2 [2 1]}", SIRE_NO_SHAPE},
        {"{1 2 [1 1]}", SIRE_NO_SHAPE},
        {"({1 2 [1 2]} [7 8])", SIRE_TAB},
        {"({1 2 [1 2]} [7])", SIRE_NO_SHAPE},
    };
    for (size_t i = 0; i < SIRE_COUNT(cases); i++)
        ck_assert_msg(sire_shape_of(value_from(cases[i].text)) == cases[i].shape, "%s",
                      cases[i].text);
    ck_assert_str_eq(value_text(sire_row_item(value_from("({0 3 0} 2 1)"), 0)), "1");
}
END_TEST

START_TEST(tabs_stay_sorted)
{
    sire_value old = value_from("({1 2 [1 5]} [10 50])");
    sire_value tab =
        sire_tab_put(sire_tab_put(old, sire_nat(3), sire_nat(30)), sire_nat(5), sire_nat(0));
    tab = sire_tab_union(tab, value_from("({1 2 [0 3]} [7 7])"));
    ck_assert_str_eq(value_text(sire_tab_keys(tab)), "[0 1 3 5]");
    ck_assert_str_eq(value_text(sire_tab_values(tab)), "[7 10 30 0]");
    ck_assert_str_eq(value_text(sire_tab_get(old, sire_nat(5))), "50");
    ck_assert_ptr_null(sire_tab_get(old, sire_nat(3)));
}
END_TEST

START_TEST(formatting_stops_at_its_limit)
{
    sire_value huge = sire_nat(0);
    for (int i = 0; i < 100; i++)
        huge = sire_row((sire_value[]){huge, huge}, 2);
    sire_text text = {0};
    ck_assert(!sire_format_value(&text, huge, SIRE_IN_FULL, 500));
    ck_assert_uint_lt(text.length, 1000);
    ck_assert_ptr_nonnull(strstr(sire_text_string(&text), "..."));
    free(text.bytes);
}
END_TEST

void add_value_tests(TCase *tests)
{
    tcase_add_test(tests, order_is_by_kind_and_then_by_parts);
    tcase_add_test(tests, text_reads_back);
    tcase_add_test(tests, a_nat_is_the_same_however_it_is_made);
    tcase_add_loop_test(tests, arithmetic_is_exact_at_the_edges_of_words, 0,
                        SIRE_COUNT(operations));
    tcase_add_test(tests, arity_follows_the_head);
    tcase_add_test(tests, builders_refuse_what_is_no_value);
    tcase_add_test(tests, applications_are_flat);
    tcase_add_test(tests, shapes_are_recognised_however_they_are_made);
    tcase_add_test(tests, tabs_stay_sorted);
    tcase_add_test(tests, formatting_stops_at_its_limit);
}
