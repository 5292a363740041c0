/* What the parts of the Sire reader share. A function that gives NULL or false has reported why. */
#ifndef SOURCE_STATE_H
#define SOURCE_STATE_H

#include "rex.h"
#include "sire_reader.h"

/* The fields of the row that macros get as the compiler's state. */
enum { STATE_NEXT_KEY, STATE_MODULE, STATE_SCOPE, STATE_MODULES, STATE_FIELDS };
/* The fields of the pinned row that is a binding. */
enum { BIND_KEY, BIND_VALUE, BIND_CODE, BIND_MODULE, BIND_NAME, BIND_PROPS, BIND_FIELDS };

typedef struct {
    sire_var *var;
    const sire_word *name; /* NULL if nothing can refer to it */
    size_t hidden;         /* one more than the index of the local that it hides */
    bool used;
} local;

typedef struct {
    sire_loc loc;     /* of the innermost tree that has a place in the source */
    sire_value macro; /* the rune of the innermost macro whose result is being read */
    sire_loc macro_loc;
    uint64_t depth_left;
} position;

/* A name whose value is being read, and which is not yet in scope. */
typedef struct pending_name {
    sire_value name;
    const struct pending_name *outer;
} pending_name;

typedef struct {
    sire_loc loc;
    uint32_t next; /* the index of the same word's next use, or 0 */
} word_use;

/* See places.c. */
typedef struct {
    sire_value definitions; /* of the block at hand, from the next one on */
    sire_loc start, end;    /* of the definition at hand; 0 if it is not known */
    SIRE_VECTOR(word_use) uses;
    sire_map first; /* by word: the index of its first use that nothing has been taken for */
} lost_places;

typedef struct {
    sire_program *program;
    sire_context *context;
    sire_status status;
    rex_maker maker;
    sire_value state[STATE_FIELDS];

    position at;
    lost_places places;
    uint64_t expanded; /* trees read from expansions, in this top-level block */

    SIRE_VECTOR(local) locals;
    sire_map innermost; /* by word: one more than a local's index */

    sire_map globals; /* by binding */
    sire_map globals_by_code;
    sire_map unreadable;  /* by code: what is wrong with it, to be said when it is used */
    sire_values bindings; /* keeps the keys of those three alive */
    bool module_is_open;
    sire_text *shown; /* at a prompt: where the value of an expression goes */

    /* See recovery.c. */
    const pending_name *pending;
    bool is_flawed;  /* the command at hand has had an error, and must not take effect */
    size_t failures; /* counts the errors that were read on from */
    bool has_met_limit, has_lost_imports;
    bool may_have_lost_names; /* the block at hand failed before it was known what it binds */
    bool has_reported;        /* in the block at hand */
    sire_map lost;            /* by word: its binding, or 0, when it was lost */
    sire_map unknown_names;   /* that have been reported in the block at hand */
} sire_reader;

/* An expression twice over: as IR, and as the PLAN value that macros see. */
typedef struct {
    sire_expr *expr;
    sire_value noun;
} reading;

/* ---- errors.c ---- */

/* Reports at the tree, or as near to it as the source goes. `tree` may be NULL. */
bool reject(sire_reader *r, sire_value tree, const char *format, ...) SIRE_PRINTF(3, 4);
/* Suggests the nearest of the tab's keys, and of the locals if `or_local`. */
bool reject_name(sire_reader *r, sire_value tree, const char *what, sire_value name, sire_value tab,
                 bool or_local);
/* Takes the status of something that has reported its own error. */
bool absorb(sire_reader *r, sire_status status);
/* The nat's bytes. */
const sire_word *word_of_nat(sire_reader *r, sire_value nat);
/* Makes the tree's place the current one, if it has one. */
void move_to(sire_reader *r, sire_value tree);
/* Also counts a level of nesting. The caller restores r->at afterwards. */
bool descend(sire_reader *r, sire_value tree);

/* ---- recovery.c ---- */

/* Clears an error that leaves the rest of the command readable. False if nothing more can be read.
 */
