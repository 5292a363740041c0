/* Rows, sets, tabs and bars. */
#include "data.h"

#include "tables.h"

#include "../eval/machine.h"
#include "nat.h"

#include <sire/target.h>

#include <string.h>

void row_copy(value to, size_t to_index, value from, size_t from_index, size_t count)
{
    if (count > 0)
        memcpy(item_at(to, to_index + count - 1), item_at(from, from_index + count - 1),
               count * sizeof(value));
}

value row_slice(value row, size_t start, size_t end)
{
    value slice = plan_new_row(end - start);
    row_copy(slice, 0, row, start, end - start);
    return slice;
}

value row_insert(value row, size_t index, value item)
{
    size_t length = length_of(row);
    value longer = plan_new_row(length + 1);
    row_copy(longer, 0, row, 0, index);
    *item_at(longer, index) = item;
    row_copy(longer, index + 1, row, index, length - index);
    return longer;
}

value row_remove(value row, size_t index)
{
    size_t length = length_of(row) - 1;
    value shorter = plan_new_row(length);
    row_copy(shorter, 0, row, 0, index);
    row_copy(shorter, index, row, index + 1, length - index);
    return shorter;
}

value row_replace(value row, size_t index, value item)
{
    value copy = plan_new_app(as_app(row)->head, row->count);
    row_copy(copy, 0, row, 0, row->count);
    *item_at(copy, index) = item;
    return copy;
}

value row_map(value function, value row)
{
    value mapped = plan_new_row(length_of(row));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(mapped, i) = plan_suspend(function, item_at(row, i), 1);
    return mapped;
}

value row_concatenate(value rows)
{
    size_t length = 0;
    for (size_t i = 0; i < length_of(rows); i++)
        length += length_of(plan_force(*item_at(rows, i)));
    value whole = plan_new_row(length);
    for (size_t i = 0, at = 0; i < length_of(rows); i++) {
        value part = plan_force(*item_at(rows, i));
        row_copy(whole, at, part, 0, length_of(part));
        at += length_of(part);
    }
    return whole;
}

bool tab_open(value v, tab_view *tab)
{
    if (!is_app(v) || !is_law_with(as_app(v)->head, LAW_IS_SET))
        return false;
    tab->set = as_app(v)->head;
    tab->keys = set_keys(tab->set);
    tab->values = is_tree_tab(v) ? plan_force(as_app(v)->args[0]) : plan_peek(as_app(v)->args[0]);
    return !is_thunk(tab->values) && is_row(tab->values) &&
           length_of(tab->values) == length_of(tab->keys);
}

value tab_make(value set, value values)
{
    return plan_extend(set, &values, 1);
}

value tab_put(const tab_view *tab, value key, value item)
{
    bool found = false;
    key = plan_normalise(key);
    size_t index = plan_search(tab->keys, key, &found);
    if (found)
        return tab_make(tab->set, row_replace(tab->values, index, item));
    return tab_make(plan_set(row_insert(tab->keys, index, key)),
                    row_insert(tab->values, index, item));
}

static value merged_item(const tab_view *left, size_t i, const tab_view *right, size_t j,
                         merge_parts part, value combine)
{
    if (part == KEEP_RIGHT)
        return *item_at(right->values, j);
    if (part == KEEP_LEFT || !combine)
        return *item_at(left->values, i);
    return plan_suspend(combine, (value[]){*item_at(left->values, i), *item_at(right->values, j)},
                        2);
}

tab_view tab_merge(const tab_view *left, const tab_view *right, merge_parts keep, value combine)
{
    size_t left_count = length_of(left->keys);
    size_t right_count = length_of(right->keys);
    value keys = plan_new_row(left_count + right_count);
    value values = left->values ? plan_new_row(left_count + right_count) : NULL;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left_count || j < right_count;) {
        int order = i == left_count ? 1
                    : j == right_count
                        ? -1
                        : plan_compare(*item_at(left->keys, i), *item_at(right->keys, j));
        merge_parts part = order < 0 ? KEEP_LEFT : order > 0 ? KEEP_RIGHT : KEEP_BOTH;
        if (keep & part) {
            *item_at(keys, count) = order > 0 ? *item_at(right->keys, j) : *item_at(left->keys, i);
            if (values)
                *item_at(values, count) = merged_item(left, i, right, j, part, combine);
            count++;
        }
        i += order <= 0;
        j += order >= 0;
    }
    if (count < length_of(keys)) {
        keys = row_slice(keys, 0, count);
        values = values ? row_slice(values, 0, count) : NULL;
    }
    return (tab_view){plan_set(keys), keys, values};
}

