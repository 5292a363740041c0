/* What the readers of the input languages share. */
#ifndef READERS_H
#define READERS_H

#include "../manager/host.h"

/* Letter case does not count. */
bool has_suffix(const char *text, const char *suffix);
void skip_assertions(sire_program *program);

#endif
