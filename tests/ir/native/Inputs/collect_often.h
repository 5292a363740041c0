/* For a C compiler's -include: the program then collects at every few allocations, so that a short
 * run meets what only a long one would. */
#include "heap/heap.h"

#include <stdio.h>

void plan_collect(void);

/* The gap grows, so that a long run still ends. */
enum { COLLECTIONS_PER_GROWTH = 64 };

static unsigned long collections, until_next = 1;

static void collect_when_due(size_t bytes)
{
    (void)bytes;
    if (--until_next > 0)
        return;
    collections++;
    until_next = 1 + collections * collections / COLLECTIONS_PER_GROWTH / COLLECTIONS_PER_GROWTH;
    plan_collect();
}

__attribute__((constructor)) static void start_collecting_often(void)
{
    plan_watch_allocation(collect_when_due);
}

__attribute__((destructor)) static void fail_unless_it_collected(void)
{
    if (collections == 0)
        puts("it never collected");
}
