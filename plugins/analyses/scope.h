/* The result of the `scope` analysis: every binder of a global, with its references. */
#ifndef PLUGINS_SCOPE_H
#define PLUGINS_SCOPE_H

#include <sire/plugin.h>

typedef struct reference {
    sire_expr *node;
    uint32_t arguments;  /* that it is called on; 0 where it is no callee */
    bool under_function; /* one that lies between it and its binder */
    struct reference *next;
} reference;

typedef struct {
    sire_var *var;
    uint32_t count;
    reference *first; /* in the order of the text */
} binder_scope;

/* A let comes after the binders in its value, and before those in its scope. */
typedef struct {
    size_t count;
    binder_scope binders[];
} scopes;

#endif
