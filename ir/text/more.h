/* Reading more .sir into a finished program, as a prompt does. */
#ifndef IR_TEXT_MORE_H
#define IR_TEXT_MORE_H

#include "../records.h"

/* Whether the text starts with an item, rather than an expression. */
bool starts_with_item(const char *text);
/* Adds items of the sire stage. A definition may take the name of an earlier global, which then
 * gets a number, and joins `hidden`. False after reporting an error; the items so far are still
 * there. */
bool parse_more(sire_program *program, const sire_source *source, sire_globals *hidden);

#endif
