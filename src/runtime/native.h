/* All that generated C needs. It is tied to this release's runtime, and is no public API. */
#ifndef PLAN_NATIVE_H
#define PLAN_NATIVE_H

#include "eval/suspended.h"
#include "values/nat.h"

typedef struct {
    size_t constant; /* the law or pin that this is the code of */
    runnable generic;
    void (*direct)(void); /* its dispatcher, if that takes at most six arguments */
} native_function;

typedef struct {
    const char *seed; /* of the row of the constants */
    size_t seed_length;
    value *constants;
    const native_function *functions;
    size_t function_count;
    size_t entry; /* a constant */
    size_t stack_bytes, heap_bytes;
    bool traces;
    const struct plan_target
        *target; /* NULL for the default. Any other has an image for its seed */
    const char *file_root;
} native_program;

int native_main(int argc, char **argv, const native_program *program);

/* `constants` are the program's, by which a call names its caller. */
void native_start(const value *constants);
_Noreturn void native_out_of_stack(uint32_t running);

/* Any call, and one in tail position. They give outcomes. A few arguments go in registers: an array
 * would sit in the caller's frame, where the collector takes whatever it held before for live, and
 * it would stop the C compiler's tail calls. */
value native_call1(value function, value a, uint32_t caller);
value native_call2(value function, value a, value b, uint32_t caller);
value native_call3(value function, value a, value b, value c, uint32_t caller);
value native_call4(value function, value a, value b, value c, value d, uint32_t caller);
value native_jump1(value function, value a, uint32_t caller);
value native_jump2(value function, value a, value b, uint32_t caller);
value native_jump3(value function, value a, value b, value c, uint32_t caller);
value native_jump4(value function, value a, value b, value c, value d, uint32_t caller);
value native_call_many(value function, value *args, uint32_t count, uint32_t caller);
/* A jet on all its arguments. */
value native_jet_many(value function, value *args);
value native_jet_few(value function, value a, value b, value c, value d);
/* An instruction whose row has no C of its own. */
value native_operation(sire_op op, value a, value b);
value native_operation_on_many(sire_op op, value *args);
value native_update(value index, value item, value row);

/* These overwrite a variable where the compiler has put it. In C alone, it would pick a new place
 * for the 0, and leave the old value for the collector to find. */
#if defined(__x86_64__)
#define NATIVE_ERASE(variable) __asm__ volatile("movq $0, %0" : "+rm"(variable))
#define NATIVE_MOVE(to, from) __asm__ volatile("movq %1, %0; movq $0, %1" : "=&r"(to), "+rm"(from))
#elif defined(__aarch64__)
#define NATIVE_ERASE(variable) __asm__ volatile("mov %0, xzr" : "+r"(variable))
#define NATIVE_MOVE(to, from) __asm__ volatile("mov %0, %1; mov %1, xzr" : "=&r"(to), "+r"(from))
#else
#define NATIVE_ERASE(variable) ((variable) = NULL)
#define NATIVE_MOVE(to, from) ((to) = (from), (from) = NULL)
#endif

/* A callee saves its caller's registers where the collector looks, dead ones too. So they are
 * cleared first. One cannot be named here, and is made to hold the frame's address. */
#if defined(__x86_64__)
#define NATIVE_CLEAN(call)                                                              \
    ({                                                                                  \
        __asm__ volatile("xorl %%ebx, %%ebx; xorl %%r12d, %%r12d; xorl %%r13d, %%r13d;" \
                         "xorl %%r14d, %%r14d; xorl %%r15d, %%r15d"                     \
                         :                                                              \
                         : "r"(__builtin_frame_address(0))                              \
                         : "rbx", "r12", "r13", "r14", "r15", "cc");                    \
        call;                                                                           \
    })
#else
#define NATIVE_CLEAN(call) (call)
#endif

/* Clears the gaps of the next frame. A call would do it too, but the arguments that outlasted that
 * would be spilled. A function that makes calls keeps nothing below its frame. */
#if defined(__x86_64__)
#define NATIVE_WIPE_BELOW()                                                               \
    __asm__ volatile("pxor %%xmm15, %%xmm15\n.irp at, 16, 32, 48, 64, 80, 96, 112, 128\n" \
                     "movups %%xmm15, -\\at(%%rsp)\n.endr"                                \
                     :                                                                    \
                     :                                                                    \
                     : "xmm15")
#else
#define NATIVE_WIPE_BELOW() ((void)0)
#endif

