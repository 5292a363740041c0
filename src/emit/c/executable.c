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

static sire_status run_compiler(const emission *request, const char *source, const char *target)
{
    sire_context *context = request->program->context;
    const product_paths *paths = find_product_paths();
    char *runtime = sire_format("%s/libplan.a", paths->plugins);
    const char *compiler = settings_text(request->settings, "native", "cc");
    const char *rest[] = {"-I",   paths->headers, "-I",   paths->runtime_headers, "-o", target,
                          source, runtime,        "-lgmp"};
    strings arguments = {0};
    SIRE_PUSH(&arguments, compiler);
    add_words(context, &arguments, settings_text(request->settings, "native", "cflags"));
    add_words(context, &arguments, SIRE_RUNTIME_FLAGS);
    for (size_t i = 0; i < SIRE_COUNT(rest); i++)
        SIRE_PUSH(&arguments, rest[i]);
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
    free(runtime);
    return code == 0 ? SIRE_OK : SIRE_BAD_USAGE;
}

sire_status emit_executable(const emission *request, sire_text *out)
{
    sire_context *context = request->program->context;
    sire_text code = {0};
    sire_status status = emit_c(request, &code);
    char *files[] = {make_temporary_file("sire-opt", ".c"),
                     make_temporary_file("sire-opt", ".exe")};
    if (status == SIRE_OK && (!files[0] || !files[1])) {
        sire_report(context, SIRE_ERROR, 0, "cannot make a temporary file: %s", strerror(errno));
        status = SIRE_BAD_INPUT;
    }
    if (status == SIRE_OK)
        status = write_output(files[0], &code) ? run_compiler(request, files[0], files[1])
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
