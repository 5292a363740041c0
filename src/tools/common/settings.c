/* Settings that flags stand for. */
#include "settings.h"

#include <stdlib.h>

bool assign(sire_context *context, const char *origin, const char *key, const char *value)
{
    char *assignment = sire_format("%s%s", key, value);
    bool assigned = sire_assign_setting(context, origin, assignment);
    free(assignment);
    return assigned;
}

bool assign_each(sire_context *context, const char *origin, const char *key,
                 const sire_strings *values)
{
    for (size_t i = 0; i < values->count; i++)
        if (!assign(context, origin, key, values->items[i]))
            return false;
    return true;
}

bool load_shared_settings(sire_context *context, const setting_flags *given)
{
    bool loaded = sire_read_user_settings(context);
    for (size_t i = 0; loaded && i < given->configs.count; i++)
        loaded = sire_read_settings(context, given->configs.items[i]);
    return loaded && assign_each(context, "<-set>", "", &given->assignments) &&
           assign_each(context, "<-plugin-path>", "plugins.path=", &given->plugin_dirs) &&
           assign_each(context, "<-load-pass-plugin>", "plugins.load=", &given->plugins) &&
           assign_each(context, "<-I>", "input.include=", &given->includes) &&
           (!given->target || assign(context, "<-target>", "input.target=", given->target)) &&
           (!given->file_root ||
            assign(context, "<-file-root>", "run.file-root=", given->file_root));
}
