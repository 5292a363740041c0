#include "startup.h"

#include <sire/plan.h>

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* Or the next file to be opened would take the number, and get our messages. Each stand-in is
 * opened the wrong way round, so that using it still fails. */
static void reserve_standard_streams(void)
{
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        if (fcntl(file, F_GETFD) < 0)
            open("/dev/null", file == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

void prepare_process(void)
{
    reserve_standard_streams();
    /* A write that fails is reported, rather than ending the process. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    sire_report_gmp_failures();
}

char *path_beside_this_program(const char *name)
{
    char self[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    return sire_format("%.*s%s", slash ? (int)(slash + 1 - self) : 0, self, name);
}
