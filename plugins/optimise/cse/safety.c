/* Whether the copies of a call may share their value. */
#include "cse.h"

enum { MOST_CALLEES = 200 };

typedef struct {
    sire_run *run;
    sire_map entered; /* functions */
} result_search;

static bool may_build(result_search *s, const sire_expr *e);

static bool any_may_build(result_search *s, const sire_exprs *args, size_t first)
{
    for (size_t i = first; i < args->count; i++)
        if (may_build(s, args->items[i]))
            return true;
    return false;
}

static bool call_may_build(result_search *s, const sire_call_view *call)
{
    const sire_op_info *info = sire_op_info_of(call->op);
    const sire_expr *callee = call->definition;
    if (info && info->jet->arity != call->args.count)
        return true;
    if (info && (sire_is_choice(call->op) || info->control == SIRE_CONTROL_SEQ))
        return any_may_build(s, &call->args, 1);
    if (info)
        return !sire_gives_nat(info) &&
               (info->cost == SIRE_COSTLY || any_may_build(s, &call->args, 0));
    if (callee->kind == SIRE_VAR && callee->var->kind == SIRE_SELF &&
        sire_map_get(&s->entered, sire_key(callee->var)).number == call->args.count)
        return any_may_build(s, &call->args, 0);
    if (callee->kind == SIRE_VAR && s->run->global->code->kind == SIRE_FN &&
        callee->var == s->run->global->code->fn->self)
        callee = s->run->global->code;
    if (callee->kind != SIRE_FN || callee->fn->arity != call->args.count ||
        s->entered.count > MOST_CALLEES)
        return true;
    bool is_new = !sire_map_get(&s->entered, sire_key(callee->fn->self)).number;
    sire_map_at(&s->entered, sire_key(callee->fn->self))->number = callee->fn->arity;
    return (is_new && may_build(s, callee->fn->body)) || any_may_build(s, &call->args, 0);
}

/* Whether its value may hold data that it makes itself. What a parameter holds is alive anyway. */
static bool may_build(result_search *s, const sire_expr *e)
{
    if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET && s->entered.count > 0)
        return !sire_map_at(&s->entered, sire_key(e->var))->number++ && may_build(s, e->var->value);
    if (e->kind == SIRE_BLOCK || e->kind == SIRE_MARK)
        return may_build(s, e->kind == SIRE_BLOCK ? e->block.result : e->mark.inner);
    if (e->kind != SIRE_CALL)
        return e->kind == SIRE_FN;
    sire_call_view call = sire_view_call(s->run, e);
    bool builds = call_may_build(s, &call);
    sire_free_call_view(&call);
    return builds;
}

const place *call_around(const place *p, size_t *position)
{
    const place *call = p->parent;
    if (!call || (*call->slot)->kind != SIRE_CALL || p->index == 0)
        return NULL;
    *position = p->index - 1;
    for (const sire_expr *inner = (*call->slot)->call.callee; inner->kind == SIRE_CALL;
         inner = inner->call.callee)
        *position += inner->call.count;
    while (call->parent && call->index == 0 && (*call->parent->slot)->kind == SIRE_CALL)
        call = call->parent;
    return call;
}

sire_op operation_of(sire_run *run, const place *call)
{
    return call ? sire_op_of(run, sire_split_call(*call->slot, NULL)) : SIRE_OP_NONE;
}

static bool is_only_looked_at(sire_run *run, const place *p)
{
    size_t position = 0;
    const sire_op_info *info = sire_op_info_of(operation_of(run, call_around(p, &position)));
    if (!info || position >= info->jet->arity)
        return false;
    if (info->control)
        return position == 0 &&
               (sire_is_choice(info->jet->op) || info->control == SIRE_CONTROL_SEQ);
    return sire_gives_nat(info) && (info->cost != SIRE_COSTLY || info->result != SIRE_GIVES_WORD);
}

const char *obstacle(sire_run *run, place *const *copies, size_t count)
{
    const sire_expr *e = *copies[0]->slot;
    if (sire_may_have_effects(run, e))
        return "may have effects";
    size_t looked_at = 0;
    while (looked_at < count && is_only_looked_at(run, copies[looked_at]))
        looked_at++;
    if (looked_at == count || sire_flag_option(run, "data") ||
        (sire_is_partial_call(e) && sire_has_only_atoms(e)))
        return NULL;
    result_search s = {.run = run};
    bool builds = may_build(&s, e);
    sire_map_free(&s.entered);
    return builds ? "may build a stream, which sharing would keep alive; cse<data> allows that"
                  : NULL;
}
