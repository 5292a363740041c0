/* PLAN values: building, inspecting, hashing, running and storing them.
 *
 * Every value that these functions take or give is in normal form, and immutable. NULL means
 * "no value". Values are garbage collected. One stays alive while it is held in a local or static
 * variable, a sire_values list, sire_traced_alloc() memory, or the IR (see sire_keep()).
 * The runtime belongs to the first thread that uses it, and runs on that thread's own stack or on
 * the one of sire_with_stack(). Any other use ends the process with a message and exit code 2. */
#ifndef SIRE_PLAN_H
#define SIRE_PLAN_H

#include <sire/operations.h>

SIRE_BEGIN_DECLARATIONS

typedef struct sire_object *sire_value;

/* In PLAN's order: nats come before pins, and so on. */
typedef enum sire_value_kind { SIRE_NAT, SIRE_PIN, SIRE_LAW, SIRE_APP } sire_value_kind;

/* ---- Holding values ---- */

/* A growing list that keeps its values alive while it lies in a variable or in traced memory.
 * It needs no release. */
typedef struct sire_values {
    sire_value *items;
    size_t count, capacity;
} sire_values;

SIRE_API void sire_values_push(sire_values *list, sire_value value);
/* Zeroed memory that the collector scans. */
SIRE_API void *sire_traced_alloc(size_t size) __attribute__((returns_nonnull));
SIRE_API void sire_traced_free(void *memory);

/* ---- Building ---- */

SIRE_API sire_value sire_nat(uint64_t number);
/* The nat of these bytes, least significant first: how PLAN holds a string. */
SIRE_API sire_value sire_nat_from_bytes(const void *bytes, size_t length);
SIRE_API sire_value sire_nat_from_decimal(const char *digits, size_t length);
SIRE_API sire_value sire_string(const char *string);
SIRE_API sire_value sire_pin(sire_value item);
/* NULL unless the arity is a nat above 0, and in pallas the name a nat. `origin` is any number, by
 * custom a sire_loc. It is no part of the value, and comes back in the outcome of a failed
 * evaluation. */
SIRE_API sire_value sire_law(sire_value name, sire_value arity, sire_value body, uint32_t origin);
/* A partial application. NULL if `head` would have all its arguments. */
SIRE_API sire_value sire_app(sire_value head, const sire_value *args, size_t count);
SIRE_API sire_value sire_row(const sire_value *items, size_t count);
SIRE_API sire_value sire_bar(const void *bytes, size_t length);
/* NULL unless the keys are strictly ascending. */
SIRE_API sire_value sire_tab(const sire_value *keys, const sire_value *values, size_t count);

/* ---- Inspecting. An accessor needs a value of its own kind. ---- */

SIRE_API sire_value_kind sire_kind_of(sire_value value);
/* How many more arguments make the value run; at most SIRE_HUGE_ARITY. */
SIRE_API uint32_t sire_arity(sire_value value);
#define SIRE_HUGE_ARITY 0x7fffffffU

/* Whether the value is a nat that fits 64 bits, which is then stored in `number`. */
SIRE_API bool sire_nat_fits(sire_value value, uint64_t *number);
/* Appends the nat's bytes, least significant first. */
SIRE_API void sire_nat_bytes(sire_value nat, sire_text *out);
SIRE_API sire_value sire_pin_item(sire_value pin);
SIRE_API sire_value sire_law_name(sire_value law);
SIRE_API sire_value sire_law_arity(sire_value law);
SIRE_API sire_value sire_law_body(sire_value law);
SIRE_API uint32_t sire_law_origin(sire_value law);
/* Applications are flat: the head is never itself an application. */
SIRE_API sire_value sire_app_head(sire_value app);
SIRE_API size_t sire_app_count(sire_value app);
SIRE_API const sire_value *sire_app_args(sire_value app);
/* Whether it is that nat on so many arguments, as the forms of a law's body are. */
static inline bool sire_has_form(sire_value v, uint64_t head, size_t count)
{
    return sire_kind_of(v) == SIRE_APP && sire_app_count(v) == count &&
           sire_app_head(v) == sire_nat(head);
}
/* For a walk: a pin's item, a law's body, or a head and then its arguments. NULL past the last. */
SIRE_API sire_value sire_part_of(sire_value value, size_t index);

