/* Finds what runs for a saturated head: a primitive, a jet, a law, or a pin's content. */
#include "calls.h"

#include "../values/nat.h"

#include <string.h>

enum { FEWEST_PENDING = 16 };

static bool jets_are_on = true;

void sire_set_jets(bool on)
{
    jets_are_on = on;
}

size_t plan_take_apart(value v, value parts[3])
{
    switch (kind_of(v)) {
    case SIRE_LAW:
        parts[0] = as_law(v)->name;
        parts[1] = as_law(v)->arity;
        parts[2] = as_law(v)->body;
        return 3;
    case SIRE_APP:
        parts[0] = plan_car(v);
        parts[1] = plan_cdr(v);
        return 2;
    default:
        parts[0] = is_nat(v) ? v : as_pin(v)->item;
        return 1;
    }
}

static value make_law(value *args)
{
    value body = plan_normalise(args[2]);
    if (!is_true(args[1]))
        plan_crash(word(0), word(0));
    return plan_law(to_nat(args[0]), args[1], body);
}

static value value_case(value *args)
{
    value parts[3];
    value branch = args[is_nat(args[4]) ? 3 : kind_of(args[4]) - 1];
    return plan_apply(branch, parts, plan_take_apart(args[4], parts));
}

static value nat_case(value *args)
{
    if (!is_true(args[2]))
        return args[0];
    value less = nat_sub(args[2], word(1));
    return plan_apply(args[1], &less, 1);
}

static value increment(value *args)
{
    return nat_add(to_nat(args[0]), word(1));
}

static value make_pin(value *args)
{
    return sire_pin(plan_normalise(args[0]));
}

static value second(value *args)
{
    return length_of(args[0]) > 1 ? *item_at(args[0], 1) : plan_cdr(plan_car(args[0]));
}

static const jet builtins[PRIMITIVE_COUNT + 1] = {
    {{"0", 3, 7}, make_law, COSTLY, OP_OTHER},
    {{"1", 5, 16}, value_case, COSTLY, OP_VALUE_CASE},
    {{"2", 3, 4}, nat_case, COSTLY, OP_NAT_CASE},
    {{"3", 1, 1}, increment, CHEAP_ON_WORDS, OP_INCREMENT},
    {{"4", 1, 1}, make_pin, COSTLY, OP_OTHER},
    {{"second", 1, 1}, second, CHEAP, OP_OTHER},
};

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
        jetted->law = law_code(jetted->self, as_law(as_pin(jetted->self)->item)->body);
    }
    memcpy(plan_machine.pending, args, jetted->arity * sizeof(value));
    plan_machine.next = jetted->law;
    return TAIL_CALL;
}

static value run_jet_body(const runnable *self, value *frame)
{
    code *jetted = ((const node *)self)->callee;
    for (uint32_t i = 0; i < jetted->arity; i++)
        if (jetted->jet->info.strict >> i & 1)
            plan_force_at(&frame[i]);
    return plan_run_jet(jetted, frame);
}

static code *jet_code(value self, const jet *native)
{
    code *made = new_code(self, native->info.arity);
    made->jet = native;
    set_body(made, run_jet_body);
    return made;
}

static value run_crash(const runnable *self, value *frame)
{
    plan_crash(((const node *)self)->callee->self, frame[0]);
}

static value run_content(const runnable *self, value *frame)
{
    const code *pinned = ((const node *)self)->callee;
    return plan_apply(as_pin(pinned->self)->item, frame, pinned->arity);
}

static code *builtin_code(size_t index)
{
    static code *made[SIRE_COUNT(builtins)];
    if (!made[index])
        made[index] = jet_code(word(index), &builtins[index]);
    return made[index];
}

code *plan_second_code(void)
{
    return builtin_code(PRIMITIVE_COUNT);
}

static code *find_code(value head)
{
    if (kind_of(head) == SIRE_LAW)
        return law_code(head, as_law(head)->body);
    if (kind_of(head) == SIRE_PIN && kind_of(as_pin(head)->item) == SIRE_LAW) {
        const jet *native = jets_are_on ? plan_match_jet(head) : NULL;
        return native && native->run ? jet_code(head, native)
                                     : law_code(head, as_law(as_pin(head)->item)->body);
    }
    code *made = new_code(head, head_arity(head));
    set_body(made, is_nat(head) ? run_crash : run_content);
    return made;
}

code *plan_code_of(value head)
{
    if (is_nat(head))
        return nat_clamped(head) < PRIMITIVE_COUNT ? builtin_code(word_of(head)) : find_code(head);
    callable *function = (callable *)head;
    if (!function->code) {
        if (plan_replay.is_on)
            replay_note_compiled(head);
        plan_will_write(function);
        function->code = find_code(head);
    }
    return function->code;
}
