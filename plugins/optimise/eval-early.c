/* eval-early: evaluates an argument before the call if the function is sure to evaluate it, which
 * saves suspending it:
 *
 *     @f(@g(%x))   =>   { %arg <- @g(%x)   @seq(%arg, @f(%arg)) }
 *
 * It needs the program to define the `seq` jet, and does nothing before that. */
#include <sire/analyses.h>
#include <sire/plugin.h>

enum { MOST_DEPTH = 6 };

typedef struct {
    const sire_strictness *own;
    sire_map functions; /* of the global at hand, by self */
} progress;

/* Sets `demand` too. */
static sire_param_set strict_args(sire_run *run, const sire_call_view *call, sire_demand *demand)
{
    *demand = (sire_demand){.goes_on = call->op == SIRE_OP_NONE || sire_op_goes_on(call->op)};
    const progress *p = run->state;
    const sire_expr *function = call->definition;
    if (function->kind == SIRE_VAR)
        function = sire_map_get(&p->functions, sire_key(function->var)).pointer;
    if (call->op != SIRE_OP_NONE || !function || function->kind != SIRE_FN ||
        call->args.count < function->fn->arity)
        return 0;
    const sire_strictness *found = call->global ? sire_strictness_of(run, call->global) : p->own;
    *demand = sire_demand_of(found, function);
    demand->goes_on |= call->definition->kind == SIRE_VAR;
    return sire_strict_params(found, function) & demand->strict;
}

static bool is_cheap(sire_run *run, const sire_expr *call)
{
    sire_op op = sire_has_only_atoms(call) ? sire_op_of(run, call->call.callee) : SIRE_OP_NONE;
    return op != SIRE_OP_NONE && sire_op_info_of(op)->is_left_in_place;
}

static bool would_be_suspended(sire_run *run, const sire_expr *arg)
{
    if (arg->kind == SIRE_VAR && arg->var->kind == SIRE_LET)
        arg = arg->var->value;
    return arg->kind == SIRE_BLOCK ||
           (arg->kind == SIRE_CALL && !sire_is_partial_call(arg) && !is_cheap(run, arg));
}

/* Whether evaluating it may end in a call of a function around it, or of one that is not known. */
static bool goes_on(sire_run *run, const sire_expr *e, unsigned depth)
{
    e = sire_definition_of(e);
    if (depth == 0 || e->kind != SIRE_CALL)
        return e->kind == SIRE_BLOCK && depth > 0 ? goes_on(run, e->block.result, depth - 1)
                                                  : e->kind != SIRE_CONST && e->kind != SIRE_FN;
    sire_branching b = sire_branching_of(run, e);
    for (uint32_t i = 0; i < b.count; i++)
        if (goes_on(run, *sire_arm(&b, i), depth - 1))
            return true;
    sire_demand demand;
    sire_call_view call = sire_view_call(run, e);
    strict_args(run, &call, &demand);
    sire_free_call_view(&call);
    return b.count == 0 && !sire_is_partial_call(e) && demand.goes_on;
}

static sire_expr *force_before(sire_run *run, sire_expr **arg, sire_expr *rest)
{
    sire_program *program = run->program;
    bool has_let = (*arg)->kind == SIRE_VAR;
    sire_var *let =
        has_let ? (*arg)->var : sire_new_let(program, sire_word_of(run->context, "arg"), *arg);
    sire_expr *seq = sire_new_global_ref(program, sire_seq_in_scope(run), rest->loc);
    sire_expr *forced = sire_new_call(
        program, seq, (sire_expr *[]){sire_new_ref(program, let, let->loc), rest}, 2, rest->loc);
    *arg = sire_new_ref(program, let, let->loc);
    return sire_new_block(program, &let, !has_let, forced, rest->loc);
}

/* The variable from which it selects a part, perhaps by way of a let; or NULL. */
static const sire_var *selected_from(sire_run *run, const sire_expr *e)
{
    e = sire_definition_of(e);
    if (e->kind != SIRE_CALL || !is_cheap(run, e) ||
        !sire_op_goes_on(sire_op_of(run, e->call.callee)))
        return NULL;
    for (uint32_t i = e->call.count; i-- > 0;)
        if (e->call.args[i]->kind == SIRE_VAR)
            return e->call.args[i]->var;
    return NULL;
}

/* Whether some function is given the row, or a part of it. */
static bool hands_on(sire_run *run, const sire_expr *e, const sire_var *row, bool is_argument)
{
    if (is_argument && ((e->kind == SIRE_VAR && e->var == row) || selected_from(run, e) == row))
        return true;
    bool is_call = e->kind == SIRE_CALL && sire_op_of(run, e->call.callee) == SIRE_OP_NONE;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (hands_on(run, *sire_child(e, i), row, is_argument || is_call))
            return true;
    return false;
}

/* The call would have made another argument's selection at once. Left until after this argument, it
 * would keep its row, and so any stream in that row which this one consumes. */
static bool delays_selection(sire_run *run, const sire_expr *call, const sire_expr *arg)
{
    for (uint32_t i = 0; i < call->call.count; i++) {
        const sire_var *row =
            call->call.args[i] == arg ? NULL : selected_from(run, call->call.args[i]);
        if (row && hands_on(run, sire_definition_of(arg), row, false))
            return true;
    }
    return false;
}

/* Takes the call's own arguments in the callee's order. */
static sire_expr *hasten_args(sire_run *run, sire_expr *e, sire_demand demand, size_t held)
{
    if (!demand.strict)
        return e;
    uint32_t index = sire_first_in_order(demand.order, demand.strict);
    demand.strict &= ~((sire_param_set)1 << index);
    sire_expr *rest = hasten_args(run, e, demand, held);
    sire_expr **arg =
        index >= held && index - held < e->call.count ? &e->call.args[index - held] : NULL;
    if (!arg || !would_be_suspended(run, *arg) || delays_selection(run, e, *arg) ||
        (sire_has_param(demand.returned, index) && goes_on(run, *arg, MOST_DEPTH)) ||
        !sire_may_rewrite(run, *arg, "evaluated an argument early"))
        return rest;
    return force_before(run, arg, rest);
}

static sire_expr *hasten(void *data, sire_expr *e)
{
    sire_run *run = data;
    if (e->kind != SIRE_CALL)
        return e;
    sire_call_view call = sire_view_call(run, e);
    sire_demand demand;
    sire_param_set strict = strict_args(run, &call, &demand);
    size_t held = call.args.count - e->call.count;
    sire_free_call_view(&call);
    demand.strict = strict;
    return hasten_args(run, e, demand, held);
}

static bool note_function(void *functions, sire_expr *e)
{
    if (e->kind == SIRE_FN)
        sire_map_at(functions, sire_key(e->fn->self))->pointer = e;
    return true;
}

static void hasten_in(sire_run *run, sire_global *global)
{
    progress *p = run->state;
    if (!sire_seq_in_scope(run))
        return;
    p->own = sire_strictness_of(run, global);
    sire_visit(global->code, note_function, &p->functions);
    global->code = sire_rewrite(global->code, hasten, run);
    sire_map_free(&p->functions);
}

SIRE_PASS(.name = "eval-early", .summary = "Evaluate strict arguments before the call",
          .takes = SIRE_TREE_STAGES, .optimises = true, .state_size = sizeof(progress),
          .run_global = hasten_in);
