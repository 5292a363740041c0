/* Holds the evaluator against the plain reducer, on random laws. */
#include "reducer.h"
#include "unit.h"

enum { TRIALS = 40000, AMPLE_STEPS = 100000 };

static sire_values functions;

static sire_value form(uint64_t head, sire_value first, sire_value second)
{
    return sire_app(sire_nat(head), (sire_value[]){first, second}, second ? 2 : 1);
}

static sire_value random_law(int depth);

static sire_value random_function(int depth)
{
    sire_value function = depth > 0 && random_below(3) == 0
                              ? random_law(depth - 1)
                              : functions.items[random_below(functions.count)];
    if (sire_arity(function) > 1 && random_below(8) == 0)
        function = sire_app(function, (sire_value[]){sire_nat(random_below(4))}, 1);
    return random_below(8) ? function : sire_pin(function);
}

static sire_value random_code(int depth, uint64_t slots)
{
    uint64_t choice = random_below(depth > 0 ? 16 : 7);
    if (choice < 4)
        return sire_nat(random_below(slots));
    if (choice < 7)
        return form(2, choice == 4 ? random_function(depth) : sire_nat(random_below(6)), NULL);
    sire_value function = random_function(depth);
    sire_value code = choice < 14 ? form(2, function, NULL) : random_code(depth - 1, slots);
    uint64_t count = choice < 13 ? sire_arity(function) : 1 + random_below(4);
    while (count-- > 0)
        code = form(0, code, random_code(depth - 1, slots));
    return code;
}

static sire_value law_of_arity(uint64_t arity, int depth)
{
    uint64_t lets = random_below(2) * random_below(4);
    sire_value body = random_code(depth, 1 + arity + lets);
    for (uint64_t i = 0; i < lets; i++)
        body = form(1, random_code(depth - 1, 1 + arity + lets), body);
    return sire_law(sire_nat(random_below(2)), sire_nat(arity), body, 0);
}

static sire_value random_law(int depth)
{
    return law_of_arity(1 + random_below(3), depth);
}

/* The evaluator turns these into control flow, or runs them before their results are needed. */
static void add_jets(void)
{
    static const char *const names[] = {"if",  "ifz", "seq",    "and", "or",  "not", "dec",
                                        "add", "sub", "mul",    "mod", "eql", "lth", "idx",
                                        "car", "cdr", "is_nat", "len", "pair"};
    sire_program *program = parse("import \"std.sir\"");
    for (size_t i = 0; i < SIRE_COUNT(names); i++)
        sire_values_push(&functions, value_named(program, names[i]));
}

START_TEST(the_evaluator_agrees_with_plain_reduction)
{
    bool with_jets = _i;
    size_t returned = 0;
    size_t failed = 0;
    for (uint64_t primitive = 0; primitive < 5; primitive++)
        sire_values_push(&functions, sire_nat(primitive));
    if (with_jets)
        add_jets();
    for (int i = 0; i < TRIALS; i++) {
        sire_value law = law_of_arity(1, 1 + i % 3);
        sire_value argument = random_below(2) ? sire_nat(random_below(4)) : random_function(1);
        sire_outcome wanted = reduce(law, argument);
        /* A jet may be lazier than its law. */
        if (wanted.ending == SIRE_OUT_OF_STEPS || (wanted.ending == SIRE_CRASHED && with_jets))
            continue;
        sire_outcome got = sire_evaluate(law, &argument, 1, AMPLE_STEPS);
        *(wanted.ending == SIRE_RETURNED ? &returned : &failed) += 1;
        if (wanted.ending == SIRE_RETURNED
                ? got.ending != SIRE_RETURNED || sire_compare(got.value, wanted.value) != 0
                : got.ending == SIRE_RETURNED)
            ck_abort_msg("[law argument] = %s: %s",
                         sire_format("%s", value_text(sire_row((sire_value[]){law, argument}, 2))),
                         outcome_text(got));
    }
    ck_assert_uint_gt(returned, TRIALS / 2);
    ck_assert(with_jets || failed > TRIALS / 20);
}
END_TEST

void add_random_law_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_evaluator_agrees_with_plain_reduction, 0, 2);
}
