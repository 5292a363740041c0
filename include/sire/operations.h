/* What is known of each operation: a primitive, a jet, or an instruction of the cfg stage.
 * <sire/operations.def> has the table, with one row for each. */
#ifndef SIRE_OPERATIONS_H
#define SIRE_OPERATIONS_H

#include <sire/support.h>

SIRE_BEGIN_DECLARATIONS

/* SIRE_OP_ADD, SIRE_OP_IF, SIRE_OP_PHI and so on. The order means nothing. */
typedef enum sire_op {
#define SIRE_OPERATION(id, ...) SIRE_OP_##id,
#define SIRE_NATIVE(id, ...) SIRE_OP_##id,
#include <sire/operations.def>
    SIRE_OP_COUNT,
    SIRE_OP_NONE = 0xffff /* what is no operation */
} sire_op;

/* An operation as a function that a program can call. */
typedef struct sire_jet {
    const char *name; /* such as "_Add", which the laws of std.sir share; or "0" to "4" */
    uint32_t arity;
    uint32_t strict; /* bit i: argument i is always evaluated */
    sire_op op;
    uint8_t order[4]; /* those that are evaluated first, from 1 and in that order; then 0 */
} sire_jet;

/* A cheap operation has at most two arguments. Once they are evaluated, or are words, it takes
 * constant time, cannot fail and makes no call. So it may run before its result is needed. */
typedef enum sire_cost { SIRE_COSTLY, SIRE_CHEAP_ON_WORDS, SIRE_CHEAP } sire_cost;

/* How deep a tree of cheap operations is run at once, rather than suspended. */
enum { SIRE_SPECULATION_DEPTH = 3 };

typedef enum sire_result {
    SIRE_GIVES_ANYTHING, /* perhaps still suspended */
    SIRE_GIVES_EVALUATED,
    SIRE_GIVES_ROW,
    SIRE_GIVES_WORD,
    SIRE_GIVES_NAT,
    SIRE_GIVES_AT_MOST_FIRST, /* a nat, no larger than the first argument */
    SIRE_GIVES_AT_MOST_EACH,  /* a nat, no larger than any argument */
    SIRE_GIVES_NO_WIDER       /* a nat, with no more bits than the largest argument */
} sire_result;

/* An operation that evaluates one argument and goes on with another. */
typedef enum sire_control {
    SIRE_CONTROL_NONE,
    SIRE_CONTROL_SEQ,          /* (first..., then) */
    SIRE_CONTROL_IF,           /* (test, yes, no) */
    SIRE_CONTROL_IF_ZERO,      /* the same, where only the nat 0 is yes */
    SIRE_CONTROL_AND,          /* (first, second), giving 0 or 1 */
    SIRE_CONTROL_OR,           /* likewise */
    SIRE_CONTROL_SWITCH,       /* (index, otherwise, row of arms) */
    SIRE_CONTROL_KEYED_SWITCH, /* (key, otherwise, tab of arms) */
    SIRE_CONTROL_NAT_CASE,     /* primitive 2 */
    SIRE_CONTROL_VALUE_CASE,   /* primitive 1 */
    SIRE_CONTROL_UNLESS_ZERO,  /* (test, yes, no), where only the nat 0 is no */
    SIRE_CONTROL_AND_THEN,     /* (first, second): 0 if the first is, else the second */
    SIRE_CONTROL_OR_ELSE,      /* the first, unless that is 0 */
    SIRE_CONTROL_CASE,         /* (index, arms..., otherwise) */
    SIRE_CONTROL_STRICT_CALL,  /* (function, arguments...), which are evaluated first */
    SIRE_CONTROL_ELIM          /* (on pin, on law, on application, zero, on more, subject) */
} sire_control;

/* The arguments of an operation with SIRE_CONTROL_ELIM. */
enum {
    SIRE_ELIM_ON_PIN,
    SIRE_ELIM_ON_LAW,
    SIRE_ELIM_ON_APP,
    SIRE_ELIM_ON_ZERO,
    SIRE_ELIM_ON_MORE,
    SIRE_ELIM_SUBJECT,
    SIRE_ELIM_ARITY
};

