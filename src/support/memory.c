/* Allocation that cannot fail, and arenas. */
#include "address_space.h"
#include "sanitizer.h"

#include <sire/support.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LONGEST_FATAL = 16 << 10, FIRST_CHUNK = 16 << 10 };

struct sire_arena_chunk {
    struct sire_arena_chunk *older;
    size_t size;
};

/* It takes no memory, since that may be what has run out. */
void sire_fatal(sire_status status, const char *format, ...)
{
    char message[LONGEST_FATAL] = "error: ";
    size_t start = strlen(message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + start, sizeof message - start, format, arguments);
    va_end(arguments);
    size_t length = strlen(message);
    message[length] = '\n';
    sire_write_all(STDERR_FILENO, message, length + 1);
    exit((int)status);
}

static void *checked(void *memory)
{
    if (!memory && find_address_limit().name)
        sire_fatal(SIRE_BAD_INPUT, "out of memory; raise %s", address_limit_name());
    if (!memory)
        sire_fatal(SIRE_BAD_INPUT, "out of memory");
    return memory;
}

void *sire_alloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *sire_realloc(void *memory, size_t count, size_t size)
{
    return checked(reallocarray(memory, count ? count : 1, size ? size : 1));
}

char *sire_format(const char *format, ...)
{
    sire_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&text, format, arguments);
    va_end(arguments);
    return sire_text_string(&text);
}

/* Page faults are a large share of a big compilation, so big chunks ask for huge pages. */
static bool is_mapped(size_t size)
{
#ifdef HAS_ADDRESS_SANITIZER
    (void)size;
    return false; /* it would neither check mapped memory nor follow the pointers in it */
#else
    return size >= HUGE_PAGE;
#endif
}

static struct sire_arena_chunk *new_chunk(size_t size)
{
    struct sire_arena_chunk *chunk = NULL;
    if (!is_mapped(size)) {
        chunk = sire_alloc(1, size);
    } else {
        size = (size + HUGE_PAGE - 1) & ~(size_t)(HUGE_PAGE - 1);
        chunk = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        chunk = checked(chunk == MAP_FAILED ? NULL : chunk);
        madvise(chunk, size, MADV_HUGEPAGE);
    }
    chunk->size = size;
    return chunk;
}

static void free_chunks(struct sire_arena_chunk *chunk)
{
    while (chunk) {
        struct sire_arena_chunk *older = chunk->older;
        if (!is_mapped(chunk->size))
            free(chunk);
        else
            munmap(chunk, chunk->size);
        chunk = older;
    }
}

void *sire_arena_refill(sire_arena *arena, size_t size)
{
    size_t wanted = arena->size < FIRST_CHUNK ? FIRST_CHUNK : arena->size;
    if (wanted > HUGE_PAGE / 8)
        wanted = (size_t)2 * HUGE_PAGE;
    if (wanted < size + sizeof *arena->chunks)
        wanted = size + sizeof *arena->chunks;
    struct sire_arena_chunk *chunk = new_chunk(wanted);
    chunk->older = arena->chunks;
    arena->chunks = chunk;
    arena->size += chunk->size;
    arena->next = (char *)(chunk + 1) + size;
    arena->end = (char *)chunk + chunk->size;
    return chunk + 1;
}

void *sire_arena_copy(sire_arena *arena, const void *memory, size_t size)
{
    void *copy = sire_arena_alloc(arena, size);
    return size ? memcpy(copy, memory, size) : copy;
}

void sire_arena_reset(sire_arena *arena)
{
    struct sire_arena_chunk *newest = arena->chunks;
    if (!newest)
        return;
    free_chunks(newest->older);
    newest->older = NULL;
    char *start = (char *)(newest + 1);
    memset(start, 0, (size_t)(arena->next - start));
    arena->next = start;
    arena->size = newest->size;
}

void sire_arena_free(sire_arena *arena)
{
    free_chunks(arena->chunks);
    *arena = (sire_arena){0};
}
