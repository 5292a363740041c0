/* Interned words. */
#include "context.h"

#include <stdlib.h>
#include <string.h>

static bool is_plain(const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        char c = bytes[i];
        bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
        if (!letter && (i == 0 || c < '0' || c > '9'))
            return false;
    }
    return length > 0;
}

static const sire_word *find_or_add(sire_context *context, const void *bytes, size_t length)
{
    if (length == 0)
        bytes = "";
    for (uint64_t key = sire_mix_bytes(0, bytes, length) | 1;; key += 2) {
        sire_slot *slot = sire_map_at(&context->words, key);
        sire_word *word = slot->pointer;
        if (word && word->length == length && memcmp(word->bytes, bytes, length) == 0)
            return word;
        if (word)
            continue;
        word = sire_arena_alloc(&context->arena, sizeof *word + length + 1);
        word->id = ++context->word_count;
        word->length = (uint32_t)length;
        word->is_plain = is_plain(bytes, length);
        memcpy(word->bytes, bytes, length);
        slot->pointer = word;
        return word;
    }
}

/* Most words are short and were seen a moment ago. Such a word and its length fit in one number. */
const sire_word *sire_intern(sire_context *context, const void *bytes, size_t length)
{
    if (length == 0 || length >= sizeof(uint64_t))
        return find_or_add(context, bytes, length);
    uint64_t packed = length;
    for (size_t i = 0; i < length; i++)
        packed = packed << 8 | ((const unsigned char *)bytes)[i];
    recent_word *recent = &context->recent_words[sire_mix(0, packed) % RECENT_WORDS];
    if (recent->packed != packed)
        *recent = (recent_word){packed, find_or_add(context, bytes, length)};
    return recent->word;
}

const sire_word *sire_word_of(sire_context *context, const char *string)
{
    return sire_intern(context, string, strlen(string));
}
