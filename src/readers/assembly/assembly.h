/* The reader of PLAN assembly. Its forms are PLAN values, since macros work on them:
 *
 *     name  the nat of its letters      42, "text"  (1 nat)       (a b)  (0 a b)
 *     [a b] (0 "#brak" a b)             {a b}       (0 "#curl" a b)      a(b)   (0 "#juxt" a (0 b))
 */
#ifndef READERS_ASSEMBLY_H
#define READERS_ASSEMBLY_H

#include "../../manager/host.h"
#include "../../runtime/values/nat.h"
#include "../readers.h"

/* A form, and where it was written. Where that is not known, it is where the form around it was. */
typedef struct {
    value value;
    sire_loc loc;
} form;

typedef struct {
    sire_context *context;
    sire_program *program;
    value scope;     /* as macros see it: a tree of (name "value"|"macro" value left right) */
    sire_map places; /* for each list of the form at hand: where it and its items are */
    sire_arena arena;
    sire_values alive;  /* those lists, so that no other takes their address */
    sire_map modules;   /* by name: the scope that it ends with, or NULL while it is being read */
    sire_values scopes; /* those */
    sire_map globals;   /* by name: its latest global */
    uint64_t depth, budget;
    bool has_met_limit;
    sire_text *shown; /* at a prompt: where the value of a form goes */
    sire_map lost;    /* the names in forms that have failed, which those might have bound */
} assembler;

/* The locals of a law. */
typedef struct {
    sire_map slots; /* by name; one more than the slot */
} locals;

static inline bool has_head(value v, uint64_t head)
{
    return is_app(v) && as_app(v)->head == word(head);
}

static inline bool is_list(value v)
{
    return v == word(0) || has_head(v, 0);
}

static inline value quoted(value constant)
{
    return sire_app(word(1), &constant, 1);
}

/* These give NULL or false after reporting an error. */

/* ---- forms.c ---- */

/* Gives the next form of the source, or NULL at its end or after an error, which sets `failed`. */
form read_form(assembler *a, const sire_source *source, size_t *at, bool *failed);
form item_of(const assembler *a, form list, size_t index);
/* A list of these items, which stand where those of `like` do. */
value rebuild_list(assembler *a, value like, const value *items, size_t count);
void forget_places(assembler *a);
const sire_word *word_of_name(const assembler *a, value name);
value refuse_form(assembler *a, sire_loc loc, const char *format, ...) SIRE_PRINTF(3, 4);
/* Goes one level deeper; undo it with a->depth--. */
bool enter_form(assembler *a, sire_loc loc);

/* ---- scope.c ---- */

enum { IS_MACRO, BOUND_VALUE, LEFT, RIGHT };

/* The node of the name, or NULL. */
value find_binding(value scope, value name);
value with_binding(value scope, value name, value bound, bool is_macro);
bool is_macro(value binding);
/* Balanced. Where both have a name, `newer` wins. */
value merge_scopes(value older, value newer);
void list_bindings(value scope, sire_values *out);
/* Reports that the name is unbound. */
value refuse_name(assembler *a, form name);

/* ---- expand.c ---- */

/* `inside` is NULL outside a law. */
value expand(assembler *a, form f, const locals *inside);
/* Expands and evaluates. */
value evaluate_form(assembler *a, form f);
/* Binds the name in the scope, and makes it a global. */
void bind_name(assembler *a, form name, value bound, bool as_macro);

/* ---- laws.c ---- */

/* Of (#law name (self parameter...) let(value)... body). */
value assemble_law(assembler *a, form f);
bool is_local(const assembler *a, const locals *inside, value name);
/* Whether it is #(expression), which puts a value into a law's body as it is. */
bool is_escape(value v);
/* The value of a form that has been expanded. */
value run_expanded(assembler *a, form f);

/* ---- files.c ---- */

/* Adds the file's bindings, and the query, to an empty program. */
sire_status read_assembly(sire_program *program, const sire_source *source,
                          const sire_source *query, open_scope *scope);

#endif
