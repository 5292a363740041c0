/* Turns terms into blocks. A term is lowered strictly, lazily, or as the result of its version.
 * A lazy term becomes a promise, unless it only builds data, or is cheap and its operands turn
 * out to be at hand. A tail call of the function itself goes back to its loop. */
#include "terms.h"

#include <stdlib.h>
#include <string.h>

typedef enum { STRICT, LAZY, TAIL } mode;

/* What a variable was before a promise captured it, or before it was forced. */
typedef struct saved {
    variable *variable;
    const sire_version *holder;
    sire_ssa *held, *forced;
    struct saved *earlier;
} saved;

typedef struct {
    lowering *l;
    sire_program *program;
    sire_version **last_version;
    sire_version *version;
    sire_block *block, *loop;
    saved *captures, *forcings;
    sire_loc loc;
} builder;

static sire_ssa *lower(builder *b, const term *t, mode wanted);

/* ---- Instructions and blocks ---- */

static sire_instr *emit(const builder *b, sire_op op, sire_ssa *const *inputs, size_t count)
{
    sire_instr *instr = sire_add_instr(b->program, b->block, op, inputs, count);
    instr->loc = b->loc;
    return instr;
}

static sire_ssa *output_of(const builder *b, sire_instr *instr)
{
    return instr->output = sire_new_ssa(b->program, sire_output_type(instr), NULL);
}

static sire_ssa *compute(const builder *b, sire_op op, sire_ssa *input)
{
    sire_ssa *output = output_of(b, emit(b, op, &input, 1));
    output->word = op == SIRE_OP_FORCE || op == SIRE_OP_PEEK ? input->word : NULL;
    return output;
}

static sire_block *new_block(const builder *b, const char *name)
{
    return sire_add_block(b->program, b->version, sire_word_of(b->program->context, name));
}

static void go_to(const builder *b, sire_block *target)
{
    emit(b, SIRE_OP_GOTO, NULL, 0)->targets[0] = target;
}

static void branch(builder *b, sire_ssa *test, sire_block *yes, sire_block *no)
{
    sire_instr *instr = emit(b, SIRE_OP_BR, &test, 1);
    instr->targets[0] = yes;
    instr->targets[1] = no;
    b->block = yes;
}

static sire_ssa *join(builder *b, sire_ssa *const results[2], sire_block *const ends[2])
{
    sire_block *after = new_block(b, "join");
    for (size_t i = 0; i < 2; i++) {
        b->block = ends[i];
        go_to(b, after);
    }
    b->block = after;
    sire_instr *phi = emit(b, SIRE_OP_PHI, results, 2);
    phi->inputs[0].from = ends[0];
    phi->inputs[1].from = ends[1];
    return output_of(b, phi);
}

/* ---- Variables ---- */

static void save(const builder *b, saved **list, variable *v)
{
    saved *entry = new_scratch(b->l, sizeof *entry);
    *entry = (saved){v, v->holder, v->held, v->forced, *list};
    *list = entry;
}

static void hold(const builder *b, variable *v, sire_ssa *value)
{
    value->word = value->word || value->constant ? value->word : v->word;
    v->holder = b->version;
    v->held = value;
    v->forced = NULL;
}

static term *held_term(const builder *b, sire_ssa *value)
{
    variable *v = new_scratch(b->l, sizeof *v);
    hold(b, v, value);
    return variable_term(b->l, v);
}

/* A variable of an enclosing version becomes a parameter of this promise. */
static sire_ssa *value_of(builder *b, variable *v)
{
    sire_ssa *best = v->forced ? v->forced : v->held;
    if (v->holder == b->version || best->constant)
        return best;
    save(b, &b->captures, v);
    hold(b, v, sire_new_ssa(b->program, best->type, best->word));
    b->version->param_count++;
    return v->held;
}

static sire_ssa *force(const builder *b, sire_ssa *value)
{
    return value->type.lazy ? compute(b, SIRE_OP_FORCE, value) : value;
}

static sire_ssa *forced_value_of(builder *b, variable *v)
{
    sire_ssa *value = value_of(b, v);
    if (value->type.lazy) {
        save(b, &b->forcings, v);
        v->forced = value = force(b, value);
    }
    return value;
}

