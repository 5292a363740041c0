/* Runs register code. What is slow lies in functions of its own, so that the loop keeps no value in
 * a register of the processor, where the collector would take it for live. */
#include "routine.h"

#include "../native.h"
#include "../operations.h"
#include "meter.h"

#include <sire/cfg.h>

#include <sys/mman.h>

enum { MOST_OPERANDS = 17, SMALLEST_STACK = 4 << 20 };

struct plan_routine_stack plan_routine_stack;

/* What two kinds of frame return to: one that C has entered, and one of a promise. Below the second
 * lies the promise. */
static const instruction leaving = {.frame = 1};
static const instruction updating = {.frame = 2, .live = 1};

static const void *const *labels;

static value *top_of_stack(void)
{
    return plan_machine.routine_top ? plan_machine.routine_top : plan_routine_stack.start;
}

size_t plan_routine_stack_in_use(void)
{
    return plan_routine_stack.start
               ? (size_t)(top_of_stack() - plan_routine_stack.start) * sizeof(value)
               : 0;
}

static void scan_frames(root_scanner *scan)
{
    for (value *top = top_of_stack(); top != plan_routine_stack.start;) {
        const instruction *at = (const instruction *)top[-1];
        value *r = top - at->frame;
        for (uint64_t live = at->live; live; live &= live - 1)
            scan(r + __builtin_ctzll(live), r + __builtin_ctzll(live) + 1);
        if (at->frame > TRACKED_REGISTERS + 1)
            scan(r + TRACKED_REGISTERS, top - 1);
        top = r;
    }
}

ALWAYS_INLINE value fetch(operand source, const value *r)
{
    return (source & (WORD_TAG | SLOT_TAG)) == SLOT_TAG
               ? *(const value *)((const char *)r + 2 * (source - SLOT_TAG))
               : (value)source;
}

ALWAYS_INLINE void fetch_all(const instruction *at, uint32_t first, const value *r, value *into)
{
    for (uint32_t i = first; i < at->count; i++)
        into[i - first] = fetch(at->operands[i], r);
}

ALWAYS_INLINE void fetch_first(const instruction *at, uint32_t count, const value *r, value *into)
{
    const operand *operands = at->operands;
    for (uint32_t i = 0; i < count; i++) {
        into[i] = fetch(operands[i], r);
        __asm__(""); /* vectors would be slower */
    }
}

/* Gives the frame above. */
ALWAYS_INLINE value *push(const instruction *at, value *r)
{
    r[at->frame - 1] = (value)at;
    return r + at->frame;
}

/* Before anything that may collect or run code. */
ALWAYS_INLINE void save(const instruction *at, value *r)
{
    plan_machine.routine_top = push(at, r);
}

#define SLOW static __attribute__((noinline))

SLOW value compute(const instruction *at, value *r, value a, value b)
{
    save(at, r);
    return plan_operations[at->detail].run((value[]){a, b});
}

SLOW value run_operation(const instruction *at, value *r)
{
    value args[MOST_OPERANDS];
    fetch_all(at, 0, r, args);
    save(at, r);
    value outcome = plan_operations[at->detail].run(args);
    plan_forget(args, at->count);
    return outcome;
}

SLOW int compare(const instruction *at, value *r, value b, bool wants_order)
{
    save(at, r);
    if (at->detail != SIRE_OP_NONE)
        return nat_compare(to_nat(r[at->a]), to_nat(b));
    return wants_order ? plan_compare(r[at->a], b) : !plan_equal(r[at->a], b);
}

SLOW value run_jet(const instruction *at, value *r)
{
    value args[MOST_OPERANDS];
    fetch_all(at, 0, r, args);
    save(at, r);
    plan_machine.running = (const code *)at->no;
    value outcome = at->jet->body->run(at->jet->body, args);
    plan_forget(args, at->count);
    return outcome;
}

