/* Fits a pipeline to its input before anything runs: puts in the standard passes that bring the IR
 * to each step's stage, and rejects a step whose stages are all behind. */
#include "pipeline.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    pipeline_builder *builder;
    sire_context *context;
    sire_stage input_stage, stage;
    const step *last_lowering; /* the written step that brought the IR to `stage` */
    step **tail;
} planner;

static void append(planner *p, step s)
{
    s.next = NULL;
    *p->tail = sire_arena_copy(&p->builder->arena, &s, sizeof s);
    p->tail = &(*p->tail)->next;
    if (s.kind == STEP_PASS && s.pass->gives)
        p->stage = s.pass->gives;
}

static bool lower_into(planner *p, unsigned stages, sire_loc loc)
{
    while (!(stages & p->stage) && sire_standard_pass(p->stage)) {
        const sire_pass *pass = sire_need_pass(p->context, sire_standard_pass(p->stage), loc);
        if (!pass)
            return false;
        if (!pass->gives) {
            sire_report(p->context, SIRE_ERROR, loc, "'%s' of '%s' gives no later stage",
                        pass->name, sire_pass_origin(pass));
            return false;
        }
        append(p,
               (step){STEP_PASS, loc, .pass = pass, .invocation = sire_default_invocation(pass)});
    }
    return true;
}

/* The stages that the step, and everything in it, takes. */
static unsigned stages_of(const step *s)
{
    unsigned stages = s->pass ? s->pass->takes : SIRE_ANY_STAGE;
    for (const step *inner = s->body; inner; inner = inner->next)
        stages &= stages_of(inner);
    return stages;
}

static bool is_reachable(unsigned stages, sire_stage from)
{
    while (!(stages & from) && sire_standard_pass(from))
        from <<= 1;
    return stages & from;
}

static bool is_skipped(const planner *p, const step *s)
{
    bool is_standard = false;
    for (sire_stage stage = SIRE_STAGE_SIRE; s->pass && sire_standard_pass(stage); stage <<= 1)
        is_standard |= strcmp(s->pass->name, sire_standard_pass(stage)) == 0;
    if (is_standard)
        return s->skipping != NEVER_SKIPPED;
    return s->skipping == ALWAYS_SKIPPED && !is_reachable(stages_of(s), p->input_stage);
}

static bool reject_stage(const planner *p, const step *s)
{
    unsigned stages = stages_of(s);
    sire_text text = {0};
    for (sire_stage stage = SIRE_STAGE_SIRE; sire_stage_name(stage); stage <<= 1)
        if (stages & stage)
            sire_text_printf(&text, "%s%s", text.length ? " or " : "", sire_stage_name(stage));
    if (stages == 0)
        sire_report(p->context, SIRE_ERROR, s->loc,
                    "no one stage suits all the passes in this loop");
    else if (stages == SIRE_STAGE_CFG && p->input_stage < SIRE_STAGE_PLAN)
        sire_report(p->context, SIRE_ERROR, s->loc,
                    "'%s' takes the cfg stage; put 'to-cfg' or 'native' before it%s",
                    s->pass ? s->pass->name : "this loop",
                    p->stage == SIRE_STAGE_PLAN ? ", in the place of 'codegen'" : "");
    else if (p->last_lowering && is_reachable(stages, p->input_stage))
        sire_report(p->context, SIRE_ERROR, s->loc,
                    "'%s' takes the %s stage, but the IR is at %s by then; move it before '%s'",
                    s->pass ? s->pass->name : "this loop", sire_text_string(&text),
                    sire_stage_name(p->stage),
                    p->last_lowering->pass ? p->last_lowering->pass->name : "the loop");
    else
        sire_report(p->context, SIRE_ERROR, s->loc,
                    "'%s' takes the %s stage, but the input is already at %s; start from an "
                    "earlier printing of it",
                    s->pass ? s->pass->name : "this loop", sire_text_string(&text),
                    sire_stage_name(p->input_stage));
    free(text.bytes);
    return false;
}

static bool check_loop(const planner *p, const step *loop)
{
    for (const step *s = loop->body; s; s = s->next) {
        if (s->kind == STEP_PASS && s->pass->gives) {
            sire_report(p->context, SIRE_ERROR, s->loc,
                        "'%s' changes the stage, so it cannot be repeated; move it out of the loop",
                        s->pass->name);
            return false;
        }
        if (!check_loop(p, s))
            return false;
    }
    return true;
}

bool plan_pipeline(pipeline_builder *builder, const step *written, sire_stage stage,
                   sire_stage goal, step **out)
{
    planner p = {builder, builder->settings->context, stage, stage, NULL, out};
    *out = NULL;
    for (const step *s = written; s; s = s->next) {
        sire_stage before = p.stage;
        if (!check_loop(&p, s))
            return false;
        if (!is_reachable(stages_of(s), p.stage)) {
            if (is_skipped(&p, s))
                continue;
            return reject_stage(&p, s);
        }
        if (!lower_into(&p, stages_of(s), s->loc))
            return false;
        append(&p, *s);
        p.last_lowering = p.stage == before || (p.last_lowering && !s->pass) ? p.last_lowering : s;
    }
    return p.stage >= goal || lower_into(&p, goal, 0);
}
