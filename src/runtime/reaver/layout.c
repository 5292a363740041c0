/* Breaks a document into lines. A pin's hash is that of its text, so each space here counts. */
#include "document.h"

#include <string.h>

enum { FILE_WIDTH = 80, TRACE_WIDTH = 50, INDENT = 2, AFTER_KEYWORD = 6 };

typedef struct {
    sire_text *out;
    int64_t width;
} page;

static void put_span(const page *p, span text)
{
    sire_text_add(p->out, text.bytes, text.length);
}

static void new_line(const page *p, int64_t column)
{
    sire_text_putc(p->out, '\n');
    while (column-- > 0)
        sire_text_putc(p->out, ' ');
    if (p->out->length > (size_t)1 << 30)
        plan_fail(SIRE_TOO_LARGE);
}

/* What a let or an escape puts around its part. */
static bool needs_brackets(const form *f)
{
    return !strchr(f->kind == LET ? "(" : "([{", first_of(f->parts[0]));
}

static void open_form(const page *p, const form *f)
{
    if (f->kind == LET)
        put_span(p, f->text);
    if (f->kind == ESCAPE)
        sire_text_putc(p->out, '#');
    if ((f->kind != LET && f->kind != ESCAPE) || needs_brackets(f))
        sire_text_puts(p->out, f->kind == LAW ? "(#law " : f->kind == QUOTED_DATA ? "(#app " : "(");
}

static void close_form(const page *p, const form *f)
{
    if ((f->kind != LET && f->kind != ESCAPE) || needs_brackets(f))
        sire_text_putc(p->out, ')');
}

static void put_signature(const page *p, const form *law_form)
{
    sire_text_putc(p->out, ' ');
    put_span(p, law_form->text);
}

static void put_flat(const page *p, const form *f)
{
    if (f->kind == ATOM) {
        put_span(p, f->text);
        return;
    }
    plan_check_stack();
    open_form(p, f);
    for (uint32_t i = 0; i < f->count; i++) {
        sire_text_puts(p->out, i ? " " : "");
        put_flat(p, f->parts[i]);
        if (f->kind == LAW && i == 0)
            put_signature(p, f);
    }
    close_form(p, f);
}

static void put_broken(const page *p, const form *f, int64_t column);

/* On one line if it is short, wherever on the line it starts. */
static void put_form(const page *p, const form *f, int64_t column)
{
    bool has_own_rule = f->kind == QUOTED_DATA || f->kind == ESCAPE || f->kind == LET;
    if (!has_own_rule && (int64_t)f->width <= p->width)
        put_flat(p, f);
    else
        put_broken(p, f, column);
}

/* Puts as many parts from `next` on as fit the room, and gives the next. */
static uint32_t pack(const page *p, const form *f, uint32_t next, int64_t room, bool starts_line)
{
    for (; next < f->count && (int64_t)f->parts[next]->width <= room; next++, starts_line = false) {
        sire_text_puts(p->out, starts_line ? "" : " ");
        put_flat(p, f->parts[next]);
        room -= (int64_t)f->parts[next]->width + 1;
    }
    return next;
}

static void put_arguments(const page *p, const form *f, int64_t column)
{
    size_t start = p->out->length;
    put_form(p, f->parts[0], column + 1);
    column += INDENT;
    uint32_t next = pack(p, f, 1, p->width - column - (int64_t)(p->out->length - start), false);
    while (next < f->count) {
        new_line(p, column);
        uint32_t after = next == 1 ? next : pack(p, f, next, p->width - column, true);
        if (after == next)
            (f->kind == DATA ? put_broken : put_form)(p, f->parts[after++], column);
        next = after;
    }
}

static void put_law_parts(const page *p, const form *f, int64_t column)
{
    size_t start = p->out->length - AFTER_KEYWORD;
    put_form(p, f->parts[0], column + AFTER_KEYWORD);
    put_signature(p, f);
    int64_t end = column + (int64_t)(p->out->length - start) + 1;
    for (uint32_t i = 1; i < f->count; i++)
        end += 1 + (int64_t)f->parts[i]->width;
    for (uint32_t i = 1; i < f->count; i++) {
        if (end <= p->width) {
            sire_text_putc(p->out, ' ');
            put_flat(p, f->parts[i]);
        } else {
            new_line(p, column + INDENT);
            put_form(p, f->parts[i], column + INDENT);
        }
    }
}

static void put_broken(const page *p, const form *f, int64_t column)
{
    plan_check_stack();
    if (f->kind == ATOM || (f->kind == QUOTED_DATA && column + (int64_t)f->width <= p->width)) {
        put_flat(p, f);
        return;
    }
    open_form(p, f);
    if (f->kind == LAW) {
        put_law_parts(p, f, column);
    } else if (f->kind == LET) {
        put_form(p, f->parts[0], column + (int64_t)f->text.length);
    } else if (f->kind == ESCAPE) {
        put_form(p, f->parts[0], column + 1 + needs_brackets(f));
    } else if (f->kind == QUOTED_DATA) {
        put_form(p, f->parts[0], column + AFTER_KEYWORD);
        for (uint32_t i = 1; i < f->count; i++) {
            new_line(p, column + INDENT);
            put_form(p, f->parts[i], column + INDENT);
        }
    } else {
        put_arguments(p, f, column);
    }
    close_form(p, f);
}

static void put_imports(const page *p, const document *d)
{
    char hash[SIRE_HASH_TEXT_SIZE];
    size_t longest = 0;
    for (size_t i = 0; i < d->import_count; i++) {
        sire_hash_text(d->imports[i]->hash, hash);
        longest = strlen(hash) > longest ? strlen(hash) : longest;
    }
    for (size_t i = 0; i < d->import_count; i++) {
        sire_hash_text(d->imports[i]->hash, hash);
        sire_text_printf(p->out, "@%-*s (#bind %s _)\n", (int)longest, hash,
                         d->imports[i]->name.bytes);
    }
}

void lay_out_pin(value item, sire_text *out)
{
    const page p = {out, FILE_WIDTH};
    document d = make_document(item);
    form underscore = {.kind = ATOM, .text = {"_", 1}, .width = 1};
    put_imports(&p, &d);
    put_form(&p, wrap_form("#bind", &underscore, wrap_form("#pin", d.root, NULL)), 0);
    sire_text_puts(out, "\n(#export _)\n");
}

void lay_out_trace(value message, sire_text *out)
{
    bool is_pin = kind_of(message) == SIRE_PIN;
    form *root = make_document(message).root;
    put_form(&(page){out, TRACE_WIDTH}, is_pin ? wrap_form("#pin", root, NULL) : root, 0);
}
