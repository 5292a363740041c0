/* Where the product's own files are: installed, or in the build tree that this program is in. */
#ifndef COMMON_PATHS_H
#define COMMON_PATHS_H

typedef struct {
    const char *self;     /* this program */
    const char *programs; /* the directory that has the others */
    const char *plugins;
    const char *data; /* defaults.ini, std.sir and the templates */
    const char *libraries, *headers, *pkg_config;
    const char *runtime_headers; /* for generated C */
} product_paths;

const product_paths *find_product_paths(void);

#endif
