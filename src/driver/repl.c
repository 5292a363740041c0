/* -repl: reads on in the input's language and scope. A command that runs a pipeline does so in a
 * child process, which leaves the program as it is whatever the passes do. */
#include "repl.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    driver *d;
    sire_repl *repl;
    const char *path, *language; /* no path for the standard library alone */
    size_t inputs;
    bool has_ended;
} prompt;

typedef struct {
    const char *name, *operands, *help;
    sire_status (*run)(prompt *p, char *rest);
    bool forks;
} prompt_command;

static void say(prompt *p, sire_text *text)
{
    if (!sire_write_output(p->d->context, "-", text, 0))
        p->has_ended = true;
    free(text->bytes);
}

static const sire_source *new_source(prompt *p, const char *text, size_t length)
{
    char *name = sire_format("<input %zu>", p->inputs);
    const sire_source *source = sire_add_source(p->d->context, name, text, length);
    free(name);
    return source;
}

/* The program so far stays if the file cannot be read. */
static sire_status load(prompt *p, const char *path)
{
    const options *o = &p->d->options;
    sire_program_input input = {.size = sizeof input,
                                .path = path ? path : "<prompt>",
                                .language = o->language,
                                .progress = isatty(STDERR_FILENO) ? show_progress : NULL,
                                .is_loaded = !path};
    const char *language = path ? "" : sire_language_of(&input);
    sire_text_puts(&input.bytes, strcmp(language, "sire") == 0  ? "#### prompt\n"
                                 : strcmp(language, "sir") == 0 ? "import \"std.sir\"\n"
                                                                : "");
    sire_repl *opened = NULL;
    sire_status status = sire_open_repl(p->d->context, &input, &opened);
    clear_progress();
    if (opened) {
        sire_close_repl(p->repl);
        p->repl = opened;
        p->path = path;
        p->language =
            strcmp(sire_language_of(&input), "seed") == 0 ? "sir" : sire_language_of(&input);
    }
    free(input.bytes.bytes);
    return status;
}

static sire_status run_passes(prompt *p, const char *text, unsigned goal)
{
    sire_program *program = sire_repl_program(p->repl);
    const sire_source *source = sire_add_source(p->d->context, "<pipeline>", text, strlen(text));
    const sire_pipeline *written =
        source ? sire_parse_pipeline(p->d->context, source->text, source->start) : NULL;
    return sire_run_pipeline(sire_plan_pipeline(written, program->stage, goal), program);
}

/* With the globals that passes have made of its parts. */
static bool is_part_of(void *global, const sire_item *item)
{
    while (item->kind == SIRE_DEFINITION && item->global != global && item->global->is_derived &&
           item->next)
        item = item->next;
    return item->global == global;
}

static sire_status show_ir(prompt *p, char *rest)
{
    char *passes = rest + strcspn(rest, " \t");
    if (*passes)
        *passes++ = '\0';
    sire_global *global = sire_repl_global(p->repl, rest);
    sire_status status = global ? run_passes(p, passes, SIRE_ANY_STAGE) : SIRE_BAD_INPUT;
    if (status != SIRE_OK)
        return status;
    sire_text plain = {0};
    sire_text coloured = {0};
    sire_print(
        sire_repl_program(p->repl),
        &(sire_print_options){sizeof(sire_print_options), global, is_part_of, .as_data = true},
        &plain);
    if (wants_colour(p->d, STDOUT_FILENO))
        highlight_sir(&plain, &coloured);
    say(p, coloured.bytes ? &coloured : &plain);
    return SIRE_OK;
}

static sire_status profile(prompt *p, char *rest)
{
    const char *passes = p->d->options.passes;
    const sire_source *source = new_source(p, rest, strlen(rest));
    sire_global *query = source ? sire_repl_query(p->repl, source) : NULL;
    if (!query)
        return SIRE_BAD_INPUT;
    sire_instruments *w = sire_attach_instruments(
        p->d->context, &(sire_instrument_options){sizeof(sire_instrument_options), .profile = ""});
    sire_status status = run_passes(p, passes ? passes : "default", SIRE_VALUE_STAGES);
    sire_text out = {0};
    if (status == SIRE_OK)
        sire_repl_show(p->repl, sire_known_value(query), &out);
    say(p, &out);
    return sire_finish_instruments(w, "") ? status : SIRE_BAD_INPUT;
}

static sire_status load_file(prompt *p, char *rest)
{
    return load(p, sire_word_of(p->d->context, rest)->bytes);
}

static sire_status reload(prompt *p, char *rest)
{
    (void)rest;
    return load(p, p->path);
}

