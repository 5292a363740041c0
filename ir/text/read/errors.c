/* Errors in .sir: reporting each once, guessing at what was meant, and finding where to read on.
 *
 * After an unknown name the item is still read to its end. After any other error the reader gives
 * up on the item, and resumes at the next line that starts one. */
#include "reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A guess looks at every name, so a file full of errors gets only so many. */
enum { MOST_GUESSES = 100, LINES_LOOKED_BACK = 50 };

#define STANDARD_LIBRARY "std.sir"

static const char *text_at(const reader *r, sire_loc loc)
{
    return r->source->text + (loc - r->source->start);
}

static sire_loc loc_at(const reader *r, const char *at)
{
    return r->source->start + (sire_loc)(at - r->source->text);
}

static bool is_here(const reader *r, sire_loc loc)
{
    return loc >= r->source->start && loc - r->source->start <= r->source->length;
}

/* Whether the comment reads as code after a ';' that was meant to end a statement. */
static bool hides_code(const char *line, const char *comment)
{
    char first = comment[1 + strspn(comment + 1, " \t")];
    return comment > line + strspn(line, " \t") && first && strchr("%@\\})", first);
}

/* The error that such a comment causes shows later, at the latest in the next item's first line. */
static void note_hidden_code(reader *r, sire_loc loc)
{
    const char *line = outline_line_start(r->source->text, text_at(r, loc));
    for (int back = 0; back < LINES_LOOKED_BACK; back++) {
        const char *comment = outline_comment(line);
        if (comment && loc_at(r, comment) > r->errors.last_comment && hides_code(line, comment) &&
            (back > 0 || r->errors.stopped_at == loc)) {
            r->errors.last_comment = loc_at(r, comment);
            sire_report(r->context, SIRE_NOTE, r->errors.last_comment,
                        "';' starts a comment, so the rest of this line is not read; lets need "
                        "nothing between them");
            return;
        }
        if (line == r->source->text || (back > 0 && outline_starts_item(line)))
            return;
        line = outline_line_start(r->source->text, line - 1);
    }
}

/* False if it was reported before, on a line that is now read for the second time. */
static bool report(reader *r, sire_loc loc, const char *message)
{
    r->errors.count++;
    if (is_here(r, loc) && loc <= r->errors.reported_through)
        return false;
    sire_report(r->context, SIRE_ERROR, loc, "%s", message);
    if (is_here(r, loc) && r->errors.count < MOST_GUESSES)
        note_hidden_code(r, loc);
    return true;
}

void reader_stop(reader *r, sire_loc loc)
{
    r->errors.stopped_at = r->failed ? r->errors.stopped_at : loc;
    r->errors.count++;
    r->failed = true;
}

bool reader_error(reader *r, sire_loc loc, const char *format, ...)
{
    if (r->failed)
        return false;
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    reader_stop(r, loc);
    bool is_new = report(r, loc, sire_text_string(&message));
    free(message.bytes);
    return is_new;
}

void reader_unknown(reader *r, sire_loc loc, const char *what, const sire_suggestion *suggestion)
{
    if (suggestion->best)
        reader_error(r, loc, "unknown %s '%s'; did you mean '%s'?", what, suggestion->wanted,
                     suggestion->best);
    else
        reader_error(r, loc, "unknown %s '%s'", what, suggestion->wanted);
}

/* `advice` is NULL if there is none but the suggestion. */
static bool report_name(reader *r, sire_loc loc, const char *complaint,
                        const sire_suggestion *suggestion, const char *advice)
{
    char *message = advice ? sire_format("%s %s; %s", suggestion->wanted, complaint, advice)
                    : suggestion->best
                        ? sire_format("%s %s; did you mean '%s'?", suggestion->wanted, complaint,
                                      suggestion->best)
                        : sire_format("%s %s", suggestion->wanted, complaint);
    bool is_new = report(r, loc, message);
    free(message);
    return is_new;
}

static bool is_new_in_item(reader *r, const char *name)
{
    return !sire_map_at(&r->errors.unknown_names, sire_key(name))->number++;
}

static void index_definitions(reader *r)
{
    if (!sire_map_at(&r->errors.definitions, sire_key(r->source))->number++)
        outline_definitions(r->context, r->source->text, r->source->start, &r->errors.definitions);
}

static bool is_in_standard_library(reader *r, const char *name)
{
    sire_text text = {0};
    sire_map defined = {0};
    r->context->muted++;
    char *path = sire_find_import(r->context, r->source, STANDARD_LIBRARY, 0);
    r->context->muted--;
    if (path && sire_read_file(path, &text) == 0)
        outline_definitions(r->context, sire_text_string(&text), 1, &defined);
    bool found = sire_map_get(&defined, sire_key(name)).number;
    sire_map_free(&defined);
    free(text.bytes);
    free(path);
    return found;
}

