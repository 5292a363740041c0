/* The IR: one kind of tree for every stage, with its builders and walkers.
 *
 * A variable points at its binder, so code moves without renumbering. A node has one parent and a
 * binder one place: to use code twice, sire_clone() it. Nodes live in their program's arena and
 * are never freed one by one. Only the library allocates these structures, so they can grow. */
#ifndef SIRE_IR_H
#define SIRE_IR_H

#include <sire/source.h>
#include <sire/target.h>

SIRE_BEGIN_DECLARATIONS

/* A stage is a set of invariants of the tree; docs/ir.md lists them. Later stages are larger
 * numbers, and each is one bit, so that a pass can take several. */
typedef enum sire_stage {
    SIRE_STAGE_SIRE = 1,
    SIRE_STAGE_INLINED = 2,
    SIRE_STAGE_FUN = 4,
    SIRE_STAGE_COUNTED = 8,
    SIRE_STAGE_LIFTED = 16,
    SIRE_STAGE_PLAN = 32,
    SIRE_STAGE_CFG = 64 /* follows `lifted` on the way to native code; see <sire/cfg.h> */
} sire_stage;

/* The stages in which lets are still in scope only after their own place. */
#define SIRE_TREE_STAGES (SIRE_STAGE_SIRE | SIRE_STAGE_INLINED)
/* The stages in which every global has its value. */
#define SIRE_VALUE_STAGES (SIRE_STAGE_PLAN | SIRE_STAGE_CFG)
#define SIRE_ANY_STAGE 0xffffU

SIRE_API const char *sire_stage_name(sire_stage stage);

typedef struct sire_expr sire_expr;
typedef struct sire_global sire_global;

typedef enum __attribute__((packed)) sire_binder {
    SIRE_PARAM,
    SIRE_SELF,     /* a function's name for itself */
    SIRE_LET,      /* not in scope in its own value */
    SIRE_REC,      /* in scope in its own value */
    SIRE_LETREC,   /* in scope in its whole group, and never propagated */
    SIRE_CONST_LET /* at the lifted stage: a named constant */
} sire_binder;

typedef struct sire_var {
    sire_binder kind;
    bool joins_group; /* a SIRE_LETREC in one group with the let before it */
    bool recursive;   /* see sire_find_recursion() */
    sire_loc loc;
    const sire_word *word; /* or NULL */
    sire_expr *value;      /* of a let */
    uint32_t number;       /* 0, or one more than the number in the name as it was written */
    uint32_t uses;         /* from the counted stage on; before it, see sire_count_uses() */
    uint32_t place;        /* from the counted stage on: orders a function's lets and its self */
    sire_slot scratch;     /* the running pass's own; it holds junk when the pass starts */
    union {                /* the library's own */
        uint32_t numbers[4];
        void *pointers[2];
    } library;
} sire_var;

typedef struct sire_fn {
    sire_var *self;
    sire_var **params;
    uint32_t arity;
    bool pinned, always_inline;
    sire_value tag; /* the name of its law; see sire_keep() */
    sire_expr *body;
    sire_var **captures; /* at the counted stage: its free variables, in order */
    uint32_t capture_count;
} sire_fn;

typedef enum __attribute__((packed)) sire_kind {
    SIRE_VAR,
    SIRE_CONST,
    SIRE_GLOBAL,
    SIRE_CALL,
    SIRE_BLOCK,
    SIRE_MARK,
    SIRE_FN
} sire_kind;

struct sire_expr {
    sire_kind kind;
    sire_loc loc;
    union {
        sire_var *var;
        sire_global *global;
        sire_fn *fn;
        struct {
            sire_value value; /* see sire_keep() */
            sire_nat_style style;
        } constant;
        struct {
            sire_expr *callee;
            sire_expr **args;
            uint32_t count; /* at least 1 */
        } call;
        struct {
            sire_expr *result;
            sire_var **lets;
            uint32_t count; /* at least 1 */
        } block;
        struct {
            sire_expr *inner;
        } mark;
        struct { /* the library's own */
            const void *pointers[2];
            uint32_t numbers[2];
        } library;
    };
};

typedef enum sire_item_kind {
    SIRE_DEFINITION,
    SIRE_ASSERTION,
    SIRE_QUERY, /* the expression of -eval: a root that is never printed */
    SIRE_MODULE_START,
    SIRE_MODULE_END
} sire_item_kind;

typedef struct sire_item {
    sire_item_kind kind;
    sire_loc loc;
    struct sire_item *previous, *next;
    sire_global *global;   /* what is defined or asked; an assertion's left side */
    sire_global *expected; /* an assertion's right side */
    const sire_word *name; /* of a module that starts */
} sire_item;

