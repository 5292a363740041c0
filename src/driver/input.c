/* Turns the input, in any of its three languages, into a program. */
#include "driver.h"

#include "../readers/sire/sire_reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_suffix(const char *text, const char *suffix)
{
    size_t length = strlen(text);
    return length >= strlen(suffix) && strcasecmp(text + length - strlen(suffix), suffix) == 0;
}

bool input_is_seed(const options *o)
{
    return o->language ? strcmp(o->language, "seed") == 0
                       : o->input && has_suffix(o->input, ".seed");
}

/* Failing a name that tells, Sire source shows by its module header. */
static bool is_sire(const options *o, const sire_source *source)
{
    if (o->language)
        return strcmp(o->language, "sire") == 0;
    if (has_suffix(source->name, ".sire") || has_suffix(source->name, ".sir"))
        return has_suffix(source->name, ".sire");
    const char *text = source->text + strspn(source->text, " \n");
    while (*text == ';') {
        text += strcspn(text, "\n");
        text += strspn(text, " \n");
    }
    return strncmp(text, "####", 4) == 0;
}

static bool progress_is_shown;

void clear_progress(void)
{
    if (progress_is_shown)
        fputs("\r\033[K", stderr);
    progress_is_shown = false;
}

/* The cursor goes back to the start of the line, so that a trace overwrites it. */
static void show_progress(const sire_source *source, size_t offset)
{
    static double next_time;
    double now = sire_seconds();
    if (next_time > 0 && now >= next_time) {
        const char *slash = strrchr(source->name, '/');
        fprintf(stderr, "\r\033[Kreading %.60s (%zu%%)\r", slash ? slash + 1 : source->name,
                100 * offset / (source->length + 1));
        progress_is_shown = true;
    }
    if (now >= next_time)
        next_time = now + (next_time > 0 ? 0.05 : 0.25);
}

static sire_status read_seed(const driver *d, sire_program *program)
{
    const char *name = d->options.input ? d->options.input : "-";
    sire_seed_problem problem;
    sire_outcome outcome = sire_load_seed(d->input.bytes, d->input.length,
                                          sire_get_limit(d->context, SIRE_LIMIT_STEPS), &problem);
    if (problem.cause)
        sire_report(d->context, SIRE_ERROR, 0, "'%s' is not a valid seed: %s (at byte %zu of %zu)",
                    name, problem.cause, problem.offset, d->input.length);
    else if (outcome.ending != SIRE_RETURNED)
        sire_report_outcome(d->context, 0, "the seed", &outcome);
    else
        sire_add_global(program, NULL, sire_word_of(d->context, "main"),
                        sire_new_const(program, outcome.value, 0), 0)
            ->entry = true;
    return program->first ? SIRE_OK : SIRE_BAD_INPUT;
}

/* Sire binds a name again and again, and there the name means its last binding. */
static sire_global *find_entry(const sire_program *program, const char *name, bool last_wins)
{
    sire_global *found = NULL;
    char *spelt = sire_format("%s%s", name[0] == '@' ? "" : "@", name);
    const sire_word *word = sire_word_of(program->context, spelt + 1);
    sire_suggestion suggestion = {.wanted = spelt};
    SIRE_EACH_GLOBAL (global, program) {
        if (global->item->kind != SIRE_DEFINITION)
            continue;
        const char *own = sire_global_name(program->context, global);
        if (strcmp(own, spelt) == 0 || (global->word == word && (last_wins || !global->number)))
            found = global;
        sire_suggest(&suggestion, own);
    }
    if (!found)
        sire_report_unknown(program->context, 0, &suggestion, "-entry names %s, which is no global",
                            spelt);
    free(spelt);
    return found;
}

/* Whether "FILE:LINE" names the source, by the end of its path. */
static bool names_source(const char *place, const sire_source *source)
{
    const char *colon = strrchr(place, ':');
    char *own = sire_format("/%s%s", source->name, colon ? colon : "");
    bool matches = strlen(place) < strlen(own) && has_suffix(own, place) &&
                   own[strlen(own) - strlen(place) - 1] == '/';
    free(own);
    return matches;
}

