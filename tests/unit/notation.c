/* Reads the notation into the body of a law of one unused argument. */
#include "notation.h"

#include "unit.h"

#include <ctype.h>

enum { MOST_ITEMS = 3000, SHOWN_LIMIT = 2000, CONSTANT_STEPS = 10000 };

typedef struct {
    const char *at;
    name_finder *find;
} scanner;

static sire_value call(sire_value function, sire_value argument)
{
    return sire_app(sire_nat(0), (sire_value[]){function, argument}, 2);
}

static sire_value quote(sire_value constant)
{
    return sire_app(sire_nat(2), &constant, 1);
}

static sire_outcome run(sire_value code, uint64_t max_steps)
{
    sire_value law = sire_law(sire_nat(0), sire_nat(1), code, 0);
    return sire_evaluate(law, (sire_value[]){sire_nat(0)}, 1, max_steps);
}

static sire_value standard(const char *name)
{
    static sire_program *library;
    library = library ? library : parse("import \"std.sir\"");
    return value_named(library, name);
}

static sire_value row_of(const sire_value *items, size_t count)
{
    sire_value row = quote(sire_law(sire_nat(0), sire_nat(count + 1), sire_nat(0), 0));
    while (count > 0)
        row = call(row, items[--count]);
    return row;
}

static sire_value set_of(const sire_value *keys, size_t count)
{
    sire_value maker = call(call(quote(sire_nat(0)), quote(sire_nat(1))), quote(sire_nat(2)));
    return quote(run(call(maker, row_of(keys, count)), CONSTANT_STEPS).value);
}

static sire_value read_term(scanner *s);

/* With `values`, each item is key=value. */
static size_t read_items(scanner *s, char close, sire_value *items, sire_value *values)
{
    size_t count = 0;
    for (; *(s->at += strspn(s->at, " ")) != close; count++) {
        ck_assert_uint_lt(count, MOST_ITEMS);
        items[count] = read_term(s);
        s->at += values != NULL;
        if (values)
            values[count] = read_term(s);
    }
    s->at += close != '\0';
    return count;
}

static sire_value read_call(scanner *s, char close)
{
    sire_value items[MOST_ITEMS] = {0};
    size_t count = read_items(s, close, items, NULL);
    for (size_t i = 1; i < count; i++)
        items[0] = call(items[0], items[i]);
    return items[0];
}

static sire_value read_collection(scanner *s, char kind)
{
    sire_value items[MOST_ITEMS];
    sire_value values[MOST_ITEMS];
    s->at += kind != '[';
    size_t count = read_items(s, ']', items, kind == '#' ? values : NULL);
    return kind == '['   ? row_of(items, count)
           : kind == '%' ? set_of(items, count)
                         : call(set_of(items, count), row_of(values, count));
}

static sire_value read_atom(scanner *s)
{
    const char *start = s->at;
    bool is_bar = start[0] == 'b' && start[1] == '"';
    if (start[is_bar] == '"') {
        start += is_bar + 1;
        size_t length = strcspn(start, "\"");
        s->at = start + length + 1;
        return is_bar ? sire_bar(start, length) : sire_nat_from_bytes(start, length);
    }
    while (isalnum((unsigned char)*s->at) || *s->at == '_')
        s->at++;
    ck_assert_msg(s->at > start, "cannot read: %s", start);
    if (isdigit((unsigned char)*start))
        return sire_nat_from_decimal(start, (size_t)(s->at - start));
    const char *name = sire_intern(context, start, (size_t)(s->at - start))->bytes;
    sire_value found = s->find(name);
    return found ? found : standard(name);
}

static sire_value read_term(scanner *s)
{
    char first = *s->at++;
    switch (first) {
    case '!':
        return call(quote(read_atom(s)), quote(sire_nat(0)));
    case '~':
        return call(quote(sire_law(sire_nat(0), sire_nat(1), sire_nat(1), 0)), read_term(s));
    case '\'': {
        sire_value code = read_term(s);
        sire_outcome outcome = run(code, CONSTANT_STEPS);
        return outcome.ending == SIRE_RETURNED ? quote(outcome.value) : code;
    }
    case '(':
        return read_call(s, ')');
    case '<':
        return call(quote(sire_nat(4)), read_call(s, '>'));
    case '[':
    case '%':
    case '#':
        return read_collection(s, first);
    default:
        s->at--;
        return quote(read_atom(s));
    }
}

sire_outcome run_notation(const char *text, name_finder *find, uint64_t max_steps)
{
    return run(read_call(&(scanner){text, find}, '\0'), max_steps);
}

const char *notation_of(sire_outcome outcome)
{
    static sire_text shown;
    shown.length = 0;
    if (outcome.ending == SIRE_RETURNED)
        sire_format_value(&shown, outcome.value, SIRE_IN_BRIEF, SHOWN_LIMIT);
    else
        sire_describe_outcome(&shown, &outcome);
    return sire_text_string(&shown);
}
