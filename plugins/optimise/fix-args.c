/* fix-args: specialises a recursive function on the functions that it is given.
 *
 * A parameter is *fixed* if every recursive call passes it on unchanged. Where a call gives a
 * known function for one, the call gets its own copy of the loop, with a let for that parameter:
 *
 *     @list_map(@f, %xs)   =>   { %f <- @f   fn %list_map(%list) { ... }(%xs) }
 *
 * The other passes then see the function inside the loop. */
#include <sire/analyses.h>
#include <sire/plugin.h>

/* Of `candidates`, the parameters that every use of the function in `e` passes on unchanged. */
static sire_param_set fixed_params(const sire_expr *e, const sire_fn *fn, sire_param_set candidates)
{
    if (e->kind == SIRE_VAR && e->var == fn->self)
        return 0;
    bool is_self_call =
        e->kind == SIRE_CALL && e->call.callee->kind == SIRE_VAR && e->call.callee->var == fn->self;
    for (uint32_t i = 0; is_self_call && i < fn->arity; i++) {
        const sire_expr *arg = i < e->call.count ? e->call.args[i] : NULL;
        if (!arg || arg->kind != SIRE_VAR || arg->var != fn->params[i])
            candidates &= ~((sire_param_set)1 << i);
    }
    for (uint32_t i = is_self_call; sire_child(e, i); i++)
        candidates = fixed_params(*sire_child(e, i), fn, candidates);
    return candidates;
}

static sire_param_set function_args(sire_run *run, const sire_expr *call, uint32_t arity)
{
    sire_param_set set = 0;
    for (uint32_t i = 0; i < arity; i++) {
        const sire_expr *arg = sire_definition_of(call->call.args[i]);
        bool is_function =
            arg->kind == SIRE_FN ||
            (sire_is_partial_call(arg) && sire_definition_of(arg->call.callee)->kind == SIRE_FN);
        set |= (sire_param_set)(is_function || sire_jet_in(run, arg)) << i;
    }
    return set;
}

static void drop_args(sire_expr *call, sire_param_set dropped)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < call->call.count; i++)
        if (i >= SIRE_TRACKED_PARAMS || !(dropped >> i & 1))
            call->call.args[kept++] = call->call.args[i];
    call->call.count = kept;
}

static sire_expr *shorten_self_calls(sire_expr *e, const sire_var *self, sire_param_set fixed)
{
    SIRE_EACH_CHILD (child, e)
        *child = shorten_self_calls(*child, self, fixed);
    if (e->kind != SIRE_CALL || e->call.callee->kind != SIRE_VAR || e->call.callee->var != self)
        return e;
    drop_args(e, fixed);
    return e->call.count ? e : e->call.callee;
}

static sire_expr *specialise(sire_run *run, sire_expr *call, const sire_expr *callee,
                             sire_param_set fixed)
{
    sire_expr *loop = sire_clone(run->program, callee);
    sire_fn *fn = loop->fn;
    sire_var *lets[SIRE_TRACKED_PARAMS];
    uint32_t let_count = 0;
    for (uint32_t i = 0; i < fn->arity; i++) {
        sire_var *param = fn->params[i];
        fn->params[i - let_count] = param;
        if (fixed >> i & 1) {
            param->kind = SIRE_LET;
            param->value = call->call.args[i];
            lets[let_count++] = param;
        }
    }
    fn->arity -= let_count;
    fn->pinned = false;
    fn->body = shorten_self_calls(fn->body, fn->self, fixed);
    drop_args(call, fixed);
    call->call.callee = loop;
    return sire_new_block(run->program, lets, let_count, call, call->loc);
}

static sire_expr *fix_args(sire_run *run, sire_expr *e)
{
    const sire_expr *callee = e->kind == SIRE_CALL ? sire_function_of(run, e->call.callee) : NULL;
    if (!callee || callee->fn->arity > e->call.count || callee->fn->arity >= SIRE_TRACKED_PARAMS)
        return e;
    const sire_fn *fn = callee->fn;
    size_t limit = sire_number_option(run, "size");
    sire_param_set fixed = function_args(run, e, fn->arity);
    if (!fixed || sire_size_up_to(fn->body, limit) > limit || !sire_mentions(fn->body, fn->self))
        return e;
    fixed = fixed_params(fn->body, fn, fixed);
    bool leaves_a_param = fixed != ((sire_param_set)1 << fn->arity) - 1;
    if (!fixed || !leaves_a_param ||
        !sire_may_copy(run, e, callee, "specialised a loop on a function"))
        return e;
    return specialise(run, e, callee, fixed);
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "120", "The most nodes that a body may have"},
    {0},
};

SIRE_PASS(.name = "fix-args", .summary = "Specialise recursive functions on function arguments",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .settles = true,
          .rewrite = fix_args);
