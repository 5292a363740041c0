/* Jets for sets. On anything but a well-formed set, the law runs. */
#include "../operations.h"

#include "../values/data.h"
#include "../values/tables.h"

/* A lazy argument that has not run yet is no set. */
static bool is_set(value v)
{
    return !is_thunk(v) && is_law_with(v, LAW_IS_SET);
}

/* The set's keys, or NULL. */
static value keys_of(value v)
{
    return is_set(plan_peek(v)) ? set_keys(plan_peek(v)) : NULL;
}

static value subset(value keys, size_t start, size_t end)
{
    return plan_set(row_slice(keys, start, end));
}

value jet_set_sing(value *args)
{
    return plan_set(row_insert(word(0), 0, plan_normalise(args[0])));
}

value jet_is_set(value *args)
{
    return word(is_set(args[0]));
}

value jet_set_is_empty(value *args)
{
    return is_set(args[0]) ? word(set_size(args[0]) == 0) : NULL;
}

value jet_set_len(value *args)
{
    return is_set(args[0]) ? word(set_size(args[0])) : NULL;
}

value jet_set_min(value *args)
{
    return !is_set(args[0]) ? NULL : set_size(args[0]) ? set_key_at(args[0], 0) : word(0);
}

value jet_set_has(value *args)
{
    return is_set(args[1]) ? word(set_has(args[1], args[0])) : NULL;
}

value jet_tab_has(value *args)
{
    value set = length_of(args[1]) == 1 ? as_app(args[1])->head : word(0);
    return is_set(set) ? word(set_has(set, args[0])) : NULL;
}

value jet_set_ins(value *args)
{
    return is_set(args[1]) ? set_with(args[1], args[0]) : NULL;
}

value jet_set_del(value *args)
{
    return is_set(args[1]) ? set_without(args[1], args[0]) : NULL;
}

static value merge(value *args, merge_parts keep)
{
    tab_view left = {.keys = keys_of(plan_force(args[0]))};
    tab_view right = {.keys = keys_of(args[1])};
    return left.keys && right.keys ? tab_merge(&left, &right, keep, NULL).set : NULL;
}

value jet_set_weld(value *args)
{
    if (!is_set(args[0]) || !is_set(args[1]))
        return NULL;
    bool second_is_small = is_far_smaller(args[1], args[0]);
    if (!second_is_small && !is_far_smaller(args[0], args[1]))
        return merge(args, KEEP_ALL);
    value both = args[!second_is_small];
    for (size_t i = 0; i < set_size(args[second_is_small]); i++)
        both = set_with(both, set_key_at(args[second_is_small], i));
    return both;
}

value jet_set_intersect(value *args)
{
    value keys = keys_of(args[1]);
    return !keys ? NULL : length_of(keys) == 0 ? args[1] : merge(args, KEEP_BOTH);
}

value jet_set_sub(value *args)
{
    return merge(args, KEEP_LEFT);
}

value jet_set_cat_row_asc(value *args)
{
    value rows = plan_new_row(length_of(args[0]));
    for (size_t i = length_of(rows); i-- > 0;)
        if (!(*item_at(rows, i) = keys_of(plan_force(*item_at(args[0], i)))))
            return NULL;
    return plan_law(word(1), word(2), plan_normalise(row_concatenate(rows)));
}

value jet_set_take(value *args)
{
    value keys = keys_of(args[1]);
    return keys ? subset(keys, 0, jet_bound(&args[0], length_of(keys))) : NULL;
}

value jet_set_drop(value *args)
{
    value keys = keys_of(args[1]);
    return keys ? subset(keys, jet_count(&args[0], length_of(keys)), length_of(keys)) : NULL;
}

static value split(value keys, size_t index)
{
    return plan_pair(subset(keys, 0, index), subset(keys, index, length_of(keys)));
}

value jet_set_split_at(value *args)
{
    value keys = keys_of(args[1]);
    return keys && is_word(plan_peek(args[0])) ? split(keys, jet_count(&args[0], length_of(keys)))
                                               : NULL;
}

value jet_set_split_lt(value *args)
{
    bool found = false;
    value keys = keys_of(args[1]);
    return keys && plan_is_normal(args[0]) ? split(keys, plan_search(keys, args[0], &found)) : NULL;
}
