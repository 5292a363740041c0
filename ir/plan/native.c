/* The start of a compiled program, and what its code calls out of line. */
#include "native.h"

#include "data.h"
#include "jets/jet.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int argc;
    char **argv;
    const native_program *program;
} invocation;

/* The arguments are forgotten, or they would keep a whole stream alive. */
value native_apply_many(value function, uint32_t count, value *args)
{
    value outcome = plan_apply(function, args, count);
    plan_forget(args, count);
    return outcome;
}

value native_apply_few(value function, uint32_t count, value a, value b, value c, value d)
{
    value args[] = {a, b, c, d};
    value outcome = plan_apply(function, args, count);
    plan_forget(args, SIRE_COUNT(args));
    return outcome;
}

value native_jet_many(value function, value *args)
{
    code *jetted = plan_code_of(function);
    return jetted->body->run(jetted->body, args);
}

value native_jet_few(value function, value a, value b, value c, value d)
{
    return native_jet_many(function, (value[]){a, b, c, d});
}

value native_update(value index, value item, value row)
{
    return row_replace(row, nat_clamped(to_nat(index)), item);
}

static _Noreturn void report(const sire_outcome *outcome)
{
    sire_text text = {0};
    sire_describe_outcome(&text, outcome);
    sire_fatal(SIRE_BAD_INPUT, "the program %s", sire_text_string(&text));
}

/* A seed holds equal parts once, so every copy of a law is the object that gets the code. */
static void load_constants(const native_program *program)
{
    sire_seed_problem problem;
    sire_outcome loaded = sire_load_seed(program->seed, program->seed_length, UINT64_MAX, &problem);
    if (loaded.ending != SIRE_RETURNED || problem.cause)
        report(&loaded);
    for (size_t i = 0; i < length_of(loaded.value); i++)
        program->constants[i] = *item_at(loaded.value, i);
    for (size_t i = 0; i < program->function_count; i++) {
        code *attached = plan_code_of(program->constants[program->functions[i].constant]);
        attached->body = &program->functions[i].generic;
        attached->frame_size = attached->arity;
    }
}

static int run(void *data)
{
    const invocation *call = data;
    sire_values args = {0};
    for (int i = 1; i < call->argc; i++) {
        const char *digits = call->argv[i];
        if (!digits[0] || digits[strspn(digits, "0123456789")])
            sire_fatal(SIRE_BAD_USAGE, "'%s' is not a decimal number\nUsage: %s [NUMBER...]",
                       digits, call->argv[0]);
        sire_values_push(&args, sire_nat_from_decimal(digits, strlen(digits)));
    }
    load_constants(call->program);
    sire_outcome outcome = sire_evaluate(call->program->constants[call->program->entry], args.items,
                                         args.count, UINT64_MAX);
    if (outcome.ending != SIRE_RETURNED)
        report(&outcome);
    sire_text text = {0};
    if (!sire_format_value(&text, outcome.value, SIRE_IN_FULL, SIRE_LARGEST_PRINTED))
        sire_fatal(SIRE_BAD_INPUT, "the result exceeds 256 MiB when written out");
    signal(SIGPIPE, SIG_IGN);
    if (puts(sire_text_string(&text)) < 0 || fflush(stdout) != 0)
        sire_fatal(SIRE_BAD_INPUT, "cannot write the result");
    free(text.bytes);
    return SIRE_OK;
}

int native_main(int argc, char **argv, const native_program *program)
{
    sire_set_heap_limit(program->heap_bytes);
    sire_set_tracing(program->traces);
    return sire_with_stack(program->stack_bytes, run, &(invocation){argc, argv, program});
}
