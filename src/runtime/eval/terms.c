/* Reads a law's body into terms, in which a call has all its arguments. */
#include "compiler.h"

#include "../target.h"
#include "../values/data.h"
#include "calls.h"
#include "meter.h"

/* A small body with much sharing can be a vast tree of terms. */
enum { MAX_TERM_BYTES = 1 << 29 };

/* Compiling never starts another compilation, so one arena serves all, and a failure leaks none. */
static sire_arena scratch;

void *compiler_scratch(size_t count, size_t size)
{
    return sire_arena_alloc(&scratch, count * size);
}

uint32_t plan_count_lets(value body)
{
    uint32_t count = 0;
    for (; has_form(body, 1, 2); body = as_app(body)->args[1])
        count++;
    return count;
}

term *new_term(term_kind kind, uint32_t count, value constant)
{
    term *t = compiler_scratch(1, sizeof *t);
    *t = (term){.kind = kind, .count = count, .constant = constant};
    return t;
}

slot_set bit_of(const compiler *c, uint32_t slot)
{
    return c->is_tracked ? (slot_set)1 << slot : 0;
}

slot_set slots_of(term *const *terms, uint32_t count)
{
    slot_set slots = 0;
    for (uint32_t i = 0; i < count; i++)
        slots |= terms[i]->slots;
    return slots;
}

static term *read_leaf(const compiler *c, value v)
{
    if (v == word(0))
        return new_term(TERM_CONSTANT, 0, c->owner->self);
    if (is_word(v) && word_of(v) <= c->owner->frame_size) {
        term *slot = new_term(TERM_SLOT, (uint32_t)word_of(v) - 1, NULL);
        slot->slots = bit_of(c, slot->count);
        return slot;
    }
    return new_term(TERM_CONSTANT, 0,
                    has_form(v, plan_current->description.quote, 1) ? as_app(v)->args[0] : v);
}

/* Reads (<66> ("Add" x y)) as a call of that operation's wrapper. */
static term *resolve_request(term *call)
{
    const term *request = call->args[0];
    const sire_jet *jet =
        call->head->kind == TERM_CONSTANT && request->kind == TERM_CALL &&
                request->head->kind == TERM_CONSTANT
            ? sire_named_operation(call->head->constant, request->head->constant, request->count)
            : NULL;
    if (!jet)
        return call;
    term *direct = new_term(TERM_CALL, request->count + call->count - 1, NULL);
    direct->origin = call->origin;
    direct->slots = call->slots;
    direct->head = new_term(TERM_CONSTANT, 0, sire_wrapper_of(jet->op));
    direct->args = compiler_scratch(direct->count, sizeof(term *));
    for (uint32_t i = 0; i < direct->count; i++)
        direct->args[i] =
            i < request->count ? request->args[i] : call->args[1 + i - request->count];
    return direct;
}

static term *read_term(compiler *c, value v)
{
    c->term_count++;
    plan_check_stack();
    if (scratch.size > MAX_TERM_BYTES)
        plan_fail(SIRE_TOO_LARGE);
    uint32_t count = 0;
    value head = v;
    for (; has_form(head, 0, 2); head = as_app(head)->args[0])
        count++;
    term *leaf = read_leaf(c, head);
    if (count == 0)
        return leaf;
    uint32_t held = leaf->kind == TERM_CONSTANT ? (uint32_t)length_of(leaf->constant) : 0;
    term *call = new_term(TERM_CALL, held + count, NULL);
    call->origin = plan_meter.is_on ? meter_origin_of(v) : 0;
    call->head = held ? new_term(TERM_CONSTANT, 0, as_app(leaf->constant)->head) : leaf;
    call->args = compiler_scratch(call->count, sizeof(term *));
    for (uint32_t i = 0; i < held; i++)
        call->args[i] = new_term(TERM_CONSTANT, 0, as_app(leaf->constant)->args[i]);
    for (; count > 0; v = as_app(v)->args[0])
        call->args[held + --count] = read_term(c, as_app(v)->args[1]);
    call->slots = call->head->slots | slots_of(call->args, call->count);
    return resolve_request(call);
}

/* One more than the highest slot that the term mentions. */
static uint32_t reach(const term *t)
{
    if (t->kind != TERM_CALL)
        return t->kind == TERM_SLOT ? t->count + 1 : 0;
    uint32_t highest = reach(t->head);
    for (uint32_t i = 0; i < t->count; i++) {
        uint32_t next = reach(t->args[i]);
        highest = next > highest ? next : highest;
    }
    return highest;
}

/* A cycle through a let must jump to it or over it from a let that is no later. */
static void find_cycles(compiler *c)
{
    uint32_t reached = 0;
    for (uint32_t i = 0; i < c->let_count; i++) {
        uint32_t next = reach(c->let_values[i]);
        reached = next > reached ? next : reached;
        c->cyclic[i] = reached > c->owner->arity + i;
    }
}

code *known_callee(const term *t)
{
    if (t->kind != TERM_CALL || t->head->kind != TERM_CONSTANT)
        return NULL;
    value head = t->head->constant;
    return !plan_crashes_when_applied(head) && head_arity(head) == t->count ? plan_code_of(head)
                                                                            : NULL;
}

bool is_partial_call(const term *t)
{
    return t->kind == TERM_CALL && t->head->kind == TERM_CONSTANT &&
           head_arity(t->head->constant) > t->count;
}

const operation *operation_of(const term *t)
{
    const code *callee = known_callee(t);
    return callee ? callee->jet : NULL;
}

const term *read_law(compiler *c, code *owner)
{
    value body = body_of(owner->self->kind == SIRE_PIN ? as_pin(owner->self)->item : owner->self);
    *c = (compiler){.owner = owner, .let_count = owner->frame_size - owner->arity};
    sire_arena_reset(&scratch);
    c->is_tracked = owner->frame_size < TRACKED_SLOTS;
    uint32_t most_slots = c->is_tracked ? TRACKED_SLOTS : owner->frame_size;
    c->let_values = compiler_scratch(most_slots, sizeof(term *));
    c->cyclic = compiler_scratch(most_slots, sizeof *c->cyclic);
    for (uint32_t i = 0; i < c->let_count; i++, body = as_app(body)->args[1])
        c->let_values[i] = read_term(c, as_app(body)->args[0]);
    find_cycles(c);
    term *whole = read_term(c, body);
    if (c->is_tracked && !plan_replay.is_on)
        split_rows(c, whole);
    uint32_t slots = owner->arity + c->let_count;
    slot_set *mentions = compiler_scratch(slots, sizeof *mentions);
    c->places = compiler_scratch(slots, sizeof *c->places);
    c->lets = plan_alloc(c->let_count * sizeof *c->lets);
    for (uint32_t i = 0; i < c->let_count; i++) {
        c->lets[i].slot = owner->arity + i;
        mentions[owner->arity + i] = c->let_values[i]->slots;
    }
    c->live =
        (liveness){.held = c->is_tracked ? bit_of(c, owner->arity) - 1 : 0, .mentions = mentions};
    return whole;
}
