/* Reading and writing all of something, whatever mode another process has put the descriptor in. */
#include <sire/system.h>

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILE_SIZE = 1 << 30, READ_SIZE = 1 << 16 };

/* After a call that failed: waits if that is all it takes, and says whether to call again. */
static bool may_retry(int file, short event)
{
    if (errno != EAGAIN)
        return errno == EINTR;
    return poll(&(struct pollfd){file, event, 0}, 1, -1) >= 0 || errno == EINTR;
}

int sire_write_all(int file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = write(file, (const char *)bytes + done, length - done);
        if (count < 0 && !may_retry(file, POLLOUT))
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

void sire_flush_to_stderr(sire_text *text)
{
    sire_write_all(STDERR_FILENO, text->bytes, text->length);
    free(text->bytes);
    *text = (sire_text){0};
}

static int read_all(int file, sire_text *out)
{
    struct stat status;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        if (status.st_size > MAX_FILE_SIZE)
            return EFBIG;
        sire_text_reserve(out, (size_t)status.st_size + 1);
    }
    while (out->length <= MAX_FILE_SIZE) {
        if (out->length + 1 >= out->capacity)
            sire_text_reserve(out, READ_SIZE);
        ssize_t count = read(file, out->bytes + out->length, out->capacity - out->length - 1);
        if (count == 0 || (count < 0 && !may_retry(file, POLLIN)))
            return count ? errno : 0;
        out->length += count > 0 ? (size_t)count : 0;
    }
    return EFBIG;
}

bool sire_is_directory(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

int sire_read_file(const char *path, sire_text *out)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, out);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    int error = read_all(file, out);
    close(file);
    return error;
}
