/* Reads a value as forms, and gives a name to each pin and variable in it. */
#include "document.h"

#include "../formats/hash.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A small value with much sharing can be a vast text. */
enum { MOST_FORMS = 1 << 24, SHORT_NAME = 24, HASH_LETTERS = 8, LETTERS = 26 };

/* Maps spans to pointers by open addressing. It is in the collected heap, which a failure frees. */
typedef struct {
    struct entry {
        span key;
        void *value;
    } * entries;
    size_t count, capacity;
} table;

typedef struct {
    table names;   /* that are taken */
    table by_hash; /* the imports */
    sire_values imports;
    size_t forms, next_local;
    bool is_misread;
} builder;

static struct entry *probe(const table *t, span key)
{
    for (size_t at = sire_mix_bytes(0, key.bytes, key.length);; at++) {
        struct entry *e = &t->entries[at % t->capacity];
        if (!e->key.bytes ||
            (e->key.length == key.length && memcmp(e->key.bytes, key.bytes, key.length) == 0))
            return e;
    }
}

static void *look_up(const table *t, span key)
{
    return t->count ? probe(t, key)->value : NULL;
}

static void put(table *t, span key, void *pointer)
{
    if (2 * t->count >= t->capacity) {
        table old = *t;
        t->capacity = 4 * old.capacity + 16;
        t->entries = plan_alloc(t->capacity * sizeof *t->entries);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.entries[i].key.bytes)
                *probe(t, old.entries[i].key) = old.entries[i];
    }
    t->count += !probe(t, key)->key.bytes;
    plan_will_write(t->entries);
    *probe(t, key) = (struct entry){key, pointer};
}

static span kept(const void *bytes, size_t length)
{
    return (span){memcpy(nat_storage(nat_start(length + 1)), bytes, length), length};
}

/* Frees the text. */
static span taken(sire_text *text)
{
    span made = kept(sire_text_string(text), text->length);
    free(text->bytes);
    return made;
}

/* ---- Nats ---- */

static bool is_letter(uint8_t c)
{
    return (c | 0x20) - (unsigned)'a' < LETTERS || c == 0xaa || c == 0xb5 || c == 0xba ||
           (c >= 0xc0 && c != 0xd7 && c != 0xf7);
}

/* The nat's bytes if it is shown as a string, else an empty span. */
static span string_of(value v)
{
    byte_view view;
    nat_view(to_nat(v), &view);
    bool is_string = view.length != 1 || is_letter(view.bytes[0]) || view.bytes[0] == '_';
    for (size_t i = 0; view.length > 1 && is_string && i < view.length; i++)
        is_string = view.bytes[i] == '\n' ||
                    (view.bytes[i] >= ' ' && view.bytes[i] <= '~' && view.bytes[i] != '"');
    return is_string && view.length ? kept(view.bytes, view.length) : (span){0};
}

static span spelling_of(value nat, bool is_pinned)
{
    span string = string_of(nat);
    sire_text text = {0};
    sire_text_puts(&text, is_pinned ? "(#pin " : "");
    sire_text_puts(&text, string.length ? "\"" : "");
    for (size_t i = 0; i < string.length; i++) {
        uint8_t c = (uint8_t)string.bytes[i];
        if (c == '\n' || c == '\\' || c > '~')
            sire_text_putc(&text, '\\');
        if (c > '~')
            sire_text_number(&text, c);
        else
            sire_text_putc(&text, c == '\n' ? 'n' : (char)c);
    }
    if (!string.length)
        nat_decimal(nat, &text);
    sire_text_puts(&text, string.length ? "\"" : "");
    sire_text_puts(&text, is_pinned ? ")" : "");
    return taken(&text);
}

/* ---- Forms ---- */

static form *new_form(form_kind kind, size_t count)
{
    form *made = plan_alloc(sizeof *made + count * sizeof(form *));
    made->kind = kind;
    made->count = (uint32_t)count;
    return made;
}

static void set_part(form *f, size_t index, form *part)
{
    plan_will_write(f);
    f->parts[index] = part;
}

static void set_text(form *f, span text)
{
    plan_will_write(f);
    f->text = text;
}

static form *new_atom(span text, value source)
{
    form *made = new_form(ATOM, 0);
    made->text = text;
    made->width = text.length;
    made->source = source;
    return made;
}

static void count_forms(builder *b, size_t count)
{
    plan_check_stack();
    b->forms += count;
    if (b->forms > MOST_FORMS)
        plan_fail(SIRE_TOO_LARGE);
}

