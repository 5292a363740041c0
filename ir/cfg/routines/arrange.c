/* Lays out a routine's instructions so that the common way through takes few: what seldom runs goes
 * last, an instruction forces its own operands, and a chain of tests for words is one jump. */
#include "routines.h"

#include <stdlib.h>

enum { FEWEST_CASES = 3, LARGEST_CASE = 128 };

typedef struct {
    bool is_target, is_left_out;
    size_t forced_from; /* one more than the place of the first `force` that it has taken over */
    size_t taken_by;    /* of such a `force`: the place of that instruction; else 0 */
    instruction *made;
} position;

typedef struct {
    sire_attachment *attachment;
    const draft *code;
    size_t count;
    const uint32_t *labels;
    position *positions;
} layout;

static bool only_jumps(const draft *at)
{
    return at->op == DO_JUMP && at->count == 0;
}

/* Of the first instruction that does something, from this place on. */
static size_t real_place(const layout *l, size_t place)
{
    if (only_jumps(&l->code[place]))
        return real_place(l, l->labels[l->code[place].yes - 1]);
    return l->positions[place].taken_by ? l->positions[place].taken_by : place;
}

static size_t place_of(const layout *l, uint32_t label)
{
    return real_place(l, l->labels[label - 1]);
}

static void take_over_forces(const layout *l, size_t place)
{
    const draft *user = &l->code[place];
    for (size_t i = place; i-- > 0 && !l->positions[i + 1].is_target;) {
        if (l->code[i].op != DO_FORCE || (l->code[i].a != user->a && l->code[i].a != user->b))
            return;
        l->positions[i].taken_by = place;
        l->positions[place].forced_from = i + 1;
    }
}

static bool is_hot(const layout *l, size_t place)
{
    return !l->code[place].is_cold && !l->positions[place].taken_by;
}

static void leave_out_jumps(const layout *l)
{
    for (size_t i = l->count, next = l->count; i-- > 0;) {
        if (!is_hot(l, i))
            continue;
        l->positions[i].is_left_out = only_jumps(&l->code[i]) && real_place(l, i) == next;
        next = l->positions[i].is_left_out ? next : i;
    }
}

/* The forces that an instruction has taken over end in a jump back to it. */
static void give_places(const layout *l, instruction *next)
{
    enum { HOT, COLD, FORCES };
    for (int part = HOT; part <= FORCES; part++) {
        for (size_t i = 0; i < l->count; i++) {
            position *own = &l->positions[i];
            if (own->is_left_out || part != (own->taken_by        ? FORCES
                                             : l->code[i].is_cold ? COLD
                                                                  : HOT))
                continue;
            own->made = next++;
            if (own->taken_by == i + 1)
                *next++ =
                    (instruction){l->attachment->labels[DO_JUMP], .yes = l->positions[i + 1].made};
        }
    }
}

static bool tests_for_case(const draft *at, uint32_t variable)
{
    return at->op == DO_IF_EQUAL_K && at->a == variable &&
           word_of(at->fields.constant) < LARGEST_CASE;
}

static void make_switch(const layout *l, size_t first)
{
    const instruction *table[LARGEST_CASE] = {0};
    size_t place = first;
    size_t cases = 0;
    size_t size = 0;
    for (; tests_for_case(&l->code[place], l->code[first].a) && cases < LARGEST_CASE; cases++) {
        size_t index = word_of(l->code[place].fields.constant);
        table[index] =
            table[index] ? table[index] : l->positions[place_of(l, l->code[place].yes)].made;
        size = index < size ? size : index + 1;
        place = place_of(l, l->code[place].no);
    }
    if (cases < FEWEST_CASES)
        return;
    instruction *made = l->positions[first].made;
    made->run = l->attachment->labels[DO_SWITCH];
    made->no = l->positions[place].made;
    made->count = (uint16_t)size;
    for (size_t i = 0; i < size; i++)
        table[i] = table[i] ? table[i] : made->no;
    made->table =
        sire_arena_copy(&l->attachment->arena, (const void *)table, size * sizeof(instruction *));
}

static void complete(const layout *l, size_t place)
{
    const draft *at = &l->code[place];
    const position *own = &l->positions[place];
    bool is_counted =
        at->op == DO_BUILD || at->op == DO_PROMISE || at->op == DO_CALL || at->op == DO_TAIL;
    *own->made = at->fields;
    own->made->run =
        l->attachment->labels[at->op + (is_counted && at->count <= MOST_COUNTED ? at->count : 0)];
    if (at->yes)
        own->made->yes = l->positions[place_of(l, at->yes)].made;
    if (at->no)
        own->made->no = l->positions[place_of(l, at->no)].made;
    if (own->forced_from)
        own->made->forcing = l->positions[own->forced_from - 1].made;
    if (at->op == DO_IF_EQUAL_K)
        make_switch(l, place);
}

const instruction *arrange(sire_attachment *a, draft_routine *d)
{
    layout l = {a, d->code.items, d->code.count, d->labels.items,
                sire_alloc(d->code.count + 1, sizeof(position))};
    size_t room = l.count;
    for (size_t i = 0; i < d->labels.count; i++)
        l.positions[l.labels[i]].is_target = true;
    for (size_t i = 0; i < l.count; i++) {
        if (l.code[i].op > DO_MOVE && l.code[i].op <= DO_LAST_TO_FORCE)
            take_over_forces(&l, i);
        room += l.positions[i].forced_from > 0;
    }
    leave_out_jumps(&l);
    give_places(&l, sire_arena_alloc(&a->arena, room * sizeof(instruction)));
    for (size_t i = 0; i < l.count; i++)
        if (l.positions[i].made)
            complete(&l, i);
    const instruction *first = l.positions[real_place(&l, 0)].made;
    free(l.positions);
    return first;
}
