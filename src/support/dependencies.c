/* Dependency files, in the syntax of GNU make. */
#include <sire/system.h>

#include <stdlib.h>
#include <string.h>

/* Make has no escape for these. A name that ends in ')' is a member of an archive. */
static bool can_spell(const char *path)
{
    size_t length = strlen(path);
    return length > 0 && !strpbrk(path, "\n\r\f\v\t;") && !strchr("\\ ", path[length - 1]) &&
           !(path[length - 1] == ')' && strchr(path, '('));
}

static void put_backslashes(sire_text *out, size_t count)
{
    while (count-- > 0)
        sire_text_putc(out, '\\');
}

/* Make reads a name twice: for its separators, and then, if it has a wildcard, as a pattern for
 * glob(). Each reading has its own escapes. */
static void put_name(sire_text *out, const char *path, bool is_target)
{
    const char *separators = is_target ? " #:%" : " #:|";
    bool is_pattern = strpbrk(path, "*?[") != NULL;
    size_t backslashes = 0; /* that were just written */
    if (path[0] == '~')
        sire_text_puts(out, "$(CURDIR)/");
    for (const char *c = path; *c; c++) {
        if (is_pattern && strchr("*?[\\", *c)) {
            sire_text_putc(out, '\\');
            backslashes++;
        }
        if (strchr(separators, *c))
            put_backslashes(out, backslashes + 1);
        if (*c == '$' || *c == '=') /* make looks for an assignment before it expands anything */
            sire_text_puts(out, *c == '$' ? "$$" : "$(strip =)");
        else
            sire_text_putc(out, *c);
        backslashes = *c == '\\' ? backslashes + 1 : 0;
    }
    if (is_target && path[strlen(path) - 1] == '&') /* "&:" groups targets */
        sire_text_putc(out, ' ');
}

static bool check_name(sire_context *context, const char *path)
{
    if (!can_spell(path))
        sire_report(context, SIRE_ERROR, 0,
                    "make has no way to spell '%s' in a dependency file; rename it", path);
    return can_spell(path);
}

/* Each file also gets an empty rule, so that make goes on when one has been removed. */
bool sire_print_dependencies(sire_context *context, const char *target, sire_text *out)
{
    if (!check_name(context, target))
        return false;
    sire_text empty_rules = {0};
    bool spelt = true;
    put_name(out, target, true);
    sire_text_putc(out, ':');
    for (size_t i = 0; spelt && sire_input_file_at(context, i); i++) {
        const char *path = sire_input_file_at(context, i);
        spelt = check_name(context, path);
        if (!spelt || strcmp(path, "-") == 0)
            continue;
        sire_text_puts(out, " \\\n  ");
        put_name(out, path, false);
        put_name(&empty_rules, path, true);
        sire_text_puts(&empty_rules, ":\n");
    }
    sire_text_printf(out, "\n\n%s", sire_text_string(&empty_rules));
    free(empty_rules.bytes);
    return spelt;
}