static form *read_data(builder *b, value v);

static form *read_code(builder *b, value v, size_t last_slot)
{
    count_forms(b, 1);
    if (is_word(v) && word_of(v) <= last_slot)
        return new_atom((span){0}, v);
    if (has_form(v, 0, 1)) {
        form *constant = read_data(b, as_app(v)->args[0]);
        constant->kind = constant->kind == DATA ? QUOTED_DATA : constant->kind;
        return constant;
    }
    size_t count = 1;
    value head = v;
    for (; has_form(head, 0, 2); head = as_app(head)->args[0])
        count++;
    form *made = new_form(count > 1 ? CALL : ESCAPE, count);
    if (count == 1) {
        set_part(made, 0, read_data(b, v));
        return made;
    }
    value *written =
        plan_alloc(count * sizeof(value)); /* so that they are read from left to right */
    written[0] = head;
    for (size_t i = count - 1; i > 0; i--, v = as_app(v)->args[0])
        written[i] = as_app(v)->args[1];
    for (size_t i = 0; i < count; i++)
        set_part(made, i, read_code(b, written[i], last_slot));
    return made;
}

static span self_name(value law_value)
{
    span name = string_of(as_law(law_value)->name);
    return name.length ? name : (span){"self", 4};
}

static form *read_law(builder *b, value v)
{
    value body = as_law(v)->body;
    size_t lets = plan_count_lets(body);
    count_forms(b, v->count + lets);
    form *made = new_form(LAW, lets + 2);
    made->source = v;
    put(&b->names, self_name(v), made);
    set_part(made, 0, read_data(b, as_law(v)->name));
    for (size_t i = 1; i <= lets; i++, body = as_app(body)->args[1]) {
        form *let = new_form(LET, 1);
        set_part(let, 0, read_code(b, as_app(body)->args[0], v->count + lets));
        set_part(made, i, let);
    }
    set_part(made, lets + 1, read_code(b, body, v->count + lets));
    return made;
}

static span hash_of(value pinned)
{
    return (span){(const char *)plan_pin_hash(pinned), SIRE_HASH_SIZE};
}

static form *read_pin(builder *b, value v)
{
    value item = as_pin(v)->item;
    if (is_nat(item))
        return new_atom(spelling_of(item, true), NULL);
    import *mentioned = look_up(&b->by_hash, hash_of(v));
    if (!mentioned) {
        mentioned = plan_alloc(sizeof *mentioned);
        mentioned->hash = plan_pin_hash(v);
        put(&b->by_hash, hash_of(v), mentioned);
        sire_values_push(&b->imports, (value)mentioned);
    }
    /* A pin and a pin of that have one hash, and the last to be mentioned names both. */
    span name = item->kind == SIRE_LAW ? string_of(as_law(item)->name) : (span){0};
    plan_will_write(mentioned);
    mentioned->name = name;
    return new_atom((span){0}, v);
}

static form *read_data(builder *b, value v)
{
    count_forms(b, 1 + (is_nat(v) ? nat_bit_length(v) / 256 : 0));
    if (is_nat(v))
        return new_atom(spelling_of(v, false), NULL);
    if (v->kind != SIRE_APP)
        return v->kind == SIRE_PIN ? read_pin(b, v) : read_law(b, v);
    form *made = new_form(DATA, 1 + v->count);
    for (size_t i = 0; i <= v->count; i++)
        set_part(made, i, read_data(b, sire_part_of(v, i)));
    return made;
}

/* ---- Names ---- */

/* Those with names come first, by name; and then by hash. */
static int by_name_and_hash(const void *x, const void *y)
{
    const import *a = *(import *const *)x;
    const import *b = *(import *const *)y;
    if (!a->name.length != !b->name.length)
        return a->name.length ? -1 : 1;
    int order = a->name.length ? strcmp(a->name.bytes, b->name.bytes) : 0;
    return order ? order : memcmp(a->hash, b->hash, SIRE_HASH_SIZE);
}

