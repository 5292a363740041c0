/* The rows of <sire/operations.def>, with their code.
 *
 * A jet gives what its law gives, forces just what its law forces, and in the same order, since a
 * program can catch a crash. It gives an outcome, or NULL to
 * *decline*, which has the law run instead. */
#ifndef PLAN_OPERATIONS_H
#define PLAN_OPERATIONS_H

#include "eval/machine.h"

typedef value jet_function(value *args);

typedef struct operation {
    sire_jet jet;             /* first, so that a sire_jet leads to its row */
    jet_function *run;        /* NULL where the law is as quick */
    const char *hash;         /* of its law in the pallas library; NULL for a primitive */
    uint32_t forced_on_entry; /* the arguments of `jet.order`, which arrive evaluated */
    sire_op_info info;
} operation;

extern operation plan_operations[SIRE_OP_COUNT];

#define SIRE_OPERATION(id, ...)
#define SIRE_NATIVE(id, function, ...) jet_function function;
#include <sire/operations.def>

/* Of any evaluated value, by the rule of the target at hand. */
const operation *plan_match_jet(value v);
const operation *plan_match_by_hash(value pinned_law);
/* Runs the jet, or else its law. Gives an outcome. */
value plan_run_jet(code *jetted, value *args);
/* What runs this operation where no law stands behind it. */
code *plan_code_of_operation(sire_op op);

/* An argument as a count: forced, and at most `limit`. A value that is no nat counts as 0. */
size_t jet_count(value *arg, size_t limit);
/* The same where the law compares the argument, so that a value that is no nat is above all. */
size_t jet_bound(value *arg, size_t limit);

static inline value jet_some(value item)
{
    return plan_extend(word(0), &item, 1);
}

#endif
