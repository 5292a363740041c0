/* What watches passes as they run. All of it writes to standard error, and costs nothing when off.
 */
#ifndef INSTRUMENTS_H
#define INSTRUMENTS_H

#include "../manager/host.h"

#include <sire/instruments.h>
#include <sire/profile.h>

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

typedef struct sire_instruments {
    sire_instrument_options options;
    sire_context *context;
    sire_text pipeline; /* the last that ran */
    double pass_start;
    uint32_t globals_before_pass;
    bool compares;       /* the program's behaviour around the pass at hand */
    bool has_run_to_end; /* some pipeline has */
    double start;
    SIRE_VECTOR(timed_event) events;
    uint64_t bisect_count;
    sire_strings global_names;               /* all that the filter could have meant */
    snapshot latest[2];                      /* for -print-changed, and for the report */
    sire_text report_steps;                  /* JSON */
    sire_text report_rounds, report_remarks; /* likewise, for the next step */
    sire_map remarks_by_global;              /* how many the pass at hand has made */
    sire_profile *profile;
    bool profile_is_partial;
    struct execution_checks *checks;

} instruments;

/* ---- filter.c ---- */

/* Whether a list of flags, each a comma-separated list, holds the name. */
bool lists_name(const sire_strings *lists, const char *name, size_t length);
/* Whether -filter-print-funcs lets the item through. `filter` is its list. */
bool passes_filter(void *filter, const sire_item *item);
void note_global_names(instruments *w, const sire_program *program);
/* Warns of each name in the filter that was never noted. */
void warn_of_unknown_names(const instruments *w);

/* ---- snapshot.c ---- */

snapshot take_snapshot(const sire_program *program, const sire_strings *filter, bool as_data);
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
void report_round(void *data, const char *loop, uint64_t round);
void report_remark(void *data, const sire_global *global, sire_remark_kind kind, sire_loc loc,
                   const char *text);
bool write_report(instruments *w, const char *input);

/* ---- profile/roots.c ---- */

void profile_roots(instruments *w, sire_program *program);
bool write_profile(instruments *w);

/* ---- verify_exec.c ---- */

void observe_before(instruments *w, sire_program *program);
sire_status compare_after(instruments *w, sire_program *program, const sire_pass *pass);
/* At the end of a pipeline. If that `is_whole`, it warns of the entries that were not checked. */
void end_observations(instruments *w, bool is_whole);
/* Says how much was compared in all. */
void finish_execution_checks(instruments *w);

#endif
