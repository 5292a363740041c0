/* Finds the product's files. Libtool keeps what it has built in .libs, and configure writes the
 * name of the source tree beside that. */
#include <sire/system.h>

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static sire_paths paths = {
    .plugins = SIRE_PLUGIN_DIR,
    .data = SIRE_DATA_DIR,
    .headers = SIRE_INCLUDE_DIR,
    .runtime_headers = SIRE_DATA_DIR "/runtime",
    .pkg_config = SIRE_LIB_DIR "/pkgconfig",
};

static void prefer_build_tree(void)
{
    Dl_info library;
    const char *slash = dladdr(&paths, &library) ? strrchr(library.dli_fname, '/') : NULL;
    if (!slash)
        return;
    char *directory = sire_format("%.*s", (int)(slash - library.dli_fname), library.dli_fname);
    char *record = sire_format("%s/../source-tree", directory);
    sire_text tree = {0};
    const char *last = strrchr(directory, '/');
    char *built =
        strcmp(last ? last + 1 : directory, ".libs") == 0 && sire_read_file(record, &tree) == 0
            ? realpath(directory, NULL)
            : NULL;
    if (built) {
        int length = (int)strcspn(sire_text_string(&tree), "\n");
        paths.plugins = built;
        paths.data = sire_format("%.*s/data", length, tree.bytes);
        paths.headers = sire_format("%.*s/include", length, tree.bytes);
        paths.runtime_headers = sire_format("%.*s/src/runtime", length, tree.bytes);
        paths.pkg_config = sire_format("%s/..", built);
    }
    free(tree.bytes);
    free(record);
    free(directory);
}

const sire_paths *sire_find_paths(void)
{
    static bool has_looked;
    if (!has_looked)
        prefer_build_tree();
    has_looked = true;
    return &paths;
}