SLOW value select_slowly(const instruction *at, value *r)
{
    save(at, r);
    return plan_select(at->detail, r[at->a]);
}

SLOW void *refill(const instruction *at, value *r, size_t size)
{
    save(at, r);
    return plan_alloc(size);
}

ALWAYS_INLINE void *allocate(const instruction *at, value *r, size_t words)
{
    size_t granules = (words + 1) / 2;
    struct free_run *run = &plan_heap.runs[granules];
    if (UNLIKELY(granules > SMALL_GRANULES || run->next == run->end))
        return refill(at, r, words * sizeof(value));
    run->next += granules * GRANULE;
    return run->next - granules * GRANULE;
}

SLOW value copy_and_update(const instruction *at, value *r)
{
    save(at, r);
    return native_update(fetch(at->operands[0], r), fetch(at->operands[1], r),
                         fetch(at->operands[2], r));
}

SLOW value apply(const instruction *at, value *r)
{
    value few[MOST_OPERANDS];
    value *args = at->count <= MOST_OPERANDS ? few : __builtin_alloca(at->count * sizeof(value));
    fetch_all(at, 0, r, args);
    save(at, r);
    plan_machine.running = (const code *)at->no;
    args[0] = plan_force(args[0]);
    if (plan_crashes_when_applied(args[0]))
        plan_crash(args[0], args[1]);
    value outcome = plan_apply(args[0], args + 1, at->count - 1);
    plan_forget(args, at->count);
    return outcome;
}

SLOW value run_elsewhere(const instruction *at, value *r, value outcome)
{
    save(at, r);
    outcome = outcome == TAIL_CALL ? plan_run_pending() : plan_run_thunk(outcome);
    plan_machine.has_given = false;
    return outcome;
}

SLOW void check(const instruction *at, value v)
{
    bool holds = !is_thunk(v) && (at->detail == SIRE_TYPE_WORD  ? is_word(v)
                                  : at->detail == SIRE_TYPE_NAT ? is_nat(v)
                                  : at->detail == SIRE_TYPE_ROW ? is_row(v)
                                                                : at->detail != SIRE_TYPE_NOTHING);
    if (!holds)
        plan_refuse("%s", (const char *)at->constant);
}

SLOW void fill(const instruction *at, const value *r)
{
    value promise = fetch(at->operands[0], r);
    value slot = fetch(at->operands[1], r);
    if (!is_thunk(promise) || as_thunk(promise)->code <= THUNK_FORWARD || !is_word(slot) ||
        word_of(slot) >= as_thunk(promise)->code->captures)
        plan_refuse("filled what is no slot of a waiting promise");
    plan_will_write(as_thunk(promise));
    as_thunk(promise)->slots[word_of(slot)] = fetch(at->operands[2], r);
}

SLOW void translate(routine *callee, value *r)
{
    instruction entering = {.frame = callee->arity + 1,
                            .live = callee->arity < TRACKED_REGISTERS
                                        ? ((uint64_t)1 << callee->arity) - 1
                                        : UINT64_MAX};
    value chain = plan_replay.chain;
    save(&entering, r);
    plan_replay.chain = word(0);
    callee->translate(callee);
    plan_replay.chain = chain;
}

static _Noreturn void stop(const routine *callee)
{
    plan_machine.running = callee->owner;
    plan_out_of_steps_or_stack();
}

ALWAYS_INLINE void count_step(const routine *callee, const value *r)
{
    if (UNLIKELY(--plan_machine.fuel < 0 || r > plan_routine_stack.limit || plan_stack_is_low()))
        stop(callee);
}

ALWAYS_INLINE void move_all(const instruction *at, value *r)
{
    for (const operand *move = at->operands; move < at->operands + at->count; move += 2)
        r[move[0] >> 2] = fetch(move[1], r);
}

ALWAYS_INLINE bool is_routine(const runnable *body)
{
    return body->run == plan_run_routine;
}

