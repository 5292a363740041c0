/* Name resolution. It follows parsing because letrec groups and tables refer forwards. */
#include "reader.h"

#include "../../tree/walk.h"

/* A binder's scratch says that it binds nothing, and its stamp which group it is in. */

const char *spell_name(reader *r, char sigil, written_name name)
{
    r->bytes.length = 0;
    sire_text_putc(&r->bytes, sigil);
    name_spell(&r->bytes, name.word, name.number);
    return sire_intern(r->context, r->bytes.bytes, r->bytes.length)->bytes;
}

/* Two binders of one `group`, unless that is 0, may not have one name. */
static void bind(reader *r, sire_var *var, uint32_t group)
{
    if (var->scratch.number)
        return;
    void **slot = name_slot(&r->locals, var->word, var->number);
    const sire_var *hidden = *slot;
    if (group && hidden && note_on(hidden)->stamp == group)
        reader_error(r, var->loc, "%s is bound twice in one %s", sire_var_name(r->context, var),
                     r->stage >= SIRE_STAGE_FUN ? "table" : "group");
    note_on(var)->hidden = *slot;
    note_on(var)->stamp = group;
    *slot = var;
    SIRE_PUSH(&r->in_scope, var);
}

static void unbind_down_to(reader *r, size_t count)
{
    while (r->in_scope.count > count) {
        sire_var *var = r->in_scope.items[--r->in_scope.count];
        *name_slot(&r->locals, var->word, var->number) = note_on(var)->hidden;
    }
}

static void resolve_global(reader *r, sire_expr *e)
{
    written_name name = unresolved_name(e);
    sire_var *self = r->defining ? r->defining->fn->self : NULL;
    sire_value shared = name_lookup(&r->shared, name.word, name.number);
    if (self && self->word == name.word && self->number == name.number) {
        e->kind = SIRE_VAR;
        e->var = self;
    } else if (shared) {
        *e = *sire_new_const(r->program, shared, e->loc);
    } else {
        e->global = sire_find_global(r->program, name.word, name.number);
        if (!e->global && r->rules)
            e->global = rule_global(r, name, e->loc);
        if (!e->global) {
            reject_unknown_global(r, name, e->loc);
            *e = *sire_new_const(r->program, sire_nat(0), e->loc);
        }
    }
}

static inline void resolve(reader *r, sire_expr *e, uint64_t depth_left);

static __attribute__((noinline)) void resolve_block(reader *r, sire_expr *e, uint64_t depth_left)
{
    bool is_table = r->stage >= SIRE_STAGE_FUN;
    open_block open = {e, 0, r->open_block};
    r->open_block = &open;
    for (uint32_t start = 0, end = 0; start < e->block.count; start = end) {
        sire_var **lets = e->block.lets;
        bool sees_itself = is_table || lets[start]->kind != SIRE_LET;
        uint32_t group = fresh_stamp();
        end = is_table ? e->block.count : group_end(e, start);
        for (uint32_t i = start; sees_itself && i < end; i++)
            bind(r, lets[i], group);
        for (open.at = start; open.at < end; open.at++)
            resolve(r, lets[open.at]->value, depth_left);
        if (!sees_itself)
            bind(r, lets[start], 0);
    }
    r->open_block = open.outer;
    resolve(r, e->block.result, depth_left);
}

static __attribute__((noinline)) void resolve_captures(reader *r, sire_expr *e, uint64_t depth_left)
{
    for (uint32_t i = 0; i < e->fn->capture_count; i++) {
        sire_expr *name = (sire_expr *)e->fn->captures[i];
        size_t errors = r->errors.count;
        resolve(r, name, depth_left);
        if (name->kind != SIRE_VAR && r->errors.count == errors)
            reader_error(r, name->loc, "only a variable can be captured");
        e->fn->captures[i] = name->var;
    }
}

static void resolve_fn(reader *r, sire_expr *e, uint64_t depth_left)
{
    if (e->fn->capture_count > 0)
        resolve_captures(r, e, depth_left);
    for (uint32_t i = e == r->defining; binder_at(e, i); i++)
        bind(r, binder_at(e, i), 0);
    resolve(r, e->fn->body, depth_left);
}

static void resolve_tree(reader *r, sire_expr *e, uint64_t depth_left)
{
    size_t outer_scope = r->in_scope.count;
    if (depth_left == 0 || sire_stack_is_low())
        reader_error(r, e->loc, "this is nested too deeply; raise %s",
                     depth_left ? sire_stack_bound() : "limits.nesting");
    else if (e->kind == SIRE_BLOCK)
        resolve_block(r, e, depth_left - 1);
    else if (e->kind == SIRE_FN)
        resolve_fn(r, e, depth_left - 1);
    else
        WITH_EACH_CHILD(child, e, resolve(r, *child, depth_left - 1));
    unbind_down_to(r, outer_scope);
}

static inline void resolve(reader *r, sire_expr *e, uint64_t depth_left)
{
    if (r->failed)
        return;
    if (e->kind == SIRE_VAR) {
        written_name name = unresolved_name(e);
        e->var = name_lookup(&r->locals, name.word, name.number);
        if (!e->var)
            reject_unknown_local(r, name, e->loc);
    } else if (e->kind == SIRE_GLOBAL) {
        resolve_global(r, e);
    } else if (e->kind != SIRE_CONST) {
        resolve_tree(r, e, depth_left);
    }
}

void resolve_names(reader *r, sire_expr *code)
{
    resolve(r, code, sire_get_limit(r->context, SIRE_LIMIT_NESTING));
}
