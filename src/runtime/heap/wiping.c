#include "wiping.h"

enum { DEAD_WORDS = 256 };

__attribute__((noinline)) value plan_wipe_top_of_stack(value result)
{
    plan_wipe_here();
    return result;
}

__attribute__((noinline)) void *plan_wipe_dead_stack(void *result)
{
    PLAN_WIPE(DEAD_WORDS);
    return result;
}
