/* The start of a compiled program. */
#include "native.h"

#include "formats/image.h"
#include "target.h"
#include "values/data.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    int argc;
    char **argv;
    const native_program *program;
} invocation;

/* A replay is interpreted, so it gets about a second. */
enum { REPLAY_STEPS = 50000000, MOST_CALLS_SHOWN = 20 };

static void note_call(void *shown, sire_value law_name, uint32_t origin)
{
    (void)origin;
    size_t *count = shown;
    if (law_name == word(0) || ++*count > MOST_CALLS_SHOWN)
        return;
    sire_text note = {0};
    sire_text_puts(&note, *count == 1 ? "note: the function " : "note: called from ");
    sire_format_nat(&note, law_name, SIRE_NAT_STRING);
    sire_text_puts(&note, *count == 1 ? " was running\n" : "\n");
    sire_flush_to_stderr(&note);
}

/* `evaluation` is NULL if it cannot be run again to find the calls. */
static _Noreturn void report(const sire_outcome *outcome, const sire_evaluation *evaluation)
{
    const char *bound = sire_bound_of(outcome->ending);
    sire_text text = {0};
    sire_text_puts(&text, "error: the program ");
    sire_describe_outcome(&text, outcome);
    if (bound)
        sire_text_printf(&text, "; if it does end, raise %s%s", bound,
                         strncmp(bound, "limits.", strlen("limits.")) ? "" : " and build it again");
    sire_text_putc(&text, '\n');
    sire_flush_to_stderr(&text);
    size_t shown = 0;
    if (!(evaluation && sire_find_calls(evaluation, outcome, note_call, &shown)) && outcome->law)
        note_call(&shown, outcome->law, 0);
    exit(SIRE_BAD_INPUT);
}

/* A seed holds equal parts once, so every copy of a law is the object that gets the code. */
static void load_constants(const native_program *program)
{
    sire_seed_problem problem = {0};
    bool is_image = plan_current->description.is_stored_as_text;
    sire_outcome loaded =
        is_image ? (sire_outcome){.value = plan_load_image(program->seed, program->seed_length)}
                 : sire_load_seed(program->seed, program->seed_length, UINT64_MAX, &problem);
    if (loaded.ending != SIRE_RETURNED || problem.cause)
        report(&loaded, NULL);
    native_start(program->constants);
    for (size_t i = 0; i < length_of(loaded.value); i++)
        program->constants[i] =
            is_image ? as_app(loaded.value)->args[i] : *item_at(loaded.value, i);
    for (size_t i = 0; i < program->function_count; i++) {
        code *attached = plan_code_of(program->constants[program->functions[i].constant]);
        attached->body = &program->functions[i].generic;
        attached->frame_size = attached->arity;
        attached->direct = program->functions[i].direct;
    }
}

static int run_procedure(void *data)
{
    const invocation *call = data;
    sire_strings args = {(const char **)call->argv + 1, call->argc > 0 ? (size_t)call->argc - 1 : 0,
                         0};
    sire_procedure_call request = {sizeof request, args, call->program->file_root};
    load_constants(call->program);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sire_outcome outcome =
        sire_run_procedure(call->program->constants[call->program->entry], &request, UINT64_MAX);
    if (outcome.ending != SIRE_RETURNED)
        report(&outcome, NULL);
    return SIRE_OK;
}

static int run_function(void *data)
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
    value entry = call->program->constants[call->program->entry];
    sire_outcome outcome = sire_evaluate(entry, args.items, args.count, UINT64_MAX);
    if (outcome.ending != SIRE_RETURNED)
        report(&outcome, &(sire_evaluation){entry, args.items, args.count, REPLAY_STEPS});
    sire_text text = {0};
    sire_ending printing = sire_format_result(&text, outcome.value);
    if (printing == SIRE_TOO_LARGE)
        sire_fatal(SIRE_BAD_INPUT, "the result exceeds 256 MiB when written out");
    if (printing != SIRE_RETURNED)
        report(&(sire_outcome){.ending = printing}, NULL);
    sire_text_putc(&text, '\n');
    signal(SIGPIPE, SIG_IGN);
    int error = sire_write_all(STDOUT_FILENO, text.bytes, text.length);
    if (error)
        sire_fatal(SIRE_BAD_INPUT, "cannot write the result: %s", strerror(error));
    free(text.bytes);
    return SIRE_OK;
}

int native_main(int argc, char **argv, const native_program *program)
{
    sire_report_gmp_failures();
    if (program->heap_bytes)
        sire_set_heap_limit(program->heap_bytes);
    sire_set_tracing(program->traces);
    if (program->target)
        sire_use_target(&program->target->description);
    return sire_with_stack(program->stack_bytes,
                           plan_current->description.has_effects ? run_procedure : run_function,
                           &(invocation){argc, argv, program});
}
