/* Runs the cases in tests/jets. A line is `CALL = RESULT` in the notation of notation.h, or
 * `CALL ~ RESULT` where the jet leaves the call to its law.
 *
 * Most of those laws are in the pallas library. Without that, each jet stands in for a law that
 * only crashes. With it, the laws themselves must give each result too, where they end in time. */
#include "../../src/runtime/operations.h"
#include "notation.h"
#include "unit.h"

#include <sire/compiler.h>

enum { CASE_STEPS = 300000, FEWEST_CASES = 3, PALLAS_JETS = 197 };

static const char *const topics[] = {"control", "nats", "order", "rows",     "sets",
                                     "tabs",    "bars", "words", "encodings"};

typedef struct {
    char *call, *result;
    bool is_left_to_law;
} jet_case;

typedef SIRE_VECTOR(jet_case) jet_cases;

static void read_cases(const char *topic, jet_cases *cases)
{
    sire_text text = {0};
    char *path = sire_format("%s/../tests/jets/%s.txt", data_dir, topic);
    ck_assert_msg(sire_read_file(path, &text) == 0, "cannot read %s", path);
    for (char *line = strtok(sire_text_string(&text), "\n"); line; line = strtok(NULL, "\n")) {
        if (*line == ';')
            continue;
        char *sign = strstr(line, " = ") ? strstr(line, " = ") : strstr(line, " ~ ");
        ck_assert_msg(sign, "no result in: %s", line);
        *sign = '\0';
        SIRE_PUSH(cases, ((jet_case){line, sign + 3, sign[1] == '~'}));
    }
}

/* NULL for an operation that has no law. */
static const sire_jet *jet_at(sire_op op)
{
    const sire_jet *jet = sire_op_info_of(op)->jet;
    return jet && ((const operation *)jet)->hash ? jet : NULL;
}

static const sire_jet *jet_named(const char *name)
{
    for (sire_op op = 0; op < SIRE_OP_COUNT; op++)
        if (jet_at(op) && strcmp(jet_at(op)->name, name) == 0)
            return jet_at(op);
    return NULL;
}

sire_value find_stand_in(const char *name)
{
    const sire_jet *jet = jet_named(name);
    if (!jet)
        return NULL;
    sire_value stand_in = sire_pin(
        sire_law(sire_string(name), sire_nat(jet->arity), value_from("(0 \"law\" (2 0))"), 0));
    as_pin(stand_in)->jet = (const operation *)jet;
    return stand_in;
}

/* Gives 1 if it differs. */
static int compare(const char *how, const jet_case *c, sire_outcome got, const char *wanted)
{
    if (strcmp(notation_of(got), wanted) == 0)
        return 0;
    fprintf(stderr, "%s: %s: %s, not %s\n", how, c->call, notation_of(got), wanted);
    return 1;
}

START_TEST(each_case_holds)
{
    jet_cases cases = {0};
    int differing = 0;
    read_cases(topics[_i], &cases);
    for (const jet_case *c = cases.items; c < cases.items + cases.count; c++)
        differing += compare("jet", c, run_notation(c->call, find_stand_in, CASE_STEPS),
                             c->is_left_to_law ? "crashed with (\"law\" 0)" : c->result);
    ck_assert_int_eq(differing, 0);
}
END_TEST

START_TEST(each_native_jet_has_cases)
{
    jet_cases cases = {0};
    for (size_t i = 0; i < SIRE_COUNT(topics); i++)
        read_cases(topics[i], &cases);
    for (sire_op op = 0; op < SIRE_OP_COUNT; op++) {
        if (!jet_at(op) || !sire_jet_is_native(jet_at(op)))
            continue;
        const char *name = jet_at(op)->name;
        int count = 0;
        for (const jet_case *c = cases.items; c < cases.items + cases.count; c++)
            count += !c->is_left_to_law && strncmp(c->call, name, strlen(name)) == 0 &&
                     c->call[strlen(name)] == ' ';
        ck_assert_msg(count >= FEWEST_CASES, "%s has %d cases that it handles itself", name, count);
    }
}
END_TEST

void add_jet_case_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_case_holds, 0, SIRE_COUNT(topics));
    tcase_add_test(tests, each_native_jet_has_cases);
}

/* ---- With a checkout of pallas ---- */

static sire_program *prelude;

static void read_prelude(void)
{
    char *path = sire_format("%s/sire/prelude.sire", getenv("PALLAS"));
    ck_assert_int_eq(sire_read_program(context, path, &prelude), SIRE_OK);
}

static sire_value find_real_jet(const char *name)
{
    const sire_jet *jet = jet_named(name);
    SIRE_EACH_GLOBAL (global, prelude)
        if (jet && sire_known_value(global) && sire_jet_of(sire_known_value(global)) == jet)
            return sire_known_value(global);
    return NULL;
}

static sire_value find_real_law(const char *name)
{
    return find_real_jet(name) ? sire_pin_item(find_real_jet(name)) : NULL;
}

START_TEST(the_real_laws_give_each_result)
{
    jet_cases cases = {0};
    int differing = 0;
    size_t ended = 0;
    read_prelude();
    for (size_t i = 0; i < SIRE_COUNT(topics); i++)
        read_cases(topics[i], &cases);
    for (const jet_case *c = cases.items; c < cases.items + cases.count; c++) {
        sire_outcome by_law = run_notation(c->call, find_real_law, CASE_STEPS);
        if (!sire_bound_of(by_law.ending))
            differing += compare("law", c, by_law, c->result);
        ended += !sire_bound_of(by_law.ending);
        differing += compare("jet", c, run_notation(c->call, find_real_jet, CASE_STEPS), c->result);
    }
    ck_assert_int_eq(differing, 0);
    ck_assert_uint_gt(ended, cases.count * 9 / 10);
}
END_TEST

START_TEST(each_jet_of_the_prelude_ends_as_its_law_does)
{
    read_prelude();
    ck_assert_int_eq(check_jets_of(prelude, _i), PALLAS_JETS);
}
END_TEST

void add_pallas_tests(TCase *tests)
{
    const char *checkout = getenv("PALLAS");
    if (!checkout || !checkout[0]) {
        skip_tests("pallas", "the jets beside their laws", "needs a checkout of pallas");
        return;
    }
    tcase_add_test(tests, the_real_laws_give_each_result);
    tcase_add_loop_test(tests, each_jet_of_the_prelude_ends_as_its_law_does, 0, JET_SHARES);
}
