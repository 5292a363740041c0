/* Output files. Each is written beside its target and renamed, so that a failure leaves the old
 * file whole. */
#include "interrupts.h"

#include <sire/system.h>

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_NAME_TRIES = 100 };

/* Where a path leads, once its links are followed. */
typedef struct {
    enum { UNUSABLE, DESCRIPTOR, DEVICE, NEW_FILE, OLD_FILE } kind;
    int error;      /* why it is unusable */
    int descriptor; /* ours, and open already */
    struct stat status;
    char directory[PATH_MAX], path[PATH_MAX + NAME_MAX + 2];
} place;

static bool is_same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Gives 0 or an errno. The last part of the path is left as it is. */
static int resolve_directory(const char *path, place *p)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char *directory = sire_format("%.*s.", (int)(name - path), path);
    int error = realpath(directory, p->directory) ? 0 : errno;
    free(directory);
    if (!error && strlen(name) > NAME_MAX)
        error = ENAMETOOLONG;
    if (!error)
        snprintf(p->path, sizeof p->path, "%s/%s", p->directory, name);
    return error;
}

/* /dev/stderr and /dev/fd/3 lead into /proc/self/fd. */
static bool names_descriptor(place *p)
{
    char ours[PATH_MAX];
    uint64_t number = 0;
    bool names = realpath("/proc/self/fd", ours) && strcmp(ours, p->directory) == 0 &&
                 sire_parse_number(strrchr(p->path, '/') + 1, &number) && number <= INT_MAX;
    p->descriptor = (int)number;
    return names;
}

