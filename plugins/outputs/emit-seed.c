/* -emit=seed: the value of the entry, in PLAN's exchange format. */
#include <sire/plugin.h>

static sire_status emit(sire_run *run, sire_text *out)
{
    sire_global *entry = sire_needs_target(run, "pallas") ? sire_entry_of(run) : NULL;
    sire_value value = entry ? sire_global_value(run, entry) : NULL;
    if (value)
        sire_save_seed(value, out);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-seed", .summary = "The entry's value, in PLAN's exchange format",
          .takes = SIRE_VALUE_STAGES, .emit = emit, .writes = SIRE_WRITES_BYTES,
          .writes_only_entries = true);
