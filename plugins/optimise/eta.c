/* eta: rewrites fn(%x) { f(%x) } to f, and fn(%x) { f(%a, %x) } to f(%a).
 *
 * A program can see a function's arity, so this needs what is left to have the same arity, or the
 * function to be a let that is only ever called with all its arguments. */
#include <sire/analyses.h>
#include <sire/plugin.h>

static bool is_bound_by(const sire_expr *atom, const sire_fn *fn)
{
    for (uint32_t i = 0; atom->kind == SIRE_VAR && i < fn->arity; i++)
        if (atom->var == fn->params[i])
            return true;
    return atom->kind == SIRE_VAR && atom->var == fn->self;
}

/* Only atoms may be left, so that no work moves out of the function or is lost with it. */
static bool only_forwards(const sire_fn *fn)
{
    const sire_expr *call = fn->body;
    if (call->kind != SIRE_CALL || call->call.count < fn->arity || !sire_has_only_atoms(call))
        return false;
    uint32_t left = call->call.count - fn->arity;
    for (uint32_t i = 0; i < fn->arity; i++)
        if (call->call.args[left + i]->kind != SIRE_VAR ||
            call->call.args[left + i]->var != fn->params[i])
            return false;
    for (uint32_t i = 0; i <= left; i++)
        if (is_bound_by(*sire_child(call, i), fn))
            return false;
    return true;
}

static sire_expr *reduce(sire_run *run, sire_expr *e)
{
    if (!sire_may_rewrite(run, e, "removed a function that only forwards"))
        return e;
    const sire_expr *call = e->fn->body;
    return sire_new_call(run->program, call->call.callee, call->call.args,
                         call->call.count - e->fn->arity, e->loc);
}

/* A primitive or a constructor would not do: those are data, and the function was not. */
static bool keeps_arity(sire_run *run, const sire_fn *fn)
{
    const sire_expr *callee = fn->body->call.callee;
    bool is_code =
        sire_definition_of(callee)->kind == SIRE_FN || sire_jet_in(run, sire_definition_of(callee));
    return is_code && sire_plain_arity(callee) == fn->body->call.count;
}

static sire_expr *reduce_if_same_arity(void *run, sire_expr *e)
{
    return e->kind == SIRE_FN && only_forwards(e->fn) && keeps_arity(run, e->fn) ? reduce(run, e)
                                                                                 : e;
}

static bool is_always_saturated(const sire_binder_scope *b)
{
    for (const sire_reference *r = b->first; r; r = r->next)
        if (r->arguments < b->var->value->fn->arity)
            return false;
    return true;
}

static void eta(sire_run *run, sire_global *global)
{
    const sire_scopes *found = sire_scopes_of(run, global);
    for (size_t i = 0; found && i < found->count; i++) {
        sire_var *let = found->binders[i].var;
        if (let->kind != SIRE_LET || let->value->kind != SIRE_FN || !only_forwards(let->value->fn))
            continue;
        bool leaves_atom = let->value->fn->body->call.count == let->value->fn->arity;
        if (leaves_atom && is_always_saturated(&found->binders[i]))
            let->value = reduce(run, let->value);
    }
    global->code = sire_rewrite(global->code, reduce_if_same_arity, run);
}

SIRE_PASS(.name = "eta", .summary = "Remove functions that only pass their arguments on",
          .takes = SIRE_TREE_STAGES, .optimises = true, .settles = true, .run_global = eta);
