/* What the grammar's rules build: expressions with unresolved names, and values. */
#include "reader.h"

#include <string.h>

sire_expr *action_name(reader *r, sire_kind kind, written_name name, sire_loc loc)
{
    sire_expr *e = sire_new_ref(r->program, NULL, loc);
    e->kind = kind;
    note_on_node(e)->word = name.word;
    note_on_node(e)->number = name.number;
    if (kind == SIRE_VAR && name.binds_nothing)
        reader_error(r, loc, "%%_ binds nothing, so it cannot be used");
    return e;
}

sire_var *action_binder(reader *r, written_name name, sire_loc loc)
{
    sire_var *var = sire_new_var(r->program, SIRE_PARAM, name.word, loc);
    var->number = name.number;
    var->scratch.number = name.binds_nothing || (!name.word && !name.number);
    SIRE_PUSH(&r->vars, var);
    return var;
}

void action_count(reader *r, const sire_word *key, sire_value amount, sire_loc loc)
{
    sire_var *var = r->vars.items[r->vars.count - 1];
    bool is_uses = strcmp(key->bytes, "uses") == 0;
    uint64_t number = 0;
    if (r->stage != SIRE_STAGE_COUNTED && r->stage != SIRE_STAGE_LIFTED)
        reader_error(r, loc, "only the counted and lifted stages have counts");
    else if (!is_uses && strcmp(key->bytes, "place") != 0)
        reader_error(r, loc, "expected 'uses' or 'place'");
    else if (!sire_nat_fits(amount, &number) || number > UINT32_MAX)
        reader_error(r, loc, "this count is too large");
    *(is_uses ? &var->uses : &var->place) = (uint32_t)number;
}

void action_let(reader *r, sire_binder kind, sire_expr *value)
{
    sire_var *let = r->vars.items[r->vars.count - 1];
    let->kind = kind;
    let->value = value;
    if (kind == SIRE_CONST_LET && r->stage != SIRE_STAGE_LIFTED)
        reader_error(r, let->loc, "only the lifted stage has 'const' lets");
}

sire_expr *action_block(reader *r, size_t lets, sire_expr *result, sire_loc loc)
{
    r->vars.count -= lets;
    return lets ? sire_new_block(r->program, r->vars.items + r->vars.count, lets, result, loc)
                : result;
}

sire_expr *action_call(reader *r, sire_expr *callee, size_t count)
{
    r->exprs.count -= count;
    return sire_new_call(r->program, callee, r->exprs.items + r->exprs.count, count, callee->loc);
}

static sire_value *pop_values(reader *r, size_t count)
{
    r->values.count -= count;
    return count ? r->values.items + r->values.count : NULL;
}

sire_expr *action_constant(reader *r, sire_nat_style style, sire_loc loc)
{
    sire_expr *e = sire_new_const(r->program, *pop_values(r, 1), loc);
    e->constant.style = style;
    return e;
}

sire_expr *action_fn(reader *r, attributes attrs, size_t arity, size_t captures, sire_expr *body,
                     sire_loc loc)
{
    r->vars.count -= 1 + arity;
    sire_var **binders = r->vars.items + r->vars.count;
    binders[0]->kind = SIRE_SELF;
    sire_expr *e = sire_new_fn(r->program, binders[0], binders + 1, arity, body, loc);
    e->fn->pinned = attrs.pin;
    e->fn->always_inline = attrs.always_inline;
    e->fn->tag = attrs.tag ? attrs.tag : e->fn->tag;
    if (captures == 0)
        return e;
    if (r->stage != SIRE_STAGE_COUNTED)
        reader_error(r, loc, "only the counted stage lists captures");
    /* These stay names until they are resolved. */
    r->exprs.count -= captures;
    e->fn->captures = sire_arena_copy(&r->program->arena, r->exprs.items + r->exprs.count,
                                      captures * sizeof(sire_expr *));
    e->fn->capture_count = (uint32_t)captures;
    return e;
}

sire_expr *action_local_fn(reader *r, attributes attrs, size_t arity, size_t captures, sire_loc loc)
{
    if (attrs.entry || attrs.exact || attrs.shared)
        reader_error(r, attrs.loc, "only a global can be #[entry], #[exact] or #[shared]");
    return action_fn(r, attrs, arity, captures, NULL, loc);
}

void action_attribute(reader *r, attributes *attrs, const sire_word *word, bool has_value,
                      sire_loc loc)
{
    const struct {
        const char *name;
        bool *flag;
    } known[] = {{"pin", &attrs->pin},       {"inline", &attrs->always_inline},
                 {"entry", &attrs->entry},   {"exact", &attrs->exact},
                 {"shared", &attrs->shared}, {"tag", NULL}};
    sire_suggestion suggestion = {.wanted = word->bytes};
    for (size_t i = 0; i < SIRE_COUNT(known); i++) {
        sire_suggest(&suggestion, known[i].name);
        if (strcmp(word->bytes, known[i].name) != 0)
            continue;
        bool is_flag = strcmp(known[i].name, "tag") != 0;
        if (is_flag && has_value)
            reader_error(r, loc, "#[%s] takes no value", word->bytes);
        else if (is_flag)
            *known[i].flag = true;
        else if (has_value && sire_kind_of(r->values.items[r->values.count - 1]) == SIRE_NAT)
            attrs->tag = sire_keep(r->program, *pop_values(r, 1));
        else
            reader_error(r, loc, "#[tag] takes a nat, as in #[tag(\\\"name\")]");
        return;
    }
    reader_unknown(r, loc, "attribute", &suggestion);
}

void action_named_value(reader *r, written_name name, sire_loc loc)
{
    sire_value value = name_lookup(&r->shared, name.word, name.number);
    const sire_global *global = sire_find_global(r->program, name.word, name.number);
    if (!value && !global) {
        reject_unknown_global(r, name, loc);
        reader_stop(r, loc);
    } else if (!value && global->code->kind != SIRE_CONST) {
        reader_error(r, loc, "%s is not a constant, so it cannot stand inside a value",
                     spell_name(r, '@', name));
    } else {
        sire_values_push(&r->values, value ? value : global->code->constant.value);
    }
}

void action_pin(reader *r)
{
    sire_values_push(&r->values, sire_pin(*pop_values(r, 1)));
}

void action_law(reader *r, sire_loc loc)
{
    sire_value *parts = pop_values(r, 3);
    sire_value law = sire_law(parts[0], parts[1], parts[2], loc);
    if (!law)
        reader_error(r, loc,
                     r->program->target->nats_are_data
                         ? "a law's arity must be a nat above 0"
                         : "a law's name must be a nat, and its arity a nat above 0");
    sire_values_push(&r->values, law);
}

void action_app(reader *r, size_t count, sire_loc loc)
{
    sire_value *parts = pop_values(r, 1 + count);
    sire_value app = sire_app(parts[0], parts + 1, count);
    if (!app)
        reader_error(r, loc,
                     "a value must be a partial application, but this head runs on %u argument%s",
                     sire_arity(parts[0]), sire_arity(parts[0]) == 1 ? "" : "s");
    sire_values_push(&r->values, app);
}

void action_row(reader *r, size_t count)
{
    sire_values_push(&r->values, sire_row(pop_values(r, count), count));
}
