/* Reads lifted code into terms. A let that is used once is read at its use, and a partial call is
 * joined with the arguments that it later gets. Control jets become branches. */
#include "terms.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CASES = 64 };

void *new_scratch(const lowering *l, size_t size)
{
    return sire_arena_alloc(&sire_workspace(l->run)->arena, size);
}

term *new_term(const lowering *l, term_kind kind, term *const *args, size_t count, sire_loc loc)
{
    term *t = new_scratch(l, sizeof *t + count * sizeof(term *));
    *t = (term){.kind = kind, .loc = loc, .count = (uint32_t)count, .args = (term **)(t + 1)};
    t->strict = kind == TERM_IF || kind == TERM_SEQ || kind == TERM_APPLY;
    for (size_t i = 0; args && i < count; i++)
        t->args[i] = args[i];
    return t;
}

term *constant_term(const lowering *l, sire_value value)
{
    term *t = new_term(l, TERM_CONSTANT, NULL, 0, 0);
    t->constant = sire_keep(sire_workspace(l->run), value);
    return t;
}

term *variable_term(const lowering *l, variable *v)
{
    term *t = new_term(l, TERM_VARIABLE, NULL, 0, 0);
    t->variable = v;
    return t;
}

term *intrinsic_term(const lowering *l, sire_op op, term *const *args, size_t count, sire_loc loc)
{
    term *t = new_term(l, TERM_INTRINSIC, args, count, loc);
    bool is_guarded = sire_op_info_of(op)->guard != SIRE_GUARD_NONE;
    t->op = op;
    t->strict = sire_op_info_of(op)->evaluated & ~(sire_param_set)is_guarded;
    return t;
}

variable *variable_of(lowering *l, const sire_var *var)
{
    sire_slot *slot = sire_map_at(&l->variables, sire_key(var));
    if (!slot->pointer) {
        variable *made = new_scratch(l, sizeof *made);
        *made = (variable){.word = var->word, .source = var->kind >= SIRE_LET ? var : NULL};
        slot->pointer = made;
    }
    return slot->pointer;
}

static term *global_term(const lowering *l, sire_global *global)
{
    sire_value value = sire_global_value(l->run, global);
    term *t = constant_term(l, value ? value : sire_nat(0));
    t->global = global;
    return t;
}

static term *number(const lowering *l, uint64_t n)
{
    return constant_term(l, sire_nat(n));
}

static term *choice(const lowering *l, term *test, term *yes, term *no, sire_loc loc)
{
    return new_term(l, TERM_IF, (term *[]){test, yes, no}, 3, loc);
}

/* A temporary that is bound at `scope`. */
static term *bind_at(term *scope, variable *temporary, term *value)
{
    temporary->value = value;
    temporary->next = scope->lets;
    scope->lets = temporary;
    return scope;
}

static term *call_term(lowering *l, term *head, term *const *args, size_t count, sire_loc loc);

static term *nat_case(lowering *l, term *const *args, sire_loc loc)
{
    variable *n = new_scratch(l, sizeof *n);
    term *less = intrinsic_term(l, SIRE_OP_DEC, (term *[]){variable_term(l, n)}, 1, loc);
    return bind_at(
        choice(l, variable_term(l, n), call_term(l, args[1], &less, 1, loc), args[0], loc), n,
        args[2]);
}

static bool is_built(const term *t)
{
    return t->kind == TERM_INTRINSIC && t->op == SIRE_OP_BUILD;
}

/* A switch whose branches are written in place is a chain of tests. NULL for any other. */
static term *switch_term(const lowering *l, term *const *args, bool keyed, sire_loc loc)
{
    if (!is_built(args[2]))
        return NULL;
    const term *row = keyed ? args[2]->args[1] : args[2];
    sire_value set = keyed ? args[2]->args[0]->constant : NULL;
    if (!is_built(row) || row->count > MOST_CASES ||
        !sire_builds_arms(row->args[0]->constant, row->count - 1, set))
        return NULL;
    sire_value keys = keyed ? sire_law_body(set) : NULL;
    variable *subject = new_scratch(l, sizeof *subject);
    term *chain = args[1];
    for (uint32_t i = row->count - 1; i-- > 0;) {
        term *sides[] = {variable_term(l, subject),
                         keys ? constant_term(l, sire_row_item(keys, i)) : number(l, i)};
        chain = choice(l, intrinsic_term(l, SIRE_OP_EQL, sides, 2, loc),
                       row->args[row->count - 1 - i], chain, loc);
    }
    return bind_at(chain, subject, args[0]);
}

