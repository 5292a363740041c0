/* A pass that shows its option. */
#include <sire/plugin.h>

static void greet(sire_run *run, sire_program *program)
{
    sire_report(program->context, SIRE_NOTE, 0, "hello %s", sire_text_option(run, "whom"));
}

static const sire_option options[] = {{"whom", SIRE_TEXT, "world", "Whom to greet"}, {0}};

SIRE_PASS(.name = "greet", .summary = "Say hello", .takes = SIRE_ANY_STAGE, .options = options,
          .run_program = greet);
