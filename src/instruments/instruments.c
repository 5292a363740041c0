/* The watcher that calls each instrument that the user has asked for. */
#include "instruments.h"

#include "../manager/host.h"
#include "diff.h"

#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* 0 or a regcomp error. */
static int match(const char *pattern, const char *name, bool *matches)
{
    regex_t compiled;
    int error = regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB);
    *matches = !error && regexec(&compiled, name, 0, NULL, 0) == 0;
    if (!error)
        regfree(&compiled);
    return error;
}

static bool check_pattern(sire_context *context, const char *pattern)
{
    bool matches = false;
    if (!pattern || match(pattern, "", &matches) == 0)
        return true;
    sire_report(context, SIRE_ERROR, 0, "'%s' is not a regular expression", pattern);
    return false;
}

static bool check_pass_names(sire_context *context, const sire_strings *lists)
{
    for (size_t i = 0; i < lists->count; i++) {
        for (const char *at = lists->items[i]; *at; at += *at == ',') {
            size_t length = strcspn(at, ",");
            if (!sire_need_pass(context, sire_intern(context, at, length)->bytes, 0))
                return false;
            at += length;
        }
    }
    return true;
}

static bool bisect(instruments *w, const char *what, const sire_pass *pass,
                   const sire_global *global, const char *rewrite)
{
    bool runs = ++w->bisect_count <= w->options.bisect_limit;
    sire_text line = {0};
    sire_text_printf(&line, "BISECT: %srunning %s (%llu) %s%s%s%s%s\n", runs ? "" : "NOT ", what,
                     (unsigned long long)w->bisect_count, pass->name, global ? " on " : "",
                     global ? sire_global_name(w->context, global) : "", rewrite ? ": " : "",
                     rewrite ? rewrite : "");
    sire_flush_to_stderr(&line);
    return runs;
}

static bool bisect_rewrite(void *w, const sire_pass *pass, const sire_global *global,
                           const char *what)
{
    return bisect(w, "rewrite", pass, global, what);
}

static void put_banner(const instruments *w, sire_text *out, const char *format, ...)
    SIRE_PRINTF(3, 4);

static void put_banner(const instruments *w, sire_text *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sire_text_puts(out, w->options.colour ? "\033[1m; *** IR " : "; *** IR ");
    sire_text_vprintf(out, format, arguments);
    sire_text_puts(out, w->options.colour ? " ***\033[0m\n" : " ***\n");
    va_end(arguments);
}

static void dump(const instruments *w, const sire_program *program, const char *when,
                 const char *name)
{
    sire_text out = {0};
    sire_print_options options = {sizeof options, (void *)&w->options.filter,
                                  .wants = passes_filter,
                                  .as_data = sire_get_switch(w->context, SIRE_PRETTY_DUMPS)};
    put_banner(w, &out, "Dump %s %s", when, name);
    sire_print(program, &options, &out);
    sire_flush_to_stderr(&out);
}

static void put_diff(const instruments *w, sire_text *out, const change *c)
{
    diff_lines lines = diff_texts(c->before, c->after);
    for (size_t i = 0; i < lines.count; i++) {
        const diff_line *line = &lines.items[i];
        bool coloured = w->options.colour && line->sign != ' ';
        sire_text_puts(out, !coloured ? "" : line->sign == '-' ? "\033[31m" : "\033[32m");
        sire_text_putc(out, line->sign);
        sire_text_add(out, line->text, line->length);
        sire_text_puts(out, coloured ? "\033[0m\n" : "\n");
    }
    free(lines.items);
}

static void print_changes(const instruments *w, const char *pass, const change_list *changes)
{
    const char *style = w->options.print_changed;
    sire_text out = {0};
    if (changes->count == 0 && strcmp(style, "quiet") != 0)
        put_banner(w, &out, "Dump After %s omitted because no change", pass);
    for (size_t i = 0; i < changes->count; i++) {
        const change *c = &changes->items[i];
        put_banner(w, &out, "%s After %s on %s", c->after[0] ? "Dump" : "Deleted", pass, c->name);
        if (strcmp(style, "diff") == 0)
            put_diff(w, &out, c);
        else
            sire_text_puts(&out, c->after);
    }
    sire_flush_to_stderr(&out);
}

