/* Cuts in the text of a pipeline, so that no plugin has to be loaded here. */
#include "cuts.h"

#include <string.h>

static const char *after_options(const char *at)
{
    if (*at != '<')
        return at;
    for (; *at && *at != '>'; at++)
        at += *at == '\\' && at[1];
    return at + (*at == '>');
}

static void put_step(sire_text *out, const char *text, size_t length)
{
    if (out->length > 0 && out->bytes[out->length - 1] != '(')
        sire_text_putc(out, ',');
    sire_text_add(out, text, length);
}

/* Gives the text after the steps. */
static const char *copy_steps(const char *at, range *places, sire_text *out)
{
    while (*at && *at != ')') {
        size_t start = out->length;
        const char *options = at + strcspn(at, "<(),");
        const char *end = after_options(options);
        bool is_loop = *end == '(';
        bool dropped = next_is_chosen(places);
        bool stripped = (is_loop || end > options) && next_is_chosen(places);
        if (!is_loop || !stripped)
            put_step(out, at, (size_t)((stripped ? options : end + is_loop) - at));
        if (is_loop) {
            end = copy_steps(end + 1, places, out);
            end += *end == ')';
            sire_text_puts(out, stripped ? "" : ")");
        }
        out->length = dropped ? start : out->length;
        at = end + (*end == ',');
    }
    return at;
}

void cut_pipeline(const char *passes, range *places, sire_text *out)
{
    copy_steps(passes, places, out);
}
