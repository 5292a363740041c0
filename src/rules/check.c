/* Tests a rule by itself: both sides become functions of its parameters, and run on generated
 * arguments. Where the pattern gives a value, the replacement must give the same. */
#include "rules.h"

#include "../runtime/eval/machine.h"
#include "../runtime/values/data.h"

#include <stdlib.h>
#include <string.h>

enum { TRIALS = 1000, STEPS = 5000, PATIENCE = 100, EXTRA_CALLS = 2, SHOWN_LIMIT = 300 };

/* How far into a result it is checked that what could be evaluated still can. */
enum { PROBED_DEPTH = 3, PROBED_PARTS = 3 };

/* Stands for the last item of a sample, which then fails. */
#define FAILING_TAIL "<code that fails>]"

/* The simplest come first. The first few are tried in every combination that the trials allow. */
static const char *const common_samples[] = {
    "\\0",
    "\\1",
    "\\2",
    "\\3",
    NULL /* a failure */,
    "[\\1]",
    "[\\1, \\2]",
    "\\5",
    "\\7",
    "\\12",
    "\\64",
    "\\255",
    "[\\3, \\0]",
    "[\\3, [\\1, \\0]]",
    "[\\2, [\\0, [\\5, [\\4, \\0]]]]",
    "[\\3, \\1, \\2]",
    "[]",
    "\\4294967296",
    "\\9223372036854775807",
    "\\9223372036854775808",
    "\\18446744073709551617",
    "fn(%x) { %x }",
    "fn(%x) { \\0 }",
    "fn(%x) { [%x] }",
    "fn(%x, %y) { %y }",
    "fn(%x, %y) { [%x, %y] }",
    ("[\\1, " FAILING_TAIL),
};

typedef struct {
    const char *text; /* NULL for a nat of the rule's own */
    sire_value value; /* NULL for a failure */
} sample;

typedef struct {
    sire_rules *rules;
    const written_rule *written;
    sire_value sides[2];
    SIRE_VECTOR(sample) samples;
    size_t *chosen; /* a sample for each parameter */
    sire_outcome outcomes[2];
    uint32_t extra_args;
    uint32_t path[PROBED_DEPTH],
        depth; /* the part of the result that is looked at, if only one is */
    bool is_probing;
    size_t compared;
    bool is_whole; /* every global of the rule has code */
} checker;

static sire_value value_of(checker *c, sire_expr *code)
{
    sire_program *program = c->rules->run->program;
    sire_global *query = sire_add_query(program, NULL, code);
    sire_value value = sire_try_value_of(program, query, (uint64_t)STEPS * PATIENCE, NULL);
    sire_remove_item(program, query->item);
    return value;
}

static void add_nat(checker *c, uint64_t number)
{
    SIRE_PUSH(&c->samples, ((sample){NULL, sire_keep(c->rules->run->program, sire_nat(number))}));
}

static sire_expr *bind_leaf(void *data, sire_expr *e)
{
    checker *c = data;
    uint64_t number = 0;
    if (e->kind == SIRE_CONST && sire_nat_fits(e->constant.value, &number) && number > 2)
        for (uint64_t near = 0; near < 3; near++)
            add_nat(c, number - 1 + near);
    sire_expr *code = e->kind == SIRE_GLOBAL ? code_of_name(c->rules, e->global, e->loc) : e;
    c->is_whole &= code != NULL;
    return code ? code : e;
}

/* It has one more parameter than the rule, since a function needs some. */
static sire_value function_of(checker *c, const sire_expr *side)
{
    sire_program *program = c->rules->run->program;
    sire_expr *function = sire_new_fn(program, sire_new_var(program, SIRE_SELF, NULL, 0), NULL,
                                      c->written->param_count + 1, (sire_expr *)side, side->loc);
    for (uint32_t i = 0; i < function->fn->arity; i++)
        function->fn->params[i] = i < c->written->param_count
                                      ? c->written->params[i]
                                      : sire_new_var(program, SIRE_PARAM, NULL, 0);
    function = sire_rewrite(sire_clone(program, function), bind_leaf, c);
    return c->is_whole ? value_of(c, function) : NULL;
}

