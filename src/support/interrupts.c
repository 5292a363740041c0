/* Holding back the signals that end a process, and the temporary directories that need that. */
#include "interrupts.h"

#include <sire/system.h>

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OPEN_DIRECTORIES = 16 };

static const int interrupts[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT,
                                 SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};

/* Where a host handles one of the others, it has its own meaning for it. */
static bool asks_to_end(int number)
{
    struct sigaction action;
    sigaction(number, NULL, &action);
    return action.sa_handler == SIG_DFL ||
           (action.sa_handler != SIG_IGN && (number == SIGINT || number == SIGTERM));
}

sigset_t interrupt_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < SIRE_COUNT(interrupts); i++)
        if (asks_to_end(interrupts[i]))
            sigaddset(&signals, interrupts[i]);
    return signals;
}

sigset_t hold_interrupts(void)
{
    sigset_t signals = interrupt_signals();
    sigset_t before;
    sigprocmask(SIG_BLOCK, &signals, &before);
    return before;
}

void release_interrupts(const sigset_t *before)
{
    sigprocmask(SIG_SETMASK, before, NULL);
}

int waiting_interrupt(void)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < SIRE_COUNT(interrupts); i++)
        if (sigismember(&pending, interrupts[i]) && asks_to_end(interrupts[i]))
            return interrupts[i];
    return 0;
}

bool sire_is_interrupted(void)
{
    return waiting_interrupt() != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

sire_status sire_with_temporary_dir(sire_context *context,
                                    sire_status (*body)(void *data, const char *directory),
                                    void *data)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    /* A path that starts with '-' would read as a flag in a child's arguments. */
    char *directory = sire_format("%s%s/sire-XXXXXX", *parent == '-' ? "./" : "", parent);
    sire_status status = SIRE_BAD_INPUT;
    sigset_t before = hold_interrupts();
    if (mkdtemp(directory)) {
        status = body(data, directory);
        nftw(directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    } else {
        sire_report(context, SIRE_ERROR, 0,
                    "cannot make a temporary directory in '%s': %s; set TMPDIR to another", parent,
                    strerror(errno));
    }
    free(directory);
    release_interrupts(&before);
    return status;
}
