#include <sire/plugin.h>

#include <stdlib.h>

static sire_status name_stage(sire_run *run, sire_text *out)
{
    sire_text_printf(out, "%s %s\n", sire_text_option(run, "word"),
                     sire_stage_name(run->program->stage));
    return SIRE_OK;
}

static sire_status crash(sire_run *run, sire_text *out)
{
    sire_print(run->program, NULL, out);
    abort();
}

static const sire_option options[] = {{"word", SIRE_TEXT, "at", "What comes first"}, {0}};

SIRE_PASS(.name = "emit-stage", .summary = "Name the stage", .takes = SIRE_STAGE_LIFTED,
          .options = options, .emit = name_stage);
SIRE_PASS(.name = "emit-crash", .takes = SIRE_ANY_STAGE, .emit = crash);
