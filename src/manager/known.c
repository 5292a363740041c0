/* What the optimisers can tell about an expression by looking, and the rewrites that they share. */
#include <sire/analyses.h>

#include <stdlib.h>

/* So that a long chain of aliases costs each use only so much. */
enum { MOST_HOPS = 32 };

static const sire_expr *step_through_local(const sire_expr *e)
{
    if (e->kind == SIRE_MARK)
        return e->mark.inner;
    bool is_plain =
        e->kind == SIRE_VAR && (e->var->kind == SIRE_LET || e->var->kind == SIRE_CONST_LET);
    return is_plain ? e->var->value : e;
}

static const sire_expr *local_definition(const sire_expr *e)
{
    for (unsigned hops = 0; hops < MOST_HOPS && step_through_local(e) != e; hops++)
        e = step_through_local(e);
    return e;
}

const sire_expr *sire_definition_of(const sire_expr *e)
{
    e = local_definition(e);
    for (unsigned hops = 0; hops < MOST_HOPS && e->kind == SIRE_GLOBAL; hops++)
        e = local_definition(e->global->code);
    return e;
}

sire_value sire_constant_of(const sire_expr *e)
{
    e = sire_definition_of(e);
    return e->kind == SIRE_CONST ? e->constant.value : NULL;
}

sire_op sire_op_of(sire_run *run, const sire_expr *e)
{
    const sire_jet *jet = sire_jet_in(run, local_definition(e));
    sire_value constant = jet ? NULL : sire_constant_of(e);
    uint64_t number = 0;
    if (constant && sire_nat_fits(constant, &number))
        jet = sire_primitive(number);
    return jet ? jet->op : SIRE_OP_NONE;
}

bool sire_is_call_of(sire_run *run, const sire_expr *e, sire_op op, uint32_t count)
{
    return e->kind == SIRE_CALL && e->call.count >= count && sire_op_of(run, e->call.callee) == op;
}

const sire_expr *sire_function_of(sire_run *run, const sire_expr *e)
{
    const sire_expr *definition = sire_definition_of(e);
    return definition->kind == SIRE_FN && sire_op_of(run, e) == SIRE_OP_NONE ? definition : NULL;
}

static uint32_t head_arity(const sire_expr *definition)
{
    if (definition->kind == SIRE_CONST)
        return sire_arity(definition->constant.value);
    return definition->kind == SIRE_FN ? definition->fn->arity : 0;
}

uint32_t sire_plain_arity(const sire_expr *e)
{
    uint64_t given = 0;
    e = sire_definition_of(e);
    for (unsigned hops = 0; hops < MOST_HOPS && e->kind == SIRE_CALL; hops++) {
        given += e->call.count;
        e = sire_definition_of(e->call.callee);
    }
    return head_arity(e) > given ? (uint32_t)(head_arity(e) - given) : 0;
}

bool sire_is_partial_call(const sire_expr *e)
{
    return e->kind == SIRE_CALL && sire_plain_arity(e) > 0;
}

bool sire_has_only_atoms(const sire_expr *call)
{
    for (uint32_t i = 0; sire_child(call, i); i++)
        if (!sire_is_atom(*sire_child(call, i)))
            return false;
    return true;
}

static const sire_expr *collect_args(const sire_expr *e, sire_exprs *args, unsigned hops)
{
    const sire_expr *callee = e->call.callee;
    const sire_expr *inner = local_definition(callee);
    if (hops < MOST_HOPS && (callee->kind == SIRE_CALL || sire_is_partial_call(inner)))
        callee = collect_args(inner, args, hops + 1);
    for (uint32_t i = 0; i < e->call.count; i++)
        SIRE_PUSH(args, e->call.args[i]);
    return callee;
}

/* Reads (<66> ("Add" x y)) as a call of that operation. */
static void open_request(sire_call_view *view)
{
    sire_value pinned = view->args.count == 1 ? sire_constant_of(view->head) : NULL;
    const sire_expr *request = pinned ? view->args.items[0] : NULL;
    if (!request || request->kind != SIRE_CALL || request->call.callee->kind != SIRE_CONST)
        return;
    const sire_jet *jet =
        sire_named_operation(pinned, request->call.callee->constant.value, request->call.count);
    if (!jet)
        return;
    view->op = jet->op;
    view->args.count = 0;
    sire_split_call(request, &view->args);
}

