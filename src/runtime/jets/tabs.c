/* Jets for tabs. On anything but a well-formed tab, the law runs. So it does while the row of
 * values is still a thunk, since most of these laws do not force it. */
#include "../operations.h"

#include "../values/data.h"
#include "../values/tables.h"

static bool open_tab(value v, tab_view *tab)
{
    v = plan_peek(v);
    return !is_thunk(v) && tab_open(v, tab);
}

value jet_tab_sing(value *args)
{
    value keys = row_insert(word(0), 0, plan_normalise(args[0]));
    return tab_make(plan_set(keys), row_insert(word(0), 0, args[1]));
}

value jet_is_tab(value *args)
{
    if (is_app(args[0]) && is_law_with(as_app(args[0])->head, LAW_IS_SET) && !is_tree_tab(args[0]))
        plan_force(*item_at(args[0], 0));
    return word(is_open_tab(args[0]));
}

static value set_of(value tab)
{
    return as_app(tab)->head;
}

value jet_tab_keys_row(value *args)
{
    return is_open_tab(args[0]) ? set_keys(set_of(args[0])) : NULL;
}

value jet_tab_len(value *args)
{
    return word(is_tree_tab(args[0]) ? set_size(set_of(args[0]))
                                     : length_of(plan_force(plan_cdr(args[0]))));
}

value jet_tab_is_empty(value *args)
{
    return word(is_tree_tab(args[0]) ? set_size(set_of(args[0])) == 0
                                     : !is_app(plan_force(plan_cdr(args[0]))));
}

value jet_tab_min_key(value *args)
{
    if (!is_open_tab(args[0]))
        return NULL;
    return set_size(set_of(args[0])) ? set_key_at(set_of(args[0]), 0) : word(0);
}

static value find_or(value key, value fallback, value tab)
{
    if (!is_open_tab(tab))
        return NULL;
    value item = tab_find(tab, key);
    return item ? item : fallback;
}

value jet_tab_idx(value *args)
{
    return find_or(args[0], word(0), args[1]);
}

value jet_tab_switch(value *args)
{
    return find_or(args[0], args[1], args[2]);
}

value jet_tab_lookup(value *args)
{
    if (!is_open_tab(args[1]))
        return NULL;
    value item = tab_find(args[1], args[0]);
    return item ? jet_some(item) : word(0);
}

value jet_tab_ins(value *args)
{
    return is_open_tab(args[2]) ? tab_with(args[2], args[0], args[1]) : NULL;
}

value jet_tab_alter(value *args)
{
    if (!is_open_tab(args[2]))
        return NULL;
    value old = tab_find(args[2], args[1]);
    value wish = plan_call1(args[0], old ? jet_some(old) : word(0));
    if (!is_nat(wish))
        return tab_with(args[2], args[1], plan_cdr(wish));
    return old ? tab_without(args[2], args[1]) : args[2];
}

static value entry_at(const tab_view *tab, size_t index)
{
    return plan_pair(*item_at(tab->keys, index), *item_at(tab->values, index));
}

value jet_tab_elem_idx(value *args)
{
    if (!is_open_tab(args[1]))
        return NULL;
    value set = set_of(args[1]);
    size_t index = jet_bound(&args[0], set_size(set));
    return index < set_size(set) ? plan_pair(set_key_at(set, index), tab_item_at(args[1], index))
                                 : word(0);
}

value jet_tab_to_pairs(value *args)
{
    tab_view tab;
    if (!open_tab(args[0], &tab))
        return NULL;
    value pairs = plan_new_row(length_of(tab.keys));
    for (size_t i = 0; i < length_of(pairs); i++)
        *item_at(pairs, i) = entry_at(&tab, i);
    return pairs;
}

value jet_tab_to_pair_list(value *args)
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

value jet_tab_from_pairs(value *args)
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

value jet_tab_split_at(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab) || !is_word(plan_peek(args[0])))
        return NULL;
    return split(&tab, jet_count(&args[0], length_of(tab.keys)));
}

value jet_tab_split_lt(value *args)
{
    tab_view tab;
    bool found = false;
    if (!open_tab(args[1], &tab) || !plan_is_normal(args[0]))
        return NULL;
    return split(&tab, plan_search(tab.keys, args[0], &found));
}

value jet_tab_map(value *args)
{
    tab_view tab;
    return open_tab(args[1], &tab) ? tab_make(tab.set, row_map(args[0], tab.values)) : NULL;
}

value jet_tab_map_with_key(value *args)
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

static value put_each(value combine, value small, value large, bool small_is_first)
{
    for (size_t i = 0; i < set_size(set_of(small)); i++) {
        value key = set_key_at(set_of(small), i);
        value items[2];
        items[!small_is_first] = tab_item_at(small, i);
        items[small_is_first] = tab_find(large, key);
        large = tab_with(large, key,
                         !items[small_is_first] ? items[!small_is_first]
                         : combine              ? plan_suspend(combine, items, 2)
                                                : items[0]);
    }
    return large;
}

static value united(value combine, value first, value second)
{
    tab_view left;
    tab_view right;
    if (!is_open_tab(first) || !is_open_tab(second = plan_force(second)))
        return NULL;
    if (is_far_smaller(set_of(first), set_of(second)))
        return put_each(combine, first, second, true);
    if (is_far_smaller(set_of(second), set_of(first)))
        return put_each(combine, second, first, false);
    tab_open(first, &left);
    tab_open(second, &right);
    tab_view both = tab_merge(&left, &right, KEEP_ALL, combine);
    return tab_make(both.set, both.values);
}

value jet_tab_union_with(value *args)
{
    return united(args[0], args[1], args[2]);
}

value jet_tab_weld(value *args)
{
    return united(NULL, args[0], args[1]);
}

value jet_tab_foldl_with_key(value *args)
{
    tab_view tab;
    if (!open_tab(args[2], &tab))
        return NULL;
    value result = args[1];
    for (size_t i = 0; i < length_of(tab.keys); i++) {
        value step[] = {result, *item_at(tab.keys, i), *item_at(tab.values, i)};
        result = plan_call(args[0], step, 3);
    }
    return result;
}