/* The routine that the call saturates exactly, with the arguments put in the frame; or NULL. */
ALWAYS_INLINE const routine *prepare_call(const instruction *at, const value *r, value *frame)
{
    value function = plan_peek(fetch(at->operands[0], r));
    uint32_t held = 0;
    const code *known = plan_saturated_code(function, at->count - 1U, &held);
    if (!known || !is_routine(known->body))
        return NULL;
    for (uint32_t i = 0; i < held; i++)
        frame[i] = as_app(function)->args[i];
    fetch_all(at, 1, r, frame + held);
    return (const routine *)known->body;
}

ALWAYS_INLINE void copy(value *to, const value *from, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        to[i] = from[i];
        __asm__(""); /* keeps this short loop from becoming a call of memcpy */
    }
}

/* Moves a waiting promise's slots to a frame. It is then running, or stands for `outer`. */
ALWAYS_INLINE const routine *start_promise(thunk *promise, value *frame, value outer)
{
    promise = plan_will_write(promise);
    const routine *body = (const routine *)promise->code;
    for (uint32_t i = 0; i < body->arity; i++) {
        frame[i] = promise->slots[i];
        promise->slots[i] = NULL;
        __asm__("");
    }
    promise->code = outer ? THUNK_FORWARD : &plan_machine.mark->runnable;
    promise->slots[0] = outer;
    return body;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): labels and statements */
#define GO(next)        \
    do {                \
        at = (next);    \
        goto * at->run; \
    } while (0)
#define GIVE(result)           \
    do {                       \
        r[at->out] = (result); \
        GO(at + 1);            \
    } while (0)
#define BRANCH(test)     \
    do {                 \
        if (test)        \
            GO(at->yes); \
        GO(at->no);      \
    } while (0)
#define START(routine)          \
    do {                        \
        count_step(routine, r); \
        GO((routine)->first);   \
    } while (0)
/* Whether it is a pointer to an evaluated object. */
#define IS_OBJECT(v) (!((uintptr_t)(v) & (WORD_TAG | THUNK_TAG)))
#define NEED(v)                \
    if (UNLIKELY(is_thunk(v))) \
    goto unready
/* x and y are the tagged words, and the result goes in z. */
#define ARITHMETIC_ON(second, fits)             \
    {                                           \
        uintptr_t x = (uintptr_t)r[at->a];      \
        uintptr_t y = (uintptr_t)(second);      \
        uintptr_t z = 0;                        \
        if (LIKELY(x & y & WORD_TAG && (fits))) \
            GIVE((value)z);                     \
        NEED((value)x);                         \
        NEED((value)y);                         \
        GIVE(compute(at, r, r[at->a], second)); \
    }
#define ARITHMETIC(name, fits) \
    do_##name : ARITHMETIC_ON(r[at->b], fits) do_##name##_K : ARITHMETIC_ON(at->constant, fits)
#define COMPARISON(second, relation, wants_order)                \
    if (LIKELY(are_words(r[at->a], second)))                     \
        BRANCH((uintptr_t)r[at->a] relation(uintptr_t)(second)); \
    NEED(r[at->a]);                                              \
    NEED(second);                                                \
    BRANCH(compare(at, r, second, wants_order) relation 0)
#define COUNTED(name)                                                                         \
    do_##name : name(at->count) do_##name##_1 : name(1) do_##name##_2 : name(2) do_##name##_3 \
        : name(3) do_##name##_4 : name(4)
#define BUILD(number)                                                           \
    {                                                                           \
        app *made = allocate(at, r, 2 + (size_t)(number));                      \
        made->header = (struct sire_object){.kind = SIRE_APP, .count = number}; \
        made->head = at->head;                                                  \
        fetch_first(at, number, r, made->args);                                 \
        GIVE(&made->header);                                                    \
    }
