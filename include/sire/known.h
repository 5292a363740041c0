/* What can be told about an expression by looking at it, and the rewrites that optimisers share.
 * Each question sees through marks, plain lets and globals. */
#ifndef SIRE_KNOWN_H
#define SIRE_KNOWN_H

#include <sire/pass.h>

SIRE_BEGIN_DECLARATIONS

/* ---- Expressions ---- */

/* The code that `e` stands for, which may be `e`. */
SIRE_API const sire_expr *sire_definition_of(const sire_expr *e);
/* Its value if it is a constant, else NULL. */
SIRE_API sire_value sire_constant_of(const sire_expr *e);
/* The jet or primitive that it is, else SIRE_OP_NONE. */
SIRE_API sire_op sire_op_of(sire_run *run, const sire_expr *e);
/* The function that it is, unless that is a jet, whose native code beats any copy. Else NULL. */
SIRE_API const sire_expr *sire_function_of(sire_run *run, const sire_expr *e);
/* How many arguments make it run, or 0 if that is not plain. The arity analysis looks further. */
SIRE_API uint32_t sire_plain_arity(const sire_expr *e);
/* The number of nodes, but counting stops above `limit`. */
SIRE_API size_t sire_size_up_to(const sire_expr *e, size_t limit);
SIRE_API bool sire_mentions(const sire_expr *e, const sire_var *var);

/* Whether evaluating it may trace, throw, read or write, so that it must not be merged with a twin.
 * What a function that is not known does is judged by the rest of the program. */
SIRE_API bool sire_may_have_effects(sire_run *run, const sire_expr *e);
/* The narrowest of SIRE_GIVES_WORD, SIRE_GIVES_NAT and SIRE_GIVES_ANYTHING that its value is sure
 * to be, if it has one. */
SIRE_API sire_result sire_result_of(sire_run *run, const sire_expr *e);

/* ---- Calls ---- */

/* Whether `e` is a call of that operation with at least `count` arguments. */
SIRE_API bool sire_is_call_of(sire_run *run, const sire_expr *e, sire_op op, uint32_t count);
/* Whether the operation tests its first argument, and gives one of the other two. */
static inline bool sire_is_choice(sire_op op)
{
    sire_control control = op == SIRE_OP_NONE ? SIRE_CONTROL_NONE : sire_op_info_of(op)->control;
    return control == SIRE_CONTROL_IF || control == SIRE_CONTROL_IF_ZERO ||
           control == SIRE_CONTROL_UNLESS_ZERO;
}

/* Whether it is a call that only collects arguments, and so is a value already. */
SIRE_API bool sire_is_partial_call(const sire_expr *e);
SIRE_API bool sire_has_only_atoms(const sire_expr *call);

/* A call, with the arguments of any partial calls that its callee stands for. */
typedef struct sire_call_view {
    const sire_expr *head;       /* the innermost callee */
    const sire_expr *definition; /* what that stands for */
    sire_global *global;         /* whose code holds the definition, if it is another */
    sire_op op;                  /* that the head is, or SIRE_OP_NONE */
    sire_exprs args;
} sire_call_view;

SIRE_API sire_call_view sire_view_call(sire_run *run, const sire_expr *call);
SIRE_API void sire_free_call_view(sire_call_view *view);

/* Bit i is set if argument i is sure to be evaluated, where the call is one of an operation and has
 * all its arguments. Else 0. For functions, see the strictness analysis. */
SIRE_API uint64_t sire_strict_operands(const sire_call_view *call);

/* The operand that is evaluated before anything else happens, where that is plain: one of an
 * operation, or a callee that is not known. Else NULL. */
SIRE_API sire_expr **sire_first_operand(sire_run *run, const sire_expr *e);
/* Whether evaluating `e` starts by evaluating the variable. */
SIRE_API bool sire_forces_first(sire_run *run, const sire_expr *e, const sire_var *var);
/* Whether, once its variables are evaluated, it takes a few steps and cannot fail. */
SIRE_API bool sire_is_cheap(sire_run *run, const sire_expr *e);

/* ---- Data ---- */

/* A value whose outermost part is known: a constant, or one that a call only collects arguments
 * for. `head` is NULL for any other. */
typedef struct sire_data {
    sire_value head;  /* of an application; else the value itself */
    uint32_t count;   /* of arguments */
    sire_value start; /* the constant, or the one that `call` gives more arguments */
    sire_expr *call;  /* or NULL */
    sire_var *let;    /* whose value the call is, or NULL */
    bool is_global;   /* the call lies in a global's code */
} sire_data;

/* It sees through selections and tests of such values, too. */
SIRE_API sire_data sire_data_of(sire_run *run, const sire_expr *e);

/* A constant, or else an argument of `whole.call`; or neither. */
typedef struct sire_part {
    sire_value constant;
    sire_expr **slot;
    sire_data whole;
} sire_part;

SIRE_API sire_part sire_argument_of(sire_data data, size_t index);
/* What the call gives, if it selects from such a value or tests it, and has just its arguments. */
SIRE_API sire_part sire_known_part(sire_run *run, const sire_expr *e);

/* ---- Branches ---- */

/* A call that evaluates its first argument and goes on with one of its arms: an `if`, a `seq`, a
 * case, or a switch whose arms are written in place. */
typedef struct sire_branching {
    sire_expr *call;
    const sire_op_info *info;
    uint32_t count; /* of arms; 0 if the code is no such call */
    sire_expr *row; /* of a switch, whose arm 0 is the fallback */
} sire_branching;

/* The call may have more arguments than `info->jet->arity`. */
SIRE_API sire_branching sire_branching_of(sire_run *run, const sire_expr *e);
SIRE_API sire_expr **sire_arm(const sire_branching *b, uint32_t index);
/* The arm that it is sure to take, with nothing to evaluate first; or NULL. */
SIRE_API sire_expr **sire_chosen_arm(sire_run *run, const sire_branching *b);
/* Replaces each of the expressions whose value may be that of `*slot`, past blocks and branches. */
SIRE_API void sire_rewrite_results(sire_run *run, sire_expr **slot,
                                   sire_expr *(*rewrite)(void *data, sire_expr *e), void *data);

/* ---- Rewrites ---- */

/* sire_may_rewrite() for one that copies `code` into the global, which limits.inline must allow. */
SIRE_API bool sire_may_copy(sire_run *run, const sire_expr *at, const sire_expr *code,
                            const char *what);
/* Applies `result` to the arguments of `call` from `first` on, if there are any. */
SIRE_API sire_expr *sire_with_remaining_args(sire_run *run, sire_expr *result,
                                             const sire_expr *call, uint32_t first);
/* What a call of a function that does not mention itself comes to: its body, with a let for each
 * parameter. It takes `function` apart, so give it a clone of one that stays. */
SIRE_API sire_expr *sire_unwrap_call(sire_run *run, sire_expr *function, const sire_expr *call);
/* The first global that is the target's `seq`, if the one at hand may mention it; else NULL. */
SIRE_API sire_global *sire_seq_in_scope(sire_run *run);
/* A call of an operation that is called by name, on as many arguments as it takes. */
SIRE_API sire_expr *sire_new_operation(sire_run *run, sire_op op, sire_expr *const *args,
                                       sire_loc loc);

SIRE_END_DECLARATIONS

#endif
