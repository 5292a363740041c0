/* Register code: how versions of the cfg stage run without a C compiler. ir/cfg/routines writes it.
 *
 * Registers hold tagged values, on a stack of their own. The word before a frame is the instruction
 * that it returns to, and that says how large the frame below is and which of its registers are
 * still needed. So a call takes no C stack, and the collector sees no dead register. */
#ifndef PLAN_ROUTINE_H
#define PLAN_ROUTINE_H

#include "node.h"

/* `out`, `a` and `b` are registers. A name that ends in _K has the word `constant` in the place of
 * `b`, and one that ends in a number has just so many operands.
 *
 * Those up to DO_LAST_TO_FORCE may find `a` or `b` still suspended. They then go to `forcing`,
 * which evaluates both in place and comes back. */
/* clang-format off */
#define PLAN_COUNTED(X, name) X(name) X(name##_1) X(name##_2) X(name##_3) X(name##_4)
#define PLAN_OPCODES(X)                                                                            \
    X(MOVE)                                                                                        \
    X(ADD) X(ADD_K) X(SUB) X(SUB_K) X(MUL) X(MUL_K) X(DIV) X(DIV_K) X(MOD) X(MOD_K)                \
    X(AND) X(AND_K) X(OR) X(OR_K) X(XOR) X(XOR_K) X(RSH) X(RSH_K) X(LSH) X(LSH_K)                  \
    X(MIN) X(MIN_K) X(MAX) X(MAX_K)                                                                \
    X(LENGTH) X(ITEM) X(ITEM_K) X(ARGUMENT_K) X(DATA_TAG) X(BAR_SIZE) X(BAR_BYTE)                  \
    X(PART)      /* the selection `detail` of suspended.h */                                       \
    X(SWITCH)    /* by the word `a` to one of the `count` instructions in `table`, or to `no` */   \
    X(IF_TRUE) X(IF_NAT) X(IF_APP) X(IF_BAR) X(IF_EQUAL) X(IF_EQUAL_K)                             \
    X(IF_LESS) X(IF_LESS_K) X(IF_MORE_K)                                                           \
    X(CONSTANT)                                                                                    \
    X(FORCE)     /* of `a`, in place */                                                            \
    X(IF_WORD) X(IF_READY) /* these put the value of a promise that has run in its place */        \
    X(OPERATION) /* the operation `detail` on the operands */                                      \
    X(JET)       /* the code `jet` on the operands */                                              \
    X(SELECTION) /* a thunk of the selection `detail` from `a` */                                  \
    X(FILL)      /* the operands are a promise, a slot and its value */                            \
    X(UPDATE)    /* an index, an item and a row; `a` says if that is owned, before and after */    \
    X(HAND_OVER) X(TAKE_OVER) /* the flag of the argument `detail`, from `a` or to `out` */        \
    X(GIVE) X(RECEIVE)        /* the same for a result */                                          \
    X(CHOOSE)    /* goes on in `callee`, with the same arguments */                                \
    PLAN_COUNTED(X, BUILD)   /* an application of `head` */                                        \
    PLAN_COUNTED(X, PROMISE) /* of `callee` */                                                     \
    PLAN_COUNTED(X, CALL) PLAN_COUNTED(X, TAIL)      X(APPLY) X(TAIL_APPLY) X(RETURN)              \
    X(JUMP)      /* to `yes`, after moves: the operands are pairs of a register and its source */  \
    X(LOOP)      /* the same, and it counts as a step */                                           \
    X(CHECK)     /* that `a` is of the kind `detail`; `constant` is the message */                 \
    X(ENTER) X(VISIT) /* for a profile: the place is `detail`, and the chain is in `out` or `a` */ \
    X(MEASURE)   /* for a profile: the selection whose origin is `detail` meets `a` */             \
    X(TRANSLATE) /* the first of a routine that has no code yet */
/* clang-format on */

#define PLAN_OPCODE(name) DO_##name,
typedef enum { PLAN_OPCODES(PLAN_OPCODE) OPCODE_COUNT, DO_LAST_TO_FORCE = DO_IF_MORE_K } opcode;
#undef PLAN_OPCODE

/* The registers past these count as always needed. */
enum { TRACKED_REGISTERS = 64, MOST_COUNTED = 4, MOST_REGISTERS = 1 << 16 };

typedef struct instruction {
    const void *run; /* from plan_routine_labels() */
    uint16_t out, a, b;
    uint16_t count; /* of operands */
    uint32_t frame; /* the number of registers, and one */
    uint32_t detail;
    uint64_t live; /* while it calls or allocates */
    union {
        const operand *operands; /* a register as a slot, or else a value */
        value constant;
        const struct instruction *const *table;
    };
    union {
        const struct instruction *yes;
        struct routine *callee;
        value head;
        const code *jet;
    };
    const struct instruction
        *no; /* or for messages: the owner of an apply, and the routine of a loop */
    const struct instruction *forcing;
} instruction;

typedef struct routine {
    runnable runnable; /* plan_run_routine(), with a promise's slots as its captures */
    uint32_t arity;
    const instruction *first;
    const code *owner; /* for messages */
    void (*translate)(struct routine *self);
} routine;

extern struct plan_routine_stack {
    value *start;
    size_t size;
    value *limit;
} plan_routine_stack;

value plan_run_routine(const runnable *self, value *args);
/* The address of each opcode's code. It also makes the stack, as large as the one at hand. */
const void *const *plan_routine_labels(void);
size_t plan_routine_stack_in_use(void);

#endif
