/* sire-compare: runs programs under two pipelines, and says what the second gains. */
#include "compare.h"

#include "../common/flags.h"
#include "../common/startup.h"

#include <sire/host.h>
#include <sire/system.h>

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_RUNS = 5, DEFAULT_CHANGES = 10 };

#define AT(field) offsetof(options, field)

static const flag flags[] = {
    {FLAG_HEADING, .help = "What to run"},
    {FLAG_TEXT, "args", "'N...'", AT(args),
     "Apply the entry to these nats, not to those of '; args:'"},
    {FLAG_TEXT, "entry", "NAME", AT(entry), "The entry, if not the #[entry] or main"},
    {FLAG_TEXT, "eval", "EXPR", AT(eval), "Run this expression instead"},
    {FLAG_SWITCH, "run", NULL, AT(runs_procedure),
     "Run the entry as a procedure, on the words after --"},
    {FLAG_SWITCH, "native", NULL, AT(native), "Build executables, and time those"},
    {FLAG_NUMBER, "runs", "N", AT(runs), "How many times each is timed (default 5)"},
    {FLAG_HEADING, .help = "What to write"},
    {FLAG_TEXT, "csv", "FILE", AT(csv), "Also write the figures as CSV"},
    {FLAG_TEXT, "json", "FILE", AT(json), "Also write them as JSON"},
    {FLAG_TEXT, "html", "FILE", AT(html), "Also write a page with plots"},
    {FLAG_NUMBER, "functions", "N", AT(changes_shown),
     "How many changed functions to list (default 10)"},
    {FLAG_SWITCH, "quiet", NULL, AT(quiet), "Show no progress"},
    {FLAG_HEADING, .help = "As for sire-opt"},
    {FLAG_LIST, "load-pass-plugin", "FILE", AT(settings.plugins), "Load a plugin"},
    {FLAG_LIST, "plugin-path", "DIR", AT(settings.plugin_dirs),
     "Look for the plugin of each pass here too"},
    {FLAG_LIST, "config", "FILE", AT(settings.configs), "Read settings from an INI file"},
    {FLAG_LIST, "set", "SECTION.KEY=VALUE", AT(settings.assignments), "Change one setting"},
    {FLAG_LIST, "extend", "POINT=PASSES", AT(extensions),
     "Add passes at @POINT, in the second pipeline alone"},
    {FLAG_LIST, "I", "DIR", AT(settings.includes), "Look for imports and modules here too"},
    {FLAG_TEXT, "target", "pallas|reaver", AT(settings.target),
     "The revision of PLAN, if an input does not say"},
    {FLAG_TEXT, "file-root", "DIR", AT(settings.file_root),
     "The folder whose files a procedure may read"},
    {FLAG_HEADING, .help = "About"},
};

static const command program = {
    "sire-compare", "[FLAG...] PIPELINE PIPELINE [FILE...] [-- ARG...]",
    "Runs each program, or the installed corpus, under two pipelines, and compares them.\n"
    "O0, O1 and O2 are short for default<O0> and so on.",
    flags, SIRE_COUNT(flags)};

typedef struct {
    options options;
    sire_context *context;
    sire_strings files;
    bool is_corpus;
    comparisons results;
} task;

static struct {
    bool is_shown, is_on_line;
    size_t number, count;
    const char *name;
} progress;

static void clear_progress(void)
{
    if (progress.is_shown && progress.is_on_line)
        fputs("\r\033[K", stderr);
}

/* A terminal gets one line that changes, and a log one line for each program. */
static void show_progress(const char *step)
{
    if (progress.is_shown && progress.is_on_line)
        fprintf(stderr, "\r\033[K[%zu/%zu] %.50s: %s\r", progress.number, progress.count,
                progress.name, step);
    else if (progress.is_shown && strcmp(step, "reading") == 0)
        fprintf(stderr, "[%zu/%zu] %s\n", progress.number, progress.count, progress.name);
}

static void show_report(void *context, sire_severity severity, sire_loc loc, const char *message)
{
    sire_text out = {0};
    clear_progress();
    sire_render_report(context, &out, severity, loc, message, false);
    sire_flush_to_stderr(&out);
}

const sire_pipeline *parse_side(sire_context *context, const options *o, int side)
{
    const char *text = o->pipelines[side];
    if (side == 1 && !assign_each(context, "<-extend>", "extend.", &o->extensions))
        return NULL;
    const sire_source *source = sire_add_source(context, side ? "<B>" : "<A>", text, strlen(text));
    return source ? sire_parse_pipeline(context, source->text, source->start) : NULL;
}

static const char *name_of(const task *t, const char *path)
{
    const char *base = t->is_corpus ? strrchr(path, '/') + 1 : path;
    return sire_intern(t->context, base, strlen(base) - (t->is_corpus ? strlen(".sir") : 0))->bytes;
}

sire_status check_outputs(sire_context *context, const options *o)
{
    const char *paths[] = {o->csv, o->json, o->html};
    for (size_t i = 0; i < SIRE_COUNT(paths); i++) {
        sire_status status = paths[i] ? sire_check_output(context, paths[i], 0) : SIRE_OK;
        if (status != SIRE_OK)
            return status;
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && sire_outputs_clash(paths[i], paths[j]))
                usage_error(&program, "two flags would both write '%s'", paths[i]);
    }
    return SIRE_OK;
}

