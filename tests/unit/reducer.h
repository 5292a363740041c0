/* PLAN's rules as plain graph reduction, with no compiler and no jets: a model for the evaluator.
 */
#ifndef TESTS_REDUCER_H
#define TESTS_REDUCER_H

#include <sire/plan.h>

/* Ends in SIRE_RETURNED, in SIRE_CRASHED for any failure, or in SIRE_OUT_OF_STEPS. */
sire_outcome reduce(sire_value function, sire_value argument);

#endif
