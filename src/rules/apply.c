/* Rewrites a global by rules, and copies no work as it does so.
 *
 * What a parameter matched moves to its one use in the replacement, or else gets a let there. If it
 * lies in a let that others use too, it gets a let of its own just before that one. */
#include "../../ir/tree/walk.h"
#include "rules.h"

#include <stdlib.h>

/* A replacement may be rewritten in turn, but not for ever. */
enum { LONGEST_CHAIN = 1000 };

typedef struct inserted {
    sire_var *let;
    struct inserted *earlier;
} inserted;

/* The rewrites that led to the one at hand. */
typedef struct chain {
    const written_rule *rule;
    const struct chain *earlier;
    size_t length;
} chain;

typedef struct {
    sire_rules *rules;
    sire_run *run;
    sire_arena arena;
    rule_list candidates;
    match match;
    size_t size;                     /* of the global; 0 until its uses are counted */
    sire_map spent, inserted_before; /* by let */
} rewriter;

/* How the replacement uses a parameter. */
typedef struct {
    uint32_t count;
    bool is_under_function;
    sire_expr *code;
} param_use;

typedef struct {
    const chain *chain;
    param_use *params;
    sire_map names; /* the code for each of its globals */
    sire_loc loc;
} instance;

static void rewrite_at(rewriter *w, sire_expr **slot, const chain *before);

static bool is_param_of(const written_rule *written, const sire_expr *e)
{
    return e->kind == SIRE_VAR && e->var->place < written->param_count &&
           written->params[e->var->place] == e->var;
}

/* A global that the pattern has met keeps the name that it has there. */
static sire_expr *code_for(rewriter *w, const sire_expr *name, sire_loc loc)
{
    symbol wanted = symbol_of(w->rules, name);
    for (size_t i = 0; i < w->match.heads.count; i++)
        if (same_symbol(symbol_of(w->rules, w->match.heads.items[i]), wanted))
            return sire_clone(w->run->program, w->match.heads.items[i]);
    return code_of_name(w->rules, name->global, loc);
}

/* Notes what the replacement needs. Gives a global that cannot be had, or NULL. */
static const sire_global *prepare(rewriter *w, instance *in, const sire_expr *e,
                                  bool is_under_function)
{
    if (is_param_of(in->chain->rule, e)) {
        in->params[e->var->place].count++;
        in->params[e->var->place].is_under_function |= is_under_function;
    }
    if (e->kind == SIRE_GLOBAL &&
        !(sire_map_at(&in->names, sire_key(e->global))->pointer = code_for(w, e, in->loc)))
        return e->global;
    const sire_global *missing = NULL;
    for (uint32_t i = 0; !missing && sire_child(e, i); i++)
        missing = prepare(w, in, *sire_child(e, i), is_under_function || e->kind == SIRE_FN);
    return missing;
}

static sire_var *new_shared_let(const rewriter *w, const sire_word *word, sire_expr *value,
                                uint32_t depth)
{
    sire_var *let = sire_new_let(w->run->program, word, value);
    let->uses = 2;
    let->scratch.number = depth;
    return let;
}

/* Gives the code at the place, or an atom for it if it has to stay. */
static sire_expr *take(rewriter *w, operand_place place, const sire_word *word)
{
    sire_program *program = w->run->program;
    sire_expr *e = *place.slot;
    if (!place.stays) {
        *place.slot = sire_new_const(program, sire_nat(0), e->loc);
        return e;
    }
    if (!sire_is_atom(e)) {
        sire_slot *list = sire_map_at(&w->inserted_before, sire_key(place.let));
        inserted added = {new_shared_let(w, word, e, (uint32_t)place.let->scratch.number),
                          list->pointer};
        list->pointer = sire_arena_copy(&w->arena, &added, sizeof added);
        *place.slot = e = sire_new_ref(program, added.let, e->loc);
    }
    if (e->kind == SIRE_VAR)
        e->var->uses++;
    return sire_clone(program, e);
}

static void take_params(rewriter *w, instance *in, sire_vars *lets)
{
    const written_rule *written = in->chain->rule;
    for (uint32_t i = 0; i < written->param_count; i++) {
        param_use *use = &in->params[i];
        if (use->count == 0)
            continue;
        use->code = take(w, w->match.bound[i], written->params[i]->word);
        if (use->code->kind == SIRE_VAR)
            use->code->var->uses += use->count - 1 + use->is_under_function;
        if (sire_is_atom(use->code) || (use->count == 1 && !use->is_under_function))
            continue;
        SIRE_PUSH(lets,
                  new_shared_let(w, written->params[i]->word, use->code, w->match.trail.depth));
        use->code = sire_new_ref(w->run->program, lets->items[lets->count - 1], in->loc);
    }
}

static void enter_binders(rewriter *w, const sire_expr *e)
{
    w->match.trail.depth += e->kind == SIRE_FN;
    for (uint32_t i = 0; binder_at(e, i); i++)
        binder_at(e, i)->scratch.number = w->match.trail.depth;
}

