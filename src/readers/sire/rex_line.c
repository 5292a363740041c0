/* Rex within one line: words, strings, brackets, and what juxtaposition and tight runes mean. */
#include "rex_line.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool is_rune_character(char c)
{
    return c && !isalnum((unsigned char)c) && c != ' ' && strchr("$!#%&*+,-./:<=>?@\\^`'|~", c);
}

static bool is_word_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

void rex_error(rex_reader *reader, size_t at, const char *message)
{
    if (!reader->failed)
        sire_report(reader->context, SIRE_ERROR, reader->source->start + (sire_loc)at, "%s",
                    message);
    reader->failed = true;
}

line_scanner scan_line(rex_reader *reader, size_t start)
{
    const char *text = reader->source->text;
    const char *end = memchr(text + start, '\n', reader->source->length - start);
    return (line_scanner){
        .reader = reader,
        .at = start,
        .end = end ? (size_t)(end - text) : reader->source->length,
        .line_start = start,
        .depth_left = sire_get_limit(reader->context, SIRE_LIMIT_NESTING),
    };
}

static char peek_at(const line_scanner *line, size_t at)
{
    return at < line->end ? line->reader->source->text[at] : '\n';
}

static char peek(const line_scanner *line)
{
    return peek_at(line, line->at);
}

static sire_value text_between(const line_scanner *line, size_t start, size_t end)
{
    return sire_nat_from_bytes(line->reader->source->text + start, end - start);
}

static sire_value make(rex_reader *reader, rex parts, size_t at)
{
    return rex_make(reader->maker, parts, reader->source->start + (sire_loc)at);
}

sire_value rex_node(rex_reader *reader, rex_style style, sire_value rune, const sire_values *sons,
                    size_t at)
{
    return make(reader, (rex){style, .text = rune, .sons = sire_row(sons->items, sons->count)}, at);
}

static sire_value fail(line_scanner *line, size_t at, const char *message)
{
    rex_error(line->reader, at, message);
    line->at = line->end;
    return NULL;
}

/* ---- Leaves ---- */

/* In another encoding, the same text would be another number. */
static sire_value string_between(const line_scanner *line, size_t start, size_t end)
{
    const unsigned char *text = (const unsigned char *)line->reader->source->text;
    for (size_t at = start, length = 1; at < end && length; at += length) {
        length = text[at] < 0x80 ? 1 : sire_utf8_length(text + at, end - at);
        if (length == 0)
            rex_error(line->reader, at, "this string is not UTF-8; save the file in that encoding");
    }
    return text_between(line, start, end);
}

/* The text runs from here to the `close` that matches; an `open` in between nests. */
static sire_value read_quoted(line_scanner *line, size_t start, int open, char close)
{
    size_t first = line->at;
    for (size_t depth = 1; line->at < line->end; line->at++) {
        depth += peek(line) == open;
        if (peek(line) == close && --depth == 0)
            return make(line->reader,
                        (rex){REX_TEXT, .text = string_between(line, first, line->at++)}, start);
    }
    return fail(line, start, "this string does not end on its line");
}

static bool starts_line_string(const line_scanner *line, size_t at)
{
    return peek_at(line, at) == '}' && (peek_at(line, at + 1) == ' ' || at + 1 == line->end);
}

/* Each further line whose } is in the same column becomes the heir of the one before. */
static sire_value read_line_string(line_scanner *line)
{
    size_t start = line->at;
    size_t column = start - line->line_start;
    sire_values texts = {0};
    for (;;) {
        size_t first = line->at + 2 < line->end ? line->at + 2 : line->end;
        sire_values_push(&texts, string_between(line, first, line->end));
        line->at = line->end;
        if (!line->joins_lines || line->end == line->reader->source->length)
            break;
        line_scanner below = scan_line(line->reader, line->end + 1);
        below.at += strspn(line->reader->source->text + below.at, " ");
        if (below.at - below.line_start != column || !starts_line_string(&below, below.at))
            break;
        below.joins_lines = true;
        *line = below;
    }
    sire_value tree = NULL;
    while (texts.count > 0)
        tree = make(line->reader, (rex){REX_LINE, .text = texts.items[--texts.count], .heir = tree},
                    start);
    return tree;
}

/* ---- Infix chains ---- */

/* Runes have no precedence: a run of one rune is one node, which is the first son of the next. */
typedef struct {
    rex_style style;
    sire_value rune;
    size_t rune_at;
    sire_values operands;
} chain;

static sire_value close_chain(rex_reader *reader, chain *c, sire_value last)
{
    if (!c->rune || !last)
        return last;
    sire_values_push(&c->operands, last);
    return rex_node(reader, c->style, c->rune, &c->operands, c->rune_at);
}

static void extend_chain(rex_reader *reader, chain *c, sire_value operand, clump rune)
{
    if (!c->rune || sire_compare(c->rune, rune.rune) != 0) {
        operand = close_chain(reader, c, operand);
        *c = (chain){c->style, rune.rune, rune.start, {0}};
    }
    sire_values_push(&c->operands, operand);
}

/* ---- Brackets ---- */

static bool go_deeper(line_scanner *line)
{
    if (line->depth_left > 0 && !sire_stack_is_low()) {
        line->depth_left--;
        return true;
    }
    char *message = sire_format("this is nested too deeply; raise %s",
                                line->depth_left ? sire_stack_bound() : "limits.nesting");
    fail(line, line->at, message);
    free(message);
    return false;
}

