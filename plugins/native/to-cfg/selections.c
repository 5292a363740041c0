/* Which selections are to be made early, so that nothing keeps a whole row for one part of it. */
#include "terms.h"

#include <stdlib.h>

enum { FUEL = 2000 };

typedef struct {
    const term *left_out;
    term_list selections;
    sire_map used_whole;
    bool has_call;
    uint32_t fuel;
} search;

bool is_fixed_selection(const term *t)
{
    return t->kind == TERM_INTRINSIC && sire_op_goes_on(t->op) &&
           sire_op_info_of(t->op)->cost == SIRE_CHEAP &&
           (t->count == 1 || t->args[0]->kind == TERM_CONSTANT);
}

variable *selected_from(const term *t)
{
    const term *whole = is_fixed_selection(t) && !t->lets ? t->args[t->count - 1] : NULL;
    return whole && !whole->lets && whole->variable && whole->variable->held ? whole->variable
                                                                             : NULL;
}

static void look_in(search *s, term *t)
{
    if (t == s->left_out || s->fuel == 0 || --s->fuel == 0)
        return;
    if (selected_from(t)) {
        SIRE_PUSH(&s->selections, t);
        return;
    }
    s->has_call |= t->kind == TERM_CALL || t->kind == TERM_APPLY;
    if (t->variable)
        sire_map_at(&s->used_whole, sire_key(t->variable))->number = true;
    for (const variable *v = t->lets; v; v = v->next)
        if (!v->held || v->knotted)
            look_in(s, v->value);
    for (uint32_t i = 0; i < t->count; i++)
        look_in(s, t->args[i]);
}

static search search_in(const term *t, const term *left_out)
{
    search s = {.left_out = left_out, .fuel = FUEL};
    look_in(&s, (term *)t);
    return s;
}

static void end_search(search *s)
{
    free((void *)s->selections.items);
    sire_map_free(&s->used_whole);
}

static bool uses_whole(const search *s, const term *selection)
{
    return sire_map_get(&s->used_whole, sire_key(selected_from(selection))).number;
}

term_list find_early_selections(const term *t)
{
    search s = search_in(t, NULL);
    term_list found = {0};
    for (size_t i = 0; i < s.selections.count; i++) {
        term *each = s.selections.items[i];
        const term *row = each->args[each->count - 1];
        bool is_split = !row->variable->is_used_whole && row->variable->selections > 1;
        if (each != t && (is_split || is_evaluated(row)) && !uses_whole(&s, each))
            SIRE_PUSH(&found, each);
    }
    end_search(&s);
    return found;
}

static bool selects_from(const search *s, const variable *row)
{
    for (size_t i = 0; i < s->selections.count; i++)
        if (selected_from(s->selections.items[i]) == row)
            return true;
    return false;
}

term_list find_selections_after(const term *first, const term *t)
{
    search inside = search_in(first, NULL);
    search after = inside.has_call && inside.selections.count ? search_in(t, first) : (search){0};
    term_list found = {0};
    for (size_t i = 0; i < after.selections.count; i++) {
        term *each = after.selections.items[i];
        if (!uses_whole(&after, each) && selects_from(&inside, selected_from(each)))
            SIRE_PUSH(&found, each);
    }
    end_search(&inside);
    end_search(&after);
    return found;
}

bool shares_row_with_sibling(const term *call, uint32_t index)
{
    search own = search_in(call->args[index], NULL);
    search others =
        own.has_call || !own.selections.count ? (search){0} : search_in(call, call->args[index]);
    bool shares = false;
    for (size_t i = 0; i < own.selections.count; i++) {
        const variable *row = selected_from(own.selections.items[i]);
        shares |= row->source && selects_from(&others, row);
    }
    end_search(&own);
    end_search(&others);
    return shares;
}
