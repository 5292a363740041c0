/* Measuring evaluations: what each function costs, and how much space a run needs.
 * docs/measuring.md says what is counted. */
#ifndef SIRE_PROFILE_H
#define SIRE_PROFILE_H

#include <sire/ir.h>

SIRE_BEGIN_DECLARATIONS

/* ---- Profiles. A process has one at a time. ---- */

typedef struct sire_profile sire_profile;

SIRE_API sire_profile *sire_new_profile(sire_context *context);
SIRE_API void sire_free_profile(sire_profile *p);
/* Learns where the program's functions are written. Call it before any pass moves their code. */
SIRE_API void sire_prepare_profile(sire_profile *p, sire_program *program);
/* Counts every evaluation until it is stopped. Those may run only code that `roots` reach. At the
 * cfg stage they run the program's versions. */
SIRE_API void sire_start_profile(sire_profile *p, sire_program *program, const sire_value *roots,
                                 size_t count);
SIRE_API void sire_stop_profile(sire_profile *p);

typedef struct sire_profile_row {
    const char *name;
    sire_loc loc;
    uint64_t calls, cost, bytes;
    uint64_t total_cost; /* with that of all it calls */
    sire_loc costliest;  /* some place on the line that costs most */
} sire_profile_row;

/* The functions, costliest first; NULL past the last. A row lasts until the profile starts again.
 */
SIRE_API const sire_profile_row *sire_profile_row_at(sire_profile *p, size_t index);

typedef enum sire_profile_format {
    SIRE_PROFILE_TABLE,
    SIRE_PROFILE_CALLGRIND,
    SIRE_PROFILE_FOLDED, /* a line for each stack */
    SIRE_PROFILE_JSON,   /* for the flame graph of -report */
    SIRE_PROFILE_CALLS   /* which functions each call ran, and which lengths each selection met */
} sire_profile_format;

SIRE_API void sire_print_profile(sire_profile *p, sire_profile_format format, sire_text *out);

/* Appends FILE:LINE:COLUMN as a profile of calls has it: with no folder, and no blank. */
SIRE_API void sire_print_profile_place(const sire_context *context, sire_loc loc, sire_text *out);

/* For a back end: says where a call in a law's body was written. It does nothing without a profile.
 */
SIRE_API void sire_note_origin(sire_value code, uint32_t origin);

/* ---- A profile of calls, read back for a pass that guesses ---- */

typedef struct sire_counts sire_counts;

/* Reads a file of SIRE_PROFILE_CALLS. Gives NULL after reporting an error. */
SIRE_API sire_counts *sire_read_counts(sire_context *context, const char *path);
SIRE_API void sire_free_counts(sire_counts *counts);
/* How often the call that is written there ran any function, and the one that is written there. */
SIRE_API uint64_t sire_count_of_call(const sire_counts *counts, sire_loc call);
SIRE_API uint64_t sire_count_of_callee(const sire_counts *counts, sire_loc call, sire_loc function);

/* Of `total` rows that a selection met, `count` had the commonest length. */
typedef struct sire_lengths {
    uint64_t total, count;
    uint32_t commonest;
} sire_lengths;

SIRE_API sire_lengths sire_lengths_at(const sire_counts *counts, sire_loc selection);

/* ---- Space ---- */

/* In bytes. Live memory is sampled, so a short peak may be missed, and the stack is in pages. */
typedef struct sire_space {
    uint64_t allocated, live, stack;
} sire_space;

/* Calls `body`, and gives what its evaluations needed. Call it inside sire_with_stack(). */
SIRE_API sire_space sire_measure_space(void (*body)(void *), void *data);

SIRE_END_DECLARATIONS

#endif
