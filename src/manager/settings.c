/* Reads, checks and applies settings. The defaults are in data/defaults.ini. */
#include "settings.h"

#include <config.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { TEXT, NUMBER, FLAG, TEXT_LIST, PATH_LIST, COLOUR } value_kind;

typedef struct {
    const char *section;
    const char *key; /* NULL if any is allowed */
    value_kind kind;
} known_key;

#define PASS_PREFIX "pass."

enum { FEWEST_MEBIBYTES = 4 };

static const known_key known_keys[] = {
    {"plugins", "path", PATH_LIST},
    {"plugins", "load", PATH_LIST},
    {"pipelines", NULL, TEXT},
    {"limits", "inline", NUMBER},
    {"limits", "steps", NUMBER},
    {"limits", "nesting", NUMBER},
    {"limits", "rounds", NUMBER},
    {"limits", "stack", NUMBER},
    {"limits", "memory", NUMBER},
    {"input", "include", PATH_LIST},
    {"input", "skip-assert", TEXT_LIST},
    {"evaluation", "jets", FLAG},
    {"evaluation", "trace", FLAG},
    {"evaluation", "warn-missed-jets", FLAG},
    {"evaluation", "trace-imports", FLAG},
    {"output", "color", COLOUR},
    {"native", "cc", TEXT},
    {"native", "cflags", TEXT},
    {PASS_PREFIX "NAME", NULL, TEXT},
};

static const char *pass_of_section(const char *section)
{
    size_t length = strlen(PASS_PREFIX);
    return strncmp(section, PASS_PREFIX, length) == 0 ? section + length : NULL;
}

static const known_key *check_key(const settings *s, const setting *entry, sire_loc section_loc)
{
    sire_suggestion sections = {.wanted = entry->section};
    sire_suggestion keys = {.wanted = entry->key};
    bool has_section = false;
    for (size_t i = 0; i < SIRE_COUNT(known_keys); i++) {
        const known_key *known = &known_keys[i];
        sire_suggest(&sections, known->section);
        if (strcmp(known->section, entry->section) != 0 &&
            !(pass_of_section(known->section) && pass_of_section(entry->section)))
            continue;
        if (!known->key || strcmp(known->key, entry->key) == 0)
            return known;
        has_section = true;
        sire_suggest(&keys, known->key);
    }
    if (has_section)
        sire_report_unknown(s->context, entry->key_loc, &keys, "[%s] has no key '%s'",
                            entry->section, entry->key);
    else if (entry->section[0])
        sire_report_unknown(s->context, section_loc, &sections, "unknown section '%s'",
                            entry->section);
    else
        sire_report(s->context, SIRE_ERROR, entry->key_loc, "this key needs a [section] above it");
    return NULL;
}

static bool check_value(const settings *s, const setting *entry, value_kind kind)
{
    uint64_t number = 0;
    const char *wanted = NULL;
    if (kind == NUMBER && (!sire_parse_number(entry->value, &number) || number == 0))
        wanted = "a whole number above 0";
    else if (kind == FLAG && !sire_parse_flag(entry->value, &number))
        wanted = "true or false";
    else if (kind == PATH_LIST && entry->value[0] == '\0')
        wanted = "a path";
    else if (kind == COLOUR && strcmp(entry->value, "auto") != 0 &&
             strcmp(entry->value, "always") != 0 && strcmp(entry->value, "never") != 0)
        wanted = "auto, always or never";
    if (wanted)
        sire_report(s->context, SIRE_ERROR, entry->value_loc, "%s.%s takes %s, not '%s'",
                    entry->section, entry->key, wanted, entry->value);
    return !wanted;
}

static const char *keep(const settings *s, const char *text)
{
    return sire_word_of(s->context, text)->bytes;
}

/* In a file, a relative path starts at that file. */
static const char *anchored(const settings *s, const setting *entry)
{
    const sire_source *file = sire_locate(s->context, entry->value_loc).source;
    const char *slash = file && file->is_file ? strrchr(file->name, '/') : NULL;
    if (!slash || entry->value[0] == '/')
        return entry->value;
    char *path = sire_format("%.*s/%s", (int)(slash - file->name), file->name, entry->value);
    const char *kept = keep(s, path);
    free(path);
    return kept;
}

