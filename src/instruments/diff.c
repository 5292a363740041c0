/* A longest common subsequence of lines, after the common start and end are set aside. */
#include "diff.h"

#include <stdlib.h>
#include <string.h>

/* A larger middle counts as replaced whole. */
enum { MOST_CELLS = 1 << 22 };

static diff_lines split(const char *text, char sign)
{
    diff_lines lines = {0};
    while (*text) {
        size_t length = strcspn(text, "\n");
        SIRE_PUSH(&lines, ((diff_line){sign, text, length}));
        text += length + (text[length] == '\n');
    }
    return lines;
}

static bool same(const diff_line *a, const diff_line *b)
{
    return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

static void keep(diff_lines *out, diff_line line)
{
    line.sign = ' ';
    SIRE_PUSH(out, line);
}

static void diff_middle(diff_lines *out, const diff_line *a, size_t a_count, const diff_line *b,
                        size_t b_count)
{
    size_t width = b_count + 1;
    bool is_small = a_count < MOST_CELLS / width;
    uint32_t *common = is_small ? sire_alloc((a_count + 1) * width, sizeof *common) : NULL;
    for (size_t i = a_count; common && i-- > 0;) {
        for (size_t j = b_count; j-- > 0;) {
            uint32_t *cell = &common[i * width + j];
            *cell = same(&a[i], &b[j]) ? cell[width + 1] + 1
                                       : (cell[width] > cell[1] ? cell[width] : cell[1]);
        }
    }
    for (size_t i = 0, j = 0; i < a_count || j < b_count;) {
        bool both_go_on = common && i < a_count && j < b_count;
        if (both_go_on && same(&a[i], &b[j])) {
            keep(out, a[i++]);
            j++;
        } else if (both_go_on ? common[(i + 1) * width + j] >= common[i * width + j + 1]
                              : i < a_count) {
            SIRE_PUSH(out, a[i++]);
        } else {
            SIRE_PUSH(out, b[j++]);
        }
    }
    free(common);
}

diff_lines diff_texts(const char *before, const char *after)
{
    diff_lines a = split(before, '-');
    diff_lines b = split(after, '+');
    diff_lines out = {0};
    size_t start = 0;
    size_t end = 0;
    for (; start < a.count && start < b.count && same(&a.items[start], &b.items[start]); start++)
        keep(&out, a.items[start]);
    while (start + end < a.count && start + end < b.count &&
           same(&a.items[a.count - 1 - end], &b.items[b.count - 1 - end]))
        end++;
    diff_middle(&out, a.count ? a.items + start : NULL, a.count - start - end,
                b.count ? b.items + start : NULL, b.count - start - end);
    for (; end > 0; end--)
        keep(&out, a.items[a.count - end]);
    free(a.items);
    free(b.items);
    return out;
}
