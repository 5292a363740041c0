/* Compiles a law's body to threaded code, at its first call.
 *
 * The body is first read into terms, in which a call has all its arguments. Each term is then
 * compiled in the mode that its place needs. A lazy call becomes a thunk that captures just the
 * slots it uses, unless it only builds data, or is a cheap jet whose arguments may be at hand. */
#include "compiler.h"

#include "calls.h"
#include "meter.h"
#include "recall.h"
#include "suspended.h"

#include <string.h>

node *new_node(compiler *c, runner run, uint32_t count, mode wanted)
{
    node *n = plan_alloc(sizeof *n + count * sizeof(operand));
    c->spare_nodes--;
    n->runnable.run = counted_runner(run, count);
    n->count = count;
    n->strict = wanted == STRICT;
    n->owner = c->owner;
    return n;
}

static operand slot_operand(uint32_t index)
{
    return (operand)index * sizeof(value) | SLOT_TAG;
}

static bool is_node(operand source)
{
    return !(source & (WORD_TAG | SLOT_TAG));
}

static node *wrap(compiler *c, runner run, operand inner)
{
    node *n = new_node(c, run, 1, TAIL);
    n->operands[0] = inner;
    return n;
}

static runnable *as_runnable(compiler *c, operand source)
{
    return is_node(source) ? (runnable *)source : &wrap(c, run_operand, source)->runnable;
}

operand compile_before(compiler *c, const term *t, slot_set later, mode wanted)
{
    slot_set outer = c->live.later;
    c->live.later |= later;
    operand made = compile(c, t, wanted);
    c->live.later = outer;
    return made;
}

operand compile_perhaps(compiler *c, operand (*how)(compiler *, const term *, mode), const term *t,
                        mode wanted)
{
    liveness before = c->live;
    operand made = how(c, t, wanted);
    merge_liveness(&before, &c->live);
    c->live = before;
    return made;
}

static uint32_t index_of(compiler *c, uint32_t slot)
{
    slot_place *place = &c->places[slot];
    if (c->thunk_depth > 0 && place->thunk_depth != c->thunk_depth) {
        capture *added = compiler_scratch(1, sizeof *added);
        *added = (capture){slot, *place, c->captures};
        c->captures = added;
        *place = (slot_place){c->thunk_depth, c->capture_count++};
    }
    return c->thunk_depth > 0 ? place->index : slot;
}

/* Whether the frame is done with, once the term has gathered some arguments. */
static bool ends_at_once(const compiler *c, const term *t, mode wanted)
{
    bool is_let = t->kind == TERM_SLOT && c->thunk_depth == 0 && t->count >= c->owner->arity;
    const code *callee = known_callee(t);
    return wanted == TAIL && !is_let &&
           (t->kind != TERM_CALL || is_partial_call(t) || (callee && !callee->jet));
}

operand compile_branch(compiler *c, const term *t, mode wanted)
{
    slot_set dead = ends_at_once(c, t, wanted)
                        ? 0
                        : c->live.held & ~needed_slots(&c->live, c->live.later | t->slots);
    c->live.held &= ~dead;
    operand branch = compile(c, t, wanted);
    bool unforced = wanted == STRICT && !(branch & WORD_TAG) && !is_node(branch);
    branch = unforced ? (operand)wrap(c, run_forced_operand, branch) : branch;
    if (!dead)
        return branch;
    node *n = new_node(c, run_forgetting, 1 + (uint32_t)__builtin_popcountll(dead), wanted);
    n->operands[0] = branch;
    for (uint32_t i = 1; dead; dead &= dead - 1)
        n->operands[i++] = slot_operand(index_of(c, (uint32_t)__builtin_ctzll(dead)));
    return (operand)n;
}

static operand compile_slot(compiler *c, uint32_t slot, mode wanted);

static void capture_chain(compiler *c, node *maker)
{
    node *in_chain = new_node(c, run_captured, 0, TAIL);
    in_chain->runnable.captures = maker->count;
    in_chain->suspended = maker->suspended;
    maker->suspended = &in_chain->runnable;
    maker->operands[maker->count - 1] = (operand)new_node(c, run_chain, 0, LAZY);
}

