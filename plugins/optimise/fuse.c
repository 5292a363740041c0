/* fuse: joins a loop that takes data apart with the loop that builds it, as in Wadler's
 * deforestation.
 *
 *     @total(\0, @from(%n))   =>   fn %total(%sum, %n) { ... }(\0, %n)
 *
 * The new loop is the consumer, with the producer's body at the place where it first looks at the
 * data. Each result of the producer gets the rest of the consumer, and there the consumer's call of
 * itself on the producer's call of itself is the new loop again. No library is known to it. */
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

enum { MANY = 2, MOST_PARAMS = 12, MOST_COPIED = 10000 };

typedef struct {
    sire_run *run;
    sire_fn *consumer, *producer; /* copies, whose parameters the new loop takes over */
    uint32_t position;            /* of the consumer's parameter that is the data */
    sire_var *self;
    sire_expr *rest;   /* of the consumer, from where it looks at the data */
    sire_var *cell;    /* a result of the producer, in a copy of that */
    sire_expr **field; /* the argument of it that is being counted, or NULL for `cell` itself */
    size_t room;
    bool has_looped, has_failed;
} fusion;

static bool calls(const sire_expr *e, const sire_fn *fn)
{
    return e->kind == SIRE_CALL && e->call.callee->kind == SIRE_VAR &&
           e->call.callee->var == fn->self && e->call.count == fn->arity;
}

/* How often one run may use the field, or the variable; MANY if the cell goes elsewhere whole. */
static unsigned uses(const fusion *z, const sire_expr *e)
{
    sire_part part = z->field ? sire_known_part(z->run, e) : (sire_part){0};
    if (part.slot || part.constant)
        return part.slot == z->field;
    if (e->kind == SIRE_VAR)
        return e->var != z->cell ? 0 : z->field ? MANY : 1;
    sire_branching b = sire_branching_of(z->run, e);
    unsigned count = 0;
    if (b.count > 0 && e->call.count == b.info->jet->arity) {
        for (uint32_t i = 0; i < b.count; i++) {
            unsigned own = uses(z, *sire_arm(&b, i));
            count = own > count ? own : count;
        }
        return count + uses(z, e->call.args[0]);
    }
    SIRE_EACH_CHILD (child, e)
        count += uses(z, *child);
    return e->kind == SIRE_FN && count ? MANY : count;
}

/* Puts the selections from the data, and the producer's calls of itself, where they are used. */
static sire_expr *open_lets(void *data, sire_expr *e)
{
    fusion *z = data;
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++) {
        sire_var *let = z->cell = e->block.lets[i];
        sire_expr *value = let->value;
        bool selects = value->kind == SIRE_CALL && sire_has_only_atoms(value) &&
                       !sire_is_partial_call(value) && sire_is_cheap(z->run, value) &&
                       sire_mentions(value, z->consumer->params[z->position]);
        if (let->kind != SIRE_LET || !(selects || (calls(value, z->producer) && uses(z, e) == 1)))
            continue;
        let->value = sire_new_const(z->run->program, sire_nat(0), 0);
        sire_substitute(z->run->program, e, let, value);
    }
    return e;
}

/* The new loop's arguments: the consumer's, with the producer's in the place of the data. */
static sire_expr *call_loop(const fusion *z, sire_expr *callee, const sire_expr *outer,
                            const sire_expr *inner)
{
    sire_exprs args = {0};
    for (uint32_t i = 0; i < outer->call.count; i++) {
        for (uint32_t j = 0; i == z->position && j < inner->call.count; j++)
            SIRE_PUSH(&args, inner->call.args[j]);
        if (i != z->position)
            SIRE_PUSH(&args, outer->call.args[i]);
    }
    sire_expr *call = sire_new_call(z->run->program, callee, args.items, args.count, outer->loc);
    free((void *)args.items);
    return call;
}

static sire_expr *loop_again(const fusion *z, const sire_expr *outer, const sire_expr *inner)
{
    return call_loop(z, sire_new_ref(z->run->program, z->self, outer->loc), outer, inner);
}

