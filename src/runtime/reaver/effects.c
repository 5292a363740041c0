/* The operations that read and write, and the one way to allow them. */
#include "reaver.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* NULL unless a procedure is running. */
static const sire_procedure_call *running;

static void begin_effect(const char *name)
{
    if (!running)
        plan_refuse("called %s, an effect, which may happen only under -run or in an executable",
                    name);
}

/* The bytes, and then a 1 that marks their end. */
static value delimited(const void *bytes, size_t length)
{
    value made = nat_start(length + 1);
    if (length)
        memcpy(nat_storage(made), bytes, length);
    nat_storage(made)[length] = 1;
    return nat_finish(made);
}

value reaver_input(value *args)
{
    enum { MOST_AT_ONCE = 1 << 20 };
    begin_effect("Input");
    size_t wanted = jet_count(&args[0], MOST_AT_ONCE);
    uint8_t *bytes = nat_storage(nat_start(wanted + 1));
    ssize_t length = 0;
    while (wanted && (length = read(STDIN_FILENO, bytes, wanted)) < 0) {
        if (errno != EAGAIN && errno != EINTR)
            plan_refuse("could not read its input: %s", strerror(errno));
        poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
    }
    return delimited(bytes, (size_t)length);
}

static value check_written(int error)
{
    if (error)
        plan_refuse("could not write its output: %s", strerror(error));
    return word(0);
}

static value write_delimited(int file, value evaluated)
{
    byte_view view;
    nat_view(to_nat(evaluated), &view);
    return check_written(sire_write_all(file, view.bytes, view.length - (view.length > 0)));
}

value reaver_output(value *args)
{
    begin_effect("Output");
    return write_delimited(STDOUT_FILENO, args[0]);
}

value reaver_warn(value *args)
{
    begin_effect("Warn");
    return write_delimited(STDERR_FILENO, args[0]);
}

static void view_string(const char *effect, value evaluated, byte_view *view)
{
    begin_effect(effect);
    if (!is_nat(evaluated))
        plan_refuse("called %s on what is no string", effect);
    nat_view(evaluated, view);
}

value reaver_print(value *args)
{
    byte_view view;
    sire_text text = {0};
    view_string("Print", args[0], &view);
    append_as_utf8(&text, view.bytes, view.length);
    int error = sire_write_all(STDOUT_FILENO, text.bytes, text.length);
    free(text.bytes);
    return check_written(error);
}

static value rounded_seconds(struct timespec time)
{
    enum { HALF_A_SECOND = 500000000 };
    bool rounds_up =
        time.tv_nsec > HALF_A_SECOND || (time.tv_nsec == HALF_A_SECOND && time.tv_sec % 2);
    return time.tv_sec < 0 ? word(0) : sire_nat((uint64_t)time.tv_sec + rounds_up);
}

value reaver_now(value *args)
{
    (void)args;
    struct timespec now;
    begin_effect("Now");
    clock_gettime(CLOCK_REALTIME, &now);
    return rounded_seconds(now);
}

/* For a kernel without openat2(). Unlike that, it trusts the links not to change meanwhile. */
static int open_resolved(const char *name, int flags)
{
    char *root = realpath(running->file_root, NULL);
    char *path = sire_format("%s/%s", running->file_root, name);
    char *resolved = root ? realpath(path, NULL) : NULL;
    size_t length = root && root[1] ? strlen(root) : 0;
    bool escapes =
        name[0] == '/' ||
        (resolved && (strncmp(resolved, root, length) != 0 || !strchr("/", resolved[length])));
    int file = resolved && !escapes ? open(resolved, flags | O_NOFOLLOW) : -1;
    free(root);
    free(path);
    free(resolved);
    errno = escapes ? EXDEV : ENOENT;
    return file;
}

/* Gives -1 for a file that cannot be opened, which a program may well ask for. */
static int open_under_root(const char *effect, value evaluated, int flags)
{
    char name[PATH_MAX];
    byte_view view;
    view_string(effect, evaluated, &view);
    if (!running->file_root)
        plan_refuse("called %s, but may read no files; name their folder with -file-root=DIR",
                    effect);
    sire_text encoded = {0};
    append_as_utf8(&encoded, view.bytes, view.length);
    bool is_name = encoded.length < sizeof name && !memchr(view.bytes, 0, view.length);
    snprintf(name, sizeof name, "%s", encoded.length ? sire_text_string(&encoded) : ".");
    free(encoded.bytes);
    if (!is_name)
        return -1;
    int root = open(running->file_root, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (root < 0)
        plan_refuse("could not open its file root '%s': %s", running->file_root, strerror(errno));
    struct open_how how = {.flags = (uint64_t)flags | O_CLOEXEC, .resolve = RESOLVE_BENEATH};
    int file = (int)syscall(SYS_openat2, root, name, &how, sizeof how);
    if (file < 0 && (errno == ENOSYS || errno == EPERM || errno == EXDEV))
        file = open_resolved(name,
                             flags | O_CLOEXEC); /* also for an absolute link that stays inside */
    bool escapes = file < 0 && errno == EXDEV;
    close(root);
    if (escapes)
        plan_refuse("called %s on '%.200s', which leads out of the file root", effect, name);
    return file;
}

value reaver_stamp(value *args)
{
    struct stat status;
    int file = open_under_root("Stamp", args[0], O_PATH);
    bool is_known = file >= 0 && fstat(file, &status) == 0;
    if (file >= 0)
        close(file);
    return is_known ? rounded_seconds(status.st_mtim) : word(0);
}

value reaver_read_file(value *args)
{
    struct stat status;
    int file = open_under_root("ReadFile", args[0], O_RDONLY | O_NONBLOCK);
    if (file < 0)
        return word(0);
    bool is_readable = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    size_t size = is_readable ? (size_t)status.st_size : 0;
    char *bytes = size < MAX_NAT_BITS / 8 ? sire_alloc(size + 1, 1) : NULL;
    size_t length = 0;
    for (ssize_t got = 1; bytes && is_readable && length < size && got > 0; length += (size_t)got)
        is_readable = (got = read(file, bytes + length, size - length)) >= 0;
    close(file);
    if (!bytes)
        plan_fail(SIRE_TOO_LARGE);
    value content = is_readable ? delimited(bytes, length) : word(0);
    free(bytes);
    return content;
}

value reaver_save(value *args)
{
    begin_effect("Save");
    if (kind_of(args[0]) != SIRE_PIN)
        plan_refuse("called Save on what is no pin");
    save_snapshot(plan_normalise(args[0]));
    return word(0);
}

value reaver_load(value *args)
{
    (void)args;
    plan_refuse("called Load, which the reference names but does not implement");
}

sire_outcome sire_run_procedure(sire_value procedure, const sire_procedure_call *call,
                                uint64_t max_steps)
{
    while (kind_of(procedure) == SIRE_PIN && kind_of(as_pin(procedure)->item) != SIRE_LAW)
        procedure = as_pin(procedure)->item;
    sire_values words = {0};
    for (size_t i = 0; i < call->args.count; i++) {
        const char *text = call->args.items[i];
        value decoded = nat_of_utf8(text, strlen(text), &(const char *){NULL});
        sire_values_push(&words, decoded ? decoded : sire_string(text));
    }
    value row = sire_row(words.items, words.count);
    running = call;
    sire_outcome outcome = sire_evaluate(procedure, &row, 1, max_steps);
    running = NULL;
    return outcome;
}
