/* Evaluation on the user's behalf: whose traces are shown, and how a failure is reported. */
#include "host.h"

#include <stdlib.h>

/* Past the first few calls only those in the user's own file are shown, and only so many. */
enum { LIBRARY_CALLS_SHOWN = 6, MOST_CALLS_SHOWN = 30 };

typedef struct {
    sire_context *context;
    sire_loc subject;
    size_t shown, left_out;
} call_notes;

bool shows_traces_at(const sire_context *context, sire_loc loc)
{
    return context->switches[SIRE_TRACE_IMPORTS] || !sire_is_imported(context, loc);
}

static void note_left_out(call_notes *notes)
{
    if (notes->left_out)
        sire_report(notes->context, SIRE_NOTE, 0, "by way of %zu more call%s", notes->left_out,
                    notes->left_out == 1 ? "" : "s");
    notes->left_out = 0;
}

static void note_call(void *data, sire_value law_name, uint32_t origin)
{
    call_notes *notes = data;
    bool is_named = law_name && sire_compare(law_name, sire_nat(0)) != 0;
    if (origin ? origin == notes->subject : !is_named)
        return;
    bool is_own = origin && !sire_is_imported(notes->context, origin);
    if (notes->shown >= (is_own ? MOST_CALLS_SHOWN : LIBRARY_CALLS_SHOWN)) {
        notes->left_out++;
        return;
    }
    note_left_out(notes);
    sire_text text = {0};
    sire_text_puts(&text, notes->shown ? "called from " : is_named ? "the function " : "");
    if (is_named)
        sire_format_nat(&text, law_name, SIRE_NAT_STRING);
    sire_report(notes->context, SIRE_NOTE, origin, "%s%s%s", sire_text_string(&text),
                is_named ? "" : "this function", notes->shown ? "" : " was running");
    notes->shown++;
    free(text.bytes);
}

/* With no `evaluation` to run again, only the function that was running is known. */
static void report_failure(sire_context *context, sire_loc loc, const char *subject,
                           const sire_outcome *outcome, const sire_evaluation *evaluation)
{
    if (context->muted)
        return;
    context->host->last_failure = outcome->ending;
    sire_text text = {0};
    sire_describe_outcome(&text, outcome);
    if (sire_bound_of(outcome->ending))
        sire_text_printf(&text, "; if it does end, raise %s", sire_bound_of(outcome->ending));
    sire_report(context, SIRE_ERROR, loc, "evaluating %s %s", subject, sire_text_string(&text));
    free(text.bytes);
    call_notes notes = {context, loc, 0, 0};
    if (!evaluation || !sire_find_calls(evaluation, outcome, note_call, &notes))
        note_call(&notes, outcome->law, outcome->origin);
    note_left_out(&notes);
    if (sire_bound_of(outcome->ending) && !context->switches[SIRE_JETS])
        sire_report(
            context, SIRE_NOTE, 0,
            "jets are off, so arithmetic counts in unary; see -no-jets and evaluation.jets");
}

void sire_report_outcome(sire_context *context, sire_loc loc, const char *subject,
                         const sire_outcome *outcome)
{
    report_failure(context, loc, subject, outcome, NULL);
}

sire_ending take_failure(sire_context *context)
{
    sire_ending ending = context->host->last_failure;
    context->host->last_failure = SIRE_RETURNED;
    return ending;
}

static sire_outcome evaluate(const sire_evaluation *evaluation, bool shows_traces)
{
    bool was_tracing = sire_set_tracing(false);
    sire_set_tracing(was_tracing && shows_traces);
    sire_outcome outcome = sire_evaluate(evaluation->function, evaluation->args, evaluation->count,
                                         evaluation->max_steps);
    sire_set_tracing(was_tracing);
    return outcome;
}

sire_value evaluate_at(sire_context *context, sire_loc loc, const char *subject,
                       const sire_evaluation *evaluation, bool shows_traces)
{
    sire_outcome outcome = evaluate(evaluation, shows_traces);
    if (outcome.ending != SIRE_RETURNED)
        report_failure(context, loc, subject, &outcome, evaluation);
    return outcome.ending == SIRE_RETURNED ? outcome.value : NULL;
}

sire_value sire_must_evaluate(sire_run *run, sire_value function, const sire_value *args,
                              size_t count)
{
    sire_context *context = run->context;
    host *h = context->host;
    const sire_global *global = run->global;
    global_record none = {0};
    global_record *record = global ? record_of(global) : &none;
    sire_evaluation evaluation = {
        function, args, count, h->trial_steps ? h->trial_steps : context->limits[SIRE_LIMIT_STEPS]};
    bool is_root = global && (global->entry || global->item->kind != SIRE_DEFINITION);
    if (is_root && run_record_of(run)->invocation->pass->pass.gives == SIRE_STAGE_PLAN &&
        count == 1)
        record->recipe = sire_keep(run_record_of(run)->owner, function);
    uint64_t traces = sire_trace_count();
    sire_outcome outcome = evaluate(&evaluation, record->traces != TRACES_SHOWN &&
                                                     shows_traces_at(context, record->global.loc));
    h->last_outcome = outcome;
    if (sire_trace_count() != traces && record->traces != TRACES_SHOWN)
        record->traces = h->trial_steps ? TRACES_OWED : TRACES_SHOWN;
    sire_item_kind kind = global ? global->item->kind : SIRE_DEFINITION;
    sire_count(run,
               kind == SIRE_ASSERTION ? "steps in assertions"
               : kind == SIRE_QUERY   ? "steps in the query"
                                      : "steps in definitions",
               outcome.steps);
    if (outcome.ending == SIRE_RETURNED)
        return outcome.value;
    record->has_failed |= !h->trial_steps;
    report_failure(context, record->global.loc, global ? sire_global_name(context, global) : "code",
                   &outcome, &evaluation);
    run_fail(run, SIRE_BAD_INPUT);
    return NULL;
}
