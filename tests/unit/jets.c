/* Holds each jet of std.sir against its law, on random arguments of every kind.
 *
 * A law outside its pin is no jet, but the pins that it calls still are; each of those is held
 * against its own law in turn. */
#include "unit.h"

#include <stdio.h>

enum { TRIALS = 3000, LAW_STEPS = 20000, MOST_ARGUMENTS = 3, SHARES = 4 };

/* The code of an argument. Those that mention a crash must be forced no further than the law
 * forces them. */
static const char arguments[] =
    "import \"std.sir\" #[inline] fn @crash(%_) { \\\"die\"(\\0) }"
    "fn @argument(%which) { @idx(%which, \\{0 27 0}("
    "  \\0, \\1, \\2, \\3, \\5, \\13, \\64, @id(\\0), @id(\\2), \\18446744073709551616,"
    "  \\<3>, \\<[1]>, \\{7 1 1}, \\[], \\[4], \\[3 1 2], \\[3 1 <0>], \\(1 8 9), \\({0 5 0} 1 2),"
    "  \\[7 [8 [9 0]]], @pair(\\6, @crash(\\0)), @pair(@crash(\\0), \\[1 0]), \\0(@crash(\\0)),"
    "  fn(%_) { @crash(\\0) }, @crash(\\0), @crash(\\0))) }"
    "@kinds <- \\26 "
    /* What is done with the result: some of these force only a part of it. */
    "fn @unused(%x) { \\0 }"
    "fn @first(%x) { @idx(\\0, %x) }"
    "fn @second(%x) { @idx(\\1, %x) }"
    "@uses <- \\{0 9 0}(@id, @id, @id, @kind, @len, @first, @second, @unused)";

static sire_value call(sire_value function, sire_value argument)
{
    return sire_app(sire_nat(0), (sire_value[]){function, argument}, 2);
}

static sire_value quote(sire_value constant)
{
    return sire_app(sire_nat(2), &constant, 1);
}

typedef struct {
    sire_value make_argument, use;
    uint64_t which[MOST_ARGUMENTS];
    /* As a thunk, as a parameter or as a constant; the evaluator compiles each in its own way. */
    enum { THUNK, PARAMETER, CONSTANT } passing[MOST_ARGUMENTS];
    bool direct;
} trial;

static sire_outcome run_trial(const trial *t, sire_value function)
{
    sire_value params[1 + MOST_ARGUMENTS] = {function, sire_nat(0), sire_nat(0), sire_nat(0)};
    sire_value code = t->direct ? quote(function) : sire_nat(1);
    for (uint32_t i = 0; i < sire_arity(function); i++) {
        sire_value which = sire_nat(t->which[i]);
        sire_outcome made = sire_evaluate(t->make_argument, &which, 1, LAW_STEPS);
        if (made.ending != SIRE_RETURNED || t->passing[i] == THUNK) {
            code = call(code, call(quote(t->make_argument), quote(which)));
            continue;
        }
        params[1 + i] = made.value;
        code = call(code, t->passing[i] == CONSTANT ? quote(made.value) : sire_nat(2 + i));
    }
    sire_value law =
        sire_law(sire_nat(0), sire_nat(SIRE_COUNT(params)), call(quote(t->use), code), 0);
    return sire_evaluate(law, params, SIRE_COUNT(params), LAW_STEPS);
}

static void check_jet(sire_program *program, const char *name, sire_value jet)
{
    sire_value uses = value_named(program, "uses");
    uint64_t kinds = 0;
    size_t returned = 0;
    ck_assert(sire_nat_fits(value_named(program, "kinds"), &kinds));
    ck_assert_uint_le(sire_arity(jet), MOST_ARGUMENTS);
    trial t = {.make_argument = value_named(program, "argument")};
    for (int i = 0; i < TRIALS; i++) {
        size_t use = random_below(sire_row_length(uses));
        t.use = sire_row_item(uses, use);
        t.direct = random_below(3);
        for (size_t j = 0; j < MOST_ARGUMENTS; j++) {
            t.which[j] = random_below(kinds);
            t.passing[j] = (int)random_below(3);
        }
        sire_outcome by_law = run_trial(&t, sire_pin_item(jet));
        if (by_law.ending != SIRE_RETURNED)
            continue; /* a jet may be quicker or lazier than its law */
        sire_outcome by_jet = run_trial(&t, jet);
        returned++;
        if (by_jet.ending == SIRE_RETURNED && sire_compare(by_law.value, by_jet.value) == 0)
            continue;
        char wanted[200];
        snprintf(wanted, sizeof wanted, "%s", outcome_text(by_law));
        ck_abort_msg("%s on arguments %d, %d, %d (from the end), use %zu: law %s, jet %s", name,
                     (int)t.which[0], (int)t.which[1], (int)t.which[2], use, wanted,
                     outcome_text(by_jet));
    }
    ck_assert_msg(returned > TRIALS / 3, "%s returned only %zu times", name, returned);
}

START_TEST(each_jet_gives_what_its_law_gives_and_forces_no_more)
{
    sire_program *program = parse(arguments);
    int count = 0;
    SIRE_EACH_GLOBAL (global, program) {
        sire_value value = value_named(program, global->word->bytes);
        if (sire_jet_of(value) && count++ % SHARES == _i)
            check_jet(program, global->word->bytes, value);
    }
    ck_assert_int_gt(count, SHARES);
}
END_TEST

START_TEST(a_jet_is_known_by_its_hash_and_not_by_its_name)
{
    sire_value add = value_named(parse("import \"std.sir\""), "add");
    sire_value impostor = value_from("<{\"std.add\" 2 1}>");
    ck_assert(sire_jet_of(add) && !sire_misses_jet(add) && !sire_jet_of(sire_pin_item(add)));
    ck_assert(!sire_jet_of(impostor) && sire_misses_jet(impostor));
    sire_outcome got = sire_evaluate(impostor, (sire_value[]){sire_nat(3), sire_nat(4)}, 2, 10);
    ck_assert_str_eq(outcome_text(got), "3");
}
END_TEST

void add_jet_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_jet_gives_what_its_law_gives_and_forces_no_more, 0, SHARES);
    tcase_add_test(tests, a_jet_is_known_by_its_hash_and_not_by_its_name);
}
