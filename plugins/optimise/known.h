/* What the optimisers can tell about an expression by looking, and the rewrites that they share. */
#ifndef PLUGINS_KNOWN_H
#define PLUGINS_KNOWN_H

#include <sire/plugin.h>

/* What `e` stands for, seen through marks, plain lets and globals. */
const sire_expr *definition_of(const sire_expr *e);
/* Its value if it is a constant, else NULL. */
sire_value constant_of(const sire_expr *e);
/* The name of the jet that it is, "0" to "4" for a primitive, else "". */
const char *operation_of(sire_run *run, const sire_expr *e);
/* `names` has a space before and after each. */
bool is_one_of(const char *operation, const char *names);
/* Whether this is a call of that operation with at least `count` arguments. */
bool is_call_of(sire_run *run, const sire_expr *e, const char *operation, uint32_t count);
/* The function that it is, unless that is a jet, whose native code beats any copy. Else NULL. */
const sire_expr *function_of(sire_run *run, const sire_expr *e);
/* How many arguments make it run, or 0 if that is not known. */
uint32_t arity_of(const sire_expr *e);
/* Whether it is a call that only collects arguments, and so is a value already. */
bool is_partial_call(const sire_expr *e);
bool has_only_atoms(const sire_expr *call);

/* A call with the arguments of any partial calls that its callee stands for. */
typedef struct {
    const sire_expr *head, *definition; /* the innermost callee, and what that stands for */
    sire_global *global;                /* whose code holds the definition, if it is another */
    const char *operation;
    sire_exprs args; /* to be freed */
} call_view;

call_view view_call(sire_run *run, const sire_expr *call);
/* Whether the call is one of that operation with at least `count` arguments. */
bool is_operation(const call_view *call, const char *operation, size_t count);
/* The set of arguments that a saturated primitive or jet is sure to evaluate. */
uint64_t strict_operands(sire_run *run, const call_view *call);

/* The number of nodes, but counting stops above `limit`. */
size_t size_up_to(const sire_expr *e, size_t limit);
bool mentions(const sire_expr *e, const sire_var *var);

/* sire_may_rewrite() for one that copies `code` into the global, which limits.inline must allow. */
bool may_copy(sire_run *run, const sire_expr *at, const sire_expr *code, const char *what);
/* Applies `result` to the arguments of `call` from `first` on, if there are any. */
sire_expr *with_remaining_args(sire_run *run, sire_expr *result, const sire_expr *call,
                               uint32_t first);
/* Takes apart a function that does not mention itself: its body, with a let for each parameter. */
sire_expr *unwrap(sire_run *run, sire_expr *function, const sire_expr *call);

#endif
