/* defer-query: makes the expression of -eval the body of a function, and leaves a call of that.
 * `to-cfg` does not evaluate such a call, so it runs once the pipeline is done, on the versions. */
#include <sire/plugin.h>

static void defer(sire_run *run, sire_global *global)
{
    if (global->item->kind != SIRE_QUERY || sire_is_atom(global->code))
        return;
    sire_program *program = run->program;
    sire_loc loc = global->loc;
    sire_var *unused = sire_new_var(program, SIRE_PARAM, NULL, loc);
    sire_expr *function = sire_new_fn(program, sire_new_var(program, SIRE_SELF, NULL, loc), &unused,
                                      1, global->code, loc);
    sire_global *body =
        sire_add_global(program, global->item, sire_word_of(run->context, "query"), function, loc);
    sire_expr *zero = sire_new_const(program, sire_nat(0), loc);
    global->code = sire_new_call(program, sire_new_global_ref(program, body, loc), &zero, 1, loc);
    sire_changed(run);
}

SIRE_PASS(.name = "defer-query", .summary = "Have -eval run on the versions of the cfg stage",
          .takes = SIRE_STAGE_INLINED, .run_global = defer);