/* A program that fails is left out, and the others go on. */
static sire_status compare_all(void *data, const char *directory)
{
    task *t = data;
    sire_status worst = SIRE_OK;
    for (size_t i = 0; i < t->files.count && worst != SIRE_BAD_USAGE && !sire_is_interrupted();
         i++) {
        comparison c = {.name = name_of(t, t->files.items[i])};
        workload w;
        progress.number = i + 1;
        progress.name = c.name;
        show_progress("reading");
        sire_status status = read_workload(t->context, &t->options, t->files.items[i], &w);
        if (status == SIRE_OK)
            status = check_outputs(t->context, &t->options);
        if (status == SIRE_OK)
            status = compare_pipelines(&t->options, &w, directory, show_progress, &c);
        if (status == SIRE_OK)
            SIRE_PUSH(&t->results, c);
        else
            free(c.changes.items);
        worst = status > worst ? status : worst;
        free_workload(&w);
        if (status != SIRE_OK && t->results.count == 0 && t->is_corpus && !c.figures[0][COST].value)
            break; /* then it is the pipeline that is at fault */
    }
    clear_progress();
    return worst;
}

static bool writes_to_stdout(const options *o)
{
    return (o->csv && strcmp(o->csv, "-") == 0) || (o->json && strcmp(o->json, "-") == 0) ||
           (o->html && strcmp(o->html, "-") == 0);
}

static int run(void *data)
{
    task *t = data;
    options plain = t->options;
    plain.extensions.count = 0;
    if (!parse_side(t->context, &plain, 0) || !parse_side(t->context, &plain, 1))
        return SIRE_BAD_USAGE;
    for (size_t i = 0; i < t->files.count; i++)
        sire_add_input_file(t->context, t->files.items[i]);
    sire_status status = check_outputs(t->context, &t->options);
    if (status == SIRE_OK)
        status = sire_with_temporary_dir(t->context, compare_all, t);
    if (t->results.count == 0)
        return (int)status;
    sire_text out = {0};
    put_tables(&t->options, &t->results, &out);
    if (t->results.count < t->files.count)
        sire_text_printf(&out, "\n%zu of the %zu programs failed, and are left out.\n",
                         t->files.count - t->results.count, t->files.count);
    bool written = writes_to_stdout(&t->options) || sire_write_output(t->context, "-", &out, 0);
    free(out.bytes);
    if (status == SIRE_OK && !(write_files(t->context, &t->options, &t->results) && written))
        status = SIRE_BAD_INPUT;
    return (int)status;
}

static void list_corpus(task *t)
{
    char *folder = sire_format("%s/corpus", sire_find_paths()->data);
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *suffix = strrchr(entries[i]->d_name, '.');
        char *path = sire_format("%s/%s", folder, entries[i]->d_name);
        if (suffix && strcmp(suffix, ".sir") == 0)
            SIRE_PUSH(&t->files, sire_word_of(t->context, path)->bytes);
        free(path);
        free(entries[i]);
    }
    if (t->files.count == 0)
        sire_fatal(SIRE_BAD_USAGE, "there is no corpus in '%s'; name some files", folder);
    t->is_corpus = true;
    free((void *)entries);
    free(folder);
}

static bool is_level(const char *text)
{
    return text[0] == 'O' && text[1] >= '0' && text[1] <= '2' && !text[2];
}

static bool is_input(const char *text)
{
    return strchr(text, '.') && !strchr(text, '<') && access(text, F_OK) == 0;
}

static void read_options(task *t, int argc, char **argv)
{
    options *o = &t->options;
    sire_strings operands = {0};
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        argv[i] += argv[i][0] == '-' && is_level(argv[i] + 1);
    parse_flags(&program, argc, argv, o, &operands, &o->words);
    for (size_t i = 0; !o->runs_procedure && i < o->words.count; i++)
        SIRE_PUSH(&operands, o->words.items[i]);
    if (operands.count < SIDES || (operands.count == SIDES && is_input(operands.items[1])))
        usage_error(&program, "give two pipelines, as in: sire-compare O0 O2");
    if (o->runs == 0 || o->runs > MOST_RUNS)
        usage_error(&program, "-runs must be from 1 to %d", MOST_RUNS);
    if ((o->eval != NULL) + (o->args != NULL) + o->runs_procedure > 1)
        usage_error(&program, "give only one of -eval, -args and -run");
    for (size_t i = 0; i < operands.count; i++) {
        const char *text = operands.items[i];
        if (i >= SIDES)
            SIRE_PUSH(&t->files, text);
        else
            o->pipelines[i] = !is_level(text) ? text
                                              : (const char *[]){"default<O0>", "default<O1>",
                                                                 "default<O2>"}[text[1] - '0'];
    }
    free((void *)operands.items);
}

int main(int argc, char **argv)
{
    static task t = {.options = {.runs = DEFAULT_RUNS, .changes_shown = DEFAULT_CHANGES}};
    prepare_process();
    read_options(&t, argc, argv);
    t.context = sire_new_context();
    sire_set_report_handler(t.context, show_report, t.context);
    if (!load_shared_settings(t.context, &t.options.settings) || !sire_apply_settings(t.context))
        return SIRE_BAD_USAGE;
    if (t.files.count == 0)
        list_corpus(&t);
    progress.is_shown = !t.options.quiet;
    progress.is_on_line = isatty(STDERR_FILENO);
    progress.count = t.files.count;
    return sire_in_context(t.context, run, &t);
}
