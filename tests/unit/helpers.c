#include "unit.h"

enum { TEXT_LIMIT = 2000, AMPLE_STEPS = 1000000000 };

static sire_text shown;

sire_program *parse(const char *text)
{
    sire_program *program =
        sire_parse(context, sire_add_source(context, "test", text, strlen(text)));
    ck_assert_msg(program, "cannot parse: %.200s", text);
    return program;
}

sire_global *global_named(const sire_program *program, const char *name)
{
    sire_global *global = sire_find_global(program, sire_word_of(context, name), 0);
    ck_assert_msg(global, "there is no @%s", name);
    return global;
}

sire_value value_named(sire_program *program, const char *name)
{
    sire_value value = NULL;
    ck_assert_int_eq(sire_value_of(program, global_named(program, name), &value), SIRE_OK);
    return value;
}

static sire_value value_of_main(char *text)
{
    sire_program *program = parse(text);
    sire_value value = value_named(program, "main");
    sire_free_program(program);
    free(text);
    return value;
}

sire_value value_from(const char *text)
{
    return value_of_main(sire_format("@main <- \\%s", text));
}

sire_outcome evaluate_with(const char *definitions, const char *body, uint64_t max_steps)
{
    sire_value function =
        value_of_main(sire_format("import \"std.sir\" %s fn @main(%%_) { %s }", definitions, body));
    return sire_evaluate(function, (sire_value[]){sire_nat(0)}, 1, max_steps);
}

sire_outcome evaluate(const char *body)
{
    return evaluate_with("", body, AMPLE_STEPS);
}

const char *value_text(sire_value value)
{
    shown.length = 0;
    sire_format_value(&shown, value, SIRE_IN_FULL, TEXT_LIMIT);
    return sire_text_string(&shown);
}

const char *outcome_text(sire_outcome outcome)
{
    if (outcome.ending == SIRE_RETURNED)
        return value_text(outcome.value);
    shown.length = 0;
    sire_describe_outcome(&shown, &outcome);
    return sire_text_string(&shown);
}

uint64_t random_below(uint64_t bound)
{
    static uint64_t count;
    return sire_mix(sire_mix(1, count++), 0) % bound;
}
