/* What a pass, an analysis or an output is, and what the host does for it while it runs. */
#ifndef SIRE_PASS_H
#define SIRE_PASS_H

#include <sire/ir.h>

SIRE_BEGIN_DECLARATIONS

/* Raised when a plugin built against this header would not work in an older host. A host loads
 * every version from 1 up to its own. */
#define SIRE_ABI_VERSION 2

/* One run of a pass over a program. */
typedef struct sire_run {
    sire_context *context;
    sire_program *program; /* where new nodes go */
    sire_global *global;   /* the one at hand; NULL in a whole-program pass */
    void *state;           /* `state_size` bytes, zeroed when the run starts */
    bool failed;           /* an error has been reported; wind down and return */
} sire_run;

typedef enum sire_option_type { SIRE_FLAG, SIRE_NUMBER, SIRE_TEXT } sire_option_type;

/* Users set options in the pipeline, as pass<n=1;flag;no-other>, or in a [pass.NAME] section. */
typedef struct sire_option {
    const char *name;
    sire_option_type type;
    const char *fallback; /* the default, as a user would write it; NULL for off, 0 or "" */
    const char *summary;
} sire_option;

/* What an output writes. Bytes do not go to a terminal, a program goes only to a file, and a
 * folder is made with sire_add_to_folder(). */
typedef enum sire_output_kind {
    SIRE_WRITES_TEXT,
    SIRE_WRITES_BYTES,
    SIRE_WRITES_PROGRAM,
    SIRE_WRITES_FOLDER
} sire_output_kind;

/* The output that -emit=NAME chooses is the pass whose name is this and NAME. */
#define SIRE_OUTPUT_PREFIX "emit-"

/* Set exactly one of `rewrite`, `run_global`, `run_program`, `analyse`, `analyse_program` and
 * `emit`. Define it with SIRE_PASS() from <sire/plugin.h>. */
typedef struct sire_pass {
    uint32_t abi_version, size;
    const char *name; /* letters, digits, '-', '_' and '.' */
    const char *summary;
    unsigned takes;             /* a set of stages */
    sire_stage gives;           /* 0 if the stage stays as it is */
    const sire_option *options; /* ends in an entry with no name */
    size_t state_size;

    /* Called on every node, children first. Gives the node, or its replacement. */
    sire_expr *(*rewrite)(sire_run *run, sire_expr *e);
    /* Called on every global in order. It may change that one, and add new ones just before it. */
    void (*run_global)(sire_run *run, sire_global *global);
    void (*run_program)(sire_run *run, sire_program *program);

    /* An analysis gives a result in sire_result_alloc() memory, and leaves the IR as it is. */
    void *(*analyse)(sire_run *run, sire_global *global);
    void *(*analyse_program)(sire_run *run, sire_program *program);
    /* Writes lines for print<NAME>. run->global says whose result it is. */
    void (*print)(sire_run *run, const void *result, sire_text *out);

    /* Optional. Called before the first global, and after the last even if the run failed. */
    void (*start)(sire_run *run);
    void (*finish)(sire_run *run);

    /* The pass keeps meaning but changes code, so the host hides from it every global whose code
     * must stay as it is. See sire_is_frozen(). */
    bool optimises;

    /* An output appends run->program to `out`, and leaves the IR as it is. It has failed if it says
     * so, or if run->failed is set. */
    sire_status (*emit)(sire_run *run, sire_text *out);
    sire_output_kind writes;
    const char *default_pipeline; /* where the user names none; NULL for "default" */
    bool writes_only_entries;     /* an output that needs nothing but what the entries reach */

    /* What the pass does to a global depends only on its options, that global and what that
     * mentions. So once it has left one as it was, the host skips it until one of those changes. */
    bool settles;
} sire_pass;

/* ---- Changing the IR ---- */

/* Ask before each rewrite, and make it only on true. This counts it for -stats, gives its remark,
 * lets -opt-bisect-limit stop it, and records that the IR changed. `what` is a string literal in
 * the past tense. `at` gives the remark its location, and may be NULL. */
SIRE_API bool sire_may_rewrite(sire_run *run, const sire_expr *at, const char *what);
/* The same at a location, such as `instr->loc` at the cfg stage. */
SIRE_API bool sire_may_rewrite_at(sire_run *run, sire_loc loc, const char *what);
/* Records a change that is no rewrite of its own. An unrecorded change is a fault. */
SIRE_API void sire_changed(sire_run *run);
/* Whether changing this global's code could lose a jet or alter data. That holds for #[exact]
 * globals, jets, laws that are data, and every global that one of those mentions. */
SIRE_API bool sire_is_frozen(sire_run *run, const sire_global *global);

/* Appends why the global is frozen, or gives false if it is not. */
SIRE_API bool sire_explain_frozen(sire_run *run, const sire_global *global, sire_text *out);
/* Whether it is frozen only because another global mentions it, so that a copy of it is not. */
SIRE_API bool sire_may_thaw(sire_run *run, const sire_global *global);

