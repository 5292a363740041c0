/* Rex within one line: clumps, which are what spaces separate. */
#ifndef SOURCE_REX_LINE_H
#define SOURCE_REX_LINE_H

#include "rex.h"

/* A rune on its own, or a closed tree. */
typedef struct {
    sire_value rune, tree; /* one of the two */
    size_t start, end;
} clump;

typedef struct {
    rex_reader *reader;
    size_t at, end; /* of the line */
    size_t line_start;
    uint64_t depth_left;
    bool joins_lines; /* a } string may go on in the lines below */
} line_scanner;

bool is_rune_character(char c);
line_scanner scan_line(rex_reader *reader, size_t start);
/* False at the end of the line, or after an error. */
bool next_clump(line_scanner *line, clump *out);
void rex_error(rex_reader *reader, size_t at, const char *message);
sire_value rex_node(rex_reader *reader, rex_style style, sire_value rune, const sire_values *sons,
                    size_t at);

#endif