static bool add(settings *s, setting entry, sire_loc section_loc)
{
    const known_key *known = check_key(s, &entry, section_loc);
    if (!known || !check_value(s, &entry, known->kind))
        return false;
    entry.section = keep(s, entry.section);
    entry.key = keep(s, entry.key);
    entry.value = keep(s, known->kind == PATH_LIST ? anchored(s, &entry) : entry.value);
    setting *earlier = (setting *)settings_find(s, entry.section, entry.key);
    bool replaces = earlier && known->kind != TEXT_LIST && known->kind != PATH_LIST;
    sire_position first = sire_locate(s->context, replaces ? earlier->key_loc : 0);
    if (replaces && first.source == sire_locate(s->context, entry.key_loc).source &&
        earlier->value != entry.value)
        sire_report(s->context, SIRE_WARNING, entry.key_loc, "this replaces the value on line %zu",
                    first.line);
    if (replaces)
        *earlier = entry;
    else
        SIRE_PUSH(&s->entries, entry);
    return true;
}

typedef struct {
    settings *settings;
    const sire_source *source;
    size_t line_start, next;
    SIRE_VECTOR(size_t) starts; /* of all that inih has had as a line */
    const char *line;           /* inih's copy, into which its keys and values point */
    const char *section;        /* inih cuts its own copy short */
    sire_loc section_loc;
    bool failed;
} file_reader;

static sire_loc loc_of(const file_reader *r, const char *at)
{
    return r->source->start + (sire_loc)(at - r->source->text);
}

/* Whether a comment starts before the first NUL. */
static bool has_comment(const char *line)
{
    const char *first = line + strspn(line, " \t");
    return *first == ';' || *first == '#' || strstr(first, " ;") || strstr(first, "\t;");
}

/* inih drops what follows a section's ']', so a setting there is handed to it as the next line. */
static size_t length_of_header(file_reader *r, const char *line, size_t length)
{
    const char *bracket = memchr(line, ']', length);
    const char *rest = bracket ? bracket + 1 + strspn(bracket + 1, " \t") : "";
    if (strchr(";#\n", *rest))
        return length;
    if (*rest == '[' || strcspn(rest, "=:") < strcspn(rest, ";\n")) {
        r->next = (size_t)(rest - r->source->text);
        return (size_t)(rest - line);
    }
    sire_report(r->settings->context, SIRE_WARNING, loc_of(r, rest),
                "this is no setting, and is passed over; a comment starts with ';'");
    return length;
}

static char *next_line(char *buffer, int size, void *data)
{
    file_reader *r = data;
    const char *start = r->source->text + r->next;
    if (r->next >= r->source->length || r->failed)
        return NULL;
    const char *end = memchr(start, '\n', r->source->length - r->next);
    size_t length = end ? (size_t)(end - start) : r->source->length - r->next;
    r->line_start = r->next;
    r->next += length + 1;
    SIRE_PUSH(&r->starts, r->line_start);
    const char *first = start + strspn(start, " \t");
    const char *nul = memchr(start, '\0', length);
    sire_context *context = r->settings->context;
    r->failed = length + 2 > (size_t)size || (nul && !has_comment(start));
    if (r->failed && nul)
        sire_report(context, SIRE_ERROR, loc_of(r, nul), "a setting cannot hold a NUL byte");
    else if (r->failed)
        sire_report(context, SIRE_ERROR, loc_of(r, first),
                    "this system's inih reads lines of at most %d bytes", size - 2);
    if (r->failed)
        return NULL;
    if (*first == '[') {
        r->section = sire_intern(context, first + 1, strcspn(first + 1, "]\n"))->bytes;
        r->section_loc = loc_of(r, first + 1);
        length = length_of_header(r, start, length);
    }
    memcpy(buffer, start, length);
    buffer[length] = '\0';
    r->line = buffer;
    return buffer;
}

/* The quote that only a comment follows on its line, if the value starts with one. */
static const char *closing_quote(const char *value)
{
    for (const char *at = value + 1; value[0] == '"' && *at && *at != '\n'; at++)
        if (*at == '"' && strchr(";\n", at[1 + strspn(at + 1, " \t")]))
            return at;
    return NULL;
}