static bool is_jet_call(const term *t, sire_op op)
{
    const sire_jet *jet =
        t->kind == TERM_APPLY && t->args[0]->constant ? sire_jet_of(t->args[0]->constant) : NULL;
    return jet && jet->arity == t->count - 1 && jet->op == op;
}

/* Last and IsApp of an application without its last few arguments need not build that. */
static term *term_past_inits(const lowering *l, sire_op op, term *operand, sire_loc loc)
{
    uint64_t dropped = 0;
    for (; operand->kind == TERM_INTRINSIC && operand->op == SIRE_OP_REAVER_INIT; dropped++)
        operand = operand->args[0];
    if (dropped == 0 || (op != SIRE_OP_REAVER_LAST && op != SIRE_OP_REAVER_IS_APP))
        return NULL;
    if (op == SIRE_OP_REAVER_IS_APP)
        operand = intrinsic_term(l, SIRE_OP_LEN, &operand, 1, loc);
    return intrinsic_term(l, op == SIRE_OP_REAVER_LAST ? SIRE_OP_IDX : SIRE_OP_REAVER_LT,
                          (term *[]){number(l, dropped), operand}, 2, loc);
}

/* The jet's arguments are the term's from `first` on. */
static term *in_order_of(const lowering *l, const sire_jet *jet, term *t, uint8_t first)
{
    for (size_t i = 0; l->keeps_space && i < SIRE_COUNT(jet->order) && jet->order[i]; i++)
        t->order[i] = first + jet->order[i];
    return t;
}

/* NULL if the jet has no instruction. */
static term *instruction_term(const lowering *l, const sire_jet *jet, term *const *args,
                              sire_loc loc)
{
    const sire_op_info *info = sire_op_info_of(jet->op);
    if (info->after.exists && is_jet_call(args[0], info->after.inner))
        return intrinsic_term(l, info->after.fused, &args[0]->args[1], 1, loc);
    term *shorter = l->is_full ? term_past_inits(l, jet->op, args[0], loc) : NULL;
    if (shorter)
        return shorter;
    if (info->is_late && !l->is_full)
        return NULL;
    if (!info->same_as.operands[0])
        return info->is_instruction
                   ? in_order_of(l, jet, intrinsic_term(l, jet->op, args, jet->arity, loc), 0)
                   : NULL;
    term *t = intrinsic_term(l, info->same_as.op, NULL, jet->arity, loc);
    for (uint32_t i = 0; i < jet->arity; i++)
        t->args[i] = args[info->same_as.operands[i] - 1];
    return t;
}

static term *unary(const lowering *l, sire_op op, variable *v, sire_loc loc)
{
    return intrinsic_term(l, op, (term *[]){variable_term(l, v)}, 1, loc);
}

static term *sequence(const lowering *l, term *const *args, size_t count, sire_loc loc)
{
    return count == 1
               ? args[0]
               : new_term(l, TERM_SEQ, (term *[]){args[0], sequence(l, args + 1, count - 1, loc)},
                          2, loc);
}

static term *or_else(const lowering *l, term *const *args, sire_loc loc)
{
    variable *first = new_scratch(l, sizeof *first);
    return bind_at(
        choice(l, unary(l, SIRE_OP_IS_ZERO, first, loc), args[1], variable_term(l, first), loc),
        first, args[0]);
}

static term *case_term(const lowering *l, term *const *args, size_t count, sire_loc loc)
{
    variable *subject = new_scratch(l, sizeof *subject);
    term *chain = args[count - 1];
    for (size_t i = count - 2; i-- > 0;) {
        term *sides[] = {variable_term(l, subject), number(l, i)};
        chain = choice(l, intrinsic_term(l, SIRE_OP_EQL, sides, 2, loc), args[1 + i], chain, loc);
    }
    return bind_at(chain, subject, args[0]);
}

