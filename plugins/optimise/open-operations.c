/* open-operations: turns a call of an operation's wrapper into the call by name that it makes:
 *
 *     @Add(%x, %y)   =>   \<66>(\"Add"(%x, %y))
 *
 * Our runtime takes the two alike, but one that interprets the wrapper saves a call. It comes last,
 * since the other passes know operations by their wrappers. */
#include <sire/known.h>
#include <sire/plugin.h>

static sire_expr *open_call(sire_run *run, sire_expr *e)
{
    bool may_be_named = e->kind == SIRE_CALL && run->program->target->nats_are_data;
    const sire_op_info *info =
        may_be_named ? sire_op_info_of(sire_op_of(run, e->call.callee)) : NULL;
    if (!info || !info->under || e->call.count < info->jet->arity ||
        !sire_may_rewrite(run, e, "opened an operation"))
        return e;
    sire_program *program = run->program;
    sire_expr *name = sire_new_const(program, sire_string(info->jet->name), e->loc);
    name->constant.style = SIRE_NAT_STRING;
    sire_expr *request = sire_new_call(program, name, e->call.args, info->jet->arity, e->loc);
    sire_expr *family = sire_new_const(program, sire_pin(sire_nat(info->under)), e->loc);
    return sire_with_remaining_args(run, sire_new_call(program, family, &request, 1, e->loc), e,
                                    info->jet->arity);
}

SIRE_PASS(.name = "open-operations", .summary = "Call operations by name, and not by wrappers",
          .takes = SIRE_TREE_STAGES, .optimises = true, .rewrite = open_call);
