/* Tries cuts, and keeps each that leaves the failure as it is. */
#ifndef REDUCE_SEARCH_H
#define REDUCE_SEARCH_H

#include "oracle.h"

typedef struct {
    sire_text program, passes;
    bool has_pipeline, verify_exec; /* with no pipeline, the file has no reproducer's header */
} test_case;

/* Appends the case as a file. */
void put_case(const test_case *c, sire_text *out);

/* Goes on until no cut helps, or an interrupt is waiting. */
void shrink(test_case *best, oracle *judge);

#endif
