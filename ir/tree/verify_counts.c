/* Checks use counts, places and captures against the code that a function's result reaches. */
#include "verify.h"

#include "walk.h"

typedef struct {
    verifier *v;
    const sire_fn *fn;
    uint32_t stamp;
    uint32_t captures_met;
    const sire_var *last_placed;
} counter;

static const char *name(const counter *c, const sire_var *var)
{
    return sire_var_name(c->v->program->context, var);
}

static void reach(counter *c, const sire_expr *e);

static void check_place(counter *c, const sire_var *var)
{
    bool has_place =
        var->kind >= SIRE_LET || (var->kind == SIRE_SELF && c->v->stage == SIRE_STAGE_COUNTED);
    if (!has_place)
        return;
    if (c->last_placed && var->place <= c->last_placed->place)
        broken(c->v, var->loc, "%s has place %u, but comes after %s, which has place %u",
               name(c, var), var->place, name(c, c->last_placed), c->last_placed->place);
    c->last_placed = var;
}

static void use(counter *c, sire_var *var, sire_loc loc)
{
    binder_note *note = note_on(var);
    if (var->kind == SIRE_CONST_LET)
        return;
    bool first = note->counted_in != c->stamp;
    note->counted_in = c->stamp;
    if (note->verifier.depth != c->v->depth) {
        if (first && c->fn &&
            (c->captures_met >= c->fn->capture_count || c->fn->captures[c->captures_met++] != var))
            broken(c->v, loc, "%s is not in its place among the function's captures", name(c, var));
        return;
    }
    if (first && var->kind >= SIRE_LET)
        reach(c, var->value);
    if (note->verifier.uses++ == 0)
        check_place(c, var);
}

static void reach(counter *c, const sire_expr *e)
{
    if (e->kind == SIRE_VAR) {
        use(c, e->var, e->loc);
    } else if (e->kind == SIRE_FN) {
        for (uint32_t i = 0; i < e->fn->capture_count; i++)
            use(c, e->fn->captures[i], e->loc);
    } else if (e->kind == SIRE_CALL) {
        reach(c, e->call.callee);
        for (uint32_t i = 0; i < e->call.count; i++)
            reach(c, e->call.args[i]);
    }
}

static void check_uses(counter *c, const sire_expr *owner)
{
    for (uint32_t i = 0; binder_at(owner, i); i++) {
        const sire_var *var = binder_at(owner, i);
        uint32_t uses = note_on(var)->verifier.uses;
        if (var->kind == SIRE_CONST_LET)
            continue;
        if (var->kind >= SIRE_LET && uses == 0)
            broken(c->v, var->loc, "%s is dead, but still in the table", name(c, var));
        else if (var->uses != uses)
            broken(c->v, var->loc, "%s has a count of %u, but is used %u time%s", name(c, var),
                   var->uses, uses, uses == 1 ? "" : "s");
    }
}

void verify_counts(verifier *v, const sire_expr *function, const sire_expr *body)
{
    counter c = {.v = v, .fn = function ? function->fn : NULL, .stamp = fresh_stamp()};
    reach(&c, body->kind == SIRE_BLOCK ? body->block.result : body);
    if (body->kind == SIRE_BLOCK)
        check_uses(&c, body);
    if (!function)
        return;
    check_uses(&c, function);
    if (c.captures_met != c.fn->capture_count)
        broken(v, function->loc, "a function captures a variable that it does not use");
}
