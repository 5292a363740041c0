/* Holds each jet against its law, on random arguments of every kind. They must give the same value,
 * or the same crash, since a program can catch that.
 *
 * A law outside its pin is no jet, but the pins that it calls still are; each of those is held
 * against its own law in turn. */
#include "notation.h"
#include "unit.h"

enum { TRIALS = 3000, LAW_STEPS = 20000, FIRST_CRASH = 101 };

typedef struct {
    sire_text text;
    unsigned crashes; /* so far; each has a number of its own */
} trial;

#define PICK(choices) ((choices)[random_below(SIRE_COUNT(choices))])

static void put_argument(trial *t, unsigned depth);

static void put_crash(trial *t)
{
    sire_text_printf(&t->text, "!%u", FIRST_CRASH + t->crashes++);
}

/* In a shape, '?' stands for any value, and '!' for a crash. */
static void put_shape(trial *t, const char *shape, unsigned depth)
{
    for (; *shape; shape++) {
        if (*shape == '?')
            put_argument(t, depth + 1);
        else if (*shape == '!')
            put_crash(t);
        else
            sire_text_putc(&t->text, *shape);
    }
}

static void put_argument(trial *t, unsigned depth)
{
    static const char *const leaves[] = {"!",
                                         "!",
                                         "!",
                                         "!",
                                         "0",
                                         "0",
                                         "1",
                                         "1",
                                         "2",
                                         "3",
                                         "5",
                                         "13",
                                         "64",
                                         "97",
                                         "b\"\"",
                                         "b\"ab\"",
                                         "18446744073709551616",
                                         "<3>",
                                         "[]",
                                         "%[]",
                                         "%[1 3]",
                                         "#[]",
                                         "id",
                                         "9"};
    static const char *const compounds[] = {"[?]",
                                            "[? ?]",
                                            "[? ?]",
                                            "[? ? ?]",
                                            "[[? ?] [? ?]]",
                                            "[[1 ?] [0 ?] [1 ?]]",
                                            "[? [? [? 0]]]",
                                            "(0 ?)",
                                            "(1 ? ?)",
                                            "%[0 2 5]",
                                            "%[1 [1 2]]",
                                            "[%[1] ? %[3]]",
                                            "#[1=?]",
                                            "#[0=? 1=? 3=?]",
                                            "#[2=? [1 2]=?]",
                                            "(%[1 2] ?)",
                                            "[b\"a\" ? ?]",
                                            "b\"abca\"",
                                            "(const ?)",
                                            "(const (const ?))",
                                            "pair",
                                            "(pair ?)",
                                            "(2 ? (const ?))",
                                            "(2 0 (const (0 [? ?])))",
                                            "<[1]>",
                                            "(0 7 1 1)"};
    static const char *const manners[] = {"", "", "", "'", "'", "~"};
    sire_text_puts(&t->text, PICK(manners));
    bool is_leaf = depth > 1 || random_below(depth ? 5 : 2) > 0;
    put_shape(t, is_leaf ? PICK(leaves) : PICK(compounds), depth);
}

static sire_value under_test;

static sire_value find_subject(const char *name)
{
    return strcmp(name, "it") == 0 ? under_test : NULL;
}

/* The evaluator compiles a call of a known jet in its own way, and what is done with the result
 * may force only a part of that. */
static void write_trial(trial *t, uint32_t arity)
{
    static const char *const uses[] = {"id",    "id",    "id",      "kind",    "len",
                                       "idx 0", "idx 1", "const 0", "len (cdr"};
    const char *use = PICK(uses);
    t->text.length = t->crashes = 0;
    sire_text_printf(&t->text, "%s (%sit", use, random_below(3) ? "" : "~");
    for (uint32_t i = 0; i < arity; i++) {
        sire_text_putc(&t->text, ' ');
        put_argument(t, 0);
    }
    sire_text_puts(&t->text, strchr(use, '(') ? "))" : ")");
    sire_text_string(&t->text);
}

/* Gives how many trials differ, and prints the first few. */
static int check_jet(sire_value jet, int trials)
{
    int conclusive = 0;
    int differing = 0;
    trial t = {0};
    for (int i = 0; i < trials; i++) {
        write_trial(&t, sire_arity(jet));
        under_test = sire_pin_item(jet);
        sire_outcome by_law = run_notation(t.text.bytes, find_subject, LAW_STEPS);
        if (by_law.ending != SIRE_RETURNED && by_law.ending != SIRE_CRASHED)
            continue; /* a jet is quicker than its law */
        under_test = jet;
        sire_outcome by_jet = run_notation(t.text.bytes, find_subject, 10 * (uint64_t)LAW_STEPS);
        conclusive++;
        if ((by_jet.ending == by_law.ending && sire_compare(by_law.value, by_jet.value) == 0) ||
            differing++ > 2)
            continue;
        fprintf(stderr, "%s: %s\n  law: %s\n", sire_jet_of(jet)->name, t.text.bytes,
                notation_of(by_law));
        fprintf(stderr, "  jet: %s\n", notation_of(by_jet));
    }
    ck_assert_msg(conclusive > trials / 3, "%s ended only %d times", sire_jet_of(jet)->name,
                  conclusive);
    return differing;
}

int check_jets_of(sire_program *program, int share)
{
    const char *asked = getenv("JET_TRIALS");
    int trials = asked ? (int)strtol(asked, NULL, 10) : TRIALS;
    int count = 0;
    int differing = 0;
    sire_map seen = {0};
    SIRE_EACH_GLOBAL (global, program) {
        sire_value value = NULL;
        if (global->item->kind != SIRE_DEFINITION)
            continue;
        ck_assert_int_eq(sire_value_of(program, global, &value), SIRE_OK);
        const sire_jet *jet = sire_jet_of(value);
        if (jet && !sire_map_at(&seen, sire_key(jet))->number++ && count++ % JET_SHARES == share)
            differing += check_jet(value, trials);
    }
    ck_assert_int_eq(differing, 0);
    return count;
}

START_TEST(each_jet_ends_as_its_law_does)
{
    ck_assert_int_gt(check_jets_of(parse("import \"std.sir\""), _i), 40);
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
    tcase_add_loop_test(tests, each_jet_ends_as_its_law_does, 0, JET_SHARES);
    tcase_add_test(tests, a_jet_is_known_by_its_hash_and_not_by_its_name);
}
