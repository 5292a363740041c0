/* lift: closes every function by passing it what it captures, as leading parameters.
 *
 * A closed function is a constant, and so is a call of a constant on too few constants. A let
 * whose value is now constant becomes a named constant, which is never captured. Telling which
 * calls fold takes only arities; no law is built. */
#include <sire/plugin.h>

/* What lifting an expression finds: 0 if it is no constant, or else its arity. A global's arity
 * may take evaluation, so it is looked up only when a fold depends on it. */
enum { NOT_CONSTANT = 0 };
#define ARITY_OF_GLOBAL UINT32_MAX

typedef struct {
    sire_var *stand_in; /* the parameter that stands for the variable in the function at hand */
    uint32_t arity;     /* of a named constant */
    bool used;
} binder_facts;

static uint32_t lift(sire_run *run, sire_expr **slot);

static binder_facts *facts_of(const sire_var *var)
{
    return var->scratch.pointer;
}

static void start_facts(sire_run *run, sire_var *var)
{
    var->scratch.pointer = sire_arena_alloc(&sire_workspace(run)->arena, sizeof(binder_facts));
}

static uint32_t global_arity(sire_run *run, sire_global *global)
{
    if (sire_memo(run, global)->number)
        return (uint32_t)sire_memo(run, global)->number;
    const sire_expr *code = global->code;
    uint32_t arity = 1;
    if (code->kind == SIRE_FN) {
        arity = code->fn->arity;
    } else if (code->kind == SIRE_GLOBAL) {
        arity = global_arity(run, code->global);
    } else if (sire_global_value(run, global)) {
        arity = sire_arity(sire_global_value(run, global));
    }
    if (!run->failed)
        sire_memo(run, global)->number = arity;
    return arity;
}

static uint32_t lift_ref(sire_expr *e)
{
    binder_facts *facts = facts_of(e->var);
    facts->used = true;
    if (e->var->kind == SIRE_CONST_LET)
        return facts->arity;
    if (facts->stand_in) {
        e->var = facts->stand_in;
        e->var->uses++;
    }
    return NOT_CONSTANT;
}

static uint32_t lift_call(sire_run *run, sire_expr *e)
{
    uint32_t arity = lift(run, &e->call.callee);
    for (uint32_t i = 0; i < e->call.count; i++) {
        bool constant = lift(run, &e->call.args[i]) != NOT_CONSTANT;
        if (constant && arity == ARITY_OF_GLOBAL)
            arity = global_arity(run, e->call.callee->global);
        arity = constant && arity > 1 ? arity - 1 : NOT_CONSTANT;
    }
    return arity;
}

static void lift_let(sire_run *run, sire_var *let)
{
    uint32_t arity = lift(run, &let->value);
    if (arity == NOT_CONSTANT || let->kind == SIRE_LETREC)
        return;
    if (facts_of(let)->used) {
        /* Code before its place has already taken it for a variable. */
        let->kind = SIRE_LETREC;
        return;
    }
    let->kind = SIRE_CONST_LET;
    let->uses = let->place = 0;
    facts_of(let)->arity = arity == ARITY_OF_GLOBAL ? global_arity(run, let->value->global) : arity;
    sire_count(run, "made a let a constant", 1);
}

static void lift_body(sire_run *run, sire_expr **body)
{
    sire_expr *table = *body;
    if (table->kind != SIRE_BLOCK) {
        lift(run, body);
        return;
    }
    for (uint32_t i = 0; i < table->block.count; i++)
        start_facts(run, table->block.lets[i]);
    for (uint32_t i = 0; i < table->block.count; i++)
        lift_let(run, table->block.lets[i]);
    lift(run, &table->block.result);
}

