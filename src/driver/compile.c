/* From the input, through the pipeline, to the output. */
#include "driver.h"

#include "../../plugins/outputs/emit.h"
#include "../tools/common/reproducer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SPLIT_MARKER "; -----"

static bool read_pipeline(driver *d, const sire_source *source, step **written)
{
    options *o = &d->options;
    if (o->run_reproducer) {
        reproducer_header header =
            source ? read_reproducer_header(d->context, source) : (reproducer_header){0};
        if (!header.passes)
            sire_report(d->context, SIRE_ERROR, source ? source->start : 0,
                        "this file does not start with a reproducer's header");
        o->watch.verify_exec |= header.verify_exec;
        return header.passes &&
               parse_pipeline(&d->builder, header.passes, header.passes_loc, written);
    }
    const char *text = o->passes ? o->passes : find_emitter(o->emit)->default_pipeline;
    const sire_source *argument = sire_add_source(d->context, "<-passes>", text, strlen(text));
    return argument && parse_pipeline(&d->builder, argument->text, argument->start, written);
}

/* On the way to C, the `native` pipeline takes the place of codegen, unless the user has led there.
 */
static bool head_for_cfg(driver *d, const step *written, const step **rerouted)
{
    step *first = NULL;
    step **tail = &first;
    for (const step *s = written; s; s = s->next) {
        sire_stage gives = s->kind == STEP_PASS ? s->pass->gives : 0;
        if (gives == SIRE_STAGE_CFG)
            return true;
        if (gives == SIRE_STAGE_PLAN)
            continue;
        *tail = sire_arena_copy(&d->builder.arena, s, sizeof *s);
        tail = &(*tail)->next;
    }
    bool parsed = parse_pipeline(&d->builder, "native", 0, tail);
    *rerouted = first;
    return parsed;
}

static bool plan(driver *d, const step *written, sire_stage stage, step **planned)
{
    sire_stage goal = d->options.eval ? SIRE_STAGE_PLAN : find_emitter(d->options.emit)->stage;
    if (goal == SIRE_STAGE_CFG && stage != SIRE_STAGE_CFG && !head_for_cfg(d, written, &written))
        return false;
    bool fits = plan_pipeline(&d->builder, written, stage, goal, planned);
    d->pipeline_text.length = 0;
    print_pipeline(*planned, &d->pipeline_text);
    sire_text_string(&d->pipeline_text);
    return fits;
}

sire_status print_planned_pipeline(driver *d)
{
    step *written = NULL;
    step *planned = NULL;
    if (!read_pipeline(d, NULL, &written) || !plan(d, written, SIRE_STAGE_SIRE, &planned))
        return SIRE_BAD_USAGE;
    sire_text_putc(&d->pipeline_text, '\n');
    return sire_write_output(d->context, d->options.output, &d->pipeline_text, 0) ? SIRE_OK
                                                                                  : SIRE_BAD_INPUT;
}

static sire_status check_values(driver *d, sire_program *program)
{
    double start = sire_seconds();
    sire_status status = sire_check_values(program);
    note_time(&d->watching, "assertions", start, false);
    return status;
}

static sire_status run_and_emit(driver *d, const step *planned, const input *in, sire_text *out)
{
    const options *o = &d->options;
    instruments_begin_program(&d->watching, in->program);
    sire_status status = run_pipeline(planned, in->program, &d->watching);
    instruments_end_program(&d->watching, status);
    if (status == SIRE_PASS_FAULT)
        leave_reproducer(d);
    bool has_values = in->program->stage >= SIRE_STAGE_PLAN || find_emitter(o->emit)->runs_code;
    sire_ending failure = sire_take_failure(d->context);
    bool has_crashed = status == SIRE_BAD_INPUT && failure && !sire_bound_of(failure);
    if ((status == SIRE_OK && has_values) || has_crashed)
        status = check_values(d, in->program);
    if (status != SIRE_OK || o->disable_output)
        return status;
    emission request = {
        .program = in->program,
        .entry = in->query ? in->query : in->entry,
        .filter = &o->watch.filter,
        .settings = &d->settings,
        .colour = strcmp(o->output, "-") == 0 && wants_colour(d, STDOUT_FILENO),
    };
    double start = sire_seconds();
    status = (in->query ? emit_value : find_emitter(o->emit)->emit)(&request, out);
    note_time(&d->watching, "output", start, false);
    return status;
}