/* Gives what has changed since `latest`, which is then to be replaced by `now`. */
static change_list find_changes(const instruments *w, const sire_program *program, bool as_data,
                                const snapshot *latest, snapshot *now)
{
    *now = take_snapshot(program, &w->options.filter, as_data);
    return compare_snapshots(latest, now);
}

/* `pass` is NULL for the input. */
static void follow_changes(instruments *w, const sire_program *program, const char *pass,
                           double seconds, bool changed)
{
    for (int for_report = 0; for_report < 2; for_report++) {
        if (!(for_report ? w->options.report : w->options.print_changed))
            continue;
        snapshot *latest = &w->latest[for_report];
        snapshot now = *latest;
        bool as_data = for_report || sire_get_switch(w->context, SIRE_PRETTY_DUMPS);
        change_list changes =
            changed ? find_changes(w, program, as_data, latest, &now) : (change_list){0};
        if (for_report)
            report_step(w, program, pass, seconds, &changes);
        else if (pass)
            print_changes(w, pass, &changes);
        free(changes.items);
        if (changed)
            free_snapshot(latest);
        *latest = now;
    }
}

static void before_pipeline(void *data, sire_program *program, const sire_pipeline *pipeline)
{
    instruments *w = data;
    w->pipeline.length = w->report_rounds.length = w->report_remarks.length = 0;
    sire_print_pipeline(pipeline, &w->pipeline);
    note_global_names(w, program);
    if (w->profile)
        sire_prepare_profile(w->profile, program);
    if (w->options.print_changed && strcmp(w->options.print_changed, "quiet") != 0)
        dump(w, program, "At", "Start");
    follow_changes(w, program, NULL,
                   w->events.count ? w->events.items[w->events.count - 1].seconds : 0, true);
}

static void after_pipeline(void *data, sire_program *program, sire_status status)
{
    (void)program;
    instruments *w = data;
    w->has_run_to_end |= status == SIRE_OK;
    free_snapshot(&w->latest[0]);
    free_snapshot(&w->latest[1]);
    end_observations(w, status == SIRE_OK);
}

static void enable_remarks(const sire_pass *pass, const char *pattern, sire_remark_kind kind)
{
    bool matches = false;
    if (pattern && match(pattern, pass->name, &matches) == 0 && matches)
        sire_enable_remarks(pass, kind);
}

static bool is_standard(const sire_program *program, const sire_pass *pass)
{
    const char *standard = sire_standard_pass(program->stage);
    return standard && strcmp(standard, pass->name) == 0;
}

static bool skips(void *data, const sire_pass *pass)
{
    instruments *w = data;
    return w->options.bisects && !bisect(w, "pass", pass, NULL, NULL);
}

static void before_pass(void *data, sire_program *program, const sire_pass *pass)
{
    instruments *w = data;
    const sire_instrument_options *options = &w->options;
    enable_remarks(pass, options->remarks, SIRE_DONE);
    enable_remarks(pass, options->remarks_missed, SIRE_MISSED);
    if (options->print_before_all ||
        lists_name(&options->print_before, pass->name, strlen(pass->name)))
        dump(w, program, "Before", pass->name);
    /* Code is run by way of the standard passes, so those cannot differ from themselves. */
    w->compares = options->verify_exec && !is_standard(program, pass);
    if (w->compares)
        observe_before(w, program);
    w->globals_before_pass = program->global_count;
    w->pass_start = sire_seconds();
}

