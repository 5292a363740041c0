/* The standard pipeline with no driver and no instruments: bare_host FILE.sir */
#include <sire/host.h>

#include <stdio.h>

enum { STACK_BYTES = 1 << 30 };

static int run(void *path)
{
    sire_context *context = sire_new_context();
    sire_text text = {0};
    if (!sire_read_bytes(context, path, 0, &text))
        return SIRE_BAD_INPUT;
    const sire_source *source = sire_add_file(context, path, text.bytes, text.length);
    sire_program *program = source ? sire_parse(context, source) : NULL;
    if (!program || sire_lower(program, SIRE_STAGE_PLAN) != SIRE_OK)
        return SIRE_BAD_INPUT;
    sire_text out = {0};
    sire_print(program, NULL, &out);
    return fwrite(out.bytes, 1, out.length, stdout) != out.length;
}

int main(int argc, char **argv)
{
    return argc == 2 ? sire_with_stack(STACK_BYTES, run, argv[1]) : SIRE_BAD_USAGE;
}
