/* Copies a draft into the program as a tree, with fresh binders. Shared expansions become lets,
 * blocks in result position merge, and lets that nothing refers to are left out.
 *
 * A draft binder's scratch points at its copy, whose own scratch says that it is referred to. */
#include "inline.h"

typedef struct waiting_let {
    sire_var *copy;
    const sire_expr *value;
    struct waiting_let *earlier;
} waiting_let;

static waiting_let *wait_for(const inliner *in, sire_var *binder, const sire_expr *value,
                             waiting_let *earlier)
{
    waiting_let *let = sire_arena_alloc(&in->space->arena, sizeof *let);
    *let = (waiting_let){sire_copy_var(in->run->program, binder), value, earlier};
    if (binder->kind == SIRE_PARAM)
        let->copy->kind = SIRE_LET;
    binder->scratch.pointer = let->copy;
    return let;
}

/* Whether the let, or any of its letrec group from here back, is referred to. */
static bool is_wanted(const waiting_let *let)
{
    for (; !let->copy->scratch.number; let = let->earlier)
        if (!let->copy->joins_group || !let->earlier)
            return false;
    return true;
}

static sire_expr *finish_block(inliner *in, const sire_expr *e)
{
    sire_loc loc = e->loc;
    waiting_let *lets = NULL;
    while (spend(in) && (e->kind == SIRE_BLOCK || is_shared_expansion(e))) {
        bool is_block = e->kind == SIRE_BLOCK;
        const sire_fn *fn = is_block ? NULL : e->call.args[0]->fn;
        for (uint32_t i = 0; is_block && i < e->block.count; i++)
            lets = wait_for(in, e->block.lets[i], e->block.lets[i]->value, lets);
        for (uint32_t i = 0; fn && i < fn->arity; i++)
            lets = wait_for(in, fn->params[i], e->call.args[1 + i], lets);
        e = is_block ? e->block.result : fn->body;
    }
    sire_expr *result = finish_draft(in, e);
    size_t count = 0;
    bool starts_run = true;
    bool wanted = false;
    for (const waiting_let *let = lets; let; let = let->earlier) {
        wanted = starts_run ? is_wanted(let) : wanted;
        starts_run = !let->copy->joins_group;
        let->copy->value = wanted ? finish_draft(in, let->value) : NULL;
        count += wanted;
    }
    sire_expr *block = sire_new_block(in->run->program, NULL, count, result, loc);
    for (const waiting_let *let = lets; let && count > 0; let = let->earlier)
        if (let->copy->value)
            block->block.lets[--count] = let->copy;
    return block;
}

static sire_expr *finish_function(inliner *in, const sire_expr *e)
{
    sire_expr *copy = sire_copy_fn(in->run->program, e);
    e->fn->self->scratch.pointer = copy->fn->self;
    for (uint32_t i = 0; i < e->fn->arity; i++)
        e->fn->params[i]->scratch.pointer = copy->fn->params[i];
    copy->fn->body = finish_draft(in, e->fn->body);
    e->fn->self->scratch.pointer = NULL;
    return copy;
}

sire_expr *finish_draft(inliner *in, const sire_expr *draft)
{
    sire_program *program = in->run->program;
    if (!spend(in))
        return sire_new_const(program, sire_nat(0), 0);
    if (draft->kind == SIRE_BLOCK || is_shared_expansion(draft))
        return finish_block(in, draft);
    if (draft->kind == SIRE_FN)
        return finish_function(in, draft);
    if (draft->kind == SIRE_VAR) {
        sire_var *copy = draft->var->scratch.pointer;
        copy->scratch.number = true;
        return sire_new_ref(program, copy, draft->loc);
    }
    if (draft->kind != SIRE_CALL)
        return sire_clone(program, draft);
    sire_expr *call = sire_new_call(program, finish_draft(in, draft->call.callee), NULL,
                                    draft->call.count, draft->loc);
    for (uint32_t i = 0; i < draft->call.count; i++)
        call->call.args[i] = finish_draft(in, draft->call.args[i]);
    return call;
}
