/* The steps of a pipeline, which pipeline_text.c reads, pipeline_plan.c fits to a stage, and
 * pipeline_run.c runs. */
#ifndef MANAGER_PIPELINE_H
#define MANAGER_PIPELINE_H

#include "host.h"

typedef enum { STEP_PASS, STEP_PRINT, STEP_VERIFY, STEP_FIXPOINT, STEP_REPEAT } step_kind;

/* When a step whose stages are all behind is left out, rather than an error. */
typedef enum { NEVER_SKIPPED, SKIPPED_IF_STANDARD, ALWAYS_SKIPPED } skipping;

typedef struct step {
    step_kind kind;
    sire_loc loc;
    skipping skipping;
    const sire_pass *pass; /* for STEP_PRINT, the analysis, or NULL to print the IR */
    const sire_invocation *invocation;
    uint64_t rounds;
    bool has_own_rounds;  /* rather than limits.rounds */
    bool gives_up;        /* a fixpoint that has not settled by then is no fault */
    bool is_quiet;        /* and not worth a warning */
    bool is_of_level_two; /* it comes from `default<O2>` */
    struct step *body, *next;
} step;

/* Of a pipeline, with each round of a `repeat` counted. */
enum { MOST_STEPS = 100000 };

struct sire_pipeline {
    sire_context *context; /* whose arena holds the steps */
    step *first;           /* NULL if there are none */
};

/* sire_parse_pipeline(), for one that becomes part of another. */
bool parse_steps_into(sire_context *context, const char *text, sire_loc loc, step **out);

#endif
