/* The list of targets. An executable has no use for it, and so does not link them all. */
#include "target.h"

#include <string.h>

const sire_target *sire_target_at(size_t index)
{
    static const plan_target *const targets[] = {&plan_pallas, &plan_reaver};
    return index < SIRE_COUNT(targets) ? &targets[index]->description : NULL;
}

const sire_target *sire_find_target(const char *name)
{
    size_t i = 0;
    while (sire_target_at(i) && strcmp(sire_target_at(i)->name, name) != 0)
        i++;
    return sire_target_at(i);
}
