/* The settings of a context, as docs/settings.md lists them. They start as the installed defaults,
 * and each file or assignment overrides those before it. Those functions that give a bool give
 * false after reporting an error. */
#ifndef SIRE_SETTINGS_H
#define SIRE_SETTINGS_H

#include <sire/source.h>

SIRE_BEGIN_DECLARATIONS

/* Reads the user's own file, if there is one. */
SIRE_API bool sire_read_user_settings(sire_context *context);
SIRE_API bool sire_read_settings(sire_context *context, const char *path);
/* Takes "section.key=value". `origin` stands for a file's name in messages. */
SIRE_API bool sire_assign_setting(sire_context *context, const char *origin,
                                  const char *assignment);
/* Puts them into effect: sets the context's limits, switches and directories, loads plugins, and
 * sets the options of passes. Call it once, after the last change. */
SIRE_API bool sire_apply_settings(sire_context *context);

typedef struct sire_setting {
    const char *section, *key, *value;
    sire_loc key_loc, value_loc;
} sire_setting;

/* NULL if there is none. Of a list, it gives the first entry. */
SIRE_API const sire_setting *sire_find_setting(sire_context *context, const char *section,
                                               const char *key);
/* In the order in which they were first set; NULL past the last. */
SIRE_API const sire_setting *sire_setting_at(sire_context *context, size_t index);
/* Appends them as an INI file, with a comment that says where each value came from. */
SIRE_API void sire_print_settings(sire_context *context, sire_text *out);

SIRE_END_DECLARATIONS

#endif
