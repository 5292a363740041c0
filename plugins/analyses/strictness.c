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
#include <string.h>

typedef struct {
    sire_run *run;
    sire_map by_function; /* a function_facts */
    const sire_fn *fn;
    sire_param_set assumed;
    sire_param_set unchanged; /* in every call that it makes of itself */
    bool is_thorough;         /* as for sire_demand */
    sire_demand *demand;      /* of `fn`, so far */
    sire_param_set unordered; /* while its order is being found */
    unsigned fuel;
    sire_map forced; /* by parameter or let */
    sire_map lets;   /* the function's own, each with a let_state */
} analyser;

typedef struct {
    sire_function_strictness plain;
    sire_demand demand;
} function_facts;

enum { MOST_RESULTS = 2000 };

typedef enum { OUTER_LET, UNVISITED_LET, VISITED_LET } let_state;

static sire_param_set forced_by(analyser *a, const sire_expr *e);

/* Of the function that the call saturates; false if that is not known, or is the one at hand. */
static bool find_facts(const analyser *a, const sire_call_view *call, function_facts *facts)
{
    const sire_expr *head = call->definition;
    if (head->kind != SIRE_FN || call->args.count < head->fn->arity)
        return false;
    const sire_strictness *other = call->global ? sire_strictness_of(a->run, call->global) : NULL;
    const function_facts *local = sire_map_get(&a->by_function, sire_key(head)).pointer;
    *facts = local ? *local
                   : (function_facts){{head, sire_strict_params(other, head)},
                                      sire_demand_of(other, head)};
    return true;
}

static bool is_self_call(const analyser *a, const sire_call_view *call)
{
    return call->definition->kind == SIRE_VAR && call->definition->var == a->fn->self &&
           call->args.count >= a->fn->arity;
}

static sire_param_set strict_args(analyser *a, const sire_call_view *call)
{
    function_facts facts;
    sire_value factor = a->is_thorough && call->op == SIRE_OP_MUL && call->args.count >= 2
                            ? sire_constant_of(call->args.items[1])
                            : NULL;
    if (call->op != SIRE_OP_NONE)
        return sire_strict_operands(call) |
               (factor && sire_kind_of(factor) == SIRE_NAT && factor != sire_nat(0));
    if (is_self_call(a, call))
        return a->run->program->target->has_effects
                   ? 0
                   : a->assumed & ~(a->is_thorough ? a->unchanged : 0);
    return !find_facts(a, call, &facts) ? 0
           : a->is_thorough             ? facts.demand.strict
                                        : facts.plain.strict;
}

/* Where the order is not known, it is from the left. */
static sire_demand order_of(const analyser *a, const sire_call_view *call)
{
    function_facts facts = {0};
    const sire_jet *jet = call->op == SIRE_OP_NONE ? NULL : sire_jet_in(a->run, call->head);
    if (jet)
        memcpy(facts.demand.order, jet->order, sizeof jet->order);
    else if (call->op == SIRE_OP_NONE)
        find_facts(a, call, &facts);
    return facts.demand;
}

static sire_param_set forced_by_args(analyser *a, const sire_call_view *call)
{
    sire_demand callee = a->unordered ? order_of(a, call) : (sire_demand){0};
    sire_param_set forced = 0;
    for (sire_param_set left = strict_args(a, call); left;) {
        uint32_t i = sire_first_in_order(callee.order, left);
        left &= ~((sire_param_set)1 << i);
        forced |= i < call->args.count ? forced_by(a, call->args.items[i]) : 0;
    }
    return forced;
}

static sire_param_set forced_by_both(analyser *a, sire_expr *const *arms)
{
    sire_param_set by_first = forced_by(a, arms[0]);
    return by_first & forced_by(a, arms[1]);
}

static sire_param_set forced_by_arms(analyser *a, const sire_expr *e)
{
    sire_branching b = sire_branching_of(a->run, e);
    sire_param_set forced = b.row ? UINT64_MAX : 0;
    for (uint32_t i = 0; forced && i < b.count; i++)
        forced &= forced_by(a, *sire_arm(&b, i));
    return forced;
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
    sire_param_set forced = call.definition->kind == SIRE_FN ? 0 : forced_by(a, call.head);
    forced |= forced_by_args(a, &call);
    if (call.args.count >= 3 && (call.op == SIRE_OP_IF || call.op == SIRE_OP_IF_ZERO))
        forced |= forced_by_both(a, args + 1);
    else if (call.args.count >= 3 && call.op == SIRE_OP_NAT_CASE)
        forced |= forced_by_both(a, args);
    else if (call.args.count >= 2 && call.op == SIRE_OP_SEQ)
        forced |= forced_by(a, args[1]);
    else if (a->is_thorough)
        forced |= forced_by_arms(a, e);
    sire_free_call_view(&call);
    return forced;
}

/* Code is looked at in the order in which it runs, the first of two branches first. */
static sire_param_set note_order(analyser *a, sire_param_set forced)
{
    if (!(forced & a->unordered))
        return forced;
    size_t known = strlen((const char *)a->demand->order);
    if (known + 1 < sizeof a->demand->order)
        a->demand->order[known] = (uint8_t)(1 + __builtin_ctzll(forced & a->unordered));
    a->unordered &= ~forced;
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
    return note_order(a, sire_map_get(&a->forced, sire_key(e->var)).number);
}

static bool note_own_lets(void *data, sire_expr *e)
{
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++)
        sire_map_at(&((analyser *)data)->lets, sire_key(e->block.lets[i]))->number = UNVISITED_LET;
    return e->kind != SIRE_FN;
}

static void note_results(analyser *a, const sire_expr *e, sire_param_set forced);

