/* if-fold: takes the branch that a constant test chooses, in `if` and its like, and
 * swaps the branches of an `if` that tests a `not`. */
#include <sire/known.h>
#include <sire/plugin.h>
#include <sire/rules.h>

#define NO_CHOICE UINT32_MAX

static bool is_true(sire_value value)
{
    return sire_kind_of(value) == SIRE_NAT && sire_compare(value, sire_nat(0)) > 0;
}

/* Its last arguments are: for 0, for a nat less 1, and the subject. */
static sire_expr *fold_nat_case(sire_run *run, sire_expr *e, const sire_op_info *info)
{
    uint32_t last = info->jet->arity - 1;
    sire_value subject = sire_constant_of(e->call.args[last]);
    uint64_t number = 0;
    bool counts_as_nat =
        subject && (info->control == SIRE_CONTROL_NAT_CASE || sire_kind_of(subject) == SIRE_NAT);
    if (!counts_as_nat || (is_true(subject) && !sire_nat_fits(subject, &number)) ||
        !sire_may_rewrite(run, e, "took a known branch"))
        return e;
    if (number == 0)
        return sire_with_remaining_args(run, e->call.args[last - 2], e, last + 1);
    e->call.args[last] = sire_new_const(run->program, sire_nat(number - 1), e->loc);
    return sire_with_remaining_args(run, e->call.args[last - 1], e, last);
}

/* The argument that a choice gives when its first is this constant. */
static uint32_t chosen_argument(const sire_op_info *info, sire_value test)
{
    uint64_t index = UINT64_MAX;
    sire_nat_fits(test, &index);
    switch (info->control) {
    case SIRE_CONTROL_IF:
        return is_true(test) ? 1 : 2;
    case SIRE_CONTROL_IF_ZERO:
        return test == sire_nat(0) ? 1 : 2;
    case SIRE_CONTROL_UNLESS_ZERO:
        return test == sire_nat(0) ? 2 : 1;
    case SIRE_CONTROL_AND_THEN:
        return test == sire_nat(0) ? 0 : 1;
    case SIRE_CONTROL_OR_ELSE:
        return test == sire_nat(0) ? 1 : 0;
    case SIRE_CONTROL_CASE:
        return index < info->jet->arity - 1 ? 1 + (uint32_t)index : info->jet->arity - 1;
    default:
        return NO_CHOICE;
    }
}

/* They are loaded only if there is some choice to try them on. */
static sire_expr *apply_rules(sire_run *run, sire_expr *e)
{
    sire_rules **rules = run->state;
    *rules = *rules ? *rules : sire_load_shipped_rules(run, "if-fold", SIRE_RULES_NO_LETS);
    return *rules ? sire_apply_rules_to(*rules, e) : e;
}

static void release(sire_run *run)
{
    sire_free_rules(*(sire_rules **)run->state);
}

static sire_expr *fold(sire_run *run, sire_expr *e)
{
    const sire_op_info *info =
        e->kind == SIRE_CALL ? sire_op_info_of(sire_op_of(run, e->call.callee)) : NULL;
    if (!info || !info->control || e->call.count < info->jet->arity)
        return e;
    if (info->control == SIRE_CONTROL_NAT_CASE || info->control == SIRE_CONTROL_ELIM)
        return fold_nat_case(run, e, info);
    if (sire_is_choice(info->jet->op) && e->call.args[0]->kind == SIRE_CALL)
        e = apply_rules(run, e);
    sire_value test = sire_constant_of(e->call.args[0]);
    uint32_t chosen = test ? chosen_argument(info, test) : NO_CHOICE;
    if (chosen == NO_CHOICE || !sire_may_rewrite(run, e, "took a known branch"))
        return e;
    return sire_with_remaining_args(run, e->call.args[chosen], e, info->jet->arity);
}

SIRE_PASS(.name = "if-fold", .summary = "Take the branch that a constant test chooses",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true,
          .state_size = sizeof(sire_rules *), .rewrite = fold, .finish = release);
