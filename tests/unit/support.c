/* Containers, text and the parsing of scalars. */
#include "unit.h"

START_TEST(arena_gives_zeroed_aligned_separate_memory)
{
    enum { COUNT = 2000 };
    static unsigned char *pieces[COUNT];
    static size_t sizes[COUNT];
    sire_arena arena = {0};
    for (int round = 0; round < 2; round++) {
        size_t wrong = 0;
        for (size_t i = 0; i < COUNT; i++) {
            sizes[i] = random_below(i % 500 == 499 ? 3000000 : 100);
            pieces[i] = sire_arena_alloc(&arena, sizes[i]);
            wrong += (uintptr_t)pieces[i] % 8;
            for (size_t j = 0; j < sizes[i]; j++)
                wrong += pieces[i][j];
            memset(pieces[i], (int)(i % 255 + 1), sizes[i]);
        }
        for (size_t i = 0; i < COUNT; i++)
            for (size_t j = 0; j < sizes[i]; j++)
                wrong += pieces[i][j] != i % 255 + 1;
        ck_assert_uint_eq(wrong, 0);
        sire_arena_reset(&arena);
    }
    ck_assert_str_eq(sire_arena_copy(&arena, "copy", 5), "copy");
    sire_arena_free(&arena);
}
END_TEST

START_TEST(vector_keeps_its_items_as_it_grows)
{
    SIRE_VECTOR(size_t) squares = {0};
    for (size_t i = 0; i < 1000; i++)
        SIRE_PUSH(&squares, i * i);
    ck_assert_uint_eq(squares.count, 1000);
    for (size_t i = 0; i < 1000; i++)
        ck_assert_uint_eq(squares.items[i], i * i);
    free(squares.items);
}
END_TEST

START_TEST(map_keeps_keys_that_differ_in_few_bits)
{
    sire_map map = {0};
    int shift = 16 * _i;
    ck_assert_uint_eq(sire_map_get(&map, 1).number, 0);
    for (uint64_t i = 1; i <= 3000; i++)
        sire_map_at(&map, i << shift)->number += i;
    for (uint64_t i = 1; i <= 6000; i++)
        ck_assert_uint_eq(sire_map_get(&map, i << shift).number, i <= 3000 ? i : 0);
    ck_assert_uint_eq(sire_map_at(&map, (uint64_t)7 << shift)->number, 7);
    ck_assert_uint_eq(map.count, 3000);
    sire_map_free(&map);
}
END_TEST

START_TEST(text_grows_and_holds_nuls)
{
    sire_text text = {0};
    ck_assert_str_eq(sire_text_string(&text), "");
    sire_text_number(&text, 0);
    sire_text_putc(&text, '\0');
    sire_text_number(&text, UINT64_MAX);
    sire_text_printf(&text, "%5000s", "end");
    ck_assert_uint_eq(text.length, 5022);
    ck_assert_mem_eq(text.bytes, "0\00018446744073709551615 ", 23);
    ck_assert_str_eq(sire_text_string(&text) + 5019, "end");
    free(text.bytes);
}
END_TEST

START_TEST(quoting_escapes_only_its_own_quote)
{
    sire_text text = {0};
    sire_text_quote(&text, '"', "a\"`\\\n\t\0\x7f", 8);
    sire_text_quote(&text, '`', "\"`", 2);
    ck_assert_str_eq(sire_text_string(&text), "\"a\\\"`\\\\\\n\\t\\x00\\x7f\"`\"\\``");
    free(text.bytes);
}
END_TEST

START_TEST(numbers_are_decimal_and_fit_a_word)
{
    static const char *const bad[] = {"", "_1", "-1", "+1", " 1", "0x10", "18446744073709551616"};
    uint64_t number = 0;
    ck_assert(sire_parse_number("1_000", &number) && number == 1000);
    ck_assert(sire_parse_number("010", &number) && number == 10);
    ck_assert(sire_parse_number("18446744073709551615", &number) && number == UINT64_MAX);
    for (size_t i = 0; i < SIRE_COUNT(bad); i++)
        ck_assert_msg(!sire_parse_number(bad[i], &number), "took '%s'", bad[i]);
}
END_TEST

START_TEST(flags_have_several_spellings)
{
    uint64_t on = 0;
    ck_assert(sire_parse_flag("Yes", &on) && on == 1);
    ck_assert(sire_parse_flag("OFF", &on) && on == 0);
    ck_assert(!sire_parse_flag("", &on) && !sire_parse_flag("2", &on));
}
END_TEST

static const char *nearest(const char *wanted)
{
    sire_suggestion suggestion = {.wanted = wanted};
    sire_suggest(&suggestion, "inline");
    sire_suggest(&suggestion, "lift");
    sire_suggest(&suggestion, "lifted");
    return suggestion.best ? suggestion.best : "none";
}

START_TEST(suggestions_are_the_nearest_and_never_far)
{
    ck_assert_str_eq(nearest("inlnie"), "inline");
    ck_assert_str_eq(nearest("LIFT"), "lift");
    ck_assert_str_eq(nearest("lifed"), "lifted");
    ck_assert_str_eq(nearest("codegen"), "none");
    ck_assert_str_eq(nearest(""), "none");
}
END_TEST

START_TEST(equal_words_are_one_pointer)
{
    const sire_word *word = sire_intern(context, "a\0b", 3);
    ck_assert_ptr_eq(word, sire_intern(context, "a\0b", 3));
    ck_assert_ptr_ne(word, sire_word_of(context, "a"));
    ck_assert(!word->is_plain && !sire_word_of(context, "1a")->is_plain);
    ck_assert(sire_word_of(context, "_a1")->is_plain);
}
END_TEST

void add_support_tests(TCase *tests)
{
    tcase_add_test(tests, arena_gives_zeroed_aligned_separate_memory);
    tcase_add_test(tests, vector_keeps_its_items_as_it_grows);
    tcase_add_loop_test(tests, map_keeps_keys_that_differ_in_few_bits, 0, 4);
    tcase_add_test(tests, text_grows_and_holds_nuls);
    tcase_add_test(tests, quoting_escapes_only_its_own_quote);
    tcase_add_test(tests, numbers_are_decimal_and_fit_a_word);
    tcase_add_test(tests, flags_have_several_spellings);
    tcase_add_test(tests, suggestions_are_the_nearest_and_never_far);
    tcase_add_test(tests, equal_words_are_one_pointer);
}
