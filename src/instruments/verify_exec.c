/* -verify-exec: runs the program's roots before and after a pass, and compares what they do.
 *
 * The roots are both sides of each assertion, the query, and each entry point; with no entry point
 * and no assertion, every global is one. An entry point that is a function is also called, on
 * fixed sample arguments. A run that did not return before the pass says nothing. */
#include "instruments.h"

#include <stdlib.h>

enum {
    SAMPLE_CALLS = 12,
    MOST_ARGUMENTS = 32,
    CALL_STEPS = 200000,
    GROWTH_ALLOWED = 20, /* how many times its old budget a run gets after the pass */
    STEP_SLACK = 30,
    COMPARISONS = 1000000,
    SHOWN_LIMIT = 400
};

typedef struct {
    sire_global *global;
    bool is_call;
    unsigned sample;
    sire_outcome outcome;
} observation;

typedef struct observations {
    SIRE_VECTOR(observation) runs;
    sire_values alive;
    uint64_t budget; /* of steps, which was enough for every root that returned */
} observations;

static sire_value sample_argument(unsigned sample, uint32_t position)
{
    static const uint64_t nats[] = {0, 1, 2, 3, 5, 7, 10, 12};
    uint64_t random = sire_mix(sire_mix(1, sample), position) >> 20;
    sire_value items[] = {sire_nat(3), sire_nat(1), sire_nat(2)};
    if (sample < 2)
        return sire_nat(nats[3 * (size_t)sample]);
    if (sample < SAMPLE_CALLS - 4 || random % 3 == 0)
        return sire_nat(nats[random / 3 % SIRE_COUNT(nats)]);
    if (random % 3 == 1)
        return sire_row(items, random / 3 % 4);
    /* A constructor, which keeps what it is given where a comparison sees it. */
    return sire_law(sire_nat(0), sire_nat(MOST_ARGUMENTS), sire_nat(0), 0);
}

static size_t sample_arguments(sire_value function, unsigned sample, sire_value *args)
{
    for (uint32_t i = 0; i < sire_arity(function); i++)
        args[i] = sample_argument(sample, i);
    return sire_arity(function);
}

static bool is_code(sire_value v)
{
    while (sire_kind_of(v) == SIRE_APP || sire_kind_of(v) == SIRE_PIN)
        v = sire_kind_of(v) == SIRE_APP ? sire_app_head(v) : sire_pin_item(v);
    return sire_kind_of(v) == SIRE_LAW && sire_shape_of(v) == SIRE_NO_SHAPE;
}

/* Two functions count as the same if they wait for as many arguments. */
static bool same_data(sire_value a, sire_value b, uint64_t *budget)
{
    if (a == b || *budget == 0)
        return true;
    --*budget;
    if (is_code(a) && is_code(b))
        return sire_arity(a) == sire_arity(b);
    if (sire_kind_of(a) != sire_kind_of(b) || is_code(a) || is_code(b))
        return false;
    if (sire_kind_of(a) == SIRE_PIN)
        return same_data(sire_pin_item(a), sire_pin_item(b), budget);
    if (sire_shape_of(a) == SIRE_SET && sire_shape_of(b) == SIRE_SET)
        return same_data(sire_law_body(a), sire_law_body(b), budget);
    if (sire_kind_of(a) != SIRE_APP)
        return sire_compare(a, b) == 0;
    bool same = sire_app_count(a) == sire_app_count(b) &&
                same_data(sire_app_head(a), sire_app_head(b), budget);
    for (size_t i = 0; same && i < sire_app_count(a); i++)
        same = same_data(sire_app_args(a)[i], sire_app_args(b)[i], budget);
    return same;
}

static sire_outcome run_call(sire_value function, unsigned sample, uint64_t steps)
{
    sire_value args[MOST_ARGUMENTS] = {0};
    bool was_tracing = sire_set_tracing(false);
    sire_outcome outcome =
        sire_evaluate(function, args, sample_arguments(function, sample, args), steps);
    sire_set_tracing(was_tracing);
    return outcome;
}

static void record(observations *o, observation run)
{
    SIRE_PUSH(&o->runs, run);
    sire_values_push(&o->alive, run.outcome.value);
}

static uint64_t first_budget(const sire_program *program)
{
    uint64_t limit = sire_get_limit(program->context, SIRE_LIMIT_STEPS);
    return limit < CALL_STEPS ? limit : CALL_STEPS;
}

static uint64_t grown(uint64_t steps, uint64_t limit)
{
    return steps < limit / GROWTH_ALLOWED ? steps * GROWTH_ALLOWED : limit;
}

/* The budget rises in stages, which shows how much the root and the globals it uses need. */
static sire_value evaluate_root(observations *o, sire_program *program, sire_global *global,
                                uint64_t most_steps, sire_outcome *outcome)
{
    for (uint64_t steps = o->budget;; steps = grown(steps, most_steps)) {
        sire_value value = sire_try_value_of(program, global, steps, outcome);
        if (value)
            o->budget = steps;
        if (value || outcome->ending != SIRE_OUT_OF_STEPS || steps >= most_steps)
            return value;
    }
}

