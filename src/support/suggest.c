/* Finds the nearest name to a misspelt one. */
#include <sire/support.h>

#include <ctype.h>
#include <string.h>

enum { LONGEST = 64 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edit distance that ignores case, and counts a swap of neighbours as one edit. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1, above[j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

static size_t common_start(const char *a, const char *b)
{
    size_t length = 0;
    while (a[length] && a[length] == b[length])
        length++;
    return length;
}

/* Of two that are as near: a slip is likelier late in a word, and a key is likelier to be missed
 * than a wrong one hit. So for "ad", "add" beats both "and" and "id". */
static bool is_likelier(const char *wanted, const char *a, const char *b)
{
    size_t in_a = common_start(wanted, a);
    size_t in_b = common_start(wanted, b);
    return in_a != in_b ? in_a > in_b : strlen(a) > strlen(wanted) && strlen(b) <= strlen(wanted);
}

void sire_suggest(sire_suggestion *suggestion, const char *candidate)
{
    size_t wanted_length = strlen(suggestion->wanted);
    size_t length = strlen(candidate);
    if (wanted_length > LONGEST || length > LONGEST)
        return;
    size_t most_edits = (wanted_length + 2) / 3;
    if (length > wanted_length + most_edits || wanted_length > length + most_edits)
        return;
    size_t edits = distance(suggestion->wanted, wanted_length, candidate, length);
    bool close = edits <= most_edits && edits < wanted_length;
    if (close && (!suggestion->best || edits < suggestion->distance ||
                  (edits == suggestion->distance &&
                   is_likelier(suggestion->wanted, candidate, suggestion->best)))) {
        suggestion->best = candidate;
        suggestion->distance = edits;
    }
}
