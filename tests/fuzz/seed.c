/* Fuzzes the reader of seeds, and with what it accepts the writer. */
#include "harness.h"

#include <stdlib.h>

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    (void)context;
    sire_seed_problem problem;
    sire_outcome loaded = sire_load_seed(bytes, length, FUZZ_STEPS, &problem);
    require(!problem.cause || problem.offset <= length, "a problem lies inside the file");
    if (problem.cause || loaded.ending != SIRE_RETURNED)
        return;
    sire_text first = {0};
    sire_text second = {0};
    sire_save_seed(loaded.value, &first);
    sire_outcome again = sire_load_seed(first.bytes, first.length, UINT32_MAX, &problem);
    require(!problem.cause && again.ending == SIRE_RETURNED, "what is saved loads");
    sire_save_seed(again.value, &second);
    require_same(&first, &second, "saving is a fixed point");
    require(sire_compare(loaded.value, again.value) == 0, "a seed holds the value that was saved");
    free(first.bytes);
    free(second.bytes);
}
