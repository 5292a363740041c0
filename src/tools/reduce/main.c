/* sire-reduce: shrinks a program and a pipeline while a test still fails the same way. */
#include "search.h"

#include "../common/reproducer.h"
#include "../common/startup.h"

#include <sire/host.h>

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_TIMEOUT = 30, STACK_BYTES = 1 << 30 };

typedef struct {
    const char *input, *output, *passes, *match;
    sire_strings plugins, includes, extra_flags, command;
    bool verify_exec;
    uint64_t timeout;
} options;

#define AT(field) offsetof(options, field)

static const flag flags[] = {
    {FLAG_HEADING, .help = "What to give sire-opt"},
    {FLAG_TEXT, "passes", "PIPELINE", AT(passes), "The passes, unless FILE is a reproducer"},
    {FLAG_LIST, "load-pass-plugin", "FILE", AT(plugins), "Load a plugin"},
    {FLAG_SWITCH, "verify-exec", NULL, AT(verify_exec), "Run the program around each pass"},
    {FLAG_LIST, "I", "DIR", AT(includes), "Look for imports and modules here too"},
    {FLAG_LIST, "flag", "FLAG", AT(extra_flags), "Any other flag, as in -flag=-no-jets"},
    {FLAG_HEADING, .help = "The search"},
    {FLAG_TEXT, "match", "TEXT", AT(match), "Keep this text in the output, not the first error"},
    {FLAG_NUMBER, "timeout", "SECONDS", AT(timeout), "When a test counts as hung (default 30)"},
    {FLAG_TEXT, "o", "FILE", AT(output), "Write the result to FILE, not standard output"},
    {FLAG_HEADING, .help = "About"},
};

static const command program = {
    "sire-reduce", "[FLAG...] FILE [-- COMMAND...]",
    "Shrinks a program and a pipeline while sire-opt, or COMMAND, fails the same way.\n"
    "In COMMAND, " FILE_PLACEHOLDER " stands for the program's file and " PASSES_PLACEHOLDER
    " for the pipeline.",
    flags, SIRE_COUNT(flags)};

typedef struct {
    const options *options;
    sire_context *context;
    sire_text result;
} reduction;

static bool mentions(const sire_strings *arguments, const char *placeholder)
{
    for (size_t i = 0; i < arguments->count; i++)
        if (strstr(arguments->items[i], placeholder))
            return true;
    return false;
}

static void push_each(sire_strings *arguments, const char *flag_name, const sire_strings *values)
{
    for (size_t i = 0; i < values->count; i++) {
        if (flag_name)
            SIRE_PUSH(arguments, flag_name);
        SIRE_PUSH(arguments, values->items[i]);
    }
}

static sire_strings sire_opt_command(const options *o, sire_context *context)
{
    sire_strings arguments = {0};
    char *path = path_beside_this_program("sire-opt");
    SIRE_PUSH(&arguments, sire_word_of(context, path)->bytes);
    free(path);
    SIRE_PUSH(&arguments, "-color=never");
    SIRE_PUSH(&arguments, "-no-trace");
    push_each(&arguments, "-load-pass-plugin", &o->plugins);
    push_each(&arguments, "-I", &o->includes);
    push_each(&arguments, NULL, &o->extra_flags);
    return arguments;
}

/* sire-opt makes one .sir file of any input, with its imports inside and its pipeline in full. */
static sire_status flatten(const options *o, sire_context *context, const char *path)
{
    sire_text bytes = {0};
    bool was_read = sire_read_bytes(context, o->input, 0, &bytes);
    bool is_reproducer = was_read && starts_as_reproducer(sire_text_string(&bytes));
    free(bytes.bytes);
    sire_status status = was_read ? sire_check_output(context, o->output, 0) : SIRE_BAD_INPUT;
    if (status != SIRE_OK)
        return status;
    sire_strings arguments = sire_opt_command(o, context);
    /* Only sire-opt knows the imports. It refuses a -reproducer that would replace one. */
    const char *job[] = {"-write-reproducer", path, "-reproducer", o->output};
    push_each(&arguments, NULL, &(sire_strings){job, SIRE_COUNT(job), 0});
    if (o->passes)
        push_each(&arguments, "-passes", &(sire_strings){(const char **)&o->passes, 1, 0});
    else if (is_reproducer)
        SIRE_PUSH(&arguments, "-run-reproducer");
    if (o->verify_exec)
        SIRE_PUSH(&arguments, "-verify-exec");
    /* After -- it would be an argument of -run. */
    char *input = sire_format("%s%s", o->input[0] == '-' ? "./" : "", o->input);
    SIRE_PUSH(&arguments, input);
    SIRE_PUSH(&arguments, NULL);
    sire_text messages = {0};
    int code = sire_run_process(
        &(sire_process){sizeof(sire_process), arguments.items, &messages, 0, NULL});
    if (code == SIRE_PROCESS_NOT_STARTED)
        fprintf(stderr, "error: cannot run '%s': %s\n", arguments.items[0], strerror(errno));
    sire_flush_to_stderr(&messages);
    free(arguments.items);
    free(input);
    return code >= SIRE_OK && code <= SIRE_PASS_FAULT ? (sire_status)code : SIRE_BAD_USAGE;
}

