/* Runs the test command on a candidate, and says whether it fails as the original did. */
#ifndef REDUCE_ORACLE_H
#define REDUCE_ORACLE_H

#include "../common/flags.h"

#include <sire/system.h>

#define FILE_PLACEHOLDER "{}"
#define PASSES_PLACEHOLDER "{passes}"

typedef struct {
    sire_context *context;
    const char *directory; /* the tests' $TMPDIR, so that the reproducers they leave go away */
    sire_strings command;  /* with placeholders */
    const char *path;      /* where each candidate is written */
    const char *match;     /* text that the output must hold, or NULL to compare messages */
    double timeout;        /* seconds */
    /* Optional. A last argument that makes a loop fail fast. If the original fails the same way
     * with it, each candidate is screened with it first. */
    const char *screen;

    int status;      /* of the original */
    char *message;   /* its first error, without what changes as a program shrinks */
    double patience; /* seconds; less than `timeout` once the failure is known to be quick */
    size_t runs;
    sire_map tried; /* hashes of candidates */
} oracle;

/* Runs the command on the original. Gives an error, reported, unless that fails. */
sire_status learn_failure(oracle *o, const sire_text *file, const char *passes);
bool fails_the_same(oracle *o, const sire_text *file, const char *passes);
/* Runs the command several times more, to tell a flaky test. */
bool fails_reliably(oracle *o, const sire_text *file, const char *passes);
void free_oracle(oracle *o);

#endif
