/* The context, the texts that it has read, and messages that point into them. */
#ifndef SIRE_SOURCE_H
#define SIRE_SOURCE_H

#include <sire/support.h>

SIRE_BEGIN_DECLARATIONS

/* Owns sources, names, limits and loaded passes. See <sire/host.h> to make one. */
typedef struct sire_context sire_context;

/* A byte of some source: its `start` plus an offset. 0 is nowhere. */
typedef uint32_t sire_loc;

typedef struct sire_source {
    const char *name;
    const char *text; /* followed by two NULs */
    size_t length;
    sire_loc start;
    bool is_file;     /* rather than standard input or a command-line argument */
    bool is_imported; /* it was read for another source, which named it */
} sire_source;

/* Adds a text to the context. A byte-order mark is dropped, UTF-16 becomes UTF-8, and CRLF or a
 * lone CR becomes LF. Gives NULL after reporting an error. */
SIRE_API const sire_source *sire_add_source(sire_context *context, const char *name,
                                            const void *bytes, size_t length);
/* Appends the bytes of a file, or of standard input for "-". An error is reported at `from`. */
SIRE_API bool sire_read_bytes(sire_context *context, const char *path, sire_loc from,
                              sire_text *out);
/* The same as sire_add_source(), for the bytes that were read from this path. */
SIRE_API const sire_source *sire_add_file(sire_context *context, const char *path,
                                          const void *bytes, size_t length);
/* Reads a file and adds it as a source, which is imported unless `from` is 0. */
SIRE_API const sire_source *sire_read_source(sire_context *context, const char *path,
                                             sire_loc from);
/* The sources in the order in which they were added; NULL past the last. */
SIRE_API const sire_source *sire_source_at(const sire_context *context, size_t index);

/* Where imports are looked for, after the importer's own directory. */
SIRE_API void sire_add_include_dir(sire_context *context, const char *directory);
/* The path of a file that `importer` names, to be freed; or NULL after reporting an error. */
SIRE_API char *sire_find_import(sire_context *context, const sire_source *importer,
                                const char *name, sire_loc from);

typedef struct sire_position {
    const sire_source *source; /* NULL for no location */
    size_t line, column;       /* from 1; a column counts characters, not bytes */
} sire_position;

SIRE_API sire_position sire_locate(const sire_context *context, sire_loc loc);

/* Whether the place is in an imported source, rather than in the user's own. */
SIRE_API bool sire_is_imported(const sire_context *context, sire_loc loc);

typedef enum sire_severity { SIRE_ERROR, SIRE_WARNING, SIRE_NOTE, SIRE_REMARK } sire_severity;

SIRE_API const char *sire_severity_name(sire_severity severity);
SIRE_API void sire_report(sire_context *context, sire_severity severity, sire_loc loc,
                          const char *format, ...) SIRE_PRINTF(4, 5);
SIRE_API void sire_vreport(sire_context *context, sire_severity severity, sire_loc loc,
                           const char *format, va_list arguments) SIRE_PRINTF(4, 0);
/* Reports an error, which ends in "; did you mean 'X'?" if `suggestion` found an X. */
SIRE_API void sire_report_unknown(sire_context *context, sire_loc loc,
                                  const sire_suggestion *suggestion, const char *format, ...)
    SIRE_PRINTF(4, 5);

/* Appends a message as it is shown: position, severity, cause, source line and caret. */
SIRE_API void sire_render_report(const sire_context *context, sire_text *out,
                                 sire_severity severity, sire_loc loc, const char *message,
                                 bool colour);

typedef void sire_report_handler(void *data, sire_severity severity, sire_loc loc,
                                 const char *message);

/* Takes the place of printing on standard error; NULL restores that. */
SIRE_API void sire_set_report_handler(sire_context *context, sire_report_handler *handler,
                                      void *data);

/* A name: an interned string of any bytes, so that equal ones are one pointer. It has nothing to do
 * with the words that are small nats. */
typedef struct sire_word {
    uint32_t id; /* dense, from 1 */
    uint32_t length;
    bool is_plain; /* it needs no backticks in .sir */
    char bytes[];  /* followed by a NUL */
} sire_word;

SIRE_API const sire_word *sire_intern(sire_context *context, const void *bytes, size_t length);
SIRE_API const sire_word *sire_word_of(sire_context *context, const char *string);

/* Budgets, each named after its key in the [limits] section of the settings. */
typedef enum sire_limit {
    SIRE_LIMIT_INLINE,  /* nodes that inlining may visit for one global */
    SIRE_LIMIT_STEPS,   /* steps of one evaluation */
    SIRE_LIMIT_NESTING, /* depth of an expression in the input */
    SIRE_LIMIT_ROUNDS,  /* of a fixpoint that names no number */
    SIRE_LIMIT_STACK,   /* bytes of the stack that sire_in_context() makes */
    SIRE_LIMIT_MEMORY,  /* bytes of values, in all contexts together; 0 for sire_set_heap_limit() */
    SIRE_LIMIT_COUNT
} sire_limit;

SIRE_API uint64_t sire_get_limit(const sire_context *context, sire_limit limit);
SIRE_API void sire_set_limit(sire_context *context, sire_limit limit, uint64_t amount);

/* The first four are named after their keys in the [evaluation] section of the settings, and three
 * of those are on at first. sire_set_jets() and sire_set_tracing() can turn theirs off for every
 * context. */
typedef enum sire_switch {
    SIRE_JETS,             /* native code stands in for known laws */
    SIRE_TRACE,            /* the `trace` jets write to standard error */
    SIRE_TRACE_IMPORTS,    /* so do those of imported code */
    SIRE_WARN_MISSED_JETS, /* a law with a jet's name but not its hash gets a warning */
    SIRE_PRETTY_OUTPUT,    /* outputs print data as data; see -pretty */
    SIRE_PRETTY_DUMPS,     /* so does the IR that goes to standard error */
    SIRE_SWITCH_COUNT
} sire_switch;

SIRE_API bool sire_get_switch(const sire_context *context, sire_switch which);
SIRE_API void sire_set_switch(sire_context *context, sire_switch which, bool on);

SIRE_END_DECLARATIONS

#endif
