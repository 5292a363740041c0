/* Which function each place in the source belongs to. A function with no name counts as part of the
 * one around it. */
#include "profile.h"

#include <sire/host.h>

#include <stdlib.h>

enum { IS_OWN = 1 };

typedef struct {
    sire_profile *p;
    sire_global *global;
    sire_map visited; /* values */
} survey;

static uint32_t add_function(sire_profile *p, const char *name, sire_loc loc)
{
    SIRE_PUSH(&p->functions,
              ((sire_profile_row){.name = sire_word_of(p->context, name)->bytes, .loc = loc}));
    return (uint32_t)p->functions.count - 1;
}

static uint64_t start_key(uint32_t origin, value name)
{
    return sire_mix(origin, sire_hash_data(name)) | 1;
}

static void note_place(sire_profile *p, sire_loc loc, uint32_t function)
{
    if (loc && !sire_map_get(&p->by_place, loc).number)
        sire_map_at(&p->by_place, loc)->number = function;
}

static void note_start(sire_profile *p, sire_loc loc, value name, uint32_t function, bool is_own)
{
    sire_slot *slot = sire_map_at(&p->by_start, start_key(loc, name));
    slot->number = slot->number ? slot->number : (uint64_t)function << 1 | is_own;
    note_place(p, loc, function);
}

/* Of a law that no function of the program stands for. */
static uint64_t start_of_law(sire_profile *p, value law)
{
    value name = sire_law_name(law);
    uint64_t known = sire_map_get(&p->by_start, start_key(sire_law_origin(law), name)).number;
    if (known)
        return known;
    sire_text text = {0};
    if (is_nat(name) && name != word(0))
        sire_format_nat(&text, name, SIRE_NAT_STRING);
    bool is_quoted = text.length > 0 && text.bytes[0] == '"';
    text.length -= is_quoted;
    uint32_t function = add_function(
        p, text.length ? sire_text_string(&text) + is_quoted : "(nameless)", sire_law_origin(law));
    free(text.bytes);
    note_start(p, sire_law_origin(law), name, function, true);
    return (uint64_t)function << 1 | IS_OWN;
}

static void learn_value(survey *s, value v)
{
    if (is_nat(v) || sire_stack_is_low() || sire_map_at(&s->visited, sire_key(v))->number++)
        return;
    if (kind_of(v) == SIRE_LAW && sire_law_origin(v) &&
        !sire_map_get(&s->p->by_place, sire_law_origin(v)).number && sire_is_function(v))
        start_of_law(s->p, v);
    for (size_t i = 0; sire_part_of(v, i); i++)
        learn_value(s, sire_part_of(v, i));
}

static void learn_code(survey *s, const sire_expr *e, const sire_word *let, uint32_t function)
{
    sire_profile *p = s->p;
    if (e->kind == SIRE_FN) {
        const sire_word *own = e->fn->self->word ? e->fn->self->word : let;
        bool is_whole = e == s->global->code;
        if (own && !is_whole && s->global->item->kind == SIRE_DEFINITION) {
            char *name = sire_format("%s.%s", sire_global_name(p->context, s->global),
                                     sire_var_name(p->context, &(sire_var){.word = own}) + 1);
            function = add_function(p, name, e->loc);
            free(name);
        }
        note_start(p, e->loc, e->fn->tag, function,
                   is_whole || (own && s->global->item->kind == SIRE_DEFINITION));
    }
    if (e->kind == SIRE_CALL)
        note_place(p, e->loc, function);
    for (uint32_t i = 0; sire_child(e, i); i++)
        learn_code(s, *sire_child(e, i),
                   e->kind == SIRE_BLOCK && i < e->block.count ? e->block.lets[i]->word : NULL,
                   function);
}

static void learn_versions(const survey *s, uint32_t function)
{
    value law = sire_known_value(s->global);
    law = kind_of(law) == SIRE_PIN ? sire_pin_item(law) : law;
    note_start(s->p, sire_law_origin(law), sire_law_name(law), function, true);
}

void learn_functions(sire_profile *p, sire_program *program)
{
    survey s = {.p = p};
    uint32_t assertions = add_function(p, "(assertions)", 0);
    SIRE_EACH_GLOBAL (global, program) {
        sire_item_kind kind = global->item->kind;
        s.global = global;
        if (kind == SIRE_DEFINITION && sire_is_atom(global->code) && !global->versions)
            continue;
        uint32_t function =
            kind == SIRE_ASSERTION ? assertions
            : kind == SIRE_QUERY
                ? add_function(p, "(expression)", global->loc)
                : add_function(p, sire_global_name(p->context, global), global->loc);
        if (global->versions)
            learn_versions(&s, function);
        learn_code(&s, global->code, NULL, function);
        note_start(p, global->loc, word(0), function, kind != SIRE_DEFINITION);
    }
    SIRE_EACH_GLOBAL (global, program)
        if (global->code->kind == SIRE_CONST)
            learn_value(&s, global->code->constant.value);
    sire_map_free(&s.visited);
}

void identify_place(void *profile, value law, meter_place *place)
{
    sire_profile *p = profile;
    uint32_t own_origin = sire_law_origin(law);
    uint64_t start = sire_map_get(&p->by_start, start_key(own_origin, sire_law_name(law))).number;
    /* A pass may have made a law of code that was written in a function. */
    if (!start && own_origin && sire_law_name(law) == word(0))
        start = sire_map_get(&p->by_place, own_origin).number << 1;
    start = start ? start : start_of_law(p, law);
    uint64_t written_in = place->origin && place->origin != own_origin
                              ? sire_map_get(&p->by_place, place->origin).number
                              : 0;
    place->function = (uint32_t)(written_in ? written_in : start >> 1);
    place->is_call = start & IS_OWN;
    place->origin = place->origin ? place->origin : own_origin;
}
