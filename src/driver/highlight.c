/* Colours printed .sir for a terminal. The printer writes no comments, so there are none to skip.
 */
#include "driver.h"

#include <ctype.h>

static size_t quoted_length(const char *text, size_t left)
{
    size_t length = 1;
    while (length < left && text[length] != text[0])
        length += text[length] == '\\' ? 2 : 1;
    return length < left ? length + 1 : left;
}

static size_t name_length(const char *text, size_t left)
{
    size_t length = 0;
    while (length < left && (isalnum((unsigned char)text[length]) || text[length] == '_'))
        length++;
    return length +
           (length < left && text[length] == '`' ? quoted_length(text + length, left - length) : 0);
}

void highlight_sir(const sire_text *plain, sire_text *out)
{
    for (size_t at = 0, length = 0; at < plain->length; at += length) {
        const char *text = plain->bytes + at;
        size_t left = plain->length - at;
        const char *colour = NULL;
        length = name_length(text, left);
        if (length > 0) {
            colour = isdigit((unsigned char)*text) ? "35" : "33";
        } else if (*text == '@' || (*text == '%' && left > 1 && text[1] != '[')) {
            length = 1 + name_length(text + 1, left - 1);
            colour = *text == '@' ? "1;34" : "36";
        } else {
            length = *text == '"' ? quoted_length(text, left) : 1;
            colour = *text == '"' ? "32" : *text == '\\' ? "35" : *text == '*' ? "1;31" : NULL;
        }
        if (colour)
            sire_text_printf(out, "\033[%sm", colour);
        sire_text_add(out, text, length);
        sire_text_puts(out, colour ? "\033[0m" : "");
    }
}
