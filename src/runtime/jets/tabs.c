/* Jets for tabs. On anything but a well-formed tab, the law runs. So it does while the row of
 * values is still a thunk, since most of these laws do not force it. */
#include "jet.h"

#include "../values/data.h"

static bool open_tab(value v, tab_view *tab)
{
    v = plan_peek(v);
    return !is_thunk(v) && tab_open(v, tab);
}

static value singleton(value *args)
{
    value keys = row_insert(word(0), 0, plan_normalise(args[0]));
    return tab_make(plan_set(keys), row_insert(word(0), 0, args[1]));
}

static value test_tab(value *args)
{
    tab_view tab;
    if (is_app(args[0]) && is_law_with(as_app(args[0])->head, LAW_IS_SET))
        plan_force(*item_at(args[0], 0));
    return word(tab_open(args[0], &tab));
}

static value keys_row(value *args)
{
    tab_view tab;
    return open_tab(args[0], &tab) ? tab.keys : NULL;
}

static value size(value *args)
{
    return word(length_of(plan_force(plan_cdr(args[0]))));
}

static value smallest_key(value *args)
{
    tab_view tab;
    return open_tab(args[0], &tab) ? item_or_zero(tab.keys, 0) : NULL;
}

static value find(const tab_view *tab, value key)
{
    bool found = false;
    size_t index = plan_search(tab->keys, key, &found);
    return found ? *item_at(tab->values, index) : NULL;
}

static value find_or(value key, value fallback, value v)
{
    tab_view tab;
    if (!open_tab(v, &tab))
        return NULL;
    value item = find(&tab, key);
    return item ? item : fallback;
}

static value index_into(value *args)
{
    return find_or(args[0], word(0), args[1]);
}

static value switch_on(value *args)
{
    return find_or(args[0], args[1], args[2]);
}

static value look_up(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab))
        return NULL;
    value item = find(&tab, args[0]);
    return item ? jet_some(item) : word(0);
}

static value insert(value *args)
{
    tab_view tab;
    return open_tab(args[2], &tab) ? tab_put(&tab, args[0], args[1]) : NULL;
}

static value alter(value *args)
{
    tab_view tab;
    bool found = false;
    if (!open_tab(args[2], &tab))
        return NULL;
    size_t index = plan_search(tab.keys, args[1], &found);
    value wish = plan_call1(args[0], found ? jet_some(*item_at(tab.values, index)) : word(0));
    if (!is_nat(wish))
        return tab_put(&tab, args[1], plan_cdr(wish));
    if (!found)
        return args[2];
    return tab_make(plan_set(row_remove(tab.keys, index)), row_remove(tab.values, index));
}

static value entry_at(const tab_view *tab, size_t index)
{
    return plan_pair(*item_at(tab->keys, index), *item_at(tab->values, index));
}

static value entry(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab))
        return NULL;
    size_t index = jet_bound(&args[0], length_of(tab.keys));
    return index < length_of(tab.keys) ? entry_at(&tab, index) : word(0);
}

static value to_pairs(value *args)
{
    tab_view tab;
    if (!open_tab(args[0], &tab))
        return NULL;
    value pairs = plan_new_row(length_of(tab.keys));
    for (size_t i = 0; i < length_of(pairs); i++)
        *item_at(pairs, i) = entry_at(&tab, i);
    return pairs;
}

static value to_pair_list(value *args)
{
    tab_view tab;
    if (!open_tab(args[0], &tab))
        return NULL;
    value list = word(0);
    for (size_t i = length_of(tab.keys); i-- > 0;)
        list = plan_pair(entry_at(&tab, i), list);
    return list;
}

/* A merge sort, in which a later pair wins. */
static tab_view gather(value pairs, size_t start, size_t end)
{
    if (end - start > 1) {
        tab_view earlier = gather(pairs, start, (start + end) / 2);
        tab_view later = gather(pairs, (start + end) / 2, end);
        return tab_merge(&later, &earlier, KEEP_ALL, NULL);
    }
    tab_view tab = {NULL, plan_new_row(end - start), plan_new_row(end - start)};
    if (start < end) {
        value pair = plan_force(*item_at(pairs, start));
        *item_at(tab.keys, 0) = plan_normalise(item_or_zero(pair, 0));
        *item_at(tab.values, 0) = item_or_zero(pair, 1);
    }
    return tab;
}