/* Evaluates the argument before the rest of the call, which then finds it in a variable. */
static term **evaluate_first(const lowering *l, term **place, term **arg, sire_loc loc)
{
    variable *evaluated = new_scratch(l, sizeof *evaluated);
    *place = bind_at(new_term(l, TERM_SEQ, (term *[]){variable_term(l, evaluated), NULL}, 2, loc),
                     evaluated, *arg);
    *arg = variable_term(l, evaluated);
    return &(*place)->args[1];
}

static term *strict_call(lowering *l, term *const *args, size_t count, sire_loc loc)
{
    term *whole = NULL;
    term **rest = &whole;
    term **own = new_term(l, TERM_APPLY, args, count, loc)->args;
    for (size_t i = 1; i < count; i++)
        rest = evaluate_first(l, rest, &own[i], loc);
    *rest = call_term(l, own[0], own + 1, count - 1, loc);
    return whole;
}

static term *elim_term(lowering *l, term *const *args, sire_loc loc)
{
    variable *v = new_scratch(l, sizeof *v);
    term *of_app[] = {unary(l, SIRE_OP_REAVER_INIT, v, loc), unary(l, SIRE_OP_REAVER_LAST, v, loc)};
    term *of_nat = unary(l, SIRE_OP_DEC, v, loc);
    /* Pins and laws are seldom taken apart, so the operation itself does that. */
    term *general[] = {constant_term(l, sire_wrapper_of(SIRE_OP_REAVER_ELIM)),
                       args[SIRE_ELIM_ON_PIN],
                       args[SIRE_ELIM_ON_LAW],
                       number(l, 0),
                       number(l, 0),
                       number(l, 0),
                       variable_term(l, v)};
    term *chain = new_term(l, TERM_APPLY, general, SIRE_COUNT(general), loc);
    chain = choice(l, unary(l, SIRE_OP_IS_NAT, v, loc),
                   call_term(l, args[SIRE_ELIM_ON_MORE], &of_nat, 1, loc), chain, loc);
    chain = choice(l, unary(l, SIRE_OP_IS_APP, v, loc),
                   call_term(l, args[SIRE_ELIM_ON_APP], of_app, 2, loc), chain, loc);
    return bind_at(
        choice(l, unary(l, SIRE_OP_IS_ZERO, v, loc), args[SIRE_ELIM_ON_ZERO], chain, loc), v,
        args[SIRE_ELIM_SUBJECT]);
}

/* NULL if the jet has to be called. */
static term *operation_term(lowering *l, const sire_jet *jet, term *const *args, sire_loc loc)
{
    const sire_op_info *info = sire_op_info_of(jet->op);
    sire_control control = info->stays_a_call ? SIRE_CONTROL_NONE : info->control;
    switch (control) {
    case SIRE_CONTROL_IF:
        return choice(l, args[0], args[1], args[2], loc);
    case SIRE_CONTROL_IF_ZERO:
        return choice(l, intrinsic_term(l, SIRE_OP_IS_ZERO, args, 1, loc), args[1], args[2], loc);
    case SIRE_CONTROL_AND:
        return choice(l, args[0], intrinsic_term(l, SIRE_OP_BIT, args + 1, 1, loc), number(l, 0),
                      loc);
    case SIRE_CONTROL_OR:
        return choice(l, args[0], number(l, 1), intrinsic_term(l, SIRE_OP_BIT, args + 1, 1, loc),
                      loc);
    case SIRE_CONTROL_SEQ:
        return sequence(l, args, jet->arity, loc);
    case SIRE_CONTROL_UNLESS_ZERO:
        if (l->is_full && args[0]->kind == TERM_INTRINSIC &&
            sire_gives_nat(sire_op_info_of(args[0]->op)))
            return choice(l, args[0], args[1], args[2], loc);
        return choice(l, intrinsic_term(l, SIRE_OP_IS_ZERO, args, 1, loc), args[2], args[1], loc);
    case SIRE_CONTROL_AND_THEN:
        return choice(l, intrinsic_term(l, SIRE_OP_IS_ZERO, args, 1, loc), number(l, 0), args[1],
                      loc);
    case SIRE_CONTROL_OR_ELSE:
        return or_else(l, args, loc);
    case SIRE_CONTROL_CASE:
        return case_term(l, args, jet->arity, loc);
    case SIRE_CONTROL_STRICT_CALL:
        return strict_call(l, args, jet->arity, loc);
    case SIRE_CONTROL_ELIM:
        return elim_term(l, args, loc);
    case SIRE_CONTROL_NAT_CASE:
        return nat_case(l, args, loc);
    case SIRE_CONTROL_SWITCH:
    case SIRE_CONTROL_KEYED_SWITCH:
        return switch_term(l, args, control == SIRE_CONTROL_KEYED_SWITCH, loc);
    default:
        return instruction_term(l, jet, args, loc);
    }
}

