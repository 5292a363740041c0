/* inline-small: expands saturated calls of small functions that do not mention themselves. A call
 * that passes a known function may expand a larger one, since the calls of that parameter then
 * become known too. Arguments become lets, so nothing is computed twice. */
#include <sire/known.h>
#include <sire/plugin.h>

enum { LARGEST_PARTIAL = 100, LARGEST_BLOCK = 2000 };

static bool passes_function(sire_run *run, const sire_expr *call)
{
    for (uint32_t i = 0; i < call->call.count; i++)
        if (sire_function_of(run, call->call.args[i]) || sire_is_partial_call(call->call.args[i]))
            return true;
    return false;
}

/* A global such as `@odd <- @compose(@not, @even)` is seen through first. */
static void open_partial_global(sire_run *run, sire_expr *e)
{
    const sire_expr *callee = e->call.callee;
    const sire_expr *code = callee->kind == SIRE_GLOBAL ? sire_definition_of(callee) : callee;
    if (callee->kind != SIRE_GLOBAL || !sire_is_partial_call(code) ||
        !(sire_flag_option(run, "partial")
              ? sire_is_cheap(run, code) &&
                    sire_size_up_to(code, LARGEST_PARTIAL) <= LARGEST_PARTIAL
              : sire_has_only_atoms(code)) ||
        sire_plain_arity(code) > e->call.count ||
        !sire_may_copy(run, e, code, "opened a partial call"))
        return;
    e->call.callee = sire_clone(run->program, code);
}

static bool is_only_called(const sire_expr *e, const sire_var *var, uint32_t arity)
{
    bool calls = e->kind == SIRE_CALL && e->call.callee->kind == SIRE_VAR && e->call.count >= arity;
    for (uint32_t i = calls; sire_child(e, i); i++)
        if (!is_only_called(*sire_child(e, i), var, arity))
            return false;
    return e->kind != SIRE_VAR || e->var != var;
}

/* A partial call is data too, so it becomes a function only if nothing can look at it. */
static void expand_partial(sire_run *run, const sire_expr *block, sire_var *let)
{
    sire_expr *call = let->value;
    const sire_expr *callee =
        call->kind == SIRE_CALL ? sire_function_of(run, call->call.callee) : NULL;
    size_t limit = sire_number_option(run, "higher-order-size");
    if (let->kind != SIRE_LET || !callee || callee->fn->arity <= call->call.count ||
        !passes_function(run, call) || sire_size_up_to(callee->fn->body, limit) > limit ||
        sire_mentions(callee->fn->body, callee->fn->self) ||
        !is_only_called(block, let, callee->fn->arity - call->call.count) ||
        !sire_may_copy(run, call, callee, "expanded a partial call"))
        return;
    sire_expr *copy = sire_clone(run->program, callee);
    sire_var **given = copy->fn->params;
    for (uint32_t i = 0; i < call->call.count; i++) {
        given[i]->kind = SIRE_LET;
        given[i]->value = call->call.args[i];
    }
    copy->fn->params += call->call.count;
    copy->fn->arity -= call->call.count;
    copy->fn->pinned = false;
    let->value = sire_new_block(run->program, given, call->call.count, copy, call->loc);
}

static sire_expr *expand(sire_run *run, sire_expr *e)
{
    bool has_partials = e->kind == SIRE_BLOCK && sire_flag_option(run, "partial") &&
                        sire_size_up_to(e, LARGEST_BLOCK) <= LARGEST_BLOCK;
    for (uint32_t i = 0; has_partials && i < e->block.count; i++)
        expand_partial(run, e, e->block.lets[i]);
    if (e->kind != SIRE_CALL)
        return e;
    open_partial_global(run, e);
    const sire_expr *callee = sire_function_of(run, e->call.callee);
    if (!callee || callee->fn->arity > e->call.count)
        return e;
    size_t limit = sire_number_option(run, passes_function(run, e) ? "higher-order-size" : "size");
    if (sire_size_up_to(callee->fn->body, limit) > limit) {
        sire_remark(run, SIRE_MISSED, e->loc, "not expanded, since it has over %zu nodes", limit);
        return e;
    }
    if (sire_mentions(callee->fn->body, callee->fn->self) ||
        !sire_may_copy(run, e, callee, "expanded a small function"))
        return e;
    return sire_unwrap_call(run, sire_clone(run->program, callee), e);
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "40", "The most nodes that a body may have"},
    {"higher-order-size", SIRE_NUMBER, "100", "The same, for a call that passes a function"},
    {"partial", SIRE_FLAG, NULL,
     "Also expand partial calls that pass functions, and are only called"},
    {0},
};

SIRE_PASS(.name = "inline-small", .summary = "Expand calls of small functions",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .settles = true,
          .rewrite = expand);
