/* What watches passes as they run. All of it writes to standard error, and costs nothing when off.
 */
#ifndef INSTRUMENTS_H
#define INSTRUMENTS_H

#include "../manager/pipeline.h"
#include "../tools/common/flags.h"

typedef struct {
    strings print_before, print_after, filter;
    bool print_before_all, print_after_all;
    const char *print_changed; /* NULL, "", "diff" or "quiet" */
    bool time_passes, time_trace, stats, stats_json;
    const char *time_trace_file, *info_file, *report;
    const char *remarks, *remarks_missed;
    bool verify_exec;
    uint64_t bisect_limit; /* NO_BISECTION for none */
} instrument_options;

#define NO_BISECTION UINT64_MAX

/* The text of each item at one moment. */
typedef struct {
    const sire_item *item;
    const char *name;
    char *text;
} snapshot_entry;

typedef struct {
    SIRE_VECTOR(snapshot_entry) entries;
    sire_map by_item; /* one more than an index */
} snapshot;

typedef struct {
    const char *name;
    double start, seconds;
    bool is_pass;
} timed_event;

typedef struct instruments {
    const instrument_options *options;
    sire_context *context;
    bool colour;
    bool has_run_to_end; /* some pipeline has */
    double start;
    SIRE_VECTOR(timed_event) events;
    uint64_t bisect_count;
    strings global_names; /* all that the filter could have meant */
    snapshot latest;
    sire_text report_steps; /* JSON */
    struct observations *observed;
} instruments;

/* False after reporting a bad option. */
bool instruments_start(instruments *w, const instrument_options *options, sire_context *context,
                       bool colour);
/* Call these around each program's pipeline. */
void instruments_begin_program(instruments *w, sire_program *program);
void instruments_end_program(instruments *w, sire_status status);
sire_status instruments_run_pass(instruments *w, sire_program *program, const step *s,
                                 bool *changed);
/* Prints an analysis, or the IR if that is NULL. */
sire_status instruments_print(instruments *w, sire_program *program, const sire_pass *analysis);
/* Writes the reports. False after an error. */
bool instruments_finish(instruments *w, const char *input, const char *pipeline);

/* ---- filter.c ---- */

/* Whether -filter-print-funcs lets the item through. `filter` is its list. */
bool passes_filter(void *filter, const sire_item *item);
void note_global_names(instruments *w, const sire_program *program);
/* Warns of each name in the filter that was never noted. */
void warn_of_unknown_names(const instruments *w);

/* ---- snapshot.c ---- */

snapshot take_snapshot(const sire_program *program, const strings *filter);
/* The item's text, or NULL. */
const char *snapshot_text(const snapshot *s, const sire_item *item);
void free_snapshot(snapshot *s);

/* An item that differs between two snapshots; a text is "" where it is absent. */
typedef struct {
    const sire_item *item;
    const char *name, *before, *after;
} change;

typedef SIRE_VECTOR(change) change_list;

change_list compare_snapshots(const snapshot *before, const snapshot *after);

/* ---- measures.c ---- */

void note_time(instruments *w, const char *name, double start, bool is_pass);
bool write_measures(const instruments *w);

/* ---- report.c ---- */

void report_step(instruments *w, const sire_program *program, const char *name, double seconds,
                 const change_list *changes);
bool write_report(instruments *w, const char *input, const char *pipeline);

/* ---- verify_exec.c ---- */

void observe_before(instruments *w, sire_program *program);
sire_status compare_after(instruments *w, sire_program *program, const sire_pass *pass);
void forget_observations(instruments *w);

#endif