/* Around a clean call, for each variable that outlasts it. */
#define NATIVE_SET_ASIDE(place, variable) ((place) = (variable))
#define NATIVE_FETCH_BACK(place, variable) ((variable) = (place), (place) = NULL)

/* From when a loop leaves its frame until it has a clean one, with its variables in statics. */
extern bool native_is_restarting;
#define NATIVE_KEEPER(variable) static __typeof__(variable) kept_##variable
#define NATIVE_KEEP(variable) (kept_##variable = (variable))
#define NATIVE_TAKE_BACK(variable) ((variable) = kept_##variable, kept_##variable = 0)

value native_finish(value outcome);

ALWAYS_INLINE value native_force(value v)
{
    return plan_force_by(plan_run_thunk_cleanly, v);
}

ALWAYS_INLINE value native_settle(value outcome)
{
    return LIKELY(!is_thunk(outcome)) ? outcome : native_finish(outcome);
}

ALWAYS_INLINE value native_box(uint64_t number)
{
    return LIKELY(number <= MAX_WORD) ? word(number) : sire_nat(number);
}

ALWAYS_INLINE value native_mul_words(uint64_t a, uint64_t b)
{
    uint64_t product = 0;
    return UNLIKELY(__builtin_mul_overflow(a, b, &product)) ? nat_mul(word(a), word(b))
                                                            : native_box(product);
}

/* Each operation on evaluated values. Words take no call, except in the general code after a
 * checkpoint: that must stay small, or the C compiler will not inline the function around it. */
#define NATIVE_BINARY(name, on_words, otherwise)                                    \
    ALWAYS_INLINE value native_##name(value x, value y)                             \
    {                                                                               \
        uint64_t a = word_of(x);                                                    \
        uint64_t b = word_of(y);                                                    \
        return LIKELY(are_words(x, y)) ? (on_words) : (otherwise);                  \
    }                                                                               \
    static __attribute__((noinline, unused)) value general_##name(value x, value y) \
    {                                                                               \
        return native_##name(x, y);                                                 \
    }

NATIVE_BINARY(add, native_box(a + b), nat_add(to_nat(x), to_nat(y)))
NATIVE_BINARY(sub, word(a > b ? a - b : 0), nat_sub(to_nat(x), to_nat(y)))
NATIVE_BINARY(mul, native_mul_words(a, b), nat_mul(to_nat(x), to_nat(y)))
NATIVE_BINARY(div, word(b ? a / b : 0), nat_div(to_nat(x), to_nat(y)))
NATIVE_BINARY(mod, word(b ? a % b : a), nat_mod(to_nat(x), to_nat(y)))
NATIVE_BINARY(bit_and, word((a) & (b)), nat_and(to_nat(x), to_nat(y)))
NATIVE_BINARY(bit_or, word(a | b), nat_or(to_nat(x), to_nat(y)))
NATIVE_BINARY(bit_xor, word(a ^ b), nat_xor(to_nat(x), to_nat(y)))

ALWAYS_INLINE bool native_equal(value x, value y)
{
    return is_word(x) || is_word(y) ? x == y : plan_equal(x, y);
}

ALWAYS_INLINE bool native_less(value x, value y)
{
    return LIKELY(are_words(x, y)) ? (uintptr_t)x < (uintptr_t)y : plan_compare(x, y) < 0;
}

ALWAYS_INLINE int native_nat_order(value x, value y)
{
    return LIKELY(are_words(x, y)) ? (x > y) - (x < y) : nat_compare(to_nat(x), to_nat(y));
}

ALWAYS_INLINE uint64_t native_order(value x, value y)
{
    int order = LIKELY(are_words(x, y)) ? (x > y) - (x < y) : plan_compare(x, y);
    return 1 + (order > 0) - (order < 0);
}

ALWAYS_INLINE uint64_t native_low(value v)
{
    return nat_low_bits(to_nat(v));
}

ALWAYS_INLINE value native_shift_right(value x, value bits)
{
    if (LIKELY(are_words(x, bits)))
        return word(word_of(bits) < 64 ? word_of(x) >> word_of(bits) : 0);
    return nat_shift_right(to_nat(x), nat_clamped(to_nat(bits)));
}

ALWAYS_INLINE value native_shift_left(value x, value bits)
{
    if (LIKELY(are_words(x, bits) && word_of(bits) < 63 && word_of(x) >> (63 - word_of(bits)) == 0))
        return word(word_of(x) << word_of(bits));
    return nat_shift_left(to_nat(x), nat_clamped(to_nat(bits)));
}

