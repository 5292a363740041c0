/* Reading on after an error, so that one run reports all that are independent.
 *
 * A name is *lost* if a command that failed would or might have bound it. Code that uses a lost
 * name fails in silence, since its own error would only follow from the first. */
#include "state.h"

#include <ctype.h>
#include <string.h>

static sire_value binding_of(const sire_reader *r, sire_value name)
{
    sire_value binding = sire_tab_get(r->state[STATE_SCOPE], name);
    return binding ? binding : sire_nat(0);
}

void lose_name(sire_reader *r, sire_value name)
{
    sire_values_push(&r->bindings, binding_of(r, name));
    sire_map_at(&r->lost, sire_key(word_of_nat(r, name)))->pointer = binding_of(r, name);
}

/* It is found again once something binds it anew. */
bool is_lost(sire_reader *r, sire_value name)
{
    if (r->failures == 0)
        return false;
    sire_value when_lost = sire_map_get(&r->lost, sire_key(word_of_nat(r, name))).pointer;
    sire_value now = binding_of(r, name);
    return now == sire_nat(0) ? when_lost || r->has_lost_imports : now == when_lost;
}

void lose_unbound_words(sire_reader *r, const char *text, size_t length)
{
    for (size_t at = 0, end = 0; at < length; at = end + 1) {
        for (end = at; end < length && (isalnum((unsigned char)text[end]) || text[end] == '_');)
            end++;
        sire_value name = sire_nat_from_bytes(text + at, end - at);
        if (end > at && !isdigit((unsigned char)text[at]) && binding_of(r, name) == sire_nat(0))
            lose_name(r, name);
    }
}

bool block_uses_lost_name(sire_reader *r)
{
    for (size_t i = 0; r->failures > 0 && i < r->maker.located.count; i++) {
        rex tree = rex_open(&r->maker, r->maker.located.items[i]);
        if (tree.style == REX_WORD && is_lost(r, tree.text))
            return true;
    }
    return false;
}

bool read_on(sire_reader *r)
{
    if (r->status != SIRE_BAD_INPUT)
        return r->status == SIRE_OK;
    r->failures++;
    r->is_flawed = true;
    r->has_met_limit |= sire_bound_of(take_failure(r->context)) != NULL;
    r->status = r->has_met_limit ? r->status : SIRE_OK;
    return !r->has_met_limit;
}

bool end_command(sire_reader *r)
{
    bool goes_on = read_on(r);
    r->is_flawed = false;
    return goes_on;
}

/* A line at the margin starts a command, unless its rune makes it the rest of a definition. */
void skip_broken_block(rex_reader *reader)
{
    const sire_source *source = reader->source;
    reader->failed = false;
    while (reader->at < source->length) {
        const char *line = source->text + reader->at;
        if (line[strspn(line, " \t")] == '\n' || *line == '=' || *line == '(' ||
            isalpha((unsigned char)*line))
            return;
        const char *end = memchr(line, '\n', source->length - reader->at);
        reader->at = end ? (size_t)(end + 1 - source->text) : source->length;
    }
}
