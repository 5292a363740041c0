/* thaw: gives the callers of a frozen function a copy that may be optimised. A jet's hash covers
 * all that its law mentions, so much of a library is frozen; the jet keeps the original. */
#include <sire/known.h>
#include <sire/plugin.h>

/* The run's state has the copy of each global. */

/* A computed global would be computed twice. */
static bool is_code(sire_run *run, const sire_expr *e)
{
    e = sire_definition_of(e);
    return sire_is_partial_call(e) ? sire_has_only_atoms(e) && is_code(run, e->call.callee)
                                   : e->kind == SIRE_FN;
}

static sire_expr *thaw(void *data, sire_expr *e)
{
    sire_run *run = data;
    if (e->kind != SIRE_GLOBAL || !sire_may_thaw(run, e->global) || sire_jet_in(run, e) ||
        !is_code(run, e) || !sire_may_rewrite(run, e, "used a copy of a frozen function"))
        return e;
    sire_global *frozen = e->global;
    sire_global *copy = sire_map_get(run->state, sire_key(frozen)).pointer;
    if (!copy) {
        sire_expr *code = sire_rewrite(sire_clone(run->program, frozen->code), thaw, run);
        copy = sire_add_global(run->program, run->global->item, frozen->word, code, frozen->loc);
        sire_map_at(run->state, sire_key(frozen))->pointer = copy;
    }
    return sire_new_global_ref(run->program, copy, e->loc);
}

static void thaw_in(sire_run *run, sire_global *global)
{
    global->code = sire_rewrite(global->code, thaw, run);
}

static void release(sire_run *run)
{
    sire_map_free(run->state);
}

SIRE_PASS(.name = "thaw", .summary = "Call copies of frozen functions, which may be optimised",
          .takes = SIRE_STAGE_INLINED, .optimises = true, .state_size = sizeof(sire_map),
          .run_global = thaw_in, .finish = release);
