/* Holding back the signals that end a process, while there is something to clean up. */
#ifndef SUPPORT_INTERRUPTS_H
#define SUPPORT_INTERRUPTS_H

#include <signal.h>

/* Those that are not ignored. One that is, as under nohup, would still show as pending. */
sigset_t interrupt_signals(void);
/* Gives the mask to hand to release_interrupts(). */
sigset_t hold_interrupts(void);
void release_interrupts(const sigset_t *before);
/* The number of one that is being held back, or 0. */
int waiting_interrupt(void);

#endif