/* Fills in a copy of the replacement, and rewrites each new node as it is finished. */
static void instantiate(rewriter *w, const instance *in, sire_expr **slot)
{
    sire_program *program = w->run->program;
    while ((*slot)->kind == SIRE_MARK && program->stage != SIRE_STAGE_SIRE)
        *slot = (*slot)->mark.inner;
    sire_expr *e = *slot;
    if (is_param_of(in->chain->rule, e)) {
        sire_expr *code = in->params[e->var->place].code;
        *slot = sire_is_atom(code) ? sire_clone(program, code) : code;
        return;
    }
    if (e->kind == SIRE_GLOBAL)
        *slot = e = sire_clone(program, sire_map_get(&in->names, sire_key(e->global)).pointer);
    e->loc = in->loc;
    enter_binders(w, e);
    for (uint32_t i = 0; binder_at(e, i); i++)
        binder_at(e, i)->uses = 2;
    SIRE_EACH_CHILD (child, e)
        instantiate(w, in, child);
    w->match.trail.depth -= e->kind == SIRE_FN;
    rewrite_at(w, slot, in->chain);
}

/* In one call, as they were written. */
static sire_expr *with_more_args(sire_program *program, sire_expr *e, const sire_exprs *more,
                                 sire_loc loc)
{
    uint32_t own = e->kind == SIRE_CALL && more->count > 0 ? e->call.count : 0;
    sire_expr *call =
        sire_new_call(program, own ? e->call.callee : e, NULL, own + more->count, loc);
    for (size_t i = 0; i < own + more->count; i++)
        call->call.args[i] = i < own ? e->call.args[i] : more->items[i - own];
    return call;
}

static void replace(rewriter *w, instance *in, sire_expr **slot, uint32_t matched_args)
{
    sire_program *program = w->run->program;
    const match *m = &w->match;
    sire_vars lets = {0};
    sire_exprs more = {0};
    for (size_t i = 0; i < m->trail.blocks.count; i++)
        for (uint32_t j = 0; j < m->trail.blocks.items[i]->block.count; j++)
            SIRE_PUSH(&lets, m->trail.blocks.items[i]->block.lets[j]);
    take_params(w, in, &lets);
    for (uint32_t i = matched_args; i < m->whole.count; i++)
        SIRE_PUSH(&more, take(w, m->whole.args[i], NULL));
    for (size_t i = 0; i < m->trail.spent.count; i++) {
        sire_map_at(&w->spent, sire_key(m->trail.spent.items[i]))->number = true;
        m->trail.spent.items[i]->value = sire_new_const(program, sire_nat(0), in->loc);
    }
    sire_expr *result = sire_clone(program, in->chain->rule->replacement);
    instantiate(w, in, &result);
    result = with_more_args(program, result, &more, in->loc);
    if (more.count > 0)
        rewrite_at(w, &result, in->chain);
    *slot = sire_new_block(program, lets.items, lets.count, result, in->loc);
    free(lets.items);
    free(more.items);
}

static void report_loop(rewriter *w, const chain *last, sire_loc loc)
{
    sire_text names = {0};
    sire_map named = {0};
    for (const chain *each = last; each && 2 * each->length > last->length; each = each->earlier)
        if (!sire_map_at(&named, sire_key(each->rule))->number++)
            sire_text_printf(&names, "%s'%s'", names.length ? ", " : "", each->rule->name->bytes);
    sire_fail(w->run, last->rule->loc, "%s %s without end, and %s stopped after %zu rewrites",
              sire_text_string(&names), named.count == 1 ? "applies" : "apply",
              named.count == 1 ? "was" : "were", last->length - 1);
    sire_report(w->run->context, SIRE_NOTE, loc, "at this code, in %s",
                sire_global_name(w->run->context, w->run->global));
    sire_map_free(&named);
    free(names.bytes);
}

/* Code that others use too is done once already. A replacement that does any work of its own could
 * be doing that again. */
static bool is_permitted(rewriter *w, instance *in)
{
    const written_rule *written = in->chain->rule;
    const char *name = written->name->bytes;
    if (w->match.trail.shares_work && !sire_is_atom(written->replacement)) {
        sire_remark(w->run, SIRE_MISSED, in->loc,
                    "%s: not applied, since it would repeat the work of a shared let", name);
        return false;
    }
    const sire_global *missing = prepare(w, in, written->replacement, false);
    if (missing) {
        sire_remark(w->run, SIRE_MISSED, in->loc,
                    "%s: not applied, since %s is not defined before this global", name,
                    sire_global_name(w->run->context, missing));
        return false;
    }
    if (in->chain->length > LONGEST_CHAIN + w->size)
        report_loop(w, in->chain, in->loc);
    return !w->run->failed &&
           sire_spend(w->run, SIRE_LIMIT_INLINE, sire_size(written->replacement)) &&
           sire_may_rewrite_at(w->run, in->loc, name);
}

