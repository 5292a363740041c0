/* -repl: repl_input.c gathers each input, and repl.c acts on it. */
#ifndef DRIVER_REPL_H
#define DRIVER_REPL_H

#include "driver.h"
#include "line_editor.h"

typedef struct {
    const line_editor *editor; /* NULL unless it is a terminal */
    sire_context *context;
    const char *recoded; /* what is left of the input, if it was read whole */
    char *history;
    sire_text line;
    size_t count;
    bool is_held; /* the line ended one input, and starts the next */
} line_source;

/* From then on, Ctrl-C ends only the input that is being read or run. */
line_source open_lines(sire_context *context, word_lister *list_words, void *data);
void close_lines(line_source *lines);
/* False at the end. */
bool read_whole_input(line_source *lines, const char *language, sire_text *text);
/* Whether it is for the prompt itself, as ":help" is. */
bool is_command(const char *text);

#endif
