/* Remembering what a law of one argument gave for a nat or bar. Macros ask the same of the same
 * names over and over, such as whether one is a valid symbol, and work that out byte by byte. */
#ifndef PLAN_RECALL_H
#define PLAN_RECALL_H

#include "machine.h"

typedef enum {
    RECALL_OFF,
    RECALL_SOON, /* the laws that are compiled now get ready for it */
    RECALL_ON    /* a call that is recalled takes one step, so not where steps are shown */
} recall_mode;

/* Gives the mode before. */
recall_mode plan_set_recall(recall_mode wanted);
/* What is to run for a law that has just been compiled to `body`. */
const runnable *plan_with_recall(code *owner, const runnable *body);

#endif
