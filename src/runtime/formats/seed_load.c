/* Reads seeds. Every count is checked against the file's size before anything is allocated. */
#include "seed.h"

#include "../eval/machine.h"

#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t length;
    uint64_t bit; /* the next one to read */
    sire_values table;
    sire_seed_problem *problem;
} loader;

static value reject(loader *l, const char *cause)
{
    if (!l->problem->cause)
        *l->problem = (sire_seed_problem){cause, l->bit / 8};
    return NULL;
}

static uint64_t bytes_left(const loader *l)
{
    return l->length - l->bit / 8;
}

static uint64_t word_at(const loader *l, size_t index)
{
    uint64_t number = 0;
    memcpy(&number, l->bytes + index * sizeof number, sizeof number);
    return number;
}

static bool read_nats(loader *l, uint64_t count, uint64_t width)
{
    if (count > bytes_left(l) / width)
        return reject(l, "the header promises more nats than the file holds");
    for (; count > 0; count--, l->bit += 8 * width)
        sire_values_push(&l->table, sire_nat_from_bytes(l->bytes + l->bit / 8, width));
    return true;
}

static bool read_leaves(loader *l)
{
    uint64_t big_count = word_at(l, SEED_BIG_NATS);
    l->bit = 64 * (uint64_t)SEED_HEADER_WORDS;
    if (big_count > bytes_left(l) / 8)
        return reject(l, "the header promises more nats than the file holds");
    l->bit += 64 * big_count;
    for (size_t i = 0; i < big_count; i++) {
        uint64_t limbs = word_at(l, SEED_HEADER_WORDS + i);
        if (limbs == 0 || limbs > bytes_left(l) / 8)
            return reject(l, "a nat has an impossible size");
        read_nats(l, 1, 8 * limbs);
    }
    return read_nats(l, word_at(l, SEED_WORDS), 8) && read_nats(l, word_at(l, SEED_BYTES), 1);
}

static bool read_bits(loader *l, unsigned count, uint64_t *bits)
{
    *bits = 0;
    if (l->bit + count > 8 * (uint64_t)l->length)
        return reject(l, "the file ends in the middle of a tree");
    for (unsigned i = 0; i < count; i++, l->bit++)
        *bits |= (uint64_t)(l->bytes[l->bit / 8] >> l->bit % 8 & 1) << i;
    return true;
}

/* A seed may hold computations, so each of its calls is a thunk. */
static value run_application(const runnable *self, value *frame)
{
    (void)self;
    return plan_apply(frame[0], as_app(frame[1])->args, frame[1]->count);
}

/* Reads a tree that is already known to have `cells` cells down its left side. */
static value read_tree(loader *l, size_t cells)
{
    static const runnable application = {run_application, 2};
    plan_check_stack();
    uint64_t bits = 0;
    while (read_bits(l, 1, &bits) && bits)
        cells++;
    if (l->problem->cause || !read_bits(l, seed_reference_width(l->table.count), &bits))
        return NULL;
    if (bits >= l->table.count)
        return reject(l, "a tree refers to an entry that does not exist");
    value head = l->table.items[bits];
    if (cells == 0)
        return head;
    value args = plan_new_row(cells);
    for (size_t i = 0; i < cells; i++)
        if (!(as_app(args)->args[i] = read_tree(l, 0)))
            return NULL;
    value call = plan_new_thunk(&application, 2);
    as_thunk(call)->slots[0] = head;
    as_thunk(call)->slots[1] = args;
    return call;
}

static bool only_padding_follows(const loader *l)
{
    uint64_t end = 8 * (uint64_t)l->length;
    for (uint64_t bit = l->bit; bit < end; bit++)
        if (l->bytes[bit / 8] >> bit % 8 & 1)
            return false;
    return end - l->bit < 64;
}

value plan_load_germ(value holes, const uint8_t *bytes, size_t length, sire_seed_problem *problem)
{
    loader l = {.bytes = bytes, .length = length, .problem = problem};
    *problem = (sire_seed_problem){0};
    if (length < SEED_HEADER_WORDS * sizeof(uint64_t))
        return reject(&l, "the file is shorter than a seed's header");
    if (length % sizeof(uint64_t))
        return reject(&l, "its size is not a multiple of 8 bytes");
    if (word_at(&l, SEED_HOLES) != length_of(holes))
        return reject(&l, "it refers to pins that it does not hold");
    for (size_t i = 0; i < length_of(holes); i++)
        sire_values_push(&l.table, *item_at(holes, i));
    if (!read_leaves(&l))
        return NULL;
    if (l.table.count == 0)
        return reject(&l, "it holds no value");
    for (uint64_t trees = word_at(&l, SEED_TREES); trees > 0; trees--) {
        value tree = read_tree(&l, 1);
        if (!tree)
            return NULL;
        sire_values_push(&l.table, tree);
    }
    if (!only_padding_follows(&l))
        return reject(&l, "data follows the last tree");
    return l.table.items[l.table.count - 1];
}

static value load(void *data)
{
    const loader *l = data;
    value loaded = plan_load_germ(plan_cow(0), l->bytes, l->length, l->problem);
    return loaded ? plan_normalise(loaded) : NULL;
}

sire_outcome sire_load_seed(const void *bytes, size_t length, uint64_t max_steps,
                            sire_seed_problem *problem)
{
    loader l = {.bytes = bytes, .length = length, .problem = problem};
    return plan_guard(load, &l, max_steps);
}
