/* Jets for evaluation order, booleans, and the parts of a value. */
#include "../target.h"

#include "../values/nat.h"
#include "../values/tables.h"

static bool tracing = true;
static uint64_t trace_count;

uint64_t sire_trace_count(void)
{
    return trace_count;
}

bool sire_set_tracing(bool on)
{
    bool was = tracing;
    tracing = on;
    return was;
}

value jet_force(value *args)
{
    return plan_normalise(args[0]);
}

value jet_seq(value *args)
{
    return args[1];
}

static void write_trace(value message, bool in_full)
{
    trace_count++;
    if (!tracing)
        return;
    sire_text text = {0};
    plan_current->format_trace(&text, message, in_full);
    sire_text_putc(&text, '\n');
    sire_flush_to_stderr(&text);
}

void sire_trace(sire_value message)
{
    write_trace(message, false);
}

value jet_trace(value *args)
{
    sire_trace(plan_normalise(args[0]));
    return args[1];
}

value jet_deep_trace(value *args)
{
    write_trace(plan_normalise(args[0]), true);
    return args[1];
}

static value apply_row(void *row)
{
    value result = *item_at(row, 0);
    for (size_t i = 1; i < length_of(row); i++)
        result = plan_call1(result, *item_at(row, i));
    return plan_normalise(result);
}

value jet_try(value *args)
{
    if (!is_app(args[0]))
        return word(0);
    sire_outcome outcome = plan_guard(apply_row, plan_normalise(args[0]), UINT64_MAX);
    if (outcome.ending != SIRE_RETURNED && outcome.ending != SIRE_CRASHED)
        plan_fail(outcome.ending);
    return plan_pair(word(outcome.ending == SIRE_RETURNED), outcome.value);
}

value jet_if(value *args)
{
    return args[is_true(args[0]) ? 1 : 2];
}

value jet_if_zero(value *args)
{
    return args[args[0] == word(0) ? 1 : 2];
}

value jet_not(value *args)
{
    return word(!is_true(args[0]));
}

value jet_bit(value *args)
{
    return word(is_true(args[0]));
}

value jet_and(value *args)
{
    return word(is_true(args[0]) && is_true(plan_force(args[1])));
}

value jet_or(value *args)
{
    return word(is_true(args[0]) || is_true(plan_force(args[1])));
}

value jet_xor(value *args)
{
    return word(is_true(args[0]) != is_true(args[1]));
}

value jet_is_zero(value *args)
{
    return word(args[0] == word(0));
}

value jet_is_pin(value *args)
{
    return word(kind_of(args[0]) == SIRE_PIN);
}

value jet_is_law(value *args)
{
    return word(kind_of(args[0]) == SIRE_LAW);
}

value jet_is_app(value *args)
{
    return word(is_app(args[0]));
}

value jet_is_nat(value *args)
{
    return word(is_nat(args[0]));
}

value jet_pin_item(value *args)
{
    return kind_of(args[0]) == SIRE_PIN ? as_pin(args[0])->item : word(0);
}

value jet_law_name(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? as_law(args[0])->name : word(0);
}

value jet_law_args(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? as_law(args[0])->arity : word(0);
}

value jet_law_body(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? body_of(args[0]) : word(0);
}

value jet_car(value *args)
{
    return plan_car(args[0]);
}

value jet_cdr(value *args)
{
    return plan_cdr(args[0]);
}

value jet_plan_tag(value *args)
{
    return word(is_nat(args[0]) ? 3 : kind_of(args[0]) - 1);
}

value jet_data_tag(value *args)
{
    return is_nat(args[0]) ? args[0] : item_or_zero(args[0], 0);
}

value jet_type_tag(value *args)
{
    static const uint8_t tags[] = {
        [SIRE_BAR] = 4, [SIRE_ROW] = 5, [SIRE_TAB] = 6, [SIRE_ROW_CONSTRUCTOR] = 7, [SIRE_SET] = 8};
    if (is_tree_tab(args[0]))
        return word(tags[SIRE_TAB]);
    if (is_app(args[0]) && is_law_with(as_app(args[0])->head, LAW_IS_SET))
        plan_force(*item_at(args[0], 0));
    sire_shape shape = sire_shape_of(args[0]);
    return shape == SIRE_NO_SHAPE ? jet_plan_tag(args) : word(tags[shape]);
}