static void forget_forcings(builder *b, const saved *down_to)
{
    for (; b->forcings != down_to; b->forcings = b->forcings->earlier)
        b->forcings->variable->forced = b->forcings->forced;
}

/* ---- Promises ---- */

static sire_ssa *lower_here(builder *b, const term *t, mode wanted);

static sire_version *start_version(builder *b)
{
    b->version = *b->last_version = sire_add_version(b->program, b->l->global, *b->last_version);
    b->block = new_block(b, "entry");
    emit(b, SIRE_OP_GUARD, NULL, 0);
    return b->version;
}

/* Makes `instr` a promise of the term. */
static void outline(builder *b, const term *t, sire_instr *instr)
{
    builder inner = {b->l, b->program, b->last_version, .loc = b->loc};
    sire_version *promise = start_version(&inner);
    promise->is_promise = true;
    lower_here(&inner, t, TAIL);
    instr->promise = promise;
    instr->count = promise->param_count;
    instr->inputs = sire_arena_alloc(&b->program->arena, instr->count * sizeof(sire_input));
    promise->params = sire_arena_alloc(&b->program->arena, instr->count * sizeof(sire_ssa *));
    uint32_t i = instr->count;
    for (const saved *capture = inner.captures; capture; capture = capture->earlier) {
        variable *v = capture->variable;
        promise->params[--i] = v->held;
        v->holder = capture->holder;
        v->held = capture->held;
        v->forced = capture->forced;
        instr->inputs[i].value = value_of(b, v);
    }
}

static void select_now(builder *b, term_list selections)
{
    for (size_t i = 0; i < selections.count; i++) {
        term *selection = selections.items[i];
        *selection = *held_term(b, lower(b, selection, LAZY));
    }
    free((void *)selections.items);
}

/* `first` is about to be lowered, and may consume a stream that is one part of a row. The rest of
 * `t` then holds the other parts, and not the row. */
static void select_ahead(builder *b, const term *first, const term *t, mode wanted)
{
    if (!b->l->keeps_space || wanted == LAZY || first->count == 0)
        return;
    term_list selections = find_selections_after(first, t);
    for (size_t i = 0; i < selections.count; i++) {
        variable *row = selected_from(selections.items[i]);
        if (forces(b->l, t, row))
            forced_value_of(b, row);
    }
    select_now(b, selections);
}

static sire_ssa *suspend(builder *b, const term *t)
{
    if (b->l->keeps_space)
        select_now(b, find_early_selections(t));
    sire_instr *instr = emit(b, SIRE_OP_PROM, NULL, 0);
    outline(b, t, instr);
    return output_of(b, instr);
}

/* Each promise on a cycle is made empty, and filled once all that it captures exists. */
static void fill_knot(builder *b, const variable *v, sire_instr *made)
{
    outline(b, v->value, made);
    for (uint32_t i = 0; i < made->count; i++) {
        sire_ssa *slot = sire_new_ssa_const(b->program, sire_nat(i), NULL);
        emit(b, SIRE_OP_FILL, (sire_ssa *[]){v->held, slot, made->inputs[i].value}, 3);
        made->inputs[i].value = slot;
        made->promise->params[i]->type =
            sire_join_types(made->promise->params[i]->type, SIRE_ANY_TYPE);
    }
}

/* ---- Lets ---- */

static void bind_lets(builder *b, const term *t, mode wanted)
{
    SIRE_VECTOR(sire_instr *) knots = {0};
    for (variable *v = t->lets; v; v = v->next) {
        if (!v->knotted)
            continue;
        SIRE_PUSH(&knots, emit(b, SIRE_OP_PROM, NULL, 0));
        hold(b, v, output_of(b, b->block->last));
    }
    for (variable *v = t->lets; v; v = v->next) {
        /* Until the knots are filled nothing may run, so there even a temporary waits. */
        bool is_needed = wanted != LAZY && knots.count == 0 && forces(b->l, t, v) &&
                         !(b->l->keeps_space && wanted == TAIL && may_end_with(b->l, t, v) &&
                           may_go_on(b->l, v->value)) &&
                         !(b->l->keeps_space && overtakes_reader(t, v));
        if (knots.count == 0)
            select_ahead(b, v->value, t, wanted);
        if (!v->knotted)
            hold(b, v,
                 knots.count ? suspend(b, v->value)
                             : lower(b, v->value, is_needed ? STRICT : LAZY));
    }
    size_t filled = 0;
    for (const variable *v = t->lets; v; v = v->next)
        if (v->knotted && filled < knots.count)
            fill_knot(b, v, knots.items[filled++]);
    free(knots.items);
}

