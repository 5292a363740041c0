/* Fills the holes of forms. It estimates the work that the code will do, and once a global's
 * allowance is spent it fills holes only with leaves, so that every program stays cheap to run. */
#include "generate.h"

#include "forms.h"

#include <sire/target.h>

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    GLOBAL_SIZE = 14, /* forms in a global, on average */
    GLOBAL_WORK = 600,
    CALLBACK_WORK = 20,
    NAME_SIZE = 24,
    LETTERS = 26
};

typedef struct {
    char name[NAME_SIZE]; /* with its sigil */
    char type;
    uint64_t work; /* of one call */
} binding;

typedef struct {
    sire_text *out;
    uint64_t random;
    SIRE_VECTOR(binding) scope;
    size_t global_count;    /* the scope starts with the globals */
    char global[NAME_SIZE]; /* what #n stands for */
    unsigned depth;
    uint64_t work, allowance;
    uint64_t repeats;   /* how often the code at hand may run */
    bool is_normalised; /* so a closure in it must capture no endless list */
} generator;

/* One use of a form. */
typedef struct {
    char wanted, any;
    size_t size, holes;       /* that are left */
    uint64_t last_work;       /* of one run of the latest hole */
    unsigned names[LETTERS];  /* one more than an index in local_names, or 0 */
    size_t opened[8], braces; /* the size of the scope at each open brace */
} filling;

static const char *const local_names[] = {"%a", "%b", "%c", "%f", "%g",  "%k",  "%m",
                                          "%n", "%x", "%y", "%z", "%go", "%1x", "%2"};

static const char *const edge_nats[] = {
    "4294967295",           "4294967296",           "4611686018427387904",  "9223372036854775806",
    "9223372036854775807",  "9223372036854775808",  "9223372036854775809",  "18446744073709551614",
    "18446744073709551615", "18446744073709551616", "18446744073709551629",
};

/* SplitMix64 */
static uint64_t below(generator *g, uint64_t limit)
{
    uint64_t z = g->random += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return (z ^ z >> 31) % limit;
}

static char one_of(generator *g, const char *letters)
{
    return letters[below(g, strlen(letters))];
}

static const form *choose_form(generator *g, const form *forms, char type)
{
    const form *chosen = forms;
    uint64_t total = 0;
    for (const form *f = forms; f->types; f++) {
        if (!strchr(f->types, type))
            continue;
        total += f->weight;
        chosen = below(g, total) < f->weight ? f : chosen;
    }
    return chosen;
}

static void add_binding(generator *g, const char *name, char type, uint64_t work)
{
    binding b = {.type = type, .work = strchr(FUNCTION_TYPES, type) ? work : 0};
    memcpy(b.name, name, strlen(name) + 1);
    SIRE_PUSH(&g->scope, b);
}

static bool is_usable(const generator *g, size_t index, char type)
{
    const binding *b = &g->scope.items[index];
    if (b->type != type || (b->work && g->work + g->repeats * b->work > g->allowance))
        return false;
    for (size_t i = index + 1; index >= g->global_count && i < g->scope.count; i++)
        if (strcmp(g->scope.items[i].name, b->name) == 0)
            return false;
    return true;
}

/* Prefers inner names, and locals to globals. */
static bool put_variable(generator *g, char type)
{
    const binding *chosen = NULL;
    for (size_t i = g->scope.count; i-- > 0;) {
        if (!is_usable(g, i, type))
            continue;
        if (chosen && i < g->global_count && !chosen->work)
            break;
        chosen = &g->scope.items[i];
        if (below(g, 5) < 2)
            break;
    }
    if (chosen) {
        sire_text_puts(g->out, chosen->name);
        g->work += g->repeats * chosen->work;
    }
    return chosen;
}

static void fill(generator *g, const char *text, char type, size_t size);

static void put_expression(generator *g, char type, size_t size)
{
    g->work += g->repeats;
    bool is_leaf = size == 0 || g->work + 4 * g->repeats > g->allowance;
    bool wants_name = is_leaf ? below(g, 6) > 0 : strchr(FUNCTION_TYPES, type) && below(g, 3) == 0;
    if (!wants_name || !put_variable(g, type))
        fill(g, choose_form(g, is_leaf ? leaf_forms : expression_forms, type)->text, type,
             is_leaf ? 0 : size - 1);
}

static char type_meant(const filling *f, char letter)
{
    return (char)(letter == 'T' ? f->wanted : letter == 'U' ? f->any : toupper(letter));
}

/* These take the text after their sign, and give the text after what they read. */

static const char *fill_hole(generator *g, filling *f, const char *at)
{
    uint64_t repeats = g->repeats;
    uint64_t allowance = g->allowance;
    uint64_t start = g->work;
    if (isdigit((unsigned char)*at))
        g->repeats *= (uint64_t)(*at++ - '0');
    if (*at == 'f' && start + CALLBACK_WORK * repeats < allowance)
        g->allowance = start + CALLBACK_WORK * repeats;
    size_t size = f->holes > 1 ? below(g, 2 * f->size / f->holes + 1) : f->size;
    f->size -= size;
    f->holes--;
    put_expression(g, type_meant(f, *at), size);
    f->last_work = (g->work - start) / repeats;
    g->repeats = repeats;
    g->allowance = allowance;
    return at + 1;
}

static const char *name_for(generator *g, filling *f, char letter)
{
    unsigned *name = &f->names[letter - 'a'];
    while (!*name) {
        unsigned candidate = 1 + (unsigned)below(g, SIRE_COUNT(local_names));
        bool is_taken = false;
        for (size_t i = 0; i < LETTERS; i++)
            is_taken |= f->names[i] == candidate;
        *name = is_taken ? 0 : candidate;
    }
    return local_names[*name - 1];
}