/* Some laws evaluate their first argument only if their last passes a test. */
typedef enum sire_guard {
    SIRE_GUARD_NONE,
    SIRE_GUARD_LAST_IS_TRUE,         /* else the result is 0 */
    SIRE_GUARD_LAST_IS_APP,          /* likewise */
    SIRE_GUARD_LAST_IS_APP_ELSE_LAST /* else the result is that argument */
} sire_guard;

/* A C expression, in which $1 is the first input as a value and #1 the same as a uint64_t. */
typedef struct sire_c_code {
    const char *text; /* NULL if there is none */
    bool is_word;     /* it gives a uint64_t, not a value */
} sire_c_code;

typedef struct sire_op_info {
    const char *name; /* as an instruction, or failing that as a jet */
    uint32_t fewest_inputs, most_inputs;
    uint32_t evaluated; /* bit i: input i must not be lazy */
    uint32_t borrowed;  /* bit i: it only looks at input i, whose owner stays that */
    bool has_output;
    bool has_effects; /* it may fail, take long or write, so it stays even if unused */

    const sire_jet *jet; /* NULL if it is an instruction alone */
    uint8_t under;       /* if it is called by name, the nat whose pin it is called through */
    sire_cost cost;
    bool
        is_left_in_place; /* by eval-early: on atoms, the evaluator nearly always runs it at once */
    sire_result result;
    sire_control control;
    bool stays_a_call; /* at the cfg stage, in spite of its `control` */
    sire_guard guard;
    struct { /* if `operands` is not empty: it is that instruction, on its arguments in this order
              */
        sire_op op;
        uint8_t operands[4];
    } same_as;
    struct { /* on the result of `inner`, it and that together are `fused` */
        bool exists;
        sire_op inner, fused;
    } after;

    bool is_instruction;
    bool has_own_syntax; /* .sir does not write it as name(inputs) */
    bool ends_block;
    uint8_t targets;    /* the blocks that it may go to */
    bool is_repeatable; /* on the same inputs it gives the same value, and no new object */
    bool is_fresh;      /* nothing else points at its output */
    uint32_t hands_on;  /* bit i: ownership can pass from input i to the output */
    uint32_t numeric;   /* bit i: it computes with input i, and so is quicker on a word */
    /* With no `in_c`, generated code calls the jet's function, which must then never decline. */
    sire_c_code in_c, on_words;
    const char *out_of_line; /* `in_c` as a call, for code that seldom runs */

    bool is_late;            /* only to-cfg<full> makes it an instruction, or uses its `same_as` */
    bool needs_bar;          /* its `same_as` holds only if its last argument is a bar */
    sire_result late_result; /* what the instruction gives, where `result` says nothing */
} sire_op_info;

/* NULL for SIRE_OP_NONE. */
SIRE_API const sire_op_info *sire_op_info_of(sire_op op);
static inline bool sire_gives_nat(const sire_op_info *info)
{
    return info->result == SIRE_GIVES_WORD || info->result == SIRE_GIVES_NAT ||
           info->result == SIRE_GIVES_AT_MOST_FIRST || info->result == SIRE_GIVES_AT_MOST_EACH ||
           info->result == SIRE_GIVES_NO_WIDER;
}
/* Whether it may end by evaluating one of its arguments, or a part of one. */
SIRE_API bool sire_op_goes_on(sire_op op);

/* The operation that this nat runs when it is applied, or NULL if that crashes. */
SIRE_API const sire_jet *sire_primitive(uint64_t number);

/* Whether a set of inputs, such as `hands_on`, has this one. Bit 31 stands for all from there on.
 */
static inline bool sire_has_input(uint32_t set, size_t index)
{
    return set >> (index < 31 ? index : 31) & 1;
}

SIRE_END_DECLARATIONS

#endif