/* ---- Branches ---- */

static sire_ssa *lower_if(builder *b, const term *t, mode wanted)
{
    sire_ssa *test = lower(b, t->args[0], STRICT);
    sire_block *ends[] = {new_block(b, "then"), new_block(b, "else")};
    sire_ssa *results[2];
    const saved *known = b->forcings;
    branch(b, test, ends[0], ends[1]);
    for (size_t i = 0; i < 2; i++) {
        b->block = ends[i];
        results[i] = lower(b, t->args[1 + i], wanted);
        ends[i] = b->block;
        forget_forcings(b, known);
    }
    return wanted == TAIL ? NULL : join(b, results, ends);
}

static bool needs_words(sire_op op)
{
    return sire_op_info_of(op)->cost == SIRE_CHEAP_ON_WORDS;
}

static bool can_speculate(const term *t, unsigned depth)
{
    if (t->kind != TERM_INTRINSIC || sire_op_info_of(t->op)->cost == SIRE_COSTLY || t->lets ||
        depth == 0)
        return false;
    for (uint32_t i = 0; i < t->count; i++)
        if (t->args[i]->count > 0 && !can_speculate(t->args[i], depth - 1))
            return false;
    return true;
}

/* The same operation on other operands. */
static term *on_operands(const builder *b, const term *t, term *const *operands)
{
    term *same = intrinsic_term(b->l, t->op, operands, t->count, t->loc);
    memcpy(same->order, t->order, sizeof same->order);
    return same;
}

static sire_ssa *speculate(builder *b, const term *t)
{
    sire_ssa *operands[2] = {0};
    sire_ssa *checked[2] = {0};
    term *held[2] = {0};
    sire_block *later = NULL;
    sire_type needed = needs_words(t->op) ? SIRE_WORD_TYPE : SIRE_ANY_TYPE;
    for (uint32_t i = 0; i < t->count; i++) {
        operands[i] = lower(b, t->args[i], LAZY);
        operands[i] = operands[i]->type.lazy ? compute(b, SIRE_OP_PEEK, operands[i]) : operands[i];
        held[i] = held_term(b, operands[i]);
    }
    for (uint32_t i = 0; i < t->count; i++) {
        checked[i] = operands[i];
        if (sire_is_subtype(operands[i]->type, needed))
            continue;
        if (!sire_is_subtype(needed, operands[i]->type) && !operands[i]->type.lazy && !later)
            return suspend(b, on_operands(b, t, held));
        later = later ? later : new_block(b, "later");
        sire_ssa *test =
            compute(b, needs_words(t->op) ? SIRE_OP_IS_WORD : SIRE_OP_IS_READY, operands[i]);
        branch(b, test, new_block(b, "now"), later);
        if (sire_is_subtype(needed, operands[i]->type))
            checked[i] = emit(b, SIRE_OP_CAST, &operands[i], 1)->output =
                sire_new_ssa(b->program, needed, operands[i]->word);
    }
    sire_ssa *results[] = {output_of(b, emit(b, t->op, checked, t->count)), NULL};
    sire_block *ends[] = {b->block, later};
    if (!later)
        return results[0];
    b->block = later;
    results[1] = suspend(b, on_operands(b, t, held));
    return join(b, results, ends);
}

/* ---- Calls ---- */

static sire_ssa *deliver(const builder *b, sire_ssa *value, mode wanted)
{
    if (wanted != TAIL)
        return wanted == STRICT ? force(b, value) : value;
    emit(b, SIRE_OP_RETURN, &value, 1);
    return NULL;
}

