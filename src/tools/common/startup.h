/* What each of our programs does to its process first. The library itself does none of this. */
#ifndef COMMON_STARTUP_H
#define COMMON_STARTUP_H

void prepare_process(void);

#endif
