/* The values of globals, at any stage, and the assertions about them. */
#include "host.h"

#include <stdlib.h>

#include <sire/cfg.h>

void sire_set_known_value(sire_program *program, sire_global *global, sire_value value)
{
    global_record *record = record_of(global);
    record->value = sire_keep(program, value);
    record->traces = record->traces == TRACES_OWED ? NO_TRACES_YET : record->traces;
}

static void forget_value(sire_global *global)
{
    global_record *record = record_of(global);
    record->value = NULL;
    record->recipe = global->stage & SIRE_VALUE_STAGES ? record->recipe : NULL;
    record->steps_tried = 0;
    record->jet_is_known = record->jet_is_checked = record->has_failed = false;
}

void sire_forget_values(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        forget_value(global);
}

void forget_silent_values(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        if (record_of(global)->traces == TRACES_OWED)
            forget_value(global);
}

/* A value is known only if those that it depends on are, so the others need no look. */
void forget_changed_values(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program) {
        global_record *record = record_of(global);
        if (record->value && !record->changed)
            record->changed = mentions_changed(global);
        if (record->changed)
            forget_value(global);
    }
    SIRE_EACH_GLOBAL (global, program)
        record_of(global)->changed = false;
}

static bool note_unknown(void *unknown, sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL && !sire_known_value(e->global))
        SIRE_PUSH((sire_globals *)unknown, e->global);
    return true;
}

static sire_status compile_copy(sire_program *program, sire_global *global)
{
    uint64_t trial_steps = program->context->host->trial_steps;
    global_record *record = record_of(global);
    if (trial_steps && trial_steps <= record->steps_tried)
        return SIRE_BAD_INPUT;
    program->context->host->last_outcome = (sire_outcome){0};
    sire_program *space = take_workspace(program->context);
    global_record copy = {.global = *global, .program = program, .traces = record->traces};
    copy.global.code = sire_clone(space, global->code);
    sire_status status = lower_global(program, space, &copy.global, SIRE_STAGE_PLAN);
    if (status == SIRE_OK)
        sire_set_known_value(program, global, copy.global.code->constant.value);
    else if (trial_steps)
        record->steps_tried = trial_steps;
    record->recipe = copy.recipe;
    record->traces = copy.traces;
    record->has_failed |= copy.has_failed;
    check_for_missed_jet(program, global);
    return_workspace(space);
    return status;
}

static sire_status run_deferred(sire_program *program, sire_global *query)
{
    const sire_pass *pass = sire_need_pass(program->context, "to-cfg", 0);
    if (!pass)
        return SIRE_BAD_USAGE;
    run_record r;
    run_begin(&r, program, sire_default_invocation(pass));
    r.run.global = query;
    sire_value function = record_of(query)->recipe =
        sire_known_value(query->code->call.callee->global);
    sire_attachment *versions = sire_attach_versions(program, false);
    sire_value value =
        sire_must_evaluate(&r.run, function, &query->code->call.args[0]->constant.value, 1);
    sire_detach_versions(versions);
    record_of(query)->value = sire_keep(program, value);
    return run_end(&r);
}

/* What a global mentions comes first, by a list, so that a long chain needs no deep recursion. */
sire_status sire_value_of(sire_program *program, sire_global *global, sire_value *value)
{
    sire_use_target(program->target);
    sire_globals wanted = {0};
    sire_status status = SIRE_OK;
    if (!sire_known_value(global))
        SIRE_PUSH(&wanted, global);
    while (wanted.count > 0 && status == SIRE_OK) {
        size_t count = wanted.count;
        sire_global *next = wanted.items[count - 1];
        if (!sire_known_value(next)) {
            sire_visit(next->code, note_unknown, &wanted);
            if (wanted.count > count)
                continue;
            status = (next->stage == SIRE_STAGE_CFG ? run_deferred : compile_copy)(program, next);
        }
        wanted.count--;
    }
    free(wanted.items);
    check_for_missed_jet(program, global);
    *value = sire_known_value(global);
    return status;
}

sire_value sire_try_value_of(sire_program *program, sire_global *global, uint64_t max_steps,
                             sire_outcome *outcome)
{
    sire_context *context = program->context;
    host *h = context->host;
    uint64_t outer_steps = h->trial_steps;
    sire_value value = NULL;
    bool was_tracing = sire_set_tracing(false);
    h->trial_steps = max_steps ? max_steps : 1;
    h->last_outcome = (sire_outcome){0};
    context->muted++;
    sire_value_of(program, global, &value);
    context->muted--;
    h->trial_steps = outer_steps;
    sire_set_tracing(was_tracing);
    if (outcome)
        *outcome = h->last_outcome;
    /* Inlining ran out of its budget, or an earlier try failed. */
    if (outcome && !value && outcome->ending == SIRE_RETURNED)
        *outcome = (sire_outcome){.ending = SIRE_OUT_OF_STEPS};
    return value;
}

sire_value sire_global_value(sire_run *run, sire_global *global)
{
    sire_value value = sire_known_value(global);
    if (value && !record_of(global)->jet_is_checked)
        check_for_missed_jet(run_record_of(run)->owner, global);
    if (value || run->failed)
        return value;
    sire_status status = sire_value_of(run_record_of(run)->owner, global, &value);
    if (status != SIRE_OK)
        run_fail(run, status);
    return value;
}

sire_value sire_try_global_value(sire_run *run, sire_global *global, uint64_t max_steps)
{
    sire_value value = sire_known_value(global);
    return value ? value : sire_try_value_of(run_record_of(run)->owner, global, max_steps, NULL);
}
