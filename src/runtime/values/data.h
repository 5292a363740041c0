/* Rows, sets, tabs and bars. Items may be thunks, except for keys. */
#ifndef PLAN_DATA_H
#define PLAN_DATA_H

#include "object.h"

/* Copies `count` items between rows, or any applications. */
void row_copy(value to, size_t to_index, value from, size_t from_index, size_t count);
value row_slice(value row, size_t start, size_t end);
value row_insert(value row, size_t index, value item);
value row_remove(value row, size_t index);
/* A copy of any application with one item changed. */
value row_replace(value row, size_t index, value item);
/* Each item is a thunk of the function on the row's item. */
value row_map(value function, value row);
/* Forces the rows, but not their items. */
value row_concatenate(value rows);

static inline value set_keys(value set)
{
    return body_of(set);
}

typedef struct {
    value set, keys, values;
} tab_view;

/* Whether the evaluated value is a tab whose row of values is evaluated too, or can be had from a
 * tree. */
bool tab_open(value v, tab_view *tab);
value tab_make(value set, value values);
value tab_put(const tab_view *tab, value key, value item);

typedef enum { KEEP_LEFT = 1, KEEP_BOTH = 2, KEEP_RIGHT = 4, KEEP_ALL = 7 } merge_parts;

/* Merges two ascending rows of keys, keeping those that only the left has, that both have, or that
 * only the right has. If the views have values, so does the result. A key of both gets the
 * suspended call (combine left right), or the left value if `combine` is NULL. */
tab_view tab_merge(const tab_view *left, const tab_view *right, merge_parts keep, value combine);

/* A bar of `length` zeros to fill through nat_storage(), and then to pass to bar_finish(). */
value bar_start(size_t length);
value bar_finish(value started);
/* Collects the bars in a tree of applications, in order. */
void bar_leaves(value tree, sire_values *bars);

#endif
