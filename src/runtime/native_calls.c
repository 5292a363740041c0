/* What compiled code calls out of line. */
#include "native.h"
#include "operations.h"
#include "values/data.h"

/* C does not promise that a tail call takes no stack. So one is direct only this near the start of
 * the stack, and further down it returns to a loop. */
enum { DIRECT_TAIL_CALL_BYTES = 512 << 10 };
/* A prime, so that the turn comes to each jump of a loop that makes several. */
enum { JUMPS_PER_WIPE = 1021 };

bool native_is_restarting;

static const value *constants;
static uintptr_t tail_floor;
static uint32_t jumps_left = JUMPS_PER_WIPE;

void native_start(const value *own_constants)
{
    constants = own_constants;
    tail_floor = (uintptr_t)__builtin_frame_address(0) - DIRECT_TAIL_CALL_BYTES;
}

static void blame(uint32_t constant)
{
    plan_machine.running = plan_code_of(constants[constant]);
}

void native_out_of_stack(uint32_t running)
{
    blame(running);
    plan_fail(SIRE_OUT_OF_STACK);
}

value native_finish(value outcome)
{
    return outcome == TAIL_CALL ? plan_wipe_top_of_stack(plan_force(plan_run_pending()))
                                : native_force(outcome);
}

/* `args` is forgotten, or it would keep a whole stream alive. */
value native_call_many(value function, value *args, uint32_t count, uint32_t caller)
{
    function = plan_force(function);
    if (UNLIKELY(plan_crashes_when_applied(function))) {
        blame(caller);
        plan_crash(function, args[0]);
    }
    value outcome = plan_apply(function, args, count);
    plan_forget(args, count);
    return outcome;
}

/* `site` has the caller, and in its lowest byte the number of arguments. */
static __attribute__((noinline)) value call_slowly(value function, value a, value b, value c,
                                                   value d, uint64_t site)
{
    return native_call_many(function, (value[]){a, b, c, d}, (uint8_t)site, (uint32_t)(site >> 8));
}

/* A loop of jumps keeps one frame, where a path that it took once has left a value. */
static __attribute__((noinline)) value jump_cleanly(value function, value a, value b, value c,
                                                    value d, uint64_t site)
{
    jumps_left = JUMPS_PER_WIPE;
    return plan_wipe_dead_stack(call_slowly(function, a, b, c, d, site));
}

/* Argument i of a call, of which the function holds the first `held` and a to d are the rest. */
#define ARGUMENT(i)                                \
    ((i) < held        ? as_app(function)->args[i] \
     : (i) == held     ? a                         \
     : (i) == held + 1 ? b                         \
     : (i) == held + 2 ? c                         \
                       : d)

ALWAYS_INLINE value enter(void (*direct)(void), value function, uint32_t held, uint32_t count,
                          value a, value b, value c, value d)
{
    switch (held + count) {
    case 1:
        return ((value(*)(value))direct)(ARGUMENT(0U));
    case 2:
        return ((value(*)(value, value))direct)(ARGUMENT(0U), ARGUMENT(1U));
    case 3:
        return ((value(*)(value, value, value))direct)(ARGUMENT(0U), ARGUMENT(1U), ARGUMENT(2U));
    case 4:
        return ((value(*)(value, value, value, value))direct)(ARGUMENT(0U), ARGUMENT(1U),
                                                              ARGUMENT(2U), ARGUMENT(3U));
    case 5:
        return ((value(*)(value, value, value, value, value))direct)(
            ARGUMENT(0U), ARGUMENT(1U), ARGUMENT(2U), ARGUMENT(3U), ARGUMENT(4U));
    default:
        return ((value(*)(value, value, value, value, value, value))direct)(
            ARGUMENT(0U), ARGUMENT(1U), ARGUMENT(2U), ARGUMENT(3U), ARGUMENT(4U), ARGUMENT(5U));
    }
}

ALWAYS_INLINE value call(bool is_jump, value function, uint32_t count, value a, value b, value c,
                         value d, uint32_t caller)
{
    if (is_jump && UNLIKELY(--jumps_left == 0))
        return jump_cleanly(function, a, b, c, d, (uint64_t)caller << 8 | count);
    uintptr_t floor = is_jump ? tail_floor : plan_machine.stack_floor;
    function = plan_peek(function);
    uint32_t held = 0;
    const code *known = plan_saturated_code(function, count, &held);
    if (UNLIKELY(!known || !known->direct || (uintptr_t)__builtin_frame_address(0) < floor))
        return call_slowly(function, a, b, c, d, (uint64_t)caller << 8 | count);
    if (held == 0)
        return enter(known->direct, function, 0, count, a, b, c, d);
    if (held == 1)
        return enter(known->direct, function, 1, count, a, b, c, d);
    if (held == 2 || count == 4)
        return enter(known->direct, function, 2, count, a, b, c, d);
    if (held == 3 || count == 3)
        return enter(known->direct, function, 3, count, a, b, c, d);
    if (held == 4 || count == 2)
        return enter(known->direct, function, 4, count, a, b, c, d);
    return enter(known->direct, function, 5, count, a, b, c, d);
}

#define CALLS(name, is_jump)                                                                    \
    value native_##name##1(value function, value a, uint32_t caller)                            \
    {                                                                                           \
        return call(is_jump, function, 1, a, NULL, NULL, NULL, caller);                         \
    }                                                                                           \
    value native_##name##2(value function, value a, value b, uint32_t caller)                   \
    {                                                                                           \
        return call(is_jump, function, 2, a, b, NULL, NULL, caller);                            \
    }                                                                                           \
    value native_##name##3(value function, value a, value b, value c, uint32_t caller)          \
    {                                                                                           \
        return call(is_jump, function, 3, a, b, c, NULL, caller);                               \
    }                                                                                           \
    value native_##name##4(value function, value a, value b, value c, value d, uint32_t caller) \
    {                                                                                           \
        return call(is_jump, function, 4, a, b, c, d, caller);                                  \
    }

CALLS(call, false)
CALLS(jump, true)

value native_jet_many(value function, value *args)
{
    code *jetted = LIKELY(((callable *)function)->code) ? ((callable *)function)->code
                                                        : plan_code_of(function);
    return jetted->body->run(jetted->body, args);
}

value native_jet_few(value function, value a, value b, value c, value d)
{
    return native_jet_many(function, (value[]){a, b, c, d});
}

value native_operation(sire_op op, value a, value b)
{
    return plan_operations[op].run((value[]){a, b});
}

value native_operation_on_many(sire_op op, value *args)
{
    return plan_operations[op].run(args);
}

value native_update(value index, value item, value row)
{
    return row_replace(row, nat_clamped(to_nat(index)), item);
}
