/* -verify-exec: runs the program's roots before and after a pass, and compares what they do.
 *
 * The roots are both sides of each assertion, the query, and each entry point; with no entry point
 * and no assertion, every global is one. An entry point that is a function is also called, on
 * fixed sample arguments. A run that did not return before the pass says nothing, and is not made
 * again. At the cfg stage each run goes through the versions. */
#include "verify_exec.h"

#include "../runtime/eval/machine.h"

#include <sire/cfg.h>

#include <stdlib.h>

/* The samples are nats, then also data, then suspended nats, and last nats at the edge of a word.
 */
enum { FIRST_OF_DATA = 8, FIRST_SUSPENDED = 12, FIRST_LARGE = 14, SAMPLE_CALLS = 16 };

enum {
    CALL_STEPS = 200000,
    GROWTH_ALLOWED = 20, /* how many times its old budget a run gets after the pass */
    STEP_SLACK = 30,
    SHOWN_LIMIT = 400
};

typedef struct {
    sire_global *global;
    bool is_call;
    unsigned sample;
    sire_outcome outcome;
} observation;

typedef struct {
    SIRE_VECTOR(observation) runs;
    sire_map places; /* one more than an index of `runs` */
    sire_values alive;
    uint64_t budget; /* of steps, which was enough for every root that returned */
    sire_stage stage;
} observations;

typedef struct {
    const char *name;
    sire_loc loc;
    sire_ending ending;
} unchecked_entry;

typedef struct execution_checks {
    observations *latest;
    space_probes probes;
    bool has_compared; /* in the pipeline at hand */
    SIRE_VECTOR(unchecked_entry) unchecked;
    uint64_t passes, calls, values;
} execution_checks;

static sire_value sample_argument(unsigned sample, uint32_t position)
{
    static const uint64_t nats[] = {0, 1, 2, 3, 5, 7, 10, 12};
    uint64_t random = sire_mix(sire_mix(1, sample), position) >> 20;
    sire_value items[] = {sire_nat(3), sire_nat(1), sire_nat(2)};
    if (sample < 2)
        return sire_nat(nats[3 * (size_t)sample]);
    if (sample >= FIRST_LARGE)
        return sire_nat((sample + position) % 2 ? 3 : (uint64_t)INT64_MAX);
    if (sample < FIRST_OF_DATA || sample >= FIRST_SUSPENDED || random % 3 == 0)
        return sire_nat(nats[random / 3 % SIRE_COUNT(nats)]);
    if (random % 3 == 1)
        return sire_row(items, random / 3 % 4);
    /* A constructor, which keeps what it is given where a comparison sees it. */
    return sire_law(sire_nat(0), sire_nat(MOST_ARGUMENTS), sire_nat(0), 0);
}

static sire_outcome run_call(sire_value function, unsigned sample, uint64_t steps)
{
    sire_value args[MOST_ARGUMENTS] = {0};
    for (uint32_t i = 0; i < sire_arity(function); i++) {
        args[i] = sample_argument(sample, i);
        if (sample >= FIRST_SUSPENDED && sample < FIRST_LARGE)
            args[i] = plan_suspend(sire_law(word(0), word(1), word(1), 0), &args[i], 1);
    }
    return sire_evaluate(function, args, sire_arity(function), steps);
}

static uint64_t key_of(const sire_global *global, bool is_call, unsigned sample)
{
    return (uint64_t)(global->id + 1) * (SAMPLE_CALLS + 1) + (is_call ? 1 + sample : 0);
}

static const observation *find(const observations *o, const sire_global *global, bool is_call,
                               unsigned sample)
{
    size_t place = o ? sire_map_get(&o->places, key_of(global, is_call, sample)).number : 0;
    return place ? &o->runs.items[place - 1] : NULL;
}

static bool has_returned(const observation *run)
{
    return run && run->outcome.ending == SIRE_RETURNED;
}

