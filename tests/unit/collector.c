/* The collector, in a heap far smaller than what each test allocates. */
#include "unit.h"

#include "../../src/support/sanitizer.h"

enum { HEAP_BYTES = 24 << 20, KEPT = 20000 };

static void make_garbage(void)
{
    static const char bytes[70000] = {0};
    for (size_t made = 0, size = 0; made < (size_t)3 * HEAP_BYTES; made += size + 64) {
        size = random_below(1000) ? random_below(200) : random_below(sizeof bytes);
        sire_row((sire_value[]){sire_bar(bytes, size), sire_nat(0)}, 2);
    }
}

static sire_value numbered(uint64_t number)
{
    return sire_pin(sire_row((sire_value[]){sire_nat(UINT64_MAX - number), sire_nat(number)}, 2));
}

START_TEST(every_kind_of_root_keeps_its_values)
{
    static sire_value in_static;
    sire_set_heap_limit(HEAP_BYTES);
    sire_value in_local = numbered(1);
    sire_value *in_traced = sire_traced_alloc(100 * sizeof *in_traced);
    sire_program *program = sire_new_program(context);
    sire_expr *in_ir[100];
    in_static = numbered(2);
    for (size_t i = 0; i < 100; i++) {
        in_traced[i] = numbered(100 + i);
        in_ir[i] = sire_new_const(program, numbered(200 + i), 0);
    }
    make_garbage();
    ck_assert_int_eq(sire_compare(in_local, numbered(1)), 0);
    ck_assert_int_eq(sire_compare(in_static, numbered(2)), 0);
    for (size_t i = 0; i < 100; i++) {
        ck_assert_int_eq(sire_compare(in_traced[i], numbered(100 + i)), 0);
        ck_assert_int_eq(sire_compare(in_ir[i]->constant.value, numbered(200 + i)), 0);
    }
    sire_traced_free(in_traced);
}
END_TEST

START_TEST(an_old_list_keeps_the_young_values_pushed_onto_it)
{
    sire_set_heap_limit(HEAP_BYTES);
    sire_values list = {0};
    while (list.count < KEPT) {
        sire_values_push(&list, numbered(list.count));
        if (list.count % (KEPT / 7) == 0)
            make_garbage();
    }
    size_t lost = 0;
    for (size_t i = 0; i < KEPT; i++)
        lost += sire_compare(list.items[i], numbered(i)) != 0;
    ck_assert_uint_eq(lost, 0);
}
END_TEST

/* The row is old before its thunks run, and their values are young. */
START_TEST(old_thunks_keep_their_young_values)
{
    sire_set_heap_limit(HEAP_BYTES);
    sire_outcome got =
        evaluate("%waste <- fn %waste(%n) { @if(%n, @seq(@gen(\\9, @id), %waste(@dec(%n))), \\50) }"
                 "%row <- @gen(\\20000, fn(%i) { @pair(%waste(\\20), @lsh(%i, \\64)) })"
                 "%total <- fn(%k) { @foldl(fn(%sum, %p) { @add(%sum, @idx(%k, %p)) }, \\0, %row) }"
                 "@seq(%row, @seq(%waste(\\200000),"
                 "  @pair(@rsh(%total(\\1), \\64), @pair(%total(\\0), @rsh(%total(\\1), \\64)))))");
    ck_assert_str_eq(outcome_text(got), "[199990000 [1000000 199990000]]");
}
END_TEST

#ifndef HAS_ADDRESS_SANITIZER
START_TEST(a_stream_runs_in_constant_space)
{
    sire_set_heap_limit(HEAP_BYTES);
    sire_outcome got = evaluate("@list_sum(@list_map(@mul(\\2), @list_range(\\0, \\2000000)))");
    ck_assert_str_eq(outcome_text(got), "3999998000000");
}
END_TEST

START_TEST(a_strict_call_lets_go_of_the_stream_that_it_consumes)
{
    sire_set_heap_limit(HEAP_BYTES);
    sire_outcome got = evaluate("\\3(@list_len(@list_range(\\0, \\2000000)))");
    ck_assert_str_eq(outcome_text(got), "2000001");
}
END_TEST
#endif

START_TEST(a_full_heap_ends_the_evaluation)
{
    sire_set_heap_limit(HEAP_BYTES);
    ck_assert_int_eq(evaluate("@list_rev(@list_from(\\0))").ending, SIRE_OUT_OF_MEMORY);
}
END_TEST

START_TEST(the_heap_is_free_again_after_it_was_full)
{
    sire_set_heap_limit(HEAP_BYTES);
    for (int round = 0; round < 2; round++) {
        ck_assert_int_eq(evaluate("@list_rev(@list_from(\\0))").ending, SIRE_OUT_OF_MEMORY);
        sire_outcome got = evaluate("@list_len(@list_rev(@list_range(\\0, \\50000)))");
        ck_assert_str_eq(outcome_text(got), "50000");
    }
}
END_TEST

/* Each of the sixteen selections has code of its own, at an address of its own. */
START_TEST(a_selection_that_the_collector_makes_keeps_its_item)
{
    sire_text code = {0};
    sire_text_puts(&code, "%whole <- fn(%i) { @id([[%i]");
    for (int i = 1; i < 16; i++)
        sire_text_puts(&code, ", [%i]");
    sire_text_puts(&code, "]) } %parts <- fn(%i) { %r <- %whole(%i)  %s <- [@idx(\\0, %r)");
    for (int i = 1; i < 16; i++)
        sire_text_printf(&code, ", @idx(\\%d, %%r)", i);
    sire_text_puts(&code, "] @seq(%s, @seq(%r, %s)) }"
                          "%waste <- fn %waste(%n) { @if(%n, @seq([%n], %waste(@dec(%n))), \\0) }"
                          "%all <- @gen(\\1000, %parts)"
                          "@seq(@sum(@map(@len, %all)), @seq(%waste(\\2000000),"
                          "  @sum(@map(fn(%s) { @sum(@map(@sum, %s)) }, %all))))");
    ck_assert_str_eq(outcome_text(evaluate(sire_text_string(&code))), "7992000");
    free(code.bytes);
}
END_TEST

void add_collector_tests(TCase *tests)
{
    tcase_add_test(tests, every_kind_of_root_keeps_its_values);
    tcase_add_test(tests, an_old_list_keeps_the_young_values_pushed_onto_it);
    tcase_add_test(tests, old_thunks_keep_their_young_values);
    tcase_add_test(tests, a_selection_that_the_collector_makes_keeps_its_item);
#ifndef HAS_ADDRESS_SANITIZER /* its red zones keep stale pointers on the stack */
    tcase_add_test(tests, a_stream_runs_in_constant_space);
    tcase_add_test(tests, a_strict_call_lets_go_of_the_stream_that_it_consumes);
#else
    skip_tests("collector", "the two tests of streams", "the address sanitizer defeats them");
#endif
    tcase_add_test(tests, a_full_heap_ends_the_evaluation);
    tcase_add_test(tests, the_heap_is_free_again_after_it_was_full);
}