/* Closed code. The sides of an assertion are globals too, with no name, so passes reach them. */
struct sire_global {
    const sire_word *word; /* or NULL */
    uint32_t number;       /* 0, or one more than the number in its name */
    uint32_t id;           /* below its program's global_count */
    sire_loc loc;
    sire_stage stage; /* the program's, except while a pass is under way */
    bool entry;       /* #[entry]: a root */
    bool exact;       /* #[exact]: optimisations leave it alone */
    sire_expr *code;
    sire_expr *written; /* its code before inlining, once that has run; else NULL */
    sire_item *item;
    sire_slot scratch;             /* the running pass's own; it holds junk when the pass starts */
    struct sire_version *versions; /* at the cfg stage, or NULL */
    bool is_derived;               /* a pass put it in before another item */
};

typedef struct sire_program {
    sire_context *context;
    sire_stage stage;
    uint32_t global_count; /* of all that were ever made */
    sire_item *first, *last;
    sire_arena arena;
    const sire_target
        *target; /* the one that was at hand when it was made, or that its text names */
} sire_program;

typedef SIRE_VECTOR(sire_var *) sire_vars;
typedef SIRE_VECTOR(sire_expr *) sire_exprs;
typedef SIRE_VECTOR(sire_global *) sire_globals;

/* ---- Programs ---- */

SIRE_API sire_program *sire_new_program(sire_context *context);
SIRE_API void sire_free_program(sire_program *program);

/* Each of these adds an item before `before`, or at the end if that is NULL. */

/* If the name is taken, the global gets a number as well. */
SIRE_API sire_global *sire_add_global(sire_program *program, sire_item *before,
                                      const sire_word *word, sire_expr *code, sire_loc loc);
SIRE_API sire_item *sire_add_assertion(sire_program *program, sire_item *before, sire_expr *left,
                                       sire_expr *right, sire_loc loc);
SIRE_API sire_global *sire_add_query(sire_program *program, sire_item *before, sire_expr *code);
/* Starts a module, or ends the innermost one if `name` is NULL. */
SIRE_API sire_item *sire_add_module_edge(sire_program *program, sire_item *before,
                                         const sire_word *name, sire_loc loc);
/* The item keeps its own `next`, so a loop over items may remove the one it is at. */
SIRE_API void sire_remove_item(sire_program *program, sire_item *item);

SIRE_API sire_global *sire_find_global(const sire_program *program, const sire_word *word,
                                       uint32_t number);
/* The first global of this item or a later one, or NULL. */
SIRE_API sire_global *sire_first_global(const sire_item *item);
SIRE_API sire_global *sire_next_global(const sire_global *global);

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define SIRE_EACH_GLOBAL(global, program)                                   \
    for (sire_global *global = sire_first_global((program)->first); global; \
         global = sire_next_global(global))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Names as .sir spells them, for messages: "@main", "%x", "an assertion". */
SIRE_API const char *sire_global_name(sire_context *context, const sire_global *global);
SIRE_API const char *sire_var_name(sire_context *context, const sire_var *var);

/* ---- Building. Arrays are copied. ---- */

/* Keeps a value alive as long as the program. The builders do this; call it yourself only when
 * you store a new value straight into a node. */
SIRE_API sire_value sire_keep(sire_program *program, sire_value value);

SIRE_API sire_var *sire_new_var(sire_program *program, sire_binder kind, const sire_word *word,
                                sire_loc loc);
/* A fresh binder like `var`, with no value yet. */
SIRE_API sire_var *sire_copy_var(sire_program *program, const sire_var *var);
SIRE_API sire_var *sire_new_let(sire_program *program, const sire_word *word, sire_expr *value);

SIRE_API sire_expr *sire_new_ref(sire_program *program, sire_var *var, sire_loc loc);
SIRE_API sire_expr *sire_new_const(sire_program *program, sire_value value, sire_loc loc);
SIRE_API sire_expr *sire_new_global_ref(sire_program *program, sire_global *global, sire_loc loc);
/* Gives the callee if there are no arguments. With NULL for `args`, the caller fills them in. */
SIRE_API sire_expr *sire_new_call(sire_program *program, sire_expr *callee, sire_expr *const *args,
                                  size_t count, sire_loc loc);
/* The code that builds a row of these items, as [a, b] does. */
SIRE_API sire_expr *sire_new_row(sire_program *program, sire_expr *const *items, size_t count,
                                 sire_loc loc);
/* Gives the result if there are no lets. With NULL for `lets`, the caller fills them in. */
SIRE_API sire_expr *sire_new_block(sire_program *program, sire_var *const *lets, size_t count,
                                   sire_expr *result, sire_loc loc);
