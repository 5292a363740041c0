/* The result of the `strictness` analysis: for each function of a global, the parameters that
 * every run evaluates. Such an argument may as well be evaluated before the call. */
#ifndef PLUGINS_STRICTNESS_H
#define PLUGINS_STRICTNESS_H

#include <sire/plugin.h>

/* Bit i is parameter i. Parameters past these count as lazy. */
typedef uint64_t param_set;
enum { TRACKED_PARAMS = 64 };

typedef struct {
    const sire_expr *function;
    param_set strict;
} function_strictness;

/* Sorted by the address of the function. */
typedef struct {
    size_t count;
    function_strictness functions[];
} strictness;

static inline bool has_param(param_set set, size_t index)
{
    return index < TRACKED_PARAMS && set >> index & 1;
}

static inline param_set strict_params(const strictness *found, const sire_expr *function)
{
    for (size_t low = 0, end = found ? found->count : 0; low < end;) {
        const function_strictness *middle = &found->functions[(low + end) / 2];
        if (middle->function == function)
            return middle->strict;
        if (sire_key(middle->function) < sire_key(function))
            low = (low + end) / 2 + 1;
        else
            end = (low + end) / 2;
    }
    return 0;
}

#endif
