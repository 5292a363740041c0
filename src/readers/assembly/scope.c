/* The scope: a search tree by name. Macros are handed it, so its very shape is the reference's: a
 * binding is inserted with no balancing, and an include rebuilds the whole tree in balance. */
#include "assembly.h"

static value field(value node, size_t index)
{
    return as_app(node)->args[index];
}

static value name_of(value node)
{
    return as_app(node)->head;
}

static value with_children(value node, value left, value right)
{
    return sire_app(name_of(node),
                    (value[]){field(node, IS_MACRO), field(node, BOUND_VALUE), left, right},
                    RIGHT + 1);
}

bool is_macro(value binding)
{
    return field(binding, IS_MACRO) == sire_string("macro");
}

value find_binding(value scope, value name)
{
    for (int order = 0; scope != word(0); scope = field(scope, order < 0 ? LEFT : RIGHT))
        if ((order = nat_compare(name, name_of(scope))) == 0)
            return scope;
    return NULL;
}

value with_binding(value scope, value name, value bound, bool as_macro)
{
    int order = scope == word(0) ? 0 : nat_compare(name, name_of(scope));
    value left = argument_or_zero(scope, LEFT);
    value right = argument_or_zero(scope, RIGHT);
    if (order == 0)
        return sire_app(name,
                        (value[]){sire_string(as_macro ? "macro" : "value"), bound, left, right},
                        RIGHT + 1);
    value changed = with_binding(order < 0 ? left : right, name, bound, as_macro);
    return with_children(scope, order < 0 ? changed : left, order < 0 ? right : changed);
}

void list_bindings(value scope, sire_values *out)
{
    for (; scope != word(0); scope = field(scope, RIGHT)) {
        list_bindings(field(scope, LEFT), out);
        sire_values_push(out, scope);
    }
}

static value balanced(const value *nodes, size_t count)
{
    size_t middle = count / 2;
    return count == 0 ? word(0)
                      : with_children(nodes[middle], balanced(nodes, middle),
                                      balanced(nodes + middle + 1, count - middle - 1));
}

value merge_scopes(value older, value newer)
{
    sire_values old = {0};
    sire_values new = {0};
    sire_values both = {0};
    list_bindings(older, &old);
    list_bindings(newer, &new);
    for (size_t i = 0, j = 0; i < old.count || j < new.count;) {
        int order = i == old.count   ? 1
                    : j == new.count ? -1
                                     : nat_compare(name_of(old.items[i]), name_of(new.items[j]));
        sire_values_push(&both, order < 0 ? old.items[i] : new.items[j]);
        i += order <= 0;
        j += order >= 0;
    }
    return balanced(both.items, both.count);
}

value refuse_name(assembler *a, form name)
{
    const sire_word *wanted = word_of_name(a, name.value);
    if (sire_map_get(&a->lost, sire_key(wanted)).number)
        return NULL;
    sire_suggestion suggestion = {.wanted = wanted->bytes};
    sire_values bindings = {0};
    list_bindings(a->scope, &bindings);
    for (size_t i = 0; i < bindings.count; i++)
        sire_suggest(&suggestion, word_of_name(a, name_of(bindings.items[i]))->bytes);
    sire_report_unknown(a->context, name.loc, &suggestion, "unknown name '%.200s'", wanted->bytes);
    return NULL;
}
