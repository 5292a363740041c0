/* Interned words, and the names that are made of them. */
#include "../../ir/context.h"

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

const sire_word *sire_intern(sire_context *context, const void *bytes, size_t length)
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

const sire_word *sire_word_of(sire_context *context, const char *string)
{
    return sire_intern(context, string, strlen(string));
}

static uint64_t numbered_key(const sire_word *word, uint32_t number)
{
    return (uint64_t)(word ? word->id : 0) << 32 | number;
}

void **name_slot(name_table *table, const sire_word *word, uint32_t number)
{
    if (number)
        return &sire_map_at(&table->numbered, numbered_key(word, number))->pointer;
    size_t id = word ? word->id : 0;
    if (id >= table->capacity) {
        size_t capacity = 2 * id + 16;
        table->by_word = sire_realloc(table->by_word, capacity, sizeof(void *));
        memset(table->by_word + table->capacity, 0, (capacity - table->capacity) * sizeof(void *));
        table->capacity = capacity;
    }
    return &table->by_word[id];
}

void *name_lookup(const name_table *table, const sire_word *word, uint32_t number)
{
    if (number)
        return sire_map_get(&table->numbered, numbered_key(word, number)).pointer;
    size_t id = word ? word->id : 0;
    return id < table->capacity ? table->by_word[id] : NULL;
}

void name_table_free(name_table *table)
{
    free(table->by_word);
    sire_map_free(&table->numbered);
    *table = (name_table){0};
}

void name_spell(sire_text *out, const sire_word *word, uint32_t number)
{
    if (number)
        sire_text_number(out, number - 1);
    if (word && word->is_plain)
        sire_text_add(out, word->bytes, word->length);
    else if (word)
        sire_text_quote(out, '`', word->bytes, word->length);
}

static const char *spelt(sire_context *context, char sigil, const sire_word *word, uint32_t number)
{
    sire_text text = {0};
    sire_text_putc(&text, sigil);
    name_spell(&text, word, number);
    const sire_word *name = sire_intern(context, text.bytes, text.length);
    free(text.bytes);
    return name->bytes;
}

const char *sire_global_name(sire_context *context, const sire_global *global)
{
    if (global->item->kind == SIRE_DEFINITION)
        return spelt(context, '@', global->word, global->number);
    return global->item->kind == SIRE_ASSERTION ? "an assertion" : "the expression";
}

const char *sire_var_name(sire_context *context, const sire_var *var)
{
    return var->word || var->number ? spelt(context, '%', var->word, var->number)
                                    : "a nameless variable";
}