static int take_entry(void *data, const char *section, const char *key, const char *value)
{
    file_reader *r = data;
    const char *line = r->source->text + r->line_start;
    const char *written = line + (value - r->line);
    setting entry = {r->section ? r->section : section, key, value,
                     loc_of(r, line + (key - r->line)), loc_of(r, written)};
    const char *end = value[0] ? closing_quote(written) : NULL;
    if (end) {
        entry.value =
            sire_intern(r->settings->context, written + 1, (size_t)(end - written - 1))->bytes;
        entry.value_loc++;
    }
    r->failed = !add(r->settings, entry, r->section_loc);
    return !r->failed;
}

bool settings_read_file(settings *s, const char *path)
{
    file_reader r = {.settings = s, .source = sire_read_source(s->context, path, 0)};
    if (!r.source)
        return false;
#if HAVE_DECL_INI_MAX_LINE
    /* Debian's inih cuts lines at 200 bytes, and joins indented ones, unless it is told not to. */
    ini_use_stack = false;
    ini_allow_multiline = false;
    ini_initial_alloc = ini_max_line = (int)r.source->length + 3;
#endif
    int bad_line = ini_parse_stream(next_line, &r, take_entry, &r);
    if (bad_line != 0 && !r.failed)
        sire_report(s->context, SIRE_ERROR,
                    r.source->start + (sire_loc)(bad_line > 0 ? r.starts.items[bad_line - 1] : 0),
                    "expected '[section]' or 'key = value'");
    free(r.starts.items);
    return bad_line == 0 && !r.failed;
}

bool settings_assign(settings *s, const char *flag, const char *assignment)
{
    const sire_source *source = sire_add_source(s->context, flag, assignment, strlen(assignment));
    if (!source)
        return false;
    const char *text = source->text;
    const char *equals = strchr(text, '=');
    const char *dot = equals ? memrchr(text, '.', (size_t)(equals - text)) : NULL;
    if (!dot) {
        sire_report(s->context, SIRE_ERROR, source->start, "expected section.key=value");
        return false;
    }
    setting entry = {
        .section = sire_intern(s->context, text, (size_t)(dot - text))->bytes,
        .key = sire_intern(s->context, dot + 1, (size_t)(equals - dot - 1))->bytes,
        .value = equals + 1,
        .key_loc = source->start + (sire_loc)(dot + 1 - text),
        .value_loc = source->start + (sire_loc)(equals + 1 - text),
    };
    return add(s, entry, source->start);
}

static bool is_entry(const setting *entry, const char *section, const char *key)
{
    return strcmp(entry->section, section) == 0 && strcmp(entry->key, key) == 0;
}

const setting *settings_find(const settings *s, const char *section, const char *key)
{
    for (size_t i = 0; i < s->entries.count; i++)
        if (is_entry(&s->entries.items[i], section, key))
            return &s->entries.items[i];
    return NULL;
}

const char *settings_text(const settings *s, const char *section, const char *key)
{
    const setting *entry = settings_find(s, section, key);
    if (!entry)
        sire_fatal(SIRE_BAD_USAGE, "%s.%s is missing from the installed defaults", section, key);
    return entry->value;
}

uint64_t settings_number(const settings *s, const char *section, const char *key)
{
    uint64_t number = 0;
    sire_parse_number(settings_text(s, section, key), &number);
    return number;
}

size_t settings_bytes(const settings *s, const char *key)
{
    uint64_t mebibytes = settings_number(s, "limits", key);
    return (mebibytes < UINT32_MAX ? mebibytes : UINT32_MAX) << 20;
}

bool settings_flag(const settings *s, const char *section, const char *key)
{
    uint64_t on = 0;
    sire_parse_flag(settings_text(s, section, key), &on);
    return on;
}

static bool apply_pass_option(const settings *s, const setting *entry)
{
    const sire_pass *pass =
        sire_need_pass(s->context, pass_of_section(entry->section), entry->key_loc);
    return pass && sire_set_option(s->context, sire_default_invocation(pass), entry->key,
                                   entry->key_loc, entry->value, entry->value_loc);
}

/* NAME or NAME<OPTION>, as a pipeline would spell it. */
static bool is_pipeline_name(const char *key)
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    const char *rest = key + strspn(key, letters);
    size_t option = *rest == '<' ? strspn(rest + 1, letters) : 0;
    return rest > key && (!*rest || (option > 0 && strcmp(rest + 1 + option, ">") == 0));
}

