/* The inliner's two phases: expand.c builds a draft in a workspace, and finish.c copies the live
 * part of the draft into the program.
 *
 * A draft differs from IR in three ways. It shares subtrees. Its blocks may have no lets, since a
 * block hides its result's potential even so. And it may hold a *shared expansion*: a call of
 * `shared_expansion` on a function and its arguments, which stands for that function's body
 * with a let for each parameter. */
#ifndef PASSES_INLINE_H
#define PASSES_INLINE_H

#include <sire/plugin.h>

typedef struct {
    sire_run *run;
    sire_program *space; /* where the draft goes */
    uint64_t budget;
    uint64_t unsettling; /* counts the places in drafts that a second look would change */
    unsigned quiet;      /* above 0, misses are not remarked on */
} inliner;

extern sire_global shared_expansion;

static inline bool is_shared_expansion(const sire_expr *e)
{
    return e->kind == SIRE_CALL && e->call.callee->kind == SIRE_GLOBAL &&
           e->call.callee->global == &shared_expansion;
}

void give_up(inliner *in);

/* Takes one node from the budget. False once the run has failed. */
static inline bool spend(inliner *in)
{
    if (in->budget % 16 == 0 && (in->budget == 0 || sire_stack_is_low())) {
        give_up(in);
        return false;
    }
    in->budget--;
    return true;
}

sire_expr *draft_global(inliner *in, sire_expr *code);
sire_expr *finish_draft(inliner *in, const sire_expr *draft);

#endif
