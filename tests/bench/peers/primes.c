/* The divisions that the chain of filters makes, without the laziness. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    size_t wanted = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    unsigned long *primes = wanted ? calloc(wanted, sizeof *primes) : NULL;
    if (!primes)
        return 1;
    for (size_t count = 0, candidate = 2; count < wanted; candidate++) {
        size_t passed = 0;
        while (passed < count && candidate % primes[passed] != 0)
            passed++;
        if (passed == count)
            primes[count++] = candidate;
    }
    printf("%lu\n", primes[wanted - 1]);
    free(primes);
    return 0;
}
