/* The values of globals, at any stage, and the assertions about them. */
#include "host.h"

#include <stdlib.h>

enum { SHOWN_VALUE_LIMIT = 2000 };

typedef SIRE_VECTOR(sire_global *) global_list;

sire_value sire_known_value(const sire_global *global)
{
    bool is_constant = global->code->kind == SIRE_CONST;
    return is_constant ? global->code->constant.value : record_of(global)->value;
}

void sire_set_known_value(sire_program *program, sire_global *global, sire_value value)
{
    record_of(global)->value = sire_keep(program, value);
}

static void forget_value(sire_global *global)
{
    global_record *record = record_of(global);
    record->value = NULL;
    record->steps_tried = 0;
    record->jet_is_known = false;
}

void sire_forget_values(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        forget_value(global);
}

static bool mentions_changed(const sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL)
        return record_of(e->global)->changed;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (mentions_changed(*sire_child(e, i)))
            return true;
    return false;
}

/* A value is known only if those that it depends on are, so the others need no look. */
void forget_changed_values(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program) {
        global_record *record = record_of(global);
        if (record->value && !record->changed)
            record->changed = mentions_changed(global->code);
        if (record->changed)
            forget_value(global);
    }
    SIRE_EACH_GLOBAL (global, program)
        record_of(global)->changed = false;
}

static bool note_unknown(void *unknown, sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL && !sire_known_value(e->global))
        SIRE_PUSH((global_list *)unknown, e->global);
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
    global_record copy = {.global = *global};
    copy.global.code = sire_clone(space, global->code);
    sire_status status = lower_global(program, space, &copy.global, SIRE_STAGE_PLAN);
    if (status == SIRE_OK)
        sire_set_known_value(program, global, copy.global.code->constant.value);
    else if (trial_steps)
        record->steps_tried = trial_steps;
    return_workspace(space);
    return status;
}

/* What a global mentions comes first, by a list, so that a long chain needs no deep recursion. */
sire_status sire_value_of(sire_program *program, sire_global *global, sire_value *value)
{
    global_list wanted = {0};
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
            status = compile_copy(program, next);
        }
        wanted.count--;
    }
    free(wanted.items);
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

void sire_report_outcome(sire_context *context, sire_loc loc, const char *subject,
                         const sire_outcome *outcome)
{
    const char *setting = outcome->ending == SIRE_OUT_OF_STEPS    ? "steps"
                          : outcome->ending == SIRE_OUT_OF_STACK  ? "stack"
                          : outcome->ending == SIRE_OUT_OF_MEMORY ? "memory"
                                                                  : NULL;
    sire_text text = {0};
    sire_describe_outcome(&text, outcome);
    if (setting)
        sire_text_printf(&text, "; if it does end, raise limits.%s", setting);
    sire_report(context, SIRE_ERROR, loc, "evaluating %s %s", subject, sire_text_string(&text));
    text.length = 0;
    bool is_named = outcome->law && sire_compare(outcome->law, sire_nat(0)) != 0;
    if (is_named)
        sire_format_nat(&text, outcome->law, SIRE_NAT_STRING);
    if (outcome->origin ? outcome->origin != loc : is_named)
        sire_report(context, SIRE_NOTE, outcome->origin, "%s%s was running",
                    is_named ? "the function " : "this function", sire_text_string(&text));
    free(text.bytes);
}

sire_value sire_must_evaluate(sire_run *run, sire_value function, const sire_value *args,
                              size_t count)
{
    host *h = run->context->host;
    uint64_t steps = h->trial_steps ? h->trial_steps : run->context->limits[SIRE_LIMIT_STEPS];
    h->last_outcome = sire_evaluate(function, args, count, steps);
    sire_item_kind kind = run->global ? run->global->item->kind : SIRE_DEFINITION;
    sire_count(run,
               kind == SIRE_ASSERTION ? "steps in assertions"
               : kind == SIRE_QUERY   ? "steps in the query"
                                      : "steps in definitions",
               h->last_outcome.steps);
    if (h->last_outcome.ending == SIRE_RETURNED)
        return h->last_outcome.value;
    const sire_global *global = run->global;
    sire_report_outcome(run->context, global ? global->loc : 0,
                        global ? sire_global_name(run->context, global) : "code", &h->last_outcome);
    run_fail(run, SIRE_BAD_INPUT);
    return NULL;
}

sire_status sire_check_assertion(sire_program *program, const sire_item *assertion)
{
    sire_value left = NULL;
    sire_value right = NULL;
    sire_status status = sire_value_of(program, assertion->global, &left);
    if (status == SIRE_OK)
        status = sire_value_of(program, assertion->expected, &right);
    if (status != SIRE_OK || sire_compare(left, right) == 0)
        return status;
    sire_text text = {0};
    sire_text_puts(&text, "\n  left:  ");
    sire_format_value(&text, left, SIRE_IN_FULL, SHOWN_VALUE_LIMIT);
    sire_text_puts(&text, "\n  right: ");
    sire_format_value(&text, right, SIRE_IN_FULL, SHOWN_VALUE_LIMIT);
    sire_report(program->context, SIRE_ERROR, assertion->loc, "assertion failed%s",
                sire_text_string(&text));
    free(text.bytes);
    return SIRE_BAD_INPUT;
}