value bar_start(size_t length)
{
    value body = nat_start(length + 1);
    nat_storage(body)[length] = 1;
    return body;
}

value bar_finish(value started)
{
    return plan_law(word(1), word(1), nat_finish(started));
}

void bar_leaves(value tree, sire_values *bars)
{
    plan_step();
    tree = plan_force(tree);
    if (is_law_with(tree, LAW_IS_BAR))
        sire_values_push(bars, tree);
    for (size_t i = 0; i < length_of(tree); i++)
        bar_leaves(*item_at(tree, i), bars);
}

sire_value sire_bar(const void *bytes, size_t length)
{
    value body = bar_start(length);
    if (length > 0)
        memcpy(nat_storage(body), bytes, length);
    return bar_finish(body);
}

/* For a row or tab that was made of normal forms. */
static value normal(value v)
{
    if (is_app(v))
        v->flags = APP_IS_NORMAL;
    return v;
}

static value normal_tab(value tab)
{
    normal(as_app(tab)->args[0]);
    return normal(tab);
}

sire_value sire_row(const sire_value *items, size_t count)
{
    if (sire_current_target()->nats_are_data)
        return sire_app(word(0), items, count);
    value row = plan_new_row(count);
    for (size_t i = 0; i < count; i++)
        *item_at(row, i) = items[i];
    return normal(row);
}

sire_value sire_tab(const sire_value *keys, const sire_value *values, size_t count)
{
    value set = plan_law(word(1), word(2), sire_row(keys, count));
    return set->flags & LAW_IS_SET ? normal(tab_make(set, sire_row(values, count))) : NULL;
}

sire_shape sire_shape_of(sire_value v)
{
    tab_view tab;
    if (is_row(v))
        return SIRE_ROW;
    if (kind_of(v) != SIRE_LAW)
        return tab_open(v, &tab) ? SIRE_TAB : SIRE_NO_SHAPE;
    return v->flags & LAW_IS_BAR   ? SIRE_BAR
           : v->flags & LAW_IS_COW ? SIRE_ROW_CONSTRUCTOR
           : v->flags & LAW_IS_SET ? SIRE_SET
                                   : SIRE_NO_SHAPE;
}

bool sire_is_row_head(sire_value head, size_t count)
{
    if (sire_current_target()->nats_are_data)
        return head == word(0);
    return is_law_with(head, LAW_IS_COW) && head_arity(head) == count + 1;
}

size_t sire_row_length(sire_value row)
{
    return length_of(row);
}

sire_value sire_row_item(sire_value row, size_t index)
{
    return *item_at(row, index);
}

sire_value sire_tab_keys(sire_value tab)
{
    return set_keys(as_app(tab)->head);
}

sire_value sire_tab_values(sire_value tab)
{
    return as_app(tab)->args[0];
}

static tab_view view_of(value tab)
{
    return (tab_view){as_app(tab)->head, sire_tab_keys(tab), sire_tab_values(tab)};
}

sire_value sire_tab_get(sire_value tab, sire_value key)
{
    bool found = false;
    size_t index = plan_search(sire_tab_keys(tab), key, &found);
    return found ? *item_at(sire_tab_values(tab), index) : NULL;
}

sire_value sire_tab_put(sire_value tab, sire_value key, sire_value item)
{
    tab_view view = view_of(tab);
    return normal_tab(tab_put(&view, key, item));
}

sire_value sire_tab_union(sire_value preferred, sire_value other)
{
    tab_view left = view_of(preferred);
    tab_view right = view_of(other);
    tab_view both = tab_merge(&left, &right, KEEP_ALL, NULL);
    return normal_tab(tab_make(both.set, both.values));
}
