/* Differences between two texts, by lines. */
#ifndef COMMON_DIFF_H
#define COMMON_DIFF_H

#include <sire/support.h>

typedef struct {
    char sign; /* ' ' in both, '-' only before, '+' only after */
    const char *text;
    size_t length; /* without the newline */
} diff_line;

typedef SIRE_VECTOR(diff_line) diff_lines;

diff_lines diff_texts(const char *before, const char *after);

#endif
