/* From text to forms, and from forms back to their places in the text. */
#include "assembly.h"

#include "../../runtime/reaver/reaver.h"

#include <stdlib.h>
#include <string.h>

#define GAPS " \t\n;"
#define OPENERS "([{"
#define CLOSERS ")]}"

typedef struct {
    assembler *a;
    const sire_source *source;
    const char *at, *end;
} cursor;

typedef SIRE_VECTOR(sire_loc) loc_list;

value refuse_form(assembler *a, sire_loc loc, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sire_vreport(a->context, SIRE_ERROR, loc, format, arguments);
    va_end(arguments);
    return NULL;
}

bool enter_form(assembler *a, sire_loc loc)
{
    bool is_deep = a->depth >= sire_get_limit(a->context, SIRE_LIMIT_NESTING);
    if (!is_deep && !sire_stack_is_low() && a->budget > 0) {
        a->depth++;
        a->budget--;
        return true;
    }
    a->has_met_limit = true;
    if (a->budget == 0)
        return refuse_form(a, loc,
                           "macros give too much code here; if they do end, raise limits.inline");
    return refuse_form(a, loc, "this is nested too deeply; if it does end, raise %s",
                       is_deep ? "limits.nesting" : sire_stack_bound());
}

const sire_word *word_of_name(const assembler *a, value name)
{
    byte_view view;
    nat_view(name, &view);
    return sire_intern(a->context, view.bytes, view.length);
}

form item_of(const assembler *a, form list, size_t index)
{
    const sire_loc *places = sire_map_get(&a->places, sire_key(list.value)).pointer;
    return (form){as_app(list.value)->args[index], places ? places[index] : list.loc};
}

static value placed_list(assembler *a, const value *items, const sire_loc *places, size_t count)
{
    value list = sire_row(items, count);
    if (count > 0 && places) {
        sire_map_at(&a->places, sire_key(list))->pointer = (void *)places;
        sire_values_push(&a->alive, list);
    }
    return list;
}

value rebuild_list(assembler *a, value like, const value *items, size_t count)
{
    return placed_list(a, items, sire_map_get(&a->places, sire_key(like)).pointer, count);
}

void forget_places(assembler *a)
{
    sire_map_free(&a->places);
    sire_arena_reset(&a->arena);
    a->alive = (sire_values){0};
}

static sire_loc here(const cursor *c)
{
    return c->source->start + (sire_loc)(c->at - c->source->text);
}

static bool is_at(const cursor *c, const char *characters)
{
    return c->at < c->end && *c->at && strchr(characters, *c->at);
}

static void skip_gaps(cursor *c)
{
    while (is_at(c, GAPS)) {
        const char *line_end =
            *c->at == ';' ? memchr(c->at, '\n', (size_t)(c->end - c->at)) : c->at + 1;
        c->at = line_end ? line_end : c->end;
    }
}

static value nat_of_text(const cursor *c, const char *start)
{
    const char *malformed = NULL;
    value made = nat_of_utf8(start, (size_t)(c->at - start), &malformed);
    return made ? made
                : refuse_form(c->a, here(c) - (sire_loc)(c->at - malformed),
                              "this is not UTF-8; save the file as that");
}

static value read_string(cursor *c)
{
    const char *start = c->at + 1;
    const char *quote = memchr(start, '"', (size_t)(c->end - start));
    if (!quote)
        return refuse_form(c->a, here(c), "this string is not closed");
    c->at = quote;
    value text = nat_of_text(c, start);
    c->at++;
    return text ? quoted(text) : NULL;
}

static form read_one(cursor *c);

static bool read_items(cursor *c, sire_loc open, sire_values *items, loc_list *places)
{
    for (skip_gaps(c); !is_at(c, CLOSERS); skip_gaps(c)) {
        if (c->at == c->end)
            return refuse_form(c->a, open, "this bracket is not closed");
        form item = read_one(c);
        if (!item.value)
            return false;
        if (c->at < c->end && !is_at(c, GAPS CLOSERS))
            return refuse_form(c->a, here(c), "expected a space between two forms");
        sire_values_push(items, item.value);
        SIRE_PUSH(places, item.loc);
    }
    c->at++;
    return true;
}

/* As in the reference, any bracket closes any other. */
static value read_list(cursor *c)
{
    sire_loc open = here(c);
    sire_values items = {0};
    loc_list places = {0};
    if (!enter_form(c->a, open))
        return NULL;
    if (*c->at != '(') {
        sire_values_push(&items, sire_string(*c->at == '[' ? "#brak" : "#curl"));
        SIRE_PUSH(&places, open);
    }
    c->at++;
    value list = NULL;
    if (read_items(c, open, &items, &places))
        list = placed_list(c->a, items.items,
                           items.count ? sire_arena_copy(&c->a->arena, places.items,
                                                         places.count * sizeof(sire_loc))
                                       : NULL,
                           items.count);
    free(places.items);
    c->a->depth--;
    return list;
}

static value read_name_or_number(cursor *c)
{
    sire_loc loc = here(c);
    const char *start = c->at;
    while (c->at < c->end && !is_at(c, GAPS OPENERS CLOSERS "\""))
        c->at++;
    size_t length = (size_t)(c->at - start);
    if (length > MAX_NAT_BITS / 8)
        return refuse_form(c->a, loc, "this is too long for a nat");
    value first = strspn(start, "0123456789") >= length
                      ? quoted(sire_nat_from_decimal(start, length))
                      : nat_of_text(c, start);
    if (!first || !is_at(c, OPENERS "\""))
        return first;
    sire_loc places[] = {loc, loc, here(c)};
    value second = *c->at == '"' ? read_string(c) : read_list(c);
    return second ? placed_list(c->a, (value[]){sire_string("#juxt"), first, second},
                                sire_arena_copy(&c->a->arena, places, sizeof places),
                                SIRE_COUNT(places))
                  : NULL;
}

static form read_one(cursor *c)
{
    sire_loc loc = here(c);
    return (form){is_at(c, CLOSERS)   ? refuse_form(c->a, loc, "this bracket closes nothing")
                  : is_at(c, OPENERS) ? read_list(c)
                  : *c->at == '"'     ? read_string(c)
                                      : read_name_or_number(c),
                  loc};
}

form read_form(assembler *a, const sire_source *source, size_t *at, bool *failed)
{
    cursor c = {a, source, source->text + *at, source->text + source->length};
    skip_gaps(&c);
    if (c.at == c.end)
        return (form){0};
    a->budget = UINT64_MAX;
    form read = read_one(&c);
    size_t length = (size_t)(c.at - source->text) - *at;
    *at += length;
    *failed = !read.value;
    /* Each list is walked a few times even without macros. */
    uint64_t limit = sire_get_limit(a->context, SIRE_LIMIT_INLINE);
    a->budget = limit + length * 4 > limit ? limit + length * 4 : UINT64_MAX;
    return read;
}
