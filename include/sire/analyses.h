/* The results of the analyses that come with the library. Each is a plugin, which is loaded and run
 * on demand. See sire_analysis() for how long a result lasts, and when it is NULL. */
#ifndef SIRE_ANALYSES_H
#define SIRE_ANALYSES_H

#include <sire/known.h>

SIRE_BEGIN_DECLARATIONS

/* ---- arity: how many arguments each global and let takes before it runs ---- */

/* "2 -> 1 -> 0" takes two arguments, then one, and then is data. NULL is "?", for unknown. */
typedef struct sire_arity_chain {
    uint32_t takes; /* 0 for data */
    const struct sire_arity_chain *then;
} sire_arity_chain;

typedef struct sire_let_arity {
    const sire_var *let;
    const sire_arity_chain *arity;
    struct sire_let_arity *next; /* in the order of the text */
} sire_let_arity;

typedef struct sire_arities {
    const sire_arity_chain *own; /* of the global */
    sire_let_arity *lets;
    uint64_t calls, saturated_calls;
} sire_arities;

static inline const sire_arities *sire_arities_of(sire_run *run, sire_global *global)
{
    return (const sire_arities *)sire_analysis(run, "arity", global);
}

/* ---- strictness: the parameters that every run of a function evaluates ---- */

/* Bit i is parameter i. Parameters past the 64th count as lazy. */
typedef uint64_t sire_param_set;
enum { SIRE_TRACKED_PARAMS = 64 };

typedef struct sire_function_strictness {
    const sire_expr *function;
    sire_param_set strict;
} sire_function_strictness;

typedef struct sire_demand {
    /* Those worth evaluating first. It also sees through switches, and a product with a constant,
     * but leaves out what a loop only carries to its end. */
    sire_param_set strict;
    /* Those that may be the result before anything has evaluated them. To evaluate one before the
     * call could turn a loop into recursion. */
    sire_param_set returned;
    bool goes_on; /* it may end by evaluating code that it was given */
    /* The first few that it evaluates, from 1 and in that order; then 0. In another order, one that
     * waits could keep a stream alive while the other consumes it. */
    uint8_t order[7];
} sire_demand;

/* For each function in a global, inner ones too. */
typedef struct sire_strictness {
    size_t count;
    sire_function_strictness *functions; /* sorted by address */
    sire_demand *demands;                /* in the same order */
} sire_strictness;

static inline const sire_strictness *sire_strictness_of(sire_run *run, sire_global *global)
{
    return (const sire_strictness *)sire_analysis(run, "strictness", global);
}

/* `function` is a SIRE_FN node, such as `global->code`. For any other node, or if `found` is NULL,
 * the set is empty. */
SIRE_API sire_param_set sire_strict_params(const sire_strictness *found, const sire_expr *function);

SIRE_API sire_demand sire_demand_of(const sire_strictness *found, const sire_expr *function);

static inline bool sire_has_param(sire_param_set set, size_t index)
{
    return index < SIRE_TRACKED_PARAMS && set >> index & 1;
}

/* The first of a set that is not empty, by the `order` of a sire_demand or a sire_jet, and then
 * from the left. `order` may be NULL. */
static inline uint32_t sire_first_in_order(const uint8_t *order, sire_param_set set)
{
    for (; order && *order; order++)
        if (sire_has_param(set, *order - 1U))
            return *order - 1U;
    return (uint32_t)__builtin_ctzll(set);
}

/* ---- scope: every binder of a global, with its references ---- */

typedef struct sire_reference {
    sire_expr *node;
    uint32_t arguments;  /* that it is called on; 0 where it is no callee */
    bool under_function; /* one that lies between it and its binder */
    struct sire_reference *next;
} sire_reference;

typedef struct sire_binder_scope {
    sire_var *var;
    uint32_t count;
    sire_reference *first; /* in the order of the text */
} sire_binder_scope;

/* A let comes after the binders in its value, and before those in its scope. */
typedef struct sire_scopes {
    size_t count;
    sire_binder_scope *binders;
} sire_scopes;

static inline const sire_scopes *sire_scopes_of(sire_run *run, sire_global *global)
{
    return (const sire_scopes *)sire_analysis(run, "scope", global);
}

SIRE_END_DECLARATIONS

#endif