static void name_imports(builder *b)
{
    size_t count = b->imports.count;
    if (count == 0)
        return;
    import **sorted =
        memcpy(plan_alloc(count * sizeof *sorted), b->imports.items, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_name_and_hash);
    span base = {0};
    for (size_t i = 0, suffix = 2; i < count; i++) {
        span name = sorted[i]->name;
        if (!name.length) {
            char hash[SIRE_HASH_TEXT_SIZE];
            char short_hash[SHORT_NAME];
            sire_hash_text(sorted[i]->hash, hash);
            name = kept(short_hash, (size_t)snprintf(short_hash, sizeof short_hash, "<%.*s>",
                                                     HASH_LETTERS, hash));
        }
        suffix = base.bytes && strcmp(base.bytes, name.bytes) == 0 ? suffix : 2;
        for (base = name; look_up(&b->names, name); suffix++) {
            sire_text text = {0};
            sire_text_printf(&text, "%s_%zu", base.bytes, suffix);
            name = taken(&text);
        }
        put(&b->names, name, sorted[i]);
        plan_will_write(sorted[i]);
        sorted[i]->name = name;
    }
}

/* a to z, then aa, ab and so on, through the whole document. */
static span next_local(builder *b)
{
    char letters[SHORT_NAME];
    span name = {0};
    do {
        char *start = letters + sizeof letters;
        for (size_t rest = ++b->next_local; rest > 0; rest = (rest - 1) / LETTERS)
            *--start = (char)('a' + (rest - 1) % LETTERS);
        name = (span){start, (size_t)(letters + sizeof letters - start)};
    } while (look_up(&b->names, name));
    return kept(name.bytes, name.length);
}

static void check_name(builder *b, span name)
{
    b->is_misread |=
        strpbrk(name.bytes, " \n;()[]{}") || strspn(name.bytes, "0123456789") == name.length;
}

static void finish_form(builder *b, form *f, const span *slots);

/* Gives the names of its slots. */
static const span *name_law(builder *b, form *f)
{
    size_t arity = f->source->count;
    size_t slot_count = 1 + arity + f->count - 2;
    span *slots = plan_alloc(slot_count * sizeof *slots);
    for (size_t i = 0; i < slot_count; i++) {
        span name = i == 0 ? self_name(f->source) : next_local(b);
        plan_will_write(slots);
        slots[i] = name;
        if (i > arity)
            set_text(f->parts[i - arity], name);
    }
    check_name(b, slots[0]);
    sire_text signature = {0};
    for (size_t i = 0; i <= arity; i++) {
        sire_text_putc(&signature, i ? ' ' : '(');
        sire_text_add(&signature, slots[i].bytes, slots[i].length);
    }
    sire_text_putc(&signature, ')');
    set_text(f, taken(&signature));
    return slots;
}

char first_of(const form *f)
{
    return (char)(f->kind == ATOM ? f->text.bytes[0] : f->kind == ESCAPE ? '#' : '(');
}

static size_t width_of(const form *f)
{
    size_t width = f->text.length;
    for (uint32_t i = 0; i < f->count; i++)
        width += f->parts[i]->width;
    switch (f->kind) {
    case ATOM:
        return width;
    case LET:
        return width + (first_of(f->parts[0]) == '(' ? 0 : 2);
    case ESCAPE:
        return width + (strchr("([{", first_of(f->parts[0])) ? 1 : 3);
    case LAW:
        return width + f->count + strlen("(#law )");
    default:
        return width + f->count + 1 + (f->kind == QUOTED_DATA ? strlen("#app ") : 0);
    }
}

/* Names what has no name yet, from left to right, and measures. */
static void finish_form(builder *b, form *f, const span *slots)
{
    plan_check_stack();
    b->is_misread |= f->kind == ATOM && !f->source && strchr(f->text.bytes, '\\');
    if (f->kind == ATOM && f->source)
        set_text(f, is_word(f->source)
                        ? slots[word_of(f->source)]
                        : ((import *)look_up(&b->by_hash, hash_of(f->source)))->name);
    for (uint32_t i = 0; i < f->count; i++) {
        finish_form(b, f->parts[i], slots);
        slots = f->kind == LAW && i == 0 ? name_law(b, f) : slots;
    }
    f->width = width_of(f);
}

document make_document(value normal)
{
    builder b = {0};
    form *root = read_data(&b, kind_of(normal) == SIRE_PIN ? as_pin(normal)->item : normal);
    name_imports(&b);
    finish_form(&b, root, &(span){0});
    for (size_t i = 0; i < b.imports.count; i++)
        check_name(&b, ((import *)b.imports.items[i])->name);
    return (document){root, (import **)b.imports.items, b.imports.count, !b.is_misread};
}

form *wrap_form(const char *head, form *argument, form *last)
{
    form *first = new_atom((span){head, strlen(head)}, NULL);
    form *made = new_form(DATA, last ? 3 : 2);
    made->parts[0] = first;
    made->parts[1] = argument;
    made->parts[made->count - 1] = last ? last : argument;
    made->width = width_of(made);
    return made;
}
