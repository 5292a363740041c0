/* Gathers the lines of one input at the prompt. Brackets must close, but in Sire an open form goes
 * on until a blank line, unless it plainly is whole. */
#include "repl.h"

#include <ctype.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RUNE_LETTERS "$!#%&*+,-./:<=>?@\\^`|~"

typedef struct {
    long depth;         /* of brackets */
    size_t forms;       /* outside them, after a rune that starts the text */
    bool has_open_rune; /* among those */
    char last;          /* outside comments */
} outline;

static size_t open_rune_length(const char *text)
{
    size_t length = strspn(text, RUNE_LETTERS);
    return isspace((unsigned char)text[length]) ? length : 0;
}

static const char *after_quoted(const char *at, bool has_escapes)
{
    char quote = *at++;
    for (; *at && *at != quote && *at != '\n'; at++)
        at += has_escapes && *at == '\\' && at[1];
    return at + (*at == quote);
}

static outline outline_of(const char *text, bool is_sir)
{
    outline o = {0};
    bool is_in_form = false;
    for (const char *at = text + (is_sir ? 0 : open_rune_length(text)); *at;) {
        if (*at == ';' || isspace((unsigned char)*at)) {
            at += *at == ';' ? strcspn(at, "\n") : 1;
            is_in_form = false;
            continue;
        }
        if (o.depth == 0 && !is_in_form && !o.has_open_rune) {
            o.has_open_rune = open_rune_length(at) > 0;
            o.forms++;
        }
        is_in_form = true;
        o.depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
        o.last = *at;
        at = *at == '"' || (is_sir && *at == '`') ? after_quoted(at, is_sir) : at + 1;
    }
    return o;
}

static bool starts_with_rune(const char *text, const char *rune)
{
    return open_rune_length(text) == strlen(rune) && strncmp(text, rune, strlen(rune)) == 0;
}

static bool has_two_sides(const char *text)
{
    return starts_with_rune(text, "=") || starts_with_rune(text, "=?=");
}

bool is_command(const char *text)
{
    return text[0] == ':' && (isalpha((unsigned char)text[1]) ||
                              (text[1] == '?' && !isgraph((unsigned char)text[2])));
}

static bool is_one_line(const sire_text *text)
{
    return strchr(text->bytes, '\n') == text->bytes + text->length - 1;
}

static bool is_whole(const char *language, const sire_text *text)
{
    bool is_sir = strcmp(language, "sire") != 0 && strcmp(language, "plan") != 0;
    outline o = outline_of(text->bytes, is_sir);
    if (is_command(text->bytes) || (o.depth > 0 && strcmp(language, "sire") != 0))
        return is_command(text->bytes);
    if (strcmp(language, "sire") != 0 || !open_rune_length(text->bytes))
        return !is_sir || (o.last != '-' && o.last != '=');
    bool is_plain = is_one_line(text) && !o.has_open_rune && text->bytes[text->length - 2] != ';';
    return is_plain && (has_two_sides(text->bytes) ? o.forms >= 2
                                                   : starts_with_rune(text->bytes, ":|") ||
                                                         starts_with_rune(text->bytes, "|"));
}

static bool starts_another(const char *language, const sire_text *text, const char *line)
{
    if (strcmp(language, "sire") != 0)
        return is_command(line);
    outline o = outline_of(text->bytes, false);
    bool is_closed = !isspace((unsigned char)*line) && *line != ';' && !open_rune_length(line);
    return is_command(line) || !line[strspn(line, " \t\r\n")] ||
           (o.depth <= 0 && (has_two_sides(line) || starts_with_rune(line, ":|") ||
                             (is_closed && is_one_line(text) && o.forms >= 2)));
}

static void add_plain_line(line_source *lines)
{
    for (int c = 0; c != '\n';) {
        c = !lines->recoded ? getchar() : *lines->recoded ? (unsigned char)*lines->recoded++ : EOF;
        if (c == EOF)
            return;
        sire_text_putc(&lines->line, (char)c);
    }
}

