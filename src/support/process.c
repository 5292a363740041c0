/* Child processes. Each has a group of its own, so that what it starts can be stopped with it. */
#include "interrupts.h"

#include <sire/system.h>

#include <errno.h>
#include <fcntl.h>
#include <paths.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 14, MOST_OUTPUT = 1 << 24, BRIEF_MS = 1, LONG_MS = 50 };
/* How long an interrupted child gets to clean up after itself. */
static const double GRACE_SECONDS = 1;

typedef struct {
    pid_t pid;
    int pipe_end; /* -1 once it is at its end */
    sire_text *output;
} child;

double sire_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Takes what the pipe holds now, up to a bound, since the child may write without end. */
static void collect(child *c)
{
    char buffer[READ_SIZE];
    for (size_t taken = 0; c->pipe_end >= 0 && taken < MOST_OUTPUT; taken += sizeof buffer) {
        ssize_t count = read(c->pipe_end, buffer, sizeof buffer);
        if (count < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        if (count <= 0) {
            close(c->pipe_end);
            c->pipe_end = -1;
        } else if (c->output->length < MOST_OUTPUT) {
            sire_text_add(c->output, buffer, (size_t)count);
        }
    }
}

/* It is left unreaped, so that its number still names its group. */
static bool has_ended(const child *c)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)c->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

/* Gives 0 once the child has ended, or else why it was not waited for. The pipe alone does not
 * tell: a child may close it and go on, or hand it to a daemon and end. */
static int await(child *c, double seconds, bool interruptible)
{
    double deadline = sire_seconds() + seconds;
    sigset_t signals = interrupt_signals();
    int signal_file = interruptible ? signalfd(-1, &signals, SFD_CLOEXEC) : -1;
    int ending = 0;
    while (!ending && !has_ended(c)) {
        struct pollfd waits[] = {{c->pipe_end, POLLIN, 0}, {signal_file, POLLIN, 0}};
        poll(waits, SIRE_COUNT(waits), c->pipe_end < 0 ? BRIEF_MS : LONG_MS);
        collect(c);
        if (interruptible && sire_is_interrupted())
            ending = SIRE_PROCESS_INTERRUPTED;
        else if (seconds > 0 && sire_seconds() >= deadline)
            ending = SIRE_PROCESS_TIMED_OUT;
    }
    collect(c);
    if (signal_file >= 0)
        close(signal_file);
    return ending;
}

/* Ours, with `temporary` for TMPDIR if that is not NULL. */
static char **child_environment(char *temporary)
{
    SIRE_VECTOR(char *) variables = {0};
    for (char **each = environ; each && *each; each++)
        if (!temporary || strncmp(*each, "TMPDIR=", strlen("TMPDIR=")) != 0)
            SIRE_PUSH(&variables, *each);
    if (!getenv("PATH")) /* without any, GCC does not find its linker */
        SIRE_PUSH(&variables, "PATH=" _PATH_DEFPATH);
    SIRE_PUSH(&variables, temporary);
    SIRE_PUSH(&variables, NULL);
    return variables.items;
}

/* Gives 0 or an errno. The child inherits neither our held signals nor those that we ignore only
 * to see a failed write. */
static int spawn(const sire_process *process, int output, pid_t *pid)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawnattr_t attributes;
    sigset_t signals;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    sigaddset(&signals, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    char *temporary =
        process->temporary_dir ? sire_format("TMPDIR=%s", process->temporary_dir) : NULL;
    char **environment = child_environment(temporary);
    int error = posix_spawnp(pid, process->arguments[0], &actions, &attributes,
                             (char *const *)process->arguments, environment);
    free(environment);
    free(temporary);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static int see_through(child *c, double seconds)
{
    int ending = await(c, seconds, true);
    if (ending == SIRE_PROCESS_INTERRUPTED) {
        kill(-c->pid, waiting_interrupt());
        await(c, GRACE_SECONDS, false);
    }
    if (ending)
        kill(-c->pid, SIGKILL);
    int status = 0;
    while (waitpid(c->pid, &status, 0) < 0)
        if (errno != EINTR) /* its fate is unknown, which must not pass for success */
            return SIRE_PROCESS_NOT_STARTED;
    return ending              ? ending
           : WIFEXITED(status) ? WEXITSTATUS(status)
                               : SIRE_PROCESS_SIGNALLED + WTERMSIG(status);
}

int sire_run_process(const sire_process *process)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return SIRE_PROCESS_NOT_STARTED;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    /* Where SIGCHLD is ignored, the kernel throws a child's exit code away. */
    struct sigaction inherited;
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &inherited);
    sigset_t before = hold_interrupts();
    child c = {.pipe_end = ends[0], .output = process->output};
    int error = spawn(process, ends[1], &c.pid);
    close(ends[1]);
    int code = error ? SIRE_PROCESS_NOT_STARTED : see_through(&c, process->seconds);
    error = error ? error : errno;
    if (c.pipe_end >= 0)
        close(c.pipe_end);
    sigaction(SIGCHLD, &inherited, NULL);
    release_interrupts(&before);
    errno = error;
    return code;
}