static void add_common_samples(checker *c)
{
    sire_values *made = &c->rules->samples;
    sire_run *run = c->rules->run;
    for (size_t i = 0; i < SIRE_COUNT(common_samples); i++) {
        const char *shown = common_samples[i];
        const char *text = shown && strstr(shown, FAILING_TAIL) ? "[\\1, \\0]" : shown;
        if (i == made->count)
            sire_values_push(
                made, !text ? NULL
                            : value_of(c, sire_parse_expr(run->program,
                                                          sire_add_source(run->context, "<sample>",
                                                                          text, strlen(text)))));
        SIRE_PUSH(&c->samples, ((sample){shown, made->items[i]}));
    }
}

static bool suits(const checker *c, uint32_t param, size_t index)
{
    unsigned conditions = c->written->conditions[param];
    sire_value value = c->samples.items[index].value;
    if (!value)
        return !(conditions & (IF_CONSTANT | IF_EVALUATED));
    return conditions & IF_WORD ? is_word(value) : !(conditions & IF_NAT) || is_nat(value);
}

/* It fails in a way of its own, so that the order of evaluation shows. */
static value failure(uint32_t param)
{
    value callee = sire_current_target()->nats_are_data ? sire_wrapper_of(SIRE_OP_REAVER_THROW)
                                                        : sire_string("failed");
    return plan_suspend(callee, (value[]){word(param)}, 1);
}

static value argument(const checker *c, uint32_t param)
{
    const sample *chosen = &c->samples.items[c->chosen[param]];
    if (!chosen->value)
        return failure(param);
    if (!chosen->text || !strstr(chosen->text, FAILING_TAIL))
        return chosen->value;
    return row_replace(chosen->value, !sire_current_target()->nats_are_data, failure(param));
}

typedef struct {
    const checker *c;
    int side;
} side_run;

/* A probe gives the number of the part's own parts. */
static value evaluate_side(void *data)
{
    const checker *c = ((side_run *)data)->c;
    sire_values args = {0};
    for (uint32_t i = 0; i < c->written->param_count; i++)
        sire_values_push(&args, argument(c, i));
    for (uint32_t i = 0; i <= c->extra_args; i++)
        sire_values_push(&args, word(i + 1));
    value result = plan_call(c->sides[((side_run *)data)->side], args.items, args.count);
    for (uint32_t i = 0; c->is_probing && i < c->depth; i++)
        result = plan_force(argument_or_zero(result, c->path[i]));
    return !c->is_probing ? plan_normalise(result)
                          : word(sire_is_function(result) ? 0 : length_of(result));
}

static sire_outcome run_side(const checker *c, int side)
{
    return plan_guard(evaluate_side, &(side_run){c, side}, side ? STEPS * PATIENCE : STEPS);
}

/* For a result that has no normal form: whether the replacement fails in a part that did not. */
static bool is_stricter(checker *c)
{
    c->outcomes[0] = run_side(c, 0);
    if (c->outcomes[0].ending != SIRE_RETURNED)
        return false;
    c->outcomes[1] = run_side(c, 1);
    if (c->outcomes[1].ending != SIRE_RETURNED)
        return true;
    uint64_t parts = c->depth < PROBED_DEPTH ? word_of(c->outcomes[0].value) : 0;
    for (uint32_t i = 0; i < parts && i < PROBED_PARTS; i++) {
        c->path[c->depth++] = i;
        if (is_stricter(c))
            return true;
        c->depth--;
    }
    return false;
}

