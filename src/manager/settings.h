/* The settings' own parts. settings_read.c takes them in, and settings_use.c acts on them. */
#ifndef MANAGER_SETTINGS_H
#define MANAGER_SETTINGS_H

#include <sire/settings.h>

typedef struct {
    SIRE_VECTOR(sire_setting) entries; /* a key that is no list has at most one */
    const sire_source *defaults;       /* the installed file */
    bool has_defaults, defaults_failed;
} settings;

#define PASS_PREFIX "pass."

/* The NAME of a section [pass.NAME], or NULL. */
const char *pass_of_section(const char *section);
bool is_setting(const sire_setting *entry, const char *section, const char *key);
/* Whether an INI reader would find a comment in the line. */
bool has_comment(const char *line);
/* Reads the installed defaults, unless that has been done. False if it failed. */
bool need_defaults(sire_context *context);
/* Whether a flag set it. A file serves many runs, so what it sets need not apply to each. */
bool is_for_this_run(const sire_context *context, const sire_setting *entry);

#endif
