/* Printing a program while it is read, for a run that has no pass to keep it for. */
#ifndef IR_TEXT_REPRINT_H
#define IR_TEXT_REPRINT_H

#include "../tree/verify.h"
#include "print/printer.h"

typedef struct {
    sire_text *out;
    bool is_started, is_broken;
    const sire_item *last; /* that has been taken */
    verifier verifier;
    listing listing;
} reprinter;

/* As sire_parse(), and appends what sire_print() would. Unless it is at a stage of values, the
 * program is then hollow, and good only to be freed. */
sire_program *parse_and_print(sire_context *context, const sire_source *source, sire_text *out);

/* Verifies the items that are new, prints them if it can, and then lets go of their code. */
void reprint_new_items(reprinter *r, sire_program *program);
/* Whether the program is valid. */
bool reprint_finish(reprinter *r, sire_program *program, bool is_read);

#endif
