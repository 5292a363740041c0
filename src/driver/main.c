/* sire-opt: reads the flags and settings, and does the one job that they ask for. */
#include "driver.h"

#include "../tools/common/startup.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool wants_colour(const driver *d, int file)
{
    const sire_setting *choice = sire_find_setting(d->context, "output", "color");
    if (choice && strcmp(choice->value, "auto") != 0)
        return strcmp(choice->value, "always") == 0;
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(refusal && refusal[0]) && terminal && strcmp(terminal, "dumb") != 0 && isatty(file);
}

static void choose_prettiness(const driver *d)
{
    const sire_setting *choice = sire_find_setting(d->context, "output", "pretty");
    bool is_auto = !choice || strcmp(choice->value, "auto") == 0;
    bool is_always = !is_auto && strcmp(choice->value, "always") == 0;
    bool is_on_screen = strcmp(d->options.output, "-") == 0 && isatty(STDOUT_FILENO);
    sire_set_switch(d->context, SIRE_PRETTY_OUTPUT, is_always || (is_auto && is_on_screen));
    sire_set_switch(d->context, SIRE_PRETTY_DUMPS, is_always || (is_auto && isatty(STDERR_FILENO)));
}

void show_report(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    const driver *d = data;
    sire_text out = {0};
    clear_progress();
    sire_render_report(d->context, &out, severity, loc, message, wants_colour(d, STDERR_FILENO));
    sire_flush_to_stderr(&out);
}

static sire_status print_listing(const driver *d)
{
    sire_text out = {0};
    sire_status status = SIRE_OK;
    if (d->options.print_config)
        sire_print_settings(d->context, &out);
    else
        status = list_passes(d, &out);
    if (status == SIRE_OK && !sire_write_output(d->context, d->options.output, &out, 0))
        status = SIRE_BAD_INPUT;
    free(out.bytes);
    return status;
}

static int run(void *data)
{
    driver *d = data;
    const options *o = &d->options;
    if (o->print_passes)
        return (int)print_listing(d);
    if (o->new_plugin)
        return (int)create_plugin(d, o->new_plugin);
    if (o->repl)
        return (int)run_repl(d);
    d->output = sire_need_output(d->context, o->emit);
    if (!d->output)
        return SIRE_BAD_USAGE;
    check_output_flags(o, d->output);
    return (int)(o->print_pipeline && !o->input ? print_planned_pipeline(d) : compile(d));
}

int main(int argc, char **argv)
{
    static driver d;
    prepare_process();
    sire_prefer_huge_pages();
    read_options(&d.options, argc, argv);
    d.context = sire_new_context();
    if (d.options.input)
        sire_add_input_file(d.context, d.options.input);
    sire_set_report_handler(d.context, show_report, &d);
    if (!load_settings(d.context, &d.options))
        return SIRE_BAD_USAGE;
    catch_crashes(&d);
    if (d.options.print_config) /* before any plugin loads, so that a bad one can be tracked down */
        return (int)print_listing(&d);
    if (!sire_apply_settings(d.context))
        return SIRE_BAD_USAGE;
    choose_prettiness(&d);
    sire_set_verifying(d.context, !d.options.disable_verify);
    /* Nothing is freed: the process is about to end. */
    return sire_in_context(d.context, run, &d);
}