/* Input in UTF-16, or with CRs alone, cannot be cut at its LFs. It is read whole, as a file is. */
static void recode_if_needed(line_source *lines)
{
    sire_text *line = &lines->line;
    const char *start = sire_text_string(line);
    if (strlen(start) == line->length && (strchr(start, '\n') || !strchr(start, '\r')))
        return;
    for (int c; (c = getchar()) != EOF;)
        sire_text_putc(line, (char)c);
    const sire_source *whole =
        sire_add_source(lines->context, "<stdin>", line->bytes, line->length);
    lines->recoded = whole ? whole->text : "";
    line->length = 0;
    add_plain_line(lines);
}

static volatile sig_atomic_t is_editing;

/* A Ctrl-C that comes while the editor draws interrupts no read, so an alarm follows it. */
static void on_interrupt(int number)
{
    if (number == SIGINT)
        sire_interrupt();
    if (is_editing)
        alarm(1);
}

static const char *edit_line(const line_editor *editor, const char *prompt)
{
    is_editing = true;
    const char *line = editor->read(prompt);
    is_editing = false;
    alarm(0);
    return line;
}

/* False at the end of the input, or after Ctrl-C. */
static bool read_line(line_source *lines, const char *prompt)
{
    if (lines->is_held) {
        lines->is_held = false;
        return true;
    }
    const char *edited = lines->editor ? edit_line(lines->editor, prompt) : NULL;
    lines->line.length = 0;
    sire_text_puts(&lines->line, edited ? edited : "");
    if (!lines->editor)
        add_plain_line(lines);
    if (!lines->editor && lines->count == 0)
        recode_if_needed(lines);
    bool has_line = lines->line.length > 0;
    if (has_line && lines->line.bytes[lines->line.length - 1] != '\n')
        sire_text_putc(&lines->line, '\n');
    if (lines->count++ == 0 && strncmp(sire_text_string(&lines->line), "\xef\xbb\xbf", 3) == 0)
        memmove(lines->line.bytes, lines->line.bytes + 3, lines->line.length -= 3);
    sire_text_string(&lines->line);
    return has_line;
}

bool read_whole_input(line_source *lines, const char *language, sire_text *text)
{
    char *prompt = sire_format("%s> ", language);
    char *again = sire_format("%*s| ", (int)strlen(language), "");
    bool has_more = true;
    for (text->length = 0; text->length == 0 || !is_whole(language, text); sire_text_string(text)) {
        has_more = read_line(lines, text->length ? again : prompt);
        if (sire_take_interrupt() && !has_more) {
            fputs("\n", stderr);
            clearerr(stdin);
            text->length = 0;
            has_more = true;
            continue;
        }
        lines->is_held =
            has_more && text->length > 0 && starts_another(language, text, lines->line.bytes);
        if (!has_more || lines->is_held)
            break;
        const char *start =
            lines->line.bytes + (text->length ? 0 : strspn(lines->line.bytes, " \t\r\n"));
        if (text->length || *start != ';')
            sire_text_add(text, start, lines->line.length - (size_t)(start - lines->line.bytes));
    }
    free(prompt);
    free(again);
    return has_more || text->length > 0;
}

/* It makes the folders on the way. */
static char *history_file(void)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    char *path = state && *state ? sire_format("%s/sire-opt/history", state)
                 : home && *home ? sire_format("%s/.local/state/sire-opt/history", home)
                                 : NULL;
    for (char *slash = path ? strchr(path + 1, '/') : NULL; slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    return path;
}

line_source open_lines(sire_context *context, word_lister *list_words, void *data)
{
    line_source lines = {.context = context};
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return lines;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    char *path = sire_format("%s/" LINE_EDITOR_FILE, sire_find_paths()->plugins);
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    lines.editor = module ? dlsym(module, LINE_EDITOR_SYMBOL) : NULL;
    if (lines.editor)
        lines.editor->start(lines.history = history_file(), list_words, data);
    else
        sire_report(context, SIRE_WARNING, 0, "there is no line editing: %s", dlerror());
    free(path);
    return lines;
}

void close_lines(line_source *lines)
{
    if (lines->editor)
        lines->editor->stop();
    free(lines->history);
    free(lines->line.bytes);
}
