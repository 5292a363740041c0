/* Making and copying nodes. */
#include "../records.h"

#include <string.h>

uint32_t fresh_stamp(void)
{
    static uint32_t last;
    return ++last ? last : ++last;
}

static sire_expr *new_expr(sire_program *program, sire_kind kind, sire_loc loc)
{
    sire_expr *e = sire_arena_alloc(&program->arena, sizeof *e);
    e->kind = kind;
    e->loc = loc;
    return e;
}

static void *new_array(sire_program *program, const void *pointers, size_t count)
{
    void **array = sire_arena_alloc(&program->arena, count * sizeof *array);
    for (size_t i = 0; pointers && i < count; i++)
        array[i] = ((void *const *)pointers)[i];
    return array;
}

sire_var *sire_new_var(sire_program *program, sire_binder kind, const sire_word *word, sire_loc loc)
{
    sire_var *var = sire_arena_alloc(&program->arena, sizeof *var);
    var->kind = kind;
    var->word = word;
    var->loc = loc;
    return var;
}

sire_var *sire_copy_var(sire_program *program, const sire_var *var)
{
    sire_var *copy = sire_new_var(program, var->kind, var->word, var->loc);
    copy->joins_group = var->joins_group;
    copy->recursive = var->recursive;
    copy->number = var->number;
    copy->uses = var->uses;
    copy->place = var->place;
    return copy;
}

sire_var *sire_new_let(sire_program *program, const sire_word *word, sire_expr *value)
{
    sire_var *let = sire_new_var(program, SIRE_LET, word, value->loc);
    let->value = value;
    return let;
}

sire_expr *sire_new_ref(sire_program *program, sire_var *var, sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_VAR, loc);
    e->var = var;
    return e;
}

sire_expr *sire_new_const(sire_program *program, sire_value value, sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_CONST, loc);
    e->constant.value = sire_keep(program, value);
    return e;
}

sire_expr *sire_new_global_ref(sire_program *program, sire_global *global, sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_GLOBAL, loc);
    e->global = global;
    return e;
}

sire_expr *sire_new_call(sire_program *program, sire_expr *callee, sire_expr *const *args,
                         size_t count, sire_loc loc)
{
    if (count == 0)
        return callee;
    sire_expr *e = new_expr(program, SIRE_CALL, loc);
    e->call.callee = callee;
    e->call.args = new_array(program, args, count);
    e->call.count = (uint32_t)count;
    return e;
}

static sire_expr *new_block(sire_program *program, sire_var *const *lets, size_t count,
                            sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_BLOCK, loc);
    e->block.lets = new_array(program, lets, count);
    e->block.count = (uint32_t)count;
    return e;
}

sire_expr *sire_new_block(sire_program *program, sire_var *const *lets, size_t count,
                          sire_expr *result, sire_loc loc)
{
    if (count == 0)
        return result;
    sire_expr *e = new_block(program, lets, count, loc);
    e->block.result = result;
    return e;
}

sire_expr *sire_new_mark(sire_program *program, sire_expr *inner, sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_MARK, loc);
    e->mark.inner = inner;
    return e;
}

static sire_expr *new_fn(sire_program *program, sire_fn fn, sire_loc loc)
{
    sire_expr *e = new_expr(program, SIRE_FN, loc);
    e->fn = sire_arena_alloc(&program->arena, sizeof fn);
    *e->fn = fn;
    e->fn->params = new_array(program, fn.params, fn.arity);
    sire_keep(program, fn.tag);
    return e;
}

sire_expr *sire_new_fn(sire_program *program, sire_var *self, sire_var *const *params, size_t arity,
                       sire_expr *body, sire_loc loc)
{
    const sire_word *word = self->word;
    sire_fn fn = {
        .self = self,
        .params = (sire_var **)params,
        .arity = (uint32_t)arity,
        .tag = word ? sire_nat_from_bytes(word->bytes, word->length) : sire_nat(0),
        .body = body,
    };
    return new_fn(program, fn, loc);
}

sire_expr *sire_copy_fn(sire_program *program, const sire_expr *e)
{
    sire_expr *copy = new_fn(program, *e->fn, e->loc);
    sire_fn *fn = copy->fn;
    fn->self = sire_copy_var(program, fn->self);
    for (uint32_t i = 0; i < fn->arity; i++)
        fn->params[i] = sire_copy_var(program, fn->params[i]);
    fn->body = NULL;
    fn->captures = NULL;
    fn->capture_count = 0;
    return copy;
}

typedef struct {
    sire_program *program;
    uint32_t stamp;
} cloner;

static sire_var *remember_copy(const cloner *c, sire_var *var, sire_var *copy)
{
    note_on(var)->copy = copy;
    note_on(var)->stamp = c->stamp;
    return copy;
}

static sire_var *copy_of(const cloner *c, sire_var *var)
{
    return note_on(var)->stamp == c->stamp ? note_on(var)->copy : var;
}

static sire_expr *clone(const cloner *c, const sire_expr *e);

static sire_expr *clone_fn(const cloner *c, const sire_expr *e)
{
    sire_expr *copy = sire_copy_fn(c->program, e);
    remember_copy(c, e->fn->self, copy->fn->self);
    for (uint32_t i = 0; i < e->fn->arity; i++)
        remember_copy(c, e->fn->params[i], copy->fn->params[i]);
    copy->fn->capture_count = e->fn->capture_count;
    copy->fn->captures = new_array(c->program, NULL, e->fn->capture_count);
    for (uint32_t i = 0; i < e->fn->capture_count; i++)
        copy->fn->captures[i] = copy_of(c, e->fn->captures[i]);
    copy->fn->body = clone(c, e->fn->body);
    return copy;
}

static sire_expr *clone(const cloner *c, const sire_expr *e)
{
    sire_expr *copy = NULL;
    switch (e->kind) {
    case SIRE_VAR:
        return sire_new_ref(c->program, copy_of(c, e->var), e->loc);
    case SIRE_CONST:
        copy = sire_new_const(c->program, e->constant.value, e->loc);
        copy->constant.style = e->constant.style;
        return copy;
    case SIRE_GLOBAL:
        return sire_new_global_ref(c->program, e->global, e->loc);
    case SIRE_FN:
        return clone_fn(c, e);
    case SIRE_MARK:
        copy = sire_new_mark(c->program, NULL, e->loc);
        break;
    case SIRE_CALL:
        copy = sire_new_call(c->program, NULL, NULL, e->call.count, e->loc);
        break;
    case SIRE_BLOCK:
        copy = new_block(c->program, NULL, e->block.count, e->loc);
        for (uint32_t i = 0; i < e->block.count; i++)
            copy->block.lets[i] =
                remember_copy(c, e->block.lets[i], sire_copy_var(c->program, e->block.lets[i]));
    }
    for (uint32_t i = 0; sire_child(e, i); i++)
        *sire_child(copy, i) = clone(c, *sire_child(e, i));
    return copy;
}

sire_expr *sire_clone(sire_program *program, const sire_expr *e)
{
    return clone(&(cloner){program, fresh_stamp()}, e);
}

sire_expr *sire_substitute(sire_program *program, sire_expr *e, const sire_var *var,
                           const sire_expr *replacement)
{
    if (e->kind == SIRE_VAR && e->var == var)
        return sire_clone(program, replacement);
    SIRE_EACH_CHILD (child, e)
        *child = sire_substitute(program, *child, var, replacement);
    return e;
}