static const char *fill_nat_or_global(generator *g, const char *at)
{
    if (*at == 'n')
        sire_text_puts(g->out, g->global);
    else if (*at == 'b')
        sire_text_printf(g->out, "\\%s", edge_nats[below(g, SIRE_COUNT(edge_nats))]);
    else
        sire_text_printf(g->out, "\\%u", (unsigned)below(g, 10));
    return at + 1;
}

static void put_attributes(generator *g, bool is_global)
{
    uint64_t choice = below(g, 12);
    sire_text_puts(g->out, choice < 3 ? "#[inline] " : choice == 3 && !is_global ? "#[pin] " : "");
}

static void put_plain(generator *g, filling *f, const char *at)
{
    sire_text_putc(g->out, *at);
    if (*at == '{') {
        f->opened[f->braces++] = g->scope.count;
        g->depth += at[1] == '\n';
    } else if (*at == '}') {
        g->scope.count = f->opened[--f->braces];
    } else if (*at == '\n') {
        g->depth -= at[1] == '}';
        sire_text_printf(g->out, "%*s", 2 * (int)g->depth, "");
    }
}

static void put_primitive(const generator *g, char digit)
{
    if (sire_current_target()->nats_are_data)
        sire_text_puts(g->out, digit == '2' ? "@nat_case" : digit == '3' ? "@inc" : "@throw");
    else
        sire_text_printf(g->out, "\\%c", digit);
}

static void fill(generator *g, const char *text, char type, size_t size)
{
    filling f = {.wanted = type, .any = one_of(g, "NNNFF" ALL_TYPES), .size = size};
    g->is_normalised |= text[0] == '#' && strstr(text, " <- ");
    if (g->is_normalised && f.any == 'S')
        f.any = 'L';
    for (const char *at = text; *at; at++)
        f.holes += *at == '$';
    for (const char *at = text; *at;) {
        char sign = *at++;
        if (sign == '$') {
            at = fill_hole(g, &f, at);
        } else if (sign == '#' && strchr("239", *at)) {
            put_primitive(g, *at++);
        } else if (sign == '#') {
            at = fill_nat_or_global(g, at);
        } else if (sign == '%' && *at != '_') {
            sire_text_puts(g->out, name_for(g, &f, *at++));
        } else if (sign == '^') {
            add_binding(g, name_for(g, &f, at[0]), type_meant(&f, at[1]),
                        at[1] == 'f' ? CALLBACK_WORK : f.last_work);
            at += 2;
        } else if (sign == '~') {
            sire_text_puts(g->out, below(g, 3) ? "" : "**");
        } else if (sign == '!') {
            put_attributes(g, strncmp(at, "fn #n", strlen("fn #n")) == 0);
        } else {
            put_plain(g, &f, at - 1);
        }
    }
}

static void fill_afresh(generator *g, const form *forms, char type, size_t size)
{
    g->work = 0;
    g->is_normalised = false;
    fill(g, choose_form(g, forms, type)->text, type, size);
}

static void put_global(generator *g)
{
    char type = one_of(g, "NRLFFFFGGGCHHQQW");
    snprintf(g->global, sizeof g->global, "@%c%zu", tolower(type), g->global_count);
    fill_afresh(g, global_forms, type, GLOBAL_SIZE / 2 + below(g, GLOBAL_SIZE));
    sire_text_puts(g->out, "\n\n");
    add_binding(g, g->global, type, g->work);
    g->global_count++;
}

static void put_assertion(generator *g)
{
    sire_text_puts(g->out, "assert ");
    fill_afresh(g, assertion_forms, 'N', GLOBAL_SIZE / 3);
    sire_text_puts(g->out, " == \\1\n\n");
}

/* The result is a row with an item for each global, so none of them is dead. */
static void put_main(generator *g)
{
    sire_text_puts(g->out, "#[entry] fn @main(%p, %q) {\n");
    add_binding(g, "%p", 'N', 0);
    add_binding(g, "%q", 'N', 0);
    g->depth = 1;
    for (size_t i = 0; i < g->global_count; i++) {
        binding used = g->scope.items[i];
        memcpy(g->global, used.name, sizeof g->global);
        sire_text_printf(g->out, "  %%r%zu <- ", i);
        fill_afresh(g, use_forms, used.type, 2);
        sire_text_putc(g->out, '\n');
    }
    sire_text_printf(g->out, "  \\{0 %zu 0}(", g->global_count + 2);
    g->work = 0;
    put_expression(g, 'N', GLOBAL_SIZE);
    for (size_t i = g->global_count; i-- > 0;)
        sire_text_printf(g->out, ", %%r%zu", i);
    sire_text_puts(g->out, ")\n}\n");
}

void generate_program(sire_text *out, uint64_t seed, size_t globals)
{
    generator g = {.out = out, .random = sire_mix(1, seed), .allowance = GLOBAL_WORK, .repeats = 1};
    const char *target = sire_current_target()->name;
    sire_text_printf(out, "; sire-gen -seed=%llu -size=%zu", (unsigned long long)seed, globals);
    if (sire_current_target() != sire_target_at(0))
        sire_text_printf(out, " -target=%s\ntarget %s", target, target);
    sire_text_puts(out, "\nimport \"std.sir\"\n\n");
    while (g.global_count < globals) {
        put_global(&g);
        if (g.global_count % 3 == 0)
            put_assertion(&g);
    }
    put_main(&g);
    free(g.scope.items);
}
