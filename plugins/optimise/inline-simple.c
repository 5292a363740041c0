/* inline-simple: expands every call of a function that has one parameter and no lets, marked or
 * not. The argument takes the parameter's place where that repeats no work; else it gets a let. */
#include <sire/known.h>
#include <sire/plugin.h>

/* A use inside a function counts as many, since the function may run many times. */
static size_t evaluations(const sire_expr *e, const sire_var *var)
{
    size_t count = e->kind == SIRE_VAR && e->var == var;
    SIRE_EACH_CHILD (child, e)
        count += evaluations(*child, var);
    return e->kind == SIRE_FN ? 2 * (size_t)(count > 0) : count;
}

static sire_expr *expand(sire_run *run, sire_expr *e)
{
    const sire_expr *callee = e->kind == SIRE_CALL ? sire_function_of(run, e->call.callee) : NULL;
    if (!callee || callee->fn->arity != 1 || callee->fn->body->kind == SIRE_BLOCK)
        return e;
    size_t limit = sire_number_option(run, "size");
    bool too_large = sire_size_up_to(callee->fn->body, limit) > limit;
    if (too_large || sire_mentions(callee->fn->body, callee->fn->self)) {
        sire_remark(run, SIRE_MISSED, e->loc, "not expanded, since it is %s",
                    too_large ? "too large" : "recursive");
        return e;
    }
    if (!sire_may_copy(run, e, callee, "expanded a simple function"))
        return e;
    sire_expr *copy = sire_clone(run->program, callee);
    const sire_var *param = copy->fn->params[0];
    sire_expr *arg = e->call.args[0];
    if (!sire_is_atom(arg) &&
        (sire_size_up_to(arg, limit) > limit || evaluations(copy->fn->body, param) > 1))
        return sire_unwrap_call(run, copy, e);
    return sire_with_remaining_args(run, sire_substitute(run->program, copy->fn->body, param, arg),
                                    e, 1);
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "200", "The most nodes that a body may have"},
    {0},
};

SIRE_PASS(.name = "inline-simple", .summary = "Expand functions of one parameter and no lets",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .rewrite = expand);
