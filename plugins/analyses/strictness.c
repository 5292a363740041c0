/* strictness: an analysis of which parameters a function always evaluates.
 *
 * Each expression gets the set of the function's parameters that evaluating it is sure to force.
 * A recursive function starts from "all" and is looked at again until the set holds. A branch that
 * crashes forces nothing, so that the crash is not overtaken by another.
 *
 * Where the target has effects, forcing any argument may have some. So there a function is strict
 * only in the parameter that it forces before it does anything else. */
#include <sire/analyses.h>
#include <sire/plugin.h>

#include <stdlib.h>

typedef struct {
    sire_run *run;
    sire_map by_function; /* points into the result */
    const sire_fn *fn;
    sire_param_set assumed;
    sire_map forced; /* by parameter or let */
    sire_map lets;   /* the function's own, each with a let_state */
} analyser;

typedef enum { OUTER_LET, UNVISITED_LET, VISITED_LET } let_state;

static sire_param_set forced_by(analyser *a, const sire_expr *e);

static sire_param_set strict_args(analyser *a, const sire_call_view *call)
{
    const sire_expr *head = call->definition;
    if (call->op != SIRE_OP_NONE)
        return sire_strict_operands(call);
    if (head->kind == SIRE_VAR && head->var == a->fn->self)
        return call->args.count >= a->fn->arity && !a->run->program->target->has_effects
                   ? a->assumed
                   : 0;
    if (head->kind != SIRE_FN || call->args.count < head->fn->arity)
        return 0;
    if (call->global)
        return sire_strict_params(sire_strictness_of(a->run, call->global), head);
    const sire_function_strictness *local = sire_map_get(&a->by_function, sire_key(head)).pointer;
    return local ? local->strict : 0;
}

/* The part of the call that is evaluated first, or NULL if that is not known. */
static const sire_expr *first_operand(analyser *a, const sire_call_view *call)
{
    sire_param_set strict = strict_args(a, call);
    if (call->op == SIRE_OP_NONE && call->definition->kind != SIRE_FN &&
        call->definition->kind != SIRE_CONST && !strict)
        return call->head;
    if (!strict)
        return NULL;
    const uint8_t *order = call->op == SIRE_OP_NONE ? NULL : sire_op_info_of(call->op)->jet->order;
    while (order && order[1] && sire_constant_of(call->args.items[*order - 1]))
        order++;
    return call->args.items[order ? *order - 1 : __builtin_ctzll(strict)];
}

static sire_param_set forced_first_by_call(analyser *a, const sire_expr *e)
{
    sire_call_view call = sire_view_call(a->run, e);
    const sire_expr *first = first_operand(a, &call);
    sire_free_call_view(&call);
    return first ? forced_by(a, first) : 0;
}

static sire_param_set forced_by_call(analyser *a, const sire_expr *e)
{
    sire_call_view call = sire_view_call(a->run, e);
    sire_expr **args = call.args.items;
    sire_param_set strict = strict_args(a, &call);
    sire_param_set forced = call.definition->kind == SIRE_FN ? 0 : forced_by(a, call.head);
    for (size_t i = 0; i < call.args.count; i++)
        forced |= sire_has_param(strict, i) ? forced_by(a, args[i]) : 0;
    if (call.args.count >= 3 && (call.op == SIRE_OP_IF || call.op == SIRE_OP_IF_ZERO))
        forced |= forced_by(a, args[1]) & forced_by(a, args[2]);
    else if (call.args.count >= 3 && call.op == SIRE_OP_NAT_CASE)
        forced |= forced_by(a, args[0]) & forced_by(a, args[1]);
    else if (call.args.count >= 2 && call.op == SIRE_OP_SEQ)
        forced |= forced_by(a, args[1]);
    sire_free_call_view(&call);
    return forced;
}

