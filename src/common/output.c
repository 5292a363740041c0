/* Writes beside the target and renames, so that a failure leaves the old file whole. */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* These give 0 or an errno. */

static int write_all(int file, const sire_text *text)
{
    for (size_t done = 0; done < text->length;) {
        ssize_t count = write(file, text->bytes + done, text->length - done);
        if (count < 0 && errno != EINTR)
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int write_and_close(int file, const sire_text *text)
{
    if (file < 0)
        return errno;
    int error = write_all(file, text);
    return close(file) != 0 && !error ? errno : error;
}

/* A signal that is held back shows as pending even if it is ignored, as under nohup. */
static bool is_waiting(int number)
{
    sigset_t pending;
    struct sigaction action;
    sigpending(&pending);
    sigaction(number, NULL, &action);
    return sigismember(&pending, number) && action.sa_handler != SIG_IGN;
}

/* An interrupt waits until the temporary file is gone, and then finds the old output in place. */
static int replace(const char *path, const sire_text *text, mode_t mode)
{
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t i = 0; i < SIRE_COUNT(interrupts); i++)
        sigaddset(&held, interrupts[i]);
    sigprocmask(SIG_BLOCK, &held, &before);

    const char *slash = strrchr(path, '/');
    char *temporary = sire_format("%.*s.sire-XXXXXX", slash ? (int)(slash + 1 - path) : 0, path);
    int file = mkostemp(temporary, O_CLOEXEC);
    if (file >= 0)
        fchmod(file, mode);
    int error = write_and_close(file, text);
    for (size_t i = 0; i < SIRE_COUNT(interrupts); i++)
        error = !error && is_waiting(interrupts[i]) ? EINTR : error;
    if (!error && rename(temporary, path) != 0)
        error = errno;
    if (error && file >= 0)
        unlink(temporary);
    free(temporary);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return error;
}

static int write_path(const char *path, const sire_text *text, mode_t new_mode)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return write_all(STDOUT_FILENO, text);
    mode_t mask = umask(0);
    umask(mask);
    if (stat(path, &status) != 0)
        return replace(path, text, new_mode & ~mask);
    if (!S_ISREG(status.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), text);
    char target[PATH_MAX]; /* a symbolic link stays one */
    if (access(path, W_OK) != 0 || !realpath(path, target))
        return errno;
    return replace(target, text, (status.st_mode & ACCESSPERMS) | (new_mode & ~mask & 0111));
}

static bool write_with_mode(const char *path, const sire_text *text, mode_t mode)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    int error = write_path(path, text, mode);
    if (error && strcmp(path, "-") == 0)
        fprintf(stderr, "error: cannot write the output: %s\n", strerror(error));
    else if (error)
        fprintf(stderr, "error: cannot write '%s': %s\n", path, strerror(error));
    return !error;
}

bool write_output(const char *path, const sire_text *text)
{
    return write_with_mode(path, text, 0666);
}

bool write_executable(const char *path, const sire_text *text)
{
    return write_with_mode(path, text, 0777);
}

void flush_to_stderr(sire_text *text)
{
    write_all(STDERR_FILENO, text);
    free(text->bytes);
    *text = (sire_text){0};
}

void put_json_string(sire_text *out, const char *bytes, size_t length)
{
    sire_text_putc(out, '"');
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)bytes[i];
        size_t sequence = sire_utf8_length((const unsigned char *)bytes + i, length - i);
        if (sequence) {
            sire_text_add(out, bytes + i, sequence);
            i += sequence - 1;
        } else if (c == '"' || c == '\\' || c == '\n') {
            sire_text_putc(out, '\\');
            sire_text_putc(out, c == '\n' ? 'n' : (char)c);
        } else if (c < ' ' || c > '~' ||
                   (c == '<' && i + 1 < length && (bytes[i + 1] == '/' || bytes[i + 1] == '!'))) {
            sire_text_printf(out, "\\u%04x", c);
        } else {
            sire_text_putc(out, (char)c);
        }
    }
    sire_text_putc(out, '"');
}
