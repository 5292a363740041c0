#include "tables.h"

#include "../eval/machine.h"
#include "data.h"
#include "tree.h"

/* Below this, copying the rows is quicker than copying a path. */
enum { SMALLEST_TREE = 48, MERGE_RATIO = 32 };

static set_law *as_set(value set)
{
    return (set_law *)set;
}

value plan_list_keys(value set)
{
    value keys = tree_keys(as_set(set)->tree);
    if (is_app(keys))
        keys->flags = APP_IS_NORMAL;
    plan_will_write(set);
    return as_law(set)->body = keys;
}

/* `keys` is their row, or NULL. */
static value set_of_tree(const tree *t, value keys)
{
    value set = plan_set(t ? keys : plan_new_row(0));
    as_set(set)->tree = t;
    return set;
}

/* The tree is kept, in case the same version is changed again. `values` is a row, or NULL for a
 * set. */
static const tree *plant(value set, value values)
{
    const tree *t = tree_of_rows(set_keys(set), values);
    plan_will_write(set);
    as_set(set)->values = values;
    return as_set(set)->tree = t;
}

/* ---- Sets ---- */

size_t set_size(value set)
{
    return as_law(set)->body ? length_of(as_law(set)->body) : tree_size(as_set(set)->tree);
}

value set_key_at(value set, size_t index)
{
    value item = NULL;
    return as_law(set)->body ? *item_at(as_law(set)->body, index)
                             : tree_at(as_set(set)->tree, index, &item);
}

bool set_has(value set, value key)
{
    bool found = false;
    if (!as_law(set)->body)
        return tree_find(as_set(set)->tree, key);
    plan_search(as_law(set)->body, key, &found);
    return found;
}

static const tree *tree_of_set(value set)
{
    return as_set(set)->tree ? as_set(set)->tree : plant(set, NULL);
}

value set_with(value set, value key)
{
    bool found = false;
    key = plan_normalise(key);
    if (set_size(set) >= SMALLEST_TREE)
        return set_has(set, key) ? set
                                 : set_of_tree(tree_with(tree_of_set(set), key, word(0)), NULL);
    size_t index = plan_search(set_keys(set), key, &found);
    return found ? set : plan_set(row_insert(set_keys(set), index, key));
}

value set_without(value set, value key)
{
    bool found = false;
    if (set_size(set) >= SMALLEST_TREE)
        return set_has(set, key)
                   ? set_of_tree(tree_without(tree_of_set(set), plan_force(key)), NULL)
                   : set;
    size_t index = plan_search(set_keys(set), key, &found);
    return found ? plan_set(row_remove(set_keys(set), index)) : set;
}

bool is_far_smaller(value set, value other)
{
    return set_size(other) >= SMALLEST_TREE && set_size(set) < set_size(other) / MERGE_RATIO;
}

/* ---- Tabs ---- */

static value run_listing(const runnable *self, value *frame)
{
    (void)self;
    return tree_items((const tree *)frame[0]);
}

static value tab_of_tree(const tree *t, value keys)
{
    static const runnable listing = {run_listing, 1};
    value values = plan_new_thunk(&listing, 1);
    as_thunk(values)->slots[0] = (value)t;
    value set = set_of_tree(t, keys);
    as_set(set)->values = t ? values : NULL;
    return tab_make(set, t ? values : plan_new_row(0));
}

bool is_tree_tab(value evaluated)
{
    value set = is_app(evaluated) ? as_app(evaluated)->head : word(0);
    return is_law_with(set, LAW_IS_SET) && as_set(set)->values &&
           plan_peek(as_set(set)->values) == plan_peek(as_app(evaluated)->args[0]);
}

bool is_open_tab(value v)
{
    tab_view view;
    return !is_thunk(v) && (is_tree_tab(v) || tab_open(v, &view));
}

static const tree *tree_of_tab(value tab)
{
    return is_tree_tab(tab) ? as_set(as_app(tab)->head)->tree
                            : plant(as_app(tab)->head, plan_peek(as_app(tab)->args[0]));
}

value tab_find(value tab, value key)
{
    bool found = false;
    if (is_tree_tab(tab))
        return tree_find(tree_of_tab(tab), key);
    size_t index = plan_search(set_keys(as_app(tab)->head), key, &found);
    return found ? tab_item_at(tab, index) : NULL;
}

value tab_item_at(value tab, size_t index)
{
    value item = NULL;
    if (!is_tree_tab(tab))
        return *item_at(plan_peek(as_app(tab)->args[0]), index);
    tree_at(tree_of_tab(tab), index, &item);
    return item;
}

value tab_with(value tab, value key, value item)
{
    tab_view view;
    value set = as_app(tab)->head;
    if (set_size(set) < SMALLEST_TREE && tab_open(tab, &view))
        return tab_put(&view, key, item);
    key = plan_normalise(key);
    const tree *t = tree_with(tree_of_tab(tab), key, item);
    return tab_of_tree(t, tree_size(t) == set_size(set) ? as_law(set)->body : NULL);
}

value tab_without(value tab, value key)
{
    tab_view view;
    bool found = false;
    if (set_size(as_app(tab)->head) >= SMALLEST_TREE || !tab_open(tab, &view))
        return tab_of_tree(tree_without(tree_of_tab(tab), plan_force(key)), NULL);
    size_t index = plan_search(view.keys, key, &found);
    return tab_make(plan_set(row_remove(view.keys, index)), row_remove(view.values, index));
}