static sire_expr *call_on_own_params(const fusion *z, const sire_fn *fn, sire_loc loc)
{
    sire_program *program = z->run->program;
    sire_expr *call =
        sire_new_call(program, sire_new_ref(program, fn->self, loc), NULL, fn->arity, loc);
    for (uint32_t i = 0; i < fn->arity; i++)
        call->call.args[i] = sire_new_ref(program, fn->params[i], loc);
    return call;
}

static sire_expr *drop_dead_arms(void *run, sire_expr *e)
{
    sire_branching b = sire_branching_of(run, e);
    sire_expr **chosen = sire_chosen_arm(run, &b);
    return chosen ? sire_with_remaining_args(run, *chosen, e, b.info->jet->arity) : e;
}

static sire_expr *close_loop(void *data, sire_expr *e)
{
    fusion *z = data;
    sire_part part =
        calls(e, z->consumer) ? sire_known_part(z->run, e->call.args[z->position]) : (sire_part){0};
    if (!part.slot || part.whole.let != z->cell || !calls(*part.slot, z->producer))
        return e;
    z->has_looped = true;
    return loop_again(z, e, sire_clone(z->run->program, *part.slot));
}

/* The consumer must do nothing else with the producer's calls, or they would be made twice. */
static bool hands_on_once(fusion *z, sire_data cell, const sire_expr *code, unsigned most)
{
    bool holds = true;
    for (uint32_t i = 0; cell.call && i < cell.count; i++) {
        z->field = sire_argument_of(cell, i).slot;
        holds &= !z->field || !calls(*z->field, z->producer) || uses(z, code) <= most;
    }
    z->field = NULL;
    return holds;
}

static sire_expr *consume(void *data, sire_expr *result)
{
    fusion *z = data;
    sire_program *program = z->run->program;
    sire_var *param = z->consumer->params[z->position];
    sire_expr *call = call_on_own_params(z, z->consumer, result->loc);
    call->call.args[z->position] = result;
    if (calls(result, z->producer))
        return loop_again(z, call, result);
    sire_data cell = sire_data_of(z->run, result);
    if (!cell.head || (cell.call && cell.call != result) || z->has_failed)
        return call;
    z->cell = sire_new_let(program, param->word, result);
    sire_expr *rest = sire_substitute(program, sire_clone(program, z->rest), param,
                                      sire_new_ref(program, z->cell, result->loc));
    rest = sire_rewrite(rest, drop_dead_arms, z->run);
    z->has_failed |= !hands_on_once(z, cell, rest, 1);
    rest = sire_rewrite(rest, close_loop, z);
    size_t size = sire_size(rest);
    z->has_failed |= !hands_on_once(z, cell, rest, 0) || size > z->room;
    z->room -= z->has_failed ? 0 : size;
    return sire_new_block(program, &z->cell, 1, rest, rest->loc);
}

/* Going round again repeats the way from the consumer's start to here, so that must be cheap. */
static sire_expr *put_producer(fusion *z, sire_expr *e)
{
    sire_program *program = z->run->program;
    sire_var *param = z->consumer->params[z->position];
    if (!sire_mentions(e, param))
        return e;
    if (sire_forces_first(z->run, e, param)) {
        sire_expr *body = sire_clone(program, z->producer->body);
        z->rest = e;
        sire_rewrite_results(z->run, &body, consume, z);
        return body;
    }
    bool is_passed = e->kind == SIRE_BLOCK;
    for (uint32_t i = 0; is_passed && i < e->block.count; i++)
        is_passed = sire_is_cheap(z->run, e->block.lets[i]->value) &&
                    !sire_mentions(e->block.lets[i]->value, param);
    if (is_passed) {
        e->block.result = put_producer(z, e->block.result);
        return e;
    }
    sire_branching b = sire_branching_of(z->run, e);
    if (b.count > 0 && e->call.count == b.info->jet->arity &&
        sire_is_cheap(z->run, e->call.args[0]) && !sire_mentions(e->call.args[0], param)) {
        for (uint32_t i = 0; i < b.count; i++)
            *sire_arm(&b, i) = put_producer(z, *sire_arm(&b, i));
        return e;
    }
    sire_var *let = sire_new_let(program, param->word, call_on_own_params(z, z->producer, e->loc));
    return sire_new_block(program, &let, 1,
                          sire_substitute(program, e, param, sire_new_ref(program, let, e->loc)),
                          e->loc);
}