sire_call_view sire_view_call(sire_run *run, const sire_expr *call)
{
    sire_call_view view = {0};
    view.head = collect_args(call, &view.args, 0);
    view.op = sire_op_of(run, view.head);
    open_request(&view);
    view.definition = local_definition(view.head);
    for (unsigned hops = 0; hops < MOST_HOPS && view.definition->kind == SIRE_GLOBAL; hops++) {
        view.global = view.definition->global;
        view.definition = local_definition(view.global->code);
    }
    return view;
}

void sire_free_call_view(sire_call_view *view)
{
    free(view->args.items);
    view->args = (sire_exprs){0};
}

static sire_result result_within(sire_run *run, const sire_expr *e, unsigned depth)
{
    uint64_t number = 0;
    e = sire_definition_of(e);
    if (e->kind == SIRE_CONST && sire_kind_of(e->constant.value) == SIRE_NAT)
        return sire_nat_fits(e->constant.value, &number) && number <= INT64_MAX ? SIRE_GIVES_WORD
                                                                                : SIRE_GIVES_NAT;
    if (e->kind != SIRE_CALL || depth == 0)
        return SIRE_GIVES_ANYTHING;
    sire_call_view call = sire_view_call(run, e);
    const sire_op_info *info = sire_op_info_of(call.op);
    bool gives_nat =
        info && info->jet && info->jet->arity == call.args.count && sire_gives_nat(info);
    bool gives_word = gives_nat && info->result == SIRE_GIVES_WORD;
    if (gives_nat && info->result == SIRE_GIVES_AT_MOST_FIRST)
        gives_word = result_within(run, call.args.items[0], depth - 1) == SIRE_GIVES_WORD;
    sire_free_call_view(&call);
    return gives_word ? SIRE_GIVES_WORD : gives_nat ? SIRE_GIVES_NAT : SIRE_GIVES_ANYTHING;
}

sire_result sire_result_of(sire_run *run, const sire_expr *e)
{
    return result_within(run, e, MOST_HOPS);
}

uint64_t sire_strict_operands(const sire_call_view *call)
{
    const sire_jet *jet = call->op == SIRE_OP_NONE ? NULL : sire_op_info_of(call->op)->jet;
    return jet && call->args.count >= jet->arity ? jet->strict : 0;
}

static const sire_function_strictness *find_function(const sire_strictness *found,
                                                     const sire_expr *function)
{
    for (size_t low = 0, end = found ? found->count : 0; low < end;) {
        const sire_function_strictness *middle = &found->functions[(low + end) / 2];
        if (middle->function == function)
            return middle;
        if (sire_key(middle->function) < sire_key(function))
            low = (low + end) / 2 + 1;
        else
            end = (low + end) / 2;
    }
    return NULL;
}

sire_param_set sire_strict_params(const sire_strictness *found, const sire_expr *function)
{
    const sire_function_strictness *own = find_function(found, function);
    return own ? own->strict : 0;
}

sire_demand sire_demand_of(const sire_strictness *found, const sire_expr *function)
{
    const sire_function_strictness *own = find_function(found, function);
    return own ? found->demands[own - found->functions] : (sire_demand){.goes_on = true};
}

bool sire_mentions(const sire_expr *e, const sire_var *var)
{
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (sire_mentions(*sire_child(e, i), var))
            return true;
    return e->kind == SIRE_VAR && e->var == var;
}

bool sire_may_copy(sire_run *run, const sire_expr *at, const sire_expr *code, const char *what)
{
    return sire_spend(run, SIRE_LIMIT_INLINE, sire_size(code)) && sire_may_rewrite(run, at, what);
}

sire_expr *sire_with_remaining_args(sire_run *run, sire_expr *result, const sire_expr *call,
                                    uint32_t first)
{
    return sire_new_call(run->program, result, call->call.args + first, call->call.count - first,
                         call->loc);
}

sire_expr *sire_unwrap_call(sire_run *run, sire_expr *function, const sire_expr *call)
{
    sire_fn *fn = function->fn;
    for (uint32_t i = 0; i < fn->arity; i++) {
        fn->params[i]->kind = SIRE_LET;
        fn->params[i]->value = call->call.args[i];
    }
    return sire_new_block(run->program, fn->params, fn->arity,
                          sire_with_remaining_args(run, fn->body, call, fn->arity), call->loc);
}

sire_expr *sire_new_operation(sire_run *run, sire_op op, sire_expr *const *args, sire_loc loc)
{
    return sire_new_call(run->program, sire_new_const(run->program, sire_wrapper_of(op), loc), args,
                         sire_op_info_of(op)->jet->arity, loc);
}
