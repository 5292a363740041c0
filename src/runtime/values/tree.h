/* A persistent B-tree from keys in normal form to items, in PLAN's order. A change copies one path.
 * NULL is the empty tree. */
#ifndef PLAN_TREE_H
#define PLAN_TREE_H

#include "object.h"

typedef struct tree tree;

/* The keys ascend. With NULL for `items`, each is 0. */
const tree *tree_of_rows(value keys, value items);
value tree_keys(const tree *t);
value tree_items(const tree *t);

size_t tree_size(const tree *t);
/* NULL if the key is not there. It is evaluated only as far as comparing needs. */
value tree_find(const tree *t, value key);
/* Gives the key at that place, and stores its item. */
value tree_at(const tree *t, size_t index, value *item);

const tree *tree_with(const tree *t, value key, value item);
/* The key must be there. Nodes are not merged, so a tree stays as deep as it ever was. */
const tree *tree_without(const tree *t, value key);

#endif
