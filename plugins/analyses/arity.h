/* The result of the `arity` analysis. */
#ifndef PLUGINS_ARITY_H
#define PLUGINS_ARITY_H

#include <sire/plugin.h>

/* "2 -> 1 -> 0" takes two arguments, then one, and then is data. NULL is "?". */
typedef struct arity {
    uint32_t takes; /* 0 for data */
    const struct arity *then;
} arity;

typedef struct named_arity {
    const sire_var *let;
    const arity *arity;
    struct named_arity *next;
} named_arity;

typedef struct {
    const arity *own; /* of the global */
    named_arity *lets;
    uint64_t calls, saturated_calls;
} arities;

#endif
