/* Fuzzes the reader of Sire source: Rex, runes and macros. */
#include "harness.h"

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    sire_program_input input = {.size = sizeof input,
                                .path = "<input>",
                                .language = "sire",
                                .is_loaded = true,
                                .bytes = {.bytes = (char *)bytes, .length = length}};
    sire_program *program = NULL;
    sire_status status = sire_read_input(context, &input, &program);
    require(status != SIRE_PASS_FAULT, "the standard passes keep their promises");
    if (program)
        check_round_trip(program);
    sire_free_program(program);
}
