/* -emit=sir: the IR as text, which reads back as the same program. */
#include <sire/plugin.h>

static sire_status emit(sire_run *run, sire_text *out)
{
    sire_print_options options = {sizeof options,
                                  .as_data = sire_get_switch(run->context, SIRE_PRETTY_OUTPUT)};
    sire_print(run->program, &options, out);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-sir", .summary = "The IR as text", .takes = SIRE_ANY_STAGE, .emit = emit);
