/* The files that flags name for writing: none may be an input, or another of them. */
#include "driver.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *flag, *path;
    unsigned flags;
} named_output;

/* `sire-opt a.sir -o a.sir` edits the file, and is the one way to write over an input. */
static unsigned output_flags(const driver *d)
{
    const options *o = &d->options;
    bool is_edit = o->input && strcmp(o->input, o->output) == 0 && strcmp(o->emit, "sir") == 0 &&
                   !o->print_pipeline && !o->run_reproducer &&
                   strcmp(sire_language_of(&d->input), "sir") == 0;
    bool is_program = d->output->writes == SIRE_WRITES_PROGRAM && !o->print_pipeline;
    return (is_edit ? SIRE_WRITE_IN_PLACE : 0) | (is_program ? SIRE_WRITE_EXECUTABLE : 0);
}

/* The one file of a snapshot whose name is known beforehand; NULL if there is no such folder yet.
 */
static const char *root_file_of(const driver *d)
{
    if (!sire_is_directory(d->options.output))
        return NULL;
    char *path = sire_format("%s/root.plan", d->options.output);
    const char *kept = sire_word_of(d->context, path)->bytes;
    free(path);
    return kept;
}

sire_status check_outputs(const driver *d)
{
    const options *o = &d->options;
    /* A reproducer is seldom written, so a run does not fail for want of a place for it. */
    bool may_replace = o->reproducer && !o->run_reproducer && access(o->reproducer, W_OK) == 0;
    bool is_folder =
        d->output->writes == SIRE_WRITES_FOLDER; /* whose other files are checked later */
    const named_output outputs[] = {
        {"-o",
         o->disable_output || o->write_reproducer ? NULL
         : is_folder                              ? root_file_of(d)
                                                  : o->output,
         output_flags(d)},
        {"-MF", o->dependency_file, 0},
        {"-report", o->watch.report, 0},
        {"-profile", o->watch.profile && o->watch.profile[0] ? o->watch.profile : NULL, 0},
        {"-info-output-file", o->watch.info_file, 0},
        {"-time-trace-file", o->watch.time_trace_file, 0},
        {"-write-reproducer", o->write_reproducer, 0},
        {"-reproducer", may_replace ? o->reproducer : NULL, 0},
    };
    for (const named_output *each = outputs; each < outputs + SIRE_COUNT(outputs); each++) {
        sire_status status =
            each->path ? sire_check_output(d->context, each->path, each->flags) : SIRE_OK;
        if (status != SIRE_OK)
            return status;
        for (const named_output *other = outputs; each->path && other < each; other++) {
            if (!other->path || !sire_outputs_clash(other->path, each->path) ||
                other->path == o->write_reproducer)
                continue;
            sire_report(d->context, SIRE_ERROR, 0, "%s and %s would both write '%s'", other->flag,
                        each->flag, each->path);
            return SIRE_BAD_USAGE;
        }
    }
    return SIRE_OK;
}

static bool write_dependencies(const driver *d)
{
    const options *o = &d->options;
    sire_text rule = {0};
    bool written =
        sire_print_dependencies(d->context, o->dependency_target ? o->dependency_target : o->output,
                                &rule) &&
        sire_write_output(d->context, o->dependency_file, &rule, 0);
    free(rule.bytes);
    return written;
}

bool write_results(const driver *d, const sire_text *out)
{
    const options *o = &d->options;
    if (o->write_reproducer)
        return sire_write_output(d->context, o->write_reproducer, out, 0);
    return (!o->dependency_file || write_dependencies(d)) &&
           (o->disable_output ||
            (d->output->writes == SIRE_WRITES_FOLDER
                 ? sire_write_folder(d->context, o->output, out)
                 : sire_write_output(d->context, o->output, out, output_flags(d))));
}
