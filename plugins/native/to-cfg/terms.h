/* A function on its way to blocks: a tree in which every call says what it is a call of.
 * terms.c builds it, places.c decides where each shared let is bound, and blocks.c walks it. */
#ifndef PLUGINS_TERMS_H
#define PLUGINS_TERMS_H

#include <sire/analyses.h>
#include <sire/plugin.h>

typedef enum {
    TERM_CONSTANT,
    TERM_VARIABLE,
    TERM_INTRINSIC, /* `op` on the arguments */
    TERM_CALL,      /* of `callee`, saturated */
    TERM_APPLY,     /* of the first argument on the others */
    TERM_IF,
    TERM_SEQ
} term_kind;

typedef struct term {
    term_kind kind;
    sire_op op;
    sire_loc loc;
    uint32_t count;
    struct term **args;
    sire_param_set strict;   /* the arguments that are sure to be evaluated */
    sire_param_set returned; /* of those, the ones that may be evaluated as the callee's last act */
    bool goes_on;            /* a call that may end in code that it was given */
    uint8_t order[7];        /* in which the strict ones are evaluated, as in a sire_demand */
    sire_value constant;
    sire_global *global; /* the callee, or whose value the constant is */
    struct variable *variable;

    struct term *parent;
    uint32_t depth, position; /* position: among its parent's arguments */
    struct variable *lets;    /* bound here, each before those that use it */
} term;

typedef SIRE_VECTOR(term *) term_list;

/* A parameter, a shared let, or a temporary. */
typedef struct variable {
    const sire_word *word;
    const sire_var *source; /* of a shared let */
    term *value;
    bool knotted; /* a let that it uses may use it */
    uint32_t use_count;
    uint32_t selections; /* of fixed parts, in the whole function */
    bool is_used_whole;
    term *first_uses[2], *common_ancestor;
    struct variable *next;

    /* While blocks are built: where it is, in the version at hand. */
    const sire_version *holder;
    sire_ssa *held, *forced;
} variable;

typedef struct {
    sire_run *run;
    sire_global *global;
    sire_map *functions; /* the global that each compiled law is the value of */
    sire_map variables;  /* by sire_var */
    bool is_full, keeps_space;
} lowering;

void *new_scratch(const lowering *l, size_t size);
/* With NULL for `args`, the caller fills them in. */
term *new_term(const lowering *l, term_kind kind, term *const *args, size_t count, sire_loc loc);
term *constant_term(const lowering *l, sire_value value);
term *variable_term(const lowering *l, variable *v);
term *intrinsic_term(const lowering *l, sire_op op, term *const *args, size_t count, sire_loc loc);
variable *variable_of(lowering *l, const sire_var *var);
term *build_term(lowering *l, const sire_expr *e);

/* The term of a function's body, with every shared let given its place. */
term *place_lets(lowering *l, const sire_expr *body);

/* ---- demands.c ---- */

/* Whether evaluating the term is sure to evaluate the variable, and where the target has effects,
 * before anything else. */
bool forces(const lowering *l, const term *t, const variable *v);
/* Whether the term's last act may be to evaluate the variable. */
bool may_end_with(const lowering *l, const term *t, const variable *v);
/* Whether the term may end in the function at hand, or in code that is not known. Where it is in
 * tail position, evaluating it any sooner could turn a loop into recursion. */
bool may_go_on(const lowering *l, const term *t);
bool is_evaluated(const term *t);
/* Takes the argument that is evaluated first out of a set that is not empty. */
uint32_t take_first(const term *t, sire_param_set *left);
/* Whether the let may consume a stream that `t` reads before it needs the let, and not after. */
bool overtakes_reader(const term *t, const variable *v);

/* ---- selections.c ---- */

/* Whether it selects a fixed part of its last argument. */
bool is_fixed_selection(const term *t);
/* The variable, bound already, that the term selects a fixed part from; or NULL. */
variable *selected_from(const term *t);
/* The selections under the term from variables that it uses in no other way, and that are evaluated
 * or that the function only takes apart. */
term_list find_early_selections(const term *t);
/* The selections in the rest of `t` from rows of which `first` may hand a part to a call, and that
 * the rest uses in no other way. */
term_list find_selections_after(const term *first, const term *t);
/* Whether the argument makes no call, and selects from a let that another argument selects from. */
bool shares_row_with_sibling(const term *call, uint32_t index);

void build_versions(lowering *l, const sire_fn *fn, term *body);

#endif
