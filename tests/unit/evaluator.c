/* PLAN's rules of evaluation, and every way in which one ends. */
#include "unit.h"

#define CRASH "\\\"die\"(\\9)"
#define CASE \
    "\\1(\\{0 9 0}(\\\"pin\"), \\{0 9 0}(\\\"law\"), \\{0 9 0}(\\\"app\"), \\{0 9 0}(\\\"nat\"), "

static const struct {
    const char *code, *wanted;
} results[] = {
    /* The primitives */
    {"\\0(\\7, \\2, \\3(\\0))", "{7 2 1}"},
    {"\\0(\\<7>, \\1, \\0)", "{0 1 0}"},
    {CASE "\\<7>)", "({0 9 0} \"pin\" 7)"},
    {CASE "\\{5 6 7})", "({0 9 0} \"law\" 5 6 7)"},
    {CASE "\\(1 6 7))", "({0 9 0} \"app\" (1 6) 7)"},
    {CASE "\\7)", "({0 9 0} \"nat\" 7)"},
    {"\\2(\\7, \\0, \\0)", "7"},
    {"\\2(\\7, \\0, \\<5>)", "7"},
    {"\\2(\\7, \\0, \\9223372036854775808)", "(0 9223372036854775807)"},
    {"\\2(\\7, \\0, \\18446744073709551616)", "(0 18446744073709551615)"},
    {"\\3(\\9223372036854775807)", "9223372036854775808"},
    {"\\3(\\18446744073709551615)", "18446744073709551616"},
    {"\\3(\\{0 1 0})", "1"},
    {"\\4(\\0(\\3(\\1)))", "<(0 2)>"},
    /* Pins in head position */
    {"\\<{7 1 0}>(\\0)", "<{7 1 0}>"},
    {"\\{7 1 0}(\\0)", "{7 1 0}"},
    {"\\<3>(\\1)", "2"},
    {"\\<<{7 1 0}>>(\\0)", "<{7 1 0}>"},
    {"\\<({0 2 1} 7)>(\\8)", "7"},
    /* Bodies of laws */
    {"\\{0 1 2}(\\7)", "2"},
    {"\\{0 1 (2 1)}(\\7)", "1"},
    {"\\{0 1 (0 1)}(\\7)", "(0 1)"},
    {"\\{0 1 (1 3 (1 (0 (2 3) 1) 2))}(\\7)", "8"},
    {"\\{0 1 (0 (2 0) (1 1 1))}(\\7)", "(0 (1 1 1))"},
    {"\\{0 1 1}(\\{0 1 1}, \\3, \\7)", "8"},
    {"\\[1 2](\\7)", "{0 3 0}"},
    /* Laziness */
    {"\\{0 2 1}(\\7, " CRASH ")", "7"},
    {"\\2(\\7, " CRASH ", \\0)", "7"},
    {"\\2(" CRASH ", \\3, \\7)", "7"},
    {"\\{0 1 (1 2 1)}(\\7)", "7"},
    {"@len(@pair(" CRASH ", " CRASH "))", "2"},
    {"@list_to_row(@list_take(\\3, @list_from(\\5)))", "[5 6 7]"},
    {"letrec { %a <- @cons(\\1, %b)  %b <- @cons(\\2, %a) } @list_prefix(\\3, %a)", "[1 2 1]"},
    /* Constant stack: tail calls, also through unknown functions, and chains of thunks */
    {"fn %go(%n) { \\2(\\7, %go, %n) }(\\2000000)", "7"},
    {"fn %go(%n) { @if(%n, %go(@dec(%n)), \\7) }(\\2000000)", "7"},
    {"fn %go(%k, %n) { %k(%n, %go(%k, @dec(%n)), \\7) }(@if, \\2000000)", "7"},
    {"fn %go(%n) { @id(@const(\\2(\\7, %go, %n), \\0)) }(\\2000000)", "7"},
    {"@idx(\\0, @list_drop(\\2000000, @list_range(\\0, \\3000000)))", "2000000"},
    {"@list_sum(@list_range(\\0, \\2000000))", "1999999000000"},
};

START_TEST(gives_what_plan_specifies)
{
    sire_outcome got = evaluate(results[_i].code);
    ck_assert_msg(got.ending == SIRE_RETURNED &&
                      sire_compare(got.value, value_from(results[_i].wanted)) == 0,
                  "%s: %s", results[_i].code, outcome_text(got));
}
END_TEST

