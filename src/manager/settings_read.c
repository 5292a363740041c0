/* Reads and checks settings. The defaults are in data/defaults.ini. */
#include "host.h"

#include <config.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum { TEXT, NUMBER, FLAG, PATH, TEXT_LIST, PATH_LIST, WHEN, TARGET } value_kind;

typedef struct {
    const char *section;
    const char *key; /* NULL if any is allowed */
    value_kind kind;
} known_key;

static const known_key known_keys[] = {
    {"plugins", "path", PATH_LIST},
    {"plugins", "load", PATH_LIST},
    {"pipelines", NULL, TEXT},
    {"extend", NULL, TEXT_LIST},
    {"limits", "inline", NUMBER},
    {"limits", "steps", NUMBER},
    {"limits", "nesting", NUMBER},
    {"limits", "rounds", NUMBER},
    {"limits", "stack", NUMBER},
    {"limits", "memory", NUMBER},
    {"input", "include", PATH_LIST},
    {"input", "skip-assert", TEXT_LIST},
    {"input", "target", TARGET},
    {"run", "file-root", PATH},
    {"evaluation", "jets", FLAG},
    {"evaluation", "trace", FLAG},
    {"evaluation", "warn-missed-jets", FLAG},
    {"evaluation", "trace-imports", FLAG},
    {"output", "color", WHEN},
    {"output", "pretty", WHEN},
    {"native", "cc", TEXT},
    {"native", "cflags", TEXT},
    {"native", "debug", FLAG},
    {PASS_PREFIX "NAME", NULL, TEXT},
};

const char *pass_of_section(const char *section)
{
    size_t length = strlen(PASS_PREFIX);
    return strncmp(section, PASS_PREFIX, length) == 0 ? section + length : NULL;
}

static const known_key *check_key(sire_context *context, const sire_setting *entry,
                                  sire_loc section_loc)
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
        sire_report_unknown(context, entry->key_loc, &keys, "[%s] has no key '%s'", entry->section,
                            entry->key);
    else if (entry->section[0])
        sire_report_unknown(context, section_loc, &sections, "unknown section '%s'",
                            entry->section);
    else
        sire_report(context, SIRE_ERROR, entry->key_loc, "this key needs a [section] above it");
    return NULL;
}

static bool check_value(sire_context *context, const sire_setting *entry, value_kind kind)
{
    uint64_t number = 0;
    const char *wanted = NULL;
    if (kind == NUMBER && (!sire_parse_number(entry->value, &number) || number == 0))
        wanted = "a whole number above 0";
    else if (kind == FLAG && !sire_parse_flag(entry->value, &number))
        wanted = "true or false";
    else if (kind == TARGET && !sire_find_target(entry->value))
        wanted = "pallas or reaver";
    else if ((kind == PATH || kind == PATH_LIST) && entry->value[0] == '\0')
        wanted = "a path";
    else if (kind == WHEN && strcmp(entry->value, "auto") != 0 &&
             strcmp(entry->value, "always") != 0 && strcmp(entry->value, "never") != 0)
        wanted = "auto, always or never";
    if (wanted)
        sire_report(context, SIRE_ERROR, entry->value_loc, "%s.%s takes %s, not '%s'",
                    entry->section, entry->key, wanted, entry->value);
    return !wanted;
}

static const char *keep(sire_context *context, const char *text)
{
    return sire_word_of(context, text)->bytes;
}

/* In a file, a relative path starts at that file. */
static const char *anchored(sire_context *context, const sire_setting *entry)
{
    const sire_source *file = sire_locate(context, entry->value_loc).source;
    const char *slash = file && file->is_file ? strrchr(file->name, '/') : NULL;
    if (!slash || entry->value[0] == '/')
        return entry->value;
    char *path = sire_format("%.*s/%s", (int)(slash - file->name), file->name, entry->value);
    const char *kept = keep(context, path);
    free(path);
    return kept;
}

