/* Crashes, and reproducers.
 *
 * After a crash nothing in this process can be trusted, and saving the IR before every pass would
 * slow the runs that do not crash. So a fresh process reads the input again and writes the
 * reproducer. All that runs after a crash is async-signal-safe: catch_crashes() looks up the rest
 * beforehand. */
#include "driver.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define WRITE_FLAG "-write-reproducer="

enum { NUMBER_SIZE = 24, MOST_NAME_TRIES = 100 };

static const int crash_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};

static const driver *watched;
static const sire_paths *paths;
static const char *temporary_dir;
static const char *descriptions[NSIG];

static void say(const char *text)
{
    sire_write_all(STDERR_FILENO, text, strlen(text));
}

static const char *in_decimal(uint64_t number, char buffer[NUMBER_SIZE])
{
    char *digit = buffer + NUMBER_SIZE - 1;
    *digit = '\0';
    do
        *--digit = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    return digit;
}

/* Fills a buffer of PATH_MAX bytes with the parts, up to a NULL. False if they do not fit. */
static bool join(char *path, const char *const *parts)
{
    for (size_t length = 0; *parts; length += strlen(*parts++)) {
        if (length + strlen(*parts) >= PATH_MAX)
            return false;
        memcpy(path + length, *parts, strlen(*parts) + 1);
    }
    return true;
}

/* Makes an empty file of our own, since others may write in that directory too. */
static bool claim_temporary(char *path)
{
    char buffer[NUMBER_SIZE];
    for (uint64_t try = 0; try < MOST_NAME_TRIES; try++) {
        const char *number = in_decimal((uint64_t)getpid() * MOST_NAME_TRIES + try, buffer);
        int file = join(path, (const char *[]){temporary_dir, "/sire-opt-", number, ".sir", NULL})
                       ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)
                       : -1;
        if (file >= 0)
            return close(file) == 0;
    }
    return false;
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
    if (!is_regular && (sire_write_all(copy, d->input.bytes.bytes, d->input.bytes.length) != 0 ||
                        lseek(copy, 0, SEEK_SET) != 0))
        _exit(SIRE_BAD_INPUT);
    dup2(copy, STDIN_FILENO);
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    execve("/proc/self/exe", argv, environ);
    _exit(SIRE_BAD_INPUT);
}

void leave_reproducer(const driver *d)
{
    const options *o = &d->options;
    const sire_global *global = NULL;
    const sire_pass *culprit = sire_running_pass(d->context, &global);
    if (culprit && culprit->emit) /* a reproducer holds the pipeline, and not the output */
        return;
    if (o->run_reproducer || o->write_reproducer || o->split_input || o->verify_diagnostics ||
        (o->reproducer && !o->reproducer[0]))
        return;
    static char flag[sizeof WRITE_FLAG + PATH_MAX] = WRITE_FLAG;
    char *path = flag + strlen(WRITE_FLAG);
    bool is_named =
        o->reproducer ? join(path, (const char *[]){o->reproducer, NULL}) : claim_temporary(path);
    pid_t child = is_named ? _Fork() : -1; /* fork() would take the locks of malloc */
    if (child == 0)
        become_writer(d, flag);
    int status = 1;
    if (child > 0)
        waitpid(child, &status, 0);
    if (status != 0 && is_named && !o->reproducer)
        unlink(path);
    say(status == 0 ? "note: to replay this, load the same plugins and use: -run-reproducer "
                    : "note: could not write the reproducer ");
    say(path);
    say("\n");
}

/* As .sir spells it, since sire_global_name() allocates. */
static void say_word(const sire_word *word)
{
    static const char hex[] = "0123456789abcdef";
    say(word->is_plain ? "" : "`");
    for (uint32_t i = 0; i < word->length; i++) {
        unsigned char c = (unsigned char)word->bytes[i];
        if (c < ' ' || c > '~')
            say((char[]){'\\', 'x', hex[c / 16], hex[c % 16], '\0'});
        else
            say(c == '`' ? "\\`" : c == '\\' ? "\\\\" : (char[]){(char)c, '\0'});
    }
    say(word->is_plain ? "" : "`");
}

static void say_culprit(const char *severity, const sire_pass *pass, const char *deed,
                        const sire_global *global)
{
    char buffer[NUMBER_SIZE];
    say(severity);
    say(": pass '");
    say(pass->name);
    say("' ");
    say(deed);
    if (!global || global->item->kind != SIRE_DEFINITION) {
        say(global ? " on an assertion or the query" : "");
        return;
    }
    say(" on @");
    say(global->number ? in_decimal(global->number - 1, buffer) : "");
    if (global->word)
        say_word(global->word);
}

static bool is_ours(const sire_pass *pass)
{
    const char *directory = paths->plugins;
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
        say("error: the program is nested too deeply for the stack; raise ");
        say(sire_stack_bound());
        say("\n");
        _exit(SIRE_BAD_INPUT);
    }
    if (pass)
        say_culprit("error", pass, overflowed ? "overflowed the stack" : "crashed", global);
    else
        say("error: sire-opt crashed outside any pass");
    say(" (");
    say(descriptions[number]);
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
    enum { HANDLER_STACK = 4 << 20 };
    watched = d;
    paths = sire_find_paths();
    temporary_dir = getenv("TMPDIR");
    temporary_dir = temporary_dir && *temporary_dir ? temporary_dir : "/tmp";
    void *stack =
        mmap(NULL, HANDLER_STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (stack != MAP_FAILED)
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = HANDLER_STACK}, NULL);
    struct sigaction action = {.sa_sigaction = on_crash,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < SIRE_COUNT(crash_signals); i++) {
        descriptions[crash_signals[i]] = sigdescr_np(crash_signals[i]);
        sigaction(crash_signals[i], &action, NULL);
    }
    on_exit(on_exit_in_pass, NULL);
}
