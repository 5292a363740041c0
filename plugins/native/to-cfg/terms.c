/* Reads lifted code into terms. A let that is used once is read at its use, and a partial call is
 * joined with the arguments that it later gets. Control jets become branches. */
#include "terms.h"

#include "../../analyses/arity.h"

#include <stdlib.h>
#include <string.h>

typedef SIRE_VECTOR(term *) term_list;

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

/* The laws of mul, idx and mut look at their first argument only if another calls for it. */
term *intrinsic_term(const lowering *l, sire_op op, term *const *args, size_t count, sire_loc loc)
{
    term *t = new_term(l, TERM_INTRINSIC, args, count, loc);
    bool is_guarded = op == SIRE_OP_MUL || op == SIRE_OP_IDX || op == SIRE_OP_MUT;
    t->op = op;
    t->strict = sire_op_info_of(op)->evaluated & ~(param_set)is_guarded;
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

static bool builds(const term *t, sire_shape head_shape)
{
    return t->kind == TERM_INTRINSIC && t->op == SIRE_OP_BUILD &&
           sire_shape_of(t->args[0]->constant) == head_shape &&
           sire_arity(t->args[0]->constant) == t->count;
}

/* A switch whose branches are written in place is a chain of tests. NULL for any other. */
static term *switch_term(const lowering *l, term *const *args, bool keyed, sire_loc loc)
{
    if (keyed && !builds(args[2], SIRE_SET))
        return NULL;
    const term *row = keyed ? args[2]->args[1] : args[2];
    sire_value keys = keyed ? sire_law_body(args[2]->args[0]->constant) : NULL;
    if (!builds(row, SIRE_ROW_CONSTRUCTOR) || row->count > MOST_CASES ||
        (keys && sire_row_length(keys) != row->count - 1))
        return NULL;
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

static bool is_jet_call(const term *t, const char *name)
{
    const sire_jet *jet =
        t->kind == TERM_APPLY && t->args[0]->constant ? sire_jet_of(t->args[0]->constant) : NULL;
    return jet && jet->arity == t->count - 1 && strcmp(jet->name, name) == 0;
}

static term *plain_intrinsic(const lowering *l, const char *name, term *const *args, size_t count,
                             sire_loc loc)
{
    static const char *const names[SIRE_OP_MUT + 1] = {
        "_Add", "_Sub",   "_Mul",   "_Div", "_Mod", "3",    "_Dec", "_Con", "_Dis",
        "_Mix", "_Eql",   "_Neq",   "_Lth", "_Lte", "_Gth", "_Gte", "_Not", "_Bit",
        "_Eqz", "_IsNat", "_IsApp", "_Len", "_Idx", "_Cdr", "",     "_Mut"};
    if (strcmp(name, "_Cdr") == 0 && is_jet_call(args[0], "_Car"))
        return intrinsic_term(l, SIRE_OP_SECOND, &args[0]->args[1], 1, loc);
    if (strcmp(name, "_Get") == 0)
        return intrinsic_term(l, SIRE_OP_IDX, (term *[]){args[1], args[0]}, 2, loc);
    if (strcmp(name, "_Put") == 0)
        return intrinsic_term(l, SIRE_OP_MUT, (term *[]){args[1], args[2], args[0]}, 3, loc);
    for (sire_op op = 0; op < SIRE_COUNT(names); op++)
        if (strcmp(name, names[op]) == 0)
            return intrinsic_term(l, op, args, count, loc);
    return NULL;
}

static term *operation_term(lowering *l, const char *name, term *const *args, size_t count,
                            sire_loc loc)
{
    if (strcmp(name, "_If") == 0)
        return choice(l, args[0], args[1], args[2], loc);
    if (strcmp(name, "_Ifz") == 0)
        return choice(l, intrinsic_term(l, SIRE_OP_IS_ZERO, args, 1, loc), args[1], args[2], loc);
    if (strcmp(name, "_And") == 0)
        return choice(l, args[0], intrinsic_term(l, SIRE_OP_BIT, args + 1, 1, loc), number(l, 0),
                      loc);
    if (strcmp(name, "_Or") == 0)
        return choice(l, args[0], number(l, 1), intrinsic_term(l, SIRE_OP_BIT, args + 1, 1, loc),
                      loc);
    if (strcmp(name, "_Seq") == 0)
        return new_term(l, TERM_SEQ, args, 2, loc);
    if (strcmp(name, "2") == 0)
        return nat_case(l, args, loc);
    if (strcmp(name, "_Switch") == 0 || strcmp(name, "tabSwitch") == 0)
        return switch_term(l, args, name[0] == 't', loc);
    return plain_intrinsic(l, name, args, count, loc);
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
    const arities *known = callee ? sire_analysis(l->run, "arity", callee) : NULL;
    if (!known || !known->own || known->own->takes != count)
        return NULL;
    term *call = new_term(l, TERM_CALL, args, count, loc);
    call->global = callee;
    call->strict = strict_params(sire_analysis(l->run, "strictness", callee), callee->code);
    return call;
}

static term *saturated_call(lowering *l, term *head, term *const *args, size_t count, sire_loc loc)
{
    static const sire_jet primitives[] = {
        {"0", 3, 7}, {"1", 5, 16}, {"2", 3, 4}, {"3", 1, 1}, {"4", 1, 1}};
    uint64_t number = 0;
    const sire_jet *jet = sire_nat_fits(head->constant, &number) && number < SIRE_COUNT(primitives)
                              ? &primitives[number]
                              : sire_jet_of(head->constant);
    term *call = jet ? operation_term(l, jet->name, args, count, loc) : NULL;
    call = call ? call : direct_call(l, head->constant, args, count, loc);
    if (call)
        return call;
    call = headed(l, TERM_APPLY, head, args, count, loc);
    call->strict |= jet ? (param_set)jet->strict << 1 : 0;
    return call;
}

static term *call_term(lowering *l, term *head, term *const *args, size_t count, sire_loc loc)
{
    bool is_built = head->kind == TERM_INTRINSIC && head->op == SIRE_OP_BUILD;
    if (count == 0 || (!is_built && head->kind != TERM_CONSTANT))
        return count ? headed(l, TERM_APPLY, head, args, count, loc) : head;
    term_list all = {0};
    for (uint32_t i = 1; is_built && i < head->count; i++)
        SIRE_PUSH(&all, head->args[i]);
    bool is_partial = !is_built && sire_kind_of(head->constant) == SIRE_APP;
    for (size_t i = 0; is_partial && i < sire_app_count(head->constant); i++)
        SIRE_PUSH(&all, constant_term(l, sire_app_args(head->constant)[i]));
    for (size_t i = 0; i < count; i++)
        SIRE_PUSH(&all, args[i]);
    head = is_built     ? head->args[0]
           : is_partial ? constant_term(l, sire_app_head(head->constant))
                        : head;
    size_t arity = sire_arity(head->constant);
    term *call = all.count < arity ? headed(l, TERM_INTRINSIC, head, all.items, all.count, loc)
                                   : saturated_call(l, head, all.items, arity, loc);
    if (all.count > arity)
        call = headed(l, TERM_APPLY, call, all.items + arity, all.count - arity, loc);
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
