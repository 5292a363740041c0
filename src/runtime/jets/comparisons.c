/* Jets for PLAN's order. */
#include "jet.h"

#define ORDERING(name, result)                      \
    static value name(value *args)                  \
    {                                               \
        int order = plan_compare(args[0], args[1]); \
        return result;                              \
    }

ORDERING(compare, word(1 + (order > 0) - (order < 0)))
ORDERING(less, word(order < 0))
ORDERING(at_most, word(order <= 0))
ORDERING(greater, word(order > 0))
ORDERING(at_least, word(order >= 0))
ORDERING(smaller, args[order > 0])
ORDERING(larger, args[order < 0])

static value equal(value *args)
{
    return word(plan_equal(args[0], args[1]));
}

static value unequal(value *args)
{
    return word(!plan_equal(args[0], args[1]));
}

static value search(value *args)
{
    bool found = false;
    size_t index = plan_search(args[1], args[0], &found);
    return word(2 * index + found);
}

const jet order_jets[] = {
    JET("_Cmp", 2, BOTH_ARGS, compare, CHEAP_ON_WORDS),
    JET("_Eql", 2, BOTH_ARGS, equal, CHEAP_ON_WORDS, OP_EQUAL),
    JET("_Neq", 2, BOTH_ARGS, unequal, CHEAP_ON_WORDS, OP_UNEQUAL),
    JET("_Lth", 2, BOTH_ARGS, less, CHEAP_ON_WORDS, OP_LESS),
    JET("_Lte", 2, BOTH_ARGS, at_most, CHEAP_ON_WORDS, OP_AT_MOST),
    JET("_Gth", 2, BOTH_ARGS, greater, CHEAP_ON_WORDS, OP_GREATER),
    JET("_Gte", 2, BOTH_ARGS, at_least, CHEAP_ON_WORDS, OP_AT_LEAST),
    JET("_Min", 2, BOTH_ARGS, smaller, CHEAP_ON_WORDS),
    JET("_Max", 2, BOTH_ARGS, larger, CHEAP_ON_WORDS),
    JET("_OrdWeld", 2, ARG1, NULL),
    JET("bsearch", 2, ARG2, search),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
