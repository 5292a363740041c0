/* Jets for tabs. On anything but a well-formed tab, the law runs. So it does while the row of
 * values is still a thunk, since most of these laws do not force it. */
#include "../operations.h"

#include "../values/data.h"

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
    tab_view tab;
    if (is_app(args[0]) && is_law_with(as_app(args[0])->head, LAW_IS_SET))
        plan_force(*item_at(args[0], 0));
    return word(tab_open(args[0], &tab));
}

value jet_tab_keys_row(value *args)
{
    tab_view tab;
    return open_tab(args[0], &tab) ? tab.keys : NULL;
}

value jet_tab_len(value *args)
{
    return word(length_of(plan_force(plan_cdr(args[0]))));
}

value jet_tab_min_key(value *args)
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
    tab_view tab;
    if (!open_tab(args[1], &tab))
        return NULL;
    value item = find(&tab, args[0]);
    return item ? jet_some(item) : word(0);
}

value jet_tab_ins(value *args)
{
    tab_view tab;
    return open_tab(args[2], &tab) ? tab_put(&tab, args[0], args[1]) : NULL;
}

value jet_tab_alter(value *args)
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

value jet_tab_elem_idx(value *args)
{
    tab_view tab;
    if (!open_tab(args[1], &tab))
        return NULL;
    size_t index = jet_bound(&args[0], length_of(tab.keys));
    return index < length_of(tab.keys) ? entry_at(&tab, index) : word(0);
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

static value united(value combine, value first, value second)
{
    tab_view left;
    tab_view right;
    if (!open_tab(first, &left) || !open_tab(plan_force(second), &right))
        return NULL;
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
