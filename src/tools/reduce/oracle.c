/* Two runs fail the same way if their exit codes are equal and so are their first errors. */
#include "oracle.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ERROR_LABEL "error: "

enum { CONFIRMATIONS = 5 };

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *after_name(const char *at)
{
    while (isalnum((unsigned char)*at) || *at == '_')
        at++;
    if (*at != '`')
        return at;
    for (at++; *at && *at != '`'; at++)
        at += *at == '\\' && at[1];
    return at + (*at == '`');
}

/* Steps over a name, a number, a stage or a call's arguments; else gives `at`. */
static const char *after_detail(const char *at)
{
    static const char *const places[] = {"an assertion or the query", "an assertion",
                                         "the expression"};
    for (size_t i = 0; i < SIRE_COUNT(places); i++)
        if (starts_with(at, places[i]))
            return at + strlen(places[i]);
    if (*at == '@' || *at == '%' || isdigit((unsigned char)*at))
        return after_name(at + 1);
    if (starts_with(at, "(\\"))
        return at + strcspn(at, "\n");
    if (starts_with(at, "at the ") && starts_with(after_name(at + strlen("at the ")), " stage"))
        return after_name(at + strlen("at the "));
    return at;
}

static const char *first_error(sire_text *output)
{
    const char *text = sire_text_string(output);
    const char *found = memmem(text, output->length, ERROR_LABEL, strlen(ERROR_LABEL));
    return found ? found + strlen(ERROR_LABEL) : "";
}

static char *gist_of(const char *error)
{
    sire_text gist = {0};
    for (const char *at = error; *at && *at != '\n';) {
        if (after_detail(at) == at)
            sire_text_putc(&gist, *at++);
        else
            at = after_detail(at);
    }
    return sire_text_string(&gist);
}

static char *fill_in(const char *argument, const char *path, const char *passes)
{
    sire_text filled = {0};
    while (*argument) {
        bool is_file = starts_with(argument, FILE_PLACEHOLDER);
        if (is_file || starts_with(argument, PASSES_PLACEHOLDER)) {
            sire_text_puts(&filled, is_file ? path : passes);
            argument += strlen(is_file ? FILE_PLACEHOLDER : PASSES_PLACEHOLDER);
        } else {
            sire_text_putc(&filled, *argument++);
        }
    }
    return sire_text_string(&filled);
}

static int run_test(oracle *o, const sire_text *file, const char *passes, const char *extra,
                    sire_text *output)
{
    if (!sire_write_output(o->context, o->path, file, SIRE_WRITE_IN_PLACE | SIRE_WRITE_TEMPORARY))
        return SIRE_PROCESS_NOT_STARTED;
    sire_strings arguments = {0};
    for (size_t i = 0; i < o->command.count; i++)
        SIRE_PUSH(&arguments, fill_in(o->command.items[i], o->path, passes));
    if (extra)
        SIRE_PUSH(&arguments, sire_format("%s", extra));
    o->runs++;
    SIRE_PUSH(&arguments, NULL);
    int status = sire_run_process(
        &(sire_process){sizeof(sire_process), arguments.items, output, o->patience, o->directory});
    for (size_t i = 0; i < arguments.count; i++)
        free((char *)arguments.items[i]);
    free(arguments.items);
    return status;
}

static bool holds_match(const oracle *o, sire_text *output)
{
    return memmem(sire_text_string(output), output->length, o->match, strlen(o->match));
}

/* A smaller program may loop for ever, so it gets only a few times what the last one took. */
static void adjust_patience(oracle *o, double start)
{
    double enough = 0.5 + 4 * (sire_seconds() - start);
    o->patience = enough < o->timeout ? enough : o->timeout;
}

static bool repeats_failure(oracle *o, const sire_text *file, const char *passes, const char *extra)
{
    sire_text output = {0};
    double start = sire_seconds();
    bool same = run_test(o, file, passes, extra, &output) == o->status;
    char *message = gist_of(first_error(&output));
    same &= o->match ? holds_match(o, &output) : strcmp(message, o->message) == 0;
    if (same && !extra)
        adjust_patience(o, start);
    free(message);
    free(output.bytes);
    return same;
}

sire_status learn_failure(oracle *o, const sire_text *file, const char *passes)
{
    sire_text output = {0};
    double start = sire_seconds();
    sire_status status = SIRE_BAD_INPUT;
    o->patience = o->timeout;
    o->status = run_test(o, file, passes, NULL, &output);
    if (o->status == SIRE_PROCESS_NOT_STARTED) {
        fprintf(stderr, "error: cannot run '%s': %s\n", o->command.items[0], strerror(errno));
        status = SIRE_BAD_USAGE;
    } else if (o->status == SIRE_PROCESS_INTERRUPTED) {
        fputs("error: interrupted before the first test ended\n", stderr);
    } else if (o->status == 0) {
        fputs("error: the test does not fail on this input, so there is nothing to keep\n", stderr);
    } else if (o->match && !holds_match(o, &output)) {
        fprintf(stderr, "error: the test fails, but does not print '%s'\n", o->match);
    } else {
        const char *error = o->match ? o->match : first_error(&output);
        if (o->status == SIRE_PROCESS_TIMED_OUT)
            fprintf(stderr, "Keeping: no end within %g seconds\n", o->timeout);
        else
            fprintf(stderr, "Keeping: exit code %d%s%.*s\n", o->status, *error ? ", " : "",
                    (int)strcspn(error, "\n"), error);
        o->message = gist_of(error);
        adjust_patience(o, start);
        if (o->screen && !repeats_failure(o, file, passes, o->screen))
            o->screen = NULL;
        status = SIRE_OK;
    }
    free(output.bytes);
    return status;
}

bool fails_the_same(oracle *o, const sire_text *file, const char *passes)
{
    uint64_t key = sire_mix_bytes(1, file->bytes, file->length) | 1;
    return !sire_map_at(&o->tried, key)->number++ &&
           (!o->screen || repeats_failure(o, file, passes, o->screen)) &&
           repeats_failure(o, file, passes, NULL);
}

bool fails_reliably(oracle *o, const sire_text *file, const char *passes)
{
    /* Each run of a hang takes the whole timeout. */
    int runs = o->status == SIRE_PROCESS_TIMED_OUT ? 1 : CONFIRMATIONS;
    for (int i = 0; i < runs; i++) {
        o->patience = o->timeout;
        if (!repeats_failure(o, file, passes, NULL))
            return sire_is_interrupted();
    }
    return true;
}

void free_oracle(oracle *o)
{
    free(o->command.items);
    free(o->message);
    sire_map_free(&o->tried);
}
