/* A pass to start from. It folds the increment of a constant, so that \3(\41) becomes \42.
 * The API is documented in <sire/ir.h> and <sire/pass.h>. */
#include <sire/plugin.h>

/* Called on every node, children first. Gives the node, or what replaces it. */
static sire_expr *fold_increment(sire_run *run, sire_expr *e)
{
    if (e->kind != SIRE_CALL || e->call.count != 1 || !sire_is_nat(e->call.callee, 3))
        return e;
    const sire_expr *argument = e->call.args[0];
    uint64_t number = 0;
    if (argument->kind != SIRE_CONST || !sire_nat_fits(argument->constant.value, &number))
        return e;
    if (number >= sire_number_option(run, "limit")) {
        sire_remark(run, SIRE_MISSED, e->loc, "the result would exceed the limit");
        return e;
    }
    /* Asking first is what makes -stats, -pass-remarks and -opt-bisect-limit work. */
    if (!sire_may_rewrite(run, e, "folded an increment"))
        return e;
    return sire_new_const(run->program, sire_nat(number + 1), e->loc);
}

static const sire_option options[] = {
    {"limit", SIRE_NUMBER, "1000", "The largest result to fold"},
    {0},
};

SIRE_PASS(.name = "@NAME@", .summary = "Fold the increment of a constant",
          .takes = SIRE_TREE_STAGES, .options = options, .rewrite = fold_increment,
          .optimises = true);
