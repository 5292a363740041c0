/* The runtime's settings as they stand, so that a context can change them and put them back. */
#ifndef PLAN_MODES_H
#define PLAN_MODES_H

#include <sire/plan.h>

size_t plan_heap_limit(void);
bool plan_uses_jets(void);
/* While source is loaded there are many roots to scan, so collections should be few.
 * Gives the setting before. */
bool plan_set_loading(bool on);

#endif
