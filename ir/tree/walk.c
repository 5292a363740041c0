/* Walks over trees. */
#include "walk.h"

#include "../cfg/cfg.h"

#include <sire/analyses.h>

typedef struct {
    bool (*visit)(void *data, sire_expr *e);
    sire_expr *(*rewrite)(void *data, sire_expr *e);
    void *data;
} walker;

/* Most nodes are atoms, so the walks take no call for those. */
static void visit_children(sire_expr *e, const walker *w)
{
    WITH_EACH_CHILD(child, e,
                    if (w->visit(w->data, *child) && !sire_is_atom(*child))
                        visit_children(*child, w));
}

void sire_visit(sire_expr *e, bool (*visit)(void *data, sire_expr *e), void *data)
{
    if (visit(data, e))
        visit_children(e, &(walker){.visit = visit, .data = data});
}

static sire_expr *rewrite_tree(sire_expr *e, const walker *w)
{
    WITH_EACH_CHILD(child, e,
                    *child = sire_is_atom(*child) ? w->rewrite(w->data, *child)
                                                  : rewrite_tree(*child, w));
    return w->rewrite(w->data, e);
}

sire_expr *sire_rewrite(sire_expr *e, sire_expr *(*rewrite)(void *data, sire_expr *e), void *data)
{
    return rewrite_tree(e, &(walker){.rewrite = rewrite, .data = data});
}

size_t sire_size_up_to(const sire_expr *e, size_t limit)
{
    size_t size = 1;
    WITH_EACH_CHILD(child, e,
                    size += size > limit           ? 0
                            : sire_is_atom(*child) ? 1
                                                   : sire_size_up_to(*child, limit - size));
    return size;
}

size_t sire_size(const sire_expr *e)
{
    return sire_size_up_to(e, SIZE_MAX);
}

static void find_free(const sire_expr *e, uint32_t known, sire_vars *out)
{
    if (e->kind == SIRE_VAR && note_on(e->var)->stamp != known) {
        note_on(e->var)->stamp = known;
        SIRE_PUSH(out, e->var);
    }
    for (uint32_t i = 0; binder_at(e, i); i++)
        note_on(binder_at(e, i))->stamp = known;
    SIRE_EACH_CHILD (child, e)
        find_free(*child, known, out);
}

void sire_free_vars(const sire_expr *e, sire_vars *out)
{
    find_free(e, fresh_stamp(), out);
}

static void count_uses(sire_expr *e, uint32_t inside)
{
    if (e->kind == SIRE_VAR && note_on(e->var)->stamp == inside)
        e->var->uses++;
    for (uint32_t i = 0; binder_at(e, i); i++) {
        binder_at(e, i)->uses = 0;
        note_on(binder_at(e, i))->stamp = inside;
    }
    WITH_EACH_CHILD(child, e, count_uses(*child, inside));
}

void sire_count_uses(sire_expr *e)
{
    count_uses(e, fresh_stamp());
}

static void find_recursion(sire_expr *e, uint32_t open);

static void find_recursion_of(sire_var *var, sire_expr *definition, uint32_t open)
{
    var->recursive = false;
    note_on(var)->stamp = open;
    find_recursion(definition, open);
    note_on(var)->stamp = 0;
}

static void find_recursion(sire_expr *e, uint32_t open)
{
    if (e->kind == SIRE_VAR) {
        e->var->recursive |= note_on(e->var)->stamp == open;
    } else if (e->kind == SIRE_FN) {
        find_recursion_of(e->fn->self, e->fn->body, open);
    } else if (e->kind == SIRE_BLOCK) {
        for (uint32_t i = 0; i < e->block.count; i++)
            find_recursion_of(e->block.lets[i], e->block.lets[i]->value, open);
        find_recursion(e->block.result, open);
    } else {
        WITH_EACH_CHILD(child, e, find_recursion(*child, open));
    }
}

void sire_find_recursion(sire_expr *e)
{
    find_recursion(e, fresh_stamp());
}

sire_expr *sire_split_call(const sire_expr *e, sire_exprs *args)
{
    if (e->kind != SIRE_CALL)
        return (sire_expr *)e;
    sire_expr *head = sire_split_call(e->call.callee, args);
    for (uint32_t i = 0; args && i < e->call.count; i++)
        SIRE_PUSH(args, e->call.args[i]);
    return head;
}

uint32_t group_end(const sire_expr *block, uint32_t start)
{
    uint32_t end = start + 1;
    while (block->block.lets[start]->kind == SIRE_LETREC && end < block->block.count &&
           block->block.lets[end]->kind == SIRE_LETREC && block->block.lets[end]->joins_group)
        end++;
    return end;
}

static uint64_t fingerprint_of_tree(const sire_expr *e, uint32_t *binders);

/* Binders are numbered as they are met, so a faithful copy has the same fingerprint. */
static inline uint64_t fingerprint(const sire_expr *e, uint32_t *binders)
{
    return e->kind == SIRE_VAR      ? 8 * (uint64_t)note_on(e->var)->ordinal
           : e->kind == SIRE_GLOBAL ? 8 * (uint64_t)e->global->id + 2
           : e->kind == SIRE_CONST  ? sire_mix(SIRE_CONST, sire_key(e->constant.value))
                                    : fingerprint_of_tree(e, binders);
}

static uint64_t fingerprint_of_tree(const sire_expr *e, uint32_t *binders)
{
    uint64_t hash = e->kind;
    for (uint32_t i = 0; e->kind != SIRE_CALL && binder_at(e, i); i++) {
        sire_var *var = binder_at(e, i);
        note_on(var)->ordinal = ++*binders;
        hash =
            sire_mix(hash, 16 * sire_key(var->word) + (uint64_t)2 * var->kind + var->joins_group);
    }
    if (e->kind == SIRE_FN)
        hash = sire_mix(hash, 4 * sire_key(e->fn->tag) + (uint64_t)2 * e->fn->pinned +
                                  e->fn->always_inline);
    WITH_EACH_CHILD(child, e, hash = sire_mix(hash, fingerprint(*child, binders)));
    return hash;
}

uint64_t global_fingerprint(const sire_global *global)
{
    uint32_t binders = 0;
    return versions_fingerprint(global, sire_mix(0, fingerprint(global->code, &binders))) | 1;
}