/* Two functions are called, to see a little further than their arity. */
static bool differ(checker *c)
{
    sire_outcome *before = &c->outcomes[0];
    sire_outcome *after = &c->outcomes[1];
    c->extra_args = c->depth = 0;
    c->is_probing = false;
    for (int calls = 0; calls <= EXTRA_CALLS && c->extra_args <= MOST_ARGS; calls++) {
        *before = run_side(c, 0);
        if (before->ending == SIRE_RETURNED || before->ending == SIRE_THREW) {
            *after = run_side(c, 1);
            c->compared++;
            if (after->ending != before->ending ||
                sire_hash_data(before->value) != sire_hash_data(after->value))
                return true;
        }
        c->is_probing = before->ending != SIRE_RETURNED;
        if (c->is_probing || !sire_is_function(before->value))
            return c->is_probing && is_stricter(c);
        c->extra_args += sire_arity(before->value);
    }
    return false;
}

static bool choose(checker *c, uint64_t trial)
{
    enum { SIMPLEST = 7 };
    uint64_t digits = trial / 2;
    bool all_suit = true;
    for (uint32_t i = 0; i < c->written->param_count; i++, digits /= SIMPLEST) {
        uint64_t random = sire_mix(sire_mix(1, trial), i) >> 20;
        c->chosen[i] = trial % 2 ? random % c->samples.count : digits % SIMPLEST;
        while (trial % 2 && !suits(c, i, c->chosen[i]))
            c->chosen[i] = (c->chosen[i] + 1) % c->samples.count;
        all_suit &= suits(c, i, c->chosen[i]);
    }
    return all_suit && (trial % 2 || digits == 0);
}

static void shrink(checker *c)
{
    for (uint32_t i = 0; i < c->written->param_count; i++) {
        size_t found = c->chosen[i];
        for (c->chosen[i] = 0; c->chosen[i] < found && !(suits(c, i, c->chosen[i]) && differ(c));)
            c->chosen[i]++;
    }
    differ(c);
}

static void blame(const checker *c)
{
    sire_run *run = c->rules->run;
    sire_text text = {0};
    for (uint32_t i = 0; i < c->written->param_count; i++) {
        const sample *s = &c->samples.items[c->chosen[i]];
        sire_text_printf(&text, "%s %s = %s", i ? "," : " for",
                         sire_var_name(run->context, c->written->params[i]),
                         s->text    ? s->text
                         : s->value ? "\\"
                                    : "code that fails");
        if (!s->text && s->value)
            sire_format_value(&text, s->value, SIRE_AS_DATA, SHOWN_LIMIT);
    }
    for (uint32_t i = 1; i <= c->extra_args; i++)
        sire_text_printf(&text, "%s\\%u", i == 1 ? ", when it is applied to " : ", ", i + 1);
    for (int side = 0; side < 2; side++) {
        sire_text_puts(&text, side ? "\n  the replacement " : "\n  the pattern ");
        if (c->is_probing && side == 0)
            sire_text_puts(&text, "leaves that failure suspended");
        else
            sire_describe_outcome(&text, &c->outcomes[side]);
    }
    sire_fault(run, c->written->loc, "rule '%s' is wrong%s", c->written->name->bytes,
               sire_text_string(&text));
    free(text.bytes);
}

void check_rule(sire_rules *rules, const written_rule *written)
{
    checker c = {rules, written, .chosen = sire_alloc(written->param_count + 1, sizeof(size_t)),
                 .is_whole = true};
    bool was_tracing = sire_set_tracing(false);
    add_common_samples(&c);
    c.sides[0] = function_of(&c, written->pattern);
    c.sides[1] = function_of(&c, written->replacement);
    uint64_t trials = written->param_count == 0   ? 1
                      : written->param_count == 1 ? TRIALS / 4
                                                  : TRIALS;
    for (uint64_t trial = 0; c.sides[0] && c.sides[1] && trial < trials && !rules->run->failed;
         trial++) {
        if (choose(&c, trial) && differ(&c)) {
            shrink(&c);
            blame(&c);
        }
    }
    if (c.is_whole && c.compared == 0)
        sire_report(rules->run->context, SIRE_WARNING, written->loc,
                    "rule '%s' is not tested, since its pattern gave no value on any arguments",
                    written->name->bytes);
    sire_count(rules->run, "(rules tested)", c.compared > 0);
    sire_set_tracing(was_tracing);
    free(c.samples.items);
    free(c.chosen);
}
