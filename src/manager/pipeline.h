/* Pipelines: parsing their text, fitting them to a stage, and running them. */
#ifndef MANAGER_PIPELINE_H
#define MANAGER_PIPELINE_H

#include "settings.h"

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
    bool has_own_rounds; /* rather than limits.rounds */
    bool gives_up;       /* a fixpoint that has not settled by then is no fault */
    struct step *body, *next;
} step;

/* Of a pipeline, with each round of a `repeat` counted. */
enum { MOST_STEPS = 100000 };

typedef struct {
    const settings *settings;
    sire_arena arena; /* holds the steps */
} pipeline_builder;

/* These give false after reporting an error. An empty pipeline is NULL. */

/* `loc` is where the text starts in its source. */
bool parse_pipeline(pipeline_builder *builder, const char *text, sire_loc loc, step **out);
/* Makes a copy that starts from `stage`, with the standard passes that are needed in between, and
 * goes on to `goal` if it ends before that. */
bool plan_pipeline(pipeline_builder *builder, const step *written, sire_stage stage,
                   sire_stage goal, step **out);

void print_pipeline(const step *first, sire_text *out);

#endif
