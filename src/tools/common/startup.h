/* What each of our programs does to its process first. The library itself does none of this. */
#ifndef COMMON_STARTUP_H
#define COMMON_STARTUP_H

void prepare_process(void);
/* The path of one of our other programs, to be freed. */
char *path_beside_this_program(const char *name);

#endif
