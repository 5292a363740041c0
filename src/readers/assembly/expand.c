/* Macros: the user's, and the six that are built in. */
#include "assembly.h"

#include <stdlib.h>

value evaluate_form(assembler *a, form f)
{
    value expanded = expand(a, f, NULL);
    return expanded ? run_expanded(a, (form){expanded, f.loc}) : NULL;
}

void bind_name(assembler *a, form name, value bound, bool as_macro)
{
    const sire_word *spelling = word_of_name(a, name.value);
    a->scope = with_binding(a->scope, name.value, bound, as_macro);
    sire_map_at(&a->globals, sire_key(spelling))->pointer =
        sire_add_global(a->program, NULL, spelling->length ? spelling : NULL,
                        sire_new_const(a->program, bound, name.loc), name.loc);
}

static value expand_pin(assembler *a, form f)
{
    value item = evaluate_form(a, item_of(a, f, 1));
    return item ? quoted(sire_pin(item)) : NULL;
}

static value expand_law(assembler *a, form f)
{
    value made = assemble_law(a, f);
    return made ? quoted(made) : NULL;
}

static value define(assembler *a, form f, bool as_macro)
{
    form name = item_of(a, f, 1);
    value bound = is_nat(name.value) ? evaluate_form(a, item_of(a, f, 2))
                                     : refuse_form(a, name.loc, "expected a name");
    if (bound)
        bind_name(a, name, bound, as_macro);
    return bound ? quoted(name.value) : NULL;
}

static value expand_bind(assembler *a, form f)
{
    return define(a, f, false);
}

static value expand_macro(assembler *a, form f)
{
    return define(a, f, true);
}

static value expand_app(assembler *a, form f)
{
    sire_values parts = {0};
    for (size_t i = 1; i < f.value->count; i++) {
        value part = evaluate_form(a, item_of(a, f, i));
        if (!part)
            return NULL;
        sire_values_push(&parts, quoted(part));
    }
    value applied = run_expanded(a, (form){sire_row(parts.items, parts.count), f.loc});
    return applied ? quoted(applied) : NULL;
}

static value expand_export(assembler *a, form f)
{
    value kept = word(0);
    for (size_t i = 1; i < f.value->count; i++) {
        form name = item_of(a, f, i);
        value binding = is_nat(name.value) ? find_binding(a->scope, name.value) : NULL;
        if (!binding)
            return is_nat(name.value) ? refuse_name(a, name)
                                      : refuse_form(a, name.loc, "expected a name");
        kept = with_binding(kept, name.value, argument_or_zero(binding, BOUND_VALUE),
                            is_macro(binding));
    }
    a->scope = kept;
    return word(0);
}

static const struct built_in {
    const char *name, *usage;
    uint32_t fewest, most; /* items after the name */
    value (*expand)(assembler *a, form f);
} built_ins[] = {
    {"#pin", "(#pin value)", 1, 1, expand_pin},
    {"#law", "(#law name (self parameter...) let(value)... body)", 3, UINT32_MAX, expand_law},
    {"#bind", "(#bind name value)", 2, 2, expand_bind},
    {"#macro", "(#macro name function)", 2, 2, expand_macro},
    {"#app", "(#app value...)", 0, UINT32_MAX, expand_app},
    {"#export", "(#export name...)", 0, UINT32_MAX, expand_export},
};

static const struct built_in *find_built_in(value name)
{
    for (size_t i = 0; is_word(name) && (char)word_of(name) == '#' && i < SIRE_COUNT(built_ins);
         i++)
        if (name == sire_string(built_ins[i].name))
            return &built_ins[i];
    return NULL;
}

static value call_macro(assembler *a, value binding, form f)
{
    sire_evaluation call = {argument_or_zero(binding, BOUND_VALUE), (value[]){a->scope, f.value}, 2,
                            sire_get_limit(a->context, SIRE_LIMIT_STEPS)};
    sire_text subject = {0};
    sire_text_puts(&subject, "the macro '");
    sire_nat_bytes(as_app(binding)->head, &subject);
    sire_text_putc(&subject, '\'');
    const char *name = sire_word_of(a->context, sire_text_string(&subject))->bytes;
    free(subject.bytes);
    return evaluate_at(a->context, f.loc, name, &call, shows_traces_at(a->context, f.loc));
}

static value expand_items(assembler *a, form f, size_t first, const locals *inside)
{
    sire_values items = {0};
    for (size_t i = first; i < f.value->count; i++) {
        form item = item_of(a, f, i);
        value expanded = expand(a, item, inside);
        if (!expanded)
            return NULL;
        for (size_t j = items.count; (expanded != item.value || items.count) && j <= i; j++)
            sire_values_push(&items, j < i ? as_app(f.value)->args[j] : expanded);
    }
    return items.count ? rebuild_list(a, f.value, items.items, items.count) : f.value;
}

static value expand_list(assembler *a, form f, const locals *inside)
{
    if (inside && is_escape(f.value))
        return expand_items(a, f, 2, inside);
    value head = as_app(f.value)->args[0];
    bool is_free = is_nat(head) && !is_local(a, inside, head);
    value binding = is_free ? find_binding(a->scope, head) : NULL;
    const struct built_in *built_in = is_free && !binding ? find_built_in(head) : NULL;
    if (!built_in && !(binding && is_macro(binding)))
        return expand_items(a, f, 0, inside);
    if (built_in && (f.value->count - 1 < built_in->fewest || f.value->count - 1 > built_in->most))
        return refuse_form(a, f.loc, "expected %s", built_in->usage);
    value result = built_in ? built_in->expand(a, f) : call_macro(a, binding, f);
    return result ? expand(a, (form){result, f.loc}, inside) : NULL;
}

value expand(assembler *a, form f, const locals *inside)
{
    if (!has_head(f.value, 0))
        return f.value;
    if (!enter_form(a, f.loc))
        return NULL;
    value expanded = expand_list(a, f, inside);
    a->depth--;
    return expanded;
}
