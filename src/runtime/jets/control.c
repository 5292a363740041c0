/* Jets for evaluation order, booleans, and the parts of a value. */
#include "jet.h"

#include "../values/nat.h"

enum { TRACE_LIMIT = 4000, DEEP_TRACE_LIMIT = 1 << 20 };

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

static value force(value *args)
{
    return plan_normalise(args[0]);
}

static value second_argument(value *args)
{
    return args[1];
}

static void write_trace(value message, sire_value_style style, size_t limit)
{
    trace_count++;
    if (!tracing)
        return;
    sire_text text = {0};
    sire_text_puts(&text, "trace: ");
    sire_format_value(&text, message, style, limit);
    sire_text_putc(&text, '\n');
    sire_flush_to_stderr(&text);
}

void sire_trace(sire_value message)
{
    write_trace(message, SIRE_IN_BRIEF, TRACE_LIMIT);
}

static value trace(value *args)
{
    sire_trace(plan_normalise(args[0]));
    return args[1];
}

static value deep_trace(value *args)
{
    write_trace(plan_normalise(args[0]), SIRE_IN_FULL, DEEP_TRACE_LIMIT);
    return args[1];
}

static value apply_row(void *row)
{
    value result = *item_at(row, 0);
    for (size_t i = 1; i < length_of(row); i++)
        result = plan_call1(result, *item_at(row, i));
    return plan_normalise(result);
}

static value try_call(value *args)
{
    if (!is_app(args[0]))
        return word(0);
    sire_outcome outcome = plan_guard(apply_row, plan_normalise(args[0]), UINT64_MAX);
    if (outcome.ending != SIRE_RETURNED && outcome.ending != SIRE_CRASHED)
        plan_fail(outcome.ending);
    return plan_pair(word(outcome.ending == SIRE_RETURNED), outcome.value);
}

static value choose(value *args)
{
    return args[is_true(args[0]) ? 1 : 2];
}

static value choose_if_zero(value *args)
{
    return args[args[0] == word(0) ? 1 : 2];
}

static value negate(value *args)
{
    return word(!is_true(args[0]));
}

static value truth(value *args)
{
    return word(is_true(args[0]));
}

static value both(value *args)
{
    return word(is_true(args[0]) && is_true(plan_force(args[1])));
}

static value either(value *args)
{
    return word(is_true(args[0]) || is_true(plan_force(args[1])));
}

static value differ(value *args)
{
    return word(is_true(args[0]) != is_true(args[1]));
}

static value test_zero(value *args)
{
    return word(args[0] == word(0));
}

static value test_pin(value *args)
{
    return word(kind_of(args[0]) == SIRE_PIN);
}

static value test_law(value *args)
{
    return word(kind_of(args[0]) == SIRE_LAW);
}

static value test_app(value *args)
{
    return word(is_app(args[0]));
}

static value test_nat(value *args)
{
    return word(is_nat(args[0]));
}

static value pin_item(value *args)
{
    return kind_of(args[0]) == SIRE_PIN ? as_pin(args[0])->item : word(0);
}

static value law_name(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? as_law(args[0])->name : word(0);
}

static value law_arity(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? as_law(args[0])->arity : word(0);
}

static value law_body(value *args)
{
    return kind_of(args[0]) == SIRE_LAW ? as_law(args[0])->body : word(0);
}

static value car(value *args)
{
    return plan_car(args[0]);
}

static value cdr(value *args)
{
    return plan_cdr(args[0]);
}

static value plan_tag(value *args)
{
    return word(is_nat(args[0]) ? 3 : kind_of(args[0]) - 1);
}

static value data_tag(value *args)
{
    return is_nat(args[0]) ? args[0] : item_or_zero(args[0], 0);
}

static value type_tag(value *args)
{
    static const uint8_t tags[] = {
        [SIRE_BAR] = 4, [SIRE_ROW] = 5, [SIRE_TAB] = 6, [SIRE_ROW_CONSTRUCTOR] = 7, [SIRE_SET] = 8};
    if (is_app(args[0]) && is_law_with(as_app(args[0])->head, LAW_IS_SET))
        plan_force(*item_at(args[0], 0));
    sire_shape shape = sire_shape_of(args[0]);
    return shape == SIRE_NO_SHAPE ? plan_tag(args) : word(tags[shape]);
}

const jet control_jets[] = {
    JET("_Force", 1, ARG1, force),
    JET("_Seq", 2, ARG1, second_argument, COSTLY, OP_SEQ),
    JET("pseq", 2, ARG1, second_argument, COSTLY, OP_SEQ),
    JET("par", 2, LAZY_ARGS, second_argument),
    JET("_Trace", 2, ARG1, trace),
    JET("_DeepTrace", 2, ARG1, deep_trace),
    JET("_Try", 1, ARG1, try_call),
    JET("_TryExp", 1, ARG1, NULL),
    JET("_If", 3, ARG1, choose, COSTLY, OP_IF),
    JET("_Ifz", 3, ARG1, choose_if_zero, COSTLY, OP_IF_ZERO),
    JET("_Not", 1, ARG1, negate, CHEAP),
    JET("_Bit", 1, ARG1, truth, CHEAP),
    JET("_And", 2, ARG1, both, COSTLY, OP_AND),
    JET("_Or", 2, ARG1, either, COSTLY, OP_OR),
    JET("_Xor", 2, BOTH_ARGS, differ, CHEAP),
    JET("_Nand", 2, ARG1, NULL),
    JET("_Nor", 2, ARG1, NULL),
    JET("_Xnor", 2, BOTH_ARGS, NULL),
    JET("_Eqz", 1, ARG1, test_zero, CHEAP),
    JET("_IsPin", 1, ARG1, test_pin, CHEAP),
    JET("_IsLaw", 1, ARG1, test_law, CHEAP),
    JET("_IsApp", 1, ARG1, test_app, CHEAP),
    JET("_IsNat", 1, ARG1, test_nat, CHEAP),
    JET("_PinItem", 1, ARG1, pin_item, CHEAP),
    JET("_LawName", 1, ARG1, law_name, CHEAP),
    JET("_LawArgs", 1, ARG1, law_arity, CHEAP),
    JET("_LawBody", 1, ARG1, law_body, CHEAP),
    JET("_SetToRow", 1, ARG1, law_body, CHEAP),
    JET("_Car", 1, ARG1, car, COSTLY, OP_CAR),
    JET("_TabKeys", 1, ARG1, car, COSTLY, OP_CAR),
    JET("_Cdr", 1, ARG1, cdr, CHEAP, OP_CDR),
    JET("_TabVals", 1, ARG1, cdr, CHEAP, OP_CDR),
    JET("_PlanTag", 1, ARG1, plan_tag, CHEAP),
    JET("_DataTag", 1, ARG1, data_tag, CHEAP),
    JET("_TypeTag", 1, ARG1, type_tag),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
