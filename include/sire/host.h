/* Embedding the library: reading and printing programs, and loading and running passes.
 * Call all of this inside sire_in_context() or sire_with_stack(). docs/examples/embed.c is a whole
 * program, and <sire/compiler.h> has larger steps. */
#ifndef SIRE_HOST_H
#define SIRE_HOST_H

#include <sire/pass.h>
#include <sire/system.h>

SIRE_BEGIN_DECLARATIONS

SIRE_API const char *sire_release(void);

/* The new context finds the installed plugins and the standard library. */
SIRE_API sire_context *sire_new_context(void);
/* Free its programs first. */
SIRE_API void sire_free_context(sire_context *context);

/* Runs `body` on a stack of the context's size, under its memory limit and its switches. Gives what
 * `body` gives. */
SIRE_API int sire_in_context(sire_context *context, int (*body)(void *), void *data);

/* ---- Text ---- */

/* Parses and checks a .sir source. Gives NULL after reporting an error. */
SIRE_API sire_program *sire_parse(sire_context *context, const sire_source *source);
/* Parses one expression over the program's globals, at the sire stage. */
SIRE_API sire_expr *sire_parse_expr(sire_program *program, const sire_source *source);

typedef struct sire_print_options {
    size_t size; /* sizeof(sire_print_options) */
    void *data;
    /* Optional. An item is printed only if this gives true. */
    bool (*wants)(void *data, const sire_item *item);
    /* Optional. Called after each item, and with NULL after the line that names the stage. It may
     * take the text so far and empty `out`. */
    void (*printed)(void *data, const sire_item *item, sire_text *out);
    bool renumber; /* forget the numbers in local names as they were written */
    bool as_data;  /* as under -pretty */
} sire_print_options;

/* Appends the program as .sir. `options` may be NULL. */
SIRE_API void sire_print(const sire_program *program, const sire_print_options *options,
                         sire_text *out);
/* Appends one expression, which may have free variables: for messages and debugging. */
SIRE_API void sire_print_expr(sire_context *context, const sire_expr *e, sire_text *out);

/* Appends a value as -pretty shows it. Nothing is shared, so see first that sire_format_result()
 * takes it. */
SIRE_API void sire_print_value(sire_value value, sire_text *out);

/* For a debugger, as in `call sire_dump(e)`. They write to standard error. */
SIRE_API void sire_dump(const sire_expr *e);
SIRE_API void sire_dump_global(const sire_global *global);
SIRE_API void sire_dump_program(const sire_program *program);
SIRE_API void sire_dump_value(sire_value value);

/* ---- Plugins ---- */

/* What a shared object exports as `sire_plugin_entry`; <sire/plugin.h> defines it. */
typedef struct sire_plugin {
    uint32_t abi_version;
    const sire_pass *const *first, *const *end;
} sire_plugin;

/* A pass that is asked for and not loaded is looked for as NAME.so in these directories, the one
 * added last first. */
SIRE_API void sire_add_plugin_dir(sire_context *context, const char *directory);
SIRE_API void sire_clear_plugin_dirs(sire_context *context);

/* These give false or NULL after reporting an error at `from`. */

SIRE_API bool sire_load_plugin(sire_context *context, const char *path, sire_loc from);
/* Loads every shared object in the plugin directories. */
SIRE_API bool sire_load_all_plugins(sire_context *context);
/* Adds a pass that is linked into the program. `origin` names it in messages. */
SIRE_API bool sire_register_pass(sire_context *context, const sire_pass *pass, const char *origin,
                                 sire_loc from);
SIRE_API const sire_pass *sire_need_pass(sire_context *context, const char *name, sire_loc from);

/* Looks a pass up, loading its plugin if need be. `pass` is NULL if there is none. */
SIRE_API bool sire_find_pass(sire_context *context, const char *name, sire_loc from,
                             const sire_pass **pass);
/* The loaded passes, in order of loading; NULL past the last. */
SIRE_API const sire_pass *sire_pass_at(const sire_context *context, size_t index);
/* The file that a loaded pass came from. */
SIRE_API const char *sire_pass_origin(const sire_pass *pass);
/* The name of the standard pass that takes this stage, or NULL for `plan`. */
SIRE_API const char *sire_standard_pass(sire_stage stage);

