/* Values as text, without sharing: for results and for messages. */
#include "data.h"
#include "machine.h"
#include "nat.h"

#include <ctype.h>

typedef struct {
    sire_text *out;
    size_t end;
    bool brief, cut;
} formatter;

static bool is_printable(const byte_view *view)
{
    for (size_t i = 0; i < view->length; i++) {
        uint8_t c = view->bytes[i];
        if ((c < ' ' || c > '~') && c != '\n' && c != '\t')
            return false;
    }
    return view->length > 0;
}

/* Many ordinary numbers are a few printable bytes, so a short string must look like a word. */
static bool looks_like_text(const byte_view *view)
{
    if (view->length > 4)
        return true;
    for (size_t i = 0; i < view->length; i++) {
        uint8_t c = view->bytes[i];
        if (!islower(c) && (view->length < 3 || !(isupper(c) || c == '_')))
            return false;
    }
    return view->length > 1;
}

void sire_format_nat(sire_text *out, sire_value nat, sire_nat_style style)
{
    if (style != SIRE_NAT_DECIMAL && nat_clamped(nat) >= ' ') {
        byte_view view;
        nat_view(nat, &view);
        if (is_printable(&view) && (style == SIRE_NAT_STRING || looks_like_text(&view))) {
            sire_text_quote(out, '"', view.bytes, view.length);
            return;
        }
    }
    nat_decimal(nat, out);
}

static void put_value(formatter *f, value v);

static void put_list(formatter *f, const char *open, value row, const char *close)
{
    sire_text_puts(f->out, open);
    for (size_t i = 0; i < length_of(row) && !f->cut; i++) {
        if (i > 0)
            sire_text_putc(f->out, ' ');
        put_value(f, *item_at(row, i));
    }
    sire_text_puts(f->out, close);
}

static void put_tab(formatter *f, value tab)
{
    sire_text_puts(f->out, "#[");
    for (size_t i = 0; i < length_of(sire_tab_keys(tab)) && !f->cut; i++) {
        if (i > 0)
            sire_text_putc(f->out, ' ');
        put_value(f, *item_at(sire_tab_keys(tab), i));
        sire_text_putc(f->out, '=');
        put_value(f, *item_at(sire_tab_values(tab), i));
    }
    sire_text_putc(f->out, ']');
}

/* The forms that only messages use. */
static bool put_briefly(formatter *f, value v)
{
    sire_shape shape = sire_shape_of(v);
    if (shape == SIRE_BAR) {
        byte_view view;
        bar_view(v, &view);
        size_t room = f->end - f->out->length;
        sire_text_putc(f->out, 'b');
        sire_text_quote(f->out, '"', view.bytes, view.length < room ? view.length : room);
    } else if (shape == SIRE_SET) {
        put_list(f, "%[", set_keys(v), "]");
    } else if (shape == SIRE_TAB) {
        put_tab(f, v);
    } else if (kind_of(v) == SIRE_PIN && kind_of(as_pin(v)->item) == SIRE_LAW &&
               as_pin(v)->item->flags == 0) {
        sire_text_putc(f->out, '<');
        sire_format_nat(f->out, as_law(as_pin(v)->item)->name, SIRE_NAT_STRING);
        sire_text_putc(f->out, '>');
    } else if (is_nat(v) && nat_bit_length(v) / 8 > f->end) {
        sire_text_printf(f->out, "(a nat of %llu bits)", (unsigned long long)nat_bit_length(v));
    } else {
        return false;
    }
    return true;
}

static void put_value(formatter *f, value v)
{
    if (f->cut)
        return;
    if (f->out->length >= f->end || plan_stack_is_low()) {
        sire_text_puts(f->out, "...");
        f->cut = true;
        return;
    }
    if (f->brief && put_briefly(f, v))
        return;
    if (is_nat(v)) {
        sire_format_nat(f->out, v, SIRE_NAT_GUESS);
    } else if (is_row(v)) {
        put_list(f, "[", v, "]");
    } else if (v->kind == SIRE_PIN) {
        sire_text_putc(f->out, '<');
        put_value(f, as_pin(v)->item);
        sire_text_putc(f->out, '>');
    } else if (v->kind == SIRE_LAW) {
        sire_text_putc(f->out, '{');
        sire_format_nat(f->out, as_law(v)->name, SIRE_NAT_STRING);
        sire_text_putc(f->out, ' ');
        nat_decimal(as_law(v)->arity, f->out);
        sire_text_putc(f->out, ' ');
        put_value(f, as_law(v)->body);
        sire_text_putc(f->out, '}');
    } else {
        sire_text_putc(f->out, '(');
        put_value(f, as_app(v)->head);
        for (uint32_t i = 0; i < v->count && !f->cut; i++) {
            sire_text_putc(f->out, ' ');
            put_value(f, as_app(v)->args[i]);
        }
        sire_text_putc(f->out, ')');
    }
}

bool sire_format_value(sire_text *out, sire_value v, sire_value_style style, size_t limit)
{
    formatter f = {out, out->length + limit, style == SIRE_IN_BRIEF, false};
    if (is_nat(v) && !f.brief)
        nat_decimal(v, out);
    else
        put_value(&f, v);
    return !f.cut;
}
