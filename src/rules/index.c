/* Turns written patterns into a tree that is searched by the symbols of the code, so that the rules
 * which cannot match cost nothing. */
#include "rules.h"

#include <stdlib.h>

/* The patterns that stand for the parameters of an #[inline] function. */
typedef struct {
    const sire_fn *fn; /* NULL in the rule itself */
    pattern *const *args;
    unsigned depth;
} expansion;

typedef struct {
    sire_rules *rules;
    bool may_expand, has_expanded;
} compiler;

static pattern *compile(compiler *c, sire_expr **slot, const expansion *inside);

static pattern *compile_param(const compiler *c, const sire_var *var, const expansion *inside)
{
    if (!inside->fn)
        return sire_arena_copy(&c->rules->arena, &(pattern){.param = var->place}, sizeof(pattern));
    for (uint32_t i = 0; i < inside->fn->arity; i++)
        if (inside->fn->params[i] == var)
            return inside->args[i];
    return NULL;
}

/* NULL if no code can match. */
static pattern *compile(compiler *c, sire_expr **slot, const expansion *inside)
{
    sire_arena *arena = &c->rules->arena;
    view v = open_code(c->rules, arena, (operand_place){.slot = slot}, NULL);
    if (!is_symbol(v.symbol))
        return v.head->kind == SIRE_VAR && v.count == 0 ? compile_param(c, v.head->var, inside)
                                                        : NULL;
    pattern made = {v.symbol, 0, v.count, sire_arena_alloc(arena, v.count * sizeof(pattern *))};
    for (uint32_t i = 0; i < v.count; i++)
        if (!(made.args[i] = compile(c, v.args[i].slot, inside)))
            return NULL;
    const sire_expr *code = v.symbol.global ? v.symbol.global->code : NULL;
    if (!c->may_expand || !code || code->kind != SIRE_FN || !code->fn->always_inline ||
        code->fn->arity != v.count || inside->depth == MOST_HOPS)
        return sire_arena_copy(arena, &made, sizeof made);
    c->has_expanded = true;
    return compile(c, &code->fn->body, &(expansion){code->fn, made.args, inside->depth + 1});
}

/* Two symbols may have one key; a match tells them apart. */
static uint64_t edge_key(const branch *from, symbol s, uint32_t count)
{
    uint64_t own =
        s.jet      ? s.jet->op
        : s.global ? sire_key(s.global)
                   : sire_hash_code(&(sire_expr){.kind = SIRE_CONST, .constant.value = s.constant});
    return sire_mix(sire_mix(sire_key(from), own), count) | 1;
}

static branch *grow(sire_rules *rules, branch **link)
{
    return *link = *link ? *link : sire_arena_alloc(&rules->arena, sizeof **link);
}

/* The call at the root may have more arguments than its pattern, so there their number is left out.
 */
static branch *add_pattern(sire_rules *rules, branch *from, const pattern *p)
{
    if (!is_symbol(p->head))
        return grow(rules, &from->anything);
    uint64_t key = edge_key(from, p->head, from == &rules->root ? 0 : p->count);
    branch *next = sire_map_get(&rules->edges, key).pointer;
    sire_map_at(&rules->edges, key)->pointer = grow(rules, &next);
    for (uint32_t i = 0; i < p->count; i++)
        next = add_pattern(rules, next, p->args[i]);
    return next;
}

static bool has_param(const pattern *p, uint32_t param)
{
    for (uint32_t i = 0; i < p->count; i++)
        if (has_param(p->args[i], param))
            return true;
    return !is_symbol(p->head) && p->param == param;
}

static void add_rule(sire_rules *rules, const written_rule *written, const pattern *p)
{
    for (uint32_t i = 0; i < written->param_count; i++) {
        if (!has_param(p, i))
            return;
        rules->asks_if_evaluated |= written->conditions[i] & IF_EVALUATED;
    }
    branch *end = add_pattern(rules, &rules->root, p);
    end->rules = sire_arena_copy(&rules->arena, &(rule){written, p, end->rules}, sizeof(rule));
}

/* Once `inline` has run, a call of an #[inline] function is mostly found as that function's body.
 */
void index_rules(sire_rules *rules)
{
    for (size_t i = 0; i < rules->file->rules.count; i++) {
        written_rule *written = &rules->file->rules.items[i];
        compiler c = {.rules = rules};
        const pattern *plain = compile(&c, &written->pattern, &(expansion){0});
        if (!plain) {
            sire_remark(rules->run, SIRE_MISSED, written->loc,
                        "'%s' names what is not in this program", written->name->bytes);
            continue;
        }
        add_rule(rules, written, plain);
        c.may_expand = rules->run->program->stage != SIRE_STAGE_SIRE;
        const pattern *expanded =
            c.may_expand ? compile(&c, &written->pattern, &(expansion){0}) : NULL;
        if (expanded && c.has_expanded && is_symbol(expanded->head))
            add_rule(rules, written, expanded);
    }
}

/* The arguments that are still to be read: some of one call, and then those of the calls around it.
 */
typedef struct unread {
    const operand_place *args;
    uint32_t count;
    const struct unread *then;
} unread;

static void search(const sire_rules *rules, sire_arena *arena, const branch *at, unread left,
                   rule_list *found)
{
    for (const rule *each = at->rules; each; each = each->next)
        SIRE_PUSH(found, each);
    while (left.count == 0 && left.then)
        left = *left.then;
    if (left.count == 0)
        return;
    unread rest = {left.args + 1, left.count - 1, left.then};
    if (at->anything)
        search(rules, arena, at->anything, rest, found);
    view v = open_code(rules, arena, *left.args, NULL);
    const branch *next = is_symbol(v.symbol)
                             ? sire_map_get(&rules->edges, edge_key(at, v.symbol, v.count)).pointer
                             : NULL;
    if (next)
        search(rules, arena, next, (unread){v.args, v.count, &rest}, found);
}

static int in_order(const void *a, const void *b)
{
    const rule *first = *(const rule *const *)a;
    const rule *second = *(const rule *const *)b;
    return (first->written > second->written) - (first->written < second->written);
}

void find_candidates(const sire_rules *rules, sire_arena *arena, sire_expr **code, rule_list *found)
{
    view v = open_code(rules, arena, (operand_place){.slot = code}, NULL);
    const branch *start =
        is_symbol(v.symbol)
            ? sire_map_get(&rules->edges, edge_key(&rules->root, v.symbol, 0)).pointer
            : NULL;
    if (start)
        search(rules, arena, start, (unread){v.args, v.count, NULL}, found);
    if (found->count > 1)
        qsort((void *)found->items, found->count, sizeof(rule *), in_order);
}
