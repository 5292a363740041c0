/* Fuzzes the reader of PLAN assembly, and with what it accepts raise and -O2. */
#include "harness.h"

static void optimise(sire_program *program)
{
    const sire_pipeline *written = sire_parse_pipeline(program->context, "default<O2>", 0);
    const sire_pipeline *planned = sire_plan_pipeline(written, program->stage, SIRE_STAGE_PLAN);
    sire_status status = sire_run_pipeline(planned, program);
    require(status != SIRE_PASS_FAULT, "-O2 keeps its promises");
    if (status == SIRE_OK)
        check_round_trip(program);
}

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    sire_program_input input = {.size = sizeof input,
                                .path = "<input>",
                                .language = "plan",
                                .is_loaded = true,
                                .bytes = {.bytes = (char *)bytes, .length = length}};
    sire_program *program = NULL;
    sire_status status = sire_read_input(context, &input, &program);
    require(status != SIRE_PASS_FAULT, "the standard passes keep their promises");
    if (program) {
        check_round_trip(program);
        optimise(program);
    }
    sire_free_program(program);
}
