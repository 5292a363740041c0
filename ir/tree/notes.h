/* What the library's walks note on a binder or a node, in its `library` field.
 *
 * Walks never overlap, so they share that memory, and each has a member of its own. A walk that
 * must know whether it has met a binder takes a fresh stamp; no other data is ever kept in `stamp`.
 */
#ifndef IR_NOTES_H
#define IR_NOTES_H

#include <sire/ir.h>

typedef struct {
    uint32_t stamp;
    union {
        uint32_t counted_in; /* verify_counts.c: the stamp of the function that last used it */
        uint32_t ordinal;    /* a fingerprint: its place among the global's binders */
        bool is_used;        /* the printer */
    };
    union {
        sire_var *copy;   /* sire_clone() */
        sire_var *hidden; /* the reader: the outer binder of the same name */
        struct {
            uint32_t depth, uses;
        } verifier;
        struct {
            uint32_t number, outer_highest;
        } printer;
    };
} binder_note;

/* The front of this is the node's own content, which no note may touch. */
typedef struct {
    const void *content;
    const sire_word *word; /* the reader: with `number`, the name in a node that is not resolved */
    uint32_t number;
    uint32_t verified; /* the verifier: a mark by which it finds a node that has two parents */
} node_note;

_Static_assert(sizeof(binder_note) == sizeof((sire_var){0}.library), "it fills the field");
_Static_assert(sizeof(node_note) == sizeof((sire_expr){0}.library), "it fills the field");

static inline binder_note *note_on(const sire_var *var)
{
    return (binder_note *)&var->library;
}

static inline node_note *note_on_node(const sire_expr *e)
{
    return (node_note *)&e->library;
}

/* A number that is not 0, and that no binder has been stamped with lately. */
uint32_t fresh_stamp(void);

#endif
