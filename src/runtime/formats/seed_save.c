/* Writes seeds. The value is seen as a binary tree of nats, in which equal subtrees are one
 * entry. A cell with several parents is written once, as a tree of its own. */
#include "seed.h"

#include "../eval/machine.h"
#include "../values/nat.h"
#include "hash.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    value leaf; /* a nat or a hole; NULL for a cell */
    uint32_t head, tail;
    uint32_t parents;
    uint32_t reference; /* one more than its place in the seed's table; 0 while it has none */
} entry;

typedef struct {
    value holes, root;
    SIRE_VECTOR(entry) entries; /* entry 0 is unused */
    SIRE_VECTOR(entry *) nats;
    sire_map by_address, by_content, cells;
    sire_text out;
    unsigned bits_used; /* of the last byte of `out` */
} saver;

static uint32_t add_entry(saver *s, entry added)
{
    SIRE_PUSH(&s->entries, added);
    return (uint32_t)s->entries.count - 1;
}

static uint32_t intern_cell(saver *s, uint32_t head, uint32_t tail)
{
    sire_slot *slot = sire_map_at(&s->cells, (uint64_t)head << 32 | tail);
    if (!slot->number) {
        s->entries.items[head].parents++;
        s->entries.items[tail].parents++;
        slot->number = add_entry(s, (entry){.head = head, .tail = tail});
    }
    return (uint32_t)slot->number;
}

/* The slot of the leaf that equals this nat or pin; it holds 0 if there is none. */
static sire_slot *leaf_slot(saver *s, value leaf)
{
    byte_view view = {.length = SIRE_HASH_SIZE};
    if (is_nat(leaf))
        nat_view(leaf, &view);
    else
        view.bytes = plan_pin_hash(leaf);
    for (uint64_t key = sire_mix_bytes(0, view.bytes, view.length) | 1;; key += 2) {
        sire_slot *slot = sire_map_at(&s->by_content, key);
        if (!slot->number || plan_equal(s->entries.items[slot->number].leaf, leaf))
            return slot;
    }
}

static uint32_t intern_leaf(saver *s, value leaf)
{
    sire_slot *slot = leaf_slot(s, leaf);
    if (!slot->number)
        slot->number = add_entry(s, (entry){.leaf = leaf});
    return (uint32_t)slot->number;
}

static uint32_t intern(saver *s, value v);

static uint32_t intern_call(saver *s, value head, const value *args, size_t count)
{
    uint32_t tree = intern(s, head);
    for (size_t i = 0; i < count; i++)
        tree = intern_cell(s, tree, intern(s, args[i]));
    return tree;
}

static uint32_t intern(saver *s, value v)
{
    uint32_t index = (uint32_t)sire_map_get(&s->by_address, sire_key(v)).number;
    if (index)
        return index;
    plan_check_stack();
    if (is_nat(v)) {
        index = intern_leaf(s, v);
    } else if (v->kind == SIRE_PIN) {
        index = length_of(s->holes) ? (uint32_t)leaf_slot(s, v)->number : 0;
        index = index ? index : intern_call(s, word(4), &as_pin(v)->item, 1);
    } else if (v->kind == SIRE_LAW) {
        value parts[3];
        index = intern_call(s, word(0), parts, plan_take_apart(v, parts));
    } else {
        index = intern_call(s, as_app(v)->head, as_app(v)->args, v->count);
    }
    sire_map_at(&s->by_address, sire_key(v))->number = index;
    return index;
}

static int larger_first(const void *a, const void *b)
{
    return nat_compare((*(entry *const *)b)->leaf, (*(entry *const *)a)->leaf);
}

static void put_bits(saver *s, uint64_t bits, unsigned count)
{
    for (; count > 0; count--, bits >>= 1, s->bits_used = (s->bits_used + 1) % 8) {
        if (s->bits_used == 0)
            sire_text_putc(&s->out, 0);
        ((uint8_t *)s->out.bytes)[s->out.length - 1] |= (uint8_t)((bits & 1) << s->bits_used);
    }
}

static void put_children(saver *s, const entry *cell, unsigned width)
{
    plan_check_stack();
    const uint32_t children[] = {cell->head, cell->tail};
    for (size_t i = 0; i < 2; i++) {
        const entry *child = &s->entries.items[children[i]];
        put_bits(s, !child->reference, 1);
        if (child->reference)
            put_bits(s, child->reference - 1, width);
        else
            put_children(s, child, width);
    }
}

/* Writes the nats, largest first, and gives each its reference. */
static void put_nats(saver *s, uint64_t *header)
{
    for (size_t i = 1 + header[SEED_HOLES]; i < s->entries.count; i++)
        if (s->entries.items[i].leaf)
            SIRE_PUSH(&s->nats, &s->entries.items[i]);
    if (s->nats.count > 1)
        qsort(s->nats.items, s->nats.count, sizeof(entry *), larger_first);
    for (size_t i = 0; i < s->nats.count; i++) {
        uint64_t bits = nat_bit_length(s->nats.items[i]->leaf);
        uint64_t limbs = (bits + 63) / 64;
        header[bits > 64 ? SEED_BIG_NATS : bits > 8 ? SEED_WORDS : SEED_BYTES]++;
        s->nats.items[i]->reference = (uint32_t)(header[SEED_HOLES] + i + 1);
        if (bits > 64)
            sire_text_add(&s->out, &limbs, sizeof limbs);
    }
    for (size_t i = 0; i < s->nats.count; i++) {
        byte_view view;
        nat_view(s->nats.items[i]->leaf, &view);
        sire_text_add(&s->out, view.bytes, view.length > 1 ? (view.length + 7) / 8 * 8 : 1);
    }
}

static value save(void *data)
{
    saver *s = data;
    uint64_t header[SEED_HEADER_WORDS] = {[SEED_HOLES] = length_of(s->holes)};
    add_entry(s, (entry){0});
    for (size_t i = 0; i < length_of(s->holes); i++) {
        uint32_t hole = intern_leaf(s, *item_at(s->holes, i));
        s->entries.items[hole].reference = hole;
    }
    uint32_t root = intern(s, s->root);
    sire_text_add(&s->out, header, sizeof header);
    put_nats(s, header);
    uint64_t table_size = header[SEED_HOLES] + s->nats.count;
    for (size_t i = 1; i < s->entries.count; i++) {
        entry *cell = &s->entries.items[i];
        if (cell->leaf || (cell->parents < 2 && i != root))
            continue;
        put_children(s, cell, seed_reference_width(table_size));
        cell->reference = (uint32_t)++table_size;
        header[SEED_TREES]++;
    }
    while (s->out.length % sizeof(uint64_t))
        sire_text_putc(&s->out, 0);
    memcpy(s->out.bytes, header, sizeof header);
    return sire_bar(s->out.bytes, s->out.length);
}

value plan_save_germ(value holes, value v)
{
    saver s = {.holes = holes, .root = v};
    sire_outcome outcome = plan_guard(save, &s, UINT64_MAX);
    free(s.entries.items);
    free(s.nats.items);
    free(s.out.bytes);
    sire_map_free(&s.by_address);
    sire_map_free(&s.by_content);
    sire_map_free(&s.cells);
    if (outcome.ending != SIRE_RETURNED)
        plan_fail(outcome.ending);
    return outcome.value;
}

void sire_save_seed(sire_value v, sire_text *out)
{
    byte_view view;
    bar_view(plan_save_germ(plan_cow(0), v), &view);
    sire_text_add(out, view.bytes, view.length);
}