SIRE_API sire_expr *sire_new_mark(sire_program *program, sire_expr *inner, sire_loc loc);
/* Its tag is the word of `self`. With NULL for `params`, the caller fills them in. */
SIRE_API sire_expr *sire_new_fn(sire_program *program, sire_var *self, sire_var *const *params,
                                size_t arity, sire_expr *body, sire_loc loc);
/* A function like `e`, with fresh binders and no body yet. */
SIRE_API sire_expr *sire_copy_fn(sire_program *program, const sire_expr *e);

/* A copy with fresh binders. Its free variables are those of the original. */
SIRE_API sire_expr *sire_clone(sire_program *program, const sire_expr *e);
/* Replaces each use of `var` in `e` with a clone of `replacement`. Gives the new root. */
SIRE_API sire_expr *sire_substitute(sire_program *program, sire_expr *e, const sire_var *var,
                                    const sire_expr *replacement);

/* ---- Walking ---- */

/* The slot of a node's child, in the order of the text, or NULL past the last. */
static inline sire_expr **sire_child(const sire_expr *node, uint32_t index)
{
    sire_expr *e = (sire_expr *)node;
    switch (e->kind) {
    case SIRE_CALL:
        return index == 0               ? &e->call.callee
               : index <= e->call.count ? &e->call.args[index - 1]
                                        : NULL;
    case SIRE_BLOCK:
        return index < e->block.count    ? &e->block.lets[index]->value
               : index == e->block.count ? &e->block.result
                                         : NULL;
    case SIRE_MARK:
        return index == 0 ? &e->mark.inner : NULL;
    case SIRE_FN:
        return index == 0 ? &e->fn->body : NULL;
    default:
        return NULL;
    }
}

/* `child` is a sire_expr **, so the loop may replace it. `break` does not leave the loop. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define SIRE_EACH_CHILD(child, e)                                                   \
    for (uint32_t child##_index = 0; sire_child(e, child##_index); child##_index++) \
        for (sire_expr **child = sire_child(e, child##_index); child; child = NULL)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Visits parents before children; when `visit` gives false, the node's children are skipped. */
SIRE_API void sire_visit(sire_expr *e, bool (*visit)(void *data, sire_expr *e), void *data);
/* Replaces each node, children first, with what `rewrite` gives. Gives the new root. */
SIRE_API sire_expr *sire_rewrite(sire_expr *e, sire_expr *(*rewrite)(void *data, sire_expr *e),
                                 void *data);

/* The number of nodes. */
SIRE_API size_t sire_size(const sire_expr *e);
/* Appends each variable that `e` uses but does not bind, once, in order of first use. */
SIRE_API void sire_free_vars(const sire_expr *e, sire_vars *out);
/* Sets `uses` of each binder in `e` to the number of its references, dead ones included. This is
 * for the stages before `counted`, where `uses` may hold anything. */
SIRE_API void sire_count_uses(sire_expr *e);
/* Sets `recursive` of each function's self and each SIRE_REC in `e`: whether it is mentioned in
 * its own definition. Copies of a binder keep the answer. */
SIRE_API void sire_find_recursion(sire_expr *e);

/* ---- Matching ---- */

/* Whether two expressions are the same up to the names of their binders. Their free variables must
 * be the very same. A function's tag counts, since it is part of its value. */
SIRE_API bool sire_same_code(const sire_expr *a, const sire_expr *b);
/* Equal for the same code, and in each run. Other code may have the same hash, so confirm a match
 * with sire_same_code(). It is never 0, which a sire_map does not take as a key. */
SIRE_API uint64_t sire_hash_code(const sire_expr *e);

/* A variable, constant or global: code that does no work. */
static inline bool sire_is_atom(const sire_expr *e)
{
    return e->kind == SIRE_VAR || e->kind == SIRE_CONST || e->kind == SIRE_GLOBAL;
}

/* Whether `e` is this small constant. */
static inline bool sire_is_nat(const sire_expr *e, uint64_t number)
{
    uint64_t found = 0;
    return e->kind == SIRE_CONST && sire_nat_fits(e->constant.value, &found) && found == number;
}

/* Reads f(a)(b, c) as f(a, b, c): gives f, and appends the arguments unless `args` is NULL. */
SIRE_API sire_expr *sire_split_call(const sire_expr *e, sire_exprs *args);

/* Appends the items of a call whose head satisfies sire_is_row_head(), in the row's order. */
SIRE_API void sire_split_row(const sire_expr *e, sire_exprs *items);

SIRE_END_DECLARATIONS

#endif
