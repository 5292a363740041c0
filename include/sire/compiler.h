/* The whole compiler: all that sire-opt does, for a program that embeds it. The steps are
 *
 *     sire_new_context, sire_apply_settings, sire_read_program, sire_need_output,
 *     sire_parse_pipeline, sire_plan_pipeline, sire_run_pipeline, sire_emit
 *
 * and those that need a large stack make their own. docs/examples/compile.py takes them in turn. */
#ifndef SIRE_COMPILER_H
#define SIRE_COMPILER_H

#include <sire/instruments.h>
#include <sire/settings.h>

SIRE_BEGIN_DECLARATIONS

/* ---- Input ---- */

typedef struct sire_program_input {
    size_t size;      /* sizeof(sire_program_input) */
    const char *path; /* "-" for standard input */
    const char *
        language; /* "sir", "sire", "seed" or "plan"; NULL to go by the name, or else the content */
    const char *query;    /* an expression to add as the entry, as -eval does; or NULL */
    sire_strings entries; /* the names of globals to mark as roots; the last is the entry */
    /* Optional. Called before each top-level block of Sire source, which runs as it is read. */
    void (*progress)(const sire_source *source, size_t offset);

    /* sire_load_input() sets these. To read from memory, set `bytes` and `is_loaded`. */
    bool is_loaded;
    sire_text bytes;           /* yours to free */
    const sire_source *source; /* NULL if the language is not text */
} sire_program_input;

/* Reads the bytes, and no more, for a caller that wants to see them first. */
SIRE_API bool sire_load_input(sire_context *context, sire_program_input *input);
SIRE_API const char *sire_language_of(const sire_program_input *input);
/* Loads the input if need be, and makes a program of it. On failure `*program` is NULL. */
SIRE_API sire_status sire_read_input(sire_context *context, sire_program_input *input,
                                     sire_program **program);
/* The same, for a file and no options. */
SIRE_API sire_status sire_read_program(sire_context *context, const char *path,
                                       sire_program **program);
/* Whether a loaded input is .sir, of which nothing is to be marked, added or skipped. */
SIRE_API bool sire_can_reprint(sire_context *context, const sire_program_input *input);
/* For such an input: appends what reading it and -emit=sir would. It holds the code of one item at
 * a time, until it meets a constant that is large enough to be shared. */
SIRE_API sire_status sire_reprint(sire_context *context, const sire_program_input *input,
                                  sire_text *out);
/* program->stage, for a caller that does not know the structure. */
SIRE_API sire_stage sire_stage_of(const sire_program *program);

/* The global that -entry or -eval names, or else the only #[entry]; NULL after reporting an error.
 */
SIRE_API sire_global *sire_find_entry(const sire_program *program);
/* Does what -entry does. */
SIRE_API void sire_set_entry(sire_program *program, sire_global *entry);
/* Applies the entry to the row of these strings, with its effects; see the setting run.file-root.
 */
SIRE_API sire_status sire_run_entry(sire_program *program, const char *const *args, size_t count);

/* ---- Output ---- */

/* The pass "emit-NAME", loaded if need be; or NULL after reporting an error. */
SIRE_API const sire_pass *sire_need_output(sire_context *context, const char *name);
/* The pipeline for this output where the user names none. */
SIRE_API const char *sire_default_pipeline(const sire_pass *output);
/* output->takes, which is the goal to plan a pipeline for. */
SIRE_API unsigned sire_stages_taken(const sire_pass *output);
/* Appends the program in the output's form. To put that in a file, see sire_write_output(). */
SIRE_API sire_status sire_emit(sire_program *program, const sire_pass *output, sire_text *out);

/* ---- Reading on, as -repl does. Call these inside sire_in_context(). ---- */

typedef struct sire_repl sire_repl;

/* Reads the input and checks its assertions. `*repl` is NULL only if it could not be read. */
SIRE_API sire_status sire_open_repl(sire_context *context, sire_program_input *input,
                                    sire_repl **repl);
SIRE_API void sire_close_repl(sire_repl *repl);
/* It has the definitions so far, and no assertions. */
SIRE_API sire_program *sire_repl_program(const sire_repl *repl);
/* Reads commands in the input's language and scope. It appends a line for each expression's value.
 */
SIRE_API sire_status sire_repl_read(sire_repl *repl, const sire_source *source, sire_text *out);
/* Appends such a line. */
SIRE_API void sire_repl_show(const sire_repl *repl, sire_value value, sire_text *out);
/* Adds an expression as the program's query. This and the last give NULL after reporting an error.
 */
SIRE_API sire_global *sire_repl_query(sire_repl *repl, const sire_source *source);
SIRE_API void sire_repl_names(const sire_repl *repl, sire_strings *names);
SIRE_API sire_global *sire_repl_global(const sire_repl *repl, const char *name);

SIRE_END_DECLARATIONS

#endif
