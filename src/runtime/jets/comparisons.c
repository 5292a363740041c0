/* Jets for PLAN's order. */
#include "../operations.h"

#define ORDERING(name, result)                      \
    value name(value *args)                         \
    {                                               \
        int order = plan_compare(args[0], args[1]); \
        return result;                              \
    }

ORDERING(jet_cmp, word(1 + (order > 0) - (order < 0)))
ORDERING(jet_lth, word(order < 0))
ORDERING(jet_lte, word(order <= 0))
ORDERING(jet_gth, word(order > 0))
ORDERING(jet_gte, word(order >= 0))
ORDERING(jet_min, args[order > 0])
ORDERING(jet_max, args[order < 0])

value jet_eql(value *args)
{
    return word(plan_equal(args[0], args[1]));
}

value jet_neq(value *args)
{
    return word(!plan_equal(args[0], args[1]));
}

value jet_bsearch(value *args)
{
    bool found = false;
    size_t index = plan_search(args[1], args[0], &found);
    return word(2 * index + found);
}
