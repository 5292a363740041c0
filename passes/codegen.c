/* codegen: turns each function into a PLAN law, and each global into its value.
 *
 * A let that is used once is written at its use; the others get slots after the parameters, in
 * the order of their places. A global's code is the body of a law of one unused argument, and its
 * value is what that law gives. */
#include <sire/plugin.h>
#include <sire/profile.h>

#include <stdlib.h>

/* A variable's scratch is its slot, or the value of a named constant. */

typedef struct {
    sire_run *run;
    uint64_t last_slot;
} law_builder;

/* Either a constant, or the code in a law's body that computes something. */
typedef struct {
    sire_value value;
    bool is_code;
} piece;

enum { CALL = 0, LET = 1 };

static piece generate(const law_builder *b, const sire_expr *e);

static sire_value form(uint64_t head, sire_value first, sire_value second)
{
    return sire_app(sire_nat(head), (sire_value[]){first, second}, second ? 2 : 1);
}

static bool would_read_as_code(const law_builder *b, sire_value constant)
{
    uint64_t number = 0;
    if (sire_current_target()->is_stored_as_text) /* where one that is not quoted needs an escape */
        return true;
    if (sire_nat_fits(constant, &number))
        return number <= b->last_slot;
    if (sire_kind_of(constant) != SIRE_APP || !sire_nat_fits(sire_app_head(constant), &number))
        return false;
    return sire_app_count(constant) == (number == sire_current_target()->quote ? 1 : 2);
}

static sire_value as_code(const law_builder *b, piece p)
{
    return !p.is_code && would_read_as_code(b, p.value)
               ? form(sire_current_target()->quote, p.value, NULL)
               : p.value;
}

static piece generate_call(const law_builder *b, const sire_expr *e)
{
    piece call = generate(b, e->call.callee);
    sire_values folded = {0};
    uint32_t arity = call.is_code ? 0 : sire_arity(call.value);
    for (uint32_t i = 0; i < e->call.count; i++) {
        piece arg = generate(b, e->call.args[i]);
        if (!call.is_code && !arg.is_code && i + 1 < arity) {
            sire_values_push(&folded, arg.value);
            continue;
        }
        if (!call.is_code)
            call.value = sire_app(call.value, folded.items, folded.count);
        call = (piece){form(CALL, as_code(b, call), as_code(b, arg)), true};
    }
    if (call.is_code)
        sire_note_origin(call.value, e->loc);
    return call.is_code ? call : (piece){sire_app(call.value, folded.items, folded.count), false};
}

static int by_place(const void *a, const void *b)
{
    uint32_t first = (*(sire_var *const *)a)->place;
    uint32_t second = (*(sire_var *const *)b)->place;
    return (first > second) - (first < second);
}

static void name_constant(const law_builder *b, sire_var *let)
{
    piece value = generate(b, let->value);
    if (value.is_code)
        sire_fail(b->run, let->loc, "%s is declared constant, but its value needs evaluation",
                  sire_var_name(b->run->context, let));
    let->scratch.pointer = sire_keep(sire_workspace(b->run), value.value);
}

static piece generate_body(law_builder *b, const sire_expr *body)
{
    if (body->kind != SIRE_BLOCK)
        return generate(b, body);
    size_t count = 0;
    sire_var **shared =
        sire_arena_alloc(&sire_workspace(b->run)->arena, body->block.count * sizeof(sire_var *));
    for (uint32_t i = 0; i < body->block.count; i++) {
        sire_var *let = body->block.lets[i];
        if (let->kind == SIRE_CONST_LET)
            name_constant(b, let);
        else if (let->uses > 1)
            shared[count++] = let;
    }
    qsort(shared, count, sizeof(sire_var *), by_place);
    for (size_t i = 0; i < count; i++)
        shared[i]->scratch.number = ++b->last_slot;
    piece code = generate(b, body->block.result);
    while (count-- > 0) {
        sire_value value = as_code(b, generate(b, shared[count]->value));
        code = (piece){form(LET, value, as_code(b, code)), true};
    }
    return code;
}

static sire_value generate_law(sire_run *run, const sire_expr *e)
{
    const sire_fn *fn = e->fn;
    law_builder b = {run, 0};
    fn->self->scratch.number = 0;
    for (uint32_t i = 0; i < fn->arity; i++)
        fn->params[i]->scratch.number = ++b.last_slot;
    piece body = generate_body(&b, fn->body);
    sire_value law = sire_law(fn->tag, sire_nat(fn->arity), as_code(&b, body), e->loc);
    sire_count(run, "built a law", 1);
    return fn->pinned ? sire_pin(law) : law;
}

static piece generate(const law_builder *b, const sire_expr *e)
{
    sire_value value = NULL;
    switch (e->kind) {
    case SIRE_VAR:
        if (e->var->kind == SIRE_CONST_LET)
            return (piece){e->var->scratch.pointer, false};
        if (e->var->kind >= SIRE_LET && e->var->uses == 1)
            return (piece){as_code(b, generate(b, e->var->value)), true};
        return (piece){sire_nat(e->var->scratch.number), true};
    case SIRE_CONST:
        return (piece){e->constant.value, false};
    case SIRE_GLOBAL:
        value = sire_global_value(b->run, e->global);
        return (piece){value ? value : sire_nat(0), false};
    case SIRE_FN:
        return (piece){generate_law(b->run, e), false};
    default:
        return generate_call(b, e);
    }
}

static sire_value value_of(sire_run *run, const sire_global *global)
{
    law_builder b = {run, 1};
    piece body = generate_body(&b, global->code);
    if (!body.is_code || run->failed)
        return body.value;
    sire_value law = sire_law(sire_nat(0), sire_nat(1), body.value, global->loc);
    return sire_must_evaluate(run, law, (sire_value[]){sire_nat(0)}, 1);
}

/* If the host has run these passes on a copy already, evaluating again would repeat its traces. */
static void generate_global(sire_run *run, sire_global *global)
{
    sire_value value = sire_known_value(global) ? sire_known_value(global) : value_of(run, global);
    if (!run->failed)
        global->code = sire_new_const(run->program, value, global->code->loc);
}

SIRE_PASS(.name = "codegen", .summary = "Build the PLAN laws, and evaluate each global",
          .takes = SIRE_STAGE_LIFTED, .gives = SIRE_STAGE_PLAN, .run_global = generate_global);
