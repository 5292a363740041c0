/* Finding the calls that led to a failure; calls.h says how. */
#include "calls.h"
#include "meter.h"

#include <stdlib.h>

/* Past this many links, new calls go unrecorded. */
enum { MOST_LINKS = 1 << 20 };

typedef struct {
    uint32_t law;    /* an index of `laws` */
    uint32_t caller; /* a link; link 0 is the empty chain */
} link;

struct plan_replay plan_replay;

static struct {
    sire_values laws, compiled;
    sire_map law_numbers; /* one more than an index of `laws` */
    SIRE_VECTOR(link) links;
    sire_map entered; /* by a chain and a law: the chain after a call of that law */
} seen;

void replay_note_compiled(value head)
{
    sire_values_push(&seen.compiled, head);
}

static uint32_t number_of(value head)
{
    uint64_t number = sire_map_get(&seen.law_numbers, sire_key(head)).number;
    if (!number) {
        sire_values_push(&seen.laws, kind_of(head) == SIRE_PIN ? as_pin(head)->item : head);
        number = sire_map_at(&seen.law_numbers, sire_key(head))->number = seen.laws.count;
    }
    return (uint32_t)number - 1;
}

/* A law that is in the chain already cuts it back to there, so that a loop does not lengthen it. */
static uint32_t chain_after(uint32_t chain, uint32_t law)
{
    for (uint32_t at = chain; at; at = seen.links.items[at].caller)
        if (seen.links.items[at].law == law)
            return at;
    SIRE_PUSH(&seen.links, ((link){law, chain}));
    return (uint32_t)seen.links.count - 1;
}

value run_entering(const runnable *self, value *frame)
{
    const node *n = (const node *)self;
    if (plan_meter.is_on) {
        meter_enter((uint32_t)word_of(n->constant));
    } else if (seen.links.count < MOST_LINKS) {
        uint32_t chain = (uint32_t)word_of(plan_replay.chain);
        uint32_t law = number_of(n->owner->self);
        sire_slot *after = sire_map_at(&seen.entered, (uint64_t)(law + 1) << 32 | chain);
        after->number = after->number ? after->number : chain_after(chain, law);
        plan_replay.chain = word(after->number);
    }
    return run_operand(self, frame);
}

value run_and_return(const runnable *self, value *frame)
{
    value chain = plan_replay.chain;
    value result = run_forced_operand(self, frame);
    plan_replay.chain = chain;
    return result;
}

/* A speculation that has failed makes a thunk with no room for the chain. The copy is not counted.
 */
static value with_chain(const runnable *in_chain, const thunk *plain)
{
    value chain = plan_replay.chain;
    plan_replay.chain = word(0);
    value made = plan_new_thunk(in_chain, in_chain->captures);
    for (uint32_t i = 0; i < in_chain->captures; i++)
        as_thunk(made)->slots[i] = i + 1 < in_chain->captures ? plain->slots[i] : chain;
    return made;
}

value run_visiting(const runnable *self, value *frame)
{
    const node *n = (const node *)self;
    const node *inner = (const node *)n->operands[0];
    value chain = plan_replay.chain;
    meter_visit(chain, (uint32_t)word_of(n->constant));
    if (runs_as(inner, run_suspend))
        meter_discount_chain(inner->count);
    value outcome = inner->runnable.run(&inner->runnable, frame);
    if (n->fallback && is_thunk(outcome) && as_thunk(outcome)->code == inner->fallback)
        outcome = with_chain(n->fallback, as_thunk(outcome));
    if (n->strict)
        plan_replay.chain = chain;
    return outcome;
}

value run_measuring(const runnable *self, value *frame)
{
    const node *n = (const node *)self;
    value whole = (n->strict ? run_forced_operand : run_operand)(self, frame);
    meter_select((uint32_t)word_of(n->constant), whole);
    return whole;
}

value run_chain(const runnable *self, value *frame)
{
    (void)self, (void)frame;
    return plan_replay.chain;
}

