/* Names, each of which is a word and a number: tables of them, and their spelling. */
#include "../records.h"

#include <stdlib.h>
#include <string.h>

void **name_slot_anew(name_table *table, const sire_word *word, uint32_t number)
{
    if (number)
        return &sire_map_at(&table->numbered, numbered_key(word, number))->pointer;
    size_t id = word ? word->id : 0;
    size_t capacity = 2 * id + 16;
    table->by_word = sire_realloc(table->by_word, capacity, sizeof(void *));
    memset(table->by_word + table->capacity, 0, (capacity - table->capacity) * sizeof(void *));
    table->capacity = capacity;
    return &table->by_word[id];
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
