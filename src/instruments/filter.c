/* -filter-print-funcs: which globals a list of names stands for. */
#include "instruments.h"

#include <stdlib.h>
#include <string.h>

typedef bool name_visitor(void *data, const char *name, size_t length);

/* A global goes by its name with or without '@', backticks and number. Stops at the first true. */
static bool any_name(const sire_global *global, name_visitor *visit, void *data)
{
    const sire_word *word = global->word;
    bool found = word && visit(data, word->bytes, word->length);
    for (int quoted = 0; !found && quoted <= (word && !word->is_plain); quoted++) {
        sire_text name = {0};
        sire_text_putc(&name, '@');
        if (global->number)
            sire_text_number(&name, global->number - 1);
        if (quoted)
            sire_text_quote(&name, '`', word->bytes, word->length);
        else if (word)
            sire_text_add(&name, word->bytes, word->length);
        found =
            visit(data, name.bytes, name.length) || visit(data, name.bytes + 1, name.length - 1);
        free(name.bytes);
    }
    return found;
}

/* A name may itself hold commas, so it is looked for between commas, not among the pieces. */
bool lists_name(const sire_strings *lists, const char *name, size_t length)
{
    for (size_t i = 0; i < lists->count && !memchr(name, '\0', length); i++)
        for (const char *at = lists->items[i]; at;
             at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL)
            if (strncmp(at, name, length) == 0 && (at[length] == ',' || at[length] == '\0'))
                return true;
    return false;
}

static bool is_listed(void *filter, const char *name, size_t length)
{
    return lists_name(filter, name, length);
}

bool passes_filter(void *filter, const sire_item *item)
{
    return ((const sire_strings *)filter)->count == 0 ||
           (item->kind == SIRE_DEFINITION && any_name(item->global, is_listed, filter));
}

static bool remember(void *data, const char *name, size_t length)
{
    instruments *w = data;
    SIRE_PUSH(&w->global_names, sire_intern(w->context, name, length)->bytes);
    return false;
}

void note_global_names(instruments *w, const sire_program *program)
{
    for (const sire_item *item = program->first; w->options.filter.count && item; item = item->next)
        if (item->kind == SIRE_DEFINITION)
            any_name(item->global, remember, w);
}

/* Gives the length of the name that the list starts with. */
static size_t check_first_name(const instruments *w, const char *list)
{
    size_t length = strcspn(list, ",");
    sire_suggestion suggestion = {.wanted = sire_intern(w->context, list, length)->bytes};
    for (size_t i = 0; i < w->global_names.count; i++) {
        const char *name = w->global_names.items[i];
        if (strncmp(list, name, strlen(name)) == 0 && strchr(",", list[strlen(name)]))
            return strlen(name);
        sire_suggest(&suggestion, name);
    }
    sire_report(w->context, SIRE_WARNING, 0,
                "-filter-print-funcs names '%s', which is no global%s%s%s", suggestion.wanted,
                suggestion.best ? "; did you mean '" : "", suggestion.best ? suggestion.best : "",
                suggestion.best ? "'?" : "");
    return length;
}

void warn_of_unknown_names(const instruments *w)
{
    const sire_strings *filter = &w->options.filter;
    for (size_t i = 0; i < filter->count && w->global_names.count; i++)
        for (const char *at = filter->items[i]; *at; at += *at == ',')
            at += check_first_name(w, at);
}