typedef enum sire_shape {
    SIRE_NO_SHAPE,
    SIRE_BAR,
    SIRE_ROW_CONSTRUCTOR,
    SIRE_ROW,
    SIRE_SET,
    SIRE_TAB
} sire_shape;

SIRE_API sire_shape sire_shape_of(sire_value value);
/* Whether applying this to so many items makes their row, in the target at hand. */
SIRE_API bool sire_is_row_head(sire_value head, size_t count);
SIRE_API size_t sire_row_length(sire_value row);
SIRE_API sire_value sire_row_item(sire_value row, size_t index);
/* The rows of a tab's keys and of its values. */
SIRE_API sire_value sire_tab_keys(sire_value tab);
SIRE_API sire_value sire_tab_values(sire_value tab);
/* The value under the key, or NULL. */
SIRE_API sire_value sire_tab_get(sire_value tab, sire_value key);
/* A copy of the tab with the key set. */
SIRE_API sire_value sire_tab_put(sire_value tab, sire_value key, sire_value value);
/* The entries of both; `preferred` wins where they have the same key. */
SIRE_API sire_value sire_tab_union(sire_value preferred, sire_value other);

/* Below, at or above 0, by PLAN's order. */
SIRE_API int sire_compare(sire_value a, sire_value b);

/* A quick hash of what optimising keeps of a value: its data, and of each function in it only the
 * arity. It looks at the first million parts. */
SIRE_API uint64_t sire_hash_data(sire_value value);
/* Whether it is a law that is no data, or a pin or partial application of one. */
SIRE_API bool sire_is_function(sire_value value);

/* ---- Hashes ---- */

enum { SIRE_HASH_SIZE = 32, SIRE_HASH_TEXT_SIZE = 48 };

/* The hash of a pin, or of any other value the hash that its pin would have. False if the value's
 * encoding exceeds 1 GiB, as it can with much sharing outside pins. */
SIRE_API bool sire_hash(sire_value value, uint8_t hash[SIRE_HASH_SIZE]);
/* Base58, with the Bitcoin alphabet. */
SIRE_API void sire_hash_text(const uint8_t hash[SIRE_HASH_SIZE], char text[SIRE_HASH_TEXT_SIZE]);
SIRE_API void sire_blake3(const void *bytes, size_t length, uint8_t hash[SIRE_HASH_SIZE]);

/* ---- Text ---- */

typedef enum sire_value_style {
    SIRE_IN_FULL,  /* the value syntax of .sir; a bare nat is in decimal */
    SIRE_IN_BRIEF, /* for messages: as data, and a pinned law is only <name> */
    SIRE_AS_DATA,  /* in full, with the forms of .sir for bars, sets and tabs */
    SIRE_AS_SIRE   /* in brief, with the forms of Sire source */
} sire_value_style;

/* The limit for a result that is printed in full. */
enum { SIRE_LARGEST_PRINTED = 256 << 20 };

/* Appends the value. After about `limit` bytes it puts "..." for the rest, and gives false. */
SIRE_API bool sire_format_value(sire_text *out, sire_value value, sire_value_style style,
                                size_t limit);

typedef enum sire_nat_style {
    SIRE_NAT_GUESS,   /* a string if it looks like a word or a sentence */
    SIRE_NAT_DECIMAL, /* never a string */
    SIRE_NAT_STRING   /* a string if it is printable */
} sire_nat_style;

SIRE_API void sire_format_nat(sire_text *out, sire_value nat, sire_nat_style style);

/* ---- Evaluation ---- */

typedef enum sire_ending {
    SIRE_RETURNED,
    SIRE_CRASHED,
    SIRE_BLACK_HOLE, /* a value depends on itself */
    SIRE_CYCLIC,     /* the result contains itself, and so has no normal form */
    SIRE_OUT_OF_STEPS,
    SIRE_OUT_OF_STACK,
    SIRE_OUT_OF_MEMORY,
    SIRE_TOO_LARGE, /* one nat, row or encoding exceeds a fixed limit */
    SIRE_THREW,     /* `value`, and nothing caught it */
    SIRE_REFUSED,   /* it did what has no meaning or is not allowed; `value` is a string that says
                     * what
                     */
    SIRE_INTERRUPTED
} sire_ending;

typedef struct sire_outcome {
    sire_ending ending;
    uint32_t origin;  /* of the law that was running at a failure, or 0 */
    sire_value law;   /* that law's name, or NULL */
    sire_value value; /* the result; for a crash, the row [nat argument] */
    uint64_t steps;   /* calls of laws and suspended computations that were run */
} sire_outcome;

