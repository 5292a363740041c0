/* cse: gives one let to the copies of a call within a function.
 *
 *     @add(@f(%x), @f(%x))   =>   { %common <- @f(%x)   @add(%common, %common) }
 *
 * Lets are lazy, so nothing is evaluated earlier. But a stream that two consumers share stays in
 * memory between them, so a call that may build data is merged only where each copy is an operand
 * of arithmetic or of a test. Copies in different branches are left apart, and so is a call with
 * effects. */
#include "cse.h"

#include <sire/plugin.h>

#include <stdlib.h>

/* Each round merges the largest calls, and so may bring out twins of their parts. */
enum { MOST_ROUNDS = 8 };

typedef SIRE_VECTOR(place *) places;

typedef struct {
    sire_run *run;
    places all;
    sire_map last_twins;
    sire_map new_lets; /* by the place that they go around */
    bool has_merged;
} round_state;

typedef struct new_let {
    sire_var *let;
    uint32_t before; /* the index of a block's child */
    struct new_let *earlier;
} new_let;

static uint64_t hash_of_atom(const sire_expr *e)
{
    return e->kind == SIRE_VAR ? sire_key(e->var) : sire_hash_code(e);
}

static place *survey(round_state *r, sire_expr **slot, place *parent, uint32_t index,
                     uint64_t function)
{
    const sire_expr *e = *slot;
    place *p = sire_arena_alloc(&sire_workspace(r->run)->arena, sizeof *p);
    *p = (place){slot, parent, index, r->all.count,
                 .hash = sire_is_atom(e) ? hash_of_atom(e) : e->kind == SIRE_CALL};
    SIRE_PUSH(&r->all, p);
    for (uint32_t i = 0; sire_child(e, i); i++) {
        /* A recursive let has no place before it from which its own name could be seen. */
        bool is_apart = e->kind == SIRE_FN || (e->kind == SIRE_BLOCK && i < e->block.count &&
                                               e->block.lets[i]->kind != SIRE_LET);
        const place *part = survey(r, sire_child(e, i), p, i, is_apart ? r->all.count : function);
        p->hash = p->hash && part->hash ? sire_mix(p->hash, part->hash) | 1 : 0;
    }
    p->end = r->all.count;
    bool is_callee = parent && index == 0 && (*parent->slot)->kind == SIRE_CALL;
    if (p->hash && e->kind == SIRE_CALL && !is_callee) {
        sire_slot *last = sire_map_at(&r->last_twins, sire_mix(p->hash, function) | 1);
        if (last->pointer)
            ((place *)last->pointer)->twin = p;
        last->pointer = p;
    }
    return p;
}

/* The child of `above` that holds the place. */
static const place *part_towards(const place *above, const place *p)
{
    while (p->parent != above)
        p = p->parent;
    return p;
}

static bool is_in_arm(sire_run *run, const place *above, const place *p)
{
    const place *part = part_towards(above, p);
    while (part != p && part->index == 0 && (*part->slot)->kind == SIRE_CALL)
        part = part_towards(part, p);
    size_t position = 0;
    return sire_is_choice(operation_of(run, call_around(part, &position))) &&
           (position == 1 || position == 2);
}

static void take(round_state *r, const place *p)
{
    for (size_t i = p->number; i < p->end; i++)
        r->all.items[i]->is_taken = true;
}

static void bind(round_state *r, place *above, place *const *copies, size_t count)
{
    sire_program *program = r->run->program;
    const sire_expr *scope = *above->slot;
    uint32_t before = part_towards(above, copies[0])->index;
    bool has_let =
        scope->kind == SIRE_BLOCK && copies[0]->parent == above && before < scope->block.count;
    sire_var *let =
        has_let ? scope->block.lets[before]
                : sire_new_let(program, sire_word_of(r->run->context, "common"), *copies[0]->slot);
    for (size_t i = 0; i < count; i++) {
        take(r, copies[i]);
        if (i > 0 || !has_let)
            *copies[i]->slot = sire_new_ref(program, let, (*copies[i]->slot)->loc);
    }
    r->has_merged = true;
    if (has_let)
        return;
    sire_slot *list = sire_map_at(&r->new_lets, sire_key(above));
    list->pointer = sire_arena_copy(&sire_workspace(r->run)->arena,
                                    &(new_let){let, before, list->pointer}, sizeof(new_let));
}

