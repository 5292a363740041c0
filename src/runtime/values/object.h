/* How PLAN values lie in memory.
 *
 * A value is a tagged word: a nat below 2^63 (low bit 1), a pointer to a thunk (low bits 10), or
 * a pointer to an object. Thunks exist only while an evaluation runs. */
#ifndef PLAN_OBJECT_H
#define PLAN_OBJECT_H

#include <sire/plan.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#ifdef __OPTIMIZE__
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE static inline
#endif

typedef sire_value value;

enum { WORD_TAG = 1, THUNK_TAG = 2 };

enum {
    APP_IS_NORMAL = 1,
    APP_IS_BEING_NORMALISED = 2,
    LAW_IS_BAR = 1,
    LAW_IS_COW = 2, /* {0 n+1 0}: the constructor of rows of n elements */
    LAW_IS_SET = 4,
    PIN_IS_HASHED = 1,
    HAS_LAZY_PARTS = 8 /* a pin or law whose parts are evaluated, but not yet normal */
};

struct sire_object {
    uint8_t kind; /* a sire_value_kind */
    uint8_t flags;
    bool noted;     /* a hint for the printer, which may have it in a table */
    uint32_t count; /* a nat's limbs, an application's arguments, a pin's or law's arity */
};

typedef struct {
    struct sire_object header;
    uint64_t limbs[];
} big_nat;

/* What pins and laws begin with. */
typedef struct {
    struct sire_object header;
    struct code *code; /* made by the first call */
} callable;

typedef struct {
    callable callable;
    value item;
    const struct operation *jet; /* once it has been matched */
    uint8_t hash[SIRE_HASH_SIZE];
} pin;

typedef struct {
    callable callable;
    value name, arity;
    value body; /* a set's may be NULL; see body_of() */
    uint32_t origin;
} law;

/* Every law with LAW_IS_SET; see tables.h. */
typedef struct {
    law law;
    const struct tree *tree; /* of its keys, or NULL */
    value values;            /* the row, or its thunk, whose items the tree has; or NULL */
} set_law;

typedef struct {
    struct sire_object header;
    value head; /* evaluated, and never an application */
    value args[];
} app;

#define MAX_WORD (UINT64_MAX >> 1)
#define MAX_APP_COUNT (1U << 27)

ALWAYS_INLINE bool is_word(value v)
{
    return (uintptr_t)v & WORD_TAG;
}

ALWAYS_INLINE bool are_words(value a, value b)
{
    return (uintptr_t)a & (uintptr_t)b & WORD_TAG;
}

ALWAYS_INLINE uint64_t word_of(value v)
{
    return (uintptr_t)v >> 1;
}

ALWAYS_INLINE value word(uint64_t number)
{
    return (value)(number << 1 | WORD_TAG);
}

ALWAYS_INLINE bool is_thunk(value v)
{
    return ((uintptr_t)v & (WORD_TAG | THUNK_TAG)) == THUNK_TAG;
}

/* From here on, values are evaluated. */

ALWAYS_INLINE sire_value_kind kind_of(value v)
{
    return is_word(v) ? SIRE_NAT : (sire_value_kind)v->kind;
}

ALWAYS_INLINE bool is_nat(value v)
{
    return kind_of(v) == SIRE_NAT;
}

ALWAYS_INLINE bool is_app(value v)
{
    return kind_of(v) == SIRE_APP;
}

ALWAYS_INLINE bool is_true(value v)
{
    return is_word(v) ? v != word(0) : v->kind == SIRE_NAT;
}

/* Where a nat is wanted, any other value counts as 0. */
ALWAYS_INLINE value to_nat(value v)
{
    return is_nat(v) ? v : word(0);
}

ALWAYS_INLINE bool is_law_with(value v, unsigned flag)
{
    return kind_of(v) == SIRE_LAW && (v->flags & flag);
}

ALWAYS_INLINE pin *as_pin(value v)
{
    return (pin *)v;
}

ALWAYS_INLINE law *as_law(value v)
{
    return (law *)v;
}

ALWAYS_INLINE app *as_app(value v)
{
    return (app *)v;
}

value plan_list_keys(value set);

ALWAYS_INLINE value body_of(value v)
{
    return LIKELY(as_law(v)->body) ? as_law(v)->body : plan_list_keys(v);
}

/* Whether it is that nat on so many arguments, as the forms of a law's body are. */
static inline bool has_form(value v, uint64_t head, uint32_t count)
{
    return is_app(v) && v->count == count && as_app(v)->head == word(head);
}

/* Any value reads as a row of its arguments, the last applied first. */
ALWAYS_INLINE size_t length_of(value v)
{
    return is_app(v) ? v->count : 0;
}

ALWAYS_INLINE value *item_at(value v, size_t index)
{
    return &as_app(v)->args[v->count - 1 - index];
}

ALWAYS_INLINE value item_or_zero(value v, size_t index)
{
    return index < length_of(v) ? *item_at(v, index) : word(0);
}

ALWAYS_INLINE value argument_or_zero(value v, size_t index)
{
    return index < length_of(v) ? as_app(v)->args[index] : word(0);
}

/* In the target at hand: of 0, 1 and 2, and then of any other nat. */
enum { NAT_ARITIES = 4 };
extern uint32_t plan_nat_arities[NAT_ARITIES];

ALWAYS_INLINE uint32_t head_arity(value head)
{
    if (is_word(head))
        return plan_nat_arities[word_of(head) < NAT_ARITIES ? word_of(head) : NAT_ARITIES - 1];
    return head->kind == SIRE_NAT ? plan_nat_arities[NAT_ARITIES - 1] : head->count;
}

ALWAYS_INLINE uint32_t arity_of(value v)
{
    return is_app(v) ? head_arity(as_app(v)->head) - v->count : head_arity(v);
}

ALWAYS_INLINE bool is_row(value v)
{
    return is_law_with(is_app(v) ? as_app(v)->head : v, LAW_IS_COW) && arity_of(v) == 1;
}

/* An application of `head` whose `count` arguments the caller fills in. */
value plan_new_app(value head, size_t count);
/* `function` with more arguments, which must leave it unsaturated. */
value plan_extend(value function, const value *args, size_t count);
/* `body` is in normal form, and `arity` is not 0. */
value plan_law(value name, value arity, value body);
/* The set of these keys, which are in normal form. With NULL, the caller gives it a tree. */
value plan_set(value ascending_row);
value plan_cow(size_t length);
/* A row whose items the caller fills in through item_at(). */
value plan_new_row(size_t length);
value plan_pair(value first, value second);
/* The two halves that primitive 1 gives of an application, extended to every value. */
value plan_car(value v);
value plan_cdr(value v);

#endif