static inline bool sire_is_analysis(const sire_pass *pass)
{
    return pass->analyse || pass->analyse_program;
}

/* ---- Running passes ---- */

/* A pass with values for its options. It lives as long as the context. */
typedef struct sire_invocation sire_invocation;

/* The options with which the host itself runs the pass. */
SIRE_API sire_invocation *sire_default_invocation(const sire_pass *pass);
/* Starts as a copy of those. */
SIRE_API sire_invocation *sire_new_invocation(sire_context *context, const sire_pass *pass);
/* `text` is NULL for a bare name, which sets a flag, or with "no-" before it clears one. */
SIRE_API bool sire_set_option(sire_context *context, sire_invocation *invocation, const char *name,
                              sire_loc name_loc, const char *text, sire_loc text_loc);
/* Appends the pass as a pipeline would name it, with every option that is not at its fallback. */
SIRE_API void sire_print_invocation(const sire_invocation *invocation, sire_text *out);

/* Runs one pass, which must take the program's stage, and then the verifier. */
SIRE_API sire_status sire_run_pass(sire_program *program, const sire_invocation *invocation,
                                   bool *changed);
/* Runs the standard passes until the program is at this stage or a later one. */
SIRE_API sire_status sire_lower(sire_program *program, sire_stage stage);
/* Brings one global of the sire stage to the stage of the rest of its program. */
SIRE_API sire_status sire_lower_global(sire_program *program, sire_global *global);
/* Appends an analysis's results, for the items that `options` wants. */
SIRE_API sire_status sire_print_analysis(sire_program *program, const sire_pass *analysis,
                                         const sire_print_options *options, sire_text *out);
/* Moves the code to a new arena once the old one has grown several times over since the first
 * call, or since the last move. No pass may be running. */
SIRE_API void sire_compact(sire_program *program);

/* Checks the invariants of the program's stage, and reports the first that each item breaks. */
SIRE_API bool sire_verify(sire_program *program);
SIRE_API void sire_set_verifying(sire_context *context, bool on);

/* sire_global_value(), outside a pass. */
SIRE_API sire_status sire_value_of(sire_program *program, sire_global *global, sire_value *value);
/* The same without messages. `outcome` says how the evaluation that failed, or the last, ended. */
SIRE_API sire_value sire_try_value_of(sire_program *program, sire_global *global,
                                      uint64_t max_steps, sire_outcome *outcome);
/* Tells the host a global's value, which it then does not compute. */
SIRE_API void sire_set_known_value(sire_program *program, sire_global *global, sire_value value);
SIRE_API void sire_forget_values(sire_program *program);
/* Reports an evaluation that failed. `subject` names what was evaluated. */
SIRE_API void sire_report_outcome(sire_context *context, sire_loc loc, const char *subject,
                                  const sire_outcome *outcome);
/* Compares the sides of an assertion, and reports both if they differ. */
SIRE_API sire_status sire_check_assertion(sire_program *program, const sire_item *assertion);
/* Evaluates every global, and checks every assertion. It reports each failure that does not follow
 * from another and has not been reported, but stops at one that meets a limit. */
SIRE_API sire_status sire_check_values(sire_program *program);

/* ---- Watching passes ---- */

/* `kinds` is a set of sire_remark_kind. */
SIRE_API void sire_enable_remarks(const sire_pass *pass, unsigned kinds);

typedef struct sire_counter {
    const char *what;
    uint64_t count;
} sire_counter;

/* A pass's counters, in order of first use; NULL past the last. */
SIRE_API const sire_counter *sire_counter_at(const sire_pass *pass, size_t index);

/* Asked before each rewrite of a pass that keeps the stage; false refuses the rewrite. */
typedef bool sire_rewrite_gate(void *data, const sire_pass *pass, const sire_global *global,
                               const char *what);

SIRE_API void sire_set_rewrite_gate(sire_context *context, sire_rewrite_gate *gate, void *data);

/* The innermost pass that is running, or NULL, and its global. Safe in a signal handler. */
SIRE_API const sire_pass *sire_running_pass(const sire_context *context,
                                            const sire_global **global);

SIRE_END_DECLARATIONS

#endif
