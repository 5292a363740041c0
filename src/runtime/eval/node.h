/* Threaded code: a law's body as a tree of nodes, each with the C function that runs it.
 * compile.c builds the tree, and node.c and jet_nodes.c have the functions. */
#ifndef PLAN_NODE_H
#define PLAN_NODE_H

#include "../operations.h"

/* A word constant as itself, a frame slot (low bits 10; the next says to empty it), or a pointer to
 * a node. */
typedef uintptr_t operand;

enum { SLOT_TAG = 2, LAST_USE = 4 };

/* What the code for an expression must give. */
typedef enum {
    STRICT, /* an evaluated value */
    TAIL,   /* any outcome */
    LAZY,   /* a value or a thunk, evaluating nothing that could fail or take long */
    MODE_COUNT
} mode;

/* A let's slot is NULL until something needs it, so branches pay only for their own lets. */
typedef struct let {
    uint32_t slot;
    operand forms[MODE_COUNT];
} let;

typedef value (*runner)(const runnable *self, value *frame);

typedef struct node {
    runnable runnable;
    uint32_t count; /* of operands */
    bool strict;
    const code *owner;
    union {
        value constant;
        code *callee;
        const let *let;
        const runnable *suspended;
    };
    const runnable *fallback; /* the thunk code of a speculation that fails */
    operand operands[];
} node;

value run_constant(const runnable *self, value *frame);
value run_operand(const runnable *self, value *frame);
value run_forced_operand(const runnable *self, value *frame);
/* Empties the slots that are its other operands, then runs the first. */
value run_forgetting(const runnable *self, value *frame);
/* Evaluates its second operand, runs those after it, and then the first. */
value run_with_parts(const runnable *self, value *frame);
/* The selection of suspended.h that is in `constant`; at once if it can be made, or evaluated. */
value run_select_lazily(const runnable *self, value *frame);
value run_select(const runnable *self, value *frame);
/* Empties the slots of the owner's lets, then runs the operand. */
value run_with_lets(const runnable *self, value *frame);
value run_let_strict(const runnable *self, value *frame);
value run_let_tail(const runnable *self, value *frame);
value run_let_lazy(const runnable *self, value *frame);
/* A let on a cycle: forms[LAZY] is a run_suspend node, whose thunk is stored before it is filled.
 */
value run_let_cyclic(const runnable *self, value *frame);
/* A thunk of `suspended`, which captures the operands. */
value run_suspend(const runnable *self, value *frame);
/* A partial application of `constant`. */
value run_build(const runnable *self, value *frame);
value run_call(const runnable *self, value *frame);
value run_tail_call(const runnable *self, value *frame);
/* A call of the first operand on the others. */
value run_apply(const runnable *self, value *frame);
/* Primitive 1: the value, then the branches for a nat, pin, law and application. */
value run_value_case(const runnable *self, value *frame);
/* Primitive 2: the value, the branch for zero, the function for the rest. */
value run_nat_case(const runnable *self, value *frame);
/* Its operands are those of Elim. */
value run_elim(const runnable *self, value *frame);
/* As run_apply, but it evaluates the one or two arguments first. */
value run_strict_call(const runnable *self, value *frame);
value run_or_else(const runnable *self, value *frame);
value run_if(const runnable *self, value *frame);
value run_if_zero(const runnable *self, value *frame);
value run_seq(const runnable *self, value *frame);
/* The index, the fallback, then the branches. `constant` is a row of keys, or NULL. */
value run_switch(const runnable *self, value *frame);

/* One that does the same for just so many operands, if there is one; else `general`. */
runner counted_runner(runner general, uint32_t count);

static inline bool runs_as(const node *n, runner general)
{
    return n->runnable.run == counted_runner(general, n->count);
}

/* The function for a call of the callee's jet. */
runner jet_runner(const operation *native);
/* The arguments that this function wants compiled STRICT. */
uint32_t strict_operands(const operation *native);
/* One for lazy operands, which runs at once if they turn out evaluated, or gives a thunk. */
runner speculation_runner(const operation *native);

/* The first body of a law's code: compiles it, then runs it. */
const runnable *plan_compile_on_call(code *compiled);

#endif
