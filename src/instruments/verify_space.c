/* Whether a pass has made a root need more space, and not just by a constant factor. */
#include "verify_exec.h"

#include <stdlib.h>

enum {
    SMALL = 2000,
    LARGE = 4 * SMALL,
    OTHER_ARGUMENT = 3,
    MOST_SCALED = 4,
    STEPS_AN_ITEM = 300,
    NOISE = 32 << 10, /* bytes, from sampling and from pages */
    /* A root with no input to vary is measured if it is long, and may grow by only so much. */
    LONG_RUN = 20000,
    LARGEST_FACTOR = 32
};

typedef struct {
    sire_evaluation evaluation;
    sire_outcome outcome;
} measured_run;

static void evaluate(void *data)
{
    measured_run *run = data;
    const sire_evaluation *e = &run->evaluation;
    run->outcome = sire_evaluate(e->function, e->args, e->count, e->max_steps);
}

/* Gives the steps, or 0 if the run did not return. */
static uint64_t measure(const space_probe *probe, uint64_t size, uint64_t max_steps,
                        sire_space *space)
{
    sire_value args[MOST_ARGUMENTS] = {sire_nat(0)};
    sire_value function =
        probe->is_call ? sire_known_value(probe->global) : record_of(probe->global)->recipe;
    if (!function || sire_arity(function) > MOST_ARGUMENTS)
        return 0;
    uint32_t arity = sire_arity(function);
    for (uint32_t i = 0; probe->is_call && i < arity; i++)
        args[i] = sire_nat(probe->scaled == i || probe->scaled == arity ? size : OTHER_ARGUMENT);
    measured_run run = {{function, args, arity, max_steps}, {0}};
    if (space)
        *space = sire_measure_space(evaluate, &run);
    else
        evaluate(&run);
    return run.outcome.ending == SIRE_RETURNED ? run.outcome.steps : 0;
}

static bool measure_both(space_probe *probe, uint64_t patience)
{
    if (!probe->is_call)
        return measure(probe, 0, UINT64_MAX, &probe->large);
    return measure(probe, SMALL, patience * SMALL * STEPS_AN_ITEM, &probe->small) &&
           measure(probe, LARGE, patience * LARGE * STEPS_AN_ITEM, &probe->large);
}

void add_space_probes(space_probes *probes, sire_global *global, uint64_t steps)
{
    sire_value value = sire_known_value(global);
    space_probe probe = {.global = global};
    if (steps >= LONG_RUN && measure_both(&probe, 1))
        SIRE_PUSH(probes, probe);
    if (global->item->kind != SIRE_DEFINITION || !sire_is_function(value))
        return;
    uint32_t arity = sire_arity(value);
    probe.is_call = true;
    for (uint32_t i = 0; i < arity + (arity > 1) && i <= MOST_SCALED; i++) {
        probe.scaled = i < MOST_SCALED ? i : arity;
        if (measure(&probe, SMALL, (uint64_t)SMALL * STEPS_AN_ITEM, NULL) >= SMALL / 2 &&
            measure_both(&probe, 1))
            SIRE_PUSH(probes, probe);
    }
}

static bool grows(uint64_t small, uint64_t large)
{
    return large > 2 * small + NOISE;
}

static uint64_t part(sire_space space, bool is_stack)
{
    return is_stack ? space.stack : space.live;
}

/* Where the stack grew already, a little live memory for each of its frames is a constant factor.
 */
static bool has_grown(const space_probe *before, const space_probe *after, bool is_stack)
{
    uint64_t old = part(before->large, is_stack) + (is_stack ? 0 : before->large.stack);
    if (!before->is_call)
        return part(after->large, is_stack) > LARGEST_FACTOR * (old + NOISE);
    return grows(part(after->small, is_stack), part(after->large, is_stack)) &&
           grows(2 * old, part(after->large, is_stack)) &&
           !grows(part(before->small, is_stack) + (is_stack ? 0 : before->small.stack), old);
}

static void put_sizes(sire_text *out, const char *label, const space_probe *probe, bool is_stack)
{
    sire_text_printf(out, "\n  %s ", label);
    if (probe->is_call)
        sire_text_printf(out, "%llu KiB for N = %d, and ",
                         (unsigned long long)part(probe->small, is_stack) >> 10, SMALL);
    sire_text_printf(out, "%llu KiB", (unsigned long long)part(probe->large, is_stack) >> 10);
    if (probe->is_call)
        sire_text_printf(out, " for N = %d", LARGE);
}

static void blame(sire_context *context, const sire_pass *pass, const space_probe *before,
                  const space_probe *after, bool is_stack)
{
    sire_text text = {0};
    uint32_t arity = after->is_call ? sire_arity(sire_known_value(after->global)) : 0;
    sire_text_puts(&text, sire_global_name(context, after->global));
    for (uint32_t i = 0; i < arity; i++) {
        sire_text_puts(&text, i ? ", \\" : "(\\");
        if (after->scaled == i || after->scaled == arity)
            sire_text_putc(&text, 'N');
        else
            sire_text_number(&text, OTHER_ARGUMENT);
        sire_text_puts(&text, i + 1 == arity ? ")" : "");
    }
    put_sizes(&text, "before:", before, is_stack);
    put_sizes(&text, "after: ", after, is_stack);
    sire_report(context, SIRE_ERROR, after->global->loc, "pass '%s' made %s grow %s: %s",
                pass->name, is_stack ? "the stack" : "live memory",
                after->is_call ? "with the input" : "many times over", sire_text_string(&text));
    free(text.bytes);
}

bool check_space(sire_context *context, const sire_pass *pass, space_probe *probe)
{
    enum { PATIENCE = 4 };
    space_probe before = *probe;
    if (!measure_both(probe, PATIENCE)) {
        *probe = before;
        return true;
    }
    for (int is_stack = 1; is_stack >= 0; is_stack--) {
        if (has_grown(&before, probe, is_stack)) {
            blame(context, pass, &before, probe, is_stack);
            return false;
        }
    }
    return true;
}
