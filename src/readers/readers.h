/* What the readers of the input languages share. */
#ifndef READERS_H
#define READERS_H

#include <sire/compiler.h>

/* What reads on in the scope that an input has ended with. Each function is handed `state`. */
typedef struct {
    void *state;
    sire_value_style style;
    /* Runs commands, and appends the value of each expression. False after reporting an error. */
    bool (*read)(void *state, const sire_source *source, sire_text *out);
    /* One expression; NULL after reporting an error. */
    sire_expr *(*read_expression)(void *state, const sire_source *source);
    /* Appends those in scope, as the language writes them. They are the context's. */
    void (*list_names)(void *state, sire_strings *names);
    void (*release)(void *state);
} open_scope;

/* Letter case does not count. */
bool has_suffix(const char *text, const char *suffix);
void skip_assertions(sire_program *program);
bool skips_assertions(sire_context *context);
/* sire_read_input(), which leaves the scope open unless that is NULL. */
sire_status read_input(sire_context *context, sire_program_input *input, sire_program **program,
                       open_scope *scope);
open_scope open_sir_scope(sire_program *program);
/* Appends the value on a line of its own, as a prompt shows it. */
void show_value(sire_value value, sire_value_style style, sire_text *out);
/* The global that a user means by the name, with or without its '@'; NULL after reporting an error.
 */
sire_global *find_named_global(const sire_program *program, const char *name, bool last_wins,
                               const char *asker);

#endif
