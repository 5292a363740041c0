/* Running a program's entry as a procedure, which is the one time that its effects happen. */
#include "host.h"

#include <sire/cfg.h>

typedef struct {
    sire_program *program;
    sire_strings args;
} request;

/* The default is there to end a compilation that has gone wrong; a procedure may well run for ever.
 */
static uint64_t most_steps(sire_context *context)
{
    const sire_setting *steps = sire_find_setting(context, "limits", "steps");
    bool is_default =
        !steps || sire_locate(context, steps->value_loc).source == context->host->settings.defaults;
    return is_default ? UINT64_MAX : sire_get_limit(context, SIRE_LIMIT_STEPS);
}

static int run_entry(void *data)
{
    const request *asked = data;
    sire_context *context = asked->program->context;
    const sire_setting *root = sire_find_setting(context, "run", "file-root");
    if (root && !sire_is_directory(root->value)) {
        sire_report(context, SIRE_ERROR, root->value_loc, "there is no directory '%s'",
                    root->value);
        return SIRE_BAD_USAGE;
    }
    sire_global *entry = sire_find_entry(asked->program);
    sire_value procedure = NULL;
    sire_status found = entry ? sire_value_of(asked->program, entry, &procedure) : SIRE_BAD_USAGE;
    if (found != SIRE_OK)
        return (int)found;
    EACH_WATCHER (watcher, context)
        if (watcher->before_run)
            watcher->before_run(watcher->data, asked->program, procedure);
    sire_procedure_call call = {sizeof call, asked->args, root ? root->value : NULL};
    sire_attachment *versions = asked->program->stage == SIRE_STAGE_CFG
                                    ? sire_attach_versions(asked->program, false)
                                    : NULL;
    sire_outcome outcome = sire_run_procedure(procedure, &call, most_steps(context));
    sire_detach_versions(versions);
    /* By the name that the user gave, without the number that tells it from earlier bindings. */
    const char *name =
        sire_global_name(context, &(sire_global){.word = entry->word,
                                                 .number = entry->word ? 0 : entry->number,
                                                 .item = entry->item});
    if (outcome.ending != SIRE_RETURNED)
        sire_report_outcome(context, entry->loc, name, &outcome);
    return outcome.ending == SIRE_RETURNED ? SIRE_OK : SIRE_BAD_INPUT;
}

sire_status sire_run_entry(sire_program *program, const char *const *args, size_t count)
{
    if (!program->target->has_effects) {
        sire_report(program->context, SIRE_ERROR, 0,
                    "the target %s has no procedures to run; -eval gives the value of a call",
                    program->target->name);
        return SIRE_BAD_USAGE;
    }
    double start = sire_seconds();
    int status = sire_in_context(program->context, run_entry,
                                 &(request){program, {(const char **)args, count, 0}});
    announce_phase(program->context, "run", start);
    return (sire_status)status;
}
