/* The tree API that passes use. */
#include "unit.h"

static const char sample[] = "fn @f(%a, %b, %c) {"
                             "  %x <- %b(%a)"
                             "  rec %y <- %y(%x)"
                             "  rec %z <- \\7"
                             "  letrec { %p <- %q(%a)  %q <- %p }"
                             "  fn %go(%n) { %go(%n, **%y, %b, %p) }"
                             "}";

static sire_program *program;
static sire_fn *fn;

static void read_sample(void)
{
    program = parse(sample);
    fn = global_named(program, "f")->code->fn;
}

/* On one line, and valid until the next call. */
static const char *text_of(const sire_expr *e)
{
    static sire_text text;
    size_t kept = 0;
    text.length = 0;
    sire_print_expr(context, e, &text);
    for (size_t i = 0; i < text.length; i++)
        if (text.bytes[i] > ' ' || (kept > 0 && text.bytes[kept - 1] != ' '))
            text.bytes[kept++] = text.bytes[i] > ' ' ? text.bytes[i] : ' ';
    text.length = kept;
    return sire_text_string(&text);
}

static const char *free_names(const sire_expr *e)
{
    static sire_text text;
    sire_vars vars = {0};
    text.length = 0;
    sire_free_vars(e, &vars);
    for (size_t i = 0; i < vars.count; i++)
        sire_text_puts(&text, sire_var_name(context, vars.items[i]));
    free(vars.items);
    return sire_text_string(&text);
}

START_TEST(free_variables_come_once_in_order_of_use)
{
    read_sample();
    ck_assert_str_eq(free_names(fn->body), "%b%a");
    ck_assert_str_eq(free_names(fn->body->block.result), "%y%b%p");
    ck_assert_str_eq(free_names(global_named(program, "f")->code), "");
}
END_TEST

START_TEST(code_is_the_same_up_to_the_names_of_binders)
{
    static const struct {
        const char *a, *b;
        bool is_same;
    } cases[] = {
        {"fn(%a, %b) { %a(%b) }", "fn(%c, %d) { %c(%d) }", true},
        {"fn(%a, %b) { %a(%b) }", "fn(%a, %b) { %b(%a) }", false},
        {"fn(%a) { %x }", "fn(%b) { %x }", true},
        {"fn(%a) { %x }", "fn(%x) { %x }", false},
        {"fn(%a) { %a }", "fn(%a, %b) { %a }", false},
        {"fn %f(%a) { %a }", "fn %g(%a) { %a }", false},
        {"{ %a <- %x  %a(%a) }", "{ %b <- %x  %b(%b) }", true},
        {"{ %a <- %x  %a }", "{ rec %a <- %x  %a }", false},
        {"%x(%y)", "%y(%x)", false},
        {"%x(%y)", "%x(%y, %y)", false},
        {"%x", "**%x", false},
        {"\\[1 <18446744073709551616>]", "\\[1 <18446744073709551616>]", true},
        {"\\[1 2]", "\\[1 3]", false},
        {"\\\"a long string\"", "\\\"another string\"", false},
    };
    for (size_t i = 0; i < SIRE_COUNT(cases); i++) {
        program = parse(sire_format("fn @f(%%x, %%y) { \\0(%s, %s) }", cases[i].a, cases[i].b));
        sire_expr **pair = global_named(program, "f")->code->fn->body->call.args;
        ck_assert_msg(sire_same_code(pair[0], pair[1]) == cases[i].is_same, "case %zu", i);
        ck_assert_msg(sire_same_code(pair[1], pair[0]) == cases[i].is_same, "case %zu, turned", i);
        ck_assert(pair[0]->kind != SIRE_CONST || cases[i].is_same ||
                  sire_hash_code(pair[0]) != sire_hash_code(pair[1]));
        ck_assert(!cases[i].is_same || sire_hash_code(pair[0]) == sire_hash_code(pair[1]));
    }
    read_sample();
    ck_assert(sire_same_code(fn->body, sire_clone(program, fn->body)));
    ck_assert(sire_hash_code(fn->body) != sire_hash_code(fn->body->block.result));
}
END_TEST

START_TEST(a_clone_has_its_own_binders_and_the_same_free_variables)
{
    read_sample();
    sire_expr *copy = sire_clone(program, fn->body);
    char *original = sire_format("%s", text_of(fn->body));
    ck_assert_str_eq(text_of(copy), original);
    ck_assert_ptr_ne(copy->block.lets[0], fn->body->block.lets[0]);
    ck_assert_ptr_eq(copy->block.lets[0]->value->call.callee->var, fn->params[1]);
    fn->body = sire_new_call(program, fn->body, &copy, 1, 0);
    ck_assert(sire_verify(program));
    free(original);
}
END_TEST

