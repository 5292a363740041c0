/* sire-compare. workload.c finds what to run in a program, measure.c runs it under one pipeline,
 * and table.c and files.c write the results. */
#ifndef COMPARE_H
#define COMPARE_H

#include "../common/settings.h"

#include <sire/compiler.h>

enum { SIDES = 2, MOST_RUNS = 1000, NAME_SIZE = 96, MOST_FUNCTIONS = 4000, SHOWN_SIZE = 400 };

typedef struct {
    setting_flags settings;
    const char *pipelines[SIDES];
    const char *eval, *entry, *args;
    const char *csv, *json, *html;
    bool native, runs_procedure, quiet;
    uint64_t runs, changes_shown;
    sire_strings extensions;
    sire_strings words; /* after -- */
} options;

/* The program's entry is applied to these nats, or run as a procedure on the words. */
typedef struct {
    sire_program *program;
    sire_global *entry;
    sire_strings args;
    bool is_procedure;
} workload;

typedef enum {
    COST,
    ALLOCATED,
    PEAK_MEMORY,
    CODE_SIZE,
    COMPILE_TIME,
    RUN_TIME,
    MEASURE_COUNT
} measure;

/* Of a time, the median and the extremes. */
typedef struct {
    double value, least, most;
} figure;

typedef struct {
    char name[NAME_SIZE];
    uint64_t costs[SIDES];
} function_cost;

typedef struct {
    const char *name;
    figure figures[SIDES][MEASURE_COUNT];
    SIRE_VECTOR(function_cost) changes; /* the largest first */
} comparison;

typedef SIRE_VECTOR(comparison) comparisons;

extern const struct measure_name {
    const char *title, *key;
    enum { IN_UNITS, IN_BYTES, IN_SECONDS } unit;
} measure_names[MEASURE_COUNT];

/* ---- main.c ---- */

/* NULL after reporting an error. */
const sire_pipeline *parse_side(sire_context *context, const options *o, int side);
/* None may be a file that has been read. */
sire_status check_outputs(sire_context *context, const options *o);

/* ---- workload.c ---- */

sire_status read_workload(sire_context *context, const options *o, const char *path, workload *w);
void free_workload(workload *w);

/* ---- measure.c ---- */

/* `progress` hears of each step. Executables go in the directory. */
sire_status compare_pipelines(const options *o, const workload *w, const char *directory,
                              void (*progress)(const char *step), comparison *c);

/* ---- table.c ---- */

/* The second side's figure over the first's; 1 if both are 0. */
double ratio_of(const comparison *c, measure m);
double geometric_mean(const comparisons *all, measure m);
void put_tables(const options *o, const comparisons *all, sire_text *out);

/* ---- files.c ---- */

bool write_files(sire_context *context, const options *o, const comparisons *all);

#endif
