/* Finds the product's files. Libtool keeps what it has built in .libs, and configure writes the
 * name of the source tree beside that. */
#include "paths.h"

#include <sire/support.h>

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool read_source_tree(const char *build_dir, char *tree, int size)
{
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/../source-tree", build_dir);
    FILE *file = fopen(path, "re");
    bool found = file && fgets(tree, size, file);
    if (file)
        fclose(file);
    tree[found ? strcspn(tree, "\n") : 0] = '\0';
    return found;
}

const product_paths *find_product_paths(void)
{
    static char self[PATH_MAX];
    static char directory[PATH_MAX];
    static product_paths paths;
    if (paths.self)
        return &paths;
    ssize_t length = readlink("/proc/self/exe", self, sizeof self - 1);
    snprintf(directory, sizeof directory, "%s", length > 0 ? self : SIRE_BIN_DIR "/");
    *strrchr(directory, '/') = '\0';
    paths = (product_paths){
        self,         directory,        SIRE_PLUGIN_DIR,           SIRE_DATA_DIR,
        SIRE_LIB_DIR, SIRE_INCLUDE_DIR, SIRE_LIB_DIR "/pkgconfig", SIRE_DATA_DIR "/runtime"};
    char tree[PATH_MAX];
    const char *last = strrchr(directory, '/');
    if (last && strcmp(last, "/.libs") == 0 && read_source_tree(directory, tree, sizeof tree)) {
        paths.plugins = paths.libraries = directory;
        paths.data = sire_format("%s/data", tree);
        paths.headers = sire_format("%s/include", tree);
        paths.runtime_headers = sire_format("%s/src/runtime", tree);
        paths.pkg_config = sire_format("%s/..", directory);
    }
    return &paths;
}
