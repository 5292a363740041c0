/* Line editing, history and completion, by libedit. */
#include "line_editor.h"

#include <ctype.h>
#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_LINES = 1000, MOST_LISTED = 100, LIST_WIDTH = 78 };

static struct {
    EditLine *editor;
    History *history;
    const char *history_file, *prompt;
    word_lister *list_words;
    void *data;
} state;

static const char *current_prompt(EditLine *editor)
{
    (void)editor;
    return state.prompt;
}

static int in_order(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void list_choices(const sire_strings *choices)
{
    size_t column = LIST_WIDTH;
    for (size_t i = 0; i < choices->count && i < MOST_LISTED; i++) {
        size_t length = strlen(choices->items[i]) + 2;
        column = column + length > LIST_WIDTH ? 0 : column;
        printf("%s%s  ", column ? "" : "\n", choices->items[i]);
        column += length;
    }
    puts(choices->count > MOST_LISTED ? "..." : "");
}

/* Types as much as all the choices share, and lists them if that is nothing. */
static unsigned char complete(EditLine *editor, int key)
{
    (void)key;
    const LineInfo *line = el_line(editor);
    const char *start = line->cursor;
    while (start > line->buffer && (isalnum((unsigned char)start[-1]) || start[-1] == '_'))
        start--;
    start -= start > line->buffer &&
             (start[-1] == '@' || (start[-1] == ':' && start == line->buffer + 1));
    size_t typed = (size_t)(line->cursor - start);
    sire_strings choices = {0};
    size_t count = 0;
    if (typed > 0)
        state.list_words(state.data, &choices);
    for (size_t i = 0; i < choices.count; i++)
        if (strncmp(choices.items[i], start, typed) == 0)
            choices.items[count++] = choices.items[i];
    choices.count = count;
    size_t shared = typed;
    if (count > 0)
        qsort((void *)choices.items, count, sizeof(char *), in_order);
    while (count > 0 && choices.items[0][shared] &&
           choices.items[0][shared] == choices.items[count - 1][shared])
        shared++;
    char *more = shared > typed ? strndup(choices.items[0] + typed, shared - typed) : NULL;
    if (more || typed == 0)
        el_insertstr(editor, more ? more : "  ");
    else if (count > 1)
        list_choices(&choices);
    free(more);
    free((void *)choices.items);
    return typed > 0 && count == 0        ? CC_ERROR
           : count > 1 && shared == typed ? CC_REDISPLAY
                                          : CC_REFRESH;
}

static void start(const char *history_file, word_lister *list_words, void *data)
{
    HistEvent event;
    setlocale(LC_CTYPE, "");
    state = (__typeof__(state)){el_init("sire-opt", stdin, stdout, stderr),
                                history_init(),
                                history_file,
                                "",
                                list_words,
                                data};
    history(state.history, &event, H_SETSIZE, HISTORY_LINES);
    history(state.history, &event, H_SETUNIQUE, 1);
    if (history_file)
        history(state.history, &event, H_LOAD, history_file);
    el_set(state.editor, EL_EDITOR, "emacs");
    el_set(state.editor, EL_SIGNAL, 1);
    el_set(state.editor, EL_PROMPT, current_prompt);
    el_set(state.editor, EL_HIST, history, state.history);
    el_set(state.editor, EL_ADDFN, "sire-complete", "Complete a name", complete);
    el_set(state.editor, EL_BIND, "^I", "sire-complete", NULL);
    el_set(state.editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(state.editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(state.editor, NULL);
}

static const char *read_line(const char *prompt)
{
    HistEvent event;
    int count = 0;
    state.prompt = prompt;
    const char *line = el_gets(state.editor, &count);
    char *entry = line && line[strspn(line, " \t\n")] ? strndup(line, strcspn(line, "\n")) : NULL;
    if (entry)
        history(state.history, &event, H_ENTER, entry);
    if (entry && state.history_file)
        history(state.history, &event, H_SAVE, state.history_file);
    free(entry);
    return count > 0 ? line : NULL;
}

static void stop(void)
{
    el_end(state.editor);
    history_end(state.history);
}

extern SIRE_API const line_editor sire_line_editor;
const line_editor sire_line_editor = {start, read_line, stop};
