/* Printing from a debugger, where no context or buffer is at hand. */
#include "host.h"

void sire_dump(const sire_expr *e)
{
    sire_context *context = sire_new_context();
    sire_text out = {0};
    sire_print_expr(context, e, &out);
    sire_text_putc(&out, '\n');
    sire_flush_to_stderr(&out);
    sire_free_context(context);
}

static bool is_item(void *wanted, const sire_item *item)
{
    return item == wanted;
}

void sire_dump_global(const sire_global *global)
{
    sire_text out = {0};
    sire_print_options options = {sizeof options, global->item, .wants = is_item};
    sire_print(record_of(global)->program, &options, &out);
    sire_flush_to_stderr(&out);
}

void sire_dump_program(const sire_program *program)
{
    sire_text out = {0};
    sire_print(program, NULL, &out);
    sire_flush_to_stderr(&out);
}

void sire_dump_value(sire_value value)
{
    enum { MOST_BYTES = 10000 };
    sire_text out = {0};
    sire_format_value(&out, value, SIRE_AS_DATA, MOST_BYTES);
    sire_text_putc(&out, '\n');
    sire_flush_to_stderr(&out);
}
