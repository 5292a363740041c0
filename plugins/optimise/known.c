/* What the optimisers can tell about an expression by looking, and the rewrites that they share. */
#include "known.h"

#include <string.h>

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

const sire_expr *definition_of(const sire_expr *e)
{
    e = local_definition(e);
    for (unsigned hops = 0; hops < MOST_HOPS && e->kind == SIRE_GLOBAL; hops++)
        e = local_definition(e->global->code);
    return e;
}

sire_value constant_of(const sire_expr *e)
{
    e = definition_of(e);
    return e->kind == SIRE_CONST ? e->constant.value : NULL;
}

const char *operation_of(sire_run *run, const sire_expr *e)
{
    static const char *const primitives[] = {"0", "1", "2", "3", "4"};
    const sire_jet *jet = sire_jet_in(run, local_definition(e));
    sire_value constant = jet ? NULL : constant_of(e);
    uint64_t number = 0;
    if (constant && sire_nat_fits(constant, &number) && number < SIRE_COUNT(primitives))
        return primitives[number];
    return jet ? jet->name : "";
}

bool is_one_of(const char *operation, const char *names)
{
    size_t length = strlen(operation);
    for (const char *at = names; length > 0 && (at = strstr(at, operation)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

bool is_call_of(sire_run *run, const sire_expr *e, const char *operation, uint32_t count)
{
    return e->kind == SIRE_CALL && e->call.count >= count &&
           strcmp(operation_of(run, e->call.callee), operation) == 0;
}

const sire_expr *function_of(sire_run *run, const sire_expr *e)
{
    const sire_expr *definition = definition_of(e);
    return definition->kind == SIRE_FN && !operation_of(run, e)[0] ? definition : NULL;
}

static uint32_t head_arity(const sire_expr *definition)
{
    if (definition->kind == SIRE_CONST)
        return sire_arity(definition->constant.value);
    return definition->kind == SIRE_FN ? definition->fn->arity : 0;
}

uint32_t arity_of(const sire_expr *e)
{
    uint64_t given = 0;
    e = definition_of(e);
    for (unsigned hops = 0; hops < MOST_HOPS && e->kind == SIRE_CALL; hops++) {
        given += e->call.count;
        e = definition_of(e->call.callee);
    }
    return head_arity(e) > given ? (uint32_t)(head_arity(e) - given) : 0;
}

bool is_partial_call(const sire_expr *e)
{
    return e->kind == SIRE_CALL && arity_of(e) > 0;
}

bool has_only_atoms(const sire_expr *call)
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
    if (hops < MOST_HOPS && (callee->kind == SIRE_CALL || is_partial_call(inner)))
        callee = collect_args(inner, args, hops + 1);
    for (uint32_t i = 0; i < e->call.count; i++)
        SIRE_PUSH(args, e->call.args[i]);
    return callee;
}

call_view view_call(sire_run *run, const sire_expr *call)
{
    call_view view = {0};
    view.head = collect_args(call, &view.args, 0);
    view.operation = operation_of(run, view.head);
    view.definition = local_definition(view.head);
    for (unsigned hops = 0; hops < MOST_HOPS && view.definition->kind == SIRE_GLOBAL; hops++) {
        view.global = view.definition->global;
        view.definition = local_definition(view.global->code);
    }
    return view;
}

bool is_operation(const call_view *call, const char *operation, size_t count)
{
    return call->args.count >= count && strcmp(call->operation, operation) == 0;
}

uint64_t strict_operands(sire_run *run, const call_view *call)
{
    static const uint64_t of_primitives[] = {7, 16, 4, 1, 1};
    const sire_jet *jet = sire_jet_in(run, local_definition(call->head));
    if (!call->operation[0] || call->args.count < head_arity(call->definition))
        return 0;
    return jet ? jet->strict : of_primitives[call->operation[0] - '0'];
}

size_t size_up_to(const sire_expr *e, size_t limit)
{
    size_t size = 1;
    for (uint32_t i = 0; size <= limit && sire_child(e, i); i++)
        size += size_up_to(*sire_child(e, i), limit - size);
    return size;
}

bool mentions(const sire_expr *e, const sire_var *var)
{
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (mentions(*sire_child(e, i), var))
            return true;
    return e->kind == SIRE_VAR && e->var == var;
}

bool may_copy(sire_run *run, const sire_expr *at, const sire_expr *code, const char *what)
{
    return sire_spend(run, SIRE_LIMIT_INLINE, sire_size(code)) && sire_may_rewrite(run, at, what);
}

sire_expr *with_remaining_args(sire_run *run, sire_expr *result, const sire_expr *call,
                               uint32_t first)
{
    return sire_new_call(run->program, result, call->call.args + first, call->call.count - first,
                         call->loc);
}

sire_expr *unwrap(sire_run *run, sire_expr *function, const sire_expr *call)
{
    sire_fn *fn = function->fn;
    for (uint32_t i = 0; i < fn->arity; i++) {
        fn->params[i]->kind = SIRE_LET;
        fn->params[i]->value = call->call.args[i];
    }
    return sire_new_block(run->program, fn->params, fn->arity,
                          with_remaining_args(run, fn->body, call, fn->arity), call->loc);
}
