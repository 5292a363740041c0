/* Growing text. */
#include <sire/support.h>

#include <stdio.h>
#include <string.h>

void sire_text_reserve(sire_text *text, size_t more)
{
    if (text->length + more < text->capacity)
        return;
    text->capacity = 2 * text->capacity + more + 64;
    text->bytes = sire_realloc(text->bytes, text->capacity, 1);
}

void sire_text_add(sire_text *text, const void *bytes, size_t length)
{
    if (length == 0)
        return;
    sire_text_reserve(text, length);
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
}

void sire_text_puts(sire_text *text, const char *string)
{
    sire_text_add(text, string, strlen(string));
}

void sire_text_number(sire_text *text, uint64_t number)
{
    if (number < 10) {
        sire_text_putc(text, (char)('0' + number));
        return;
    }
    char digits[20];
    size_t first = sizeof digits;
    for (; number; number /= 10)
        digits[--first] = (char)('0' + number % 10);
    sire_text_add(text, digits + first, sizeof digits - first);
}

void sire_text_vprintf(sire_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length <= 0)
        return;
    sire_text_reserve(text, (size_t)length);
    vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void sire_text_printf(sire_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void sire_text_quote(sire_text *text, char quote, const void *bytes, size_t length)
{
    sire_text_putc(text, quote);
    for (size_t i = 0; i < length; i++) {
        unsigned char c = ((const unsigned char *)bytes)[i];
        if (c == '\n' || c == '\t') {
            sire_text_puts(text, c == '\n' ? "\\n" : "\\t");
        } else if (c < ' ' || c > '~') {
            sire_text_printf(text, "\\x%02x", c);
        } else {
            if (c == '\\' || c == (unsigned char)quote)
                sire_text_putc(text, '\\');
            sire_text_putc(text, (char)c);
        }
    }
    sire_text_putc(text, quote);
}

char *sire_text_string(sire_text *text)
{
    sire_text_reserve(text, 0);
    text->bytes[text->length] = '\0';
    return text->bytes;
}

size_t sire_utf8_length(const unsigned char *bytes, size_t left)
{
    size_t length =
        bytes[0] < 0xC2 || bytes[0] > 0xF4 ? 0 : 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (length == 0 || length > left)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    unsigned start = (unsigned)bytes[0] << 8 | bytes[1];
    bool overlong = (start >= 0xE080 && start < 0xE0A0) || (start >= 0xF080 && start < 0xF090);
    return overlong || (start >= 0xEDA0 && start < 0xEE00) || start >= 0xF490 ? 0 : length;
}

void sire_text_json(sire_text *text, const char *bytes, size_t length)
{
    sire_text_putc(text, '"');
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)bytes[i];
        size_t sequence = sire_utf8_length((const unsigned char *)bytes + i, length - i);
        if (sequence) {
            sire_text_add(text, bytes + i, sequence);
            i += sequence - 1;
        } else if (c == '"' || c == '\\' || c == '\n') {
            sire_text_putc(text, '\\');
            sire_text_putc(text, c == '\n' ? 'n' : (char)c);
        } else if (c < ' ' || c > '~' ||
                   (c == '<' && i + 1 < length && (bytes[i + 1] == '/' || bytes[i + 1] == '!'))) {
            sire_text_printf(text, "\\u%04x", c);
        } else {
            sire_text_putc(text, (char)c);
        }
    }
    sire_text_putc(text, '"');
}
