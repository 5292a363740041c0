/* From expanded forms to the bodies of laws, and to values. */
#include "assembly.h"

static value pair_form(uint64_t head, value first, value second)
{
    return sire_app(word(head), (value[]){first, second}, second ? 2 : 1);
}

static value constant(value v)
{
    return pair_form(0, v, NULL);
}

static bool is_juxtaposition(value v)
{
    return has_head(v, 0) && v->count == 3 && as_app(v)->args[0] == sire_string("#juxt");
}

bool is_escape(value v)
{
    return is_juxtaposition(v) && as_app(v)->args[1] == word('#');
}

/* A word is its own key, and saves interning. */
static uint64_t key_of(const assembler *a, value name)
{
    return is_word(name) ? sire_key(name) : sire_key(word_of_name(a, name));
}

bool is_local(const assembler *a, const locals *inside, value name)
{
    return inside && sire_map_get(&inside->slots, key_of(a, name)).number;
}

static value refuse_unexpected(assembler *a, form f)
{
    return refuse_form(a, f.loc,
                       "a macro gave what is no form: not a name, (1 constant) or (0 item...)");
}

static value global_value(assembler *a, form name)
{
    value binding = find_binding(a->scope, name.value);
    return binding ? argument_or_zero(binding, BOUND_VALUE) : refuse_name(a, name);
}

static value compile(assembler *a, form f, const locals *inside)
{
    if (f.value == word(0) || has_head(f.value, 1))
        return constant(argument_or_zero(f.value, 0));
    if (is_nat(f.value)) {
        uint64_t slot = sire_map_get(&inside->slots, key_of(a, f.value)).number;
        value bound = slot ? NULL : global_value(a, f);
        return slot ? word(slot - 1) : bound ? constant(bound) : NULL;
    }
    if (!is_list(f.value))
        return refuse_unexpected(a, f);
    if (is_escape(f.value))
        return evaluate_form(a, item_of(a, f, 2));
    if (!enter_form(a, f.loc))
        return NULL;
    value code = compile(a, item_of(a, f, 0), inside);
    for (size_t i = 1; code && i < f.value->count; i++) {
        value argument = compile(a, item_of(a, f, i), inside);
        code = argument ? pair_form(0, code, argument) : NULL;
    }
    a->depth--;
    return code;
}

/* Of two with one name, the first counts. */
static bool add_local(assembler *a, locals *inside, form name, size_t slot)
{
    if (!is_nat(name.value))
        return refuse_form(a, name.loc, "expected a name");
    sire_slot *known = sire_map_at(&inside->slots, key_of(a, name.value));
    known->number = known->number ? known->number : slot + 1;
    return true;
}

enum { NAME = 1, SIGNATURE, FIRST_LET };

static bool find_locals(assembler *a, form f, locals *inside)
{
    form signature = item_of(a, f, SIGNATURE);
    if (!has_head(signature.value, 0) || signature.value->count < 2)
        return refuse_form(a, signature.loc,
                           "expected (self parameter...), with at least one parameter");
    for (size_t i = 0; i < signature.value->count; i++)
        if (!add_local(a, inside, item_of(a, signature, i), i))
            return false;
    for (size_t i = FIRST_LET; i + 1 < f.value->count; i++) {
        form let = item_of(a, f, i);
        if (!is_juxtaposition(let.value))
            return refuse_form(a, let.loc,
                               "expected a let, as in name(value); only the last form is the body");
        if (!add_local(a, inside, item_of(a, let, 1), signature.value->count + i - FIRST_LET))
            return false;
    }
    return true;
}

/* The value of a let, or the body. */
static form part_of_law(const assembler *a, form f, size_t index)
{
    form part = item_of(a, f, FIRST_LET + index);
    return FIRST_LET + index + 1 < f.value->count ? item_of(a, part, 2) : part;
}

/* All parts are expanded before any is compiled, since a macro may bind a name. */
static value assemble_body(assembler *a, form f, const locals *inside)
{
    sire_values parts = {0};
    do {
        value expanded = expand(a, part_of_law(a, f, parts.count), inside);
        if (!expanded)
            return NULL;
        sire_values_push(&parts, expanded);
    } while (FIRST_LET + parts.count < f.value->count);
    sire_values code = {0};
    do {
        form part = {parts.items[code.count], part_of_law(a, f, code.count).loc};
        value compiled = compile(a, part, inside);
        if (!compiled)
            return NULL;
        sire_values_push(&code, compiled);
    } while (code.count < parts.count);
    value body = code.items[code.count - 1];
    for (size_t i = code.count - 1; i-- > 0;)
        body = pair_form(1, code.items[i], body);
    return body;
}

value assemble_law(assembler *a, form f)
{
    locals inside = {0};
    value name = evaluate_form(a, item_of(a, f, NAME));
    value body = name && find_locals(a, f, &inside) ? assemble_body(a, f, &inside) : NULL;
    sire_map_free(&inside.slots);
    return body ? sire_law(name, word(as_app(f.value)->args[SIGNATURE]->count - 1), body, f.loc)
                : NULL;
}

/* A value, or else the code that computes it. */
typedef struct {
    value value;
    bool is_code;
} piece;

static value as_code(piece p)
{
    return p.is_code ? p.value : constant(p.value);
}

static piece build(assembler *a, form f);

/* Arguments that leave a constant unsaturated are only collected, which is all that data needs. */
static piece build_call(assembler *a, form f)
{
    piece call = build(a, item_of(a, f, 0));
    sire_values collected = {0};
    for (size_t i = 1; call.value && i < f.value->count; i++) {
        piece argument = build(a, item_of(a, f, i));
        if (!argument.value)
            return argument;
        if (!call.is_code && !argument.is_code && i < sire_arity(call.value)) {
            sire_values_push(&collected, argument.value);
            continue;
        }
        call.value =
            call.is_code ? call.value : sire_app(call.value, collected.items, collected.count);
        call = (piece){pair_form(0, as_code(call), as_code(argument)), true};
    }
    if (call.value && !call.is_code)
        call.value = sire_app(call.value, collected.items, collected.count);
    return call;
}

static piece build(assembler *a, form f)
{
    if (f.value == word(0) || (has_head(f.value, 1) && f.value->count == 1))
        return (piece){argument_or_zero(f.value, 0), false};
    if (!has_head(f.value, 0))
        return (piece){is_nat(f.value) ? global_value(a, f) : refuse_unexpected(a, f), false};
    if (!enter_form(a, f.loc))
        return (piece){0};
    piece call = build_call(a, f);
    a->depth--;
    return call;
}

value run_expanded(assembler *a, form f)
{
    piece p = build(a, f);
    if (!p.value || !p.is_code)
        return p.value;
    sire_evaluation call = {sire_law(word(0), word(1), p.value, f.loc), &(value){word(0)}, 1,
                            sire_get_limit(a->context, SIRE_LIMIT_STEPS)};
    return evaluate_at(a->context, f.loc, "this form", &call, shows_traces_at(a->context, f.loc));
}
