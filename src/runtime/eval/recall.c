/* A table of recent calls of laws of one argument, which holds only small nats and bars. */
#include "recall.h"

#include "meter.h"

#include <string.h>

enum {
    ENTRIES = 1 << 14,
    KEY_WORDS = 3,
    MOST_WASTED = 16, /* calls in a row that make no entry, before a law is left alone */
    DEEPEST = 4       /* a call that is noted is no tail call, so a loop must get past this */
};

typedef struct {
    uint64_t law, limbs[KEY_WORDS];
} call_key;

typedef struct {
    call_key key;
    value result; /* a word, or NULL */
} entry;

typedef struct {
    runnable runnable;
    const runnable *body;
    code *owner;
    uint64_t serial;
    uint32_t wasted;
    bool is_strict;
} recalling;

static struct {
    recall_mode mode;
    unsigned depth;
    uint64_t serials;
    entry *entries;
} recall;

recall_mode plan_set_recall(recall_mode wanted)
{
    recall_mode before = recall.mode;
    recall.mode = wanted;
    recall.depth = 0;
    return before;
}

static void leave_alone(const recalling *r)
{
    plan_will_write(r->owner);
    r->owner->body = r->body;
}

static void note_waste(recalling *r)
{
    if (++r->wasted > MOST_WASTED)
        leave_alone(r);
}

/* NULL for the result if it traced. */
static value run_to_end(const recalling *r, value *frame, value *result)
{
    uint64_t traces = sire_trace_count();
    recall.depth++;
    value evaluated = plan_settle(r->body->run(r->body, frame));
    recall.depth--;
    *result = sire_trace_count() == traces ? evaluated : NULL;
    return evaluated;
}

static value run_probe(const runnable *self, value *frame)
{
    (void)self;
    return frame[0];
}

/* Until a law evaluates its only argument, it does the same in every call. So if it does so once,
 * with no trace, then the argument may always be evaluated first. */
static value find_strictness(recalling *r, value *frame)
{
    static const runnable probing = {run_probe, 1};
    value probe = plan_new_thunk(&probing, 1);
    value quiet = NULL;
    as_thunk(probe)->slots[0] = frame[0];
    frame[0] = probe;
    value result = run_to_end(r, frame, &quiet);
    r->is_strict = quiet && as_thunk(probe)->code != &probing;
    if (!r->is_strict)
        leave_alone(r);
    return result;
}

static bool make_key(const recalling *r, value argument, call_key *key)
{
    bool is_text = plan_is_normal(argument) && sire_shape_of(argument) == SIRE_BAR;
    argument = is_text ? body_of(argument) : argument;
    *key = (call_key){2 * r->serial + is_text, {word_of(argument)}};
    if (is_word(argument))
        return true;
    if (argument->kind != SIRE_NAT || argument->count > KEY_WORDS)
        return false;
    memcpy(key->limbs, ((const big_nat *)argument)->limbs, argument->count * sizeof(uint64_t));
    return true;
}

static __attribute__((noinline)) value run_and_note(recalling *r, value *frame, entry *place,
                                                    call_key key)
{
    value quiet = NULL;
    value result = run_to_end(r, frame, &quiet);
    if (quiet && is_word(quiet)) {
        *place = (entry){key, quiet};
        r->wasted = 0;
    } else {
        note_waste(r);
    }
    return result;
}

/* NULL if the body has to run. */
static __attribute__((noinline)) value try_recall(recalling *r, value *frame)
{
    call_key key;
    if (!r->is_strict)
        return recall.depth < DEEPEST ? find_strictness(r, frame) : NULL;
    if (!make_key(r, plan_force_at(frame), &key)) {
        note_waste(r);
        return NULL;
    }
    recall.entries = recall.entries ? recall.entries : sire_alloc(ENTRIES, sizeof(entry));
    uint64_t hash = sire_mix(sire_mix(sire_mix(0, key.law), key.limbs[0]), key.limbs[1]);
    entry *place = &recall.entries[hash % ENTRIES];
    if (memcmp(&place->key, &key, sizeof key) == 0)
        return place->result;
    return recall.depth < DEEPEST ? run_and_note(r, frame, place, key) : NULL;
}

static value run_recalling(const runnable *self, value *frame)
{
    recalling *r = (recalling *)self;
    if (recall.mode == RECALL_OFF)
        leave_alone(r);
    value result = recall.mode == RECALL_ON ? try_recall(r, frame) : NULL;
    return result ? result : r->body->run(r->body, frame);
}

const runnable *plan_with_recall(code *owner, const runnable *body)
{
    if (recall.mode == RECALL_OFF || owner->arity != 1 || plan_replay.is_on)
        return body;
    recalling *made = plan_alloc(sizeof *made);
    *made = (recalling){{run_recalling, 0}, body, owner, .serial = ++recall.serials};
    return &made->runnable;
}
