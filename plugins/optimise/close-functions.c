/* close-functions: gives a local function its free variables as parameters, if it is only ever
 * called and some call is in another function. It is then a constant, and those calls are direct;
 * `lift` would have passed them a closure. */
#include <sire/analyses.h>
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

enum { MOST_PARAMS = 8, LARGEST = 3000 };

/* A variable's scratch. */
enum { UNTOUCHED, IS_CLOSED, IS_PASSED };

static bool is_always_called(const sire_binder_scope *b, uint32_t arity)
{
    for (const sire_reference *r = b->first; r; r = r->next)
        if (r->arguments < arity)
            return false;
    return b->var->scratch.number == UNTOUCHED;
}

static bool is_called_from_afar(const sire_binder_scope *b)
{
    const sire_reference *r = b->first;
    while (r && !r->under_function)
        r = r->next;
    return r;
}

static void pass_variables(sire_program *program, const sire_binder_scope *b, const sire_vars *vars)
{
    for (const sire_reference *r = b->first; r; r = r->next) {
        sire_loc loc = r->node->loc;
        *r->node =
            *sire_new_call(program, sire_new_ref(program, b->var, loc), NULL, vars->count, loc);
        for (size_t i = 0; i < vars->count; i++)
            r->node->call.args[i] = sire_new_ref(program, vars->items[i], loc);
    }
}

/* In place, since the analysis points at the nodes. */
static bool rename_variable(void *names, sire_expr *e)
{
    sire_var *param = e->kind == SIRE_VAR ? sire_map_get(names, sire_key(e->var)).pointer : NULL;
    if (param)
        e->var = param;
    return true;
}

static void add_params(sire_program *program, sire_fn *fn, const sire_vars *captured)
{
    sire_var **params = sire_arena_alloc(&program->arena, MOST_PARAMS * sizeof(sire_var *));
    sire_map names = {0};
    for (size_t i = 0; i < captured->count; i++) {
        sire_var *var = captured->items[i];
        params[i] = sire_new_var(program, SIRE_PARAM, var->word, var->loc);
        sire_map_at(&names, sire_key(var))->pointer = params[i];
        var->scratch.number = IS_PASSED;
    }
    for (uint32_t i = 0; i < fn->arity; i++)
        params[captured->count + i] = fn->params[i];
    fn->params = params;
    fn->arity += (uint32_t)captured->count;
    sire_visit(fn->body, rename_variable, &names);
    sire_map_free(&names);
}

static void close_function(sire_run *run, const sire_binder_scope *let,
                           const sire_binder_scope *self)
{
    sire_expr *code = let->var->value;
    sire_vars captured = {0};
    size_t kept = 0;
    sire_free_vars(code, &captured);
    for (size_t i = 0; i < captured.count; i++)
        if (captured.items[i]->scratch.number != IS_CLOSED)
            captured.items[kept++] = captured.items[i];
    captured.count = kept;
    if (kept > 0 && kept + code->fn->arity <= MOST_PARAMS && is_called_from_afar(let) &&
        is_always_called(let, code->fn->arity) && is_always_called(self, code->fn->arity) &&
        sire_may_rewrite(run, code, "closed a function")) {
        pass_variables(run->program, let, &captured);
        pass_variables(run->program, self, &captured);
        add_params(run->program, code->fn, &captured);
        kept = 0;
    }
    let->var->scratch.number = kept == 0 ? IS_CLOSED : let->var->scratch.number;
    free((void *)captured.items);
}

static void close_functions(sire_run *run, sire_global *global)
{
    const sire_scopes *found =
        sire_size_up_to(global->code, LARGEST) <= LARGEST ? sire_scopes_of(run, global) : NULL;
    sire_map binders = {0};
    for (size_t i = 0; found && i < found->count; i++) {
        found->binders[i].var->scratch.number = UNTOUCHED;
        sire_map_at(&binders, sire_key(found->binders[i].var))->pointer = &found->binders[i];
    }
    for (size_t i = 0; found && i < found->count; i++) {
        const sire_var *let = found->binders[i].var;
        if (let->kind == SIRE_LET && let->value->kind == SIRE_FN && !let->value->fn->pinned)
            close_function(run, &found->binders[i],
                           sire_map_get(&binders, sire_key(let->value->fn->self)).pointer);
    }
    sire_map_free(&binders);
}

SIRE_PASS(.name = "close-functions", .summary = "Pass local functions their free variables",
          .takes = SIRE_STAGE_INLINED, .optimises = true, .settles = true,
          .run_global = close_functions);
