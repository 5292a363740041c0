/* From the input, through the pipeline, to the output. */
#include "driver.h"

#include "../tools/common/reproducer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SPLIT_MARKER "; -----"

/* NULL after reporting an error. `source` is the input, if that is text and has been read. */
static const sire_pipeline *read_pipeline(driver *d, const sire_source *source)
{
    options *o = &d->options;
    if (o->run_reproducer) {
        reproducer_header header =
            source ? read_reproducer_header(d->context, source) : (reproducer_header){0};
        if (!header.passes)
            sire_report(d->context, SIRE_ERROR, source ? source->start : 0,
                        "this file does not start with a reproducer's header");
        o->watch.verify_exec |= header.verify_exec;
        return header.passes ? sire_parse_pipeline(d->context, header.passes, header.passes_loc)
                             : NULL;
    }
    const char *text = o->passes ? o->passes : sire_default_pipeline(d->output);
    const sire_source *argument = sire_add_source(d->context, "<-passes>", text, strlen(text));
    return argument ? sire_parse_pipeline(d->context, argument->text, argument->start) : NULL;
}

static unsigned goal_of(const driver *d)
{
    return d->output->takes | (d->output->writes_only_entries ? SIRE_FOR_ENTRIES : 0) |
           (d->options.eval || d->options.runs ? SIRE_FOR_RUNNING : 0);
}

sire_status print_planned_pipeline(driver *d)
{
    const sire_pipeline *written = read_pipeline(d, NULL);
    const sire_pipeline *planned =
        written ? sire_plan_pipeline(written, SIRE_STAGE_SIRE, goal_of(d)) : NULL;
    if (!planned)
        return SIRE_BAD_USAGE;
    sire_text out = {0};
    sire_print_pipeline(planned, &out);
    sire_text_putc(&out, '\n');
    bool is_written = sire_write_output(d->context, d->options.output, &out, 0);
    free(out.bytes);
    return is_written ? SIRE_OK : SIRE_BAD_INPUT;
}

static bool highlights(const driver *d)
{
    return strcmp(d->options.emit, "sir") == 0 && strcmp(d->options.output, "-") == 0 &&
           wants_colour(d, STDOUT_FILENO);
}

static sire_status run_and_emit(driver *d, const sire_pipeline *planned, sire_program *program,
                                sire_text *out)
{
    const options *o = &d->options;
    sire_status status = sire_run_pipeline(planned, program);
    if (status == SIRE_PASS_FAULT)
        leave_reproducer(d);
    if (status == SIRE_OK && o->runs)
        return sire_run_entry(program, o->run_args.items, o->run_args.count);
    if (status != SIRE_OK || o->disable_output)
        return status;
    if (!highlights(d))
        return sire_emit(program, d->output, out);
    sire_text plain = {0};
    status = sire_emit(program, d->output, &plain);
    highlight_sir(&plain, out);
    free(plain.bytes);
    return status;
}

/* For the flags that ask about the pipeline, and do not run it. */
static void describe_run(const options *o, const sire_pipeline *planned,
                         const sire_program *program, sire_text *out)
{
    sire_text passes = {0};
    sire_print_pipeline(planned, &passes);
    if (o->print_pipeline) {
        sire_text_printf(out, "%s\n", sire_text_string(&passes));
    } else {
        put_reproducer_header(out, sire_text_string(&passes), o->watch.verify_exec);
        sire_print(program, NULL, out);
    }
    free(passes.bytes);
}

/* Whether nothing but the printer would see the program. */
static bool only_reprints(const driver *d)
{
    const options *o = &d->options;
    const sire_instrument_options *watch = &o->watch;
    bool is_watched = watch->time_passes || watch->time_trace_file || watch->report ||
                      watch->profile || watch->verify_exec || o->settings.plugins.count > 0;
    bool prints_ir = strcmp(o->emit, "sir") == 0 && !o->runs && !o->disable_output &&
                     !o->print_pipeline && !o->write_reproducer && !highlights(d);
    return o->passes && !*o->passes && prints_ir && !is_watched && !o->run_reproducer &&
           !o->split_input && !o->verify_diagnostics && sire_can_reprint(d->context, &d->input);
}