value run_in_chain(const runnable *body, value *frame, value chain)
{
    value forcer = plan_replay.chain;
    plan_replay.chain = chain;
    value outcome = body->run(body, frame);
    plan_forget(frame, body->captures);
    outcome = outcome == TAIL_CALL ? plan_run_pending() : outcome;
    plan_replay.chain = forcer;
    return outcome;
}

value run_captured(const runnable *self, value *frame)
{
    return run_in_chain(((const node *)self)->suspended, frame, frame[self->captures - 1]);
}

typedef struct stripping {
    sire_values waiting, heads; /* `heads` also keeps each code alive, as the word after its head */
    sire_map visited;
} stripping;

static void visit_later(stripping *s, value v)
{
    if (v && !is_nat(v) && !sire_map_at(&s->visited, sire_key(v))->number++)
        sire_values_push(&s->waiting, v);
}

/* Takes the code off every law that an evaluation can reach from these values. */
static void strip_code(stripping *s)
{
    while (s->waiting.count > 0) {
        value v = s->waiting.items[--s->waiting.count];
        if (!is_app(v) && ((callable *)v)->code) {
            sire_values_push(&s->heads, v);
            sire_values_push(&s->heads, (value)((callable *)v)->code);
            ((callable *)v)->code = NULL;
        }
        visit_later(s, is_app(v) ? as_app(v)->head : plan_cdr(v));
        for (size_t i = 0; i < length_of(v); i++)
            visit_later(s, *item_at(v, i));
    }
}

static void restore_code(const stripping *s)
{
    for (size_t i = 0; i < seen.compiled.count; i++)
        ((callable *)seen.compiled.items[i])->code = NULL;
    for (size_t i = 0; i + 1 < s->heads.count; i += 2) {
        plan_will_write(s->heads.items[i]);
        ((callable *)s->heads.items[i])->code = (code *)s->heads.items[i + 1];
    }
}

stripping *replay_start(const value *roots, size_t count)
{
    stripping *s = sire_traced_alloc(sizeof *s);
    for (size_t i = 0; i < count; i++)
        visit_later(s, roots[i]);
    strip_code(s);
    sire_map_free(&s->visited);
    plan_replay = (struct plan_replay){true, word(0), word(0)};
    return s;
}

void replay_end(stripping *s)
{
    plan_replay.is_on = false;
    plan_replay.chain = word(0);
    restore_code(s);
    seen.compiled = (sire_values){0};
    sire_traced_free(s);
}

static bool is_same_failure(const sire_outcome *a, const sire_outcome *b)
{
    return a->ending == b->ending && (!a->value || plan_equal(a->value, b->value));
}

bool sire_find_calls(const sire_evaluation *evaluation, const sire_outcome *failure,
                     void (*visit)(void *data, sire_value law_name, uint32_t origin), void *data)
{
    /* A run that met a limit would take as long again, and need not meet it in the same place. */
    if (plan_replay.is_on || sire_bound_of(failure->ending) || failure->ending == SIRE_RETURNED ||
        failure->ending == SIRE_CYCLIC || failure->ending == SIRE_INTERRUPTED)
        return false;
    sire_values roots = {0};
    sire_values_push(&roots, evaluation->function);
    for (size_t i = 0; i < evaluation->count; i++)
        sire_values_push(&roots, evaluation->args[i]);
    stripping *s = replay_start(roots.items, roots.count);
    SIRE_PUSH(&seen.links, (link){0});
    bool was_tracing = sire_set_tracing(false);
    sire_outcome again = sire_evaluate(evaluation->function, evaluation->args, evaluation->count,
                                       evaluation->max_steps);
    sire_set_tracing(was_tracing);
    replay_end(s);

    bool found = is_same_failure(failure, &again);
    for (uint64_t at = word_of(plan_replay.failed_chain); found && at;
         at = seen.links.items[at].caller) {
        const law *called = as_law(seen.laws.items[seen.links.items[at].law]);
        visit(data, to_nat(called->name), called->origin);
    }
    sire_map_free(&seen.law_numbers);
    sire_map_free(&seen.entered);
    free(seen.links.items);
    seen = (__typeof__(seen)){0};
    return found;
}
