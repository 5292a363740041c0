/* arity: an analysis of how many arguments each global and let takes before it runs, and what it
 * gives then. It flows through lets, partial calls and branches. It is unknown for a parameter,
 * and for branches that disagree. */
#include "arity.h"

#include "../optimise/known.h"

#include <string.h>

enum { MOST_LEVELS = 16 };

static const arity data = {0, NULL};
/* What a tail call of the function at hand gives: whatever the other branches do. */
static const arity same_as_others = {0, NULL};

typedef struct {
    sire_run *run;
    arities *result;
    named_arity **last_let;
    sire_map known; /* the arity of each let, and of each function's self */
} flow;

static const arity *taking(const flow *f, uint32_t count, const arity *then)
{
    size_t levels = 0;
    for (const arity *a = then; a; a = a->then)
        levels++;
    arity *made = sire_result_alloc(f->run, sizeof *made);
    *made = (arity){count, levels < MOST_LEVELS && then != &same_as_others ? then : NULL};
    return made;
}

/* Results of other globals may be dropped before this one, so it points at none of them. */
static const arity *copied(const flow *f, const arity *a)
{
    return !a ? NULL : a->takes == 0 ? &data : taking(f, a->takes, copied(f, a->then));
}

static const arity *joined(const flow *f, const arity *a, const arity *b)
{
    if (a == &same_as_others || b == &same_as_others)
        return a == &same_as_others ? b : a;
    if (!a || !b || a->takes != b->takes)
        return NULL;
    return a->takes == 0 ? &data : taking(f, a->takes, joined(f, a->then, b->then));
}

static const arity *of_constant(const flow *f, sire_value value)
{
    sire_value head = sire_kind_of(value) == SIRE_APP ? sire_app_head(value) : value;
    if (sire_shape_of(head) == SIRE_ROW_CONSTRUCTOR && sire_arity(value) > 1)
        return taking(f, sire_arity(value) - 1, &data);
    while (sire_kind_of(head) == SIRE_PIN)
        head = sire_pin_item(head);
    bool is_code = sire_kind_of(head) == SIRE_LAW && sire_shape_of(head) == SIRE_NO_SHAPE;
    return is_code ? taking(f, sire_arity(value), NULL) : &data;
}

static const arity *applied(const flow *f, const arity *a, uint32_t count)
{
    while (a && a->takes > 0 && count >= a->takes) {
        count -= a->takes;
        a = a->then;
    }
    return count == 0 ? a : a && a->takes > 0 ? taking(f, a->takes - count, a->then) : NULL;
}

static bool gives_data(const char *operation)
{
    return is_one_of(operation,
                     " 3 _Add _Sub _Mul _Div _Mod _Dec _Pow _Bex _Lsh _Rsh _Con _Dis _Mix _Met "
                     "_Cmp _Eql _Neq _Lth _Lte _Gth _Gte _Not _Bit _And _Or _Eqz _IsNat _IsApp "
                     "_Len _Gen _Map _Weld _Rev ");
}

static const arity *of(flow *f, const sire_expr *e, const sire_var *tail_of);

/* `tail_of` is the self of the function whose result the call is, or NULL. */
static const arity *of_call(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    const sire_expr *callee = e->call.callee;
    const char *operation = operation_of(f->run, callee);
    uint32_t count = e->call.count;
    bool is_if = count == 3 && (strcmp(operation, "_If") == 0 || strcmp(operation, "_Ifz") == 0);
    bool is_seq = count == 2 && strcmp(operation, "_Seq") == 0;
    const arity *function = of(f, callee, NULL);
    const arity *args[3] = {0};
    for (uint32_t i = 0; i < count; i++)
        args[i % 3] = of(f, e->call.args[i], i > 0 && (is_if || is_seq) ? tail_of : NULL);
    if (operation[0])
        function = taking(f, arity_of(callee), gives_data(operation) ? &data : NULL);
    f->result->calls++;
    f->result->saturated_calls += function && function->takes > 0 && count >= function->takes;
    if (is_if || is_seq)
        return is_if ? joined(f, args[1], args[2]) : args[1];
    if (count == 3 && strcmp(operation, "2") == 0)
        return joined(f, args[0], applied(f, args[1], 1));
    if (function && callee->kind == SIRE_VAR && callee->var == tail_of && count == function->takes)
        return &same_as_others;
    return applied(f, function, count);
}

static void remember(flow *f, const sire_var *var, const arity *a)
{
    sire_map_at(&f->known, sire_key(var))->pointer = (void *)a;
}

static const arity *of_block(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    for (uint32_t i = 0; i < e->block.count; i++)
        if (e->block.lets[i]->kind != SIRE_LET && e->block.lets[i]->value->kind == SIRE_FN)
            remember(f, e->block.lets[i], taking(f, e->block.lets[i]->value->fn->arity, NULL));
    for (uint32_t i = 0; i < e->block.count; i++) {
        named_arity *named = sire_result_alloc(f->run, sizeof *named);
        *f->last_let = named;
        f->last_let = &named->next;
        named->let = e->block.lets[i];
        named->arity = of(f, named->let->value, NULL);
        remember(f, named->let, named->arity);
    }
    return of(f, e->block.result, tail_of);
}

static const arity *of(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    const arities *other = NULL;
    switch (e->kind) {
    case SIRE_VAR:
        return sire_map_get(&f->known, sire_key(e->var)).pointer;
    case SIRE_CONST:
        return of_constant(f, e->constant.value);
    case SIRE_GLOBAL:
        other = sire_analysis(f->run, "arity", e->global);
        return other ? copied(f, other->own) : NULL;
    case SIRE_CALL:
        return of_call(f, e, tail_of);
    case SIRE_BLOCK:
        return of_block(f, e, tail_of);
    case SIRE_MARK:
        return of(f, e->mark.inner, tail_of);
    default:
        remember(f, e->fn->self, taking(f, e->fn->arity, NULL));
        return taking(f, e->fn->arity, of(f, e->fn->body, e->fn->self));
    }
}

static void *analyse(sire_run *run, sire_global *global)
{
    flow f = {.run = run, .result = sire_result_alloc(run, sizeof(arities))};
    f.last_let = &f.result->lets;
    f.result->own = of(&f, global->code, NULL);
    sire_map_free(&f.known);
    sire_count(run, "calls", f.result->calls);
    sire_count(run, "calls known to be saturated", f.result->saturated_calls);
    return f.result;
}

static void print_arity(const arity *a, sire_text *out)
{
    for (; a && a->takes > 0; a = a->then)
        sire_text_printf(out, "%u -> ", a->takes);
    sire_text_puts(out, a ? "0" : "?");
}

static void print(sire_run *run, const void *result, sire_text *out)
{
    const arities *found = result;
    sire_text_printf(out, "%s: ", sire_global_name(run->context, run->global));
    print_arity(found->own, out);
    if (found->calls > 0)
        sire_text_printf(out, " ; %llu%% of %llu call%s saturated",
                         (unsigned long long)(100 * found->saturated_calls / found->calls),
                         (unsigned long long)found->calls, found->calls == 1 ? "" : "s");
    for (const named_arity *named = found->lets; named; named = named->next) {
        sire_text_printf(out, "\n  %s: ", sire_var_name(run->context, named->let));
        print_arity(named->arity, out);
    }
    sire_text_putc(out, '\n');
}

SIRE_PASS(.name = "arity", .summary = "How many arguments each global and let takes",
          .takes = SIRE_ANY_STAGE, .analyse = analyse, .print = print);