/* Makes the test by which a guarded operation decides whether to look at its first argument. */
static sire_ssa *lower_guarded(builder *b, const term *t, mode wanted)
{
    sire_guard guard = sire_op_info_of(t->op)->guard;
    uint32_t last = t->count - 1;
    sire_ssa *subject = lower(b, t->args[last], STRICT);
    term *guarded = intrinsic_term(b->l, t->op, t->args, t->count, t->loc);
    guarded->args[last] = held_term(b, subject);
    guarded->strict |= 1;
    if (is_evaluated(t->args[0]) ||
        (guard == SIRE_GUARD_LAST_IS_TRUE && subject->constant &&
         subject->constant != sire_nat(0) && sire_is_word_type(subject->type)))
        return lower(b, guarded, wanted);
    term *test = guard == SIRE_GUARD_LAST_IS_TRUE
                     ? guarded->args[last]
                     : intrinsic_term(b->l, SIRE_OP_IS_APP, &guarded->args[last], 1, t->loc);
    term *otherwise = guard == SIRE_GUARD_LAST_IS_APP_ELSE_LAST ? guarded->args[last]
                                                                : constant_term(b->l, sire_nat(0));
    return lower_if(b, new_term(b->l, TERM_IF, (term *[]){test, guarded, otherwise}, 3, t->loc),
                    wanted);
}

static void loop_again(const builder *b, sire_ssa *const *args)
{
    sire_instr *phi = b->loop->first;
    for (uint32_t i = 0; i < b->version->param_count; i++, phi = phi->next)
        sire_add_input(b->program, phi, args[i], b->block);
    go_to(b, b->loop);
}

/* What may be the callee's last act waits, or a loop could become recursion. So does one part of a
 * result, since it may lie at the end of a stream in another that the callee consumes first. */
static bool is_passed_evaluated(const builder *b, const term *t, uint32_t index, mode wanted)
{
    if (!b->l->keeps_space)
        return true;
    if (t->kind == TERM_CALL && t->global != b->l->global && shares_row_with_sibling(t, index))
        return false;
    return !(wanted == TAIL && sire_has_param(t->returned, index) &&
             may_go_on(b->l, t->args[index]));
}

/* The strict arguments come first, so that the lazy ones find more that is evaluated. */
static sire_ssa *lower_call(builder *b, const term *t, mode wanted)
{
    sire_ssa **args = new_scratch(b->l, t->count * sizeof(sire_ssa *));
    for (sire_param_set left = t->strict; left;) {
        uint32_t i = take_first(t, &left);
        if (i < t->count && is_passed_evaluated(b, t, i, wanted))
            args[i] = lower(b, t->args[i], STRICT);
    }
    for (uint32_t i = 0; i < t->count; i++)
        args[i] = args[i] ? args[i] : lower(b, t->args[i], LAZY);
    b->loc = t->loc;
    if (t->kind == TERM_CALL && wanted == TAIL && b->loop && t->global == b->l->global) {
        loop_again(b, args);
        return NULL;
    }
    sire_op op = t->kind == TERM_INTRINSIC ? t->op
                 : t->kind == TERM_CALL    ? SIRE_OP_CALL
                                           : SIRE_OP_APPLY;
    sire_instr *instr = emit(b, op, args, t->count);
    instr->callee = t->global;
    instr->is_tail = wanted == TAIL && t->kind != TERM_INTRINSIC;
    return instr->is_tail ? NULL : deliver(b, output_of(b, instr), wanted);
}

static sire_ssa *lower_here(builder *b, const term *t, mode wanted)
{
    bind_lets(b, t, wanted);
    for (uint32_t i = 0; i < t->count && i < SIRE_TRACKED_PARAMS; i++)
        if (sire_has_param(t->strict, i))
            select_ahead(b, t->args[i], t, wanted);
    if (t->kind == TERM_CONSTANT)
        return deliver(b, sire_new_ssa_const(b->program, t->constant, t->global), wanted);
    if (t->kind == TERM_VARIABLE)
        return deliver(b, (wanted == STRICT ? forced_value_of : value_of)(b, t->variable), wanted);
    if (t->kind == TERM_IF)
        return lower_if(b, t, wanted);
    if (t->kind == TERM_SEQ) {
        lower(b, t->args[0], STRICT);
        return lower(b, t->args[1], wanted);
    }
    bool is_guarded =
        t->kind == TERM_INTRINSIC && sire_op_info_of(t->op)->guard && !(t->strict & 1);
    return (is_guarded ? lower_guarded : lower_call)(b, t, wanted);
}

