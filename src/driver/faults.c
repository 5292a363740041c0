/* Crashes, and reproducers.
 *
 * After a crash nothing in this process can be trusted, and saving the IR before every pass would
 * slow the runs that do not crash. So a fresh process reads the input again and writes the
 * reproducer. The code here keeps clear of malloc and stdio. */
#include "driver.h"

#include "../common/paths.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define WRITE_FLAG "-write-reproducer="

static const driver *watched;

static void say(const char *text)
{
    for (size_t left = strlen(text); left > 0;) {
        ssize_t count = write(STDERR_FILENO, text, left);
        if (count <= 0)
            return;
        text += count;
        left -= (size_t)count;
    }
}

/* An input that cannot be read twice, such as a pipe, is handed on as standard input. */
static _Noreturn void become_writer(const driver *d, char *flag)
{
    const options *o = &d->options;
    struct stat status;
    bool is_regular = o->input && strcmp(o->input, "-") != 0 && stat(o->input, &status) == 0 &&
                      S_ISREG(status.st_mode);
    char *argv[o->argc + 2];
    argv[0] = o->argv[0];
    argv[1] = flag;
    for (int i = 1; i <= o->argc; i++)
        argv[i + 1] = !is_regular && o->input && o->argv[i] == o->input ? "-" : o->argv[i];
    int copy = memfd_create("input", 0);
    if (!is_regular && pwrite(copy, d->input.bytes, d->input.length, 0) < 0)
        _exit(SIRE_BAD_INPUT);
    dup2(copy, STDIN_FILENO);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    execv(find_product_paths()->self, argv);
    _exit(SIRE_BAD_INPUT);
}

void leave_reproducer(const driver *d)
{
    const options *o = &d->options;
    if (o->run_reproducer || o->write_reproducer || o->split_input || o->verify_diagnostics ||
        (o->reproducer && !o->reproducer[0]))
        return;
    static char flag[sizeof WRITE_FLAG + PATH_MAX];
    char *path = flag + strlen(WRITE_FLAG);
    const char *directory = getenv("TMPDIR");
    snprintf(flag, sizeof flag,
             o->reproducer ? WRITE_FLAG "%s" : WRITE_FLAG "%s/sire-opt-XXXXXX.sir",
             o->reproducer             ? o->reproducer
             : directory && *directory ? directory
                                       : "/tmp");
    if (!o->reproducer)
        close(mkstemps(path, strlen(".sir")));
    pid_t child = _Fork(); /* fork() would take the locks of malloc */
    if (child == 0)
        become_writer(d, flag);
    int status = 1;
    waitpid(child, &status, 0);
    if (status != 0 && !o->reproducer)
        unlink(path);
    say(status == 0 ? "note: to replay this, load the same plugins and use: -run-reproducer "
                    : "note: could not write the reproducer ");
    say(path);
    say("\n");
}

/* As .sir spells it, since sire_global_name() allocates. */
static void say_word(const sire_word *word)
{
    say(word->is_plain ? "" : "`");
    for (uint32_t i = 0; i < word->length; i++) {
        unsigned char c = (unsigned char)word->bytes[i];
        char spelling[8];
        snprintf(spelling, sizeof spelling,
                 c < ' ' || c > '~'      ? "\\x%02x"
                 : c == '`' || c == '\\' ? "\\%c"
                                         : "%c",
                 c);
        say(spelling);
    }
    say(word->is_plain ? "" : "`");
}

static void say_culprit(const char *severity, const sire_pass *pass, const char *deed,
                        const sire_global *global)
{
    char number[16] = "";
    say(severity);
    say(": pass '");
    say(pass->name);
    say("' ");
    say(deed);
    if (!global || global->item->kind != SIRE_DEFINITION) {
        say(global ? " on an assertion or the query" : "");
        return;
    }
    if (global->number)
        snprintf(number, sizeof number, "%u", global->number - 1);
    say(" on @");
    say(number);
    if (global->word)
        say_word(global->word);
}

static bool is_ours(const sire_pass *pass)
{
    const char *directory = find_product_paths()->plugins;
    const char *origin = sire_pass_origin(pass);
    return strncmp(origin, directory, strlen(directory)) == 0 && origin[strlen(directory)] == '/';
}

static void on_crash(int number, siginfo_t *info, void *unused)
{
    (void)unused;
    static volatile sig_atomic_t entered;
    if (entered)
        _exit(SIRE_PASS_FAULT);
    entered = true;
    const sire_global *global = NULL;
    const sire_pass *pass = sire_running_pass(watched->context, &global);
    bool overflowed = number == SIGSEGV && sire_stack_overflowed_at(info->si_addr);
    if (overflowed && (!pass || is_ours(pass))) {
        say("error: the program is nested too deeply for the stack; raise limits.stack\n");
        _exit(SIRE_BAD_INPUT);
    }
    if (pass)
        say_culprit("error", pass, overflowed ? "overflowed the stack" : "crashed", global);
    else
        say("error: sire-opt crashed outside any pass");
    say(" (");
    say(sigdescr_np(number));
    say(")\n");
    leave_reproducer(watched);
    _exit(SIRE_PASS_FAULT);
}

static void on_exit_in_pass(int status, void *unused)
{
    (void)unused;
    const sire_global *global = NULL;
    const sire_pass *pass = sire_running_pass(watched->context, &global);
    if (!pass)
        return;
    /* sire_fatal() has given its own error, and these two codes mean that the pass is not at fault.
     */
    bool is_fault = status != SIRE_BAD_INPUT && status != SIRE_BAD_USAGE;
    say_culprit(is_fault ? "error" : "note", pass, is_fault ? "ended the process" : "was running",
                global);
    say("\n");
    if (!is_fault)
        return;
    leave_reproducer(watched);
    _exit(SIRE_PASS_FAULT);
}

void catch_crashes(const driver *d)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
    enum { HANDLER_STACK = 4 << 20 };
    watched = d;
    void *stack =
        mmap(NULL, HANDLER_STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (stack != MAP_FAILED)
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = HANDLER_STACK}, NULL);
    struct sigaction action = {.sa_sigaction = on_crash,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < SIRE_COUNT(signals); i++)
        sigaction(signals[i], &action, NULL);
    on_exit(on_exit_in_pass, NULL);
}
