/* input.skip-assert: takes out the assertions that the user wants passed over. */
#include "../manager/host.h"
#include "readers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether "FILE:LINE" names the source, by the end of its path. */
static bool names_source(const char *place, const sire_source *source)
{
    const char *colon = strrchr(place, ':');
    char *own = sire_format("/%s%s", source->name, colon ? colon : "");
    bool matches = strlen(place) < strlen(own) && has_suffix(own, place) &&
                   own[strlen(own) - strlen(place) - 1] == '/';
    free(own);
    return matches;
}

static bool remove_assertions_at(sire_program *program, const char *place)
{
    bool found = false;
    for (sire_item *item = program->first; item; item = item->next) {
        sire_position at =
            sire_locate(program->context, item->kind == SIRE_ASSERTION ? item->loc : 0);
        char line[32];
        snprintf(line, sizeof line, ":%zu", at.line);
        if (!at.source || !has_suffix(place, line) || !names_source(place, at.source))
            continue;
        sire_remove_item(program, item);
        found = true;
    }
    return found;
}

static bool names_some_source(const sire_context *context, const char *place)
{
    for (size_t i = 0; sire_source_at(context, i); i++)
        if (names_source(place, sire_source_at(context, i)))
            return true;
    return false;
}

bool skips_assertions(sire_context *context)
{
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(context, i)); i++)
        if (is_setting(entry, "input", "skip-assert"))
            return true;
    return false;
}

void skip_assertions(sire_program *program)
{
    sire_context *context = program->context;
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(context, i)); i++)
        if (is_setting(entry, "input", "skip-assert") &&
            !remove_assertions_at(program, entry->value) &&
            (is_for_this_run(context, entry) || names_some_source(context, entry->value)))
            sire_report(context, SIRE_WARNING, entry->value_loc,
                        "no assertion starts on this line");
}
