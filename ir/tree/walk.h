/* Walks that only the library needs. */
#ifndef IR_WALK_H
#define IR_WALK_H

#include "../records.h"

/* A block's lets, or a function's self and parameters; NULL past the last. */
static inline sire_var *binder_at(const sire_expr *e, uint32_t index)
{
    if (e->kind == SIRE_BLOCK)
        return index < e->block.count ? e->block.lets[index] : NULL;
    if (e->kind != SIRE_FN || index > e->fn->arity)
        return NULL;
    return index == 0 ? e->fn->self : e->fn->params[index - 1];
}

/* As SIRE_EACH_CHILD, but it asks the node's kind only once, so `action` must leave `e` its shape.
 */
/* NOLINTBEGIN(bugprone-macro-parentheses): a name to declare, and a statement */
#define WITH_EACH_CHILD(child, e, action)                                 \
    do {                                                                  \
        sire_expr *parent = (sire_expr *)(e);                             \
        sire_expr **child = NULL;                                         \
        if (parent->kind == SIRE_CALL) {                                  \
            child = &parent->call.callee;                                 \
            action;                                                       \
            for (uint32_t at = 0; at < parent->call.count; at++) {        \
                child = &parent->call.args[at];                           \
                action;                                                   \
            }                                                             \
        } else {                                                          \
            for (uint32_t at = 0; (child = sire_child(parent, at)); at++) \
                action;                                                   \
        }                                                                 \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The index after the letrec group, or the single let, that starts here. */
uint32_t group_end(const sire_expr *block, uint32_t start);

/* A hash that tells whether a pass changed the global. */
uint64_t global_fingerprint(const sire_global *global);

/* For a walk over all items. The code of a global usually lies between its root and a neighbour's,
 * but in an order that the processor cannot guess. */
static inline void prefetch_after(const sire_item *item)
{
    enum { CACHE_LINE = 64, FURTHEST = 8 << 10 };
    const sire_item *next = item->next;
    if (!next || !next->global || !next->next || !next->next->global)
        return;
    uintptr_t start = (uintptr_t)next->global->code;
    uintptr_t length = (uintptr_t)next->next->global->code - start;
    for (uintptr_t at = 0; at < length && length < FURTHEST; at += CACHE_LINE)
        __builtin_prefetch((const void *)(start + at), 1);
}

#endif
