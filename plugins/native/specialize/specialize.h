/* specialize.c decides which versions to add, and copy.c makes them. */
#ifndef SPECIALIZE_H
#define SPECIALIZE_H

#include <sire/plugin.h>

/* Of a baseline value: arithmetic will want it as a word. */
#define WANTED(value) ((value)->scratch.number)

/* Adds a version after `last` that takes words where `words` is true. With `guesses` it has
 * checkpoints. */
void add_word_version(sire_run *run, sire_global *global, sire_version *last, const bool *words,
                      bool guesses);

#endif
