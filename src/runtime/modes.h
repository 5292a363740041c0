/* The runtime's settings as they stand, so that a context can change them and put them back. */
#ifndef PLAN_MODES_H
#define PLAN_MODES_H

#include <sire/plan.h>

size_t plan_heap_limit(void);
bool plan_uses_jets(void);

#endif
