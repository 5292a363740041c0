/* Rex's layout. A block that opens with a rune goes on until a blank line, or one that starts
 * further left. A rune's column is that of its last character: what lies to the right of it is
 * a son, and what lies directly below it is its heir. */
#include "rex_line.h"

#include <string.h>

typedef enum { BLANK, COMMENT, OPEN_RUNE, LINE_STRING, CLOSED } line_kind;

typedef struct open_node {
    sire_value rune;
    size_t column, at;
    sire_values sons;
    sire_value heir;
} open_node;

typedef struct {
    rex_reader *reader;
    sire_values leading; /* the closed trees before the first rune */
    open_node *stack;    /* in collected memory */
    size_t depth, capacity;
} layout;

static line_kind classify(const line_scanner *line, size_t *column)
{
    const char *start = line->reader->source->text + line->at;
    const char *end = line->reader->source->text + line->end;
    const char *c = start + strspn(start, " ");
    *column = (size_t)(c - start);
    const char *after_tabs = c + strspn(c, " \t");
    if (after_tabs == end || *after_tabs == ';')
        return after_tabs == end ? BLANK : COMMENT;
    if (*c == '}' && (c + 1 == end || c[1] == ' '))
        return LINE_STRING;
    const char *after = c;
    while (is_rune_character(*after))
        after++;
    if (after == c || (after != end && *after != ' ' && *after != ';'))
        return CLOSED;
    *column = (size_t)(after - 1 - start);
    return OPEN_RUNE;
}

/* A second heir takes the place of the first, which becomes a son. */
static void attach(open_node *node, sire_value tree, size_t column)
{
    if (node->heir)
        sire_values_push(&node->sons, node->heir);
    if (node->heir || column == node->column)
        node->heir = tree;
    else
        sire_values_push(&node->sons, tree);
}

static sire_value close_top(layout *l)
{
    const open_node *top = &l->stack[--l->depth];
    rex parts = {REX_OPEN, NULL, top->rune, sire_row(top->sons.items, top->sons.count), top->heir};
    sire_value tree =
        rex_make(l->reader->maker, parts, l->reader->source->start + (sire_loc)top->at);
    if (l->depth > 0)
        attach(&l->stack[l->depth - 1], tree, top->column);
    return tree;
}

static void push_rune(layout *l, open_node node)
{
    if (l->depth == l->capacity) {
        l->capacity = 2 * l->capacity + 16;
        open_node *larger = sire_traced_alloc(l->capacity * sizeof *larger);
        if (l->stack)
            memcpy(larger, l->stack, l->depth * sizeof *larger);
        sire_traced_free(l->stack);
        l->stack = larger;
    }
    l->stack[l->depth++] = node;
}

static void place(layout *l, clump next, size_t line_start)
{
    size_t column = (next.rune ? next.end - 1 : next.start) - line_start;
    while (l->depth > 1 && l->stack[l->depth - 1].column > column)
        close_top(l);
    if (next.rune)
        push_rune(l, (open_node){.rune = next.rune, .column = column, .at = next.start});
    else if (l->depth > 0)
        attach(&l->stack[l->depth - 1], next.tree, column);
    else
        sire_values_push(&l->leading, next.tree);
}

static void read_line(layout *l, line_scanner line, bool joins_lines)
{
    const char *text = l->reader->source->text;
    size_t line_start = line.line_start;
    clump next;
    line.joins_lines = joins_lines;
    while (next_clump(&line, &next))
        place(l, next, line_start);
    if (line.at < line.end && text[line.at] != ';')
        rex_error(l->reader, line.at, "this bracket closes nothing");
    l->reader->at = line.end + 1;
}

static void read_lines(layout *l)
{
    rex_reader *reader = l->reader;
    size_t block_column = 0;
    bool is_open = false;
    while (reader->at < reader->source->length && !reader->failed) {
        line_scanner line = scan_line(reader, reader->at);
        size_t column = 0;
        line_kind kind = classify(&line, &column);
        if (is_open && kind != COMMENT && (kind == BLANK || column < block_column))
            return;
        if (kind == BLANK || kind == COMMENT) {
            reader->at = line.end + 1;
            continue;
        }
        read_line(l, line, is_open || kind != CLOSED);
        if (!is_open && kind != OPEN_RUNE)
            return;
        block_column = is_open ? block_column : column;
        is_open = true;
    }
}

sire_value rex_next_block(rex_reader *reader)
{
    layout l = {.reader = reader};
    read_lines(&l);
    while (l.depth > 0) {
        sire_value tree = close_top(&l);
        if (l.depth == 0)
            sire_values_push(&l.leading, tree);
    }
    sire_traced_free(l.stack);
    if (reader->failed || l.leading.count <= 1)
        return reader->failed || l.leading.count == 0 ? NULL : l.leading.items[0];
    size_t at = rex_location(reader->maker, l.leading.items[0]) - reader->source->start;
    return rex_node(reader, REX_OPEN, sire_string("|"), &l.leading, at);
}