bool read_on(sire_reader *r);
/* The same between two commands. */
bool end_command(sire_reader *r);
void lose_name(sire_reader *r, sire_value name);
/* Each word of the text that is not in scope. */
void lose_unbound_words(sire_reader *r, const char *text, size_t length);
bool is_lost(sire_reader *r, sire_value name);
bool block_uses_lost_name(sire_reader *r);
/* After an error in Rex: moves on to where the next command is likely to start. */
void skip_broken_block(rex_reader *reader);

/* ---- places.c ---- */

/* `block` is NULL when none is at hand. */
void start_places(sire_reader *r, sire_value block);
/* If a macro has rebuilt the definition of this name, moves to where that is written. */
void find_definition(sire_reader *r, sire_value name);
/* The tree's own place, or else a guess, or else the current one. `tree` may be NULL. */
sire_loc place_of_name(sire_reader *r, const sire_word *word, sire_value tree);
/* The current one; but a function inside a rebuilt definition takes its first parameter's. */
sire_loc place_of_function(const sire_reader *r, const sire_var *first_param, bool is_inner);

/* ---- macros.c ---- */

/* The value that the scope binds to this rune, or NULL, which is no error. */
sire_value find_macro(const sire_reader *r, sire_value rune);
/* Runs a macro, which may change the state, and makes it the current one. */
sire_value expand_macro(sire_reader *r, sire_value macro, const rex *call);

/* ---- bindings.c ---- */

bool is_binding(sire_value value);
/* Where a macro's code is not readable, the global has just the binding's value. */
sire_global *global_of_binding(sire_reader *r, sire_value binding);
/* The same for a use in the source, which is when the reference looks at a binding. */
sire_global *use_binding(sire_reader *r, sire_value binding, sire_value tree);
/* Gives a global to each binding of the scope that has none. */
void adopt_bindings(sire_reader *r);
/* `key` is 0 to take the next one. */
bool add_binding(sire_reader *r, sire_value key, sire_value props, sire_value name, reading code);
sire_value evaluate_expr(sire_reader *r, sire_expr *code);
/* Joins each block with a block that is its result. */
sire_expr *join_blocks(sire_program *program, sire_expr *e);

/* ---- decode.c ---- */

typedef enum {
    CODE_IS_READABLE,
    CODE_IS_NO_TREE,
    CODE_HAS_BAD_PART, /* which the reference meets only if it inlines that part */
    CODE_IS_TOO_LARGE,
    CODE_IS_TOO_DEEP
} code_problem;

/* The IR for closed code that a macro wrote as a PLAN value; or NULL, which is not reported. */
sire_expr *decode_code(sire_reader *r, sire_value noun, code_problem *problem);

/* ---- expressions.c ---- */

typedef struct {
    sire_value name; /* by which the function refers to itself; NULL if it cannot */
    sire_value tag;
    bool pinned, always_inline;
    rex list; /* the node whose kids, from `first_param` on, are the parameters */
    size_t first_param;
} signature;

/* A word, a number or a string, as a nat; else NULL, which is no error. */
sire_value try_key(sire_reader *r, sire_value tree);
sire_value read_key(sire_reader *r, sire_value tree);
/* (name a b) or (**name a b). */
bool read_signature(sire_reader *r, sire_value tree, signature *out);
reading read_function(sire_reader *r, const signature *head, sire_value body);
reading read_expr(sire_reader *r, sire_value tree);
/* The same for what `name` is about to be bound to. */
reading read_value_of(sire_reader *r, sire_value name, sire_value tree);
/* Whether the node's rune is this one, or this one after a '#', which no library redefines. */
bool has_builtin_rune(const rex *node, const char *rune);

/* ---- commands.c ---- */

/* The tab of a loaded module's exports. */
sire_value module_exports(sire_reader *r, sire_value name, sire_value tree);
/* `previous` becomes the tree that names the module before, or NULL. */
bool read_header(sire_reader *r, const rex *node, sire_value *name, sire_value *previous);
/* False only if nothing more can be read. */
bool run_command(sire_reader *r, sire_value tree);
/* After an error in the block: points out another kind of command at its left margin. */
void note_missing_blank_line(sire_reader *r, sire_value block);

#endif
