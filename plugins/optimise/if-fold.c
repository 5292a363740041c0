/* if-fold: takes the branch that a constant test chooses, in `if`, `ifz` and primitive 2, and
 * swaps the branches of an `if` that tests a `not`. */
#include <sire/known.h>
#include <sire/plugin.h>

static bool is_true(sire_value value)
{
    return sire_kind_of(value) == SIRE_NAT && sire_compare(value, sire_nat(0)) > 0;
}

static sire_expr *fold_nat_case(sire_run *run, sire_expr *e)
{
    sire_value subject = sire_constant_of(e->call.args[2]);
    uint64_t number = 0;
    if (!subject || (is_true(subject) && !sire_nat_fits(subject, &number)) ||
        !sire_may_rewrite(run, e, "took a known branch"))
        return e;
    if (number == 0)
        return sire_with_remaining_args(run, e->call.args[0], e, 3);
    e->call.args[2] = sire_new_const(run->program, sire_nat(number - 1), e->loc);
    return sire_with_remaining_args(run, e->call.args[1], e, 2);
}

static sire_expr *fold(sire_run *run, sire_expr *e)
{
    if (sire_is_call_of(run, e, SIRE_OP_NAT_CASE, 3))
        return fold_nat_case(run, e);
    bool is_if = sire_is_call_of(run, e, SIRE_OP_IF, 3);
    if (!is_if && !sire_is_call_of(run, e, SIRE_OP_IF_ZERO, 3))
        return e;
    sire_expr **args = e->call.args;
    while (is_if && sire_is_call_of(run, args[0], SIRE_OP_NOT, 1) && args[0]->call.count == 1 &&
           sire_may_rewrite(run, e, "swapped the branches of a negated test")) {
        sire_expr *yes = args[1];
        args[0] = args[0]->call.args[0];
        args[1] = args[2];
        args[2] = yes;
    }
    sire_value test = sire_constant_of(args[0]);
    if (!test || !sire_may_rewrite(run, e, "took a known branch"))
        return e;
    bool takes_first = is_if ? is_true(test) : sire_compare(test, sire_nat(0)) == 0;
    return sire_with_remaining_args(run, args[takes_first ? 1 : 2], e, 3);
}

SIRE_PASS(.name = "if-fold", .summary = "Take the branch that a constant test chooses",
          .takes = SIRE_TREE_STAGES, .optimises = true, .rewrite = fold);
