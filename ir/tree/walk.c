/* Walks over trees. */
#include "walk.h"

#include "../cfg/cfg.h"

void sire_visit(sire_expr *e, bool (*visit)(void *data, sire_expr *e), void *data)
{
    if (!visit(data, e))
        return;
    SIRE_EACH_CHILD (child, e)
        sire_visit(*child, visit, data);
}

sire_expr *sire_rewrite(sire_expr *e, sire_expr *(*rewrite)(void *data, sire_expr *e), void *data)
{
    SIRE_EACH_CHILD (child, e)
        *child = sire_rewrite(*child, rewrite, data);
    return rewrite(data, e);
}

size_t sire_size(const sire_expr *e)
{
    size_t size = 1;
    SIRE_EACH_CHILD (child, e)
        size += sire_size(*child);
    return size;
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
    SIRE_EACH_CHILD (child, e)
        count_uses(*child, inside);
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
        SIRE_EACH_CHILD (child, e)
            find_recursion(*child, open);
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

/* Binders are numbered as they are met, so a faithful copy has the same fingerprint. */
static uint64_t fingerprint(const sire_expr *e, uint64_t hash, uint32_t *binders)
{
    hash = sire_mix(hash, e->kind);
    for (uint32_t i = 0; binder_at(e, i); i++) {
        sire_var *var = binder_at(e, i);
        note_on(var)->ordinal = ++*binders;
        hash = sire_mix(sire_mix(hash, sire_key(var->word)), 2U * var->kind + var->joins_group);
    }
    if (e->kind == SIRE_VAR)
        return sire_mix(hash, note_on(e->var)->ordinal);
    if (e->kind == SIRE_CONST)
        return sire_mix(hash, sire_key(e->constant.value));
    if (e->kind == SIRE_GLOBAL)
        return sire_mix(hash, e->global->id);
    if (e->kind == SIRE_FN)
        hash = sire_mix(sire_mix(hash, sire_key(e->fn->tag)),
                        2U * e->fn->pinned + e->fn->always_inline);
    SIRE_EACH_CHILD (child, e)
        hash = fingerprint(*child, hash, binders);
    return sire_mix(hash, 0);
}

uint64_t global_fingerprint(const sire_global *global)
{
    uint32_t binders = 0;
    return versions_fingerprint(global, fingerprint(global->code, 0, &binders)) | 1;
}
