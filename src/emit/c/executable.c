/* -emit=exe: hands the C to the system's compiler, and links the runtime in. */
#include "c.h"

#include "../../common/output.h"
#include "../../common/paths.h"
#include "../../common/process.h"

#include <errno.h>
#include <paths.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Settings are split at spaces, and no shell sees them. */
static void add_words(sire_context *context, strings *arguments, const char *text)
{
    for (text += strspn(text, " \t"); *text; text += strspn(text, " \t")) {
        size_t length = strcspn(text, " \t");
        SIRE_PUSH(arguments, sire_intern(context, text, length)->bytes);
        text += length;
    }
}

/* `rest` ends with NULL. */
static sire_status run_compiler(const emission *request, const char *flags, const char *const *rest)
{
    sire_context *context = request->program->context;
    const char *compiler = settings_text(request->settings, "native", "cc");
    strings arguments = {0};
    SIRE_PUSH(&arguments, compiler);
    add_words(context, &arguments, settings_text(request->settings, "native", "cflags"));
    add_words(context, &arguments, flags);
    for (; *rest; rest++)
        SIRE_PUSH(&arguments, *rest);
    setenv("PATH", _PATH_DEFPATH, 0); /* without any, GCC does not find its linker */
    sire_text messages = {0};
    int code = run_process(&arguments, &messages, 0);
    if (code != 0)
        sire_report(
            context, SIRE_ERROR, settings_find(request->settings, "native", "cc")->value_loc,
            code == PROCESS_NOT_STARTED ? "cannot run the C compiler '%s': %s"
                                        : "the C compiler '%s' failed:\n%s",
            compiler, code == PROCESS_NOT_STARTED ? strerror(errno) : sire_text_string(&messages));
    free(messages.bytes);
    free(arguments.items);
    return code == 0 ? SIRE_OK : SIRE_BAD_USAGE;
}

/* An instrumented runtime's flags are for the link alone: a sanitizer would keep dead arguments in
 * the program's frames, and with them whole streams. */
static sire_status compile_and_link(const emission *request, const char *source, const char *object,
                                    const char *target)
{
    const product_paths *paths = find_product_paths();
    char *runtime = sire_format("%s/libplan.a", paths->plugins);
    const char *compiling[] = {"-I",   paths->headers, "-I", paths->runtime_headers, "-c", "-o",
                               object, source,         NULL};
    const char *linking[] = {"-o", target, object, runtime, "-lgmp", NULL};
    sire_status status = run_compiler(request, "", compiling);
    if (status == SIRE_OK)
        status = run_compiler(request, SIRE_RUNTIME_FLAGS, linking);
    free(runtime);
    return status;
}

sire_status emit_executable(const emission *request, sire_text *out)
{
    sire_context *context = request->program->context;
    sire_text code = {0};
    sire_status status = emit_c(request, &code);
    char *files[] = {make_temporary_file("sire-opt", ".c"), make_temporary_file("sire-opt", ".exe"),
                     make_temporary_file("sire-opt", ".o")};
    if (status == SIRE_OK && (!files[0] || !files[1] || !files[2])) {
        sire_report(context, SIRE_ERROR, 0, "cannot make a temporary file: %s", strerror(errno));
        status = SIRE_BAD_INPUT;
    }
    if (status == SIRE_OK)
        status = write_output(files[0], &code)
                     ? compile_and_link(request, files[0], files[2], files[1])
                     : SIRE_BAD_INPUT;
    if (status == SIRE_OK && !sire_read_bytes(context, files[1], 0, out))
        status = SIRE_BAD_INPUT;
    for (size_t i = 0; i < SIRE_COUNT(files); i++) {
        if (files[i])
            unlink(files[i]);
        free(files[i]);
    }
    free(code.bytes);
    return status;
}