#define PROMISE(number)                                      \
    {                                                        \
        thunk *made = allocate(at, r, 1 + (size_t)(number)); \
        made->code = &at->callee->runnable;                  \
        fetch_first(at, number, r, made->slots);             \
        GIVE((value)((uintptr_t)made + THUNK_TAG));          \
    }
#define CALL(number)                               \
    {                                              \
        fetch_first(at, number, r, r + at->frame); \
        r = push(at, r);                           \
        START(at->callee);                         \
    }
#define TAIL(number)                               \
    {                                              \
        fetch_first(at, number, r, r + at->frame); \
        copy(r, r + at->frame, number);            \
        START(at->callee);                         \
    }
#define LABEL(name) &&do_##name,
/* NOLINTEND(bugprone-macro-parentheses) */

/* With no routine it only sets `labels`. */
/* NOLINTNEXTLINE(readability-function-*): an interpreter's loop is one function */
static value run(const routine *callee, value *r)
{
    static const void *const own_labels[] = {PLAN_OPCODES(LABEL)};
    const instruction *at = NULL;
    value v = NULL;
    if (!callee) {
        labels = own_labels;
        return NULL;
    }
    GO(callee->first);

    /* clang-format off */
do_MOVE:       GIVE(r[at->a]);
do_CONSTANT:   GIVE(at->constant);
do_LENGTH:     NEED(r[at->a]); GIVE(word(length_of(r[at->a])));
do_ITEM:       NEED(r[at->a]); NEED(r[at->b]); GIVE(native_idx(r[at->b], r[at->a]));
do_ARGUMENT_K: NEED(r[at->a]); GIVE(argument_or_zero(r[at->a], at->detail));
do_DATA_TAG:   NEED(r[at->a]); GIVE(native_data_tag(r[at->a]));
do_BAR_SIZE:   NEED(r[at->a]); GIVE(word(native_bar_size(r[at->a])));
do_BAR_BYTE:   NEED(r[at->a]); NEED(r[at->b]); GIVE(word(native_bar_byte(r[at->b], r[at->a])));

    ARITHMETIC(ADD, !__builtin_add_overflow(x, y - 1, &z))
    ARITHMETIC(SUB, (z = x > y ? x - y + 1 : 1, true))
    ARITHMETIC(MUL, !__builtin_mul_overflow(x >> 1, y - 1, &z) && ++z)
    ARITHMETIC(DIV, y > 1 && (z = (x >> 1) / (y >> 1) << 1 | 1, true))
    ARITHMETIC(MOD, y > 1 && (z = (x >> 1) % (y >> 1) << 1 | 1, true))
    ARITHMETIC(AND, (z = x & y, true))
    ARITHMETIC(OR, (z = x | y, true))
    ARITHMETIC(XOR, (z = (x ^ y) | 1, true))
    ARITHMETIC(RSH, y >> 1 < 64 && (z = x >> (y >> 1) | 1, true))
    ARITHMETIC(LSH, y >> 1 < 63 && x >> 1 >> (63 - (y >> 1)) == 0 && (z = (x - 1) << (y >> 1) | 1, true))
    ARITHMETIC(MIN, (z = x < y ? x : y, true))
    ARITHMETIC(MAX, (z = x < y ? y : x, true))

do_IF_TRUE:    if (is_word(r[at->a])) BRANCH(r[at->a] != word(0));
               NEED(r[at->a]); BRANCH(r[at->a]->kind == SIRE_NAT);
do_IF_NAT:     if (IS_OBJECT(r[at->a])) BRANCH(r[at->a]->kind == SIRE_NAT);
               NEED(r[at->a]); GO(at->yes);
do_IF_APP:     if (IS_OBJECT(r[at->a])) BRANCH(r[at->a]->kind == SIRE_APP);
               NEED(r[at->a]); GO(at->no);
do_IF_BAR:     NEED(r[at->a]); BRANCH(is_law_with(r[at->a], LAW_IS_BAR));
do_IF_EQUAL_K: if (r[at->a] == at->constant) GO(at->yes);
               NEED(r[at->a]); GO(at->no);
do_IF_EQUAL:   COMPARISON(r[at->b], ==, false);
do_IF_LESS:    COMPARISON(r[at->b], <, true);
do_IF_LESS_K:  COMPARISON(at->constant, <, true);
do_IF_MORE_K:  COMPARISON(at->constant, >, true);
do_IF_WORD:    if (LIKELY(is_word(r[at->a]))) GO(at->yes);
               BRANCH(is_word(r[at->a] = plan_peek(r[at->a])));
do_IF_READY:   if (LIKELY(!is_thunk(r[at->a]))) GO(at->yes);
               BRANCH(!is_thunk(r[at->a] = plan_peek(r[at->a])));

    COUNTED(BUILD)
    COUNTED(PROMISE)
    COUNTED(CALL)
    COUNTED(TAIL)

do_HAND_OVER:  plan_machine.handed_over |= word_of(r[at->a]) << at->detail; GO(at + 1);
do_GIVE:       plan_machine.has_given = r[at->a] != word(0); GO(at + 1);
do_RECEIVE:    GIVE(word(plan_machine.has_given));
    /* clang-format on */
do_TAKE_OVER:
    v = word(plan_machine.handed_over >> at->detail & 1);
    plan_machine.handed_over &= ~((uint64_t)1 << at->detail);
    GIVE(v);
unready:
    r[at->a] = plan_peek(r[at->a]);
    r[at->b] = plan_peek(r[at->b]);
    GO(is_thunk(r[at->a]) || is_thunk(r[at->b]) ? at->forcing : at);
do_ITEM_K:
    v = r[at->a];
    if (LIKELY(IS_OBJECT(v) && v->kind == SIRE_APP && at->detail < v->count))
        GIVE(*item_at(v, at->detail));
    NEED(v);
    GIVE(word(0));
do_PART:
    v = r[at->a];
    if (LIKELY(IS_OBJECT(v) && v->kind == SIRE_APP && at->detail - SELECT_CDR < v->count))
        GIVE(*item_at(v, at->detail - SELECT_CDR));
    NEED(v);
    GIVE(select_slowly(at, r));
do_SWITCH:
    v = r[at->a];
    if (LIKELY(is_word(v) && word_of(v) < at->count))
        GO(at->table[word_of(v)]);
    NEED(v);
    GO(at->no);
do_LOOP:
    count_step((const routine *)at->no, r);
    move_all(at, r);
    GO(at->yes);
do_JUMP:
    move_all(at, r);
    GO(at->yes);
do_SELECTION : {
    thunk *made = allocate(at, r, 2);
    made->code = &plan_selections[at->detail];
    made->slots[0] = r[at->a];
    GIVE((value)((uintptr_t)made + THUNK_TAG));
}
do_JET:
    v = run_jet(at, r);
    goto settle;
do_FILL:
    fill(at, r);
    GO(at + 1);
do_UPDATE : {
    value row = fetch(at->operands[2], r);
    uint64_t index = nat_clamped(to_nat(fetch(at->operands[0], r)));
    if (index >= length_of(row))
        GIVE(row);
    if (r[at->a] == word(0)) {
        row = copy_and_update(at, r);
        r[at->a] = word(1);
        GIVE(row);
    }
    row = plan_will_write(row);
    *item_at(row, index) = fetch(at->operands[1], r);
    GIVE(row);
}
do_OPERATION:
    GIVE(run_operation(at, r));
do_CHECK:
    check(at, r[at->a]);
    GO(at + 1);
do_ENTER:
    meter_enter(at->detail);
    GIVE(plan_replay.chain);
do_VISIT:
    meter_visit(r[at->a], at->detail);
    if (at->count)
        meter_discount_chain(at->count);
    GO(at + 1);
do_MEASURE:
    meter_select(at->detail, r[at->a]);
    GO(at + 1);
do_TRANSLATE:
    translate(at->callee, r);
do_CHOOSE:
    GO(at->callee->first);

do_APPLY:
    if (LIKELY(callee = prepare_call(at, r, r + at->frame))) {
        r = push(at, r);
        START(callee);
    }
    v = apply(at, r);
    goto settle;
do_TAIL_APPLY:
    if (LIKELY(callee = prepare_call(at, r, r + at->frame))) {
        copy(r, r + at->frame, callee->arity);
        START(callee);
    }
    v = apply(at, r);
    goto leave;
do_FORCE:
    v = r[at->a];
    if (LIKELY(!is_thunk(v)))
        GO(at + 1);
    goto force;
do_RETURN:
    v = r[at->a];
leave:
    at = (const instruction *)r[-1];
    r -= at->frame;
    if (!at->run)
        goto finish;

    /* `at` wants the outcome `v` evaluated. */
settle:
    if (LIKELY(!is_thunk(v)))
        GIVE(v);
    if (v != TAIL_CALL)
        goto force;
call_pending:
    if (is_routine(plan_machine.next->body)) {
        callee = (const routine *)plan_machine.next->body;
        r = push(at, r);
        copy(r, plan_machine.pending, callee->arity);
        plan_forget(plan_machine.pending, callee->arity);
        START(callee);
    }
run_in_c:
    v = run_elsewhere(at, r, v);
    if (at->run)
        goto settle;
finish:
    if (at == &leaving)
        return v;
    if (v == TAIL_CALL)
        goto call_pending;
    while (is_thunk(v) && as_thunk(v)->code <= THUNK_FORWARD)
        v = as_thunk(v)->slots[0];
    if (!is_thunk(v)) {
        as_thunk(r[0])->code = THUNK_DONE;
        as_thunk(r[0])->slots[0] = v;
        plan_machine.has_given = false;
        goto leave;
    }
    if (!is_routine(as_thunk(v)->code)) {
        save(at, r);
        v = plan_take_over(r[0], v);
        goto finish;
    }
    callee = start_promise(as_thunk(v), r + updating.frame, r[0]);
    r = push(at, r);
    START(callee);
force:
    if (as_thunk(v)->code == THUNK_DONE)
        GIVE(as_thunk(v)->slots[0]);
    if (as_thunk(v)->code == THUNK_FORWARD || !is_routine(as_thunk(v)->code))
        goto run_in_c;
    r = push(at, r);
    r[0] = v;
    r = push(&updating, r);
    callee = start_promise(as_thunk(v), r, NULL);
    START(callee);
}

