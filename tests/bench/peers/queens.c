#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct queen {
    unsigned long column;
    const struct queen *above;
} queen;

static bool is_safe(unsigned long column, const queen *q)
{
    for (unsigned long distance = 1; q; q = q->above, distance++)
        if (q->column == column || q->column + distance == column || column + distance == q->column)
            return false;
    return true;
}

static unsigned long solutions(unsigned long size, unsigned long left, const queen *placed)
{
    unsigned long count = left == 0;
    for (unsigned long column = 0; left > 0 && column < size; column++)
        if (is_safe(column, placed))
            count += solutions(size, left - 1, &(queen){column, placed});
    return count;
}

int main(int argc, char **argv)
{
    unsigned long size = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    return argc != 2 || printf("%lu\n", solutions(size, size, NULL)) < 0;
}
