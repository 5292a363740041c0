/* cse.c finds the copies of a call and merges them, and safety.c says whether it may. */
#ifndef PLUGINS_CSE_H
#define PLUGINS_CSE_H

#include <sire/known.h>

typedef struct place {
    sire_expr **slot;
    struct place *parent;
    uint32_t index;     /* among the parent's children */
    size_t number, end; /* in preorder, and that after its last part */
    uint64_t hash;      /* 0 if it has binders */
    struct place *twin; /* the next with that hash in the same function */
    bool is_taken;      /* in this round, with all its parts */
} place;

/* The whole call of which the place is an argument, and its position there; or NULL. */
const place *call_around(const place *p, size_t *position);
sire_op operation_of(sire_run *run, const place *call);
/* Gives why the copies must stay apart, or NULL. */
const char *obstacle(sire_run *run, place *const *copies, size_t count);

#endif