static void observe_root(observations *o, sire_program *program, sire_global *global,
                         const observations *earlier)
{
    sire_outcome outcome;
    uint64_t limit = sire_get_limit(program->context, SIRE_LIMIT_STEPS);
    sire_value value = evaluate_root(o, program, global,
                                     earlier ? grown(earlier->budget, limit) : limit, &outcome);
    outcome.value = value ? value : outcome.value;
    record(o, (observation){global, .outcome = outcome});
    if (!value || global->item->kind != SIRE_DEFINITION || !is_code(value) ||
        sire_arity(value) > MOST_ARGUMENTS)
        return;
    for (unsigned sample = 0; sample < SAMPLE_CALLS; sample++)
        record(o,
               (observation){global, true, sample, run_call(value, sample, first_budget(program))});
}

/* Values are computed afresh and in order, so that each root's steps are its own. */
static observations *observe(sire_program *program, const observations *earlier)
{
    observations *o = sire_traced_alloc(sizeof *o);
    o->budget = first_budget(program);
    bool has_roots = false;
    SIRE_EACH_GLOBAL (global, program)
        has_roots |= global->entry || global->item->kind != SIRE_DEFINITION;
    sire_forget_values(program);
    SIRE_EACH_GLOBAL (global, program) {
        if (!has_roots || global->entry || global->item->kind != SIRE_DEFINITION)
            observe_root(o, program, global, earlier);
    }
    return o;
}

static void free_observations(observations *o)
{
    if (o)
        free(o->runs.items);
    sire_traced_free(o);
}

void forget_observations(instruments *w)
{
    free_observations(w->observed);
    w->observed = NULL;
}

void observe_before(instruments *w, sire_program *program)
{
    if (!w->observed)
        w->observed = observe(program, NULL);
}

static const char *difference(const sire_outcome *before, const sire_outcome *after)
{
    uint64_t budget = COMPARISONS;
    if (after->ending == SIRE_OUT_OF_STEPS)
        return "made a run that ended take far longer, or for ever";
    if (after->ending != SIRE_RETURNED)
        return "turned a value into a failure";
    if (!same_data(before->value, after->value, &budget))
        return "changed a result";
    return after->steps > before->steps + before->steps / 2 + STEP_SLACK
               ? "multiplied the work; it may have lost sharing"
               : NULL;
}

static void put_outcome(sire_text *out, const char *label, const sire_outcome *outcome)
{
    sire_text_printf(out, "\n  %s ", label);
    sire_describe_outcome(out, outcome);
    sire_text_printf(out, ", in %llu steps", (unsigned long long)outcome->steps);
}

static void blame(sire_context *context, const sire_pass *pass, const char *offence,
                  const observation *before, const observation *after)
{
    sire_text text = {0};
    sire_text_puts(&text, sire_global_name(context, after->global));
    sire_value args[MOST_ARGUMENTS] = {0};
    size_t count =
        after->is_call ? sample_arguments(sire_known_value(after->global), after->sample, args) : 0;
    for (size_t i = 0; i < count; i++) {
        sire_text_puts(&text, i ? ", \\" : "(\\");
        sire_format_value(&text, args[i], SIRE_IN_FULL, SHOWN_LIMIT);
        sire_text_puts(&text, i + 1 == count ? ")" : "");
    }
    put_outcome(&text, "before:", &before->outcome);
    put_outcome(&text, "after: ", &after->outcome);
    sire_report(context, SIRE_ERROR, after->global->loc, "pass '%s' %s: %s", pass->name, offence,
                sire_text_string(&text));
    free(text.bytes);
}

static uint64_t key_of(const observation *run)
{
    return (uint64_t)(run->global->id + 1) * (SAMPLE_CALLS + 1) +
           (run->is_call ? 1 + run->sample : 0);
}

sire_status compare_after(instruments *w, sire_program *program, const sire_pass *pass)
{
    observations *before = w->observed;
    observations *after = observe(program, before);
    sire_map earlier = {0};
    sire_status status = SIRE_OK;
    for (size_t i = 0; i < before->runs.count; i++)
        sire_map_at(&earlier, key_of(&before->runs.items[i]))->pointer = &before->runs.items[i];
    for (size_t i = 0; i < after->runs.count && status == SIRE_OK; i++) {
        observation now = after->runs.items[i];
        const observation *old = sire_map_get(&earlier, key_of(&now)).pointer;
        if (!old || old->outcome.ending != SIRE_RETURNED)
            continue;
        if (now.is_call && now.outcome.ending == SIRE_OUT_OF_STEPS)
            now.outcome = run_call(sire_known_value(now.global), now.sample,
                                   GROWTH_ALLOWED * first_budget(program));
        const char *offence = difference(&old->outcome, &now.outcome);
        if (offence) {
            blame(w->context, pass, offence, old, &now);
            status = SIRE_PASS_FAULT;
        }
    }
    sire_map_free(&earlier);
    free_observations(before);
    w->observed = after;
    return status;
}
