/* The flags for settings that sire-opt and sire-compare share. Each function gives false after
 * reporting an error. */
#ifndef COMMON_SETTINGS_H
#define COMMON_SETTINGS_H

#include <sire/settings.h>

typedef struct {
    sire_strings configs, assignments, plugins, plugin_dirs, includes;
    const char *target, *file_root;
} setting_flags;

/* The user's file, each -config, and then the flags. */
bool load_shared_settings(sire_context *context, const setting_flags *given);
/* `key` ends in its '=', and `origin` names the flag in messages. */
bool assign(sire_context *context, const char *origin, const char *key, const char *value);
bool assign_each(sire_context *context, const char *origin, const char *key,
                 const sire_strings *values);

#endif