static sire_status read_case(const options *o, sire_context *context, const char *path,
                             test_case *c)
{
    sire_status status = flatten(o, context, path);
    const sire_source *source = status == SIRE_OK ? sire_read_source(context, path, 0) : NULL;
    if (!source)
        return status == SIRE_OK ? SIRE_BAD_INPUT : status;
    reproducer_header header = read_reproducer_header(context, source);
    const char *text = source->text;
    while (*text == ';' && strchr(text, '\n'))
        text = strchr(text, '\n') + 1;
    c->has_pipeline = o->command.count == 0 || mentions(&o->command, PASSES_PLACEHOLDER);
    c->verify_exec = header.verify_exec;
    sire_text_puts(&c->passes, c->has_pipeline && header.passes ? header.passes : "");
    sire_text_string(&c->passes);
    sire_text_puts(&c->program, text);
    return SIRE_OK;
}

static size_t count_lines(const sire_text *text)
{
    size_t count = 0;
    for (size_t i = 0; i < text->length; i++)
        count += text->bytes[i] == '\n';
    return count;
}

static sire_status reduce_case(test_case *best, oracle *judge, sire_text *file)
{
    put_case(best, file);
    size_t lines = count_lines(file);
    sire_status status = learn_failure(judge, file, best->passes.bytes);
    if (status != SIRE_OK)
        return status;
    shrink(best, judge);
    file->length = 0;
    put_case(best, file);
    if (!fails_reliably(judge, file, best->passes.bytes)) {
        fputs(
            "error: the test is flaky: the smallest case failed once, but no longer fails the same "
            "way. Nothing is written; give a command that fails every time\n",
            stderr);
        return SIRE_BAD_INPUT;
    }
    fprintf(stderr, "%s %zu lines to %zu in %zu tests\n",
            sire_is_interrupted() ? "Interrupted after reducing" : "Reduced", lines,
            count_lines(file), judge->runs);
    return SIRE_OK;
}

static sire_status reduce_in(void *data, const char *directory)
{
    reduction *r = data;
    const options *o = r->options;
    sire_context *context = r->context;
    char *path = sire_format("%s/case.sir", directory);
    oracle judge = {context, directory, .path = path, .match = o->match,
                    .timeout = (double)o->timeout};
    push_each(&judge.command, NULL, &o->command);
    if (o->command.count == 0) {
        judge.command = sire_opt_command(o, context);
        SIRE_PUSH(&judge.command, "-run-reproducer");
        SIRE_PUSH(&judge.command, FILE_PLACEHOLDER);
    }
    test_case best = {0};
    sire_status status = read_case(o, context, path, &best);
    if (o->command.count == 0 && best.verify_exec)
        judge.screen = "-set=limits.steps=20000";
    if (status == SIRE_OK)
        status = reduce_case(&best, &judge, &r->result);
    free(best.program.bytes);
    free(best.passes.bytes);
    free_oracle(&judge);
    free(path);
    return status;
}

/* The search has seen the signal waiting, and has stopped. What it found is still to be written. */
static void survive_interrupt(int number)
{
    (void)number;
}

static int run(void *data)
{
    reduction r = {.options = data, .context = sire_new_context()};
    signal(SIGINT, survive_interrupt);
    signal(SIGTERM, survive_interrupt);
    sire_status status = sire_with_temporary_dir(r.context, reduce_in, &r);
    if (status == SIRE_OK && !sire_write_output(r.context, r.options->output, &r.result, 0))
        status = SIRE_BAD_INPUT;
    free(r.result.bytes);
    sire_free_context(r.context);
    return (int)status;
}

int main(int argc, char **argv)
{
    static options o = {.timeout = DEFAULT_TIMEOUT};
    static sire_strings operands;
    prepare_process();
    parse_flags(&program, argc, argv, &o, &operands, &o.command);
    if (operands.count != 1 || strcmp(operands.items[0], "-") == 0)
        usage_error(&program, "give one file to reduce");
    if (o.command.count > 0 && !mentions(&o.command, FILE_PLACEHOLDER))
        usage_error(&program, "the command needs " FILE_PLACEHOLDER " for the program's file");
    if (o.timeout == 0)
        usage_error(&program, "-timeout must be at least 1");
    o.input = operands.items[0];
    o.output = o.output ? o.output : "-";
    return sire_with_stack(STACK_BYTES, run, &o);
}
