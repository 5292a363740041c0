/* The text of each item at one moment, and what differs between two moments. */
#include "instruments.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    snapshot taken;
    sire_context *context;
    const sire_strings *filter;
} photographer;

static bool is_wanted(void *data, const sire_item *item)
{
    return item->global && passes_filter((void *)((photographer *)data)->filter, item);
}

static const char *item_name(sire_context *context, const sire_item *item)
{
    if (item->kind == SIRE_DEFINITION)
        return sire_global_name(context, item->global);
    sire_position at = sire_locate(context, item->loc);
    const char *file = at.source ? at.source->name : "";
    char *name =
        sire_format("assert %s:%zu", strrchr(file, '/') ? strrchr(file, '/') + 1 : file, at.line);
    const char *kept = sire_word_of(context, name)->bytes;
    free(name);
    return kept;
}

static void keep_text(void *data, const sire_item *item, sire_text *out)
{
    photographer *p = data;
    if (item) {
        const char *text = sire_text_string(out);
        snapshot_entry entry = {item, item_name(p->context, item),
                                sire_format("%s", text + strspn(text, "\n"))};
        SIRE_PUSH(&p->taken.entries, entry);
        sire_map_at(&p->taken.by_item, sire_key(item))->number = p->taken.entries.count;
    }
    out->length = 0;
}

snapshot take_snapshot(const sire_program *program, const sire_strings *filter, bool as_data)
{
    photographer p = {.context = program->context, .filter = filter};
    sire_text text = {0};
    sire_print(
        program,
        &(sire_print_options){sizeof(sire_print_options), &p, is_wanted, keep_text, true, as_data},
        &text);
    free(text.bytes);
    return p.taken;
}

const char *snapshot_text(const snapshot *s, const sire_item *item)
{
    size_t place = sire_map_get(&s->by_item, sire_key(item)).number;
    return place ? s->entries.items[place - 1].text : NULL;
}

void free_snapshot(snapshot *s)
{
    for (size_t i = 0; i < s->entries.count; i++)
        free(s->entries.items[i].text);
    free(s->entries.items);
    sire_map_free(&s->by_item);
    *s = (snapshot){0};
}

change_list compare_snapshots(const snapshot *before, const snapshot *after)
{
    change_list changes = {0};
    for (size_t i = 0; i < after->entries.count; i++) {
        const snapshot_entry *now = &after->entries.items[i];
        const char *old = snapshot_text(before, now->item);
        if (!old || strcmp(old, now->text) != 0)
            SIRE_PUSH(&changes, ((change){now->item, now->name, old ? old : "", now->text}));
    }
    for (size_t i = 0; i < before->entries.count; i++) {
        const snapshot_entry *old = &before->entries.items[i];
        if (!snapshot_text(after, old->item))
            SIRE_PUSH(&changes, ((change){old->item, old->name, old->text, ""}));
    }
    return changes;
}
