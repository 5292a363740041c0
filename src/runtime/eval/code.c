/* Finds what runs for a saturated head: a primitive, a jet, a law, or a pin's content. */
#include "calls.h"
#include "meter.h"

#include "../modes.h"
#include "../target.h"
#include "../values/nat.h"

#include <string.h>

enum { FEWEST_PENDING = 16 };

static bool jets_are_on = true;

void sire_set_jets(bool on)
{
    jets_are_on = on;
}

bool plan_uses_jets(void)
{
    return jets_are_on;
}

static code *new_code(value self, uint32_t arity)
{
    if (arity > plan_machine.pending_capacity) {
        size_t capacity = 2 * (size_t)arity + FEWEST_PENDING;
        plan_machine.pending = plan_alloc(capacity * sizeof(value));
        plan_machine.pending_capacity = capacity;
    }
    code *made = plan_alloc(sizeof *made);
    *made = (code){.arity = arity, .frame_size = arity, .self = self};
    return made;
}

static void set_body(code *owner, runner run)
{
    node *body = plan_alloc(sizeof *body);
    body->runnable.run = run;
    body->callee = owner;
    owner->body = &body->runnable;
}

static code *law_code(value self, value body)
{
    code *made = new_code(self, self->count);
    made->frame_size += plan_count_lets(body);
    made->body = plan_compile_on_call(made);
    return made;
}

value plan_run_jet(code *jetted, value *args)
{
    value outcome = jetted->jet->run(args);
    if (LIKELY(outcome))
        return outcome;
    if (!jetted->law) {
        plan_will_write(jetted);
        jetted->law = law_code(jetted->self, body_of(as_pin(jetted->self)->item));
    }
    memcpy(plan_machine.pending, args, jetted->arity * sizeof(value));
    plan_machine.next = jetted->law;
    return TAIL_CALL;
}

static value run_jet_body(const runnable *self, value *frame)
{
    code *jetted = ((const node *)self)->callee;
    for (const uint8_t *strict = jetted->jet->jet.order; *strict; strict++)
        plan_force_at(&frame[*strict - 1]);
    if (UNLIKELY(plan_meter.is_on))
        meter_enter_jet(jetted->jet->jet.op);
    return plan_run_jet(jetted, frame);
}

static code *jet_code(value self, const operation *native)
{
    code *made = new_code(self, native->jet.arity);
    made->jet = native;
    set_body(made, run_jet_body);
    return made;
}

static value run_crash(const runnable *self, value *frame)
{
    plan_crash(((const node *)self)->callee->self, frame[0]);
}

static value run_pin(const runnable *self, value *frame)
{
    return plan_current->run_pin(((const node *)self)->callee->self, frame);
}

code *plan_code_of_operation(sire_op op)
{
    static code *made[SIRE_OP_COUNT];
    if (!made[op])
        made[op] = jet_code(word(0), &plan_operations[op]);
    return made[op];
}

static code *find_code(value head)
{
    if (!is_nat(head) && head->flags & HAS_LAZY_PARTS &&
        kind_of(head->kind == SIRE_PIN ? as_pin(head)->item : head) == SIRE_LAW)
        plan_normalise(head);
    if (kind_of(head) == SIRE_LAW)
        return law_code(head, body_of(head));
    if (kind_of(head) == SIRE_PIN && kind_of(as_pin(head)->item) == SIRE_LAW) {
        const operation *native = plan_match_jet(head);
        native = native && (jets_are_on || native->info.under)
                     ? native
                     : NULL; /* a wrapper is no jet to turn off */
        return native && native->run ? jet_code(head, native)
                                     : law_code(head, body_of(as_pin(head)->item));
    }
    code *made = new_code(head, head_arity(head));
    set_body(made, is_nat(head) ? run_crash : run_pin);
    return made;
}

code *plan_code_of(value head)
{
    if (is_nat(head))
        return plan_crashes_when_applied(head)
                   ? find_code(head)
                   : plan_code_of_operation(sire_primitive(word_of(head))->op);
    callable *function = (callable *)head;
    if (!function->code) {
        if (plan_replay.is_on)
            replay_note_compiled(head);
        value chain = plan_replay.chain; /* for a profile, this is no work of the program */
        plan_replay.chain = word(0);
        plan_will_write(function);
        function->code = find_code(head);
        plan_replay.chain = chain;
    }
    return function->code;
}