/* Replacing the file that a stream writes to would lose what went there before, and after. */
static bool is_standard_stream(place *p)
{
    struct stat stream;
    for (p->descriptor = STDOUT_FILENO; p->descriptor <= STDERR_FILENO; p->descriptor++)
        if (fstat(p->descriptor, &stream) == 0 && is_same(&stream, &p->status) &&
            (fcntl(p->descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY)
            return true;
    return false;
}

static void classify(place *p)
{
    if (S_ISDIR(p->status.st_mode))
        p->error = EISDIR;
    else if (!S_ISREG(p->status.st_mode))
        p->kind = DEVICE;
    else
        p->kind = is_standard_stream(p) ? DESCRIPTOR : OLD_FILE;
}

/* Links are followed by hand, since one may lead to a file that does not exist yet. */
static void find_place(const char *path, place *p)
{
    char next[2 * PATH_MAX + 1] = "";
    char link[PATH_MAX] = "";
    *p = (place){.kind = strcmp(path, "-") == 0 ? DESCRIPTOR : UNUSABLE,
                 .descriptor = STDOUT_FILENO};
    for (int links = 0; p->kind == UNUSABLE && !p->error; links++, path = next) {
        p->error = !path[0] ? ENOENT : links > MOST_LINKS ? ELOOP : resolve_directory(path, p);
        if (p->error)
            return;
        ssize_t length = readlink(p->path, link, sizeof link - 1);
        if (names_descriptor(p))
            p->kind = DESCRIPTOR;
        else if (length > 0 && (stat(p->path, &p->status) != 0 || !S_ISFIFO(p->status.st_mode)))
            snprintf(next, sizeof next, "%s/%.*s", link[0] == '/' ? "" : p->directory, (int)length,
                     link);
        else if (stat(p->path, &p->status) == 0)
            classify(p);
        else if (errno == ENOENT)
            p->kind = NEW_FILE;
        else
            p->error = errno;
    }
}

/* These give 0 or an errno. */

static int write_device(const place *p, const sire_text *text)
{
    int file = open(p->path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return errno;
    int error = sire_write_all(file, text->bytes, text->length);
    return close(file) != 0 && !error ? errno : error;
}

/* A file that is replaced keeps its permissions, and gains the new one's right to be run. */
static int fill(int file, const place *p, const sire_text *text, unsigned flags)
{
    struct stat fresh;
    if (p->kind == OLD_FILE && fstat(file, &fresh) == 0) {
        /* Only root may give a file away; for anyone else it becomes their own. */
        (void)!fchown(file, p->status.st_uid, p->status.st_gid);
        fchmod(file, (p->status.st_mode & ACCESSPERMS) | (fresh.st_mode & 0111));
    }
    int error = sire_write_all(file, text->bytes, text->length);
    /* Or a power cut could leave the new name on a file with no content. */
    if (!error && !(flags & SIRE_WRITE_TEMPORARY) && fsync(file) != 0 && errno != EINVAL)
        error = errno;
    return !error && sire_is_interrupted() ? EINTR : error;
}

/* Gives a name to `*file`, or if that is -1 makes one. */
static int name_temporary(const place *p, int *file, mode_t mode, char **name)
{
    char unnamed[32];
    snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", *file);
    for (int try = 0;; try++) {
        *name = sire_format("%s/.sire-%d-%d", p->directory, getpid(), try);
        if (*file >= 0 ? linkat(AT_FDCWD, unnamed, AT_FDCWD, *name, AT_SYMLINK_FOLLOW) == 0
                       : (*file = open(*name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)) >= 0)
            return 0;
        int error = errno;
        free(*name);
        *name = NULL;
        if (error != EEXIST || try == MOST_NAME_TRIES)
            return error;
    }
}

/* Where the file system allows it, the file has no name until it is complete, so that not even
 * SIGKILL leaves a part of it behind. Other signals wait until the temporary name is gone. */
static int replace(const place *p, const sire_text *text, unsigned flags)
{
    mode_t mode = flags & SIRE_WRITE_EXECUTABLE ? 0777 : 0666;
    sigset_t before = hold_interrupts();
    char *temporary = NULL;
    int file = access("/proc/self/fd", F_OK) == 0
                   ? open(p->directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode)
                   : -1;
    int error = file < 0 ? name_temporary(p, &file, mode, &temporary) : 0;
    error = error ? error : fill(file, p, text, flags);
    if (!error && !temporary)
        error = name_temporary(p, &file, mode, &temporary);
    if (file >= 0 && close(file) != 0 && !error)
        error = errno;
    if (!error && temporary && rename(temporary, p->path) != 0)
        error = errno;
    if (error && temporary)
        unlink(temporary);
    free(temporary);
    release_interrupts(&before);
    return error;
}

static int access_error(const place *p)
{
    if (p->kind == UNUSABLE || p->kind == DESCRIPTOR)
        return p->error;
    bool allowed = (p->kind == NEW_FILE || access(p->path, W_OK) == 0) &&
                   (p->kind == DEVICE || access(p->directory, W_OK | X_OK) == 0);
    return allowed ? 0 : errno;
}

/* The path by which the place was read, or NULL. */
static const char *input_at(const sire_context *context, const place *p)
{
    struct stat status;
    for (size_t i = 0; p->kind == OLD_FILE && sire_input_file_at(context, i); i++) {
        const char *input = sire_input_file_at(context, i);
        bool is_stdin = strcmp(input, "-") == 0;
        if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(input, &status)) == 0 &&
            is_same(&status, &p->status))
            return is_stdin ? "<stdin>" : input;
    }
    return NULL;
}

static void report_failure(sire_context *context, const char *path, int error)
{
    if (strcmp(path, "-") == 0)
        sire_report(context, SIRE_ERROR, 0, "cannot write the output: %s", strerror(error));
    else
        sire_report(context, SIRE_ERROR, 0, "cannot write '%s': %s", path, strerror(error));
}

static sire_status check_place(sire_context *context, const char *path, unsigned flags, place *p)
{
    find_place(path, p);
    const char *input = flags & SIRE_WRITE_IN_PLACE ? NULL : input_at(context, p);
    int error = access_error(p);
    if (input)
        sire_report(context, SIRE_ERROR, 0,
                    "writing '%s' would replace the input '%s'; name another file", path, input);
    else if (error)
        report_failure(context, path, error);
    return input ? SIRE_BAD_USAGE : error ? SIRE_BAD_INPUT : SIRE_OK;
}

sire_status sire_check_output(sire_context *context, const char *path, unsigned flags)
{
    return check_place(context, path, flags, &(place){0});
}

bool sire_write_output(sire_context *context, const char *path, const sire_text *text,
                       unsigned flags)
{
    place p;
    if (check_place(context, path, flags, &p) != SIRE_OK)
        return false;
    int error = p.kind == DESCRIPTOR ? sire_write_all(p.descriptor, text->bytes, text->length)
                : p.kind == DEVICE   ? write_device(&p, text)
                                     : replace(&p, text, flags);
    if (error)
        report_failure(context, path, error);
    return !error;
}

bool sire_outputs_clash(const char *a, const char *b)
{
    place first;
    place second;
    find_place(a, &first);
    find_place(b, &second);
    return (first.kind == NEW_FILE || first.kind == OLD_FILE) && first.kind == second.kind &&
           strcmp(first.path, second.path) == 0;
}