value plan_run_routine(const runnable *self, value *args)
{
    const routine *callee = (const routine *)self;
    value *outer = plan_machine.routine_top;
    value chain = plan_replay.chain;
    value *r = push(&leaving, top_of_stack());
    if (r > plan_routine_stack.limit)
        stop(callee);
    copy(r, args, callee->arity);
    plan_forget(args, callee->arity);
    value outcome = run(callee, r);
    plan_machine.routine_top = outer;
    if (self->captures)
        plan_replay.chain = chain;
    return outcome;
}

const void *const *plan_routine_labels(void)
{
    if (plan_routine_stack.start)
        return labels;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    size_t size =
        plan_machine.stack_floor ? (here - plan_machine.stack_floor) & -(size_t)(1 << 20) : 0;
    void *start = MAP_FAILED;
    for (size = 2 * (size + SMALLEST_STACK); start == MAP_FAILED && (size /= 2) >= SMALLEST_STACK;)
        start = mmap(NULL, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        sire_fatal(SIRE_BAD_INPUT, "out of memory for a stack");
    plan_routine_stack = (struct plan_routine_stack){
        start, size, (value *)start + size / sizeof(value) - 4 * (size_t)MOST_REGISTERS};
    plan_scan_more_roots = scan_frames;
    run(NULL, NULL);
    return labels;
}