void reject_unknown_global(reader *r, written_name name, sire_loc loc)
{
    sire_suggestion suggestion = {.wanted = spell_name(r, '@', name)};
    index_definitions(r);
    sire_loc written =
        (sire_loc)sire_map_get(&r->errors.definitions, sire_key(suggestion.wanted)).number;
    bool is_later = written > loc && is_here(r, written);
    bool is_own = written && written == r->defining_at;
    bool guesses = r->errors.count < MOST_GUESSES && !written;
    r->errors.count++;
    /* Its definition, or the import that would have brought it, has had its own error. */
    if ((written ? !is_later && !is_own && r->errors.has_lost_items : r->errors.has_lost_imports) ||
        !is_new_in_item(r, suggestion.wanted))
        return;
    for (const sire_item *item = r->program->first; guesses && item; item = item->next)
        if (item->kind == SIRE_DEFINITION)
            sire_suggest(&suggestion, sire_global_name(r->context, item->global));
    bool needs_import = guesses && r->program->stage == SIRE_STAGE_SIRE &&
                        is_in_standard_library(r, suggestion.wanted);
    const char *advice = is_later ? "it is defined later, and a global may use only earlier ones"
                         : is_own ? "only a 'fn @name' may use itself, or else a 'rec' let"
                         : needs_import ? "add 'import \"" STANDARD_LIBRARY "\"' above"
                                        : NULL;
    if (report_name(r, loc, "is not an earlier global", &suggestion, advice) && is_later)
        sire_report(r->context, SIRE_NOTE, written,
                    "move this up; for mutual recursion, use 'letrec'");
}

/* Among the lets that are not yet in scope, the one at hand and those after it. */
static const char *advice_on_lets(const reader *r, written_name name)
{
    for (const open_block *open = r->open_block; open; open = open->outer) {
        for (uint32_t i = open->at; i < open->block->block.count; i++) {
            const sire_var *let = open->block->block.lets[i];
            if (let->word == name.word && let->number == name.number)
                return i == open->at ? "a let that uses itself needs 'rec' before it"
                                     : "it is bound later; move it up, or put both in 'letrec { }'";
        }
    }
    return NULL;
}

void reject_unknown_local(reader *r, written_name name, sire_loc loc)
{
    sire_suggestion suggestion = {.wanted = spell_name(r, '%', name)};
    bool guesses = r->errors.count++ < MOST_GUESSES;
    if (!is_new_in_item(r, suggestion.wanted))
        return;
    for (size_t i = r->in_scope.count; guesses && i-- > 0;)
        sire_suggest(&suggestion, sire_var_name(r->context, r->in_scope.items[i]));
    if (!suggestion.best && sire_find_global(r->program, name.word, name.number))
        suggestion.best = spell_name(r, '@', name);
    report_name(r, loc, "is not in scope", &suggestion, guesses ? advice_on_lets(r, name) : NULL);
}

void reader_end_item(reader *r)
{
    r->errors.has_lost_items |= r->failed;
    r->failed = false;
    if (r->errors.unknown_names.count > 0)
        sire_map_free(&r->errors.unknown_names);
}

/* The error's own line comes first: a missing brace shows only where the next item starts. */
bool reader_resume(reader *r, size_t *offset)
{
    const char *text = r->source->text;
    const char *end = text + r->source->length;
    const char *line = outline_line_start(text, text_at(r, r->errors.stopped_at));
    index_definitions(r);
    reader_end_item(r);
    r->errors.reported_through = r->errors.stopped_at;
    r->exprs.count = r->vars.count = r->values.count = 0;
    cfg_free_reader(&r->cfg);
    while (line && (line <= text + *offset || !outline_starts_item(line))) {
        line = memchr(line, '\n', (size_t)(end - line));
        line = line ? line + 1 : NULL;
    }
    *offset = line ? (size_t)(line - text) : 0;
    return line != NULL;
}

/* Whether a let or an item starts here, and so this is hardly prose. */
static bool starts_statement(const char *text)
{
    text += strspn(text, " \t");
    const char *after_name = text + strcspn(text, " \t\n");
    return (*text == '%' && strncmp(after_name, " <- ", 4) == 0) ||
           (outline_starts_item(text) && !isalpha((unsigned char)*text)) ||
           strncmp(text, "fn @", 4) == 0 ||
           (strncmp(text, "assert ", 7) == 0 && text[7] && strchr("@\\", text[7]));
}

void warn_of_hidden_statements(sire_context *context, const sire_source *source)
{
    for (const char *at = source->text; (at = strchr(at, ';')); at += strcspn(at, "\n")) {
        const char *comment = outline_comment(outline_line_start(source->text, at));
        if (comment && comment > source->text && !isspace((unsigned char)comment[-1]) &&
            starts_statement(comment + 1))
            sire_report(context, SIRE_WARNING, source->start + (sire_loc)(comment - source->text),
                        "';' starts a comment, so the code after it is not read");
    }
}
