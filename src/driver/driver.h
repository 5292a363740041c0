/* One run of sire-opt, and the jobs that it is made of. */
#ifndef DRIVER_H
#define DRIVER_H

#include "options.h"

typedef struct {
    options options;
    sire_context *context;
    sire_program_input input;
    const sire_pass *output;
    sire_instruments *instruments;
} driver;

/* ---- compile.c ---- */

/* Reads the input, runs the pipeline and writes the output. */
sire_status compile(driver *d);
/* -print-pipeline-passes with no input. */
sire_status print_planned_pipeline(driver *d);

/* ---- repl.c ---- */

sire_status run_repl(driver *d);

/* ---- progress.c ---- */

void show_progress(const sire_source *source, size_t offset);
/* Takes the line that shows a long load's progress off the terminal. */
void clear_progress(void);

/* ---- highlight.c ---- */

/* Appends .sir text with the terminal's colours. */
void highlight_sir(const sire_text *plain, sire_text *out);

/* ---- files.c ---- */

/* Holds the outputs against the inputs so far. */
sire_status check_outputs(const driver *d);
/* Writes the output, and the dependency file. */
bool write_results(const driver *d, const sire_text *out);

/* ---- listing.c ---- */

sire_status list_passes(const driver *d, sire_text *out);

/* ---- new_plugin.c ---- */

sire_status create_plugin(const driver *d, const char *path);

/* ---- faults.c ---- */

/* From here on a crash is reported, and ends the process with one of our exit codes. */
void catch_crashes(const driver *d);
/* Has a fresh process write the reproducer for this run. */
void leave_reproducer(const driver *d);

/* ---- expectations.c ---- */

typedef struct expectations expectations;

/* Takes over the context's messages, to hold them against the source's comments. */
expectations *expect_diagnostics(driver *d, const sire_source *source);
/* Gives the messages back, and says whether they were as expected. */
bool check_expectations(expectations *expected);

/* ---- main.c ---- */

void show_report(void *driver, sire_severity severity, sire_loc loc, const char *message);
bool wants_colour(const driver *d, int file);

#endif