static term *headed(const lowering *l, term_kind kind, term *head, term *const *args, size_t count,
                    sire_loc loc)
{
    term *t = new_term(l, kind, NULL, 1 + count, loc);
    t->op = SIRE_OP_BUILD;
    t->args[0] = head;
    for (size_t i = 0; i < count; i++)
        t->args[1 + i] = args[i];
    return t;
}

static term *direct_call(const lowering *l, sire_value function, term *const *args, size_t count,
                         sire_loc loc)
{
    sire_global *callee = sire_map_get(l->functions, sire_key(function)).pointer;
    const sire_arities *known = callee ? sire_arities_of(l->run, callee) : NULL;
    if (!known || !known->own || known->own->takes != count)
        return NULL;
    term *call = new_term(l, TERM_CALL, args, count, loc);
    call->global = callee;
    const sire_strictness *found = sire_strictness_of(l->run, callee);
    sire_demand demand = sire_demand_of(found, callee->code);
    call->strict = l->is_full ? UINT64_MAX : sire_strict_params(found, callee->code);
    call->strict &= l->keeps_space ? demand.strict : UINT64_MAX;
    call->returned = demand.returned;
    call->goes_on = demand.goes_on;
    if (l->keeps_space)
        memcpy(call->order, demand.order, sizeof call->order);
    return call;
}

/* On anything but a bar the jet declines, and its law runs. */
static term *call_on_bar(lowering *l, term *head, term *const *args, size_t count, sire_loc loc)
{
    term *whole = NULL;
    term **rest = &whole;
    term *general = headed(l, TERM_APPLY, head, args, count, loc);
    term **own = general->args + 1;
    for (size_t i = 0; i < count; i++)
        rest = evaluate_first(l, rest, &own[i], loc);
    term *copies[] = {variable_term(l, own[0]->variable),
                      variable_term(l, own[count - 1]->variable)};
    *rest = choice(l, unary(l, SIRE_OP_IS_BAR, own[count - 1]->variable, loc),
                   instruction_term(l, sire_jet_of(head->constant), copies, loc), general, loc);
    return whole;
}

static term *saturated_call(lowering *l, term *head, term *const *args, size_t count, sire_loc loc)
{
    const sire_jet *jet = sire_operation_of(head->constant);
    if (jet && l->is_full && sire_op_info_of(jet->op)->needs_bar)
        return call_on_bar(l, head, args, count, loc);
    term *call = jet ? operation_term(l, jet, args, loc) : NULL;
    call = call ? call : direct_call(l, head->constant, args, count, loc);
    if (call)
        return call;
    call = headed(l, TERM_APPLY, head, args, count, loc);
    call->strict |= jet ? (sire_param_set)jet->strict << 1 : 0;
    return jet ? in_order_of(l, jet, call, 1) : call;
}

/* Where effects can show the order of the strict arguments, it is kept in every pipeline. */
static term *ordered_call(lowering *l, term *head, term **args, size_t count, sire_loc loc)
{
    const sire_jet *jet = sire_operation_of(head->constant);
    bool is_seen =
        jet && l->run->program->target->has_effects && !sire_op_info_of(jet->op)->control;
    term *whole = NULL;
    term **rest = &whole;
    for (size_t i = 0;
         is_seen && i + 1 < SIRE_COUNT(jet->order) && jet->order[i + 1] && jet->order[i] != i + 1;
         i++)
        rest = evaluate_first(l, rest, &args[jet->order[i] - 1], loc);
    *rest = saturated_call(l, head, args, count, loc);
    return whole;
}

