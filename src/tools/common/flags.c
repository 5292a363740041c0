/* Parses flags, and describes them for -help and for shell completion. */
#include "flags.h"

#include <sire/host.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ANY_OTHER "..."

enum { HELP_COLUMN = 32 };

static const flag common_flags[] = {
    {FLAG_SWITCH, "help", NULL, 0, "Show this text"},
    {FLAG_SWITCH, "version", NULL, 0, "Show the version"},
    {FLAG_SWITCH, "list-flags", NULL, 0, "List the flags, for shell completion"},
};

void usage_error(const command *program, const char *format, ...)
{
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    sire_fatal(SIRE_BAD_USAGE, "%s\nSee '%s -help'.", sire_text_string(&message), program->name);
}

static const flag *flag_at(const command *program, size_t index)
{
    if (index < program->flag_count)
        return &program->flags[index];
    index -= program->flag_count;
    return index < SIRE_COUNT(common_flags) ? &common_flags[index] : NULL;
}

static void describe(sire_text *out, const flag *f)
{
    if (f->kind == FLAG_HEADING) {
        sire_text_printf(out, "\n%s:\n", f->help);
        return;
    }
    size_t start = out->length;
    sire_text_printf(out, "  -%s", f->name);
    if (f->value)
        sire_text_printf(out,
                         f->kind == FLAG_OPTIONAL ? "[=%s]"
                         : strlen(f->name) <= 2   ? " %s"
                                                  : "=%s",
                         f->value);
    size_t width = out->length - start;
    bool fits = width + 2 <= HELP_COLUMN;
    sire_text_printf(out, "%s%*s%s\n", fits ? "" : "\n", (int)(HELP_COLUMN - (fits ? width : 0)),
                     "", f->help);
}

static void list_for_completion(sire_text *out, const flag *f)
{
    if (f->kind == FLAG_HEADING)
        return;
    if (!f->value || !strchr(f->value, '|') || f->kind == FLAG_OPTIONAL) {
        bool takes_value = f->value && f->kind != FLAG_OPTIONAL && strlen(f->name) > 2;
        sire_text_printf(out, "-%s%s\n", f->name, takes_value ? "=" : "");
    }
    for (const char *choice = f->value; choice && strchr(f->value, '|') && *choice;) {
        size_t length = strcspn(choice, "|");
        if (strcmp(choice, ANY_OTHER) != 0)
            sire_text_printf(out, "-%s=%.*s\n", f->name, (int)length, choice);
        choice += length + (choice[length] == '|');
    }
}

static _Noreturn void answer(const command *program, const flag *asked)
{
    sire_text out = {0};
    bool is_help = asked == &common_flags[0];
    if (is_help)
        sire_text_printf(&out, "Usage: %s %s\n%s\n", program->name, program->usage,
                         program->summary);
    if (asked == &common_flags[1])
        sire_text_printf(&out, "%s %s\nPlugin ABI %d\n", program->name, sire_release(),
                         SIRE_ABI_VERSION);
    else
        for (size_t i = 0; flag_at(program, i); i++)
            (is_help ? describe : list_for_completion)(&out, flag_at(program, i));
    int error = sire_write_all(STDOUT_FILENO, out.bytes, out.length);
    free(out.bytes);
    if (error)
        sire_fatal(SIRE_BAD_INPUT, "cannot write the output: %s", strerror(error));
    exit(SIRE_OK);
}

static const flag *find_flag(const command *program, const char *name, size_t length)
{
    sire_suggestion suggestion = {.wanted = sire_format("%.*s", (int)length, name)};
    const char *wanted = strcmp(suggestion.wanted, "h") == 0 ? "help" : suggestion.wanted;
    for (size_t i = 0; flag_at(program, i); i++) {
        const flag *f = flag_at(program, i);
        if (f->kind == FLAG_HEADING)
            continue;
        if (strcmp(f->name, wanted) == 0) {
            free((char *)suggestion.wanted);
            return f;
        }
        sire_suggest(&suggestion, f->name);
    }
    if (suggestion.best)
        usage_error(program, "unknown flag '-%s'; did you mean '-%s'?", wanted, suggestion.best);
    usage_error(program, "unknown flag '-%s'", wanted);
}

static bool is_choice(const char *choices, const char *value)
{
    for (const char *choice = choices; *choice;) {
        size_t length = strcspn(choice, "|");
        if ((length == strlen(value) && strncmp(choice, value, length) == 0) ||
            strcmp(choice, ANY_OTHER) == 0)
            return true;
        choice += length + (choice[length] == '|');
    }
    return false;
}

static void store(const command *program, const flag *f, const char *value, void *options)
{
    void *field = (char *)options + f->offset;
    uint64_t on = 1;
    if (value && f->value && strchr(f->value, '|') && !is_choice(f->value, value))
        usage_error(program, "-%s takes %s, not '%s'", f->name, f->value, value);
    if (f->kind == FLAG_SWITCH && value && !sire_parse_flag(value, &on))
        usage_error(program, "-%s takes true or false, not '%s'", f->name, value);
    bool is_number = f->kind == FLAG_NUMBER || f->kind == FLAG_LIMIT;
    if (f->kind == FLAG_LIMIT && strcmp(value, "-1") == 0)
        *(uint64_t *)field = INT64_MAX;
    else if (is_number && !sire_parse_number(value, field))
        usage_error(program, "-%s takes a whole number, not '%s'", f->name, value);
    const char *earlier = f->kind == FLAG_TEXT ? *(const char **)field : NULL;
    if (earlier && strcmp(earlier, value) != 0)
        fprintf(stderr, "warning: -%s is given twice; '%s' counts, and '%s' does not\n", f->name,
                value, earlier);
    if (f->kind == FLAG_SWITCH)
        *(bool *)field = on;
    else if (f->kind == FLAG_LIST)
        SIRE_PUSH((sire_strings *)field, value);
    else if (!is_number)
        *(const char **)field = value ? value : "";
}

void parse_flags(const command *program, int argc, char **argv, void *options,
                 sire_strings *operands, sire_strings *rest)
{
    bool flags_ended = false;
    for (int i = 1; i < argc; i++) {
        const char *argument = argv[i];
        if (flags_ended || argument[0] != '-' || argument[1] == '\0') {
            SIRE_PUSH(flags_ended && rest ? rest : operands, argument);
            continue;
        }
        flags_ended = strcmp(argument, "--") == 0;
        if (flags_ended)
            continue;
        const char *name = argument + 1 + (argument[1] == '-');
        bool is_joined = argument[1] == 'I' && name[1] && name[1] != '='; /* -Idir */
        size_t length = is_joined ? 1 : strcspn(name, "=");
        const flag *f = find_flag(program, name, length);
        const char *value = name[length] ? name + length + !is_joined : NULL;
        if (f >= common_flags && f < common_flags + SIRE_COUNT(common_flags))
            answer(program, f);
        bool needs_value = f->kind != FLAG_SWITCH && f->kind != FLAG_OPTIONAL;
        if (needs_value && !value && i + 1 == argc)
            usage_error(program, "-%s needs a value: %s", f->name, f->value);
        store(program, f, needs_value && !value ? argv[++i] : value, options);
    }
}

void free_flags(const command *program, void *options)
{
    for (size_t i = 0; i < program->flag_count; i++) {
        if (program->flags[i].kind != FLAG_LIST)
            continue;
        sire_strings *list = (sire_strings *)((char *)options + program->flags[i].offset);
        free(list->items);
        *list = (sire_strings){0};
    }
}
