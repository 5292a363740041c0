/* Pipelines: reading their text, fitting them to a program, running them, and watching them run. */
#ifndef SIRE_PIPELINE_H
#define SIRE_PIPELINE_H

#include <sire/host.h>

SIRE_BEGIN_DECLARATIONS

/* It lives as long as its context. */
typedef struct sire_pipeline sire_pipeline;

/* Reads text such as "inline,fixpoint(beta,dce)", expands the named pipelines of the settings, and
 * loads the passes. `loc` is where the text starts in some source, or 0. Gives NULL after reporting
 * an error. */
SIRE_API const sire_pipeline *sire_parse_pipeline(sire_context *context, const char *text,
                                                  sire_loc loc);
/* These may join a goal. They change only a pipeline that has `default<O2>` in it. */
enum {
    SIRE_FOR_ENTRIES = 1 << 16, /* nothing else will be written: `focus` comes first */
    SIRE_FOR_RUNNING = 1 << 17  /* the query or the entry will be run: it goes to the cfg stage */
};

/* Fits a pipeline to input of the stage `from`, so that it ends at one of the stages `goal`, such
 * as an output's `takes`, or SIRE_ANY_STAGE. It puts in the standard passes that are needed on the
 * way. Gives NULL after reporting an error, or if `written` is NULL. */
SIRE_API const sire_pipeline *sire_plan_pipeline(const sire_pipeline *written, sire_stage from,
                                                 unsigned goal);
/* Appends text that reads back as the same steps. */
SIRE_API void sire_print_pipeline(const sire_pipeline *pipeline, sire_text *out);
/* Runs a pipeline that was planned for the program's stage. If that ends at `plan` or later, it
 * checks the assertions. For NULL it gives SIRE_BAD_USAGE. */
SIRE_API sire_status sire_run_pipeline(const sire_pipeline *planned, sire_program *program);

/* ---- Watchers ---- */

/* Each function is optional. <sire/instruments.h> has a watcher with all that sire-opt can show. */
typedef struct sire_watcher {
    size_t size; /* sizeof(sire_watcher) */
    void *data;
    void (*before_pipeline)(void *data, sire_program *program, const sire_pipeline *pipeline);
    void (*after_pipeline)(void *data, sire_program *program, sire_status status);
    /* True leaves the pass out. It is not asked of a pass that changes the stage. */
    bool (*skips)(void *data, const sire_pass *pass);
    void (*before_pass)(void *data, sire_program *program, const sire_pass *pass);
    /* `status` is that of the pass. The pipeline goes on only if this gives SIRE_OK too. */
    sire_status (*after_pass)(void *data, sire_program *program, const sire_pass *pass,
                              sire_status status, bool changed);
    /* Work that is no pass has ended: "input", "assertions" or "output". See sire_seconds(). */
    void (*after_phase)(void *data, const char *name, double start);
    /* False hides the item from `print` steps and from drawings. */
    bool (*shows)(void *data, const sire_item *item);
    /* The pipeline is over, and what it has left has been evaluated, or has failed. */
    void (*after_values)(void *data, sire_program *program);
    /* A procedure is about to run. The phase "run" ends after it. */
    void (*before_run)(void *data, sire_program *program, sire_value procedure);
    /* A round of a "fixpoint" or a "repeat" starts; they count from 1. For 0, the loop has ended.
     */
    void (*on_round)(void *data, const char *loop, uint64_t round);
    /* Hears each remark of every pass, whether or not it is shown. `global` may be NULL. */
    void (*on_remark)(void *data, const sire_global *global, sire_remark_kind kind, sire_loc loc,
                      const char *text);
} sire_watcher;

/* The watcher is copied. It sees each pipeline that runs in the context, until it is detached. */
SIRE_API void sire_attach_watcher(sire_context *context, const sire_watcher *watcher);
/* Detaches each watcher that has this `data`. */
SIRE_API void sire_detach_watcher(sire_context *context, const void *data);
/* Whether every watcher shows the item. */
SIRE_API bool sire_is_shown(const sire_context *context, const sire_item *item);

SIRE_END_DECLARATIONS

#endif
