/* Reads a law as a function. */
#include "raise.h"

#include <stdlib.h>

enum { CALL = 0, LET = 1, MOST_PARAMS = 4096 };

typedef struct {
    sire_run *run;
    sire_vars slots;
    sire_loc loc;
} reader;

/* Code is a tree, but a body may share its parts, and so be vast. */
static bool fits(sire_value code, uint64_t *room)
{
    for (; sire_has_form(code, CALL, 2) || sire_has_form(code, LET, 2);
         code = sire_app_args(code)[1])
        if (*room == 0 || sire_stack_is_low() || (--*room, !fits(sire_app_args(code)[0], room)))
            return false;
    return true;
}

bool can_raise(sire_run *run, sire_value value)
{
    sire_value law = sire_kind_of(value) == SIRE_PIN ? sire_pin_item(value) : value;
    uint64_t room = sire_get_limit(run->context, SIRE_LIMIT_INLINE);
    return sire_kind_of(law) == SIRE_LAW && sire_shape_of(law) == SIRE_NO_SHAPE &&
           sire_kind_of(sire_law_name(law)) == SIRE_NAT && sire_arity(law) <= MOST_PARAMS &&
           !sire_jet_of(value) && fits(sire_law_body(law), &room);
}

/* Appends the arguments of the request, and gives the constant at its head; or NULL. */
static sire_value split_request(sire_run *run, const sire_expr *request, sire_exprs *args)
{
    const sire_expr *head = sire_split_call(request, NULL);
    sire_value name = head->kind == SIRE_CONST ? head->constant.value : NULL;
    bool has_args = name && sire_kind_of(name) == SIRE_APP;
    for (size_t i = 0; has_args && i < sire_app_count(name); i++)
        SIRE_PUSH(args, sire_new_const(run->program, sire_app_args(name)[i], request->loc));
    sire_split_call(request, args);
    return has_args ? sire_app_head(name) : name;
}

sire_expr *wrap_request(sire_run *run, sire_expr *e, bool asks_first)
{
    sire_value pinned = e->kind == SIRE_CALL ? sire_constant_of(e->call.callee) : NULL;
    if (!pinned || sire_kind_of(pinned) != SIRE_PIN ||
        sire_kind_of(sire_pin_item(pinned)) != SIRE_NAT)
        return e;
    sire_exprs args = {0};
    sire_value name = split_request(run, e->call.args[0], &args);
    const sire_jet *jet = name ? sire_named_operation(pinned, name, args.count) : NULL;
    if (jet && (!asks_first || sire_may_rewrite(run, e, "named an operation"))) {
        sire_expr *wrapper = code_for(run, sire_wrapper_of(jet->op), e->loc);
        e = sire_with_remaining_args(
            run, sire_new_call(run->program, wrapper, args.items, args.count, e->loc), e, 1);
    }
    free(args.items);
    return e;
}

static sire_expr *read_code(const reader *r, sire_value code)
{
    uint64_t slot = 0;
    if (sire_nat_fits(code, &slot) && slot < r->slots.count)
        return sire_new_ref(r->run->program, r->slots.items[slot], r->loc);
    if (!sire_has_form(code, CALL, 2))
        return code_for(
            r->run,
            sire_has_form(code, r->run->program->target->quote, 1) ? sire_app_args(code)[0] : code,
            r->loc);
    size_t count = 0;
    sire_value head = code;
    for (; sire_has_form(head, CALL, 2); head = sire_app_args(head)[0])
        count++;
    sire_expr *call = sire_new_call(r->run->program, read_code(r, head), NULL, count, r->loc);
    for (; count > 0; code = sire_app_args(code)[0])
        call->call.args[--count] = read_code(r, sire_app_args(code)[1]);
    return wrap_request(r->run, call, false);
}

static bool note_reach(void *highest, sire_expr *e)
{
    if (e->kind == SIRE_VAR && e->var->scratch.number > *(uint64_t *)highest)
        *(uint64_t *)highest = e->var->scratch.number;
    return true;
}

/* In a law every let sees all the others. Only those that reach forwards need a recursive group. */
static void find_groups(sire_var *const *lets, size_t count)
{
    uint64_t reached = 0;
    for (size_t i = 0; i < count; i++) {
        lets[i]->joins_group = reached >= lets[i]->scratch.number;
        sire_visit(lets[i]->value, note_reach, &reached);
        lets[i]->kind = reached >= lets[i]->scratch.number ? SIRE_LETREC : SIRE_LET;
    }
}

static const sire_word *word_for(sire_run *run, sire_value nat)
{
    sire_text name = {0};
    sire_nat_bytes(nat, &name);
    const sire_word *word = name.length ? sire_intern(run->context, name.bytes, name.length) : NULL;
    free(name.bytes);
    return word;
}

/* A variable's scratch is its slot. */
static void add_slot(reader *r, sire_binder kind, const sire_word *word)
{
    sire_var *var = sire_new_var(r->run->program, kind, word, r->loc);
    var->scratch.number = r->slots.count;
    SIRE_PUSH(&r->slots, var);
}

sire_expr *raise_function(sire_run *run, sire_value value, sire_loc loc)
{
    bool is_pinned = sire_kind_of(value) == SIRE_PIN;
    sire_value law = is_pinned ? sire_pin_item(value) : value;
    uint32_t arity = sire_arity(law);
    reader r = {run, .loc = sire_law_origin(law) ? sire_law_origin(law) : loc};
    add_slot(&r, SIRE_SELF, word_for(run, sire_law_name(law)));
    for (uint32_t i = 0; i < arity; i++)
        add_slot(&r, SIRE_PARAM, NULL);
    sire_value body = sire_law_body(law);
    for (sire_value rest = body; sire_has_form(rest, LET, 2); rest = sire_app_args(rest)[1])
        add_slot(&r, SIRE_LETREC, NULL); /* so that nothing looks for its value yet */
    sire_var **lets = r.slots.items + 1 + arity;
    size_t let_count = r.slots.count - 1 - arity;
    for (size_t i = 0; i < let_count; i++, body = sire_app_args(body)[1])
        lets[i]->value = read_code(&r, sire_app_args(body)[0]);
    find_groups(lets, let_count);
    sire_expr *result = sire_new_block(run->program, lets, let_count, read_code(&r, body), r.loc);
    sire_expr *function =
        sire_new_fn(run->program, r.slots.items[0], r.slots.items + 1, arity, result, r.loc);
    function->fn->tag = sire_keep(run->program, sire_law_name(law));
    function->fn->pinned = is_pinned;
    free(r.slots.items);
    return function;
}