static sire_param_set forced_by(analyser *a, const sire_expr *e)
{
    if (e->kind == SIRE_CALL)
        return (a->run->program->target->has_effects ? forced_first_by_call : forced_by_call)(a, e);
    if (e->kind == SIRE_BLOCK || e->kind == SIRE_MARK)
        return forced_by(a, e->kind == SIRE_BLOCK ? e->block.result : e->mark.inner);
    if (e->kind != SIRE_VAR)
        return 0;
    /* A let of an outer function mentions none of these parameters. */
    if (sire_map_get(&a->lets, sire_key(e->var)).number == UNVISITED_LET) {
        sire_map_at(&a->lets, sire_key(e->var))->number = VISITED_LET;
        sire_param_set forced = forced_by(a, e->var->value);
        sire_map_at(&a->forced, sire_key(e->var))->number = forced;
    }
    return sire_map_get(&a->forced, sire_key(e->var)).number;
}

static bool note_own_lets(void *data, sire_expr *e)
{
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++)
        sire_map_at(&((analyser *)data)->lets, sire_key(e->block.lets[i]))->number = UNVISITED_LET;
    return e->kind != SIRE_FN;
}

static sire_param_set solve(analyser *a, const sire_fn *fn)
{
    a->fn = fn;
    a->assumed =
        fn->arity < SIRE_TRACKED_PARAMS ? ((sire_param_set)1 << fn->arity) - 1 : UINT64_MAX;
    for (;;) {
        for (uint32_t i = 0; i < fn->arity && i < SIRE_TRACKED_PARAMS; i++)
            sire_map_at(&a->forced, sire_key(fn->params[i]))->number = (sire_param_set)1 << i;
        sire_visit(fn->body, note_own_lets, a);
        sire_param_set found = forced_by(a, fn->body) & a->assumed;
        sire_map_free(&a->forced);
        sire_map_free(&a->lets);
        if (found == a->assumed || found == 0)
            return found;
        a->assumed = found;
    }
}

/* Inner functions come first. */
static sire_expr *list_function(void *functions, sire_expr *e)
{
    if (e->kind == SIRE_FN)
        SIRE_PUSH((sire_exprs *)functions, e);
    return e;
}

static int by_address(const void *a, const void *b)
{
    uint64_t first = sire_key(((const sire_function_strictness *)a)->function);
    uint64_t second = sire_key(((const sire_function_strictness *)b)->function);
    return (first > second) - (first < second);
}

static void *analyse(sire_run *run, sire_global *global)
{
    sire_exprs functions = {0};
    analyser a = {.run = run};
    sire_rewrite(global->code, list_function, &functions);
    sire_strictness *result = sire_result_alloc(run, sizeof *result);
    result->functions = sire_result_alloc(run, functions.count * sizeof *result->functions);
    for (; result->count < functions.count; result->count++) {
        const sire_expr *function = functions.items[result->count];
        result->functions[result->count] =
            (sire_function_strictness){function, solve(&a, function->fn)};
        sire_map_at(&a.by_function, sire_key(function))->pointer =
            &result->functions[result->count];
    }
    qsort(result->functions, result->count, sizeof(sire_function_strictness), by_address);
    sire_map_free(&a.by_function);
    free(functions.items);
    return result;
}

static void print_functions(sire_run *run, const sire_strictness *found, const sire_expr *e,
                            sire_text *out)
{
    if (e->kind == SIRE_FN) {
        const sire_var *self = e->fn->self;
        bool is_global = e == run->global->code;
        sire_text_printf(out, "%s%s%s", sire_global_name(run->context, run->global),
                         is_global ? "" : ": fn ",
                         is_global || !self->word ? "" : sire_var_name(run->context, self));
        for (uint32_t i = 0; i < e->fn->arity; i++)
            sire_text_printf(out, "%s%s%s", i ? ", " : "(",
                             sire_has_param(sire_strict_params(found, e), i) ? "!" : "",
                             sire_var_name(run->context, e->fn->params[i]));
        sire_text_puts(out, ")\n");
    }
    SIRE_EACH_CHILD (child, e)
        print_functions(run, found, *child, out);
}

static void print(sire_run *run, const void *result, sire_text *out)
{
    print_functions(run, result, run->global->code, out);
}

SIRE_PASS(.name = "strictness", .summary = "The parameters that each function always evaluates",
          .takes = SIRE_ANY_STAGE, .analyse = analyse, .print = print);
