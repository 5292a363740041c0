/* Random programs that are valid, end, and do not crash. */
#ifndef GEN_GENERATE_H
#define GEN_GENERATE_H

#include <sire/support.h>

/* Appends a program with that many globals before its @main. One seed gives one program. */
void generate_program(sire_text *out, uint64_t seed, size_t globals);

#endif
