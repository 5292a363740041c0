/* The verifier, one item at a time, so that it can follow close behind a pass. */
#ifndef IR_VERIFY_H
#define IR_VERIFY_H

#include "../records.h"

typedef struct {
    sire_program *program;
    sire_stage stage;
    const char *culprit; /* the pass that has just run, or NULL for the input */
    uint32_t stamp;
    size_t open_modules;
    const sire_global *global;
    uint32_t depth; /* of functions around the node at hand */
    bool is_sparse; /* it is shown only some of the items */
    bool broken;
} verifier;

verifier verifier_start(sire_program *program, sire_stage stage, const char *culprit);
/* Items must come in their order. */
bool verify_item(verifier *v, const sire_item *item);
bool verify_end(verifier *v);

/* Reports the first broken invariant only. */
void broken(verifier *v, sire_loc loc, const char *format, ...) SIRE_PRINTF(3, 4)
    __attribute__((cold));
/* Checks the counts of a function, or of a global's own table if `function` is NULL. The scopes
 * and the nested functions have been checked. */
void verify_counts(verifier *v, const sire_expr *function, const sire_expr *body);

#endif