static void merge(round_state *r, place *const *copies, size_t count)
{
    if (count < 2)
        return;
    place *above = copies[0];
    while (above->end <= copies[count - 1]->number)
        above = above->parent;
    if (is_in_arm(r->run, above, copies[0]) && is_in_arm(r->run, above, copies[count - 1])) {
        size_t split = 1;
        for (size_t end = part_towards(above, copies[0])->end; copies[split]->number < end;)
            split++;
        merge(r, copies, split);
        merge(r, copies + split, count - split);
        return;
    }
    while (above->parent && above->index == 0 && (*above->parent->slot)->kind == SIRE_CALL &&
           (*above->slot)->kind == SIRE_CALL)
        above = above->parent;
    const char *why_not = obstacle(r->run, copies, count);
    if (why_not)
        sire_remark(r->run, SIRE_MISSED, (*copies[1]->slot)->loc, "not merged, since it %s",
                    why_not);
    else if (sire_may_rewrite(r->run, *copies[1]->slot, "merged the copies of a call"))
        bind(r, above, copies, count);
}

static void add_new_lets(round_state *r, const place *p)
{
    const new_let *list = sire_map_get(&r->new_lets, sire_key(p)).pointer;
    sire_expr *e = *p->slot;
    sire_vars lets = {0};
    sire_map by_index = {0};
    for (const new_let *next = NULL; list; list = next) {
        sire_slot *first = sire_map_at(&by_index, 1 + (e->kind == SIRE_BLOCK ? list->before : 0));
        next = list->earlier;
        ((new_let *)list)->earlier = first->pointer;
        first->pointer = (void *)list;
    }
    uint32_t old_count = e->kind == SIRE_BLOCK && by_index.count ? e->block.count : 0;
    for (uint32_t i = 0; i <= old_count; i++) {
        for (list = sire_map_get(&by_index, 1 + i).pointer; list; list = list->earlier)
            SIRE_PUSH(&lets, list->let);
        if (i < old_count)
            SIRE_PUSH(&lets, e->block.lets[i]);
    }
    if (lets.count > 0)
        *p->slot = sire_new_block(r->run->program, lets.items, lets.count,
                                  old_count ? e->block.result : e, e->loc);
    sire_map_free(&by_index);
    free(lets.items);
}

static int largest_first(const void *a, const void *b)
{
    const place *first = *(place *const *)a;
    const place *second = *(place *const *)b;
    size_t sizes[] = {first->end - first->number, second->end - second->number};
    return sizes[0] != sizes[1]
               ? (sizes[0] < sizes[1]) - (sizes[0] > sizes[1])
               : (first->number > second->number) - (first->number < second->number);
}

static bool run_round(sire_run *run, sire_global *global)
{
    round_state r = {.run = run};
    places firsts = {0};
    places copies = {0};
    survey(&r, &global->code, NULL, 0, 0);
    for (size_t i = 0; i < r.all.count; i++)
        if (r.all.items[i]->twin)
            SIRE_PUSH(&firsts, r.all.items[i]);
    if (firsts.count > 1)
        qsort((void *)firsts.items, firsts.count, sizeof(place *), largest_first);
    for (size_t i = 0; i < firsts.count; i++) {
        copies.count = 0;
        for (place *p = firsts.items[i], *next = NULL; p; p = next) {
            next = p->twin;
            p->twin = NULL;
            if (!p->is_taken &&
                (copies.count == 0 || sire_same_code(*copies.items[0]->slot, *p->slot)))
                SIRE_PUSH(&copies, p);
        }
        merge(&r, copies.items, copies.count);
    }
    for (size_t i = r.new_lets.count ? r.all.count : 0; i-- > 0;)
        add_new_lets(&r, r.all.items[i]);
    free((void *)firsts.items);
    free((void *)copies.items);
    free((void *)r.all.items);
    sire_map_free(&r.last_twins);
    sire_map_free(&r.new_lets);
    return r.has_merged;
}

static void eliminate(sire_run *run, sire_global *global)
{
    for (int round = 0; round < MOST_ROUNDS && run_round(run, global);)
        round++;
}

static const sire_option options[] = {
    {"data", SIRE_FLAG, NULL, "Also merge calls that build data, which may need more memory"},
    {0},
};

SIRE_PASS(.name = "cse", .summary = "Give one let to the copies of a call",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true,
          .run_global = eliminate);
