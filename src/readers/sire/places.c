/* Places for code that a macro has rebuilt, as the prelude's do with every definition. Each name in
 * it is taken for the next use of that word in the definition's source. */
#include "state.h"

#include <stdlib.h>

void start_places(sire_reader *r, sire_value block)
{
    sire_map_free(&r->places.first);
    free(r->places.uses.items);
    r->places = (lost_places){.definitions = block};
}

static sire_value first_word(sire_reader *r, sire_value tree)
{
    rex opened = rex_open(&r->maker, tree);
    while (rex_is_node(&opened) && sire_row_length(opened.sons) > 0)
        opened = rex_open(&r->maker, rex_kid(&opened, 0));
    return rex_is_leaf(&opened) ? opened.text : NULL;
}

/* Definitions with no blank line between them are one block, each the heir of the one before. */
static sire_value next_definition(sire_reader *r, sire_value tree)
{
    rex node = rex_open(&r->maker, tree);
    rex heir = node.heir ? rex_open(&r->maker, node.heir) : (rex){0};
    return has_builtin_rune(&heir, "=") ? node.heir : NULL;
}

static void list_uses(sire_reader *r)
{
    SIRE_PUSH(&r->places.uses, ((word_use){0}));
    for (size_t i = r->maker.located.count; i-- > 0;) {
        rex leaf = rex_open(&r->maker, r->maker.located.items[i]);
        if (leaf.style != REX_WORD)
            continue;
        sire_slot *first = sire_map_at(&r->places.first, sire_key(word_of_nat(r, leaf.text)));
        word_use use = {rex_location(&r->maker, leaf.whole), (uint32_t)first->number};
        first->number = r->places.uses.count;
        SIRE_PUSH(&r->places.uses, use);
    }
}

static sire_loc guess_place(sire_reader *r, const sire_word *word)
{
    if (!word || !r->places.end)
        return r->at.loc;
    if (r->places.uses.count == 0)
        list_uses(r);
    const word_use *uses = r->places.uses.items;
    sire_slot *first = sire_map_at(&r->places.first, sire_key(word));
    while (first->number && uses[first->number].loc < r->places.start)
        first->number = uses[first->number].next;
    word_use found = uses[first->number];
    if (!found.loc || found.loc >= r->places.end)
        return r->at.loc;
    first->number = found.next;
    return found.loc;
}

sire_loc place_of_name(sire_reader *r, const sire_word *word, sire_value tree)
{
    sire_loc own = tree ? rex_location(&r->maker, tree) : 0;
    return own ? own : tree ? guess_place(r, word) : r->at.loc;
}

sire_loc place_of_function(const sire_reader *r, const sire_var *first_param, bool is_inner)
{
    bool is_lost = r->places.end && is_inner && r->at.loc == r->places.start;
    return is_lost ? first_param->loc : r->at.loc;
}

void find_definition(sire_reader *r, sire_value name)
{
    sire_value tree = r->places.definitions;
    rex node = tree && r->at.macro ? rex_open(&r->maker, tree) : (rex){0};
    sire_value named = has_builtin_rune(&node, "=") ? first_word(r, tree) : NULL;
    if (!named || sire_compare(named, name) != 0)
        return;
    sire_value next = r->places.definitions = next_definition(r, tree);
    r->places.start = r->at.loc = rex_location(&r->maker, tree);
    r->places.end = next ? rex_location(&r->maker, next) : UINT32_MAX;
    guess_place(r, word_of_nat(r, name));
}
