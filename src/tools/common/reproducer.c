/* The header of a reproducer. It can name passes, but never a file to load. */
#include "reproducer.h"

#include <string.h>

#define TITLE "; sire-opt reproducer, format 1\n"
#define PASSES "; passes: "
#define VERIFY_EXEC "; verify-exec\n"

void put_reproducer_header(sire_text *out, const char *passes, bool verify_exec)
{
    sire_text_puts(out, TITLE PASSES);
    for (const char *c = passes; *c; c++)
        sire_text_putc(out, *c == '\n' ? ' ' : *c);
    sire_text_printf(out, "\n%s", verify_exec ? VERIFY_EXEC : "");
    sire_text_puts(out,
                   "; Replay with: sire-opt -run-reproducer [-load-pass-plugin=FILE] THIS_FILE\n");
}

bool starts_as_reproducer(const char *text)
{
    return strncmp(text, TITLE PASSES, strlen(TITLE PASSES) - 1) == 0;
}

reproducer_header read_reproducer_header(sire_context *context, const sire_source *source)
{
    reproducer_header header = {0};
    if (!starts_as_reproducer(source->text))
        return header;
    const char *passes = source->text + strlen(TITLE PASSES) - 1;
    passes += *passes == ' '; /* an editor may have trimmed it from an empty pipeline */
    size_t length = strcspn(passes, "\n");
    header.passes = sire_intern(context, passes, length)->bytes;
    header.passes_loc = source->start + (sire_loc)(passes - source->text);
    header.verify_exec = strncmp(passes + length, "\n" VERIFY_EXEC, strlen("\n" VERIFY_EXEC)) == 0;
    return header;
}