/* Of any other value, 0. A bar's body has a 1 after its bytes. */
ALWAYS_INLINE uint64_t native_bar_size(value v)
{
    value body = is_law_with(v, LAW_IS_BAR) ? as_law(v)->body : word(1);
    uint64_t whole = is_word(body) ? 0 : body->count - 1;
    uint64_t top = is_word(body) ? word_of(body) : ((big_nat *)body)->limbs[whole];
    return 8 * whole + (63 - (uint64_t)__builtin_clzll(top)) / 8;
}

ALWAYS_INLINE uint64_t native_bar_byte(value index, value v)
{
    uint64_t at = nat_clamped(to_nat(index));
    if (at >= native_bar_size(v))
        return 0;
    value body = as_law(v)->body;
    return is_word(body) ? (uint8_t)(word_of(body) >> 8 * at)
                         : ((const uint8_t *)((big_nat *)body)->limbs)[at];
}

/* It goes by the head's address, so it may miss an equal one. */
ALWAYS_INLINE bool native_is_closure(value v, value head, value count)
{
    return count == word(0) ? v == head : word(length_of(v)) == count && as_app(v)->head == head;
}

ALWAYS_INLINE value native_data_tag(value v)
{
    return is_word(v) ? v : LIKELY(v->kind == SIRE_APP) ? *item_at(v, 0) : to_nat(v);
}

ALWAYS_INLINE value native_init(value v)
{
    return length_of(v) == 1 ? as_app(v)->head : is_app(v) ? plan_car(v) : word(0);
}

ALWAYS_INLINE value native_idx(value index, value row)
{
    return item_or_zero(row, nat_clamped(to_nat(index)));
}

ALWAYS_INLINE value native_cdr(value v)
{
    return LIKELY(is_app(v)) ? *item_at(v, 0) : plan_cdr(v);
}

ALWAYS_INLINE value native_second(value v)
{
    return LIKELY(length_of(v) > 1) ? *item_at(v, 1) : plan_cdr(plan_car(v));
}

/* `owned` says whether the row is, and then whether the result is. */
ALWAYS_INLINE value native_mut(value index, value item, value row, bool *owned)
{
    uint64_t at = nat_clamped(to_nat(index));
    if (at >= length_of(row))
        return row;
    if (!*owned) {
        *owned = true;
        return native_update(index, item, row);
    }
    plan_will_write(row);
    *item_at(row, at) = item;
    return row;
}

/* Unrolled, the array stays in registers. memcpy would stall, reading two fresh stores as one. */
ALWAYS_INLINE void native_copy(value *to, const value *from, uint32_t count)
{
#pragma GCC unroll 8
    for (uint32_t i = 0; i < count; i++)
        to[i] = from[i];
}

ALWAYS_INLINE value native_build(value head, uint32_t count, const value *args)
{
    app *made = plan_alloc(sizeof *made + count * sizeof(value));
    made->header = (struct sire_object){.kind = SIRE_APP, .count = count};
    made->head = head;
    native_copy(made->args, args, count);
    return &made->header;
}

/* An application of one or two arguments that is not built. With no `second`, `first` is an
 * outcome. */
typedef struct {
    value first, second;
} native_parts;

ALWAYS_INLINE value native_whole(native_parts given, const value *head, uint32_t count)
{
    return given.second ? native_build(*head, count, (value[]){given.first, given.second})
                        : given.first;
}

ALWAYS_INLINE value native_receive(native_parts given, value *second)
{
    return (*second = given.second) ? given.first : native_settle(given.first);
}

ALWAYS_INLINE value native_promise(const runnable *body, uint32_t count, const value *args)
{
    value made = plan_new_thunk(body, count);
    native_copy(as_thunk(made)->slots, args, count);
    return made;
}

ALWAYS_INLINE void native_guard(uint32_t running)
{
    if (UNLIKELY(plan_stack_is_low()))
        native_out_of_stack(running);
}

ALWAYS_INLINE value native_jet(value function, uint32_t count, value *args)
{
    return count <= 4 ? native_jet_few(function, args[0], count > 1 ? args[1] : NULL,
                                       count > 2 ? args[2] : NULL, count > 3 ? args[3] : NULL)
                      : native_jet_many(function, args);
}

#endif