static value from_pairs(value *args)
{
    tab_view tab = gather(args[0], 0, length_of(args[0]));
    return tab_make(plan_set(tab.keys), tab.values);
}

static value slice(const tab_view *tab, size_t start, size_t end)
{
    return tab_make(plan_set(row_slice(tab->keys, start, end)), row_slice(tab->values, start, end));
}

static value split(const tab_view *tab, size_t index)
{
    return plan_pair(slice(tab, 0, index), slice(tab, index, length_of(tab->keys)));
}

static value split_at(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab) || !is_word(plan_peek(args[0])))
        return NULL;
    return split(&tab, jet_count(&args[0], length_of(tab.keys)));
}

static value split_below(value *args)
{
    tab_view tab;
    bool found = false;
    if (!open_tab(args[1], &tab) || !plan_is_normal(args[0]))
        return NULL;
    return split(&tab, plan_search(tab.keys, args[0], &found));
}

static value map(value *args)
{
    tab_view tab;
    return open_tab(args[1], &tab) ? tab_make(tab.set, row_map(args[0], tab.values)) : NULL;
}

static value map_with_key(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab))
        return NULL;
    value values = plan_new_row(length_of(tab.keys));
    for (size_t i = 0; i < length_of(values); i++)
        *item_at(values, i) =
            plan_suspend(args[0], (value[]){*item_at(tab.keys, i), *item_at(tab.values, i)}, 2);
    return tab_make(tab.set, values);
}

static value united(value combine, value first, value second)
{
    tab_view left;
    tab_view right;
    if (!open_tab(first, &left) || !open_tab(second, &right))
        return NULL;
    tab_view both = tab_merge(&left, &right, KEEP_ALL, combine);
    return tab_make(both.set, both.values);
}

static value unite_with(value *args)
{
    return united(args[0], args[1], args[2]);
}

static value unite(value *args)
{
    return united(NULL, args[0], args[1]);
}

static value fold_with_key(value *args)
{
    tab_view tab;
    if (!open_tab(args[2], &tab))
        return NULL;
    value result = args[1];
    for (size_t i = 0; i < length_of(tab.keys); i++) {
        value step[] = {result, *item_at(tab.keys, i), *item_at(tab.values, i)};
        result = plan_settle(plan_apply(args[0], step, 3));
    }
    return result;
}

const jet tab_jets[] = {
    JET("_MkTab", 2, ARG1, NULL),
    JET("tabSing", 2, ARG1, singleton),
    JET("isTab", 1, ARG1, test_tab),
    JET("_TabKeysRow", 1, ARG1, keys_row),
    JET("_TabKeysList", 1, ARG1, NULL),
    JET("_TabLen", 1, ARG1, size),
    JET("_TabIsEmpty", 1, ARG1, NULL),
    JET("tabMinKey", 1, ARG1, smallest_key),
    JET("tabIdx", 2, ARG2, index_into),
    JET("tabSwitch", 3, ARG3, switch_on, COSTLY, OP_TAB_SWITCH),
    JET("_TabLookup", 2, ARG2, look_up),
    JET("tabIns", 3, ARG3, insert),
    JET("tabAlter", 3, ARG3, alter),
    JET("tabElemIdx", 2, BOTH_ARGS, entry),
    JET("tabToPairs", 1, ARG1, to_pairs),
    JET("tabToPairList", 1, ARG1, to_pair_list),
    JET("tabFromPairs", 1, ARG1, from_pairs),
    JET("tabSplitAt", 2, LAZY_ARGS, split_at),
    JET("tabSplitLT", 2, LAZY_ARGS, split_below),
    JET("tabMap", 2, ARG2, map),
    JET("tabMapWithKey", 2, ARG2, map_with_key),
    JET("tabUnionWith", 3, ARG2 | ARG3, unite_with),
    JET("tabWeld", 2, BOTH_ARGS, unite),
    JET("tabFoldlWithKey", 3, ARG3, fold_with_key),
    JET("_TabFilterWithKey", 2, ARG2, NULL),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
