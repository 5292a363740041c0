/* data-fold: selects from data that is built in view, and takes the branch that such data chooses.
 *
 *     { %p <- [@f(%x), \1]  @g(@idx(\0, %p), %p) }
 *  => { %item <- @f(%x)  %p <- [%item, \1]  @g(%item, %p) }
 *
 * It also moves the arguments of a branch into its arms, where they may meet a known function. */
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

/* A let's scratch is the first of the new lets that go just before it, and so on for those. Its
 * `place`, which this stage does not use, says that its block is still open to them. */

static sire_expr *name_argument(sire_run *run, const sire_part *part)
{
    sire_var *let = sire_new_let(run->program, sire_word_of(run->context, "item"), *part->slot);
    let->scratch.pointer = part->whole.let->scratch.pointer;
    part->whole.let->scratch.pointer = let;
    *part->slot = sire_new_ref(run->program, let, let->loc);
    return sire_clone(run->program, *part->slot);
}

static bool can_take(const sire_part *part)
{
    if (!part->slot || sire_is_atom(*part->slot))
        return part->slot || part->constant;
    return !part->whole.is_global && (!part->whole.let || part->whole.let->place);
}

static sire_expr *take(sire_run *run, const sire_part *part, sire_loc loc)
{
    if (!part->slot)
        return sire_new_const(run->program, part->constant, loc);
    if (sire_is_atom(*part->slot))
        return sire_clone(run->program, *part->slot);
    return part->whole.let ? name_argument(run, part) : *part->slot;
}

/* On an application, Elim calls its branch on all but the last argument, and on that. */
static sire_expr *fold_elim(sire_run *run, sire_expr *e)
{
    sire_data subject = sire_data_of(run, e->call.args[SIRE_ELIM_SUBJECT]);
    bool is_open = subject.count > 0;
    for (uint32_t i = 0; is_open && i < subject.count; i++) {
        sire_part part = sire_argument_of(subject, i);
        is_open = can_take(&part);
    }
    if (!is_open || !sire_may_rewrite(run, e, "took known data apart"))
        return e;
    sire_expr *init =
        sire_new_call(run->program, sire_new_const(run->program, subject.head, e->loc), NULL,
                      subject.count - 1, e->loc);
    sire_expr *parts[] = {init, NULL};
    for (uint32_t i = 0; i < subject.count; i++) {
        sire_part part = sire_argument_of(subject, i);
        *(i + 1 < subject.count ? &init->call.args[i] : &parts[1]) = take(run, &part, e->loc);
    }
    sire_expr *call = sire_new_call(run->program, e->call.args[SIRE_ELIM_ON_APP], parts, 2, e->loc);
    return sire_with_remaining_args(run, call, e, SIRE_ELIM_ARITY);
}

static sire_expr *apply_arms(sire_run *run, const sire_branching *b)
{
    sire_expr *e = b->call;
    uint32_t arity = b->info->jet->arity;
    sire_vars lets = {0};
    for (uint32_t i = arity; i < e->call.count && b->count > 1; i++) {
        if (sire_is_atom(e->call.args[i]))
            continue;
        sire_var *let =
            sire_new_let(run->program, sire_word_of(run->context, "arg"), e->call.args[i]);
        e->call.args[i] = sire_new_ref(run->program, let, let->loc);
        SIRE_PUSH(&lets, let);
    }
    for (uint32_t i = 0; i < b->count; i++) {
        sire_expr *call = sire_with_remaining_args(run, *sire_arm(b, i), e, arity);
        for (uint32_t j = 0; i > 0 && j < call->call.count; j++)
            call->call.args[j] = sire_clone(run->program, call->call.args[j]);
        *sire_arm(b, i) = call;
    }
    e->call.count = arity;
    sire_expr *whole = sire_new_block(run->program, lets.items, lets.count, e, e->loc);
    free((void *)lets.items);
    return whole;
}

static sire_expr *fold_call(sire_run *run, sire_expr *e)
{
    const sire_op_info *info = sire_op_info_of(sire_op_of(run, e->call.callee));
    if (!info || e->call.count < info->jet->arity)
        return e;
    if (info->control == SIRE_CONTROL_ELIM)
        return fold_elim(run, e);
    sire_branching b = sire_branching_of(run, e);
    sire_expr **chosen = sire_chosen_arm(run, &b);
    if (chosen && sire_may_rewrite(run, e, "took a known branch"))
        return sire_with_remaining_args(run, *chosen, e, info->jet->arity);
    if (b.count && e->call.count > info->jet->arity &&
        sire_may_rewrite(run, e, "moved arguments into a branch"))
        return apply_arms(run, &b);
    sire_expr own = *e;
    own.call.count = info->jet->arity;
    sire_part part = sire_known_part(run, &own);
    if (!can_take(&part) || !sire_may_rewrite(run, e, "selected from known data"))
        return e;
    return sire_with_remaining_args(run, take(run, &part, e->loc), e, info->jet->arity);
}

static void add_with_new_lets(sire_vars *lets, sire_var *let)
{
    if (let->scratch.pointer)
        add_with_new_lets(lets, let->scratch.pointer);
    SIRE_PUSH(lets, let);
}

static sire_expr *fold(sire_run *run, sire_expr *e)
{
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++) {
        e->block.lets[i]->scratch.pointer = NULL;
        e->block.lets[i]->place = true;
    }
    SIRE_EACH_CHILD (child, e)
        *child = fold(run, *child);
    if (e->kind != SIRE_BLOCK)
        return e->kind == SIRE_CALL ? fold_call(run, e) : e;
    sire_vars lets = {0};
    for (uint32_t i = 0; i < e->block.count; i++) {
        e->block.lets[i]->place = false;
        add_with_new_lets(&lets, e->block.lets[i]);
    }
    if (lets.count > e->block.count)
        e = sire_new_block(run->program, lets.items, lets.count, e->block.result, e->loc);
    free((void *)lets.items);
    return e;
}

static void fold_in(sire_run *run, sire_global *global)
{
    global->code = fold(run, global->code);
}

SIRE_PASS(.name = "data-fold", .summary = "Select from known data, and branch on it",
          .takes = SIRE_STAGE_INLINED, .optimises = true, .settles = true, .run_global = fold_in);
