/* The printer's state. print.c prints items, layout.c expressions, and scopes.c picks names. */
#ifndef IR_TEXT_PRINTER_H
#define IR_TEXT_PRINTER_H

#include "sharing.h"

/* Indentation stops growing, so that deep code prints in linear size. */
enum { WIDTH = 100, INDENT = 2, MAX_INDENT = 60 };

typedef struct {
    sire_text *out;
    sire_stage stage;
    sharing values;

    size_t indent, line_start;
    size_t limit; /* while one line is attempted, where it must end; else SIZE_MAX */

    bool keeps_numbers;
    bool as_data;       /* see data.c */
    name_table taken;   /* the names in scope */
    name_table highest; /* for each word, the highest number in scope */
    sire_vars in_scope;
    const sire_var *global_self; /* prints as the name of `global` */
    const sire_global *global;
} printer;

/* `program` is NULL to print parts of one. */
printer start_printer(sire_context *context, const sire_program *program, sire_text *out);
void free_printer(printer *p);

/* Items on their way to the printer. A large constant gets a name if any two items hold it, so
 * while there are `parts` nothing can be printed before the last item is added. */
typedef struct {
    printer printer;
    sire_print_options options;
    const sire_item *waiting; /* the first that is added and not printed */
    part_list parts;
    SIRE_VECTOR(size_t) ends; /* of each waiting item's run of `parts` */
    bool wants_gap;
} listing;

void listing_start(listing *l, const sire_program *program, const sire_print_options *given,
                   sire_text *out);
/* In the program's order. */
void listing_add(listing *l, const sire_item *item);
void listing_print(listing *l);
void listing_free(listing *l);

/* Notes which binders are used. Call it on code before printing that. */
void scopes_prepare(const sire_expr *code);
bool scopes_is_used(const sire_var *var);
/* Picks a name that hides none in scope. It is not in scope itself until scopes_enter(). */
void scopes_pick(printer *p, sire_var *var);
void scopes_enter(printer *p, sire_var *var);
void scopes_leave_down_to(printer *p, size_t count);
void scopes_print(printer *p, const sire_var *var);

void layout_newline(printer *p);
/* Gives up, with false, once the text passes the limit. */
bool layout_value(printer *p, sire_value value);
void layout_versions(printer *p, const sire_global *global);
void layout_expr(printer *p, const sire_expr *e);
/* Prints the attributes of a global, a function, or both. Either may be NULL. */
void layout_attributes(printer *p, const sire_global *global, const sire_fn *fn);

#endif