static const sire_expr *loop_called_by(sire_run *run, const sire_expr *e)
{
    const sire_expr *code = e->kind == SIRE_CALL ? sire_function_of(run, e->call.callee) : NULL;
    size_t limit = code ? sire_number_option(run, "size") : 0;
    return code && code->fn->arity == e->call.count && sire_size_up_to(code, limit) <= limit &&
                   sire_mentions(code->fn->body, code->fn->self)
               ? code
               : NULL;
}

/* What is left of the two loops' calls of themselves goes to the originals. */
static sire_expr *finish_loop(const fusion *z, sire_expr *body, sire_expr *outer, sire_expr *inner)
{
    sire_program *program = z->run->program;
    sire_var *originals[] = {z->consumer->self, z->producer->self};
    sire_var *params[2 * MOST_PARAMS];
    size_t arity = 0;
    for (uint32_t i = 0; i < z->consumer->arity; i++) {
        for (uint32_t j = 0; i == z->position && j < z->producer->arity; j++)
            params[arity++] = z->producer->params[j];
        if (i != z->position)
            params[arity++] = z->consumer->params[i];
    }
    originals[0]->kind = originals[1]->kind = SIRE_LET;
    originals[0]->value = outer->call.callee;
    originals[1]->value = inner->call.callee;
    sire_expr *loop = sire_new_fn(program, z->self, params, arity, body, outer->loc);
    return sire_new_block(program, originals, 2, call_loop(z, loop, outer, inner), outer->loc);
}

static sire_expr *fuse_at(sire_run *run, sire_expr *e, const sire_expr *consumer, uint32_t position)
{
    sire_expr *arg = e->call.args[position];
    sire_expr *inner = arg->kind == SIRE_BLOCK ? arg->block.result : arg;
    const sire_expr *producer = loop_called_by(run, inner);
    if (!producer || sire_map_get(run->state, sire_key(arg)).number ||
        consumer->fn->arity + producer->fn->arity > MOST_PARAMS + 1)
        return NULL;
    fusion z = {run,
                sire_clone(run->program, consumer)->fn,
                sire_clone(run->program, producer)->fn,
                position,
                sire_copy_var(run->program, consumer->fn->self),
                .room = sire_number_option(run, "size")};
    z.consumer->body = sire_rewrite(z.consumer->body, open_lets, &z);
    z.producer->body = sire_rewrite(z.producer->body, open_lets, &z);
    sire_expr *body = put_producer(&z, z.consumer->body);
    if (z.has_failed || !z.has_looped || !sire_may_copy(run, e, body, "fused two loops"))
        return NULL;
    sire_expr *fused = finish_loop(&z, body, e, inner);
    if (arg != inner)
        arg->block.result = fused;
    return arg != inner ? arg : fused;
}

/* A fusion may leave copies of both loops, which can fuse again, and so double in each round. */
static bool has_grown_enough(const sire_run *run)
{
    uint64_t budget = sire_get_limit(run->context, SIRE_LIMIT_INLINE);
    return budget - sire_budget_left(run, SIRE_LIMIT_INLINE) > MOST_COPIED;
}

/* The run's state has what it has made, which is not fit to fuse again until it is simplified. */
static sire_expr *fuse(sire_run *run, sire_expr *e)
{
    const sire_expr *consumer = loop_called_by(run, e);
    if (consumer && has_grown_enough(run))
        return e;
    for (uint32_t i = 0; consumer && i < e->call.count; i++) {
        sire_expr *fused = fuse_at(run, e, consumer, i);
        if (fused) {
            sire_map_at(run->state, sire_key(fused))->number = true;
            return fused;
        }
    }
    return e;
}

static void release(sire_run *run)
{
    sire_map_free(run->state);
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "250", "The most nodes that a loop may have"},
    {0},
};

SIRE_PASS(.name = "fuse", .summary = "Join a loop with the loop that builds its data",
          .takes = SIRE_STAGE_INLINED, .options = options, .optimises = true, .settles = true,
          .state_size = sizeof(sire_map), .rewrite = fuse, .finish = release);