static sire_status compile_program(driver *d, const sire_pipeline *written, sire_text *out)
{
    const options *o = &d->options;
    sire_program *program = NULL;
    sire_status status = sire_read_input(d->context, &d->input, &program);
    clear_progress();
    if (status == SIRE_OK)
        status = check_outputs(d);
    const sire_pipeline *planned =
        status == SIRE_OK ? sire_plan_pipeline(written, program->stage, goal_of(d)) : NULL;
    if (planned && (o->print_pipeline || o->write_reproducer))
        describe_run(o, planned, program, out);
    else if (planned)
        status = run_and_emit(d, planned, program, out);
    else if (status == SIRE_OK)
        status = SIRE_BAD_USAGE;
    if (o->split_input)
        sire_free_program(program);
    return status;
}

static sire_status compile_checking(driver *d, const sire_pipeline *written, sire_text *out)
{
    if (!d->options.verify_diagnostics || !d->input.source)
        return compile_program(d, written, out);
    expectations *expected = expect_diagnostics(d, d->input.source);
    compile_program(d, written, out);
    return check_expectations(expected) ? SIRE_OK : SIRE_BAD_INPUT;
}

/* Each part is a source of its own, with blank lines before it so that its line numbers hold. */
static sire_status compile_parts(driver *d, const sire_pipeline *written, sire_text *out)
{
    const sire_source *whole = d->input.source;
    sire_status worst = SIRE_OK;
    sire_text part = {0};
    size_t lines = 0;
    for (size_t at = 0, length = 0; at <= whole->length; at += length + 1) {
        const char *line = whole->text + at;
        const char *end = memchr(line, '\n', whole->length - at);
        length = end ? (size_t)(end - line) : whole->length - at;
        bool is_marker = strncmp(line, SPLIT_MARKER, strlen(SPLIT_MARKER)) == 0;
        sire_text_add(&part, line, is_marker ? 0 : length + (end != NULL));
        lines++;
        if (!is_marker && end)
            continue;
        d->input.source = sire_add_source(d->context, whole->name, part.bytes, part.length);
        sire_status status = d->input.source ? compile_checking(d, written, out) : SIRE_BAD_INPUT;
        worst = status > worst ? status : worst;
        sire_text_puts(out, is_marker && !d->options.disable_output ? SPLIT_MARKER "\n" : "");
        for (part.length = 0; part.length < lines;)
            sire_text_putc(&part, '\n');
    }
    free(part.bytes);
    return worst;
}

static sire_status compile_input(driver *d, sire_text *out)
{
    options *o = &d->options;
    const sire_pipeline *written = o->run_reproducer ? NULL : read_pipeline(d, NULL);
    if (!written && !o->run_reproducer)
        return SIRE_BAD_USAGE;
    /* A reproducer may ask for an instrument, and so is read first. */
    if (o->run_reproducer && !sire_load_input(d->context, &d->input))
        return SIRE_BAD_INPUT;
    written = written ? written : read_pipeline(d, d->input.source);
    o->watch.colour = wants_colour(d, STDERR_FILENO);
    d->instruments = written ? sire_attach_instruments(d->context, &o->watch) : NULL;
    if (!d->instruments)
        return SIRE_BAD_USAGE;
    if (!o->input && !d->input.is_loaded && isatty(STDIN_FILENO))
        sire_report(d->context, SIRE_NOTE, 0, "reading standard input; see 'sire-opt -help'");
    if (!sire_load_input(d->context, &d->input))
        return SIRE_BAD_INPUT;
    if (only_reprints(d)) {
        sire_status status = sire_reprint(d->context, &d->input, out);
        return status == SIRE_OK ? check_outputs(d) : status;
    }
    return (o->split_input && d->input.source ? compile_parts : compile_checking)(d, written, out);
}

sire_status compile(driver *d)
{
    const options *o = &d->options;
    d->input = (sire_program_input){.size = sizeof d->input,
                                    .path = o->input ? o->input : "-",
                                    .language = o->language,
                                    .query = o->eval,
                                    .entries = o->entries,
                                    .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    sire_text out = {0};
    sire_status status = check_outputs(d);
    if (status == SIRE_OK)
        status = compile_input(d, &out);
    /* A file comes last, so that it is replaced only if all else succeeded. Standard output comes
     * before the reports, where tests that read both streams expect it. */
    bool comes_first = strcmp(o->output, "-") == 0;
    if (status == SIRE_OK && comes_first && !write_results(d, &out))
        status = SIRE_BAD_INPUT;
    bool written = o->write_reproducer || !d->instruments ||
                   sire_finish_instruments(d->instruments, d->input.path);
    if (status == SIRE_OK && !(written && (comes_first || write_results(d, &out))))
        status = SIRE_BAD_INPUT;
    free(out.bytes);
    return status;
}