/* A rune that starts a group takes all the rest as its sons. */
static sire_value read_prefixed(line_scanner *line, clump rune)
{
    sire_values sons = {0};
    clump next;
    if (!go_deeper(line))
        return NULL;
    while (next_clump(line, &next))
        sire_values_push(&sons, next.rune ? read_prefixed(line, next) : next.tree);
    line->depth_left++;
    return line->reader->failed ? NULL
                                : rex_node(line->reader, REX_NEST, rune.rune, &sons, rune.start);
}

static sire_value read_parenthesised(line_scanner *line, size_t start)
{
    chain infix = {.style = REX_INFIX};
    for (;;) {
        sire_values run = {0};
        clump next = {0};
        bool more = false;
        while ((more = next_clump(line, &next)) && !next.rune)
            sire_values_push(&run, next.tree);
        if (line->reader->failed)
            return NULL;
        if (more && run.count == 0)
            return close_chain(line->reader, &infix, read_prefixed(line, next));
        sire_value operand = run.count == 1
                                 ? run.items[0]
                                 : rex_node(line->reader, REX_NEST, sire_string("|"), &run, start);
        if (!more)
            return close_chain(line->reader, &infix, operand);
        extend_chain(line->reader, &infix, operand, next);
        start = next.end;
    }
}

static sire_value read_bracketed(line_scanner *line, size_t start)
{
    sire_values sons = {0};
    clump next;
    while (next_clump(line, &next)) {
        if (next.rune)
            return fail(line, next.start, "a rune cannot stand alone inside [ ]");
        sire_values_push(&sons, next.tree);
    }
    return rex_node(line->reader, REX_NEST, sire_string(","), &sons, start);
}

static sire_value read_group(line_scanner *line, char close)
{
    size_t start = line->at++;
    bool joins_lines = line->joins_lines;
    if (!go_deeper(line))
        return NULL;
    line->joins_lines = false;
    sire_value tree = (close == ')' ? read_parenthesised : read_bracketed)(line, start);
    line->joins_lines = joins_lines;
    line->depth_left++;
    if (peek(line) != close)
        return fail(line, start,
                    peek(line) == ';'
                        ? "this bracket is not closed on its line, where ';' starts a comment"
                        : "this bracket is not closed on its line");
    line->at++;
    return tree;
}

/* ---- Clumps ---- */

static sire_value read_element(line_scanner *line)
{
    size_t start = line->at;
    char c = peek(line);
    if (c == '(' || c == '[')
        return read_group(line, c == '(' ? ')' : ']');
    if (starts_line_string(line, start))
        return read_line_string(line);
    if (c == '{' || c == '"' || c == '}') {
        line->at += c == '}' ? 2 : 1;
        return c == '{' ? read_quoted(line, start, '{', '}')
                        : read_quoted(line, start, 256, peek_at(line, line->at - 1));
    }
    if (!is_word_character(c))
        return fail(line, start,
                    c == '\t' ? "a tab has no width in Rex, whose layout counts columns; use spaces"
                              : "this character may stand only in a string or a comment");
    while (is_word_character(peek(line)))
        line->at++;
    return make(line->reader, (rex){REX_WORD, .text = text_between(line, start, line->at)}, start);
}

static bool ends_clump(char c)
{
    return c == ' ' || c == '\n' || c == ';' || c == ')' || c == ']';
}

static clump rune_here(const line_scanner *line)
{
    size_t end = line->at;
    while (is_rune_character(peek_at(line, end)))
        end++;
    return (clump){end > line->at ? text_between(line, line->at, end) : sire_nat(0), NULL, line->at,
                   end};
}

/* The heir goes at the end of the tree's own line of heirs. That line is copied, so without a
 * limit on it, (((a)b)c)d... would take quadratic time. */
static sire_value add_heir(line_scanner *line, sire_value tree, sire_value heir, size_t passed)
{
    enum { MOST_HEIRS = 100 };
    rex_maker *maker = line->reader->maker;
    sire_loc loc = rex_location(maker, tree);
    if (passed == MOST_HEIRS)
        return fail(line, loc - line->reader->source->start,
                    "a group with more than 100 juxtaposed parts cannot have another after it");
    rex parts = rex_open(maker, tree);
    parts.heir = parts.heir ? add_heir(line, parts.heir, heir, passed + 1) : heir;
    return parts.heir ? rex_make(maker, parts, loc) : NULL;
}

static sire_value read_juxtaposed(line_scanner *line)
{
    sire_values earlier = {0};
    sire_value last = read_element(line);
    while (last && !ends_clump(peek(line)) && !is_rune_character(peek(line))) {
        sire_values_push(&earlier, last);
        last = read_element(line);
    }
    while (last && earlier.count > 0)
        last = add_heir(line, earlier.items[--earlier.count], last, 0);
    return last;
}

/* A rune that ends a clump is not part of it: "a, b" is three clumps. */
static sire_value read_tight(line_scanner *line)
{
    chain infix = {.style = REX_SHUT};
    for (;;) {
        sire_value operand = read_juxtaposed(line);
        clump rune = rune_here(line);
        if (!operand || ends_clump(peek_at(line, rune.end)))
            return close_chain(line->reader, &infix, operand);
        extend_chain(line->reader, &infix, operand, rune);
        line->at = rune.end;
    }
}

bool next_clump(line_scanner *line, clump *out)
{
    while (peek(line) == ' ')
        line->at++;
    if (line->reader->failed || ends_clump(peek(line)))
        return false;
    *out = rune_here(line);
    line->at = out->end;
    if (out->end > out->start && ends_clump(peek(line)))
        return true;
    out->tree = read_tight(line);
    if (out->tree && out->end > out->start)
        out->tree = rex_node(line->reader, REX_PREFIX, out->rune, &(sire_values){&out->tree, 1, 1},
                             out->start);
    out->rune = NULL;
    return out->tree != NULL;
}
