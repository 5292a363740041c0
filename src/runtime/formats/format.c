/* Values as text, without sharing: for results and for messages. */
#include "../eval/machine.h"
#include "../values/data.h"
#include "../values/nat.h"
#include "unshared.h"

#include <ctype.h>
#include <string.h>

#include <sire/target.h>

/* A nat is never cut in the middle, so it may pass the limit by this much. */
enum { NAT_OVERRUN = 4096, SHORTEST_ARGUMENT = 2, PRINTED_ON_TRUST = 1 << 20 };

typedef struct {
    sire_text *out;
    size_t end;
    sire_value_style style;
    sire_ending cut;     /* why the text ends in "..."; SIRE_RETURNED until then */
    size_t laws_entered; /* whose code looks like the rows of reaver */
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

/* Decimal takes far longer to make than to measure: a bit is a little over 0.3 digits. */
static bool overruns(const formatter *f, value nat, bool may_be_text)
{
    size_t room = f->end - f->out->length;
    uint64_t digits = nat_bit_length(nat) * 301 / 1000;
    if (digits <= NAT_OVERRUN || digits - NAT_OVERRUN <= room)
        return false;
    byte_view view;
    nat_view(nat, &view);
    return !may_be_text || view.length > room + NAT_OVERRUN || !is_printable(&view);
}

static void cut_short(formatter *f, sire_ending why)
{
    sire_text_puts(f->out, "...");
    f->cut = why;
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

/* Sire reads a name there as its letters. */
static void put_key(formatter *f, value key)
{
    byte_view view;
    nat_view(to_nat(key), &view);
    bool is_name = f->style == SIRE_AS_SIRE && view.length > 0 && view.length < NAT_OVERRUN &&
                   islower(view.bytes[0]);
    for (size_t i = 0; is_name && i < view.length; i++)
        is_name = isalpha(view.bytes[i]) || view.bytes[i] == '_';
    if (is_name)
        sire_text_add(f->out, view.bytes, view.length);
    else
        put_value(f, key);
}

/* After Sire's `=`, a value that has a rune of its own needs parentheses. */
static void put_tab_item(formatter *f, value item)
{
    size_t start = f->out->length;
    put_value(f, item);
    if (f->style != SIRE_AS_SIRE || f->cut || !strchr("%#bx", f->out->bytes[start]))
        return;
    sire_text_puts(f->out, "))");
    memmove(f->out->bytes + start + 1, f->out->bytes + start, f->out->length - start - 2);
    f->out->bytes[start] = '(';
}

static void put_tab(formatter *f, value tab)
{
    sire_text_puts(f->out, "#[");
    for (size_t i = 0; i < length_of(sire_tab_keys(tab)) && !f->cut; i++) {
        if (i > 0)
            sire_text_putc(f->out, ' ');
        put_key(f, *item_at(sire_tab_keys(tab), i));
        sire_text_putc(f->out, '=');
        put_tab_item(f, *item_at(sire_tab_values(tab), i));
    }
    sire_text_putc(f->out, ']');
}

static bool is_brief(const formatter *f)
{
    return f->style == SIRE_IN_BRIEF || f->style == SIRE_AS_SIRE;
}

/* Sire writes text as a word after a prefix, or else between quotes or braces. It has no escapes,
 * so this gives false for other bytes. */
static bool put_sire_text(formatter *f, const char *prefix, const byte_view *view)
{
    const char *bytes = (const char *)view->bytes;
    bool is_word = view->length > 0 && !isdigit(view->bytes[0]);
    for (size_t i = 0; i < view->length; i++) {
        if (!isprint(view->bytes[i]))
            return false;
        is_word &= isalnum(view->bytes[i]) || bytes[i] == '_';
    }
    bool has_braces = memchr(bytes, '{', view->length) || memchr(bytes, '}', view->length);
    if (has_braces && memchr(bytes, '"', view->length))
        return false;
    sire_text_puts(f->out, is_word || *prefix != '%' ? prefix : "");
    sire_text_printf(f->out,
                     is_word      ? "%.*s"
                     : has_braces ? "\"%.*s\""
                                  : "{%.*s}",
                     (int)view->length, bytes);
    return true;
}

static void put_bar(formatter *f, value bar)
{
    byte_view view;
    bar_view(bar, &view);
    size_t room = f->end - f->out->length;
    view.length = view.length < room ? view.length : room;
    if (f->style != SIRE_AS_SIRE) {
        sire_text_putc(f->out, 'b');
        sire_text_quote(f->out, '"', view.bytes, view.length);
    } else if (!put_sire_text(f, "b#", &view)) {
        sire_text_puts(f->out, "x#");
        for (size_t i = 0; i < view.length; i++)
            sire_text_printf(f->out, "%02x", view.bytes[i]);
    }
}

static bool put_data(formatter *f, value v)
{
    sire_shape shape = sire_shape_of(v);
    if (shape == SIRE_BAR)
        put_bar(f, v);
    else if (shape == SIRE_SET)
        put_list(f, "%[", set_keys(v), "]");
    else if (shape == SIRE_TAB)
        put_tab(f, v);
    return shape == SIRE_BAR || shape == SIRE_SET || shape == SIRE_TAB;
}

static bool put_briefly(formatter *f, value v)
{
    byte_view view;
    if (kind_of(v) == SIRE_PIN && kind_of(as_pin(v)->item) == SIRE_LAW &&
        as_pin(v)->item->flags == 0 && is_nat(as_law(as_pin(v)->item)->name)) {
        sire_text_putc(f->out, '<');
        sire_format_nat(f->out, as_law(as_pin(v)->item)->name, SIRE_NAT_STRING);
        sire_text_putc(f->out, '>');
    } else if (is_nat(v) && nat_bit_length(v) / 8 > f->end) {
        sire_text_printf(f->out, "(a nat of %llu bits)", (unsigned long long)nat_bit_length(v));
    } else if (is_nat(v) && f->style == SIRE_AS_SIRE) {
        nat_view(v, &view);
        if (!looks_like_text(&view) || !put_sire_text(f, "%", &view))
            nat_decimal(v, f->out);
    } else {
        return false;
    }
    return true;
}

static void put_app(formatter *f, value v)
{
    bool as_row =
        f->style != SIRE_IN_FULL && !f->laws_entered && sire_is_row_head(as_app(v)->head, v->count);
    sire_text_putc(f->out, as_row ? '[' : '(');
    if (!as_row)
        put_value(f, as_app(v)->head);
    for (uint32_t i = 0; i < v->count && !f->cut; i++) {
        sire_text_puts(f->out, as_row && i == 0 ? "" : " ");
        put_value(f, as_app(v)->args[i]);
    }
    sire_text_putc(f->out, as_row ? ']' : ')');
}

static void put_value(formatter *f, value v)
{
    if (f->cut)
        return;
    if (f->out->length >= f->end || plan_stack_is_low()) {
        cut_short(f, f->out->length >= f->end ? SIRE_TOO_LARGE : SIRE_OUT_OF_STACK);
        return;
    }
    if ((f->style != SIRE_IN_FULL && put_data(f, v)) || (is_brief(f) && put_briefly(f, v)))
        return;
    if (is_nat(v) && overruns(f, v, true)) {
        cut_short(f, SIRE_TOO_LARGE);
    } else if (is_nat(v)) {
        sire_format_nat(f->out, v, SIRE_NAT_GUESS);
    } else if (is_row(v)) {
        put_list(f, "[", v, "]");
    } else if (v->kind == SIRE_PIN) {
        sire_text_putc(f->out, '<');
        put_value(f, as_pin(v)->item);
        sire_text_putc(f->out, '>');
    } else if (v->kind == SIRE_LAW) {
        sire_text_putc(f->out, '{');
        if (is_nat(as_law(v)->name))
            sire_format_nat(f->out, as_law(v)->name, SIRE_NAT_STRING);
        else
            put_value(f, as_law(v)->name);
        sire_text_putc(f->out, ' ');
        nat_decimal(as_law(v)->arity, f->out);
        sire_text_putc(f->out, ' ');
        f->laws_entered++;
        put_value(f, body_of(v));
        f->laws_entered--;
        sire_text_putc(f->out, '}');
    } else {
        put_app(f, v);
    }
}

static sire_ending format(sire_text *out, value v, sire_value_style style, size_t limit)
{
    size_t end = limit < SIZE_MAX - out->length ? out->length + limit : SIZE_MAX;
    formatter f = {out, end, style, SIRE_RETURNED, 0};
    if (!is_nat(v) || is_brief(&f))
        put_value(&f, v);
    else if (overruns(&f, v, false))
        cut_short(&f, SIRE_TOO_LARGE);
    else
        nat_decimal(v, out);
    return f.cut;
}

bool sire_format_value(sire_text *out, sire_value v, sire_value_style style, size_t limit)
{
    return format(out, v, style, limit) == SIRE_RETURNED;
}

/* Most results are short. Any other is measured before it is written. */
sire_ending sire_format_result(sire_text *out, sire_value v)
{
    size_t start = out->length;
    sire_ending ending = format(out, v, SIRE_IN_FULL, PRINTED_ON_TRUST);
    if (ending != SIRE_TOO_LARGE ||
        plan_unshared_size(v, SHORTEST_ARGUMENT, true) > SIRE_LARGEST_PRINTED)
        return ending;
    out->length = start;
    return format(out, v, SIRE_IN_FULL, SIRE_LARGEST_PRINTED);
}
