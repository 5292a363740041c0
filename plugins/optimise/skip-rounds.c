/* skip-rounds: skips the rounds of a loop that do nothing but count.
 *
 *     fn %le(%m, %n) { @Ifz(%m, \1, @Ifz(%n, \0, %le(@Dec(%m), @Dec(%n)))) }
 *
 * If the way to a function's call of itself only finds parameters not to be 0, and the call passes
 * each parameter as it is, less 1 if it was tested, or else plus 1, then it takes that same way
 * until the least counter is 0. The call goes there at once. Only a target whose operations can be
 * named from anywhere has the subtraction that this needs. */
#include <sire/known.h>
#include <sire/plugin.h>

enum { MOST_PARAMS = 16 };

typedef enum { OTHER, KEPT, FALLS, RISES } change;

typedef struct {
    sire_run *run;
    const sire_fn *fn;
    bool is_tested[MOST_PARAMS];
    const sire_var *predecessor[MOST_PARAMS]; /* where an Elim has named it */
} loop;

static bool is_var(const sire_expr *e, const sire_var *var)
{
    return e->kind == SIRE_VAR && e->var == var;
}

static bool applies(const loop *l, const sire_expr *e, sire_op op, const sire_var *var)
{
    return sire_is_call_of(l->run, e, op, 1) && e->call.count == 1 && is_var(e->call.args[0], var);
}

/* The branch for a parameter that is not 0, or NULL if this is no test of a parameter. */
static sire_expr **pass_test(loop *l, sire_expr *e)
{
    const sire_op_info *info =
        e->kind == SIRE_CALL ? sire_op_info_of(sire_op_of(l->run, e->call.callee)) : NULL;
    if (!info || !info->control || info->jet->arity != e->call.count)
        return NULL;
    sire_expr **args = e->call.args;
    bool is_elim = info->control == SIRE_CONTROL_ELIM;
    uint32_t i = 0;
    while (i < l->fn->arity && !is_var(args[is_elim ? SIRE_ELIM_SUBJECT : 0], l->fn->params[i]))
        i++;
    if (i == l->fn->arity)
        return NULL;
    l->is_tested[i] = true;
    if (is_elim && args[SIRE_ELIM_ON_MORE]->kind == SIRE_FN &&
        args[SIRE_ELIM_ON_MORE]->fn->arity == 1) {
        l->predecessor[i] = args[SIRE_ELIM_ON_MORE]->fn->params[0];
        return &args[SIRE_ELIM_ON_MORE]->fn->body;
    }
    bool takes_last = info->control == SIRE_CONTROL_IF_ZERO ||
                      (info->control == SIRE_CONTROL_CASE && e->call.count == 3);
    return takes_last ? &args[2] : info->control == SIRE_CONTROL_UNLESS_ZERO ? &args[1] : NULL;
}

static change change_of(const loop *l, const sire_expr *arg, uint32_t i)
{
    const sire_var *param = l->fn->params[i];
    if (is_var(arg, param))
        return KEPT;
    if (!l->is_tested[i])
        return applies(l, arg, SIRE_OP_REAVER_INC, param) ? RISES : OTHER;
    return is_var(arg, l->predecessor[i]) || applies(l, arg, SIRE_OP_REAVER_DEC, param) ? FALLS
                                                                                        : OTHER;
}

static sire_expr *compute(sire_run *run, sire_op op, const sire_expr *first,
                          const sire_expr *second)
{
    sire_expr *args[] = {sire_clone(run->program, first), sire_clone(run->program, second)};
    return sire_new_operation(run, op, args, first->loc);
}

static sire_expr *skip_rounds(sire_run *run, sire_expr *call, const change *changes)
{
    sire_expr **args = call->call.args;
    uint32_t first = 0;
    while (changes[first] != FALLS)
        first++;
    sire_expr *least = args[first];
    for (uint32_t i = first + 1; i < call->call.count; i++)
        if (changes[i] == FALLS)
            least = compute(run, SIRE_OP_REAVER_SUB, args[i],
                            compute(run, SIRE_OP_REAVER_SUB, args[i], least));
    sire_var *rounds = sire_new_let(run->program, sire_word_of(run->context, "rounds"), least);
    const sire_expr *ref = sire_new_ref(run->program, rounds, call->loc);
    for (uint32_t i = 0; i < call->call.count; i++)
        if (changes[i] != KEPT)
            args[i] = compute(run, changes[i] == FALLS ? SIRE_OP_REAVER_SUB : SIRE_OP_REAVER_ADD,
                              args[i], ref);
    return sire_new_block(run->program, &rounds, 1, call, call->loc);
}

static sire_expr *skip_in_loop(sire_run *run, sire_expr *e)
{
    if (e->kind != SIRE_FN || e->fn->arity > MOST_PARAMS || !run->program->target->nats_are_data)
        return e;
    loop l = {.run = run, .fn = e->fn};
    sire_expr **end = &e->fn->body;
    for (sire_expr **next = end; next; next = pass_test(&l, *end))
        end = next;
    sire_expr *call = *end;
    if (call->kind != SIRE_CALL || !is_var(call->call.callee, e->fn->self) ||
        call->call.count != e->fn->arity)
        return e;
    change changes[MOST_PARAMS] = {0};
    bool counts = false;
    for (uint32_t i = 0; i < e->fn->arity; i++) {
        changes[i] = change_of(&l, call->call.args[i], i);
        counts |= changes[i] == FALLS;
        if (changes[i] == OTHER)
            return e;
    }
    if (counts && sire_may_rewrite(run, call, "skipped the rounds of a loop"))
        *end = skip_rounds(run, call, changes);
    return e;
}

SIRE_PASS(.name = "skip-rounds", .summary = "Skip the rounds of a loop that only counts",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true, .rewrite = skip_in_loop);
