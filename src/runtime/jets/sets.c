/* Jets for sets. On anything but a well-formed set, the law runs. */
#include "jet.h"

#include "../values/data.h"

/* The set's keys, or NULL. A lazy argument that has not run yet is no set. */
static value keys_of(value v)
{
    v = plan_peek(v);
    return !is_thunk(v) && is_law_with(v, LAW_IS_SET) ? set_keys(v) : NULL;
}

static value subset(value keys, size_t start, size_t end)
{
    return plan_set(row_slice(keys, start, end));
}

static value singleton(value *args)
{
    return plan_set(row_insert(word(0), 0, plan_normalise(args[0])));
}

static value test_set(value *args)
{
    return word(keys_of(args[0]) != NULL);
}

static value test_empty(value *args)
{
    value keys = keys_of(args[0]);
    return keys ? word(length_of(keys) == 0) : NULL;
}

static value size(value *args)
{
    value keys = keys_of(args[0]);
    return keys ? word(length_of(keys)) : NULL;
}

static value smallest(value *args)
{
    value keys = keys_of(args[0]);
    return keys ? item_or_zero(keys, 0) : NULL;
}

static value has_key(value keys, value key)
{
    bool found = false;
    if (keys)
        plan_search(keys, key, &found);
    return keys ? word(found) : NULL;
}

static value has(value *args)
{
    return has_key(keys_of(args[1]), args[0]);
}

static value tab_has(value *args)
{
    return has_key(length_of(args[1]) == 1 ? keys_of(as_app(args[1])->head) : NULL, args[0]);
}

static value insert(value *args)
{
    bool found = false;
    value keys = keys_of(args[1]);
    if (!keys)
        return NULL;
    value key = plan_normalise(args[0]);
    size_t index = plan_search(keys, key, &found);
    return found ? args[1] : plan_set(row_insert(keys, index, key));
}

static value erase(value *args)
{
    bool found = false;
    value keys = keys_of(args[1]);
    if (!keys)
        return NULL;
    size_t index = plan_search(keys, args[0], &found);
    return found ? plan_set(row_remove(keys, index)) : args[1];
}

static value merge(value *args, merge_parts keep)
{
    tab_view left = {.keys = keys_of(plan_force(args[0]))};
    tab_view right = {.keys = keys_of(args[1])};
    return left.keys && right.keys ? tab_merge(&left, &right, keep, NULL).set : NULL;
}

static value unite(value *args)
{
    return merge(args, KEEP_ALL);
}

static value intersect(value *args)
{
    value keys = keys_of(args[1]);
    return !keys ? NULL : length_of(keys) == 0 ? args[1] : merge(args, KEEP_BOTH);
}

static value subtract(value *args)
{
    return merge(args, KEEP_LEFT);
}

static value concatenate(value *args)
{
    value rows = plan_new_row(length_of(args[0]));
    for (size_t i = 0; i < length_of(rows); i++)
        if (!(*item_at(rows, i) = keys_of(plan_force(*item_at(args[0], i)))))
            return NULL;
    return plan_law(word(1), word(2), plan_normalise(row_concatenate(rows)));
}

static value take(value *args)
{
    value keys = keys_of(args[1]);
    return keys ? subset(keys, 0, jet_bound(&args[0], length_of(keys))) : NULL;
}

static value drop(value *args)
{
    value keys = keys_of(args[1]);
    return keys ? subset(keys, jet_count(&args[0], length_of(keys)), length_of(keys)) : NULL;
}

static value split(value keys, size_t index)
{
    return plan_pair(subset(keys, 0, index), subset(keys, index, length_of(keys)));
}

static value split_at(value *args)
{
    value keys = keys_of(args[1]);
    return keys && is_word(plan_peek(args[0])) ? split(keys, jet_count(&args[0], length_of(keys)))
                                               : NULL;
}

static value split_below(value *args)
{
    bool found = false;
    value keys = keys_of(args[1]);
    return keys && plan_is_normal(args[0]) ? split(keys, plan_search(keys, args[0], &found)) : NULL;
}

const jet set_jets[] = {
    JET("_MkSet", 1, ARG1, NULL),
    JET("setSing", 1, ARG1, singleton),
    JET("isSet", 1, ARG1, test_set, CHEAP),
    JET("setIsEmpty", 1, ARG1, test_empty),
    JET("setLen", 1, ARG1, size),
    JET("setMin", 1, ARG1, smallest),
    JET("setHas", 2, ARG2, has),
    JET("_TabHas", 2, ARG2, tab_has),
    JET("setIns", 2, BOTH_ARGS, insert),
    JET("setDel", 2, ARG2, erase),
    JET("setWeld", 2, BOTH_ARGS, unite),
    JET("setIntersect", 2, ARG2, intersect),
    JET("setSub", 2, BOTH_ARGS, subtract),
    JET("setCatRowAsc", 1, ARG1, concatenate),
    JET("setTake", 2, BOTH_ARGS, take),
    JET("setDrop", 2, BOTH_ARGS, drop),
    JET("setSplitAt", 2, LAZY_ARGS, split_at),
    JET("setSplitLT", 2, LAZY_ARGS, split_below),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
