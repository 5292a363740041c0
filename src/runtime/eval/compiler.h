/* What the files that compile a law to threaded code share. */
#ifndef PLAN_COMPILER_H
#define PLAN_COMPILER_H

#include "liveness.h"
#include "node.h"

typedef enum { TERM_CONSTANT, TERM_SLOT, TERM_CALL } term_kind;

typedef struct term {
    term_kind kind;
    uint32_t count;  /* a slot's index, or the number of arguments */
    uint32_t origin; /* of a call, for a profile */
    value constant;
    slot_set slots;    /* that it mentions */
    struct term *head; /* never a call, nor a constant application */
    struct term **args;
} term;

/* Where a slot of the law lies in the thunk that is being compiled. */
typedef struct {
    uint32_t thunk_depth, index;
} slot_place;

typedef struct capture {
    uint32_t slot;
    slot_place outside;
    struct capture *earlier;
} capture;

typedef struct {
    code *owner;
    uint32_t let_count;
    let *lets;
    term **let_values;
    bool *cyclic;
    slot_place *places;
    uint32_t thunk_depth, capture_count;
    capture *captures;
    slot_set parts; /* the lets that parts.c has added */
    bool is_tracked;
    liveness live;
    int64_t term_count;
    int64_t spare_nodes; /* for compiling a let anew where it is used */
} compiler;

/* ---- terms.c ---- */

/* Starts a compilation. Gives the term after the law's lets. */
const term *read_law(compiler *c, code *owner);
void *compiler_scratch(size_t count, size_t size);
term *new_term(term_kind kind, uint32_t count, value constant);
slot_set bit_of(const compiler *c, uint32_t slot);
slot_set slots_of(term *const *terms, uint32_t count);
/* The code that this call saturates exactly, if that is known. */
code *known_callee(const term *t);
bool is_partial_call(const term *t);
const operation *operation_of(const term *t);

/* ---- parts.c ---- */

/* One of suspended.h, for a call of that operation. */
unsigned selection_made_by(const term *t, sire_op op, const term **whole);
/* There must be room for lets up to TRACKED_SLOTS. */
void split_rows(compiler *c, term *body);
/* Those of the same row. */
slot_set other_parts(const compiler *c, uint32_t part);

/* ---- compile.c ---- */

node *new_node(compiler *c, runner run, uint32_t count, mode wanted);
operand compile(compiler *c, const term *t, mode wanted);
operand compile_call(compiler *c, const term *t, mode wanted);
/* For an operand that runs before code which mentions those slots. */
operand compile_before(compiler *c, const term *t, slot_set later, mode wanted);
/* For one that may not run. */
operand compile_perhaps(compiler *c, operand (*how)(compiler *, const term *, mode), const term *t,
                        mode wanted);
/* For an operand whose result the node hands on as it is. It first empties the slots that are dead.
 */
operand compile_branch(compiler *c, const term *t, mode wanted);
/* The same with those in `order` evaluated first, then the others in `strict` perhaps, and last the
 * lazy ones. */
node *ordered_node(compiler *c, runner run, const term *t, const uint8_t *order, uint32_t strict,
                   mode wanted);

/* ---- choices.c ---- */

/* The jets and primitives that are control flow. Gives 0 for the others. */
operand compile_control(compiler *c, const term *t, sire_control control, mode wanted);

#endif