START_TEST(substitution_clones_the_replacement_and_captures_nothing)
{
    program = parse("fn @f(%a, %b) { %a(fn(%b) { %a(%b) }) }");
    fn = global_named(program, "f")->code->fn;
    sire_expr *b = sire_new_ref(program, fn->params[1], 0);
    fn->body = sire_substitute(program, fn->body, fn->params[0], b);
    ck_assert(sire_verify(program));
    ck_assert_str_eq(value_text(value_named(program, "f")),
                     "<{\"f\" 2 (0 2 (0 {0 2 (0 1 2)} 2))}>");
    ck_assert(sire_is_nat(
        sire_substitute(program, b, fn->params[1], sire_new_const(program, sire_nat(4), 0)), 4));
}
END_TEST

START_TEST(uses_and_recursion_are_found)
{
    read_sample();
    sire_count_uses(global_named(program, "f")->code);
    sire_find_recursion(global_named(program, "f")->code);
    sire_var **lets = fn->body->block.lets;
    ck_assert(fn->params[0]->uses == 2 && fn->params[2]->uses == 0 && lets[1]->uses == 2);
    ck_assert(lets[1]->recursive && !lets[2]->recursive);
    ck_assert(!fn->self->recursive && fn->body->block.result->fn->self->recursive);
}
END_TEST

static bool note_kind(void *order, sire_expr *e)
{
    sire_text_putc(order, "VKGCBMF"[e->kind]);
    return e->kind != SIRE_MARK;
}

static sire_expr *note_and_unmark(void *order, sire_expr *e)
{
    return note_kind(order, e) ? e : e->mark.inner;
}

START_TEST(walkers_keep_their_order)
{
    sire_expr *code = global_named(parse("fn @f(%a) { %x <- \\1  **%a(%x) }"), "f")->code;
    sire_text order = {0};
    ck_assert_uint_eq(sire_size(code), 7);
    sire_visit(code, note_kind, &order);
    sire_text_putc(&order, ' ');
    ck_assert_str_eq(text_of(sire_rewrite(code, note_and_unmark, &order)->fn->body),
                     "{ %x <- \\1 %a(%x) }");
    ck_assert_str_eq(sire_text_string(&order), "FBKCMV KVMVCBF");
    free(order.bytes);
}
END_TEST

START_TEST(calls_split_and_empty_builders_vanish)
{
    program = parse("@f <- \\1(\\2)(\\3, \\4)");
    sire_exprs args = {0};
    sire_expr *head = sire_split_call(global_named(program, "f")->code, &args);
    ck_assert(sire_is_nat(head, 1) && args.count == 3);
    ck_assert(sire_is_nat(args.items[0], 2) && sire_is_nat(args.items[2], 4));
    ck_assert_ptr_eq(sire_new_call(program, head, NULL, 0, 0), head);
    ck_assert_ptr_eq(sire_new_block(program, NULL, 0, head, 0), head);
    free(args.items);
}
END_TEST

START_TEST(a_new_global_never_takes_a_name)
{
    read_sample();
    sire_global *old = global_named(program, "f");
    sire_global *added =
        sire_add_global(program, old->item, old->word, sire_new_const(program, sire_nat(1), 0), 0);
    ck_assert_str_eq(sire_global_name(context, added), "@1f");
    ck_assert_ptr_eq(sire_first_global(program->first), added);
    sire_remove_item(program, old->item);
    ck_assert_ptr_null(sire_find_global(program, added->word, 0));
    ck_assert_ptr_null(sire_next_global(added));
    ck_assert(sire_verify(program));
}
END_TEST

START_TEST(compaction_keeps_the_program_at_every_stage)
{
    enum { GARBAGE = 200 << 20 };
    sire_text before = {0};
    sire_text after = {0};
    read_sample();
    ck_assert_int_eq(sire_lower(program, 1 << _i), SIRE_OK);
    sire_print(program, NULL, &before);
    sire_compact(program);
    sire_arena_alloc(&program->arena, GARBAGE);
    sire_compact(program);
    ck_assert_uint_lt(program->arena.size, GARBAGE);
    ck_assert(sire_verify(program));
    sire_print(program, NULL, &after);
    ck_assert_str_eq(sire_text_string(&after), sire_text_string(&before));
    ck_assert_int_eq(sire_compare(value_named(program, "f"), value_named(parse(sample), "f")), 0);
    free(before.bytes);
    free(after.bytes);
}
END_TEST

void add_tree_tests(TCase *tests)
{
    tcase_add_test(tests, free_variables_come_once_in_order_of_use);
    tcase_add_test(tests, code_is_the_same_up_to_the_names_of_binders);
    tcase_add_test(tests, a_clone_has_its_own_binders_and_the_same_free_variables);
    tcase_add_test(tests, substitution_clones_the_replacement_and_captures_nothing);
    tcase_add_test(tests, uses_and_recursion_are_found);
    tcase_add_test(tests, walkers_keep_their_order);
    tcase_add_test(tests, calls_split_and_empty_builders_vanish);
    tcase_add_test(tests, a_new_global_never_takes_a_name);
    tcase_add_loop_test(tests, compaction_keeps_the_program_at_every_stage, 0, 6);
}
