/* raise: turns compiled code back into functions, so that the other passes can see into it.
 *
 * It starts from each global that is a constant function, as all of a seed or of PLAN assembly are.
 * Each function that this reaches becomes one global, however often it is held. A jet or a pin of
 * data becomes a global too, but stays a constant; and so does a law that is data. A call of an
 * operation by name becomes a call of that operation's wrapper. */
#include "raise.h"

#include <stdlib.h>

typedef struct {
    sire_value value;
    sire_global *global;
} raised;

typedef struct {
    sire_map digests;   /* by address */
    sire_map by_digest; /* open addressing; a `raised` */
    sire_arena arena;
    const sire_item *last_noted;
    bool has_looked, has_source;
} progress;

/* Equal for equal values, which a compiler often writes out many times. */
static uint64_t digest_of(sire_run *run, sire_value value)
{
    progress *p = run->state;
    uint64_t digest = sire_kind_of(value);
    if (sire_kind_of(value) == SIRE_NAT)
        return sire_hash_code(&(sire_expr){.kind = SIRE_CONST, .constant.value = value});
    if (sire_map_get(&p->digests, sire_key(value)).number)
        return sire_map_get(&p->digests, sire_key(value)).number;
    if (sire_kind_of(value) == SIRE_LAW)
        digest = sire_mix(digest_of(run, sire_law_name(value)), sire_arity(value));
    for (size_t i = 0; sire_part_of(value, i); i++)
        digest = sire_mix(digest, digest_of(run, sire_part_of(value, i)));
    sire_keep(run->program, value);
    return sire_map_at(&p->digests, sire_key(value))->number = digest | 1;
}

/* Its global is NULL until it has one. */
static raised *entry_for(sire_run *run, sire_value value)
{
    progress *p = run->state;
    for (uint64_t key = digest_of(run, value);; key += 2) {
        sire_slot *slot = sire_map_at(&p->by_digest, key);
        if (!slot->pointer)
            slot->pointer = sire_arena_copy(&p->arena, &(raised){value, NULL}, sizeof(raised));
        if (sire_compare(((raised *)slot->pointer)->value, value) == 0)
            return slot->pointer;
    }
}

static bool is_closure(sire_run *run, sire_value value)
{
    return sire_kind_of(value) == SIRE_APP &&
           (can_raise(run, sire_app_head(value)) || sire_jet_of(sire_app_head(value)));
}

/* A pinned nat is as much an atom as a nat. */
static bool is_worth_a_global(sire_value value)
{
    return sire_kind_of(value) == SIRE_PIN && sire_kind_of(sire_pin_item(value)) != SIRE_NAT;
}

/* NULL if the value is to stay a constant. */
static sire_expr *raise_value(sire_run *run, sire_value value, sire_loc loc)
{
    if (can_raise(run, value))
        return raise_function(run, value, loc);
    if (!is_closure(run, value))
        return NULL;
    sire_expr *call = sire_new_call(run->program, code_for(run, sire_app_head(value), loc), NULL,
                                    sire_app_count(value), loc);
    for (size_t i = 0; i < sire_app_count(value); i++)
        call->call.args[i] = code_for(run, sire_app_args(value)[i], loc);
    return call;
}

static const sire_word *name_for(sire_run *run, sire_value value)
{
    sire_value law = sire_kind_of(value) == SIRE_PIN ? sire_pin_item(value) : value;
    const sire_global *unpinned = law == value ? NULL : entry_for(run, law)->global;
    if (unpinned && unpinned->word)
        return unpinned->word;
    sire_text name = {0};
    if (sire_kind_of(law) == SIRE_LAW && sire_kind_of(sire_law_name(law)) == SIRE_NAT)
        sire_nat_bytes(sire_law_name(law), &name);
    const sire_word *word = sire_intern(run->context, name.bytes, name.length);
    free(name.bytes);
    return word->is_plain
               ? word
               : sire_word_of(run->context, sire_kind_of(law) == SIRE_LAW ? "law" : "data");
}

sire_expr *code_for(sire_run *run, sire_value value, sire_loc loc)
{
    bool may_be_code =
        sire_kind_of(value) == SIRE_LAW || is_worth_a_global(value) ||
        (sire_kind_of(value) == SIRE_APP && sire_kind_of(sire_app_head(value)) != SIRE_NAT);
    raised *entry = may_be_code ? entry_for(run, value) : NULL;
    if (entry && !entry->global) {
        sire_expr *code = raise_value(run, value, loc);
        if (code || is_worth_a_global(value))
            entry->global = sire_add_global(run->program, run->global->item, name_for(run, value),
                                            code ? code : sire_new_const(run->program, value, loc),
                                            code ? code->loc : loc);
        sire_count(run, "made a global", entry->global != NULL);
    }
    return entry && entry->global ? sire_new_global_ref(run->program, entry->global, loc)
                                  : sire_new_const(run->program, value, loc);
}

/* The host hides jets and #[exact] globals from this pass, but others must come to name them. */
static void note_frozen_globals(sire_run *run)
{
    progress *p = run->state;
    const sire_item *item = p->last_noted ? p->last_noted->next : run->program->first;
    for (; item != run->global->item; p->last_noted = item, item = item->next) {
        sire_expr *code = item->kind == SIRE_DEFINITION ? item->global->code : NULL;
        if (code && code->kind == SIRE_CONST && sire_kind_of(code->constant.value) != SIRE_NAT &&
            sire_is_frozen(run, item->global) && !entry_for(run, code->constant.value)->global)
            entry_for(run, code->constant.value)->global = item->global;
    }
}

static sire_expr *wrap(void *run, sire_expr *e)
{
    return wrap_request(run, e, true);
}

static bool has_source(sire_run *run)
{
    progress *p = run->state;
    for (const sire_item *item = run->program->first; !p->has_looked && item; item = item->next)
        p->has_source |= item->kind == SIRE_DEFINITION && item->global->code->kind != SIRE_CONST;
    p->has_looked = true;
    return p->has_source;
}

static void raise_global(sire_run *run, sire_global *global)
{
    sire_value value = global->code->kind == SIRE_CONST ? global->code->constant.value : NULL;
    if (!value && run->program->target->nats_are_data)
        global->code = sire_rewrite(global->code, wrap, run);
    if (!value || global->item->kind != SIRE_DEFINITION || sire_kind_of(value) == SIRE_NAT ||
        (sire_flag_option(run, "compiled-only") && has_source(run)))
        return;
    note_frozen_globals(run);
    bool is_code = can_raise(run, value) || is_closure(run, value);
    raised *entry = is_code || is_worth_a_global(value) ? entry_for(run, value) : NULL;
    if (is_code && sire_may_rewrite(run, global->code, "raised a constant"))
        global->code = entry->global ? sire_new_global_ref(run->program, entry->global, global->loc)
                                     : raise_value(run, value, global->loc);
    if (entry && !entry->global)
        entry->global = global;
}

static void finish(sire_run *run)
{
    progress *p = run->state;
    sire_map_free(&p->digests);
    sire_map_free(&p->by_digest);
    sire_arena_free(&p->arena);
}

static const sire_option options[] = {
    {"compiled-only", SIRE_FLAG, NULL, "Raise constants only if every global is one, as in a seed"},
    {0},
};

SIRE_PASS(.name = "raise", .summary = "Turn laws back into functions", .takes = SIRE_TREE_STAGES,
          .options = options, .optimises = true, .state_size = sizeof(progress),
          .run_global = raise_global, .finish = finish);