static bool remove_assertions_at(sire_program *program, const char *place)
{
    bool found = false;
    for (sire_item *item = program->first; item; item = item->next) {
        sire_position at =
            sire_locate(program->context, item->kind == SIRE_ASSERTION ? item->loc : 0);
        char line[32];
        snprintf(line, sizeof line, ":%zu", at.line);
        if (!at.source || !has_suffix(place, line) || !names_source(place, at.source))
            continue;
        sire_remove_item(program, item);
        found = true;
    }
    return found;
}

/* A settings file may serve many inputs, so there an entry for a file that is not read is no
 * mistake. */
static bool is_meant_for_this_run(const sire_context *context, const setting *entry)
{
    bool is_meant = !sire_locate(context, entry->value_loc).source->is_file;
    for (size_t i = 0; !is_meant && sire_source_at(context, i); i++)
        is_meant = names_source(entry->value, sire_source_at(context, i));
    return is_meant;
}

static void skip_assertions(const driver *d, sire_program *program)
{
    for (size_t i = 0; i < d->settings.entries.count; i++) {
        const setting *entry = &d->settings.entries.items[i];
        if (strcmp(entry->key, "skip-assert") == 0 && strcmp(entry->section, "input") == 0 &&
            !remove_assertions_at(program, entry->value) &&
            is_meant_for_this_run(d->context, entry))
            sire_report(d->context, SIRE_WARNING, entry->value_loc,
                        "no assertion starts on this line");
    }
}

static sire_status read_program(const driver *d, const sire_source *source, input *out)
{
    const options *o = &d->options;
    const sire_source *query =
        o->eval ? sire_add_source(d->context, "<-eval>", o->eval, strlen(o->eval)) : NULL;
    if (source && is_sire(o, source)) {
        sire_request request = {source, query, isatty(STDERR_FILENO) ? show_progress : NULL};
        out->program = sire_new_program(d->context);
        bool is_whole = false;
        sire_status status = read_sire(out->program, &request, &is_whole);
        clear_progress();
        if (status == SIRE_BAD_INPUT && is_whole) { /* its assertions may have failures to add */
            skip_assertions(d, out->program);
            sire_check_values(out->program);
        }
        out->query = status == SIRE_OK && query ? out->program->last->global : NULL;
        return status == SIRE_OK && !o->disable_verify && !sire_verify(out->program)
                   ? SIRE_BAD_INPUT
                   : status;
    }
    out->program = source ? sire_parse(d->context, source) : sire_new_program(d->context);
    sire_status status = !out->program ? SIRE_BAD_INPUT
                         : source      ? SIRE_OK
                                       : read_seed(d, out->program);
    if (status == SIRE_OK && (!source || out->program->stage >= SIRE_STAGE_PLAN))
        sire_check_jets(out->program);
    if (status != SIRE_OK || !query)
        return status;
    sire_expr *code = sire_parse_expr(out->program, query);
    out->query = code ? sire_add_query(out->program, NULL, code) : NULL;
    return code ? sire_lower_global(out->program, out->query) : SIRE_BAD_INPUT;
}

sire_status read_input(driver *d, const sire_source *source, input *out)
{
    *out = (input){0};
    d->input_is_foreign = !source || is_sire(&d->options, source);
    sire_status status = read_program(d, source, out);
    if (status != SIRE_OK)
        return status;
    skip_assertions(d, out->program);
    for (size_t i = 0; i < d->options.entries.count; i++) {
        out->entry = find_entry(out->program, d->options.entries.items[i],
                                source && is_sire(&d->options, source));
        if (!out->entry)
            return SIRE_BAD_USAGE;
        out->entry->entry = true;
    }
    return SIRE_OK;
}
