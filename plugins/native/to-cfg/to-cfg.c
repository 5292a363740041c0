/* to-cfg: gives each global function a baseline version, and then makes every global its value.
 * A function that still has nested functions gets none, and stays interpreted; see `hoist-laws`. */
#include "terms.h"

static bool is_flat(const sire_expr *e)
{
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count; i++)
        if (e->block.lets[i]->kind == SIRE_CONST_LET)
            return false;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (!is_flat(*sire_child(e, i)))
            return false;
    return e->kind != SIRE_FN;
}

static bool is_worth_compiling(sire_run *run, const sire_global *global, sire_value value)
{
    if (global->item->kind != SIRE_DEFINITION || global->code->kind != SIRE_FN ||
        !sire_is_in_focus(run, global))
        return false;
    const sire_jet *jet = sire_jet_of(value);
    if (!is_flat(global->code->fn->body))
        sire_remark(run, SIRE_MISSED, global->loc, "not compiled, since 'hoist-laws' has not run");
    return !(jet && sire_jet_is_native(jet)) && is_flat(global->code->fn->body);
}

static void to_cfg(sire_run *run, sire_program *program)
{
    sire_map functions = {0};
    bool is_full = sire_flag_option(run, "full");
    SIRE_EACH_GLOBAL (global, program) {
        run->global = global;
        sire_value value = sire_is_deferred(global) ? NULL : sire_global_value(run, global);
        if (!value || !is_worth_compiling(run, global, value))
            continue;
        lowering l = {run, global,  &functions,
                      {0}, is_full, is_full || sire_flag_option(run, "space")};
        sire_map_at(&functions, sire_key(value))->pointer = global;
        build_versions(&l, global->code->fn, place_lets(&l, global->code->fn->body));
        sire_count(run, "compiled a function", 1);
        sire_map_free(&l.variables);
        sire_arena_reset(&sire_workspace(run)->arena);
    }
    SIRE_EACH_GLOBAL (global, program) {
        if (!run->failed && !sire_is_deferred(global))
            global->code = sire_new_const(program, sire_known_value(global), global->loc);
    }
    sire_map_free(&functions);
}

static const sire_option options[] = {
    {"full", SIRE_FLAG, NULL, "Use every instruction, and all that is known of strictness"},
    {"space", SIRE_FLAG, NULL, "Keep no more alive than the evaluator does; 'full' includes it"},
    {0},
};

SIRE_PASS(.name = "to-cfg", .summary = "Give each function a baseline version in SSA form",
          .takes = SIRE_STAGE_LIFTED, .gives = SIRE_STAGE_CFG, .options = options,
          .run_program = to_cfg);
