/* A string is a nat with a byte for each character, but is UTF-8 outside the program. */
#include "reaver.h"

/* The length of the UTF-8 character at `at`, or 0 if there is none. */
static size_t decode(const uint8_t *at, size_t room, uint32_t *character)
{
    size_t length = *at < 0x80   ? 1
                    : *at < 0xc2 ? 0
                    : *at < 0xe0 ? 2
                    : *at < 0xf0 ? 3
                    : *at < 0xf5 ? 4
                                 : 0;
    *character = length > 1 ? *at & (0x7fU >> length) : *at;
    for (size_t i = 1; i < length; i++) {
        if (i >= room || (at[i] & 0xc0) != 0x80)
            return 0;
        *character = *character << 6 | (at[i] & 0x3f);
    }
    return length;
}

/* Character i counts 256^i times its code point, so that one above 255 carries into the next. */
value nat_of_utf8(const char *text, size_t length, const char **malformed)
{
    enum { ROOM_FOR_CARRY = 4 };
    bool is_ascii = true;
    for (size_t i = 0; i < length; i++)
        is_ascii &= (uint8_t)text[i] < 0x80;
    if (is_ascii)
        return sire_nat_from_bytes(text, length);
    value made = nat_start(length + ROOM_FOR_CARRY);
    uint8_t *bytes = nat_storage(made);
    uint32_t carry = 0;
    for (size_t at = 0, size = 0; at < length || carry; at += size, carry >>= 8) {
        uint32_t character = 0;
        size = at < length ? decode((const uint8_t *)text + at, length - at, &character) : 0;
        if (at < length && size == 0) {
            *malformed = text + at;
            return NULL;
        }
        *bytes++ = (uint8_t)(carry += character);
    }
    return nat_finish(made);
}

void append_as_utf8(sire_text *out, const void *latin1, size_t length)
{
    for (const uint8_t *c = latin1; length-- > 0; c++) {
        if (*c >= 0x80)
            sire_text_putc(out, (char)(0xc0 | *c >> 6));
        sire_text_putc(out, (char)(*c >= 0x80 ? 0x80 | (*c & 0x3f) : *c));
    }
}
