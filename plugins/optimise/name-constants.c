/* name-constants: replaces a constant by the earlier global that has that very function as its
 * value, and a constant partial application of one by a call. Macros embed functions as
 * constants, which no other pass can see into. */
#include <sire/plugin.h>

#include <stdlib.h>

enum { FUNCTION_STEPS = 1000000 };

typedef struct namesake {
    sire_global *global;
    struct namesake *earlier;
} namesake;

typedef struct {
    sire_map by_tag;
    sire_arena arena;
    const sire_item *last_indexed;
} function_index;

static uint64_t key_of(sire_value tag)
{
    sire_text bytes = {0};
    sire_nat_bytes(tag, &bytes);
    uint64_t key = sire_mix_bytes(0, bytes.bytes, bytes.length) | 1;
    free(bytes.bytes);
    return key;
}

/* The host hides frozen globals from this pass, so they are found by walking the items. */
static void index_up_to(sire_run *run, const sire_item *end)
{
    function_index *known = run->state;
    const sire_item *item = known->last_indexed ? known->last_indexed : run->program->first;
    for (; item != end; item = item->next) {
        const sire_expr *code = item->kind == SIRE_DEFINITION ? item->global->code : NULL;
        if (!code || code->kind != SIRE_FN || !code->fn->pinned)
            continue;
        sire_slot *slot = sire_map_at(&known->by_tag, key_of(code->fn->tag));
        namesake added = {item->global, slot->pointer};
        slot->pointer = sire_arena_copy(&known->arena, &added, sizeof added);
    }
    known->last_indexed = end;
}

static sire_global *global_with_value(sire_run *run, sire_value value)
{
    if (sire_kind_of(value) != SIRE_PIN || sire_kind_of(sire_pin_item(value)) != SIRE_LAW ||
        sire_kind_of(sire_law_name(sire_pin_item(value))) != SIRE_NAT)
        return NULL;
    uint64_t key = key_of(sire_law_name(sire_pin_item(value)));
    for (const namesake *n = sire_map_get(&((function_index *)run->state)->by_tag, key).pointer; n;
         n = n->earlier) {
        sire_value own = sire_try_global_value(run, n->global, FUNCTION_STEPS);
        if (own && sire_compare(own, value) == 0)
            return n->global;
    }
    return NULL;
}

static sire_expr *name(void *data, sire_expr *e)
{
    sire_run *run = data;
    if (e->kind != SIRE_CONST)
        return e;
    sire_value value = e->constant.value;
    size_t count = sire_kind_of(value) == SIRE_APP ? sire_app_count(value) : 0;
    sire_global *global = global_with_value(run, count ? sire_app_head(value) : value);
    if (!global || !sire_may_rewrite(run, e, "named a constant"))
        return e;
    sire_expr *call = sire_new_call(run->program, sire_new_global_ref(run->program, global, e->loc),
                                    NULL, count, e->loc);
    for (size_t i = 0; i < count; i++)
        call->call.args[i] = sire_new_const(run->program, sire_app_args(value)[i], e->loc);
    return call;
}

static void name_constants(sire_run *run, sire_global *global)
{
    index_up_to(run, global->item);
    global->code = sire_rewrite(global->code, name, run);
}

static void free_index(sire_run *run)
{
    sire_map_free(&((function_index *)run->state)->by_tag);
    sire_arena_free(&((function_index *)run->state)->arena);
}

SIRE_PASS(.name = "name-constants", .summary = "Replace embedded functions by their globals",
          .takes = SIRE_STAGE_INLINED | SIRE_STAGE_FUN | SIRE_STAGE_COUNTED | SIRE_STAGE_LIFTED,
          .optimises = true, .settles = true, .state_size = sizeof(function_index),
          .run_global = name_constants, .finish = free_index);
