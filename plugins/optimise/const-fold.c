/* const-fold: evaluates a call of a primitive or a jet on constants. A call that crashes, exceeds
 * the budget or gives something large stays as it is, since it may never be reached. So does one
 * that traces. */
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

enum { JET_STEPS = 1000000 };

/* Takes a nat's bytes, and one for each other part, from `room`. Code is shared, so counts as one.
 */
static bool fits(sire_value value, int64_t *room)
{
    sire_text bytes = {0};
    if (sire_kind_of(value) == SIRE_NAT)
        sire_nat_bytes(value, &bytes);
    *room -= bytes.length ? (int64_t)bytes.length : 1;
    free(bytes.bytes);
    for (size_t i = 0; *room >= 0 && sire_kind_of(value) == SIRE_APP && i < sire_app_count(value);
         i++)
        fits(sire_app_args(value)[i], room);
    return *room >= 0;
}

/* The callee's value if a call of it can be folded: it only collects, or it is a primitive or jet.
 */
static sire_value foldable_callee(sire_run *run, const sire_expr *call)
{
    const sire_expr *callee = call->call.callee;
    sire_op op = sire_op_of(run, callee);
    sire_value constant = sire_constant_of(callee);
    if (constant && call->call.count < sire_arity(constant))
        return constant;
    if (op == SIRE_OP_NONE || call->call.count < sire_plain_arity(callee))
        return NULL;
    return constant || callee->kind != SIRE_GLOBAL
               ? constant
               : sire_try_global_value(run, callee->global, JET_STEPS);
}

/* Gives why the call is not folded, or NULL with its value. */
static const char *try_call(sire_run *run, sire_value callee, const sire_values *args,
                            sire_value *result)
{
    uint64_t steps = sire_number_option(run, "steps");
    uint64_t left = sire_budget_left(run, SIRE_LIMIT_STEPS);
    uint64_t traces = sire_trace_count();
    int64_t room = (int64_t)(sire_number_option(run, "size") & INT64_MAX);
    bool was_tracing = sire_set_tracing(false);
    sire_outcome outcome =
        sire_evaluate(callee, args->items, args->count, steps < left ? steps : left);
    sire_set_tracing(was_tracing);
    const char *obstacle = outcome.ending == SIRE_OUT_OF_STEPS ? "takes too many steps"
                           : outcome.ending != SIRE_RETURNED   ? "fails"
                           : sire_trace_count() != traces      ? "traces"
                           : !fits(outcome.value, &room)       ? "gives something large"
                                                               : NULL;
    /* A call that stays is tried again in each round of a loop. */
    if (obstacle)
        sire_spend(run, SIRE_LIMIT_STEPS, outcome.steps);
    *result = outcome.value;
    return obstacle;
}

static sire_expr *fold(sire_run *run, sire_expr *e)
{
    if (e->kind != SIRE_CALL)
        return e;
    for (uint32_t i = 0; i < e->call.count; i++)
        if (!sire_constant_of(e->call.args[i]))
            return e;
    sire_value callee = foldable_callee(run, e);
    if (!callee)
        return e;
    sire_values args = {0};
    for (uint32_t i = 0; i < e->call.count; i++)
        sire_values_push(&args, sire_constant_of(e->call.args[i]));
    sire_value result = NULL;
    const char *obstacle = try_call(run, callee, &args, &result);
    if (obstacle)
        sire_remark(run, SIRE_MISSED, e->loc, "not folded, since it %s", obstacle);
    return !obstacle && sire_may_rewrite(run, e, "folded a call")
               ? sire_new_const(run->program, result, e->loc)
               : e;
}

static const sire_option options[] = {
    {"steps", SIRE_NUMBER, "1000", "The budget for one call"},
    {"size", SIRE_NUMBER, "200", "The most bytes that a result may have"},
    {0},
};

SIRE_PASS(.name = "const-fold", .summary = "Evaluate primitives and jets on constants",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .settles = true,
          .rewrite = fold);
