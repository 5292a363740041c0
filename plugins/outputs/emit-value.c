/* -emit=value: the value of the entry as text. -eval uses it, with its expression as the entry. */
#include <sire/plugin.h>

static sire_status emit(sire_run *run, sire_text *out)
{
    sire_global *entry = sire_entry_of(run);
    sire_value value = entry ? sire_global_value(run, entry) : NULL;
    size_t start = out->length;
    sire_ending ending = value ? sire_format_result(out, value) : SIRE_RETURNED;
    if (ending == SIRE_TOO_LARGE)
        sire_fail(run, entry->loc,
                  "this value exceeds 256 MiB when written out; define it as a global, and use "
                  "-emit=seed, which keeps sharing");
    else if (ending != SIRE_RETURNED)
        sire_fail(run, entry->loc, "this value is too deep to print; raise %s",
                  sire_bound_of(ending));
    if (!run->failed && sire_kind_of(value) != SIRE_NAT &&
        sire_get_switch(run->context, SIRE_PRETTY_OUTPUT)) {
        out->length = start;
        sire_print_value(value, out);
    }
    sire_text_puts(out, value ? "\n" : "");
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-value", .summary = "The entry's value, as -eval prints it",
          .takes = SIRE_VALUE_STAGES, .emit = emit, .writes_only_entries = true);
