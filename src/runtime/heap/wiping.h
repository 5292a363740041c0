/* Clearing the stack. A frame has words that are written only on some paths, and there the
 * collector would find what earlier calls have left. */
#ifndef PLAN_WIPING_H
#define PLAN_WIPING_H

#include "../values/object.h"

typedef uint64_t two_words __attribute__((vector_size(16)));

/* Gives the function a frame of so many zeros. Not by memset: around a call, the top of that frame
 * would hold registers and padding. */
#define PLAN_WIPE(words)                                                             \
    do {                                                                             \
        volatile two_words below[(words) / 2];                                       \
        _Pragma("GCC unroll 12") for (size_t i = 0; i < (words) / 2; i++) below[i] = \
            (two_words){0};                                                          \
        (void)below;                                                                 \
    } while (0)

/* For where a stream has just been made, and before code that waits for its consumer. It must be
 * followed by a return or a tail call. */
ALWAYS_INLINE void plan_wipe_here(void)
{
    PLAN_WIPE(24);
}

/* The same as a function, to be called in tail position. It gives its argument. */
value plan_wipe_top_of_stack(value result);
/* Clears far more, and as a tail call its caller's frame too. It gives its argument. */
void *plan_wipe_dead_stack(void *result);

/* Clang makes no tail call by itself once a local's address has been passed on. */
#if __has_attribute(musttail)
#define LEAVING_FRAME __attribute__((musttail))
#else
#define LEAVING_FRAME
#endif

/* An empty frame has a word of padding, which nothing writes. This saves a register there. */
#define PLAN_FILL_FRAME() __asm__ volatile("" : : "r"(__builtin_frame_address(0)))

#endif
