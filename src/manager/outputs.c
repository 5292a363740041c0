/* Outputs: passes that write a program, and that -emit=NAME finds as "emit-NAME". */
#include "host.h"

#include <stdlib.h>
#include <string.h>

#include <sire/compiler.h>

const sire_pass *sire_need_output(sire_context *context, const char *name)
{
    const sire_pass *output = NULL;
    char *pass_name = sire_format(SIRE_OUTPUT_PREFIX "%s", name);
    bool loaded = sire_find_pass(context, pass_name, 0, &output);
    free(pass_name);
    if (!loaded || (output && output->emit))
        return loaded ? output : NULL;
    sire_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; (output = sire_pass_at(context, i)); i++)
        if (output->emit)
            sire_suggest(&suggestion, output->name + strlen(SIRE_OUTPUT_PREFIX));
    sire_report_unknown(context, 0, &suggestion, "there is no output '%s'", name);
    if (!suggestion.best)
        sire_report(context, SIRE_NOTE, 0, "-print-passes lists the outputs");
    return NULL;
}

const char *sire_default_pipeline(const sire_pass *output)
{
    return output->default_pipeline ? output->default_pipeline : "default";
}

unsigned sire_stages_taken(const sire_pass *output)
{
    return output->takes;
}

sire_global *sire_find_entry(const sire_program *program)
{
    sire_global *chosen = program_record_of(program)->entry;
    size_t marked = 0;
    if (chosen)
        return chosen;
    SIRE_EACH_GLOBAL (global, program) {
        marked += global->entry;
        chosen = global->entry ? global : chosen;
    }
    if (marked == 1)
        return chosen;
    sire_report(program->context, SIRE_ERROR, 0,
                "%s marked #[entry], so say which with -entry=NAME",
                marked ? "several globals are" : "no global is");
    return NULL;
}

void sire_set_entry(sire_program *program, sire_global *entry)
{
    program_record_of(program)->entry = entry;
    entry->entry = true;
}

sire_global *sire_entry_of(sire_run *run)
{
    sire_global *entry = sire_find_entry(run_record_of(run)->owner);
    if (!entry)
        run_fail(run, SIRE_BAD_USAGE);
    return entry;
}

bool sire_needs_target(sire_run *run, const char *name)
{
    const char *own = run->program->target->name;
    if (strcmp(own, name) == 0)
        return true;
    sire_report(run->context, SIRE_ERROR, 0,
                "'%s' is for the target %s, but this program is for %s",
                run_record_of(run)->invocation->pass->pass.name, name, own);
    run_fail(run, SIRE_BAD_USAGE);
    return false;
}

typedef struct {
    sire_program *program;
    const sire_pass *output;
    sire_text *out;
} emission;

static int emit(void *data)
{
    const emission *job = data;
    run_record r;
    run_begin(&r, job->program, sire_default_invocation(job->output));
    sire_status status = r.run.failed ? SIRE_OK : job->output->emit(&r.run, job->out);
    if (status != SIRE_OK)
        run_fail(&r.run, status);
    return (int)run_end(&r);
}

sire_status sire_emit(sire_program *program, const sire_pass *output, sire_text *out)
{
    sire_context *context = program->context;
    if (!output->emit || !(output->takes & program->stage)) {
        sire_report(context, SIRE_ERROR, 0, "'%s' is not an output that takes the %s stage",
                    output->name, sire_stage_name(program->stage));
        return SIRE_BAD_USAGE;
    }
    size_t errors = context->error_count;
    double start = sire_seconds();
    int status = sire_in_context(context, emit, &(emission){program, output, out});
    if (status != SIRE_OK && context->error_count == errors)
        sire_report(context, SIRE_ERROR, 0, "'%s' failed, and did not say why", output->name);
    if (!context->host->running) /* one output may call another */
        announce_phase(context, "output", start);
    return (sire_status)status;
}