/* Applies the function to the arguments and normalises the result. */
SIRE_API sire_outcome sire_evaluate(sire_value function, const sire_value *args, size_t count,
                                    uint64_t max_steps);

/* Ends the evaluation that is running, and each later one, until the interrupt is taken. Safe in a
 * signal handler. */
SIRE_API void sire_interrupt(void);
/* Whether there was one. Call it outside any evaluation. */
SIRE_API bool sire_take_interrupt(void);

/* The arguments of sire_evaluate(). */
typedef struct sire_evaluation {
    sire_value function;
    const sire_value *args;
    size_t count;
    uint64_t max_steps;
} sire_evaluation;

/* Runs a failed evaluation again, and hands `visit` each law on the way to the failure, innermost
 * first. False if the failure was a limit, or did not come again within the steps. */
SIRE_API bool sire_find_calls(const sire_evaluation *evaluation, const sire_outcome *failure,
                              void (*visit)(void *data, sire_value law_name, uint32_t origin),
                              void *data);
/* sire_hash(), and sire_format_value() of a result in full. These also say why they failed:
 * SIRE_TOO_LARGE or SIRE_OUT_OF_STACK. */
SIRE_API sire_ending sire_format_result(sire_text *out, sire_value value);
SIRE_API sire_ending sire_try_hash(sire_value value, uint8_t hash[SIRE_HASH_SIZE]);
/* What the user would have to raise after this ending, such as "limits.stack" or "ulimit -v";
 * NULL if nothing would help. */
SIRE_API const char *sire_bound_of(sire_ending ending);
/* Appends one phrase that says how the evaluation ended. */
SIRE_API void sire_describe_outcome(sire_text *out, const sire_outcome *outcome);

/* The size of the collected heap, past which evaluation ends in SIRE_OUT_OF_MEMORY. It is 4 GiB at
 * first. Once a value has been made, it cannot be raised above that, or above what it was then. */
SIRE_API void sire_set_heap_limit(size_t bytes);
/* Makes GMP end the process with a message and exit code 1 when memory runs out, and not abort. It
 * sets GMP's allocator for the whole process, so the library never calls it unasked. */
SIRE_API void sire_report_gmp_failures(void);
/* Whether the `trace` jets write to standard error; they do at first. Gives the old setting. */
SIRE_API bool sire_set_tracing(bool on);
/* How many traces there have been, written or not: code that raises this has an effect. */
SIRE_API uint64_t sire_trace_count(void);
/* Writes the value as those jets do. */
SIRE_API void sire_trace(sire_value value);

/* ---- Jets ---- */

/* The jet that has this value's hash, or NULL. The answer ignores sire_set_jets(). */
SIRE_API const sire_jet *sire_jet_of(sire_value value);
/* The same, or the primitive that the value is. */
SIRE_API const sire_jet *sire_operation_of(sire_value value);
/* Whether native code stands in for the jet's law. For the others the law is as quick. */
SIRE_API bool sire_jet_is_native(const sire_jet *jet);
/* Whether some jet's law has this nat as its name. */
SIRE_API bool sire_is_jet_name(sire_value name);
/* Whether the value is a pinned law that has a jet's name but not its hash. */
SIRE_API bool sire_misses_jet(sire_value value);
/* Turns native code on or off for every law that has not run yet. It is on at first. */
SIRE_API void sire_set_jets(bool on);

/* Whether a switch's arms are written in place, so that it can become a jump: `head` on `count`
 * arguments is their row, and for a keyed switch `keys`, else NULL, is the set that goes with it.
 */
SIRE_API bool sire_builds_arms(sire_value head, size_t count, sire_value keys);

/* ---- Seeds, PLAN's exchange format ---- */

SIRE_API void sire_save_seed(sire_value value, sire_text *out);

typedef struct sire_seed_problem {
    const char *cause; /* NULL if the seed is well formed */
    size_t offset;     /* of the byte at which it was found */
} sire_seed_problem;

/* Decodes a seed and evaluates what it holds. The outcome counts only if there is no problem. */
SIRE_API sire_outcome sire_load_seed(const void *bytes, size_t length, uint64_t max_steps,
                                     sire_seed_problem *problem);

SIRE_END_DECLARATIONS

#endif
