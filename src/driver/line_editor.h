/* Line editing at a terminal. It is a module of its own, which only -repl loads, so that no other
 * run pays for starting libedit. */
#ifndef DRIVER_LINE_EDITOR_H
#define DRIVER_LINE_EDITOR_H

#include <sire/support.h>

#define LINE_EDITOR_FILE "line-editor.module"
#define LINE_EDITOR_SYMBOL "sire_line_editor"

/* Appends the words that could stand at the cursor. */
typedef void word_lister(void *data, sire_strings *words);

typedef struct {
    /* `history` is a file, or NULL. */
    void (*start)(const char *history, word_lister *list_words, void *data);
    /* Gives a line with its end, which lasts until the next; NULL at the end or after a signal. */
    const char *(*read)(const char *prompt);
    void (*stop)(void);
} line_editor;

#endif