static bool add(sire_context *context, sire_setting entry, sire_loc section_loc)
{
    const known_key *known = check_key(context, &entry, section_loc);
    if (!known || !check_value(context, &entry, known->kind))
        return false;
    entry.section = keep(context, entry.section);
    entry.key = keep(context, entry.key);
    entry.value =
        keep(context, known->kind == PATH || known->kind == PATH_LIST ? anchored(context, &entry)
                                                                      : entry.value);
    sire_setting *earlier = (sire_setting *)sire_find_setting(context, entry.section, entry.key);
    bool replaces = earlier && known->kind != TEXT_LIST && known->kind != PATH_LIST;
    sire_position first = sire_locate(context, replaces ? earlier->key_loc : 0);
    if (replaces && first.source == sire_locate(context, entry.key_loc).source &&
        earlier->value != entry.value)
        sire_report(context, SIRE_WARNING, entry.key_loc, "this replaces the value on line %zu",
                    first.line);
    if (replaces)
        *earlier = entry;
    else
        SIRE_PUSH(&context->host->settings.entries, entry);
    return true;
}

typedef struct {
    sire_context *context;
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

bool has_comment(const char *line)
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
    sire_report(r->context, SIRE_WARNING, loc_of(r, rest),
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
    sire_context *context = r->context;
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
    sire_setting entry = {r->section ? r->section : section, key, value,
                          loc_of(r, line + (key - r->line)), loc_of(r, written)};
    const char *end = value[0] ? closing_quote(written) : NULL;
    if (end) {
        entry.value = sire_intern(r->context, written + 1, (size_t)(end - written - 1))->bytes;
        entry.value_loc++;
    }
    r->failed = !add(r->context, entry, r->section_loc);
    return !r->failed;
}

bool sire_read_settings(sire_context *context, const char *path)
{
    if (!need_defaults(context))
        return false;
    file_reader r = {.context = context, .source = sire_read_source(context, path, 0)};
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
        sire_report(context, SIRE_ERROR,
                    r.source->start + (sire_loc)(bad_line > 0 ? r.starts.items[bad_line - 1] : 0),
                    "expected '[section]' or 'key = value'");
    free(r.starts.items);
    return bad_line == 0 && !r.failed;
}

bool sire_assign_setting(sire_context *context, const char *origin, const char *assignment)
{
    const sire_source *source =
        need_defaults(context) ? sire_add_source(context, origin, assignment, strlen(assignment))
                               : NULL;
    if (!source)
        return false;
    const char *text = source->text;
    const char *equals = strchr(text, '=');
    const char *dot = equals ? memrchr(text, '.', (size_t)(equals - text)) : NULL;
    if (!dot) {
        sire_report(context, SIRE_ERROR, source->start, "expected section.key=value");
        return false;
    }
    sire_setting entry = {
        .section = sire_intern(context, text, (size_t)(dot - text))->bytes,
        .key = sire_intern(context, dot + 1, (size_t)(equals - dot - 1))->bytes,
        .value = equals + 1,
        .key_loc = source->start + (sire_loc)(dot + 1 - text),
        .value_loc = source->start + (sire_loc)(equals + 1 - text),
    };
    return add(context, entry, source->start);
}

bool need_defaults(sire_context *context)
{
    settings *s = &context->host->settings;
    if (s->has_defaults)
        return !s->defaults_failed;
    s->has_defaults = true;
    char *plugins = sire_format("plugins.path=%s", sire_find_paths()->plugins);
    char *defaults = sire_format("%s/defaults.ini", sire_find_paths()->data);
    s->defaults_failed = !sire_assign_setting(context, "<built in>", plugins) ||
                         !sire_read_settings(context, defaults);
    s->defaults =
        context->sources.count ? &context->sources.items[context->sources.count - 1]->source : NULL;
    free(plugins);
    free(defaults);
    return !s->defaults_failed;
}

bool sire_read_user_settings(sire_context *context)
{
    const char *base = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    bool has_base = base && base[0] == '/';
    if (!has_base && (!home || home[0] != '/'))
        return need_defaults(context);
    char *path =
        sire_format("%s%s/sire-opt/config.ini", has_base ? base : home, has_base ? "" : "/.config");
    bool read =
        access(path, F_OK) == 0 ? sire_read_settings(context, path) : need_defaults(context);
    free(path);
    return read;
}
