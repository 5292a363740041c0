/* A profile. The runtime's meter counts by numbers of functions; functions.c gives those out,
 * profile.c adds the counts up, and formats.c writes them. */
#ifndef INSTRUMENTS_PROFILE_H
#define INSTRUMENTS_PROFILE_H

#include "../../runtime/eval/meter.h"

#include <sire/cfg.h>
#include <sire/profile.h>

struct sire_profile {
    sire_context *context;
    SIRE_VECTOR(sire_profile_row) functions; /* number 0 is what the runtime does for itself */
    sire_map by_place;                       /* a location's function */
    sire_map by_start; /* by a law's origin and name: its function, and whether that is its own */
    struct stripping *replay;
    sire_attachment *versions;

    /* The sums, if `frame_costs` is not NULL. */
    uint64_t *frame_costs, *frame_totals;
    SIRE_VECTOR(const sire_profile_row *) ranking;
    uint64_t cost, bytes;
};

void learn_functions(sire_profile *p, sire_program *program);
void identify_place(void *profile, value law, meter_place *place);
void add_up(sire_profile *p);

#endif