static sire_status quit(prompt *p, char *rest)
{
    (void)rest;
    p->has_ended = true;
    return SIRE_OK;
}

static sire_status help(prompt *p, char *rest);

static const prompt_command commands[] = {
    {":ir", "NAME [PIPELINE]", "Show a global's IR after those passes, as in :ir main optimise",
     show_ir, true},
    {":profile", "EXPR", "Show what each function costs, after the passes that sire-opt was given",
     profile, true},
    {":reload", "", "Read the file again, and forget what was typed", reload, false},
    {":load", "FILE", "The same for another file", load_file, false},
    {":help", "", "Show this list", help, false},
    {":quit", "", "Leave; so does Ctrl-D", quit, false},
};

static sire_status help(prompt *p, char *rest)
{
    enum { HELP_COLUMN = 22 };
    (void)rest;
    sire_text out = {0};
    sire_text_puts(&out, "Type a definition, an assertion or an expression, as in the file. Tab "
                         "completes a name.\n");
    for (const prompt_command *each = commands; each < commands + SIRE_COUNT(commands); each++)
        sire_text_printf(&out, "  %s %-*s%s\n", each->name, HELP_COLUMN - (int)strlen(each->name),
                         each->operands, each->help);
    say(p, &out);
    return SIRE_OK;
}

static sire_status run_in_child(prompt *p, const prompt_command *chosen, char *rest)
{
    pid_t child = fork();
    int status = 0;
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        _exit((int)chosen->run(p, rest));
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        kill(child, SIGINT);
    if (child < 0)
        sire_report(p->d->context, SIRE_ERROR, 0, "cannot run %s: %s", chosen->name,
                    strerror(errno));
    else if (WIFSIGNALED(status))
        sire_report(p->d->context, SIRE_ERROR, 0, "%s was %s", chosen->name,
                    WTERMSIG(status) == SIGINT ? "interrupted" : "killed");
    return child > 0 && WIFEXITED(status) ? (sire_status)WEXITSTATUS(status) : SIRE_BAD_INPUT;
}

/* A command may be cut short, as to :q. */
static sire_status run_command(prompt *p, char *line)
{
    for (size_t length = strlen(line); strchr(" \t\r\n", line[length - 1]);)
        line[--length] = '\0';
    size_t length = strcspn(line, " \t");
    char *rest = line + length + strspn(line + length, " \t");
    line[length] = '\0';
    sire_suggestion suggestion = {.wanted = line};
    for (const prompt_command *each = commands; each < commands + SIRE_COUNT(commands); each++) {
        sire_suggest(&suggestion, each->name);
        if (strncmp(each->name, line[1] == '?' ? ":h" : line, length) != 0)
            continue;
        if (!*each->operands == !*rest)
            return each->forks ? run_in_child(p, each, rest) : each->run(p, rest);
        sire_report(p->d->context, SIRE_ERROR, 0, "the form is '%s%s%s'", each->name,
                    *rest ? "" : " ", each->operands);
        return SIRE_BAD_INPUT;
    }
    sire_report_unknown(p->d->context, 0, &suggestion,
                        "there is no command '%s' (:help lists them)", line);
    return SIRE_BAD_INPUT;
}

static sire_status run_input(prompt *p, sire_text *text)
{
    p->inputs++;
    if (is_command(text->bytes))
        return run_command(p, text->bytes);
    sire_text out = {0};
    const sire_source *source = new_source(p, text->bytes, text->length);
    sire_status status = source ? sire_repl_read(p->repl, source, &out) : SIRE_BAD_INPUT;
    say(p, &out);
    return status;
}

static void list_words(void *data, sire_strings *words)
{
    sire_repl_names(((const prompt *)data)->repl, words);
    for (size_t i = 0; i < SIRE_COUNT(commands); i++)
        SIRE_PUSH(words, commands[i].name);
}

sire_status run_repl(driver *d)
{
    prompt p = {.d = d};
    d->options.reproducer = "";
    sire_status worst = load(&p, d->options.input);
    if (!p.repl)
        return worst;
    line_source lines = open_lines(d->context, list_words, &p);
    if (lines.editor)
        fprintf(stderr, "sire-opt %s. :help lists the commands, and Ctrl-D leaves.\n",
                sire_release());
    sire_text text = {0};
    while (!p.has_ended && read_whole_input(&lines, p.language, &text)) {
        sire_status status = run_input(&p, &text);
        worst = status > worst ? status : worst;
        sire_take_interrupt();
    }
    if (lines.editor && !p.has_ended)
        fputs("\n", stderr);
    close_lines(&lines);
    sire_close_repl(p.repl);
    free(text.bytes);
    return isatty(STDIN_FILENO) ? SIRE_OK : worst;
}