static operand compile_thunk(compiler *c, const term *t)
{
    capture *outer_captures = c->captures;
    uint32_t outer_count = c->capture_count;
    c->captures = NULL;
    c->capture_count = 0;
    c->thunk_depth++;
    liveness outer = c->live;
    c->live = (liveness){.held = t->slots};
    runnable *body = as_runnable(c, compile(c, t, TAIL));
    c->live = outer;
    c->thunk_depth--;

    capture *captured = c->captures;
    uint32_t count = c->capture_count;
    node *maker = new_node(c, run_suspend, count + plan_replay.is_on, LAZY);
    body->captures = count;
    maker->suspended = body;
    if (plan_replay.is_on)
        capture_chain(c, maker);
    c->captures = outer_captures;
    c->capture_count = outer_count;
    for (const capture *each = captured; each; each = each->earlier)
        c->places[each->slot] = each->outside;
    for (uint32_t i = count; captured; captured = captured->earlier)
        maker->operands[--i] = captured->slot;
    slot_set left = t->slots;
    for (uint32_t i = 0; i < count; i++) {
        left &= ~bit_of(c, (uint32_t)maker->operands[i]);
        c->live.later = outer.later | left;
        maker->operands[i] = compile_slot(c, (uint32_t)maker->operands[i], LAZY);
    }
    c->live.later = outer.later;
    return (operand)maker;
}

/* One form for all uses, which so can empty no slot. */
static void share_let(compiler *c, uint32_t index, mode wanted)
{
    bool cyclic = c->cyclic[index];
    operand *form = &c->lets[index].forms[cyclic ? LAZY : wanted];
    liveness outer = c->live;
    if (!*form) {
        c->live = ALL_LIVE(outer.mentions);
        *form = slot_operand(0); /* taken, should the value mention this let */
        *form = cyclic ? compile_thunk(c, c->let_values[index])
                       : compile(c, c->let_values[index], wanted);
    }
    slot_set reached = needed_slots(&outer, c->let_values[index]->slots);
    merge_liveness(&outer, &(liveness){.touched = reached, .held = reached});
    c->live = outer;
}

static operand compile_let(compiler *c, uint32_t slot, mode wanted)
{
    static const runner runners[MODE_COUNT] = {run_let_strict, run_let_tail, run_let_lazy};
    uint32_t index = slot - c->owner->arity;
    slot_set own = bit_of(c, slot);
    bool is_own = own && !c->cyclic[index] && c->spare_nodes > 0 && c->live.later != UINT64_MAX;
    bool is_only_use = is_own && !((c->live.touched | needed_slots(&c->live, c->live.later)) & own);
    if (is_only_use)
        return compile(c, c->let_values[index], wanted);
    node *n = new_node(c, c->cyclic[index] ? run_let_cyclic : runners[wanted], 0, wanted);
    let *site = is_own ? plan_alloc(sizeof *site) : &c->lets[index];
    n->let = site;
    if (is_own) {
        bool may_be_filled = c->live.touched & own;
        c->live.filled |= own;
        site->slot = slot;
        site->forms[wanted] = may_be_filled
                                  ? compile_perhaps(c, compile, c->let_values[index], wanted)
                                  : compile(c, c->let_values[index], wanted);
    } else {
        share_let(c, index, wanted);
    }
    c->live.filled |= own;
    merge_liveness(&c->live, &(liveness){.touched = own, .held = own});
    return (operand)n;
}

/* The other parts that will be needed are selected first, so that the row is then dead. */
static operand compile_part(compiler *c, uint32_t part, mode wanted)
{
    slot_set outer = c->live.later;
    slot_set others = other_parts(c, part) & needed_slots(&c->live, outer) & ~c->live.filled;
    if (!others || outer == UINT64_MAX)
        return compile_let(c, part, wanted);
    node *n = new_node(c, run_with_parts, 2 + (uint32_t)__builtin_popcountll(others), wanted);
    uint32_t row = (uint32_t)__builtin_ctzll(c->live.mentions[part]);
    c->live.later |= bit_of(c, part);
    n->operands[1] = wanted == LAZY ? (operand)word(0) : compile_slot(c, row, STRICT);
    for (uint32_t i = 2; others; others &= others - 1)
        n->operands[i++] = compile_let(c, (uint32_t)__builtin_ctzll(others), LAZY);
    c->live.later = outer;
    n->operands[0] = compile_let(c, part, wanted);
    return (operand)n;
}

static operand compile_slot(compiler *c, uint32_t slot, mode wanted)
{
    slot_set own = bit_of(c, slot);
    if (c->thunk_depth == 0 && slot >= c->owner->arity && !(c->live.filled & own))
        return (c->parts & own ? compile_part : compile_let)(c, slot, wanted);
    bool is_last = own & ~needed_slots(&c->live, c->live.later);
    c->live.held &= is_last ? ~own : UINT64_MAX;
    return slot_operand(index_of(c, slot)) | (is_last ? LAST_USE : 0);
}

