/* Images: how an executable holds its constants, where its target has no seeds.
 *
 * An image is a list of values, each after its parts, as numbers. A value is its kind, a count,
 * and then a nat's limbs or the indices of its parts. Equal values are stored once, so that every
 * copy of a law is the one object that gets the native code. */
#include "image.h"

#include "../values/nat.h"

#include <sire/target.h>

#include <stdlib.h>
#include <string.h>

typedef SIRE_VECTOR(uint64_t) words;

typedef struct {
    words all, starts;
    sire_map by_address, by_content; /* one more than an index */
} image;

static uint64_t intern(image *m, const words *record)
{
    size_t size = record->count * sizeof(uint64_t);
    for (uint64_t key = sire_mix_bytes(0, record->items, size) | 1;; key += 2) {
        sire_slot *slot = sire_map_at(&m->by_content, key);
        if (!slot->number) {
            SIRE_PUSH(&m->starts, m->all.count);
            for (size_t i = 0; i < record->count; i++)
                SIRE_PUSH(&m->all, record->items[i]);
            slot->number = m->starts.count;
        }
        size_t start = m->starts.items[slot->number - 1];
        if (start + record->count <= m->all.count &&
            memcmp(m->all.items + start, record->items, size) == 0)
            return slot->number - 1;
    }
}

static uint64_t index_of(image *m, value v)
{
    uint64_t known = sire_map_get(&m->by_address, sire_key(v)).number;
    if (known)
        return known - 1;
    words record = {0};
    SIRE_PUSH(&record, kind_of(v));
    SIRE_PUSH(&record, 0);
    for (size_t i = 0; is_nat(v) && i < (is_word(v) ? 1 : v->count); i++)
        SIRE_PUSH(&record, is_word(v) ? word_of(v) : ((big_nat *)v)->limbs[i]);
    for (size_t i = 0; kind_of(v) == SIRE_LAW && i < 2; i++) {
        uint64_t index = index_of(m, i ? as_law(v)->arity : as_law(v)->name);
        SIRE_PUSH(&record, index);
    }
    for (size_t i = 0; sire_part_of(v, i); i++) {
        uint64_t index = index_of(m, sire_part_of(v, i));
        SIRE_PUSH(&record, index);
    }
    record.items[1] = record.count - 2;
    uint64_t index = intern(m, &record);
    free(record.items);
    sire_map_at(&m->by_address, sire_key(v))->number = index + 1;
    return index;
}

/* Seven bits to a byte, since most words are small. */
static void put_number(sire_text *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        sire_text_putc(out, (char)(number | 0x80));
    sire_text_putc(out, (char)number);
}

void sire_save_image(sire_value v, sire_text *out)
{
    image m = {0};
    index_of(&m, v);
    for (size_t i = 0; i < m.all.count; i++)
        put_number(out, m.all.items[i]);
    free(m.all.items);
    free(m.starts.items);
    sire_map_free(&m.by_address);
    sire_map_free(&m.by_content);
}

static uint64_t take_number(const uint8_t **at)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        number |= (uint64_t)(**at & 0x7f) << shift;
        if (*(*at)++ < 0x80)
            return number;
    }
}

static value take_value(const uint8_t **at, const sire_values *earlier)
{
    uint64_t kind = take_number(at);
    size_t count = take_number(at);
    if (kind == SIRE_NAT || !earlier->items) { /* the first is always a nat */
        value nat = nat_start(count * sizeof(uint64_t));
        for (size_t i = 0; i < count; i++)
            ((uint64_t *)nat_storage(nat))[i] = take_number(at);
        return nat_finish(nat);
    }
    sire_values parts = {0};
    do
        sire_values_push(&parts, earlier->items[take_number(at)]);
    while (parts.count < count);
    return kind == SIRE_PIN   ? sire_pin(parts.items[0])
           : kind == SIRE_LAW ? plan_law(parts.items[0], parts.items[1], parts.items[2])
                              : sire_app(parts.items[0], parts.items + 1, count - 1);
}

value plan_load_image(const void *bytes, size_t length)
{
    sire_values loaded = {0};
    const uint8_t *at = bytes;
    do
        sire_values_push(&loaded, take_value(&at, &loaded));
    while (at < (const uint8_t *)bytes + length);
    return loaded.items[loaded.count - 1];
}
