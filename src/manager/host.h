/* The host's records of passes, runs and analysis results. */
#ifndef MANAGER_HOST_H
#define MANAGER_HOST_H

#include "../../ir/records.h"
#include "settings.h"

#include <sire/compiler.h>

/* Of the name of a pass, a pipeline or an extension point. */
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

/* How the runtime was set before a context was entered. */
typedef struct {
    size_t heap_limit;
    bool jets, tracing;
} runtime_modes;

typedef struct {
    uint64_t number;
    const char *text;
} option_value;

struct sire_invocation {
    struct pass_record *pass;
    option_value values[];
};

typedef struct {
    sire_slot slot;
    uint64_t epoch;
} memo;

typedef struct pass_record {
    sire_pass pass; /* a copy, so that fields that the plugin did not know are zero */
    const char *origin;
    size_t option_count;
    sire_invocation *defaults;
    unsigned remarks;
    bool is_late; /* it is shipped, under a name that it gives up to a user's pass */
    SIRE_VECTOR(sire_counter) counters;
    sire_map counter_places; /* by name; one may be out of date */
    SIRE_VECTOR(memo) memos; /* by global id */
} pass_record;

typedef struct run_record {
    sire_run run;
    const sire_invocation *invocation;
    sire_program *owner; /* the program that holds the globals */
    sire_program *workspace;
    struct analysis_result *computing;
    struct run_record *outer;
    runtime_modes outer_modes;
    size_t frozen_imports; /* that were skipped, if remarks are wanted */
    sire_global *seq;      /* see sire_seq_in_scope() */
    const sire_item *seq_sought;
    bool changed;
    bool on_copy; /* it serves sire_global_value(), and goes uncounted */
    sire_status status;
} run_record;

typedef struct host {
    settings settings;
    sire_map extensions_used; /* by the place of their value: some pipeline has taken them in */
    SIRE_VECTOR(sire_watcher) watchers;
    string_list plugin_dirs;
    bool has_loaded_all; /* the plugins in those */
    SIRE_VECTOR(void *) libraries;
    SIRE_VECTOR(pass_record *) passes;
    bool verifying, verifies_execution;
    SIRE_VECTOR(const sire_invocation *) settling; /* each has a bit in global_progress */
    uint32_t pipeline_runs;
    bool remarks_are_heard; /* by some watcher */
    /* What a layer above keeps for as long as the context, and how to release it. */
    struct rule_cache *rule_cache;
    void (*free_rule_cache)(struct rule_cache *cache);
    sire_rewrite_gate *gate;
    void *gate_data;

    run_record *volatile running;
    SIRE_VECTOR(sire_program *) spare_workspaces;
    sire_program *memo_space;
    const sire_program *memo_owner;
    uint64_t memo_epoch;

    uint64_t trial_steps; /* the budget while a value is only being tried for, else 0 */
    sire_outcome last_outcome;
    sire_ending last_failure; /* see take_failure() */
} host;

static inline pass_record *pass_record_of(const sire_pass *pass)
{
    return (pass_record *)pass;
}

static inline run_record *run_record_of(const sire_run *run)
{
    return (run_record *)run;
}

/* ---- context.c ---- */

/* Sets the runtime to the context's memory limit and switches. */
runtime_modes enter_context(const sire_context *context);
void leave_context(runtime_modes outer);

/* ---- watchers.c ---- */

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define EACH_WATCHER(watcher, context)                                                           \
    for (const sire_watcher *watcher = (context)->host->watchers.items;                          \
         watcher && watcher < (context)->host->watchers.items + (context)->host->watchers.count; \
         watcher++)
/* NOLINTEND(bugprone-macro-parentheses) */

void announce_phase(const sire_context *context, const char *name, double start);

/* ---- evaluation.c ---- */

/* Evaluates for the code at `loc`. Gives NULL after reporting a failure, with the calls that led
 * to it. */
sire_value evaluate_at(sire_context *context, sire_loc loc, const char *subject,
                       const sire_evaluation *evaluation, bool shows_traces);
/* Whether the traces of the code at this place are shown; see SIRE_TRACE_IMPORTS. */
bool shows_traces_at(const sire_context *context, sire_loc loc);
/* How the last evaluation that was reported since the last call ended, or SIRE_RETURNED. */
sire_ending take_failure(sire_context *context);

/* ---- plugins.c ---- */

/* The file that has a pass of this name, or is named after it; else NULL. It loads nothing. */
const char *where_is_pass(sire_context *context, const char *name);
/* Whether the name, written there, means a shipped pass whatever else a user has called so. */
bool names_late_pass(sire_context *context, const char *name, sire_loc loc);

/* ---- run.c ---- */

void run_begin(run_record *r, sire_program *program, const sire_invocation *invocation);
/* Calls the pass on one global. */
void run_on_global(run_record *r, sire_global *global);
sire_status run_end(run_record *r);
void run_fail(sire_run *run, sire_status status);
/* Runs the standard passes on one global up to a stage, building in `space`. */
sire_status lower_global(sire_program *program, sire_program *space, sire_global *global,
                         sire_stage stage);

/* ---- services.c ---- */

sire_program *take_workspace(sire_context *context);
void return_workspace(sire_program *workspace);
void reset_counters_and_remarks(sire_context *context);
void forget_memos(sire_context *context);

/* ---- values.c ---- */

/* Forgets the value of each global that is marked as changed, or that depends on one. */
void forget_changed_values(sire_program *program);

/* Forgets each value that was computed in silence but has traces to show. */
void forget_silent_values(sire_program *program);

/* ---- checks.c ---- */

/* Does nothing until the global has a value, and after that once. */
void check_for_missed_jet(sire_program *program, const sire_global *global);
void check_for_missed_jets(sire_program *program);

/* ---- frozen.c ---- */

/* Says, if remarks are wanted, that the run skips the global. */
void remark_on_frozen(run_record *r, const sire_global *global);

/* ---- skipping.c ---- */

/* The global has been changed. */
/* Whether it mentions a global that the running pass has changed. */
bool mentions_changed(const sire_global *global);
void note_progress(sire_global *global);
/* Brings sire_is_in_focus() up to date. */
void find_reach(sire_run *run);
/* 0 if the pass must see every global each time. */
uint64_t settling_bit(const run_record *r);
bool has_settled(const sire_program *program, const sire_item *item, uint64_t bit);
void note_settled(const sire_global *global, uint64_t bit);

/* ---- plugin_file.c ---- */

#define PLUGIN_ENTRY "sire_plugin_entry"

/* Gives what dlopen would put obscurely or crash on, or NULL. Sets the version if it is there. */
const char *inspect_plugin_file(const char *path, uint32_t *abi_version);

/* ---- analyses.c ---- */

/* Drops a global's results and those that used them; for NULL, the whole-program results. */
void drop_results(sire_program *program, sire_global *global);

/* ---- options.c ---- */

/* Checks the pass's options, and gives it its default invocation. */
bool prepare_options(sire_context *context, pass_record *record, sire_loc from);

#endif
