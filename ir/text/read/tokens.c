/* The insides of tokens: names, escapes, and characters that start none. */
#include "reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool token_unescape(reader *r, const char *text, size_t length, sire_loc loc)
{
    r->bytes.length = 0;
    for (size_t i = 1; i + 1 < length; i++) {
        char c = text[i];
        if (c != '\\') {
            size_t size = (unsigned char)c < 0x80
                              ? 1
                              : sire_utf8_length((const unsigned char *)text + i, length - i);
            if (size == 0) {
                reader_error(r, loc + (sire_loc)i,
                             "this is not UTF-8; save the file in that encoding, or write \\x%02x",
                             (unsigned char)c);
                return false;
            }
            sire_text_add(&r->bytes, text + i, size);
            i += size - 1;
            continue;
        }
        c = text[++i];
        if (c == 'x' && isxdigit((unsigned char)text[i + 1]) &&
            isxdigit((unsigned char)text[i + 2])) {
            c = (char)strtol((char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16);
            i += 2;
        } else if (c == '\n') {
            i += strspn(text + i + 1, " \t");
            continue;
        } else if (c == 'n' || c == 't') {
            c = c == 'n' ? '\n' : '\t';
        } else if (c != '\\' && c != text[0]) {
            reader_error(r, loc + (sire_loc)i - 1,
                         "unknown escape; there are \\n, \\t, \\xHH, \\\\ and \\%c", text[0]);
            return false;
        }
        sire_text_putc(&r->bytes, c);
    }
    return true;
}

const sire_word *token_join_digits(reader *r, const char *text, size_t length)
{
    r->bytes.length = 0;
    for (size_t i = 0; i < length; i++)
        if (isdigit((unsigned char)text[i]))
            sire_text_putc(&r->bytes, text[i]);
    return sire_intern(r->context, r->bytes.bytes, r->bytes.length);
}

bool token_name(reader *r, const char *text, size_t length, sire_loc loc, written_name *name)
{
    *name = (written_name){.binds_nothing = length == 1 && text[0] == '_'};
    size_t digits = 0;
    uint64_t number = 0;
    for (; digits < length && text[digits] >= '0' && text[digits] <= '9'; digits++) {
        number = 10 * number + (uint64_t)(text[digits] - '0');
        if (number > INT32_MAX) {
            reader_error(r, loc, "the number in a name may be at most %d", INT32_MAX);
            return false;
        }
        name->number = (uint32_t)number + 1;
    }
    if (digits == length)
        return true;
    if (text[digits] != '`')
        name->word = sire_intern(r->context, text + digits, length - digits);
    else if (token_unescape(r, text + digits, length - digits, loc + (sire_loc)digits))
        name->word = sire_intern(r->context, r->bytes.bytes, r->bytes.length);
    return !r->failed;
}

void token_reject(reader *r, const char *text, sire_loc loc)
{
    unsigned char c = (unsigned char)text[0];
    r->errors.is_hopeless = c == '#' && text[1] == '#';
    bool sigil = c == '%' || c == '@';
    if (c == '"')
        reader_error(r, loc, "this string does not end on its line");
    else if (c == '`' || (sigil && text[1] == '`'))
        reader_error(r, loc, "this name lacks its closing backtick");
    else if (sigil)
        reader_error(r, loc, "expected a name after '%c'; put an unusual one in backticks", c);
    else if (c == '#' && text[1] == '#')
        reader_error(r, loc, "unexpected '#'; for Sire source, name the file .sire or use -x=sire");
    else if ((c == '/' && (text[1] == '/' || text[1] == '*')) || (c == '#' && text[1] == ' ') ||
             (c == '-' && text[1] == '-'))
        reader_error(r, loc, "unexpected '%c'; a comment starts with ';'", c);
    else if (c > ' ' && c <= '~')
        reader_error(r, loc, "unexpected '%c'", c);
    else
        reader_error(r, loc, "unexpected byte 0x%02x; outside comments and quotes, .sir is ASCII",
                     c);
}
