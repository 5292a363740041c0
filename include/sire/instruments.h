/* What sire-opt can show of a pipeline as it runs. It goes to standard error, or to the files that
 * the options name. */
#ifndef SIRE_INSTRUMENTS_H
#define SIRE_INSTRUMENTS_H

#include <sire/pipeline.h>

SIRE_BEGIN_DECLARATIONS

/* Each stands for the flag of sire-opt that has its name, and is off when it is zero. An entry of a
 * list may hold several names, between commas. */
typedef struct sire_instrument_options {
    size_t size; /* sizeof(sire_instrument_options) */
    sire_strings print_before, print_after;
    sire_strings filter; /* -filter-print-funcs */
    bool print_before_all, print_after_all;
    const char *print_changed; /* NULL, "", "diff" or "quiet" */
    bool time_passes, stats, stats_json;
    const char *time_trace_file, *info_file, *report;
    const char *remarks, *remarks_missed;
    bool verify_exec;
    bool bisects; /* only then does the limit count */
    uint64_t bisect_limit;
    bool colour;
    const char *profile; /* NULL, "" or a file */
    bool runs;           /* the entry will, so it alone is profiled */
} sire_instrument_options;

typedef struct sire_instruments sire_instruments;

/* A context has one set at a time, and its counters start from zero. The options' strings must last
 * until the instruments are finished. Gives NULL after reporting a bad option. */
SIRE_API sire_instruments *sire_attach_instruments(sire_context *context,
                                                   const sire_instrument_options *options);
/* Writes the counters, times and report, which names the input as `title`. Then it detaches and
 * frees the instruments. False after reporting an error. */
SIRE_API bool sire_finish_instruments(sire_instruments *w, const char *title);

/* Writes the page of this name in the data directory to `path`, with the JSON in its place there.
 */
SIRE_API bool sire_write_page(sire_context *context, const char *name, const sire_text *json,
                              const char *path);

SIRE_END_DECLARATIONS

#endif