static const struct {
    const char *code;
    sire_ending ending;
} failures[] = {
    {"\\5(\\0)", SIRE_CRASHED},
    {"\\0(\\7, \\0, \\0)", SIRE_CRASHED},
    {"\\0(" CRASH ")", SIRE_CRASHED},
    {"@seq(\\4(\\0(" CRASH ")), \\0)", SIRE_CRASHED},
    {"@seq(\\0(\\1, \\1, \\0(" CRASH ")), \\0)", SIRE_CRASHED},
    {"rec %x <- %x  %x", SIRE_BLACK_HOLE},
    {"rec %x <- \\3(%x)  %x", SIRE_BLACK_HOLE},
    {"rec %x <- @id(%x)  %x", SIRE_BLACK_HOLE},
    {"letrec { %a <- @add(%b, \\1)  %b <- @add(%a, %a) } %a", SIRE_BLACK_HOLE},
    {"\\{0 1 (1 3 (1 2 2))}(\\0)", SIRE_BLACK_HOLE},
    {"rec %xs <- \\0(\\1, %xs)  %xs", SIRE_CYCLIC},
    {"rec %xs <- \\0(%xs, \\1)  @seq(\\4(%xs), \\0)", SIRE_CYCLIC},
    {"fn %go(%n) { \\3(%go(%n)) }(\\0)", SIRE_OUT_OF_STACK},
    {"@lsh(\\1, @pow(\\2, \\60))", SIRE_TOO_LARGE},
    {"@pow(\\3, @pow(\\2, \\70))", SIRE_TOO_LARGE},
    {"@len(@gen(@pow(\\2, \\60), @id))", SIRE_TOO_LARGE},
};

START_TEST(fails_in_good_order)
{
    sire_outcome got = evaluate(failures[_i].code);
    ck_assert_msg(got.ending == failures[_i].ending, "%s: %s", failures[_i].code,
                  outcome_text(got));
    ck_assert_str_eq(outcome_text(evaluate("@add(\\3, \\4)")), "7");
}
END_TEST

START_TEST(a_crash_carries_its_nat_its_argument_and_its_law)
{
    sire_outcome got = evaluate_with("fn @boom(%x) { \\\"die\"(\\3(%x)) }", "\\3(@boom(\\6))", 100);
    ck_assert_str_eq(outcome_text(got), "crashed with (\"die\" 7)");
    ck_assert_int_eq(sire_compare(got.law, sire_string("boom")), 0);
    ck_assert_uint_ne(got.origin, 0);
}
END_TEST

/* Without sharing, each of these takes 2^60 steps. */
START_TEST(work_is_shared)
{
    static const char *const codes[] = {
        "fn %go(%n) { %x <- %go(@dec(%n))  @if(%n, @add(%x, %x), \\1) }(\\60)",
        "fn %go(%n) { @if(%n, fn(%x) { @add(%x, %x) }(%go(@dec(%n))), \\1) }(\\60)",
        "fn %go(%n) { %f <- @add(%go(@dec(%n)))  @if(%n, %f(%f(\\0)), \\1) }(\\60)",
    };
    ck_assert_str_eq(outcome_text(evaluate_with("", codes[_i], 10000)), "1152921504606846976");
}
END_TEST

START_TEST(the_step_limit_is_exact)
{
    const char *code = "fn %go(%n) { \\2(\\7, %go, %n) }(\\100)";
    uint64_t steps = evaluate(code).steps;
    ck_assert_uint_gt(steps, 100);
    ck_assert_int_eq(evaluate_with("", code, steps).ending, SIRE_RETURNED);
    ck_assert_int_eq(evaluate_with("", code, steps - 1).ending, SIRE_OUT_OF_STEPS);
}
END_TEST

START_TEST(every_endless_loop_takes_steps)
{
    static const char *const codes[] = {
        "fn %go(%n) { %go(%n) }(\\0)",
        "%w <- fn(%x) { %x(%x) }  %w(%w)",
        "@list_from(\\0)",
        "rec %f <- \\2(\\0, %f)  %f(@pow(\\2, \\70))",
        "rec %f <- \\1(\\0, \\0, \\0, %f)  %f(\\0)",
    };
    sire_outcome got = evaluate_with("", codes[_i], 10000);
    ck_assert_msg(got.ending == SIRE_OUT_OF_STEPS, "%s: %s", codes[_i], outcome_text(got));
}
END_TEST

START_TEST(without_jets_addition_counts)
{
    sire_set_jets(_i);
    sire_outcome got = evaluate("@add(\\5, \\1000)");
    ck_assert_str_eq(outcome_text(got), "1005");
    ck_assert_int_eq(got.steps < 1000, _i);
}
END_TEST

void add_evaluator_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gives_what_plan_specifies, 0, SIRE_COUNT(results));
    tcase_add_loop_test(tests, fails_in_good_order, 0, SIRE_COUNT(failures));
    tcase_add_test(tests, a_crash_carries_its_nat_its_argument_and_its_law);
    tcase_add_loop_test(tests, work_is_shared, 0, 3);
    tcase_add_test(tests, the_step_limit_is_exact);
    tcase_add_loop_test(tests, every_endless_loop_takes_steps, 0, 5);
    tcase_add_loop_test(tests, without_jets_addition_counts, 0, 2);
}
