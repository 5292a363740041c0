/* Runs a planned pipeline. */
#include "../driver/driver.h"

#include <stdlib.h>

typedef SIRE_VECTOR(const sire_pass *) pass_list;

typedef struct {
    sire_program *program;
    instruments *watching;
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

static sire_status run_loop(runner *r, const step *loop, pass_list *changers)
{
    sire_status status = SIRE_OK;
    pass_list last_round = {0};
    for (uint64_t round = 0; round < loop->rounds && loop->body && status == SIRE_OK; round++) {
        last_round.count = 0;
        status = count_round(r, loop);
        if (status == SIRE_OK)
            status = run_steps(r, loop->body, &last_round);
        for (size_t i = 0; i < last_round.count; i++)
            note_changer(changers, last_round.items[i]);
        if (loop->kind == STEP_FIXPOINT && last_round.count == 0)
            break;
    }
    if (status == SIRE_OK && loop->kind == STEP_FIXPOINT && last_round.count > 0)
        status = report_unsettled(r, loop, &last_round);
    free(last_round.items);
    return status;
}

static sire_status run_step(runner *r, const step *s, pass_list *changers)
{
    if (s->kind == STEP_VERIFY)
        return sire_verify(r->program) ? SIRE_OK : SIRE_PASS_FAULT;
    if (s->kind == STEP_PRINT)
        return instruments_print(r->watching, r->program, s->pass);
    if (s->kind != STEP_PASS)
        return run_loop(r, s, changers);
    bool changed = false;
    sire_status status = instruments_run_pass(r->watching, r->program, s, &changed);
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

sire_status run_pipeline(const step *first, sire_program *program, struct instruments *watching)
{
    pass_list changers = {0};
    runner r = {.program = program, .watching = watching};
    sire_status status = run_steps(&r, first, &changers);
    sire_map_free(&r.given_up);
    free(changers.items);
    return status;
}