static sire_status compile_program(driver *d, const step *written, const sire_source *source,
                                   sire_text *out)
{
    const options *o = &d->options;
    input in;
    step *planned = NULL;
    double start = sire_seconds();
    sire_status status = read_input(d, source, &in);
    note_time(&d->watching, "input", start, false);
    if (status == SIRE_OK)
        status = check_outputs(d);
    if (status == SIRE_OK && !plan(d, written, in.program->stage, &planned))
        status = SIRE_BAD_USAGE;
    if (status == SIRE_OK && o->print_pipeline) {
        sire_text_printf(out, "%s\n", d->pipeline_text.bytes);
    } else if (status == SIRE_OK && o->write_reproducer) {
        put_reproducer_header(out, d->pipeline_text.bytes, o->watch.verify_exec);
        sire_print(in.program, NULL, out);
    } else if (status == SIRE_OK) {
        status = run_and_emit(d, planned, &in, out);
    }
    if (o->split_input)
        sire_free_program(in.program);
    return status;
}

static sire_status compile_checking(driver *d, const step *written, const sire_source *source,
                                    sire_text *out)
{
    if (!d->options.verify_diagnostics || !source)
        return compile_program(d, written, source, out);
    expectations *expected = expect_diagnostics(d, source);
    compile_program(d, written, source, out);
    return check_expectations(expected) ? SIRE_OK : SIRE_BAD_INPUT;
}

/* Each part is a source of its own, with blank lines before it so that its line numbers hold. */
static sire_status compile_parts(driver *d, const step *written, const sire_source *whole,
                                 sire_text *out)
{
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
        const sire_source *source =
            sire_add_source(d->context, whole->name, part.bytes, part.length);
        sire_status status = source ? compile_checking(d, written, source, out) : SIRE_BAD_INPUT;
        worst = status > worst ? status : worst;
        sire_text_puts(out, is_marker && !d->options.disable_output ? SPLIT_MARKER "\n" : "");
        for (part.length = 0; part.length < lines;)
            sire_text_putc(&part, '\n');
    }
    free(part.bytes);
    return worst;
}

static sire_status compile_input(driver *d, const char *path, sire_text *out)
{
    const options *o = &d->options;
    step *written = NULL;
    const sire_source *source = NULL;
    if (!o->run_reproducer && !read_pipeline(d, NULL, &written))
        return SIRE_BAD_USAGE;
    if (!o->input && isatty(STDIN_FILENO))
        sire_report(d->context, SIRE_NOTE, 0, "reading standard input; see 'sire-opt -help'");
    if (!sire_read_bytes(d->context, path, 0, &d->input))
        return SIRE_BAD_INPUT;
    if (!input_is_seed(o))
        source = sire_add_file(d->context, path, d->input.bytes, d->input.length);
    if (!source && !input_is_seed(o))
        return SIRE_BAD_INPUT;
    if (o->run_reproducer && !read_pipeline(d, source, &written))
        return SIRE_BAD_USAGE;
    return (o->split_input && source ? compile_parts : compile_checking)(d, written, source, out);
}

sire_status compile(driver *d)
{
    options *o = &d->options;
    const char *path = o->input ? o->input : "-";
    if (o->watch.time_trace && !o->watch.time_trace_file)
        o->watch.time_trace_file =
            sire_format("%s.time-trace", strcmp(o->output, "-") == 0 ? "out" : o->output);
    sire_status status = check_outputs(d);
    if (status != SIRE_OK)
        return status;
    if (!instruments_start(&d->watching, &o->watch, d->context, wants_colour(d, STDERR_FILENO)))
        return SIRE_BAD_USAGE;
    sire_text out = {0};
    status = compile_input(d, path, &out);
    /* A file comes last, so that it is replaced only if all else succeeded. Standard output comes
     * before the reports, where tests that read both streams expect it. */
    bool comes_first = strcmp(o->output, "-") == 0;
    if (status == SIRE_OK && comes_first && !write_results(d, &out))
        status = SIRE_BAD_INPUT;
    bool written = o->write_reproducer ||
                   instruments_finish(&d->watching, path, sire_text_string(&d->pipeline_text));
    if (status == SIRE_OK && !(written && (comes_first || write_results(d, &out))))
        status = SIRE_BAD_INPUT;
    free(out.bytes);
    return status;
}
