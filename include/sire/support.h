/* Containers and memory that the library, its passes and its programs share.
 *
 * Nothing here returns NULL for lack of memory: the process reports it and exits with code 1.
 * The collector scans none of this memory; see <sire/plan.h> for where PLAN values may be held. */
#ifndef SIRE_SUPPORT_H
#define SIRE_SUPPORT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SIRE_BEGIN_DECLARATIONS extern "C" {
#define SIRE_END_DECLARATIONS }
#else
#define SIRE_BEGIN_DECLARATIONS
#define SIRE_END_DECLARATIONS
#endif

SIRE_BEGIN_DECLARATIONS

#define SIRE_API __attribute__((visibility("default")))
#define SIRE_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define SIRE_COUNT(array) (sizeof(array) / sizeof *(array))

/* The exit codes of every program in the workbench. */
typedef enum sire_status {
    SIRE_OK = 0,
    SIRE_BAD_INPUT = 1, /* bad input, a failed assertion, an exhausted budget */
    SIRE_BAD_USAGE = 2, /* bad flags, settings or plugin */
    SIRE_PASS_FAULT = 3 /* a pass crashed or broke an invariant */
} sire_status;

/* Prints "error: ..." on standard error and exits. Only for what no caller could recover from. */
SIRE_API void sire_fatal(sire_status status, const char *format, ...) SIRE_PRINTF(2, 3)
    __attribute__((noreturn));

/* ---- Memory: release with free() ---- */

/* Zeroed memory for `count` elements. */
SIRE_API void *sire_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
SIRE_API void *sire_realloc(void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
SIRE_API char *sire_format(const char *format, ...) SIRE_PRINTF(1, 2)
    __attribute__((returns_nonnull));

/* ---- Arenas: many allocations, released together. A zeroed arena is empty. ---- */

typedef struct sire_arena {
    char *next, *end;
    struct sire_arena_chunk *chunks;
    size_t size;
} sire_arena;

SIRE_API void *sire_arena_refill(sire_arena *arena, size_t size) __attribute__((returns_nonnull));

/* Zeroed memory, aligned to 8 bytes. */
static inline void *sire_arena_alloc(sire_arena *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (!arena->next || size > (size_t)(arena->end - arena->next))
        return sire_arena_refill(arena, size);
    arena->next += size;
    return arena->next - size;
}

SIRE_API void *sire_arena_copy(sire_arena *arena, const void *memory, size_t size);
/* Forgets every allocation, but keeps some memory for the next ones. */
SIRE_API void sire_arena_reset(sire_arena *arena);
SIRE_API void sire_arena_free(sire_arena *arena);

/* ---- Vectors. A zeroed vector is empty; release it with free(vector.items). ---- */

#define SIRE_VECTOR(type)       \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* `element` must not itself push onto the vector. */
#define SIRE_PUSH(vector, element)                                                      \
    ((vector)->count == (vector)->capacity                                              \
         ? (void)((vector)->items = (__typeof__((vector)->items))sire_realloc(          \
                      (vector)->items, (vector)->capacity = 2 * (vector)->capacity + 8, \
                      sizeof *(vector)->items))                                         \
         : (void)0,                                                                     \
     (void)((vector)->items[(vector)->count] = (element)), (void)(vector)->count++)

typedef SIRE_VECTOR(const char *) sire_strings;

/* ---- Maps from a non-zero word, such as a pointer, to a word. A zeroed map is empty. ---- */

typedef union sire_slot {
    void *pointer;
    uint64_t number;
} sire_slot;

typedef struct sire_map {
    struct sire_map_entry *entries;
    size_t count, capacity;
} sire_map;

/* The key's slot, which is zero if the key is new. It is valid until the next insertion. */
SIRE_API sire_slot *sire_map_at(sire_map *map, uint64_t key);
/* What the key's slot holds, or zero. */
SIRE_API sire_slot sire_map_get(const sire_map *map, uint64_t key);
SIRE_API void sire_map_free(sire_map *map);

static inline uint64_t sire_key(const void *pointer)
{
    return (uintptr_t)pointer;
}

/* Folds a word into a running hash. Not cryptographic. */
static inline uint64_t sire_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return (hash ^ hash >> 29) + 0x632BE59BD9B4E019U;
}

SIRE_API uint64_t sire_mix_bytes(uint64_t hash, const void *bytes, size_t length);

/* ---- Growing text, which may hold NULs. A zeroed text is empty; release with free(bytes). ---- */

typedef struct sire_text {
    char *bytes;
    size_t length, capacity;
} sire_text;

/* Makes room for `more` bytes and a NUL after them. */
SIRE_API void sire_text_reserve(sire_text *text, size_t more);
SIRE_API void sire_text_add(sire_text *text, const void *bytes, size_t length);
SIRE_API void sire_text_puts(sire_text *text, const char *string);
SIRE_API void sire_text_number(sire_text *text, uint64_t number);
SIRE_API void sire_text_printf(sire_text *text, const char *format, ...) SIRE_PRINTF(2, 3);
SIRE_API void sire_text_vprintf(sire_text *text, const char *format, va_list arguments)
    SIRE_PRINTF(2, 0);
/* Adds the bytes between two `quote`s, with the escapes of the .sir format. */
SIRE_API void sire_text_quote(sire_text *text, char quote, const void *bytes, size_t length);
/* A string literal for JSON, also inside HTML. Bytes that are not UTF-8 read as Latin-1. */
SIRE_API void sire_text_json(sire_text *text, const char *bytes, size_t length);
/* Terminates the text and returns it, still owned by `text`. */
SIRE_API char *sire_text_string(sire_text *text);

static inline void sire_text_putc(sire_text *text, char c)
{
    if (text->length + 1 >= text->capacity)
        sire_text_reserve(text, 1);
    text->bytes[text->length++] = c;
}

/* The length of the UTF-8 sequence of several bytes that starts here, or 0. */
SIRE_API size_t sire_utf8_length(const unsigned char *bytes, size_t left);
/* Decimal digits, which underscores may group. */
SIRE_API bool sire_parse_number(const char *text, uint64_t *number);
/* true, yes, on or 1, and their opposites, in any case. Stores 1 or 0. */
SIRE_API bool sire_parse_flag(const char *text, uint64_t *flag);

/* Writes it all, waiting for a pipe that is full. Gives 0 or an errno. Safe in a signal handler. */
SIRE_API int sire_write_all(int file, const void *bytes, size_t length);
/* Writes the text on standard error, and releases it. */
SIRE_API void sire_flush_to_stderr(sire_text *text);

/* ---- "Did you mean": offer every candidate, then read `best`, NULL if none is close. ---- */

typedef struct sire_suggestion {
    const char *wanted;
    const char *best;
    size_t distance;
} sire_suggestion;

SIRE_API void sire_suggest(sire_suggestion *suggestion, const char *candidate);

/* ---- The stack ---- */

/* Runs `body` on a stack of up to `bytes` bytes, and returns its result. Trees and values are
 * walked recursively, so all other use of the library belongs inside one such call. */
SIRE_API int sire_with_stack(size_t bytes, int (*body)(void *), void *data);
/* Whether the stack is nearly used up. Recursion that input controls can stop in good order. */
SIRE_API bool sire_stack_is_low(void);
/* What the user would have to raise for more stack: "limits.stack", or a ulimit. Safe in a signal
 * handler. */
SIRE_API const char *sire_stack_bound(void);
/* For a SIGSEGV handler: whether the address lies just past the end of that stack. */
SIRE_API bool sire_stack_overflowed_at(const void *address);

SIRE_END_DECLARATIONS

#endif
