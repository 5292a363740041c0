#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    size_t size = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    volatile unsigned long *row = size ? calloc(size, sizeof *row) : NULL;
    if (!row)
        return 1;
    for (size_t i = 0; i < size; i++)
        row[i] = 100;
    for (size_t i = 0; i < size; i++)
        row[i] = 3 * i;
    printf("%lu\n", row[size - 1]);
    free((void *)row);
    return 0;
}
