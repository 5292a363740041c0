/* -emit=exe: hands the C to the system's compiler, and links the runtime in. */
#include <sire/compiler.h>
#include <sire/plugin.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    sire_context *context;
    const sire_setting *compiler, *flags;
    sire_text code;
    sire_text *executable;
    const char *directory; /* temporary */
} build;

/* Settings are split at spaces, and no shell sees them. */
static void add_words(sire_context *context, sire_strings *arguments, const char *text)
{
    for (text += strspn(text, " \t"); *text; text += strspn(text, " \t")) {
        size_t length = strcspn(text, " \t");
        SIRE_PUSH(arguments, sire_intern(context, text, length)->bytes);
        text += length;
    }
}

static void report_failure(const build *b, int code, const char *messages)
{
    sire_context *context = b->context;
    const sire_setting *compiler = b->compiler;
    if (code == SIRE_PROCESS_NOT_STARTED)
        sire_report(context, SIRE_ERROR, compiler->value_loc, "cannot run the C compiler '%s': %s",
                    compiler->value, strerror(errno));
    else if (code != SIRE_PROCESS_INTERRUPTED)
        sire_report(context, SIRE_ERROR, compiler->value_loc, "the C compiler '%s' %s%s",
                    compiler->value, code ? "failed:\n" : "wrote no program", messages);
}

/* `rest` ends with NULL. */
static sire_status run_compiler(const build *b, const char *flags, const char *const *rest,
                                const char *libraries)
{
    sire_context *context = b->context;
    const char *compiler = b->compiler->value;
    sire_strings arguments = {0};
    /* It is a path with spaces in it, or a command such as "ccache cc". */
    if (access(compiler, X_OK) != 0)
        add_words(context, &arguments, compiler);
    if (arguments.count == 0)
        SIRE_PUSH(&arguments, compiler);
    add_words(context, &arguments, b->flags->value);
    add_words(context, &arguments, flags);
    for (; *rest; rest++)
        SIRE_PUSH(&arguments, *rest);
    add_words(context, &arguments, libraries);
    SIRE_PUSH(&arguments, NULL);
    sire_text messages = {0};
    int code = sire_run_process(
        &(sire_process){sizeof(sire_process), arguments.items, &messages, 0, b->directory});
    if (code != 0)
        report_failure(b, code, sire_text_string(&messages));
    free(messages.bytes);
    free(arguments.items);
    return code == 0 ? SIRE_OK : SIRE_BAD_USAGE;
}

static bool wants_debug_info(sire_context *context)
{
    const sire_setting *debug = sire_find_setting(context, "native", "debug");
    uint64_t is_on = 0;
    return debug && sire_parse_flag(debug->value, &is_on) && is_on;
}

/* The files have fixed names, and the directory's is mapped away, so that two builds give the same
 * bytes. An instrumented runtime's flags are for the link alone: a sanitizer would keep dead
 * arguments in the program's frames, and with them whole streams. */
static sire_status compile_and_link(void *data, const char *directory)
{
    build *b = data;
    b->directory = directory;
    const sire_paths *paths = sire_find_paths();
    char *source = sire_format("%s/program.c", directory);
    char *object = sire_format("%s/program.o", directory);
    char *target = sire_format("%s/program", directory);
    char *mapping = sire_format("-ffile-prefix-map=%s=.", directory);
    char *runtime = sire_format("%s/libplan.a", paths->plugins);
    const char *compiling[] = {mapping, "-frandom-seed=0",
                               "-I",    paths->headers,
                               "-I",    paths->runtime_headers,
                               "-c",    "-o",
                               object,  source,
                               NULL};
    const char *linking[] = {mapping, "-o", target, object, runtime, NULL};
    sire_status status =
        sire_write_output(b->context, source, &b->code, SIRE_WRITE_TEMPORARY)
            ? run_compiler(b, wants_debug_info(b->context) ? "-g" : "", compiling, "")
            : SIRE_BAD_INPUT;
    if (status == SIRE_OK)
        status = run_compiler(b, SIRE_RUNTIME_FLAGS, linking, sire_current_target()->link_flags);
    if (status == SIRE_OK &&
        (sire_read_file(target, b->executable) != 0 || b->executable->length == 0)) {
        report_failure(b, 0, "");
        status = SIRE_BAD_USAGE;
    }
    free(source);
    free(object);
    free(target);
    free(mapping);
    free(runtime);
    return status;
}

static sire_status emit(sire_run *run, sire_text *out)
{
    build b = {.context = run->context,
               .compiler = sire_find_setting(run->context, "native", "cc"),
               .flags = sire_find_setting(run->context, "native", "cflags"),
               .executable = out};
    const sire_pass *c = b.compiler && b.flags ? sire_need_output(run->context, "c") : NULL;
    sire_status status = c ? sire_emit(run->program, c, &b.code) : SIRE_BAD_USAGE;
    if (status == SIRE_OK)
        status = sire_with_temporary_dir(run->context, compile_and_link, &b);
    free(b.code.bytes);
    return status;
}

SIRE_PASS(.name = "emit-exe", .summary = "A program that runs the entry, built by native.cc",
          .takes = SIRE_STAGE_CFG, .emit = emit, .writes = SIRE_WRITES_PROGRAM,
          .writes_only_entries = true);