static void warn_if_idle(const settings *s, const setting *entry)
{
    struct stat status;
    uint64_t mebibytes = 0;
    if ((is_entry(entry, "plugins", "path") || is_entry(entry, "input", "include")) &&
        (stat(entry->value, &status) != 0 || !S_ISDIR(status.st_mode)))
        sire_report(s->context, SIRE_WARNING, entry->value_loc, "there is no directory '%s'",
                    entry->value);
    if (strcmp(entry->section, "pipelines") == 0 && !is_pipeline_name(entry->key))
        sire_report(
            s->context, SIRE_WARNING, entry->key_loc,
            "no pipeline can name this; a name is made of letters, digits, '-', '_' and '.'");
    if ((is_entry(entry, "limits", "stack") || is_entry(entry, "limits", "memory")) &&
        sire_parse_number(entry->value, &mebibytes) && mebibytes < FEWEST_MEBIBYTES)
        sire_report(s->context, SIRE_WARNING, entry->value_loc, "limits.%s counts as %d, its least",
                    entry->key, FEWEST_MEBIBYTES);
}

bool settings_apply(const settings *s)
{
    sire_context *context = s->context;
    const setting *first = s->entries.items;
    const setting *end = first + s->entries.count;
    sire_set_limit(context, SIRE_LIMIT_INLINE, settings_number(s, "limits", "inline"));
    sire_set_limit(context, SIRE_LIMIT_STEPS, settings_number(s, "limits", "steps"));
    sire_set_limit(context, SIRE_LIMIT_NESTING, settings_number(s, "limits", "nesting"));
    sire_set_heap_limit(settings_bytes(s, "memory"));
    sire_set_jets(settings_flag(s, "evaluation", "jets"));
    sire_set_switch(context, SIRE_JETS, settings_flag(s, "evaluation", "jets"));
    sire_set_switch(context, SIRE_TRACE_IMPORTS, settings_flag(s, "evaluation", "trace-imports"));
    sire_set_switch(context, SIRE_WARN_MISSED_JETS,
                    settings_flag(s, "evaluation", "warn-missed-jets"));
    sire_set_tracing(settings_flag(s, "evaluation", "trace"));
    sire_clear_plugin_dirs(context);
    for (const setting *entry = first; entry < end; entry++) {
        warn_if_idle(s, entry);
        if (is_entry(entry, "plugins", "path"))
            sire_add_plugin_dir(context, entry->value);
        if (is_entry(entry, "input", "include"))
            sire_add_include_dir(context, entry->value);
    }
    for (const setting *entry = first; entry < end; entry++)
        if (is_entry(entry, "plugins", "load") &&
            !sire_load_plugin(context, entry->value, entry->value_loc))
            return false;
    for (const setting *entry = first; entry < end; entry++)
        if (pass_of_section(entry->section) && !apply_pass_option(s, entry))
            return false;
    return true;
}

static void print_entry(const settings *s, const setting *entry, sire_text *out)
{
    sire_position origin = sire_locate(s->context, entry->value_loc);
    const char *value = entry->value;
    bool is_plain = !value[0] || (!strchr(" \t\"", value[0]) && !has_comment(value) &&
                                  !strchr(" \t", value[strlen(value) - 1]));
    sire_text_printf(out, is_plain ? "%s = %s ; %s" : "%s = \"%s\" ; %s", entry->key, value,
                     origin.source->name);
    if (origin.source->is_file)
        sire_text_printf(out, ":%zu", origin.line);
    sire_text_putc(out, '\n');
}

void settings_print(const settings *s, sire_text *out)
{
    const setting *first = s->entries.items;
    const setting *end = first + s->entries.count;
    for (const setting *entry = first; entry < end; entry++) {
        const setting *earliest = first;
        while (earliest->section != entry->section)
            earliest++;
        if (earliest != entry)
            continue;
        sire_text_printf(out, "%s[%s]\n", entry == first ? "" : "\n", entry->section);
        for (const setting *member = entry; member < end; member++)
            if (member->section == entry->section)
                print_entry(s, member, out);
    }
}
