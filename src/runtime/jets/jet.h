/* Jets: native code that stands in for one pinned law.
 *
 * A jet gives what its law gives, and forces no more than its law forces. Its strict arguments
 * arrive evaluated. It gives an outcome, or NULL to have the law run instead. */
#ifndef PLAN_JET_H
#define PLAN_JET_H

#include "../eval/machine.h"

/* Jets that the compiler or the threaded code treats specially. */
typedef enum {
    OP_OTHER,
    OP_IF,
    OP_IF_ZERO,
    OP_SEQ,
    OP_AND,
    OP_OR,
    OP_SWITCH,
    OP_TAB_SWITCH,
    OP_NAT_CASE,
    OP_VALUE_CASE,
    OP_INCREMENT,
    OP_DECREMENT,
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_MOD,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_INDEX,
    OP_GET,
    OP_CAR,
    OP_CDR,
    OPERATION_COUNT
} operation;

/* A cheap jet has at most two arguments. Once they are evaluated (or words) it takes constant
 * time, cannot fail and makes no call, so it may run before its result is needed. */
typedef enum { COSTLY, CHEAP_ON_WORDS, CHEAP } jet_cost;

/* For sire_jet.strict. */
enum { LAZY_ARGS = 0, ARG1 = 1, ARG2 = 2, ARG3 = 4, BOTH_ARGS = ARG1 | ARG2 };

typedef struct jet {
    sire_jet info;
    value (*run)(value *args); /* NULL where the law is as quick */
    jet_cost cost;
    operation operation;
} jet;

/* A row of a jet table: name, arity, strict arguments, function, then cost and operation. */
#define JET(name, arity, strict, ...)                     \
    {                                                     \
        .info = {name, arity, strict}, .run = __VA_ARGS__ \
    }

/* Each topic's table ends in an entry with no name. */
extern const jet control_jets[], nat_jets[], order_jets[], row_jets[], set_jets[], tab_jets[],
    bar_jets[], word_jets[], encoding_jets[];

typedef struct {
    const char *law, *hash;
    const char *jet; /* NULL if that is the law's name */
} jet_hash;

/* Sorted by law name. */
extern const jet_hash jet_hashes[];
extern const size_t jet_hash_count;

const jet *plan_match_jet(value pinned_law);
/* Runs the jet, or else its law. Gives an outcome. */
value plan_run_jet(code *jetted, value *args);

/* An argument as a count: forced, and at most `limit`. A value that is no nat counts as 0. */
size_t jet_count(value *arg, size_t limit);
/* The same where the law compares the argument, so that a value that is no nat is above all. */
size_t jet_bound(value *arg, size_t limit);

static inline value jet_some(value item)
{
    return plan_extend(word(0), &item, 1);
}

#endif
