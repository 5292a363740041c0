/* raise.c decides which values become globals, and body.c reads a law as a function. */
#ifndef PLUGINS_RAISE_H
#define PLUGINS_RAISE_H

#include <sire/known.h>
#include <sire/plugin.h>

/* Code that has this value, or behaves as it does. */
sire_expr *code_for(sire_run *run, sire_value value, sire_loc loc);
/* Whether the value is a law, or a pin of one, that is code and can be read in reasonable time. */
bool can_raise(sire_run *run, sire_value value);
sire_expr *raise_function(sire_run *run, sire_value value, sire_loc loc);
/* Turns (<66> ("Add" x y)) into a call of the operation's wrapper. Gives any other code as it is.
 */
sire_expr *wrap_request(sire_run *run, sire_expr *e, bool asks_first);

#endif
