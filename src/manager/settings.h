/* Settings: INI files and flags, each of which overrides those before it. */
#ifndef MANAGER_SETTINGS_H
#define MANAGER_SETTINGS_H

#include <sire/host.h>

typedef struct {
    const char *section, *key, *value;
    sire_loc key_loc, value_loc;
} setting;

typedef struct {
    sire_context *context;
    SIRE_VECTOR(setting) entries; /* a key that is no list has at most one */
} settings;

/* These give false after reporting an error. */

bool settings_read_file(settings *s, const char *path);
/* Takes "section.key=value". `flag` is how the user wrote it, for messages. */
bool settings_assign(settings *s, const char *flag, const char *assignment);
/* Hands the settings to the library: limits, directories, plugins and pass options. */
bool settings_apply(const settings *s);

/* The entry, or NULL. */
const setting *settings_find(const settings *s, const char *section, const char *key);
const char *settings_text(const settings *s, const char *section, const char *key);
uint64_t settings_number(const settings *s, const char *section, const char *key);
/* A limit that is given in MiB. */
size_t settings_bytes(const settings *s, const char *key);
bool settings_flag(const settings *s, const char *section, const char *key);
/* As an INI file, with a comment that says where each value came from. */
void settings_print(const settings *s, sire_text *out);

#endif
