/* A profile of calls, as -profile=FILE.calls writes it. */
#ifndef GUESS_CALLS_COUNTS_H
#define GUESS_CALLS_COUNTS_H

#include <sire/plugin.h>

typedef struct {
    sire_context *context;
    sire_map by_call; /* by the word of a place */
    sire_map by_pair; /* by those of a call and a function */
} call_counts;

/* False after reporting an error. */
bool read_counts(call_counts *counts, const char *path);
/* How often the call that is written there ran at all, or ran the function that is written there.
 */
uint64_t count_of_call(const call_counts *counts, sire_loc call);
uint64_t count_of_pair(const call_counts *counts, sire_loc call, sire_loc function);
void free_counts(call_counts *counts);

#endif