/* The operation that the head calls by name, if it is given this request. */
static const sire_jet *requested_by(const term *head, const term *request)
{
    return head->constant && is_built(request)
               ? sire_named_operation(head->constant, request->args[0]->constant,
                                      request->count - 1)
               : NULL;
}

static term *call_term(lowering *l, term *head, term *const *args, size_t count, sire_loc loc)
{
    const sire_jet *requested = count > 0 ? requested_by(head, args[0]) : NULL;
    if (requested) {
        term *wrapper = constant_term(l, sire_wrapper_of(requested->op));
        return call_term(l, call_term(l, wrapper, args[0]->args + 1, requested->arity, loc),
                         args + 1, count - 1, loc);
    }
    bool has_args = is_built(head);
    if (count == 0 || (!has_args && head->kind != TERM_CONSTANT))
        return count ? headed(l, TERM_APPLY, head, args, count, loc) : head;
    term_list all = {0};
    for (uint32_t i = 1; has_args && i < head->count; i++)
        SIRE_PUSH(&all, head->args[i]);
    bool is_partial = !has_args && sire_kind_of(head->constant) == SIRE_APP;
    for (size_t i = 0; is_partial && i < sire_app_count(head->constant); i++)
        SIRE_PUSH(&all, constant_term(l, sire_app_args(head->constant)[i]));
    for (size_t i = 0; i < count; i++)
        SIRE_PUSH(&all, args[i]);
    head = has_args     ? head->args[0]
           : is_partial ? constant_term(l, sire_app_head(head->constant))
                        : head;
    size_t arity = sire_arity(head->constant);
    term *call = all.count < arity ? headed(l, TERM_INTRINSIC, head, all.items, all.count, loc)
                                   : ordered_call(l, head, all.items, arity, loc);
    /* What a strict call gives may be a partial call, which the other arguments then complete. */
    const sire_jet *jet = l->is_full ? sire_operation_of(head->constant) : NULL;
    term **result = &call;
    while (jet && sire_op_info_of(jet->op)->control == SIRE_CONTROL_STRICT_CALL &&
           (*result)->kind == TERM_SEQ)
        result = &(*result)->args[1];
    if (all.count > arity)
        *result = result != &call
                      ? call_term(l, *result, all.items + arity, all.count - arity, loc)
                      : headed(l, TERM_APPLY, call, all.items + arity, all.count - arity, loc);
    free(all.items);
    return call;
}

/* A shared let such as `%go <- %1go(%a)` does no work, so each call may read it for itself. */
static bool is_free_to_repeat(lowering *l, const sire_expr *e)
{
    const sire_expr *value = e->kind == SIRE_VAR && e->var->kind == SIRE_LET ? e->var->value : NULL;
    for (uint32_t i = 0; value && sire_child(value, i); i++) {
        const sire_expr *part = *sire_child(value, i);
        if (!sire_is_atom(part) || (part->kind == SIRE_VAR && part->var->kind >= SIRE_LET))
            return false;
    }
    const term *head = value && value->kind == SIRE_CALL ? build_term(l, value->call.callee) : NULL;
    return head && head->constant && sire_arity(head->constant) > value->call.count;
}

term *build_term(lowering *l, const sire_expr *e)
{
    if (e->kind == SIRE_CONST)
        return constant_term(l, e->constant.value);
    if (e->kind == SIRE_GLOBAL)
        return global_term(l, e->global);
    if (e->kind == SIRE_VAR && e->var->kind == SIRE_SELF)
        return global_term(l, l->global);
    if (e->kind == SIRE_VAR)
        return e->var->kind >= SIRE_LET && e->var->uses == 1
                   ? build_term(l, e->var->value)
                   : variable_term(l, variable_of(l, e->var));
    const sire_expr *callee = e->call.callee;
    term *head = build_term(l, is_free_to_repeat(l, callee) ? callee->var->value : callee);
    term **args = new_scratch(l, e->call.count * sizeof(term *));
    for (uint32_t i = 0; i < e->call.count; i++)
        args[i] = build_term(l, e->call.args[i]);
    return call_term(l, head, args, e->call.count, e->loc);
}
