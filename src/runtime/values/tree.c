#include "tree.h"

#include "../eval/machine.h"

#include <string.h>

/* The widest node is as large as the heap's small objects. */
enum { WIDEST = 15, FILLED_AT_FIRST = 12 };

/* A leaf's items are the tree's. Any other node's are its children, each under its least key. */
struct tree {
    uint32_t count, height;
    size_t size;
    value slots[]; /* the keys, and then the items */
};

static value *items_of(const tree *t)
{
    return (value *)t->slots + t->count;
}

static const tree *child(const tree *t, size_t index)
{
    return (const tree *)items_of(t)[index];
}

size_t tree_size(const tree *t)
{
    return t ? t->size : 0;
}

static tree *new_node(size_t count, uint32_t height, size_t size)
{
    tree *made = plan_alloc(sizeof *made + 2 * count * sizeof(value));
    *made = (tree){(uint32_t)count, height, size};
    return made;
}

static void set_child(tree *t, size_t index, const tree *below)
{
    t->slots[index] = below->slots[0];
    items_of(t)[index] = (value)below;
}

/* ---- To and from rows ---- */

static const tree *build(value keys, value items, size_t start, size_t size, uint32_t height,
                         size_t each)
{
    tree *made = new_node((size + each - 1) / each, height, size);
    for (size_t i = 0; i < made->count && height == 0; i++) {
        made->slots[i] = *item_at(keys, start + i);
        items_of(made)[i] = items ? *item_at(items, start + i) : word(0);
    }
    for (size_t i = 0; i < made->count && height > 0; i++) {
        size_t left = size - i * each;
        const tree *below = build(keys, items, start + i * each, left < each ? left : each,
                                  height - 1, each / FILLED_AT_FIRST);
        plan_will_write(made);
        set_child(made, i, below);
    }
    return made;
}

const tree *tree_of_rows(value keys, value items)
{
    uint32_t height = 0;
    size_t each = 1;
    for (; each * FILLED_AT_FIRST < length_of(keys); each *= FILLED_AT_FIRST)
        height++;
    return length_of(keys) ? build(keys, items, 0, length_of(keys), height, each) : NULL;
}

/* A row's items lie last first. Gives the place after those that it has written. */
static value *flatten(const tree *t, bool wants_items, value *end)
{
    for (size_t i = 0; t && i < t->count; i++) {
        if (t->height > 0)
            end = flatten(child(t, i), wants_items, end);
        else
            *--end = wants_items ? items_of(t)[i] : t->slots[i];
    }
    return end;
}

static value row_of(const tree *t, bool wants_items)
{
    value row = plan_new_row(tree_size(t));
    if (t)
        flatten(t, wants_items, as_app(row)->args + t->size);
    return row;
}

value tree_keys(const tree *t)
{
    return row_of(t, false);
}

value tree_items(const tree *t)
{
    return row_of(t, true);
}

/* ---- Looking ---- */

/* How many of the node's keys are at most this one. */
static size_t rank(const tree *t, value key, bool *is_there)
{
    size_t low = 0;
    plan_work(1);
    for (size_t at = CACHE_LINE; at < sizeof *t + 2 * sizeof(value) * WIDEST; at += CACHE_LINE)
        __builtin_prefetch((const char *)t + at);
    if (is_word(key) && is_word(t->slots[t->count - 1])) {
        for (size_t i = 0; i < t->count; i++)
            low += (uintptr_t)t->slots[i] <= (uintptr_t)key;
        *is_there = low > 0 && t->slots[low - 1] == key;
        return low;
    }
    *is_there = false;
    for (size_t end = t->count; low < end && !*is_there;) {
        size_t middle = (low + end) / 2;
        int order = plan_compare(key, t->slots[middle]);
        *is_there = order == 0;
        low = order >= 0 ? middle + 1 : low;
        end = order < 0 ? middle : end;
    }
    return low;
}

value tree_find(const tree *t, value key)
{
    bool is_there = false;
    key = t ? plan_force(key) : key;
    for (size_t place = 0; t && (place = rank(t, key, &is_there)) > 0; t = child(t, place - 1))
        if (t->height == 0)
            return is_there ? items_of(t)[place - 1] : NULL;
    return NULL;
}

value tree_at(const tree *t, size_t index, value *item)
{
    while (t->height > 0) {
        size_t i = 0;
        for (; index >= child(t, i)->size; i++)
            index -= child(t, i)->size;
        t = child(t, i);
    }
    *item = items_of(t)[index];
    return t->slots[index];
}

/* ---- Changing ---- */

/* A copy in which `removed` entries at the place make way for `added`, which the caller fills in.
 */
static tree *spliced(const tree *t, size_t place, size_t removed, size_t added, size_t size)
{
    tree *made = new_node(t->count - removed + added, t->height, size);
    size_t rest = t->count - place - removed;
    if (added == removed) {
        memcpy(made->slots, t->slots, 2 * sizeof(value) * t->count);
        return made;
    }
    memcpy(made->slots, t->slots, place * sizeof(value));
    memcpy(made->slots + place + added, t->slots + place + removed, (rest + place) * sizeof(value));
    memcpy(items_of(made) + place + added, items_of(t) + place + removed, rest * sizeof(value));
    return made;
}

static const tree *part_of(const tree *t, size_t start, size_t end)
{
    tree *made = new_node(end - start, t->height, 0);
    for (size_t i = start; i < end; i++) {
        made->slots[i - start] = t->slots[i];
        items_of(made)[i - start] = items_of(t)[i];
        made->size += t->height > 0 ? child(t, i)->size : 1;
    }
    return made;
}

/* A copy in which a child, which may be one entry too wide, has been replaced. */
static const tree *with_child(const tree *t, size_t place, const tree *below)
{
    size_t size = t->size - child(t, place)->size + tree_size(below);
    bool splits = below && below->count > WIDEST;
    const tree *second = splits ? part_of(below, below->count / 2, below->count) : NULL;
    below = splits ? part_of(below, 0, below->count / 2) : below;
    if (size == 0)
        return NULL;
    tree *made = spliced(t, place, 1, (below != NULL) + (size_t)splits, size);
    if (below)
        set_child(made, place, below);
    if (second)
        set_child(made, place + 1, second);
    return made;
}

static const tree *insert(const tree *t, value key, value item)
{
    bool is_there = false;
    size_t place = rank(t, key, &is_there);
    if (t->height > 0)
        return with_child(t, place - (place > 0), insert(child(t, place - (place > 0)), key, item));
    tree *made = spliced(t, place - is_there, is_there, 1, t->size + !is_there);
    made->slots[place - is_there] = key;
    items_of(made)[place - is_there] = item;
    return made;
}

const tree *tree_with(const tree *t, value key, value item)
{
    if (!t) {
        tree *leaf = new_node(1, 0, 1);
        leaf->slots[0] = key;
        leaf->slots[1] = item;
        return leaf;
    }
    t = insert(t, key, item);
    if (t->count <= WIDEST)
        return t;
    tree *above = new_node(1, t->height + 1, t->size);
    set_child(above, 0, t);
    return with_child(above, 0, t);
}

const tree *tree_without(const tree *t, value key)
{
    bool is_there = false;
    size_t place = rank(t, key, &is_there) - 1;
    if (t->height > 0)
        return with_child(t, place, tree_without(child(t, place), key));
    return t->count > 1 ? spliced(t, place, 1, 0, t->size - 1) : NULL;
}