static void record(observations *o, observation run)
{
    SIRE_PUSH(&o->runs, run);
    sire_map_at(&o->places, key_of(run.global, run.is_call, run.sample))->number = o->runs.count;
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

/* At the cfg stage a root has its value already, so that is computed once more. */
static sire_outcome try_root(sire_program *program, sire_global *global, uint64_t steps)
{
    sire_outcome outcome;
    if (program->stage == SIRE_STAGE_CFG && record_of(global)->recipe)
        return sire_evaluate(record_of(global)->recipe, (sire_value[]){sire_nat(0)}, 1, steps);
    sire_value value = sire_try_value_of(program, global, steps, &outcome);
    outcome.value = value ? value : outcome.value;
    return outcome;
}

/* The budget rises in stages, which shows how much the root and the globals it uses need. */
static sire_outcome evaluate_root(observations *o, sire_program *program, sire_global *global,
                                  uint64_t most_steps)
{
    for (uint64_t steps = o->budget;; steps = grown(steps, most_steps)) {
        sire_outcome outcome = try_root(program, global, steps);
        if (outcome.ending == SIRE_RETURNED)
            o->budget = steps;
        if (outcome.ending != SIRE_OUT_OF_STEPS || steps >= most_steps)
            return outcome;
    }
}

static bool is_callable(const sire_global *global, sire_value value)
{
    return global->item->kind == SIRE_DEFINITION && sire_is_function(value) &&
           sire_arity(value) <= MOST_ARGUMENTS;
}

/* If no call has returned by the second sample, that one gets more time. */
static void observe_calls(observations *o, const sire_program *program, sire_global *global,
                          const observations *earlier)
{
    uint64_t limit = sire_get_limit(program->context, SIRE_LIMIT_STEPS);
    for (unsigned sample = 0; sample < SAMPLE_CALLS; sample++) {
        const observation *old = find(earlier, global, true, sample);
        uint64_t steps = first_budget(program);
        if (has_returned(old))
            steps = grown(old->outcome.steps > steps ? old->outcome.steps : steps, UINT64_MAX);
        else if (sample == 1 && global->entry && !has_returned(find(o, global, true, 0)))
            steps = grown(steps, limit);
        record(o, old && !has_returned(old)
                      ? *old
                      : (observation){global, true, sample,
                                      run_call(sire_known_value(global), sample, steps)});
    }
}

/* Values are computed afresh and in order, so that each root's steps are its own. */
static observations *observe(sire_program *program, const observations *earlier)
{
    observations *o = sire_traced_alloc(sizeof *o);
    uint64_t limit = sire_get_limit(program->context, SIRE_LIMIT_STEPS);
    o->budget = first_budget(program);
    o->stage = program->stage;
    bool has_roots = false;
    SIRE_EACH_GLOBAL (global, program)
        has_roots |= global->entry || global->item->kind != SIRE_DEFINITION;
    sire_forget_values(program);
    SIRE_EACH_GLOBAL (global, program) {
        if (has_roots && !global->entry && global->item->kind == SIRE_DEFINITION)
            continue;
        sire_outcome outcome =
            evaluate_root(o, program, global, earlier ? grown(earlier->budget, limit) : limit);
        record(o, (observation){global, .outcome = outcome});
        if (outcome.ending == SIRE_RETURNED && is_callable(global, sire_known_value(global)))
            observe_calls(o, program, global, earlier);
    }
    return o;
}

static void free_observations(observations *o)
{
    if (o) {
        free(o->runs.items);
        sire_map_free(&o->places);
    }
    sire_traced_free(o);
}

typedef struct {
    sire_attachment *versions;
    bool was_tracing;
} silence;

static silence start_running(sire_program *program)
{
    return (silence){program->stage == SIRE_STAGE_CFG ? sire_attach_versions(program, true) : NULL,
                     sire_set_tracing(false)};
}

static void stop_running(silence s)
{
    sire_detach_versions(s.versions);
    sire_set_tracing(s.was_tracing);
}

void observe_before(instruments *w, sire_program *program)
{
    execution_checks *c = w->checks = w->checks ? w->checks : sire_alloc(1, sizeof *w->checks);
    if (c->latest)
        return;
    silence s = start_running(program);
    c->latest = observe(program, NULL);
    for (const observation *run = c->latest->runs.items;
         run < c->latest->runs.items + c->latest->runs.count; run++)
        if (!run->is_call && has_returned(run) && !sire_is_imported(w->context, run->global->loc))
            add_space_probes(&c->probes, run->global, run->outcome.steps);
    stop_running(s);
}

/* Laws and versions do not take the same steps. */
static const char *difference(const sire_outcome *before, const sire_outcome *after,
                              bool compares_steps)
{
    if (after->ending == SIRE_OUT_OF_STEPS)
        return "made a run that ended take far longer, or for ever";
    if (after->ending != SIRE_RETURNED)
        return "turned a value into a failure";
    if (before->value != after->value &&
        sire_hash_data(before->value) != sire_hash_data(after->value))
        return "changed a result";
    return compares_steps && after->steps > before->steps + before->steps / 2 + STEP_SLACK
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
    uint32_t count = after->is_call ? sire_arity(sire_known_value(after->global)) : 0;
    for (uint32_t i = 0; i < count; i++) {
        sire_text_puts(&text, i ? ", \\" : "(\\");
        sire_format_value(&text, sample_argument(after->sample, i), SIRE_AS_DATA, SHOWN_LIMIT);
        sire_text_puts(&text, i + 1 == count ? ")" : "");
    }
    if (count > 0 && after->sample >= FIRST_SUSPENDED && after->sample < FIRST_LARGE)
        sire_text_puts(&text, ", where the arguments are still suspended");
    put_outcome(&text, "before:", &before->outcome);
    put_outcome(&text, "after: ", &after->outcome);
    sire_report(context, SIRE_ERROR, after->global->loc, "pass '%s' %s: %s", pass->name, offence,
                sire_text_string(&text));
    free(text.bytes);
}

static bool compare_runs(instruments *w, const sire_pass *pass, const observations *before,
                         const observations *after)
{
    bool compares_steps = (before->stage == SIRE_STAGE_CFG) == (after->stage == SIRE_STAGE_CFG);
    for (const observation *now = after->runs.items; now < after->runs.items + after->runs.count;
         now++) {
        const observation *old = find(before, now->global, now->is_call, now->sample);
        if (!has_returned(old))
            continue;
        w->checks->calls += now->is_call;
        w->checks->values += !now->is_call && !is_callable(now->global, old->outcome.value);
        const char *offence = difference(&old->outcome, &now->outcome, compares_steps);
        if (offence) {
            blame(w->context, pass, offence, old, now);
            return false;
        }
    }
    return true;
}

sire_status compare_after(instruments *w, sire_program *program, const sire_pass *pass)
{
    execution_checks *c = w->checks;
    silence s = start_running(program);
    observations *after = observe(program, c->latest);
    bool agrees = compare_runs(w, pass, c->latest, after);
    for (space_probe *probe = c->probes.items; agrees && probe < c->probes.items + c->probes.count;
         probe++)
        agrees = !has_returned(find(after, probe->global, false, 0)) ||
                 check_space(w->context, pass, probe);
    stop_running(s);
    free_observations(c->latest);
    c->latest = after;
    c->has_compared = true;
    c->passes++;
    return agrees ? SIRE_OK : SIRE_PASS_FAULT;
}

static void note_if_unchecked(instruments *w, const observation *root)
{
    const observations *o = w->checks->latest;
    const observation *tried =
        has_returned(root) && sire_is_function(root->outcome.value) ? NULL : root;
    for (unsigned sample = SAMPLE_CALLS; tried != root && !has_returned(tried) && sample-- > 0;)
        tried = find(o, root->global, true, sample);
    if (!has_returned(tried))
        SIRE_PUSH(&w->checks->unchecked,
                  ((unchecked_entry){sire_global_name(w->context, root->global), root->global->loc,
                                     tried ? tried->outcome.ending : SIRE_TOO_LARGE}));
}

void end_observations(instruments *w, bool is_whole)
{
    execution_checks *c = w->checks;
    if (!c)
        return;
    for (size_t i = 0; is_whole && c->has_compared && i < c->latest->runs.count; i++)
        if (!c->latest->runs.items[i].is_call && c->latest->runs.items[i].global->entry)
            note_if_unchecked(w, &c->latest->runs.items[i]);
    free_observations(c->latest);
    c->latest = NULL;
    c->probes.count = 0;
    c->has_compared = false;
}

static const char *plural(uint64_t count, const char *ending)
{
    return count == 1 ? "" : ending;
}

void finish_execution_checks(instruments *w)
{
    execution_checks *c = w->checks;
    for (size_t i = 0; c && i < c->unchecked.count; i++) {
        const unchecked_entry *entry = &c->unchecked.items[i];
        sire_report(w->context, SIRE_WARNING, entry->loc,
                    "-verify-exec compared no call of %s, which %s; add an assertion that calls it",
                    entry->name,
                    entry->ending == SIRE_OUT_OF_STEPS ? "takes too many steps"
                                                       : "gives no value on the sample arguments");
    }
    if (c && c->passes > 0 && w->has_run_to_end)
        sire_report(w->context, SIRE_NOTE, 0,
                    "-verify-exec compared %llu call%s and %llu value%s, around %llu pass%s",
                    (unsigned long long)c->calls, plural(c->calls, "s"),
                    (unsigned long long)c->values, plural(c->values, "s"),
                    (unsigned long long)c->passes, plural(c->passes, "es"));
    else if (w->options.verify_exec && w->has_run_to_end)
        sire_report(
            w->context, SIRE_NOTE, 0,
            "-verify-exec compared 0 calls, since only the standard passes changed anything");
    if (c) {
        free(c->unchecked.items);
        free(c->probes.items);
    }
    free(c);
}
