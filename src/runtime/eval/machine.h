/* The evaluator: forcing, calling and failing.
 *
 * Code returns an *outcome*: an evaluated value, a thunk, or TAIL_CALL, which means that the call
 * in plan_machine.next and .pending is still to be made. plan_settle() finishes any of these. */
#ifndef PLAN_MACHINE_H
#define PLAN_MACHINE_H

#include "../heap/heap.h"

#define TAIL_CALL ((value)THUNK_TAG)

/* Something that runs in a frame: an array of a law's arguments and lets, or a thunk's slots. */
typedef struct runnable {
    value (*run)(const struct runnable *self, value *frame);
    uint32_t captures; /* the size of the frame, where this is a thunk's code */
} runnable;

typedef struct code {
    const runnable *body;
    uint32_t arity, frame_size;
    value self;
    const struct operation *jet;
    struct code *law;     /* what runs when the jet declines */
    void (*direct)(void); /* compiled code that takes each argument as a C parameter, or NULL */
} code;

/* While a thunk waits, `code` is what to run. After that it is one of these. */
#define THUNK_DONE ((const runnable *)0)    /* slots[0] is its value */
#define THUNK_FORWARD ((const runnable *)1) /* slots[0] is another thunk of the same value */

/* While a thunk runs, `code` is the mark of the innermost plan_catch(). Running that is a black
 * hole; but once a throw has left the thunk unfinished, it throws the same again. */
typedef struct {
    runnable runnable;
    value thrown; /* NULL until then */
} running_mark;

typedef struct {
    const runnable *code;
    value slots[];
} thunk;

extern struct plan_machine {
    int64_t fuel;
    uintptr_t stack_floor;
    const code *running; /* for messages */
    const code *next;
    value *pending; /* has room for the arguments of any code that exists */
    size_t pending_capacity;
    struct handler *handler;
    const running_mark *mark;
    /* Between a call and its callee's start: bit i says that argument i is owned. */
    uint64_t handed_over;
    bool has_given; /* just after the return of a function that may give an owned value: it has */
    value *routine_top;               /* see routine.h */
    void (*on_work)(uint64_t amount); /* while a profile is taken */
    bool has_caught;                  /* a throw, which may have left values half normalised */
} plan_machine;

/* Unwinds to the innermost plan_guard(). Thunks that were running stay so, which is safe because
 * a guarded body starts from normal forms. */
_Noreturn void plan_fail(sire_ending ending);
_Noreturn void plan_crash(value nat, value argument);
_Noreturn void plan_throw(value thrown);
/* `format` completes "the program ...". */
_Noreturn void plan_refuse(const char *format, ...) SIRE_PRINTF(1, 2);
_Noreturn void plan_out_of_steps_or_stack(void);
sire_outcome plan_guard(value (*body)(void *), void *data, uint64_t max_steps);
/* Catches a throw alone. The body may share thunks with the rest of the program. */
sire_outcome plan_catch(value (*body)(void *), void *data);
value plan_run_marked(const runnable *mark, value *frame);

ALWAYS_INLINE bool plan_stack_is_low(void)
{
    return (uintptr_t)__builtin_frame_address(0) < plan_machine.stack_floor;
}

ALWAYS_INLINE void plan_check_stack(void)
{
    if (UNLIKELY(plan_stack_is_low()))
        plan_fail(SIRE_OUT_OF_STACK);
}

ALWAYS_INLINE void plan_charge(uint64_t steps)
{
    plan_machine.fuel -= (int64_t)steps;
    if (UNLIKELY(plan_machine.fuel < 0))
        plan_fail(SIRE_OUT_OF_STEPS);
}

/* For a profile: a jet has looked at so many words or items. What it allocates is counted anyway.
 */
ALWAYS_INLINE void plan_work(uint64_t amount)
{
    if (UNLIKELY(plan_machine.on_work))
        plan_machine.on_work(amount);
}

ALWAYS_INLINE void plan_step(void)
{
    if (UNLIKELY(--plan_machine.fuel < 0 || plan_stack_is_low()))
        plan_out_of_steps_or_stack();
}

ALWAYS_INLINE thunk *as_thunk(value v)
{
    return (thunk *)((uintptr_t)v - THUNK_TAG);
}

/* A thunk whose slots the caller fills in. */
ALWAYS_INLINE value plan_new_thunk(const runnable *body, size_t slots)
{
    thunk *made = plan_alloc(sizeof *made + (slots ? slots : 1) * sizeof(value));
    made->code = body;
    return (value)((uintptr_t)made + THUNK_TAG);
}