static void note_results_of_call(analyser *a, const sire_expr *e, sire_param_set forced)
{
    sire_call_view call = sire_view_call(a->run, e);
    function_facts facts = {.demand.goes_on = true};
    if (call.op != SIRE_OP_NONE)
        facts.demand = (sire_demand){.returned = call.op == SIRE_OP_NAT_CASE,
                                     .goes_on = sire_op_goes_on(call.op)};
    else if (is_self_call(a, &call))
        facts.demand = *a->demand;
    else
        find_facts(a, &call, &facts);
    a->demand->goes_on |= facts.demand.goes_on;
    for (size_t i = 0; i < call.args.count; i++)
        if (sire_has_param(facts.demand.returned, i))
            note_results(a, call.args.items[i], forced);
    sire_free_call_view(&call);
}

/* `forced` has the parameters that have been evaluated on the way here. */
static void note_results(analyser *a, const sire_expr *e, sire_param_set forced)
{
    sire_branching b = sire_branching_of(a->run, e);
    if (a->fuel == 0 || --a->fuel == 0) {
        a->demand->returned = UINT64_MAX;
        a->demand->goes_on = true;
    } else if (e->kind == SIRE_BLOCK || e->kind == SIRE_MARK) {
        note_results(a, e->kind == SIRE_BLOCK ? e->block.result : e->mark.inner, forced);
    } else if (e->kind == SIRE_VAR && sire_map_get(&a->lets, sire_key(e->var)).number) {
        note_results(a, e->var->value, forced);
    } else if (e->kind == SIRE_VAR && e->var->kind != SIRE_SELF && e->var->kind != SIRE_CONST_LET) {
        sire_param_set own = forced_by(a, e);
        a->demand->returned |= own & ~forced;
        a->demand->goes_on |= !(own & forced);
    } else if (b.count > 0) {
        const sire_expr *test = e->call.args[0];
        forced |= forced_by(a, test);
        for (uint32_t i = 0; i < b.count; i++) {
            const sire_expr *arm = *sire_arm(&b, i);
            if (arm->kind != SIRE_VAR || test->kind != SIRE_VAR || arm->var != test->var)
                note_results(a, arm, forced);
        }
    } else if (e->kind == SIRE_CALL && !sire_is_partial_call(e)) {
        note_results_of_call(a, e, forced);
    }
}

static void start_look(analyser *a)
{
    sire_map_free(&a->forced);
    sire_map_free(&a->lets);
    for (uint32_t i = 0; i < a->fn->arity && i < SIRE_TRACKED_PARAMS; i++)
        sire_map_at(&a->forced, sire_key(a->fn->params[i]))->number = (sire_param_set)1 << i;
    sire_visit(a->fn->body, note_own_lets, a);
}

static sire_param_set solve(analyser *a, bool is_thorough)
{
    uint32_t arity = a->fn->arity;
    a->is_thorough = is_thorough;
    a->assumed = arity < SIRE_TRACKED_PARAMS ? ((sire_param_set)1 << arity) - 1 : UINT64_MAX;
    for (;;) {
        start_look(a);
        sire_param_set found = forced_by(a, a->fn->body) & a->assumed;
        if (found == a->assumed || found == 0)
            return a->assumed = found;
        a->assumed = found;
    }
}

static bool note_changes(void *data, sire_expr *e)
{
    analyser *a = data;
    if (e->kind != SIRE_CALL || e->call.callee->kind != SIRE_VAR ||
        e->call.callee->var != a->fn->self)
        return true;
    for (uint32_t i = 0; i < a->fn->arity && i < e->call.count && i < SIRE_TRACKED_PARAMS; i++)
        if (e->call.args[i]->kind != SIRE_VAR || e->call.args[i]->var != a->fn->params[i])
            a->unchanged &= ~((sire_param_set)1 << i);
    return true;
}

/* What a loop only carries to its end gains nothing by being evaluated first. It may be the far end
 * of the very stream that the loop walks, and then all of that would be kept. */
static void find_demand(analyser *a, sire_demand *demand)
{
    a->unchanged = UINT64_MAX;
    sire_visit(a->fn->body, note_changes, a);
    *demand = (sire_demand){.strict = solve(a, true)};
    a->demand = demand;
    start_look(a);
    a->unordered = demand->strict & (demand->strict - 1) ? demand->strict : 0;
    if (a->unordered)
        forced_by(a, a->fn->body);
    a->unordered = 0;
    for (sire_param_set before = UINT64_MAX; before != demand->returned;) {
        before = demand->returned;
        a->fuel = MOST_RESULTS;
        note_results(a, a->fn->body, 0);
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
    function_facts *all = sire_alloc(functions.count + 1, sizeof *all);
    for (size_t i = 0; i < functions.count; i++) {
        a.fn = functions.items[i]->fn;
        all[i].plain = (sire_function_strictness){functions.items[i], solve(&a, false)};
        find_demand(&a, &all[i].demand);
        sire_map_at(&a.by_function, sire_key(functions.items[i]))->pointer = &all[i];
    }
    qsort(all, functions.count, sizeof *all, by_address);
    sire_strictness *result = sire_result_alloc(run, sizeof *result);
    result->functions = sire_result_alloc(run, functions.count * sizeof *result->functions);
    result->demands = sire_result_alloc(run, functions.count * sizeof *result->demands);
    for (; result->count < functions.count; result->count++) {
        result->functions[result->count] = all[result->count].plain;
        result->demands[result->count] = all[result->count].demand;
    }
    sire_map_free(&a.by_function);
    sire_map_free(&a.forced);
    sire_map_free(&a.lets);
    free(functions.items);
    free(all);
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
