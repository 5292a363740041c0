/* The ways to make a program or a pipeline smaller.
 *
 * Each way numbers the places where it applies, and changes those in a range. A cut may leave a
 * program invalid; the verifier sorts those out. */
#ifndef REDUCE_CUTS_H
#define REDUCE_CUTS_H

#include <sire/ir.h>

typedef struct {
    size_t from, to; /* the places to change */
    size_t seen;     /* how many there were */
} range;

static inline bool next_is_chosen(range *r)
{
    r->seen++;
    return r->seen > r->from && r->seen <= r->to;
}

typedef struct {
    void (*make)(sire_program *program, range *places); /* NULL ends the table */
    bool in_bulk;                                       /* many places at once are worth a try */
} program_cut;

/* The coarsest come first. */
extern const program_cut program_cuts[];

/* Takes a pipeline as -print-pipeline-passes spells it, and appends one without a step, a loop
 * around steps, or a step's options. */
void cut_pipeline(const char *passes, range *places, sire_text *out);

#endif