/* The value of a thunk that has run; anything else as it is. */
ALWAYS_INLINE value plan_peek(value v)
{
    return is_thunk(v) && as_thunk(v)->code == THUNK_DONE ? as_thunk(v)->slots[0] : v;
}

/* Whether forcing any part of the value is known to do nothing. */
static inline bool plan_is_normal(value v)
{
    v = plan_peek(v);
    return !is_thunk(v) && (is_word(v) || (v->kind == SIRE_APP ? v->flags & APP_IS_NORMAL
                                                               : !(v->flags & HAS_LAZY_PARTS)));
}

value plan_run_thunk(value suspended);
/* For native code, whose next frames would inherit what the thunk's have left. */
value plan_run_thunk_cleanly(value suspended);
/* Runs a waiting thunk that is the outcome of the running one `outer`. Gives its outcome in turn.
 */
value plan_take_over(value outer, value suspended);
/* Makes the pending call. Gives a value or a thunk. */
value plan_run_pending(void);

ALWAYS_INLINE value plan_force_by(value (*run)(value), value v)
{
    if (LIKELY(!is_thunk(v)))
        return v;
    return as_thunk(v)->code == THUNK_DONE ? as_thunk(v)->slots[0] : run(v);
}

ALWAYS_INLINE value plan_force(value v)
{
    return plan_force_by(plan_run_thunk, v);
}

/* Forces a slot, and remembers the result in it. */
ALWAYS_INLINE value plan_force_at(value *slot)
{
    return LIKELY(!is_thunk(*slot)) ? *slot : (*slot = plan_force(*slot));
}

ALWAYS_INLINE value plan_settle(value outcome)
{
    if (LIKELY(!is_thunk(outcome)))
        return outcome;
    return plan_force(outcome == TAIL_CALL ? plan_run_pending() : outcome);
}

/* Clears arguments that have been handed on, or they would keep a whole stream alive. */
ALWAYS_INLINE void plan_forget(value *slots, size_t count)
{
    __builtin_memset(slots, 0, count * sizeof(value));
    __asm__("" : : "r"(slots) : "memory");
}

value plan_normalise(value v);
/* The order decides which crash is met first. A row's item 0 is its last argument. */
typedef enum { FIRST_ARGUMENT_FIRST, LAST_ARGUMENT_FIRST, ROWS_BY_INDEX } part_order;
value plan_normalise_in(value v, part_order order);
/* Applies any value to arguments. Gives an outcome. `args` is not plan_machine.pending. */
value plan_apply(value function, const value *args, size_t count);
/* The same application, as a thunk. */
value plan_suspend(value function, const value *args, size_t count);
/* What runs when this nat, pin or law has all its arguments. */
code *plan_code_of(value head);

/* The code that so many more arguments saturate exactly, if it has run before; else NULL. `held`
 * then says how many the function has already. */
ALWAYS_INLINE const code *plan_saturated_code(value function, uint32_t count, uint32_t *held)
{
    if ((uintptr_t)function & (WORD_TAG | THUNK_TAG))
        return NULL;
    *held = function->kind == SIRE_APP ? function->count : 0;
    value head = *held ? as_app(function)->head : function;
    const code *known = is_nat(head) ? NULL : ((callable *)head)->code;
    return known && known->arity == *held + count ? known : NULL;
}

enum { PRIMITIVE_COUNT = 5 };

/* Whether this evaluated value is a nat that runs, and none of the primitives. */
ALWAYS_INLINE bool plan_crashes_when_applied(value function)
{
    return (is_word(function) ? word_of(function) >= PRIMITIVE_COUNT
                              : function->kind == SIRE_NAT) &&
           plan_nat_arities[NAT_ARITIES - 1] == 1;
}

/* For a jet: makes the call, and evaluates its result. */
value plan_call(value function, const value *args, size_t count);

static inline value plan_call1(value function, value argument)
{
    return plan_call(function, &argument, 1);
}

/* Primitive 1 on an evaluated value: stores its parts, and gives how many there are. */
size_t plan_take_apart(value v, value parts[3]);
/* How many lets a law's body starts with. */
uint32_t plan_count_lets(value body);

/* Likewise for Elim, which also says which of its five branches is taken. */
size_t plan_eliminate(value subject, value parts[3], size_t *branch);

/* PLAN's order, forcing no more than it needs. */
int plan_compare(value a, value b);
bool plan_equal(value a, value b);
/* Finds a key in an ascending row: its index, or where it would go. */
size_t plan_search(value row, value key, bool *found);

#endif
