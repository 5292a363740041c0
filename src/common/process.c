/* Child processes and temporary files. */
#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 14, MOST_OUTPUT = 1 << 24, PAUSE_NANOSECONDS = 200000 };

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* False if time ran out first. */
static bool collect(int pipe_end, sire_text *output, double seconds)
{
    double deadline = seconds_now() + seconds;
    for (;;) {
        double left = deadline - seconds_now();
        struct pollfd waiting = {.fd = pipe_end, .events = POLLIN};
        if (seconds > 0 && left <= 0)
            return false;
        if (seconds > 0 && poll(&waiting, 1, left < 1 ? (int)(1000 * left) + 1 : 1000) <= 0)
            continue;
        char buffer[READ_SIZE];
        ssize_t count = read(pipe_end, buffer, sizeof buffer);
        if (count == 0 || (count < 0 && errno != EINTR))
            return true;
        if (count > 0 && output->length < MOST_OUTPUT)
            sire_text_add(output, buffer, (size_t)count);
    }
}

/* A child may close its output and go on running. False if time ran out first. */
static bool await_end(pid_t child, double deadline)
{
    siginfo_t info = {0};
    while (waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && !info.si_pid) {
        if (seconds_now() >= deadline)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
    return true;
}

static int spawn(const strings *arguments, int output, bool own_group, pid_t *child)
{
    char **argv = sire_alloc(arguments->count + 1, sizeof *argv);
    memcpy(argv, arguments->items, arguments->count * sizeof *argv);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output >= 0) {
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, own_group ? POSIX_SPAWN_SETPGROUP : 0);
    int error = posix_spawnp(child, argv[0], &actions, &attributes, argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    free(argv);
    return error;
}

int run_process(const strings *arguments, sire_text *output, double seconds)
{
    int ends[2] = {-1, -1};
    if (output && pipe2(ends, O_CLOEXEC) != 0)
        return PROCESS_NOT_STARTED;
    pid_t child = 0;
    bool is_timed = output && seconds > 0;
    double deadline = seconds_now() + seconds;
    /* In a group of its own, so that what it starts can be stopped with it. */
    int error = spawn(arguments, ends[1], is_timed, &child);
    bool in_time = true;
    if (output) {
        close(ends[1]);
        in_time = error || collect(ends[0], output, seconds);
        close(ends[0]);
    }
    errno = error;
    if (error)
        return PROCESS_NOT_STARTED;
    in_time = in_time && (!is_timed || await_end(child, deadline));
    if (!in_time)
        kill(-child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (!in_time)
        return PROCESS_TIMED_OUT;
    return WIFEXITED(status) ? WEXITSTATUS(status) : PROCESS_SIGNALLED + WTERMSIG(status);
}

char *make_temporary_file(const char *stem, const char *suffix)
{
    const char *directory = getenv("TMPDIR");
    char *path =
        sire_format("%s/%s-XXXXXX%s", directory && *directory ? directory : "/tmp", stem, suffix);
    int file = mkstemps(path, (int)strlen(suffix));
    if (file >= 0 && close(file) == 0)
        return path;
    free(path);
    return NULL;
}
