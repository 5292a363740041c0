/* Equality and hashing of expressions, up to the names of their binders. */
#include "walk.h"

#include <stdlib.h>

static bool same_binders(sire_map *partners, const sire_expr *a, const sire_expr *b)
{
    uint32_t i = 0;
    for (; binder_at(a, i) && binder_at(b, i); i++) {
        sire_var *partner = binder_at(b, i);
        const sire_var *var = binder_at(a, i);
        if (var->kind != partner->kind || var->joins_group != partner->joins_group)
            return false;
        sire_map_at(partners, sire_key(var))->pointer = partner;
        sire_map_at(partners, sire_key(partner))->pointer = partner;
    }
    return !binder_at(a, i) && !binder_at(b, i);
}

/* `partners` takes each binder of either side to that of `b`. */
static bool same_variable(const sire_map *partners, const sire_var *a, const sire_var *b)
{
    const void *first = sire_map_get(partners, sire_key(a)).pointer;
    const void *second = sire_map_get(partners, sire_key(b)).pointer;
    return first || second ? first == second : a == b;
}

static bool same(sire_map *partners, const sire_expr *a, const sire_expr *b)
{
    if (a->kind != b->kind || !same_binders(partners, a, b))
        return false;
    if (a->kind == SIRE_VAR)
        return same_variable(partners, a->var, b->var);
    if (a->kind == SIRE_GLOBAL)
        return a->global == b->global;
    if (a->kind == SIRE_CONST)
        return sire_compare(a->constant.value, b->constant.value) == 0;
    if (a->kind == SIRE_FN &&
        (a->fn->pinned != b->fn->pinned || a->fn->always_inline != b->fn->always_inline ||
         sire_compare(a->fn->tag, b->fn->tag) != 0))
        return false;
    uint32_t i = 0;
    while (sire_child(a, i) && sire_child(b, i) &&
           same(partners, *sire_child(a, i), *sire_child(b, i)))
        i++;
    return !sire_child(a, i) && !sire_child(b, i);
}

bool sire_same_code(const sire_expr *a, const sire_expr *b)
{
    sire_map partners = {0};
    bool is_same = a == b || same(&partners, a, b);
    sire_map_free(&partners);
    return is_same;
}

/* Only so deep, since a value may be far larger written out than in memory. */
static uint64_t hash_value(sire_value value, unsigned depth)
{
    enum { MOST_PARTS = 4 };
    uint64_t hash = sire_kind_of(value);
    if (sire_kind_of(value) == SIRE_NAT && !sire_nat_fits(value, &hash)) {
        sire_text bytes = {0};
        sire_nat_bytes(value, &bytes);
        hash = sire_mix_bytes(0, bytes.bytes, bytes.length);
        free(bytes.bytes);
    }
    for (size_t i = 0; depth > 0 && i < MOST_PARTS && sire_part_of(value, i); i++)
        hash = sire_mix(hash, hash_value(sire_part_of(value, i), depth - 1));
    return hash;
}

static uint64_t hash_code(sire_map *ordinals, const sire_expr *e, uint64_t hash)
{
    enum { VALUE_DEPTH = 3 };
    hash = sire_mix(hash, e->kind);
    for (uint32_t i = 0; binder_at(e, i); i++) {
        sire_slot *slot = sire_map_at(ordinals, sire_key(binder_at(e, i)));
        slot->number = ordinals->count;
    }
    if (e->kind == SIRE_VAR) {
        /* A free one goes by what is the same in each run, as its address is not. */
        uint64_t ordinal = sire_map_get(ordinals, sire_key(e->var)).number;
        return sire_mix(hash, ordinal ? ordinal
                                      : sire_mix(e->var->loc, e->var->word ? e->var->word->id : 0));
    }
    if (e->kind == SIRE_GLOBAL)
        return sire_mix(hash, e->global->id);
    if (e->kind == SIRE_CONST)
        return sire_mix(hash, hash_value(e->constant.value, VALUE_DEPTH));
    SIRE_EACH_CHILD (child, e)
        hash = hash_code(ordinals, *child, hash);
    return sire_mix(hash, 0);
}

uint64_t sire_hash_code(const sire_expr *e)
{
    sire_map ordinals = {0};
    uint64_t hash = hash_code(&ordinals, e, 0);
    sire_map_free(&ordinals);
    return hash ? hash : 1;
}