static void compile_lazily(compiler *c, term *const *args, uint32_t count, operand *into)
{
    slot_set *later = compiler_scratch(count + 1, sizeof *later);
    for (uint32_t i = count; i-- > 0;)
        later[i] = later[i + 1] | args[i]->slots;
    for (uint32_t i = 0; i < count; i++)
        into[i] = compile_before(c, args[i], later[i + 1], LAZY);
}

/* A node whose operands are the call's arguments, all lazy. */
static node *call_node(compiler *c, runner run, const term *t, mode wanted)
{
    node *n = new_node(c, run, t->count, wanted);
    compile_lazily(c, t->args, t->count, n->operands);
    return n;
}

node *ordered_node(compiler *c, runner run, const term *t, const uint8_t *order, uint32_t strict,
                   mode wanted)
{
    node *n = new_node(c, run, t->count, wanted);
    slot_set outer = c->live.later;
    for (uint32_t left = (1U << t->count) - 1; left;) {
        bool is_sure = *order;
        uint32_t next = is_sure ? *order++ - 1U : (uint32_t)__builtin_ctz(left);
        left &= ~(1U << next);
        c->live.later = outer;
        for (uint32_t rest = left; rest; rest &= rest - 1)
            c->live.later |= t->args[__builtin_ctz(rest)]->slots;
        n->operands[next] = is_sure ? compile(c, t->args[next], STRICT)
                            : strict >> next & 1
                                ? compile_perhaps(c, compile, t->args[next], STRICT)
                                : compile(c, t->args[next], LAZY);
    }
    return n;
}

static operand compile_apply(compiler *c, const term *t, mode wanted)
{
    /* A known function that has too many arguments is called first, on its own. */
    term inner = *t;
    uint32_t used = t->head->kind == TERM_CONSTANT ? head_arity(t->head->constant) : 0;
    inner.count = used = used < t->count ? used : 0;
    node *n = new_node(c, run_apply, 1 + t->count - used, wanted);
    n->operands[0] = compile_before(c, used ? &inner : t->head,
                                    slots_of(t->args + used, t->count - used), STRICT);
    compile_lazily(c, t->args + used, t->count - used, n->operands + 1);
    return (operand)n;
}

/* Sees a pair such as (cdr (car x)) as one call on x. */
static const term *fuse(const term *t, code **callee)
{
    const sire_op_info *outer = *callee && (*callee)->jet ? &(*callee)->jet->info : NULL;
    if (!outer || !outer->after.exists ||
        operation_of(t->args[0]) != &plan_operations[outer->after.inner])
        return t;
    *callee = plan_code_of_operation(outer->after.fused);
    return t->args[0];
}

static bool can_speculate(const term *t, unsigned depth)
{
    code *callee = known_callee(t);
    t = fuse(t, &callee);
    if (!callee || !callee->jet || callee->jet->info.cost == SIRE_COSTLY || depth == 0)
        return false;
    for (uint32_t i = 0; i < t->count; i++)
        if (t->args[i]->kind == TERM_CALL && !can_speculate(t->args[i], depth - 1))
            return false;
    return true;
}

/* Gives 0 unless the call selects a part that is known now. A replay needs thunks of its own. */
static operand compile_selection(compiler *c, const term *t, sire_op op, mode wanted)
{
    const term *whole = NULL;
    unsigned which = selection_made_by(t, op, &whole);
    if (which == NO_SELECTION || plan_replay.is_on)
        return 0;
    node *n = new_node(c, wanted == LAZY ? run_select_lazily : run_select, 1, wanted);
    n->constant = word(which);
    n->operands[0] = compile(c, whole, wanted == LAZY ? LAZY : STRICT);
    return (operand)n;
}

/* For a profile: has a selection of a fixed part note the length of its row. */
static void measure_row(compiler *c, const term *t, node *selection, uint32_t origin, mode wanted)
{
    const term *whole = NULL;
    if (!plan_meter.is_on ||
        selection_made_by(t, selection->callee->jet->jet.op, &whole) == NO_SELECTION)
        return;
    operand *row = &selection->operands[whole != t->args[0]];
    node *n = wrap(c, run_measuring, *row);
    n->constant = word(origin);
    n->strict = wanted != LAZY;
    *row = (operand)n;
}

