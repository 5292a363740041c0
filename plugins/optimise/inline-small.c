/* inline-small: expands saturated calls of small functions that do not mention themselves. A call
 * that passes a known function may expand a larger one, since the calls of that parameter then
 * become known too. Arguments become lets, so nothing is computed twice. */
#include <sire/known.h>
#include <sire/plugin.h>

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
    if (callee->kind != SIRE_GLOBAL || !sire_is_partial_call(code) || !sire_has_only_atoms(code) ||
        sire_plain_arity(code) > e->call.count ||
        !sire_may_copy(run, e, code, "opened a partial call"))
        return;
    e->call.callee = sire_clone(run->program, code);
}

static sire_expr *expand(sire_run *run, sire_expr *e)
{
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
    {0},
};

SIRE_PASS(.name = "inline-small", .summary = "Expand calls of small functions",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .rewrite = expand);
