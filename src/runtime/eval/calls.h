/* Finding the calls that led to a failure, by running the evaluation again.
 *
 * During that *replay* every law is compiled afresh, with code that keeps track of the chain of
 * calls at hand. A thunk runs in the chain that made it, not the one that forces it, so the chain
 * follows the program's text as it would in a strict language. Ordinary code has none of this. */
#ifndef PLAN_CALLS_H
#define PLAN_CALLS_H

#include "node.h"

extern struct plan_replay {
    bool is_on;
    value chain;        /* the number of its innermost link, as a word */
    value failed_chain; /* the chain at the last failure */
} plan_replay;

/* Takes the code off every law that these values reach, until the replay ends. */
struct stripping *replay_start(const value *roots, size_t count);
void replay_end(struct stripping *s);
/* A replay must take its code away from this pin or law when it ends. */
void replay_note_compiled(value head);

/* Adds the owner to the chain, and runs the operand. */
value run_entering(const runnable *self, value *frame);
/* Evaluates the operand, and comes back to the chain at hand. */
value run_and_return(const runnable *self, value *frame);
/* For a profile: counts a visit to the place in `constant`, and runs the operand, which is a node.
 * If it is `strict`, it then comes back to the chain at hand. */
value run_visiting(const runnable *self, value *frame);
/* For a profile: gives its operand, from which the call whose origin is in `constant` selects. */
value run_measuring(const runnable *self, value *frame);
/* Gives the chain at hand, for a thunk to capture after its other slots. */
value run_chain(const runnable *self, value *frame);
/* Runs a thunk's body in the chain that it captured, and gives a value or a thunk. */
value run_in_chain(const runnable *body, value *frame, value chain);
/* The same as a thunk's code, with the body in `suspended`. */
value run_captured(const runnable *self, value *frame);

#endif
