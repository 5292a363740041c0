/* Runs other programs, with no shell in between. */
#ifndef COMMON_PROCESS_H
#define COMMON_PROCESS_H

#include "flags.h"

enum { PROCESS_NOT_STARTED = -1, PROCESS_TIMED_OUT = -2, PROCESS_SIGNALLED = 128 };

/* Gives the exit code, PROCESS_SIGNALLED plus a signal, or one of the other two with errno set.
 * With `output`, collects standard output and error there, and gives up after `seconds` unless
 * that is 0. */
int run_process(const strings *arguments, sire_text *output, double seconds);

/* A monotonic clock, in seconds. */
double seconds_now(void);

/* A new empty file in $TMPDIR whose name ends in `suffix`, to be freed; or NULL with errno set. */
char *make_temporary_file(const char *stem, const char *suffix);

#endif