static sire_status after_pass(void *data, sire_program *program, const sire_pass *pass,
                              sire_status status, bool changed)
{
    instruments *w = data;
    const char *name = pass->name;
    note_time(w, name, w->pass_start, true);
    if (status != SIRE_OK)
        return status;
    if (program->global_count != w->globals_before_pass)
        note_global_names(w, program);
    if (w->options.print_after_all || lists_name(&w->options.print_after, name, strlen(name)))
        dump(w, program, "After", name);
    follow_changes(w, program, name, w->events.items[w->events.count - 1].seconds, changed);
    return w->compares && changed ? compare_after(w, program, pass) : SIRE_OK;
}

static void after_phase(void *data, const char *name, double start)
{
    instruments *w = data;
    if (w->profile && strcmp(name, "run") == 0)
        sire_stop_profile(w->profile);
    note_time(w, name, start, false);
}

static void after_values(void *data, sire_program *program)
{
    instruments *w = data;
    if (w->profile && !w->options.runs)
        profile_roots(w, program);
}

static void before_run(void *data, sire_program *program, sire_value procedure)
{
    instruments *w = data;
    if (w->options.profile)
        sire_start_profile(w->profile, program, &procedure, 1);
}

static bool shows(void *data, const sire_item *item)
{
    return passes_filter(&((instruments *)data)->options.filter, item);
}

sire_instruments *sire_attach_instruments(sire_context *context,
                                          const sire_instrument_options *given)
{
    sire_instrument_options options = {0};
    memcpy(&options, given, given->size < sizeof options ? given->size : sizeof options);
    if (!check_pattern(context, options.remarks) ||
        !check_pattern(context, options.remarks_missed) ||
        !check_pass_names(context, &options.print_before) ||
        !check_pass_names(context, &options.print_after))
        return NULL;
    reset_counters_and_remarks(context);
    instruments *w = sire_alloc(1, sizeof *w);
    *w = (instruments){options, context, .start = sire_seconds()};
    w->profile = options.profile || options.report ? sire_new_profile(context) : NULL;
    context->host->verifies_execution = options.verify_exec;
    if (options.bisects)
        sire_set_rewrite_gate(context, bisect_rewrite, w);
    sire_attach_watcher(context, &(sire_watcher){sizeof(sire_watcher), w, before_pipeline,
                                                 after_pipeline, skips, before_pass, after_pass,
                                                 after_phase, shows, after_values, before_run,
                                                 options.report ? report_round : NULL,
                                                 options.report ? report_remark : NULL});
    return w;
}

static bool has_run(const instruments *w, const sire_pass *pass)
{
    for (size_t i = 0; i < w->events.count; i++)
        if (w->events.items[i].name == pass->name)
            return true;
    return false;
}

static void warn_of_idle_names(const instruments *w, const char *flag_name,
                               const sire_strings *names)
{
    const sire_pass *pass = NULL;
    for (size_t i = 0; (pass = sire_pass_at(w->context, i)); i++)
        if (lists_name(names, pass->name, strlen(pass->name)) && !has_run(w, pass))
            sire_report(w->context, SIRE_WARNING, 0, "%s names '%s', which did not run", flag_name,
                        pass->name);
}

bool sire_finish_instruments(sire_instruments *w, const char *title)
{
    warn_of_unknown_names(w);
    if (w->has_run_to_end && !w->options.bisects) {
        warn_of_idle_names(w, "-print-before", &w->options.print_before);
        warn_of_idle_names(w, "-print-after", &w->options.print_after);
    }
    finish_execution_checks(w);
    bool written = write_measures(w);
    if (w->options.profile)
        written &= write_profile(w);
    if (w->options.report && w->report_steps.length > 0)
        written &= write_report(w, title);
    if (w->options.bisects)
        sire_set_rewrite_gate(w->context, NULL, NULL);
    w->context->host->verifies_execution = false;
    sire_detach_watcher(w->context, w);
    reset_counters_and_remarks(w->context);
    free(w->pipeline.bytes);
    free(w->global_names.items);
    free(w->events.items);
    free(w->report_steps.bytes);
    free(w->report_rounds.bytes);
    free(w->report_remarks.bytes);
    sire_map_free(&w->remarks_by_global);
    sire_free_profile(w->profile);
    free(w);
    return written;
}
