/* Loading plugins, and finding passes by name. */
#include "host.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void sire_add_plugin_dir(sire_context *context, const char *directory)
{
    context->host->has_loaded_all = false;
    SIRE_PUSH(&context->host->plugin_dirs, sire_format("%s", directory));
}

const sire_pass *sire_pass_at(const sire_context *context, size_t index)
{
    return index < context->host->passes.count ? &context->host->passes.items[index]->pass : NULL;
}

const char *sire_pass_origin(const sire_pass *pass)
{
    return pass_record_of(pass)->origin;
}

const char *sire_standard_pass(sire_stage stage)
{
    static const char *const names[] = {"inline", "ingest", "refcount", "lift", "codegen"};
    for (size_t i = 0; i < SIRE_COUNT(names); i++)
        if (stage == 1U << i)
            return names[i];
    return NULL;
}

/* A user's pass or pipeline may have had one of these names before we shipped it. The name then
 * means theirs, except in the installed pipelines. Each pass that is shipped from now on joins. */
static bool is_late_name(const char *name)
{
    static const char *const names[] = {
        "cse",          "expand-elim", "defer-query", "close-functions", "rules",
        "data-fold",    "focus",       "fuse",        "push-cases",      "raise-arity",
        "thaw",         "unpack-args", "frozen",      "open-cases",      "open-operations",
        "raise",        "skip-rounds", "cfg-fold",    "guess-calls",     "thread-jumps",
        "guess-shapes", "fuse-rows"};
    for (size_t i = 0; i < SIRE_COUNT(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

/* Where we ship the pass, if its name is a late one; else NULL. */
static const char *late_file(sire_context *context, const char *name)
{
    char *path =
        is_late_name(name) ? sire_format("%s/%s.so", sire_find_paths()->plugins, name) : NULL;
    const char *kept = path ? sire_word_of(context, path)->bytes : NULL;
    free(path);
    return kept;
}

bool names_late_pass(sire_context *context, const char *name, sire_loc loc)
{
    return loc && is_late_name(name) &&
           sire_locate(context, loc).source == context->host->settings.defaults;
}

static const sire_pass *loaded_as(const sire_context *context, const char *name, bool is_late)
{
    for (size_t i = 0; i < context->host->passes.count; i++) {
        const sire_pass *pass = &context->host->passes.items[i]->pass;
        if (context->host->passes.items[i]->is_late == is_late && pass->name[0] == name[0] &&
            strcmp(pass->name, name) == 0)
            return pass;
    }
    return NULL;
}

static const sire_pass *loaded_pass(const sire_context *context, const char *name)
{
    const sire_pass *pass = loaded_as(context, name, false);
    return pass ? pass : loaded_as(context, name, true);
}

static bool is_pass_name(const char *name)
{
    return name && name[0] && name[0] != '.' && name[strspn(name, NAME_LETTERS)] == '\0';
}

/* The NAME.so that the plugin directories have for a pass, to be freed; or NULL. */
static char *installed_file(const sire_context *context, const char *name)
{
    const string_list *dirs = &context->host->plugin_dirs;
    for (size_t i = dirs->count; is_pass_name(name) && i-- > 0;) {
        char *path = sire_format("%s/%s.so", dirs->items[i], name);
        if (access(path, F_OK) == 0)
            return path;
        free(path);
    }
    return NULL;
}

const char *where_is_pass(sire_context *context, const char *name)
{
    if (loaded_pass(context, name))
        return sire_pass_origin(loaded_pass(context, name));
    char *path = installed_file(context, name);
    const char *kept = path ? sire_word_of(context, path)->bytes : NULL;
    free(path);
    return kept;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static const char *descriptor_problem(const sire_pass *pass)
{
    static const char *const built_in[] = {"fixpoint", "repeat", "print", "verify"};
    int actions = !!pass->rewrite + !!pass->run_global + !!pass->run_program + !!pass->analyse +
                  !!pass->analyse_program + !!pass->emit;
    if (!is_pass_name(pass->name))
        return "its name must be made of letters, digits, '-', '_' and '.'";
    for (size_t i = 0; i < SIRE_COUNT(built_in); i++)
        if (strcmp(pass->name, built_in[i]) == 0)
            return "pipelines have a built-in step of that name";
    if (actions != 1)
        return "it must set exactly one of .rewrite, .run_global, .run_program, .analyse, "
               ".analyse_program and .emit";
    if (pass->emit && strncmp(pass->name, SIRE_OUTPUT_PREFIX, strlen(SIRE_OUTPUT_PREFIX)) != 0)
        return "the name of an output must start with '" SIRE_OUTPUT_PREFIX "'";
    if (!pass->takes)
        return "it must say in .takes which stages it takes";
    if (pass->gives && (!sire_stage_name(pass->gives) || pass->gives <= pass->takes))
        return "its .gives must be one stage, later than all that it takes";
    return pass->gives && pass->optimises ? "a pass that .optimises must keep the stage" : NULL;
}

static bool is_late_file(sire_context *context, const char *name, const char *path)
{
    const char *shipped = late_file(context, name);
    return shipped && is_same_file(shipped, path);
}

static bool name_is_free(sire_context *context, const char *name, const char *origin, sire_loc from)
{
    const sire_pass *loaded = loaded_as(context, name, false);
    char *installed = loaded ? NULL : installed_file(context, name);
    bool taken = loaded || (installed && !is_same_file(installed, origin) &&
                            !is_late_file(context, name, installed));
    if (taken)
        sire_report(context, SIRE_ERROR, from, "both '%s' and '%s' define the pass '%s'",
                    loaded ? sire_pass_origin(loaded) : installed, origin, name);
    free(installed);
    return !taken;
}

static bool check_version(sire_context *context, uint32_t version, const char *origin,
                          sire_loc from)
{
    if (version >= 1 && version <= SIRE_ABI_VERSION)
        return true;
    sire_report(context, SIRE_ERROR, from,
                "'%s' was built for plugin ABI %u, but this program has ABI %u; rebuild it with "
                "this program's headers",
                origin, version, SIRE_ABI_VERSION);
    return false;
}

bool sire_register_pass(sire_context *context, const sire_pass *pass, const char *origin,
                        sire_loc from)
{
    if (!check_version(context, pass->abi_version, origin, from))
        return false;
    pass_record *record = sire_arena_alloc(&context->arena, sizeof *record);
    memcpy(&record->pass, pass, pass->size < sizeof *pass ? pass->size : sizeof *pass);
    record->pass.summary = record->pass.summary ? record->pass.summary : "";
    record->origin = sire_word_of(context, origin)->bytes;
    const char *problem = descriptor_problem(&record->pass);
    if (problem)
        sire_report(context, SIRE_ERROR, from, "'%s' has a bad pass '%s': %s", origin,
                    record->pass.name ? record->pass.name : "", problem);
    record->is_late = !problem && is_late_file(context, pass->name, origin);
    if (problem || (!record->is_late && !name_is_free(context, pass->name, origin, from)) ||
        !prepare_options(context, record, from))
        return false;
    SIRE_PUSH(&context->host->passes, record);
    return true;
}

static bool register_plugin(sire_context *context, void *library, const char *path, sire_loc from)
{
    for (size_t i = 0; i < context->host->libraries.count; i++)
        if (context->host->libraries.items[i] == library)
            return true;
    const sire_plugin *plugin = dlsym(library, PLUGIN_ENTRY);
    if (plugin && !check_version(context, plugin->abi_version, path, from))
        return false;
    if (!plugin || plugin->first == plugin->end) {
        sire_report(context, SIRE_ERROR, from,
                    "'%s' is no plugin: it has no %s; use SIRE_PASS from <sire/plugin.h>", path,
                    plugin ? "passes" : "entry point 'sire_plugin_entry'");
        return false;
    }
    SIRE_PUSH(&context->host->libraries, library);
    sire_add_input_file(context, path);
    for (const sire_pass *const *pass = plugin->first; pass < plugin->end; pass++)
        if (!sire_register_pass(context, *pass, path, from))
            return false;
    return true;
}

/* A plugin that was not linked with libsire finds it only among the global symbols, where a host's
 * plain dlopen() does not put it. */
static void export_own_symbols(void)
{
    static bool is_done;
    Dl_info own;
    if (!is_done && dladdr(&is_done, &own))
        dlopen(own.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
    is_done = true;
}

bool sire_load_plugin(sire_context *context, const char *path, sire_loc from)
{
    /* A newer plugin would fail to load for a missing symbol, which is not the cause. */
    uint32_t version = SIRE_ABI_VERSION;
    const char *problem = inspect_plugin_file(path, &version);
    if (!check_version(context, version, path, from))
        return false;
    void *library = NULL;
    if (!problem) {
        /* Without a slash, dlopen would search the system's libraries. */
        char *explicit = sire_format("%s%s", strchr(path, '/') ? "" : "./", path);
        export_own_symbols();
        library = dlopen(explicit, RTLD_NOW | RTLD_LOCAL);
        free(explicit);
    }
    if (library)
        return register_plugin(context, library, path, from);
    problem = problem ? problem : dlerror();
    const char *undefined = strstr(problem, "undefined symbol");
    sire_report(context, SIRE_ERROR, from, "cannot load the plugin '%s': %s", path,
                undefined ? undefined : problem);
    return false;
}

static int is_shared_object(const struct dirent *entry)
{
    size_t length = strlen(entry->d_name);
    return length > 3 && strcmp(entry->d_name + length - 3, ".so") == 0 &&
           strcmp(entry->d_name, "libsire.so") != 0;
}

/* A file that a directory of higher priority hides is passed over. */
static bool load_unless_hidden(sire_context *context, const char *directory, char *file)
{
    char *path = sire_format("%s/%s", directory, file);
    file[strlen(file) - 3] = '\0';
    char *chosen = installed_file(context, file);
    bool loaded = (chosen && strcmp(chosen, path) != 0) || sire_load_plugin(context, path, 0);
    free(chosen);
    free(path);
    return loaded;
}

bool sire_load_all_plugins(sire_context *context)
{
    bool loaded = true;
    for (size_t i = 0; i < context->host->plugin_dirs.count; i++) {
        const char *directory = context->host->plugin_dirs.items[i];
        struct dirent **entries = NULL;
        int count = scandir(directory, &entries, is_shared_object, alphasort);
        for (int j = 0; j < count; j++) {
            loaded = loaded && load_unless_hidden(context, directory, entries[j]->d_name);
            free(entries[j]);
        }
        free(entries);
    }
    context->host->has_loaded_all = loaded;
    return loaded;
}

bool sire_find_pass(sire_context *context, const char *name, sire_loc from, const sire_pass **pass)
{
    if (names_late_pass(context, name, from)) {
        bool loaded = loaded_as(context, name, true) ||
                      sire_load_plugin(context, late_file(context, name), from);
        *pass = loaded_as(context, name, true);
        return loaded;
    }
    bool may_be_users = context->host->plugin_dirs.count > 1 && is_late_name(name);
    if (may_be_users && !context->host->has_loaded_all && !sire_load_all_plugins(context))
        return false;
    *pass = loaded_pass(context, name);
    if (*pass)
        return true;
    char *path = installed_file(context, name);
    bool loaded = !path || sire_load_plugin(context, path, from);
    free(path);
    if (loaded && !loaded_pass(context, name) && !context->host->has_loaded_all)
        loaded = sire_load_all_plugins(context);
    *pass = loaded_pass(context, name);
    return loaded;
}

const sire_pass *sire_need_pass(sire_context *context, const char *name, sire_loc from)
{
    const sire_pass *pass = NULL;
    if (!sire_find_pass(context, name, from, &pass))
        return NULL;
    if (pass)
        return pass;
    sire_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; sire_pass_at(context, i); i++)
        sire_suggest(&suggestion, sire_pass_at(context, i)->name);
    sire_report_unknown(context, from, &suggestion, "no plugin defines the pass '%s'", name);
    return NULL;
}
