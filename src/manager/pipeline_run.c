/* Runs a planned pipeline. */
#include "pipeline.h"

#include <stdlib.h>

typedef SIRE_VECTOR(const sire_pass *) pass_list;

typedef struct {
    sire_program *program;
    const sire_pipeline *pipeline;
    sire_map given_up; /* the loops that have said so */
    uint64_t rounds;   /* of all loops so far */
} runner;

/* Fixpoints multiply too, but only a run can tell by how much. */
enum { MOST_ROUNDS = 10 * MOST_STEPS };

static sire_status run_steps(runner *r, const step *first, pass_list *changers);

static void note_changer(pass_list *changers, const sire_pass *pass)
{
    for (size_t i = 0; i < changers->count; i++)
        if (changers->items[i] == pass)
            return;
    SIRE_PUSH(changers, pass);
}

static sire_status report_unsettled(runner *r, const step *loop, const pass_list *changers)
{
    sire_text names = {0};
    for (size_t i = 0; i < changers->count; i++)
        sire_text_printf(&names, "%s'%s'", i ? ", " : "", changers->items[i]->name);
    if (!loop->gives_up || !sire_map_at(&r->given_up, loop->loc + 1)->number++)
        sire_report(
            r->program->context, loop->gives_up ? SIRE_WARNING : SIRE_ERROR, loop->loc,
            "this fixpoint %s %llu rounds; still changing things: %s. If it would%s, raise %s",
            loop->gives_up ? "gave up after" : "did not settle in",
            (unsigned long long)loop->rounds, sire_text_string(&names),
            loop->gives_up ? " settle" : "",
            loop->has_own_rounds ? "the number in fixpoint<N>" : "limits.rounds");
    free(names.bytes);
    return loop->gives_up ? SIRE_OK : SIRE_PASS_FAULT;
}

static sire_status count_round(runner *r, const step *loop)
{
    if (++r->rounds <= MOST_ROUNDS)
        return SIRE_OK;
    sire_report(
        r->program->context, SIRE_ERROR, loop->loc,
        "the loops of a pipeline may take 1,000,000 rounds in all, and these do not settle");
    return SIRE_PASS_FAULT;
}

static void announce_round(const runner *r, const step *loop, uint64_t round)
{
    EACH_WATCHER (watcher, r->program->context)
        if (watcher->on_round)
            watcher->on_round(watcher->data, loop->kind == STEP_FIXPOINT ? "fixpoint" : "repeat",
                              round);
}

static sire_status run_loop(runner *r, const step *loop, pass_list *changers)
{
    sire_status status = SIRE_OK;
    pass_list last_round = {0};
    for (uint64_t round = 0; round < loop->rounds && loop->body && status == SIRE_OK; round++) {
        last_round.count = 0;
        announce_round(r, loop, round + 1);
        status = count_round(r, loop);
        if (status == SIRE_OK)
            status = run_steps(r, loop->body, &last_round);
        for (size_t i = 0; i < last_round.count; i++)
            note_changer(changers, last_round.items[i]);
        if (loop->kind == STEP_FIXPOINT && last_round.count == 0)
            break;
    }
    if (loop->rounds > 0 && loop->body)
        announce_round(r, loop, 0);
    if (status == SIRE_OK && loop->kind == STEP_FIXPOINT && last_round.count > 0 && !loop->is_quiet)
        status = report_unsettled(r, loop, &last_round);
    free(last_round.items);
    return status;
}

static bool is_shown(void *context, const sire_item *item)
{
    return sire_is_shown(context, item);
}

/* Prints an analysis, or the IR if that is NULL. */
static sire_status print(sire_program *program, const sire_pass *analysis)
{
    sire_text out = {0};
    sire_print_options options = {sizeof options, program->context, .wants = is_shown,
                                  .as_data = sire_get_switch(program->context, SIRE_PRETTY_DUMPS)};
    sire_status status = SIRE_OK;
    if (analysis)
        status = sire_print_analysis(program, analysis, &options, &out);
    else
        sire_print(program, &options, &out);
    sire_flush_to_stderr(&out);
    return status;
}

static sire_status run_watched_pass(sire_program *program, const step *s, bool *changed)
{
    EACH_WATCHER (watcher, program->context)
        if (watcher->skips && !s->pass->gives && watcher->skips(watcher->data, s->pass))
            return SIRE_OK;
    EACH_WATCHER (watcher, program->context)
        if (watcher->before_pass)
            watcher->before_pass(watcher->data, program, s->pass);
    sire_status status = sire_run_pass(program, s->invocation, changed);
    EACH_WATCHER (watcher, program->context) {
        sire_status verdict = watcher->after_pass ? watcher->after_pass(watcher->data, program,
                                                                        s->pass, status, *changed)
                                                  : SIRE_OK;
        status = status == SIRE_OK ? verdict : status;
    }
    return status;
}

static sire_status run_step(runner *r, const step *s, pass_list *changers)
{
    if (s->kind == STEP_VERIFY)
        return sire_verify(r->program) ? SIRE_OK : SIRE_PASS_FAULT;
    if (s->kind == STEP_PRINT)
        return print(r->program, s->pass);
    if (s->kind != STEP_PASS)
        return run_loop(r, s, changers);
    bool changed = false;
    sire_status status = run_watched_pass(r->program, s, &changed);
    if (status == SIRE_OK && changed) {
        note_changer(changers, s->pass);
        sire_compact(r->program);
    }
    return status;
}

static sire_status run_steps(runner *r, const step *first, pass_list *changers)
{
    sire_status status = SIRE_OK;
    for (const step *s = first; s && status == SIRE_OK; s = s->next)
        status = run_step(r, s, changers);
    return status;
}

/* After a crash, the globals that do not depend on it may have errors of their own to report. */
static sire_status check_results(sire_program *program, sire_status status)
{
    sire_ending failure = take_failure(program->context);
    bool has_crashed = status == SIRE_BAD_INPUT && failure && !sire_bound_of(failure);
    if (!has_crashed && !(status == SIRE_OK && program->stage & SIRE_VALUE_STAGES))
        return status;
    double start = sire_seconds();
    if (program->stage == SIRE_STAGE_CFG)
        forget_silent_values(program);
    sire_status checked = sire_check_values(program);
    announce_phase(program->context, "assertions", start);
    return checked > status ? checked : status;
}

static int run_whole(void *data)
{
    runner *r = data;
    pass_list changers = {0};
    EACH_WATCHER (watcher, r->program->context)
        if (watcher->before_pipeline)
            watcher->before_pipeline(watcher->data, r->program, r->pipeline);
    program_record *program = program_record_of(r->program);
    program->pipeline = ++r->program->context->host->pipeline_runs;
    sire_status status = run_steps(r, r->pipeline->first, &changers);
    program->pipeline = program->is_focused = 0;
    EACH_WATCHER (watcher, r->program->context)
        if (watcher->after_pipeline)
            watcher->after_pipeline(watcher->data, r->program, status);
    sire_map_free(&r->given_up);
    free(changers.items);
    status = check_results(r->program, status);
    EACH_WATCHER (watcher, r->program->context)
        if (watcher->after_values)
            watcher->after_values(watcher->data, r->program);
    return (int)status;
}

sire_status sire_run_pipeline(const sire_pipeline *planned, sire_program *program)
{
    if (!planned)
        return SIRE_BAD_USAGE;
    return (sire_status)sire_in_context(program->context, run_whole,
                                        &(runner){.program = program, .pipeline = planned});
}
