/* arity: an analysis of how many arguments each global and let takes before it runs, and what it
 * gives then. It flows through lets, partial calls and branches. It is unknown for a parameter,
 * and for branches that disagree. */
#include <sire/analyses.h>
#include <sire/plugin.h>

enum { MOST_LEVELS = 16 };

static const sire_arity_chain data = {0, NULL};
/* What a tail call of the function at hand gives: whatever the other branches do. */
static const sire_arity_chain same_as_others = {0, NULL};

typedef struct {
    sire_run *run;
    sire_arities *result;
    sire_let_arity **last_let;
    sire_map known; /* the arity of each let, and of each function's self */
} flow;

static const sire_arity_chain *taking(const flow *f, uint32_t count, const sire_arity_chain *then)
{
    size_t levels = 0;
    for (const sire_arity_chain *a = then; a; a = a->then)
        levels++;
    sire_arity_chain *made = sire_result_alloc(f->run, sizeof *made);
    *made =
        (sire_arity_chain){count, levels < MOST_LEVELS && then != &same_as_others ? then : NULL};
    return made;
}

/* Results of other globals may be dropped before this one, so it points at none of them. */
static const sire_arity_chain *copied(const flow *f, const sire_arity_chain *a)
{
    return !a ? NULL : a->takes == 0 ? &data : taking(f, a->takes, copied(f, a->then));
}

static const sire_arity_chain *joined(const flow *f, const sire_arity_chain *a,
                                      const sire_arity_chain *b)
{
    if (a == &same_as_others || b == &same_as_others)
        return a == &same_as_others ? b : a;
    if (!a || !b || a->takes != b->takes)
        return NULL;
    return a->takes == 0 ? &data : taking(f, a->takes, joined(f, a->then, b->then));
}

static const sire_arity_chain *of_constant(const flow *f, sire_value value)
{
    sire_value head = sire_kind_of(value) == SIRE_APP ? sire_app_head(value) : value;
    if (sire_shape_of(head) == SIRE_ROW_CONSTRUCTOR && sire_arity(value) > 1)
        return taking(f, sire_arity(value) - 1, &data);
    while (sire_kind_of(head) == SIRE_PIN)
        head = sire_pin_item(head);
    bool is_code = sire_kind_of(head) == SIRE_LAW && sire_shape_of(head) == SIRE_NO_SHAPE;
    return is_code ? taking(f, sire_arity(value), NULL) : &data;
}

static const sire_arity_chain *applied(const flow *f, const sire_arity_chain *a, uint32_t count)
{
    while (a && a->takes > 0 && count >= a->takes) {
        count -= a->takes;
        a = a->then;
    }
    return count == 0 ? a : a && a->takes > 0 ? taking(f, a->takes - count, a->then) : NULL;
}

static bool gives_data(sire_op op)
{
    sire_result result = sire_op_info_of(op)->result;
    return result != SIRE_GIVES_ANYTHING && result != SIRE_GIVES_EVALUATED;
}

static const sire_arity_chain *of(flow *f, const sire_expr *e, const sire_var *tail_of);

/* `tail_of` is the self of the function whose result the call is, or NULL. */
static const sire_arity_chain *of_call(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    const sire_expr *callee = e->call.callee;
    sire_op op = sire_op_of(f->run, callee);
    uint32_t count = e->call.count;
    bool is_if = count == 3 && sire_is_choice(op);
    bool is_seq = count == 2 && op == f->run->program->target->seq;
    const sire_arity_chain *function = of(f, callee, NULL);
    const sire_arity_chain *args[3] = {0};
    for (uint32_t i = 0; i < count; i++)
        args[i % 3] = of(f, e->call.args[i], i > 0 && (is_if || is_seq) ? tail_of : NULL);
    if (op != SIRE_OP_NONE)
        function = taking(f, sire_plain_arity(callee), gives_data(op) ? &data : NULL);
    f->result->calls++;
    f->result->saturated_calls += function && function->takes > 0 && count >= function->takes;
    if (is_if || is_seq)
        return is_if ? joined(f, args[1], args[2]) : args[1];
    if (count == 3 && op == SIRE_OP_NAT_CASE)
        return joined(f, args[0], applied(f, args[1], 1));
    if (function && callee->kind == SIRE_VAR && callee->var == tail_of && count == function->takes)
        return &same_as_others;
    return applied(f, function, count);
}

static void remember(flow *f, const sire_var *var, const sire_arity_chain *a)
{
    sire_map_at(&f->known, sire_key(var))->pointer = (void *)a;
}

static const sire_arity_chain *of_block(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    for (uint32_t i = 0; i < e->block.count; i++)
        if (e->block.lets[i]->kind != SIRE_LET && e->block.lets[i]->value->kind == SIRE_FN)
            remember(f, e->block.lets[i], taking(f, e->block.lets[i]->value->fn->arity, NULL));
    for (uint32_t i = 0; i < e->block.count; i++) {
        sire_let_arity *named = sire_result_alloc(f->run, sizeof *named);
        *f->last_let = named;
        f->last_let = &named->next;
        named->let = e->block.lets[i];
        named->arity = of(f, named->let->value, NULL);
        remember(f, named->let, named->arity);
    }
    return of(f, e->block.result, tail_of);
}

static const sire_arity_chain *of(flow *f, const sire_expr *e, const sire_var *tail_of)
{
    const sire_arities *other = NULL;
    switch (e->kind) {
    case SIRE_VAR:
        return sire_map_get(&f->known, sire_key(e->var)).pointer;
    case SIRE_CONST:
        return of_constant(f, e->constant.value);
    case SIRE_GLOBAL:
        other = sire_arities_of(f->run, e->global);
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
    flow f = {.run = run, .result = sire_result_alloc(run, sizeof(sire_arities))};
    f.last_let = &f.result->lets;
    f.result->own = of(&f, global->code, NULL);
    sire_map_free(&f.known);
    sire_count(run, "calls", f.result->calls);
    sire_count(run, "calls known to be saturated", f.result->saturated_calls);
    return f.result;
}

static void print_arity(const sire_arity_chain *a, sire_text *out)
{
    for (; a && a->takes > 0; a = a->then)
        sire_text_printf(out, "%u -> ", a->takes);
    sire_text_puts(out, a ? "0" : "?");
}

static void print(sire_run *run, const void *result, sire_text *out)
{
    const sire_arities *found = result;
    sire_text_printf(out, "%s: ", sire_global_name(run->context, run->global));
    print_arity(found->own, out);
    if (found->calls > 0)
        sire_text_printf(out, " ; %llu%% of %llu call%s saturated",
                         (unsigned long long)(100 * found->saturated_calls / found->calls),
                         (unsigned long long)found->calls, found->calls == 1 ? "" : "s");
    for (const sire_let_arity *named = found->lets; named; named = named->next) {
        sire_text_printf(out, "\n  %s: ", sire_var_name(run->context, named->let));
        print_arity(named->arity, out);
    }
    sire_text_putc(out, '\n');
}

SIRE_PASS(.name = "arity", .summary = "How many arguments each global and let takes",
          .takes = SIRE_ANY_STAGE, .analyse = analyse, .print = print);