/* The function's name for itself must go on meaning it with its captures, so it becomes a let. */
static void rebind_self(sire_run *run, sire_fn *fn, uint32_t captures)
{
    sire_program *program = run->program;
    sire_var *old = fn->self;
    fn->self = sire_new_var(program, SIRE_SELF, old->word, old->loc);
    fn->self->uses = 1;
    old->kind = SIRE_LET;
    old->value =
        sire_new_call(program, sire_new_ref(program, fn->self, old->loc), NULL, captures, old->loc);
    for (uint32_t i = 0; i < captures; i++) {
        old->value->call.args[i] = sire_new_ref(program, fn->params[i], old->loc);
        fn->params[i]->uses++;
    }
    const sire_expr *table = fn->body->kind == SIRE_BLOCK ? fn->body : NULL;
    uint32_t count = table ? table->block.count : 0;
    fn->body = sire_new_block(program, NULL, 1 + count, table ? table->block.result : fn->body,
                              fn->body->loc);
    fn->body->block.lets[0] = old;
    for (uint32_t i = 0; i < count; i++)
        fn->body->block.lets[1 + i] = table->block.lets[i];
}

/* Puts a new parameter for each captured variable in front, and gives the old stand-ins. */
static sire_var **add_params(sire_run *run, sire_fn *fn, sire_var *const *captured, uint32_t count)
{
    sire_var **outer = sire_arena_alloc(&sire_workspace(run)->arena, count * sizeof(sire_var *));
    sire_var **params =
        sire_arena_alloc(&run->program->arena, (count + fn->arity) * sizeof(sire_var *));
    for (uint32_t i = 0; i < count; i++) {
        params[i] = sire_new_var(run->program, SIRE_PARAM, captured[i]->word, captured[i]->loc);
        outer[i] = facts_of(captured[i])->stand_in;
        facts_of(captured[i])->stand_in = params[i];
    }
    for (uint32_t i = 0; i < fn->arity; i++)
        params[count + i] = fn->params[i];
    fn->params = params;
    fn->arity += count;
    return outer;
}

static uint32_t lift_function(sire_run *run, sire_expr **slot)
{
    sire_expr *e = *slot;
    sire_fn *fn = e->fn;
    sire_var **captured = fn->captures;
    uint32_t count = 0;
    for (uint32_t i = 0; i < fn->capture_count; i++)
        if (captured[i]->kind != SIRE_CONST_LET)
            captured[count++] = captured[i];
    fn->captures = NULL;
    fn->capture_count = 0;
    start_facts(run, fn->self);
    for (uint32_t i = 0; i < fn->arity; i++)
        start_facts(run, fn->params[i]);
    if (count == 0) {
        lift_body(run, &fn->body);
        return fn->arity;
    }
    sire_var **outer = add_params(run, fn, captured, count);
    lift_body(run, &fn->body);
    if (fn->self->uses > 0)
        rebind_self(run, fn, count);
    *slot = sire_new_call(run->program, e, NULL, count, e->loc);
    for (uint32_t i = 0; i < count; i++) {
        facts_of(captured[i])->stand_in = outer[i];
        (*slot)->call.args[i] = sire_new_ref(run->program, captured[i], e->loc);
        lift_ref((*slot)->call.args[i]);
    }
    sire_count(run, "lifted a function", 1);
    return NOT_CONSTANT;
}

static uint32_t lift(sire_run *run, sire_expr **slot)
{
    sire_expr *e = *slot;
    switch (e->kind) {
    case SIRE_VAR:
        return lift_ref(e);
    case SIRE_CONST:
        return sire_arity(e->constant.value);
    case SIRE_GLOBAL:
        return ARITY_OF_GLOBAL;
    case SIRE_FN:
        return lift_function(run, slot);
    default:
        return lift_call(run, e);
    }
}

static void lift_global(sire_run *run, sire_global *global)
{
    lift_body(run, &global->code);
}

SIRE_PASS(.name = "lift", .summary = "Turn captured variables into leading parameters",
          .takes = SIRE_STAGE_COUNTED, .gives = SIRE_STAGE_LIFTED, .run_global = lift_global);
