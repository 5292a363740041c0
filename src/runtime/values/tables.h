/* Sets and tabs, whichever way they are held.
 *
 * A small one is just its PLAN value. A change to a large one gives a set that has a tree, and no
 * row of keys until something asks for its body. A tab is then that set on a thunk of its row of
 * values, so a program that takes it apart sees nothing unusual. */
#ifndef PLAN_TABLES_H
#define PLAN_TABLES_H

#include "object.h"

size_t set_size(value set);
value set_key_at(value set, size_t index);
bool set_has(value set, value key);
/* A key that goes in is normalised. */
value set_with(value set, value key);
value set_without(value set, value key);

/* Whether the value is evaluated, and a tab that has a tree or whose row of values is evaluated.
 * The functions below need that. */
bool is_open_tab(value v);
/* Whether it has a tree, and so is a tab whatever its thunk. */
bool is_tree_tab(value evaluated);
/* NULL if the key is not there. */
value tab_find(value tab, value key);
value tab_item_at(value tab, size_t index);
value tab_with(value tab, value key, value item);
/* The key must be there. */
value tab_without(value tab, value key);

/* Whether it is quicker to put the first set's keys into the second one by one than to merge them.
 */
bool is_far_smaller(value set, value other);

#endif
