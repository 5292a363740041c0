/* A short notation for calls of jets, in which any part may be a crash that is not yet forced.
 *
 *     name 12 "ab" b"ab"   a global; nats; a bar       !7         crashes with (7 0) when forced
 *     [a b] %[a b] #[k=v]  a row, a set and a tab      ~x         x, but suspended
 *     (f a b) <x>          a call; a pin               'x         x, evaluated beforehand
 *
 * The outermost call needs no parentheses. */
#ifndef TESTS_NOTATION_H
#define TESTS_NOTATION_H

#include <sire/host.h>

/* Gives the value of a name that is not one of std.sir, or NULL. */
typedef sire_value name_finder(const char *name);

sire_outcome run_notation(const char *text, name_finder *find, uint64_t max_steps);
/* The result as data, or how the evaluation failed. Valid until the next call. */
const char *notation_of(sire_outcome outcome);

#endif
