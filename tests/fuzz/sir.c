/* Fuzzes the reader of .sir, and with what it accepts the printer and the standard passes. */
#include "harness.h"

#include <string.h>

/* A made-up path could name any file on the machine. */
static bool imports_only_std(const sire_source *source)
{
    static const char allowed[] = "import \"std.sir\"";
    const char *end = source->text + source->length;
    for (const char *at = source->text; (at = memmem(at, (size_t)(end - at), "import", 6)); at++)
        if (strncmp(at, allowed, strlen(allowed)) != 0)
            return false;
    return true;
}

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    const sire_source *source = sire_add_source(context, "<input>", bytes, length);
    sire_program *program = source && imports_only_std(source) ? sire_parse(context, source) : NULL;
    if (program)
        check_program(program);
    sire_free_program(program);
}