static operand compile_jet(compiler *c, const term *t, code *callee, mode wanted)
{
    uint32_t origin = t->origin;
    t = fuse(t, &callee);
    const operation *native = callee->jet;
    operand selection = compile_selection(c, t, native->jet.op, wanted);
    if (selection)
        return selection;
    if (wanted != LAZY) {
        node *n = ordered_node(c, jet_runner(native), t, native->jet.order, strict_operands(native),
                               wanted);
        n->callee = callee;
        measure_row(c, t, n, origin, wanted);
        return (operand)n;
    }
    node *later = new_node(c, jet_runner(native), t->count, TAIL);
    later->callee = callee;
    later->runnable.captures = t->count;
    for (uint32_t i = 0; i < t->count; i++)
        later->operands[i] = slot_operand(i);
    node *n = call_node(c, speculation_runner(native), t, LAZY);
    n->callee = callee;
    n->fallback = &later->runnable;
    measure_row(c, t, n, origin, LAZY);
    measure_row(c, t, later, origin, TAIL);
    return (operand)n;
}

operand compile_call(compiler *c, const term *t, mode wanted)
{
    if (is_partial_call(t)) {
        node *n = call_node(c, run_build, t, wanted);
        n->constant = t->head->constant;
        return (operand)n;
    }
    if (wanted == LAZY && !can_speculate(t, SIRE_SPECULATION_DEPTH))
        return compile_thunk(c, t);
    code *callee = known_callee(t);
    if (!callee)
        return compile_apply(c, t, wanted);
    if (callee->jet) {
        operand control = compile_control(c, t, callee->jet->info.control, wanted);
        return control ? control : compile_jet(c, t, callee, wanted);
    }
    node *n = call_node(c, wanted == STRICT ? run_call : run_tail_call, t, wanted);
    n->callee = callee;
    return (operand)n;
}

static operand compile_metered(compiler *c, const term *t, mode wanted)
{
    node *inner = (node *)compile_call(c, t, wanted);
    const operation *jet = runs_as(inner, run_suspend) ? NULL : operation_of(t);
    node *n = wrap(c, run_visiting, (operand)inner);
    n->constant = word(meter_place_in(c->owner->self, t->origin, jet ? jet->jet.op : SIRE_OP_NONE));
    n->strict = wanted != TAIL;
    if (inner->fallback) {
        node *in_chain = new_node(c, run_captured, 0, TAIL);
        in_chain->runnable.captures = inner->count + 1;
        in_chain->suspended = inner->fallback;
        n->fallback = &in_chain->runnable;
    }
    return (operand)n;
}

operand compile(compiler *c, const term *t, mode wanted)
{
    plan_check_stack();
    if (t->kind == TERM_CALL && plan_meter.is_on)
        return compile_metered(c, t, wanted);
    if (t->kind == TERM_CALL && wanted == STRICT && plan_replay.is_on)
        return (operand)wrap(c, run_and_return, compile_call(c, t, wanted));
    if (t->kind == TERM_CALL)
        return compile_call(c, t, wanted);
    if (t->kind == TERM_SLOT)
        return compile_slot(c, t->count, wanted);
    if (is_word(t->constant))
        return (operand)t->constant;
    node *n = new_node(c, run_constant, 0, wanted);
    n->constant = t->constant;
    return (operand)n;
}

static const runnable *compile_law(code *owner)
{
    compiler c;
    const term *whole = read_law(&c, owner);
    c.spare_nodes = 2 * c.term_count;
    operand result = compile_branch(&c, whole, TAIL);
    if (plan_replay.is_on)
        result = (operand)wrap(&c, run_entering, result);
    if (plan_meter.is_on)
        ((node *)result)->constant = word(meter_place_in(owner->self, 0, SIRE_OP_NONE));
    runnable *body =
        c.let_count ? &wrap(&c, run_with_lets, result)->runnable : as_runnable(&c, result);
    owner->frame_size = owner->arity + c.let_count;
    return body;
}

static value compile_and_run(const runnable *self, value *frame)
{
    code *owner = ((const node *)self)->callee;
    plan_will_write(owner);
    /* What compiling allocates is no part of the program's cost. */
    value chain = plan_replay.chain;
    plan_replay.chain = word(0);
    uint32_t frame_size = owner->frame_size;
    owner->body = plan_with_recall(owner, compile_law(owner));
    plan_replay.chain = chain;
    if (owner->frame_size == frame_size)
        return owner->body->run(owner->body, frame);
    /* The same call again, in a frame that has room for the parts. */
    memcpy(plan_machine.pending, frame, owner->arity * sizeof(value));
    plan_forget(frame, owner->arity);
    plan_machine.next = owner;
    plan_machine.fuel++;
    return TAIL_CALL;
}

const runnable *plan_compile_on_call(code *compiled)
{
    node *stub = plan_alloc(sizeof *stub);
    stub->runnable.run = compile_and_run;
    stub->callee = compiled;
    return &stub->runnable;
}
