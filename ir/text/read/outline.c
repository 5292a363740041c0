/* The outline of a text that may not parse: where its items start, and which globals it defines.
 * Neither `fn @f` nor `@f <-` can stand inside an expression, so looking at the characters will do.
 */
#include "reader.h"

#include <ctype.h>
#include <string.h>

#define BLANKS " \t\r\f\v"

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static const char *after_quoted(const char *at)
{
    char quote = *at;
    for (at++; *at && *at != quote && *at != '\n'; at++)
        at += *at == '\\' && at[1] && at[1] != '\n';
    return at + (*at == quote);
}

static const char *after_name(const char *at)
{
    while (is_name_character(*at))
        at++;
    return *at == '`' ? after_quoted(at) : at;
}

/* The text after the keyword and its blanks, or NULL if it does not start with that. */
static const char *after_keyword(const char *at, const char *keyword)
{
    size_t length = strlen(keyword);
    if (strncmp(at, keyword, length) != 0 || is_name_character(at[length]))
        return NULL;
    return at + length + strspn(at + length, BLANKS);
}

/* The '@' of the global whose definition starts here, or NULL. */
static const char *defined_at(const char *at)
{
    const char *name = after_keyword(at, "fn");
    if (name || *at != '@')
        return name && *name == '@' ? name : NULL;
    const char *rest = after_name(at + 1);
    return strncmp(rest + strspn(rest, BLANKS "\n"), "<-", 2) == 0 ? at : NULL;
}

const char *outline_comment(const char *line)
{
    while (*line && *line != ';' && *line != '\n')
        line = *line == '"' || *line == '`' ? after_quoted(line) : line + 1;
    return *line == ';' ? line : NULL;
}

const char *outline_line_start(const char *text, const char *at)
{
    while (at > text && at[-1] != '\n')
        at--;
    return at;
}

bool outline_starts_item(const char *line)
{
    line += strspn(line, BLANKS);
    if (line[0] == '#' && line[1] == '[') {
        line += strcspn(line, "]\n");
        line += strspn(line, "]" BLANKS);
    }
    return defined_at(line) || after_keyword(line, "assert") || after_keyword(line, "module") ||
           after_keyword(line, "import") || after_keyword(line, "rule");
}

void outline_definitions(sire_context *context, const char *text, sire_loc start, sire_map *places)
{
    for (const char *at = text; *at;) {
        const char *name = defined_at(at);
        if (name) {
            const sire_word *spelt =
                sire_intern(context, name, (size_t)(after_name(name + 1) - name));
            sire_slot *place = sire_map_at(places, sire_key(spelt->bytes));
            place->number = place->number ? place->number : start + (sire_loc)(name - text);
        }
        if (*at == ';')
            at += strcspn(at, "\n");
        else if (*at == '"')
            at = after_quoted(at);
        else if (*at == '%' || *at == '@')
            at = after_name(at + 1);
        else
            at = is_name_character(*at) || *at == '`' ? after_name(at) : at + 1;
    }
}
