/* unpack-args: passes a loop the parts of an argument that it only builds and takes apart.
 *
 *     fn %go(%p) { ... %go([a, b]) }([c, d])
 *  => fn %go(%x, %y) { %p <- [%x, %y]  ... %go(a, b) }(c, d)
 *
 * `data-fold` then removes the data, unless the loop ends by giving it. */
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

enum { MOST_PARAMS = 12 };

typedef struct {
    sire_run *run;
    sire_fn *fn; /* a copy */
    uint32_t position;
    sire_var *whole; /* the parameter, as a let */
    sire_data shape;
} unpacking;

static bool is_var(const sire_expr *e, const sire_var *var)
{
    return e->kind == SIRE_VAR && e->var == var;
}

/* Its parts can be had without a let. */
static bool is_written_out(const sire_expr *e, sire_data data)
{
    return data.count > 0 && (!data.call || data.call == e);
}

static bool fits(const unpacking *u, const sire_expr *arg)
{
    sire_data data = sire_data_of(u->run, arg);
    return is_var(arg, u->whole) || (is_written_out(arg, data) && data.count == u->shape.count &&
                                     sire_compare(data.head, u->shape.head) == 0);
}

/* Whether each round passes on such data, and none builds the parameter anew but to end the loop.
 */
static bool only_selects(const unpacking *u, const sire_expr *e, bool is_result)
{
    sire_part part = sire_known_part(u->run, e);
    if (part.slot || part.constant)
        return !sire_mentions(e, u->fn->self);
    if (e->kind == SIRE_VAR)
        return e->var != u->fn->self && (e->var != u->whole || is_result);
    bool loops = e->kind == SIRE_CALL && is_var(e->call.callee, u->fn->self);
    if (loops && (e->call.count < u->fn->arity || !fits(u, e->call.args[u->position])))
        return false;
    sire_branching b = sire_branching_of(u->run, e);
    if (b.count > 0 && e->call.count == b.info->jet->arity) {
        bool holds = is_var(e->call.args[0], u->whole) || only_selects(u, e->call.args[0], false);
        for (uint32_t i = 0; i < b.count; i++)
            holds = holds && only_selects(u, *sire_arm(&b, i), is_result);
        return holds;
    }
    for (uint32_t i = loops; sire_child(e, i); i++) {
        const sire_expr *child = *sire_child(e, i);
        if (!(loops && i == 1 + u->position && is_var(child, u->whole)) &&
            !only_selects(u, child, is_result && e->kind == SIRE_BLOCK && i == e->block.count))
            return false;
    }
    return true;
}

static sire_expr *spread(const unpacking *u, const sire_expr *call, sire_expr *callee)
{
    sire_program *program = u->run->program;
    sire_data data = sire_data_of(u->run, call->call.args[u->position]);
    sire_exprs args = {0};
    for (uint32_t i = 0; i < call->call.count; i++) {
        for (uint32_t j = 0; i == u->position && j < data.count; j++) {
            sire_part part = sire_argument_of(data, j);
            SIRE_PUSH(&args, !part.slot ? sire_new_const(program, part.constant, call->loc)
                             : data.let ? sire_clone(program, *part.slot)
                                        : *part.slot);
        }
        if (i != u->position)
            SIRE_PUSH(&args, call->call.args[i]);
    }
    sire_expr *made = sire_new_call(program, callee, args.items, args.count, call->loc);
    free((void *)args.items);
    return made;
}

static sire_expr *spread_in_round(void *data, sire_expr *e)
{
    const unpacking *u = data;
    return e->kind == SIRE_CALL && is_var(e->call.callee, u->fn->self)
               ? spread(u, e, e->call.callee)
               : e;
}

static sire_expr *unpack_at(sire_run *run, sire_expr *e, const sire_expr *code, uint32_t position)
{
    sire_program *program = run->program;
    sire_data shape = sire_data_of(run, e->call.args[position]);
    if (!is_written_out(e->call.args[position], shape) ||
        code->fn->arity + shape.count > MOST_PARAMS + 1)
        return NULL;
    sire_expr *loop = sire_clone(program, code);
    unpacking u = {run, loop->fn, position, loop->fn->params[position], shape};
    sire_var *params[MOST_PARAMS];
    uint32_t arity = u.fn->arity + shape.count - 1;
    u.whole->kind = SIRE_LET;
    u.whole->value = sire_new_call(program, sire_new_const(program, shape.head, e->loc), NULL,
                                   shape.count, e->loc);
    for (uint32_t i = 0; i < arity; i++) {
        bool is_part = i >= position && i < position + shape.count;
        params[i] = is_part ? sire_new_var(program, SIRE_PARAM, u.whole->word, u.whole->loc)
                            : u.fn->params[i < position ? i : i + 1 - shape.count];
        if (is_part)
            u.whole->value->call.args[i - position] = sire_new_ref(program, params[i], e->loc);
    }
    if (!only_selects(&u, u.fn->body, true) || !sire_may_copy(run, e, code, "unpacked an argument"))
        return NULL;
    sire_expr *body = sire_new_block(program, &u.whole, 1,
                                     sire_rewrite(u.fn->body, spread_in_round, &u), loop->loc);
    return spread(&u, e, sire_new_fn(program, u.fn->self, params, arity, body, loop->loc));
}

static sire_expr *unpack(sire_run *run, sire_expr *e)
{
    const sire_expr *code = e->kind == SIRE_CALL ? sire_function_of(run, e->call.callee) : NULL;
    size_t limit = code ? sire_number_option(run, "size") : 0;
    if (!code || code->fn->arity > e->call.count || sire_size_up_to(code, limit) > limit ||
        !sire_mentions(code->fn->body, code->fn->self))
        return e;
    sire_expr *made = NULL;
    for (uint32_t i = 0; !made && i < code->fn->arity; i++)
        made = unpack_at(run, e, code, i);
    return made ? made : e;
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "250", "The most nodes that a loop may have"},
    {0},
};

SIRE_PASS(.name = "unpack-args", .summary = "Pass a loop the parts of the data that it builds",
          .takes = SIRE_STAGE_INLINED, .options = options, .optimises = true, .settles = true,
          .rewrite = unpack);
