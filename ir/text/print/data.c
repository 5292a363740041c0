/* Prints a value as the data that it is, and breaks it into lines: rows, bars, sets and tabs have
 * forms of their own. Inside a law all is code, so there a row of reaver stays an application. */
#include "printer.h"

#include <stdlib.h>
#include <string.h>

#include <sire/target.h>

typedef struct {
    printer *p;
    sire_text token;
    bool is_in_law;
} data_printer;

/* The least room for which it is worth starting a long token on the line at hand. */
enum { LEAST_ROOM = 20, CLOSING_ROOM = 6 };

static size_t column(const printer *p)
{
    return p->out->length - p->line_start;
}

static bool may_break(const printer *p)
{
    return p->limit == SIZE_MAX;
}

static size_t escape_length(const char *text)
{
    return *text != '\\' ? 1 : text[1] == 'x' ? strlen("\\xHH") : strlen("\\n");
}

/* A string goes on after a backslash, and a number after an underscore. */
static void put_token(data_printer *d)
{
    printer *p = d->p;
    const char *at = sire_text_string(&d->token);
    const char *end = at + d->token.length;
    bool is_string = end[-1] == '"';
    if (!may_break(p) || d->token.length <= WIDTH - MAX_INDENT) {
        sire_text_add(p->out, at, d->token.length);
        return;
    }
    for (const char *start = at; at < end; at += escape_length(at)) {
        bool breaks = column(p) + CLOSING_ROOM >= WIDTH && at > start + 2 && at + 2 < end;
        if (breaks) {
            sire_text_putc(p->out, is_string ? '\\' : '_');
            layout_newline(p);
        }
        if (breaks && *at == ' ')
            sire_text_puts(p->out, "\\x20");
        else
            sire_text_add(p->out, at, escape_length(at));
    }
}

static bool put_value(data_printer *d, sire_value value);

static bool is_named(const data_printer *d, sire_value value)
{
    return sharing_spell(&d->p->values, value, NULL);
}

static bool put_entry(data_printer *d, sire_value key, sire_value value)
{
    if (key) {
        put_value(d, key);
        sire_text_putc(d->p->out, '=');
    }
    return put_value(d, value);
}

/* After a space if it fits there, and else on a new line. */
static bool put_next(data_printer *d, sire_value key, sire_value value)
{
    printer *p = d->p;
    size_t start = p->out->length;
    size_t limit = p->limit;
    sire_text_putc(p->out, ' ');
    p->limit = may_break(p) ? p->line_start + WIDTH - CLOSING_ROOM : limit;
    bool fits = put_entry(d, key, value);
    p->limit = limit;
    if (fits || !may_break(p))
        return fits;
    /* The forms of a law nest deeply, so one that is long starts where it stands. */
    bool stays = d->is_in_law && sire_kind_of(value) == SIRE_APP &&
                 start - p->line_start + 2 * (size_t)LEAST_ROOM < WIDTH;
    p->out->length = start + stays;
    if (!stays)
        layout_newline(p);
    return put_entry(d, key, value);
}

static bool put_items(data_printer *d, const char *brackets, sire_value keys, sire_value whole,
                      sire_value (*item)(sire_value whole, size_t index))
{
    printer *p = d->p;
    size_t step = d->is_in_law && *brackets == '(' ? 0 : INDENT;
    bool fits = true;
    sire_text_add(p->out, brackets, strlen(brackets) - 1);
    p->indent += step;
    for (size_t i = 0; fits && item(whole, i); i++)
        fits = (i ? put_next : put_entry)(d, keys ? sire_row_item(keys, i) : NULL, item(whole, i));
    p->indent -= step;
    sire_text_putc(p->out, brackets[strlen(brackets) - 1]);
    return fits && p->out->length <= p->limit;
}

static sire_value row_item(sire_value row, size_t index)
{
    return index < sire_row_length(row) ? sire_row_item(row, index) : NULL;
}

static sire_value argument(sire_value app, size_t index)
{
    return sire_part_of(app, index + 1);
}

static sire_value law_part(sire_value law, size_t index)
{
    sire_value parts[] = {sire_law_name(law), sire_law_arity(law), sire_law_body(law), NULL};
    return parts[index];
}

static bool put_law(data_printer *d, sire_value law)
{
    bool was_in_law = d->is_in_law;
    d->is_in_law = true;
    bool fits = put_items(d, "{}", NULL, law, law_part);
    d->is_in_law = was_in_law;
    return fits;
}

static bool put_leaf(data_printer *d, sire_value value)
{
    sire_text bytes = {0};
    d->token.length = 0;
    if (sire_kind_of(value) == SIRE_NAT) {
        sire_format_nat(&d->token, value, SIRE_NAT_GUESS);
    } else {
        sire_nat_bytes(sire_law_body(value), &bytes);
        sire_text_putc(&d->token, 'b');
        sire_text_quote(&d->token, '"', bytes.bytes, bytes.length - 1);
    }
    free(bytes.bytes);
    put_token(d);
    return d->p->out->length <= d->p->limit;
}

/* Data of which a part has a name is printed in those parts. */
static sire_shape shape_to_print(const data_printer *d, sire_value value)
{
    sire_shape shape = sire_shape_of(value);
    if (shape == SIRE_TAB && is_named(d, sire_tab_keys(value)))
        return SIRE_NO_SHAPE;
    for (size_t i = 0; shape != SIRE_ROW && shape && sire_part_of(value, i); i++)
        if (is_named(d, sire_part_of(value, i)))
            return SIRE_NO_SHAPE;
    return shape;
}

static bool put_value(data_printer *d, sire_value value)
{
    printer *p = d->p;
    if (p->out->length > p->limit || sharing_spell(&p->values, value, p->out))
        return p->out->length <= p->limit;
    sire_value_kind kind = sire_kind_of(value);
    sire_shape shape = shape_to_print(d, value);
    if (kind == SIRE_NAT || shape == SIRE_BAR)
        return put_leaf(d, value);
    if (shape == SIRE_ROW)
        return put_items(d, "[]", NULL, value, row_item);
    if (shape == SIRE_SET)
        return put_items(d, "%[]", NULL, sire_law_body(value), row_item);
    if (shape == SIRE_TAB)
        return put_items(d, "#[]", sire_tab_keys(value), sire_tab_values(value), row_item);
    if (kind == SIRE_LAW)
        return put_law(d, value);
    if (kind == SIRE_APP && !d->is_in_law && sire_current_target()->nats_are_data &&
        sire_app_head(value) == sire_nat(0))
        return put_items(d, "[]", NULL, value, argument);
    return put_items(d, kind == SIRE_PIN ? "<>" : "()", NULL, value, sire_part_of);
}

bool layout_value(printer *p, sire_value value)
{
    if (!p->as_data)
        return sharing_print(&p->values, value, p->out, p->limit);
    data_printer d = {p, {0}, false};
    size_t step = sire_kind_of(value) == SIRE_NAT || sire_shape_of(value) == SIRE_BAR ? INDENT : 0;
    p->indent += step;
    bool fits = put_value(&d, value);
    p->indent -= step;
    free(d.token.bytes);
    return fits;
}