/* For the rest of the pipeline, hides from optimising passes each global that is not reached from
 * an entry, the query or an assertion of the input itself. With no entry and no query it does
 * nothing. */
SIRE_API void sire_focus(sire_run *run);
/* Whether the global was reached when this pass started. True if the program is not focused. */
SIRE_API bool sire_is_in_focus(const sire_run *run, const sire_global *global);

/* ---- Budgets. Each global has one of each limit for all passes together, so that a loop in the
 * pipeline cannot start it afresh. ---- */

/* Takes from the budget of the global at hand: nodes that are copied into it, or steps that are
 * wasted on it. False once that is used up, of which the user is warned; then do without. */
SIRE_API bool sire_spend(sire_run *run, sire_limit limit, uint64_t amount);
SIRE_API uint64_t sire_budget_left(const sire_run *run, sire_limit limit);

/* ---- Reporting ---- */

/* Reports bad input and sets run->failed. The exit code will be 1. */
SIRE_API void sire_fail(sire_run *run, sire_loc loc, const char *format, ...) SIRE_PRINTF(3, 4);
/* The same for a mistake in the pass, or in what defines it. The exit code will be 3. */
SIRE_API void sire_fault(sire_run *run, sire_loc loc, const char *format, ...) SIRE_PRINTF(3, 4);
/* Whether -verify-exec is on, so that a pass may check its own work at some cost. */
SIRE_API bool sire_verifies_execution(const sire_run *run);
/* Adds to a counter that -stats shows. `what` is a string literal. */
SIRE_API void sire_count(sire_run *run, const char *what, uint64_t amount);

typedef enum sire_remark_kind { SIRE_DONE = 1, SIRE_MISSED = 2 } sire_remark_kind;

/* For -pass-remarks and -pass-remarks-missed. Ask first if the message is costly to make. */
SIRE_API bool sire_wants_remarks(const sire_run *run, sire_remark_kind kind);
SIRE_API void sire_remark(sire_run *run, sire_remark_kind kind, sire_loc loc, const char *format,
                          ...) SIRE_PRINTF(4, 5);

/* ---- Options. Asking for one that the pass does not declare is a fault. ---- */

SIRE_API bool sire_flag_option(const sire_run *run, const char *name);
SIRE_API uint64_t sire_number_option(const sire_run *run, const char *name);
SIRE_API const char *sire_text_option(const sire_run *run, const char *name);

/* ---- Values ---- */

/* For a pass that suits only one target. Gives false after reporting an error and failing the run.
 */
SIRE_API bool sire_needs_target(sire_run *run, const char *name);
/* The global that -entry or -eval names, or else the only #[entry]. Gives NULL after reporting an
 * error and failing the run. */
SIRE_API sire_global *sire_entry_of(sire_run *run);
/* The value of a global: the host finishes the standard pipeline on a copy, and caches the result.
 * Gives NULL after reporting an error and failing the run. */
SIRE_API sire_value sire_global_value(sire_run *run, sire_global *global);
/* The same, but gives NULL silently, and allows each evaluation only `max_steps`. */
SIRE_API sire_value sire_try_global_value(sire_run *run, sire_global *global, uint64_t max_steps);
/* The value if the host has it already, else NULL. */
SIRE_API sire_value sire_known_value(const sire_global *global);
/* The jet that this global or constant is, or NULL. */
SIRE_API const sire_jet *sire_jet_in(sire_run *run, const sire_expr *e);
/* Evaluates a call for the global at hand, under the user's limits. Gives NULL after reporting an
 * error and failing the run. To evaluate on the off chance, use sire_evaluate(). */
SIRE_API sire_value sire_must_evaluate(sire_run *run, sire_value function, const sire_value *args,
                                       size_t count);

/* ---- Analyses ---- */

/* The named analysis's result for a global, or for the program if `global` is NULL. It is computed
 * on demand. The host drops it once a pass has changed that global, or a global whose result it
 * used, so it describes the global at hand as it was before this pass. Gives NULL, and fails the
 * run, if there is no such analysis or it does not take this stage. */
SIRE_API const void *sire_analysis(sire_run *run, const char *name, sire_global *global);
/* Zeroed memory that lives as long as the result that an analysis is computing. */
SIRE_API void *sire_result_alloc(sire_run *run, size_t size);

/* ---- Memory ---- */

/* A program with no items, in which to build what is needed only for the global at hand. */
SIRE_API sire_program *sire_workspace(sire_run *run);
/* A slot that this pass alone has for a global. It starts as zero, and outlives the run until
 * code changes other than by the standard passes. */
SIRE_API sire_slot *sire_memo(sire_run *run, const sire_global *global);
/* Where to build what memos point at. */
SIRE_API sire_program *sire_memo_space(sire_run *run);

SIRE_END_DECLARATIONS

#endif