static bool is_choice_of_values(const builder *b, const term *t)
{
    return b->l->is_full && t->kind == TERM_IF && !t->lets && t->args[1]->count == 0 &&
           !t->args[1]->lets && t->args[2]->count == 0 && !t->args[2]->lets &&
           (t->args[0]->count == 0 || can_speculate(t->args[0], SIRE_SPECULATION_DEPTH));
}

static sire_ssa *choose_if_ready(builder *b, const term *t)
{
    sire_ssa *test = lower(b, t->args[0], LAZY);
    test = test->type.lazy ? compute(b, SIRE_OP_PEEK, test) : test;
    term *choice = new_term(b->l, TERM_IF, t->args, t->count, t->loc);
    choice->args[0] = held_term(b, test);
    if (!test->type.lazy)
        return lower_if(b, choice, LAZY);
    sire_block *ends[] = {new_block(b, "later"), new_block(b, "now")};
    branch(b, compute(b, SIRE_OP_IS_READY, test), ends[1], ends[0]);
    b->block = ends[0];
    sire_ssa *results[] = {suspend(b, choice), NULL};
    b->block = ends[1];
    sire_type ready = {test->type.kind, false, test->type.arity};
    choice->args[0] = held_term(b, emit(b, SIRE_OP_CAST, &test, 1)->output =
                                       sire_new_ssa(b->program, ready, NULL));
    results[1] = lower_if(b, choice, LAZY);
    ends[1] = b->block;
    return join(b, results, ends);
}

static sire_ssa *lower(builder *b, const term *t, mode wanted)
{
    bool is_value = t->count == 0 || (t->kind == TERM_INTRINSIC && t->op == SIRE_OP_BUILD);
    b->loc = t->loc ? t->loc : b->loc;
    if (wanted != LAZY || is_value)
        return lower_here(b, t, wanted);
    if (is_choice_of_values(b, t))
        return choose_if_ready(b, t);
    return can_speculate(t, SIRE_SPECULATION_DEPTH) ? speculate(b, t) : suspend(b, t);
}

static bool loops(const lowering *l, const term *t)
{
    if (t->kind == TERM_IF || t->kind == TERM_SEQ)
        return loops(l, t->args[1]) || (t->kind == TERM_IF && loops(l, t->args[2]));
    return t->kind == TERM_CALL && t->global == l->global;
}

/* A loop's rounds pass its strict parameters evaluated, so only the first needs to force them. */
static void enter_loop(builder *b, sire_ssa **params)
{
    const sire_global *global = b->l->global;
    sire_demand demand = sire_demand_of(sire_strictness_of(b->l->run, b->l->global), global->code);
    sire_param_set forced = b->l->is_full ? demand.strict & ~demand.returned : 0;
    for (uint32_t i = 0; i < b->version->param_count; i++)
        params[i] = sire_has_param(forced, i) ? force(b, params[i]) : params[i];
    go_to(b, b->loop = new_block(b, "loop"));
    b->block = b->loop;
    for (uint32_t i = 0; i < b->version->param_count; i++) {
        sire_instr *phi = emit(b, SIRE_OP_PHI, &params[i], 1);
        phi->inputs[0].from = b->version->entry;
        params[i] = output_of(b, phi);
    }
}

void build_versions(lowering *l, const sire_fn *fn, term *body)
{
    sire_version *last = NULL;
    builder b = {l, l->run->program, &last, .loc = l->global->loc};
    sire_version *baseline = start_version(&b);
    sire_ssa **params = new_scratch(l, fn->arity * sizeof(sire_ssa *));
    baseline->param_count = fn->arity;
    baseline->params = sire_arena_alloc(&b.program->arena, fn->arity * sizeof(sire_ssa *));
    for (uint32_t i = 0; i < fn->arity; i++)
        params[i] = baseline->params[i] =
            sire_new_ssa(b.program, SIRE_LAZY_TYPE, fn->params[i]->word);
    if (loops(l, body))
        enter_loop(&b, params);
    for (uint32_t i = 0; i < fn->arity; i++)
        hold(&b, variable_of(l, fn->params[i]), params[i]);
    lower(&b, body, TAIL);
    for (sire_version *version = baseline; version; version = version->next)
        sire_order_blocks(version);
}
