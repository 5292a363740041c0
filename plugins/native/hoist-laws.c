/* hoist-laws: makes each nested function and each named constant a global of its own. After lifting
 * they are closed, so no value changes, and every law then has a name to be compiled under. */
#include <sire/plugin.h>

/* A named constant's scratch is its global. */

static sire_global *new_global(sire_run *run, const sire_word *word, sire_expr *code)
{
    sire_count(run, "made a global", 1);
    sire_changed(run);
    return sire_add_global(run->program, run->global->item, word ? word : run->global->word, code,
                           code->loc);
}

static sire_expr *hoist(sire_run *run, sire_expr *e, bool is_whole);

static sire_expr *hoist_table(sire_run *run, sire_expr *table)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < table->block.count; i++) {
        sire_var *let = table->block.lets[i];
        if (let->kind == SIRE_CONST_LET) {
            let->scratch.pointer = new_global(run, let->word, hoist(run, let->value, true));
        } else {
            let->value = hoist(run, let->value, false);
            table->block.lets[kept++] = let;
        }
    }
    table->block.count = kept;
    table->block.result = hoist(run, table->block.result, false);
    return kept ? table : table->block.result;
}

/* `is_whole` if `e` is all the code of a global. */
static sire_expr *hoist(sire_run *run, sire_expr *e, bool is_whole)
{
    if (e->kind == SIRE_VAR && e->var->kind == SIRE_CONST_LET)
        return sire_new_global_ref(run->program, e->var->scratch.pointer, e->loc);
    if (e->kind == SIRE_BLOCK)
        return hoist_table(run, e);
    SIRE_EACH_CHILD (child, e)
        *child = hoist(run, *child, false);
    if (e->kind != SIRE_FN || is_whole)
        return e;
    return sire_new_global_ref(run->program, new_global(run, e->fn->self->word, e), e->loc);
}

static void hoist_from(sire_run *run, sire_global *global)
{
    if (sire_is_in_focus(run, global))
        global->code = hoist(run, global->code, true);
}

SIRE_PASS(.name = "hoist-laws", .summary = "Make every nested function a global",
          .takes = SIRE_STAGE_LIFTED, .run_global = hoist_from);
