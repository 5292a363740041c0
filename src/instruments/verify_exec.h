/* -verify-exec: verify_exec.c compares results and work, and verify_space.c space. */
#ifndef INSTRUMENTS_VERIFY_EXEC_H
#define INSTRUMENTS_VERIFY_EXEC_H

#include "instruments.h"

enum { MOST_ARGUMENTS = 32 };

/* A root, or a call of one on a small and a large nat. */
typedef struct {
    sire_global *global;
    bool is_call;
    uint32_t scaled; /* the argument that varies; the arity for all of them */
    sire_space small, large;
} space_probe;

typedef SIRE_VECTOR(space_probe) space_probes;

/* Adds those that have anything to show of a root which took so many steps. */
void add_space_probes(space_probes *probes, sire_global *global, uint64_t steps);
/* Measures anew. Gives false after blaming the pass. */
bool check_space(sire_context *context, const sire_pass *pass, space_probe *probe);

#endif