static bool try_rule(rewriter *w, const rule *candidate, sire_expr **slot, const chain *before)
{
    if (!match_rule(w->rules, &w->rules->scratch, candidate, slot, &w->match))
        return false;
    chain link = {candidate->written, before, before ? before->length + 1 : 1};
    instance in = {
        &link, sire_alloc(link.rule->param_count + 1, sizeof(param_use)), {0}, (*slot)->loc};
    bool applies = is_permitted(w, &in);
    if (applies)
        replace(w, &in, slot, candidate->pattern->count);
    sire_map_free(&in.names);
    free(in.params);
    return applies;
}

/* A let's value and a block's result are tried where they stand, and not again where they are used.
 */
static void rewrite_at(rewriter *w, sire_expr **slot, const chain *before)
{
    sire_kind kind = (*slot)->kind;
    if (w->run->failed || (kind != SIRE_CALL && kind != SIRE_GLOBAL && kind != SIRE_CONST))
        return;
    sire_arena_reset(&w->rules->scratch);
    w->candidates.count = 0;
    find_candidates(w->rules, &w->rules->scratch, slot, &w->candidates);
    if (w->candidates.count > 0 && w->size == 0) {
        sire_count_uses(w->run->global->code);
        w->size = sire_size(w->run->global->code);
    }
    for (size_t i = 0; i < w->candidates.count && !w->run->failed; i++)
        if (try_rule(w, w->candidates.items[i], slot, before))
            return;
}

/* The variable that this call forces before it looks at its own arguments from `*from` on. */
static sire_var *forced_by(const rewriter *w, const sire_expr *call, uint32_t *from)
{
    const sire_expr *inner = call;
    for (unsigned hops = 0; hops < MOST_HOPS && inner->call.callee->kind == SIRE_CALL; hops++)
        inner = inner->call.callee;
    sire_op op = sire_op_of(w->run, inner->call.callee);
    bool is_test = op == w->run->program->target->seq || sire_is_choice(op);
    *from = inner == call ? 2 : 1;
    return is_test && inner->call.args[0]->kind == SIRE_VAR ? inner->call.args[0]->var : NULL;
}

static void rewrite_all(rewriter *w, sire_expr **slot)
{
    sire_expr *e = *slot;
    uint32_t from = 0;
    sire_var *forced =
        e->kind == SIRE_CALL && w->rules->asks_if_evaluated ? forced_by(w, e, &from) : NULL;
    enter_binders(w, e);
    for (uint32_t i = 0; sire_child(e, i); i++) {
        uint64_t known = forced && i >= from ? FORCED_ONCE : 0;
        if (known)
            forced->scratch.number += known;
        rewrite_all(w, sire_child(e, i));
        if (known)
            forced->scratch.number -= known;
    }
    w->match.trail.depth -= e->kind == SIRE_FN;
    rewrite_at(w, slot, NULL);
}

static sire_expr *mend_block(void *data, sire_expr *e);

static void add_let(rewriter *w, sire_var *let, sire_vars *lets)
{
    for (const inserted *each = sire_map_get(&w->inserted_before, sire_key(let)).pointer; each;
         each = each->earlier) {
        each->let->value = sire_rewrite(each->let->value, mend_block, w);
        add_let(w, each->let, lets);
    }
    if (!sire_map_get(&w->spent, sire_key(let)).number)
        SIRE_PUSH(lets, let);
}

static sire_expr *mend_block(void *data, sire_expr *e)
{
    rewriter *w = data;
    if (e->kind != SIRE_BLOCK)
        return e;
    sire_vars lets = {0};
    for (uint32_t i = 0; i < e->block.count; i++)
        add_let(w, e->block.lets[i], &lets);
    e = sire_new_block(w->run->program, lets.items, lets.count, e->block.result, e->loc);
    free(lets.items);
    return e;
}

static void free_rewriter(rewriter *w)
{
    sire_arena_free(&w->arena);
    sire_map_free(&w->spent);
    sire_map_free(&w->inserted_before);
    free((void *)w->candidates.items);
    free((void *)w->match.heads.items);
    free((void *)w->match.trail.blocks.items);
    free((void *)w->match.trail.spent.items);
}

void sire_apply_rules(sire_rules *rules)
{
    if (!rules || rules->edges.count == 0)
        return;
    sire_global *global = rules->run->global;
    rewriter w = {.rules = rules, .run = rules->run};
    rewrite_all(&w, &global->code);
    if (w.spent.count > 0 || w.inserted_before.count > 0)
        global->code = sire_rewrite(global->code, mend_block, &w);
    free_rewriter(&w);
}

sire_expr *sire_apply_rules_to(sire_rules *rules, sire_expr *e)
{
    rewriter w = {.rules = rules,
                  .run = rules->run,
                  .size = sire_get_limit(rules->run->context, SIRE_LIMIT_NESTING)};
    rewrite_at(&w, &e, NULL);
    free_rewriter(&w);
    return e;
}
