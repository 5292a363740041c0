/* Fits a pipeline to its input before anything runs: puts in the standard passes that bring the IR
 * to each step's stage, and rejects a step whose stages are all behind. */
#include "pipeline.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sire_context *context;
    sire_stage input_stage, stage;
    const step *last_lowering; /* the written step that brought the IR to `stage` */
    step **tail;
} planner;

static void append(planner *p, step s)
{
    s.next = NULL;
    *p->tail = sire_arena_copy(&p->context->arena, &s, sizeof s);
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

static bool is_standard(const step *s)
{
    for (sire_stage stage = SIRE_STAGE_SIRE; s->pass && sire_standard_pass(stage); stage <<= 1)
        if (strcmp(s->pass->name, sire_standard_pass(stage)) == 0)
            return true;
    return false;
}

static bool is_skipped(const planner *p, const step *s)
{
    if (is_standard(s))
        return s->skipping != NEVER_SKIPPED;
    return s->skipping == ALWAYS_SKIPPED && !is_reachable(stages_of(s), p->input_stage);
}

static sire_text name_stages(unsigned stages)
{
    sire_text text = {0};
    for (sire_stage stage = SIRE_STAGE_SIRE; sire_stage_name(stage); stage <<= 1)
        if (stages & stage)
            sire_text_printf(&text, "%s%s", text.length ? " or " : "", sire_stage_name(stage));
    return text;
}

static bool reject_stage(const planner *p, const step *s)
{
    unsigned stages = stages_of(s);
    sire_text text = name_stages(stages);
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

static bool place_step(planner *p, const step *s)
{
    sire_stage before = p->stage;
    if (!check_loop(p, s))
        return false;
    if (!is_reachable(stages_of(s), p->stage))
        return is_skipped(p, s) || reject_stage(p, s);
    if (!lower_into(p, stages_of(s), s->loc))
        return false;
    append(p, *s);
    if (p->stage != before && (s->pass || !p->last_lowering))
        p->last_lowering = s;
    return true;
}

static bool place_steps(planner *p, const step *first)
{
    while (first && place_step(p, first))
        first = first->next;
    return !first;
}

static sire_stage given_by(const step *s)
{
    return s->kind == STEP_PASS ? s->pass->gives : 0;
}

/* Whether the way to the goal is by the `native` pipeline, which then takes the place of codegen.
 */
static bool needs_native(const sire_pipeline *written, sire_stage from, unsigned goal)
{
    for (const step *s = written->first; s; s = s->next)
        if (given_by(s) == SIRE_STAGE_CFG)
            return false;
    return goal == SIRE_STAGE_CFG && from != SIRE_STAGE_CFG;
}

/* A named pipeline stops lowering where it would pass the last stage of the goal. */
static bool overshoots(const step *s, unsigned goal)
{
    return is_standard(s) && s->skipping != NEVER_SKIPPED && given_by(s) > goal;
}

/* `native` takes the place of these. */
static bool serves_only_laws(const step *s)
{
    return given_by(s) == SIRE_STAGE_PLAN ||
           (s->is_of_level_two && s->pass && strcmp(s->pass->name, "open-operations") == 0);
}

static bool reach_goal(planner *p, unsigned goal)
{
    if (is_reachable(goal, p->stage))
        return lower_into(p, goal, 0);
    sire_text names = name_stages(goal);
    sire_report(p->context, SIRE_ERROR, p->last_lowering ? p->last_lowering->loc : 0,
                "the output takes the %s stage, but the IR is at %s by then",
                sire_text_string(&names), sire_stage_name(p->stage));
    free(names.bytes);
    return false;
}

static void warn_of_idle_extensions(sire_context *context)
{
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(context, i)); i++)
        if (strcmp(entry->section, "extend") == 0 && is_for_this_run(context, entry) &&
            !sire_map_at(&context->host->extensions_used, entry->value_loc)->number++)
            sire_report(context, SIRE_WARNING, entry->key_loc,
                        "this pipeline has no @%s, so nothing joins it; -print-passes shows which "
                        "have",
                        entry->key);
}

static bool is_level_two(const sire_pipeline *written)
{
    const step *s = written->first;
    while (s && !s->is_of_level_two)
        s = s->next;
    return s;
}

/* A user's own `native` serves every level. */
static const char *native_pipeline(const sire_pipeline *written, bool is_run)
{
    sire_context *context = written->context;
    const sire_setting *plain = sire_find_setting(context, "pipelines", "native");
    bool is_ours =
        plain && sire_locate(context, plain->value_loc).source == context->host->settings.defaults;
    return is_run                  ? "running<O2>"
           : !is_ours              ? "native"
           : is_level_two(written) ? "native<O2>"
                                   : "native<O0>";
}

/* Versions use the jets' code, and are made from code that has not been lowered all the way. */
static bool runs_versions(const sire_pipeline *written, sire_stage from)
{
    for (const step *s = written->first; s; s = s->next)
        if (given_by(s) >= SIRE_STAGE_PLAN && !s->is_of_level_two)
            return false;
    return from & SIRE_TREE_STAGES && written->context->switches[SIRE_JETS] &&
           is_level_two(written);
}

const sire_pipeline *sire_plan_pipeline(const sire_pipeline *written, sire_stage from,
                                        unsigned goal)
{
    if (!written)
        return NULL;
    sire_context *context = written->context;
    sire_pipeline *planned = sire_arena_alloc(&context->arena, sizeof *planned);
    planned->context = context;
    planner p = {context, from, from, NULL, &planned->first};
    step *focus = NULL;
    step *native = NULL;
    bool fits = !(goal & SIRE_FOR_ENTRIES && is_level_two(written)) ||
                (parse_steps_into(context, "focus<O2>", 0, &focus) && place_steps(&p, focus));
    bool is_run = goal & SIRE_FOR_RUNNING && runs_versions(written, from);
    goal = is_run ? SIRE_STAGE_CFG : goal & SIRE_ANY_STAGE;
    bool is_rerouted = needs_native(written, from, goal);
    fits = fits && (!is_rerouted ||
                    parse_steps_into(context, native_pipeline(written, is_run), 0, &native));
    for (const step *s = written->first; s && fits; s = s->next)
        if (!overshoots(s, goal) && !(is_rerouted && serves_only_laws(s)))
            fits = place_step(&p, s);
    if (!fits || !place_steps(&p, native) || !reach_goal(&p, goal))
        return NULL;
    warn_of_idle_extensions(context);
    return planned;
}
