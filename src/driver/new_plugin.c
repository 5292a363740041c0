/* -new-plugin: copies the template in data/new-plugin, with the plugin's name filled in. */
#include "driver.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *mark, *text;
} blank;

static void fill_in(sire_text *out, const char *template, const blank *blanks, size_t count)
{
    while (*template) {
        size_t i = 0;
        while (i < count && strncmp(template, blanks[i].mark, strlen(blanks[i].mark)) != 0)
            i++;
        if (i < count)
            sire_text_puts(out, blanks[i].text);
        else
            sire_text_putc(out, *template);
        template += i < count ? strlen(blanks[i].mark) : 1;
    }
}

static bool copy_template(const driver *d, const char *file, const char *target, const char *name)
{
    const sire_paths *paths = sire_find_paths();
    char *source = sire_format("%s/new-plugin/%s", paths->data, file);
    const blank blanks[] = {{"@NAME@", name}, {"@PKGCONFIG_DIR@", paths->pkg_config}};
    sire_text template = {0};
    sire_text filled = {0};
    bool copied = sire_read_bytes(d->context, source, 0, &template);
    fill_in(&filled, sire_text_string(&template), blanks, SIRE_COUNT(blanks));
    copied = copied && sire_write_output(d->context, target, &filled, 0);
    free(source);
    free(template.bytes);
    free(filled.bytes);
    return copied;
}

static const char *name_problem(const driver *d, const char *name)
{
    static const char *const reserved[] = {"fixpoint", "repeat", "print", "verify"};
    const sire_pass *pass = NULL;
    const char *letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (!name[0] || name[0] == '-' || name[strspn(name, letters)])
        return "a name is made of letters, digits, '-' and '_'";
    bool taken = sire_find_setting(d->context, "pipelines", name) ||
                 (sire_find_pass(d->context, name, 0, &pass) && pass);
    for (size_t i = 0; i < SIRE_COUNT(reserved); i++)
        taken |= strcmp(name, reserved[i]) == 0;
    return taken ? "a pass or pipeline has that name already" : NULL;
}

sire_status create_plugin(const driver *d, const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *problem = name_problem(d, name);
    if (!problem && mkdir(path, 0777) != 0)
        problem = strerror(errno);
    if (problem) {
        sire_report(d->context, SIRE_ERROR, 0, "cannot start the plugin '%s': %s", path, problem);
        return SIRE_BAD_USAGE;
    }
    char *targets[] = {sire_format("%s/%s.c", path, name), sire_format("%s/%s.sir", path, name),
                       sire_format("%s/Makefile", path)};
    bool created = copy_template(d, "pass.c", targets[0], name) &&
                   copy_template(d, "test.sir", targets[1], name) &&
                   copy_template(d, "plugin.mk", targets[2], name);
    for (size_t i = 0; i < SIRE_COUNT(targets); i++) {
        if (!created)
            unlink(targets[i]);
        free(targets[i]);
    }
    if (!created) {
        rmdir(path);
        return SIRE_BAD_INPUT;
    }
    printf("Created the pass '%s' with a test. Next:\n"
           "  make -C %s check\n"
           "  sire-opt -load-pass-plugin=%s/%s.so -passes=%s FILE\n",
           name, path, path, name, name);
    return SIRE_OK;
}
