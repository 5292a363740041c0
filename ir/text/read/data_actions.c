/* What the grammar's rules build for data: bars, sets and tabs, and code that makes rows and tabs.
 */
#include "reader.h"

#include <stdlib.h>

typedef struct {
    sire_value key;
    size_t place; /* in the text */
} entry;

static bool has_shapes(reader *r, const char *what, sire_loc loc)
{
    if (r->program->target->nats_are_data)
        reader_error(r, loc, "the target %s has no %s", r->program->target->name, what);
    return !r->failed;
}

static int by_key(const void *a, const void *b)
{
    return sire_compare(((const entry *)a)->key, ((const entry *)b)->key);
}

/* The set of the keys that lie `stride` apart at the end of the values; NULL after an error. It
 * appends where each key stood. */
static sire_value sorted_set(reader *r, size_t count, size_t stride, sire_loc loc,
                             sire_values *places)
{
    entry *entries = sire_alloc(count + 1, sizeof *entries);
    sire_values keys = {0};
    for (size_t i = 0; i < count; i++)
        entries[i] = (entry){r->values.items[r->values.count - (count - i) * stride], i};
    qsort(entries, count, sizeof *entries, by_key);
    for (size_t i = 0; i < count; i++) {
        sire_values_push(&keys, entries[i].key);
        sire_values_push(places, sire_nat(entries[i].place));
    }
    free(entries);
    sire_value tab =
        has_shapes(r, "sets or tabs", loc) ? sire_tab(keys.items, keys.items, count) : NULL;
    if (!tab && !r->failed)
        reader_error(r, loc, "a key stands here twice");
    return tab ? sire_app_head(tab) : NULL;
}

static size_t place_of(const sire_values *places, size_t index)
{
    uint64_t place = 0;
    sire_nat_fits(places->items[index], &place);
    return place;
}

void action_bar(reader *r, const sire_word *bytes, sire_loc loc)
{
    if (has_shapes(r, "bars", loc))
        sire_values_push(&r->values, sire_bar(bytes->bytes, bytes->length));
}

void action_set(reader *r, size_t count, sire_loc loc)
{
    sire_value set = sorted_set(r, count, 1, loc, &(sire_values){0});
    r->values.count -= count;
    sire_values_push(&r->values, set);
}

void action_tab(reader *r, size_t count, sire_loc loc)
{
    sire_values places = {0};
    sire_values items = {0};
    sire_value set = sorted_set(r, count, 2, loc, &places);
    r->values.count -= 2 * count;
    for (size_t i = 0; i < count; i++)
        sire_values_push(&items, r->values.items[r->values.count + 2 * place_of(&places, i) + 1]);
    sire_value row = sire_row(items.items, count);
    sire_values_push(&r->values, set ? sire_app(set, &row, 1) : NULL);
}

sire_expr *action_row_code(reader *r, size_t count, sire_loc loc)
{
    r->exprs.count -= count;
    return sire_new_row(r->program, count ? r->exprs.items + r->exprs.count : NULL, count, loc);
}

sire_expr *action_tab_code(reader *r, size_t count, sire_loc loc)
{
    sire_values places = {0};
    sire_exprs items = {0};
    sire_value set = sorted_set(r, count, 1, loc, &places);
    r->values.count -= count;
    r->exprs.count -= count;
    for (size_t i = 0; i < count; i++)
        SIRE_PUSH(&items, r->exprs.items[r->exprs.count + place_of(&places, i)]);
    sire_expr *row = sire_new_row(r->program, items.items, count, loc);
    free(items.items);
    return set ? sire_new_call(r->program, sire_new_const(r->program, set, loc), &row, 1, loc)
               : row;
}
