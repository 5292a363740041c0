/* Looks settings up, puts them into effect, and prints them. */
#include "host.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_MEBIBYTES = 4 };

bool is_setting(const sire_setting *entry, const char *section, const char *key)
{
    return strcmp(entry->section, section) == 0 && strcmp(entry->key, key) == 0;
}

bool is_for_this_run(const sire_context *context, const sire_setting *entry)
{
    return !sire_locate(context, entry->value_loc).source->is_file;
}

const sire_setting *sire_setting_at(sire_context *context, size_t index)
{
    const settings *s = &context->host->settings;
    need_defaults(context);
    return index < s->entries.count ? &s->entries.items[index] : NULL;
}

const sire_setting *sire_find_setting(sire_context *context, const char *section, const char *key)
{
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(context, i)) && !is_setting(entry, section, key);)
        i++;
    return entry;
}

static void apply_limits(sire_context *context)
{
    static const struct {
        const char *key;
        bool is_in_mebibytes;
    } limits[SIRE_LIMIT_COUNT] = {
        [SIRE_LIMIT_INLINE] = {"inline", false},   [SIRE_LIMIT_STEPS] = {"steps", false},
        [SIRE_LIMIT_NESTING] = {"nesting", false}, [SIRE_LIMIT_ROUNDS] = {"rounds", false},
        [SIRE_LIMIT_STACK] = {"stack", true},      [SIRE_LIMIT_MEMORY] = {"memory", true},
    };
    for (sire_limit limit = 0; limit < SIRE_LIMIT_COUNT; limit++) {
        const sire_setting *entry = sire_find_setting(context, "limits", limits[limit].key);
        uint64_t amount = 0;
        if (!entry || !sire_parse_number(entry->value, &amount))
            continue;
        if (limits[limit].is_in_mebibytes)
            amount = (amount < UINT32_MAX ? amount : UINT32_MAX) << 20;
        sire_set_limit(context, limit, amount);
    }
}

static void apply_switches(sire_context *context)
{
    static const char *const keys[] = {
        [SIRE_JETS] = "jets",
        [SIRE_TRACE] = "trace",
        [SIRE_TRACE_IMPORTS] = "trace-imports",
        [SIRE_WARN_MISSED_JETS] = "warn-missed-jets",
    };
    for (sire_switch which = 0; which < SIRE_COUNT(keys); which++) {
        const sire_setting *entry = sire_find_setting(context, "evaluation", keys[which]);
        uint64_t on = 0;
        if (entry && sire_parse_flag(entry->value, &on))
            sire_set_switch(context, which, on);
    }
}

/* Holds the key of [extend] against each @NAME in the named pipelines. */
static bool check_extension(sire_context *context, const sire_setting *extension)
{
    sire_suggestion suggestion = {.wanted = extension->key};
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(context, i)); i++) {
        for (const char *at = entry->value;
             strcmp(entry->section, "pipelines") == 0 && (at = strchr(at, '@'));) {
            at++;
            const char *point = sire_intern(context, at, strspn(at, NAME_LETTERS))->bytes;
            if (strcmp(point, extension->key) == 0)
                return true;
            sire_suggest(&suggestion, point);
        }
    }
    sire_report_unknown(context, extension->key_loc, &suggestion,
                        "no named pipeline has the extension point '%s'", extension->key);
    return false;
}

static bool apply_pass_option(sire_context *context, const sire_setting *entry)
{
    const sire_pass *pass =
        sire_need_pass(context, pass_of_section(entry->section), entry->key_loc);
    return pass && sire_set_option(context, sire_default_invocation(pass), entry->key,
                                   entry->key_loc, entry->value, entry->value_loc);
}

/* NAME or NAME<OPTION>, as a pipeline would spell it. */
static bool is_pipeline_name(const char *key)
{
    const char *rest = key + strspn(key, NAME_LETTERS);
    size_t option = *rest == '<' ? strspn(rest + 1, NAME_LETTERS) : 0;
    return rest > key && (!*rest || (option > 0 && strcmp(rest + 1 + option, ">") == 0));
}

static void warn_if_idle(sire_context *context, const sire_setting *entry)
{
    uint64_t mebibytes = 0;
    if ((is_setting(entry, "plugins", "path") || is_setting(entry, "input", "include")) &&
        !sire_is_directory(entry->value))
        sire_report(context, SIRE_WARNING, entry->value_loc, "there is no directory '%s'",
                    entry->value);
    if (strcmp(entry->section, "pipelines") == 0 && !is_pipeline_name(entry->key))
        sire_report(
            context, SIRE_WARNING, entry->key_loc,
            "no pipeline can name this; a name is made of letters, digits, '-', '_' and '.'");
    if ((is_setting(entry, "limits", "stack") || is_setting(entry, "limits", "memory")) &&
        sire_parse_number(entry->value, &mebibytes) && mebibytes < FEWEST_MEBIBYTES)
        sire_report(context, SIRE_WARNING, entry->value_loc, "limits.%s counts as %d, its least",
                    entry->key, FEWEST_MEBIBYTES);
}

bool sire_apply_settings(sire_context *context)
{
    if (!need_defaults(context))
        return false;
    const sire_setting *first = context->host->settings.entries.items;
    const sire_setting *end = first + context->host->settings.entries.count;
    apply_limits(context);
    apply_switches(context);
    const sire_setting *target = sire_find_setting(context, "input", "target");
    context->target = target ? sire_find_target(target->value) : NULL;
    sire_clear_plugin_dirs(context);
    for (const sire_setting *entry = first; entry < end; entry++) {
        warn_if_idle(context, entry);
        if (is_setting(entry, "plugins", "path"))
            sire_add_plugin_dir(context, entry->value);
        if (is_setting(entry, "input", "include"))
            sire_add_include_dir(context, entry->value);
    }
    for (const sire_setting *entry = first; entry < end; entry++)
        if (is_setting(entry, "plugins", "load") &&
            !sire_load_plugin(context, entry->value, entry->value_loc))
            return false;
    for (const sire_setting *entry = first; entry < end; entry++)
        if ((pass_of_section(entry->section) && !apply_pass_option(context, entry)) ||
            (strcmp(entry->section, "extend") == 0 && !check_extension(context, entry)))
            return false;
    return true;
}

static void print_entry(sire_context *context, const sire_setting *entry, sire_text *out)
{
    sire_position origin = sire_locate(context, entry->value_loc);
    const char *value = entry->value;
    bool is_plain = !value[0] || (!strchr(" \t\"", value[0]) && !has_comment(value) &&
                                  !strchr(" \t", value[strlen(value) - 1]));
    sire_text_printf(out, is_plain ? "%s = %s ; %s" : "%s = \"%s\" ; %s", entry->key, value,
                     origin.source->name);
    if (origin.source->is_file)
        sire_text_printf(out, ":%zu", origin.line);
    sire_text_putc(out, '\n');
}

void sire_print_settings(sire_context *context, sire_text *out)
{
    need_defaults(context);
    const sire_setting *first = context->host->settings.entries.items;
    const sire_setting *end = first + context->host->settings.entries.count;
    for (const sire_setting *entry = first; entry < end; entry++) {
        const sire_setting *earliest = first;
        while (earliest->section != entry->section)
            earliest++;
        if (earliest != entry)
            continue;
        sire_text_printf(out, "%s[%s]\n", entry == first ? "" : "\n", entry->section);
        for (const sire_setting *member = entry; member < end; member++)
            if (member->section == entry->section)
                print_entry(context, member, out);
    }
}
