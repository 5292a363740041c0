/* One run of sire-opt, and the jobs that it is made of. */
#ifndef DRIVER_H
#define DRIVER_H

#include "options.h"

typedef struct {
    options options;
    sire_context *context;
    settings settings;
    pipeline_builder builder;
    instruments watching;
    sire_text input;         /* the bytes of the input file */
    sire_text pipeline_text; /* of the last pipeline that was planned */
    bool input_is_foreign;   /* it is no .sir */
} driver;

/* ---- compile.c ---- */

/* Reads the input, runs the pipeline and writes the output. */
sire_status compile(driver *d);
/* -print-pipeline-passes with no input. */
sire_status print_planned_pipeline(driver *d);

/* ---- input.c ---- */

typedef struct {
    sire_program *program;
    sire_global *query; /* for -eval */
    sire_global *entry; /* the last that -entry names */
} input;

bool input_is_seed(const options *o);
/* `source` is NULL for a seed. */
sire_status read_input(driver *d, const sire_source *source, input *out);
/* Takes the line that shows a long load's progress off the terminal. */
void clear_progress(void);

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

sire_status run_pipeline(const step *first, sire_program *program, instruments *watching);
void prefer_huge_pages(void);

#endif
