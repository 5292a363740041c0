/* Turns an input, in any of its languages, into a program. */
#include "readers.h"

#include "../../ir/text/reprint.h"
#include "assembly/assembly.h"
#include "sire/sire_reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sire_context *context;
    const sire_program_input *input;
    const sire_source *query; /* or NULL */
    sire_program *program;
    open_scope *scope;    /* or NULL */
    sire_text *reprinted; /* or NULL */
} reading;

typedef struct {
    const char *name, *suffix;
    sire_status (*read)(reading *r); /* makes the program, with the query as its last item */
    const char *target;              /* NULL if the text says which */
    bool is_text;
    bool rebinds_names; /* so a name means its last binding */
} language;

bool has_suffix(const char *text, const char *suffix)
{
    size_t length = strlen(text);
    return length >= strlen(suffix) && strcasecmp(text + length - strlen(suffix), suffix) == 0;
}

static sire_status add_sir_query(const reading *r)
{
    if (r->scope)
        *r->scope = open_sir_scope(r->program);
    sire_expr *code = r->query ? sire_parse_expr(r->program, r->query) : NULL;
    if (!code)
        return r->query ? SIRE_BAD_INPUT : SIRE_OK;
    return sire_lower_global(r->program, sire_add_query(r->program, NULL, code));
}

static sire_status read_sir(reading *r)
{
    r->program = r->reprinted ? parse_and_print(r->context, r->input->source, r->reprinted)
                              : sire_parse(r->context, r->input->source);
    if (!r->program)
        return SIRE_BAD_INPUT;
    if (r->program->stage & SIRE_VALUE_STAGES)
        check_for_missed_jets(r->program);
    return add_sir_query(r);
}

static sire_status read_sire_source(reading *r)
{
    sire_request request = {r->input->source, r->query, r->input->progress, r->scope};
    bool is_whole = false;
    r->program = sire_new_program(r->context);
    sire_status status = read_sire(r->program, &request, &is_whole);
    if (status == SIRE_BAD_INPUT && is_whole) { /* its assertions may have failures to add */
        skip_assertions(r->program);
        sire_check_values(r->program);
    }
    bool verifies = status == SIRE_OK && r->context->host->verifying;
    return verifies && !sire_verify(r->program) ? SIRE_BAD_INPUT : status;
}

static sire_status read_seed(reading *r)
{
    const sire_text *bytes = &r->input->bytes;
    sire_seed_problem problem;
    sire_outcome outcome = sire_load_seed(bytes->bytes, bytes->length,
                                          sire_get_limit(r->context, SIRE_LIMIT_STEPS), &problem);
    if (problem.cause)
        sire_report(r->context, SIRE_ERROR, 0, "'%s' is not a valid seed: %s (at byte %zu of %zu)",
                    r->input->path, problem.cause, problem.offset, bytes->length);
    else if (outcome.ending != SIRE_RETURNED)
        sire_report_outcome(r->context, 0, "the seed", &outcome);
    if (problem.cause || outcome.ending != SIRE_RETURNED)
        return SIRE_BAD_INPUT;
    r->program = sire_new_program(r->context);
    sire_expr *code = sire_new_const(r->program, outcome.value, 0);
    sire_add_global(r->program, NULL, sire_word_of(r->context, "main"), code, 0)->entry = true;
    check_for_missed_jets(r->program);
    return add_sir_query(r);
}

static sire_status read_plan(reading *r)
{
    r->program = sire_new_program(r->context);
    return read_assembly(r->program, r->input->source, r->query, r->scope);
}

static const language languages[] = {
    {"sir", ".sir", read_sir, .is_text = true},
    {"sire", ".sire", read_sire_source, "pallas", .is_text = true, .rebinds_names = true},
    {"seed", ".seed", read_seed, "pallas", .is_text = false},
    {"plan", ".plan", read_plan, "reaver", .is_text = true, .rebinds_names = true},
};

static bool starts_with_module_header(const char *text)
{
    text += strspn(text, " \n");
    while (*text == ';') {
        text += strcspn(text, "\n");
        text += strspn(text, " \n");
    }
    return strncmp(text, "####", 4) == 0;
}

const char *sire_language_of(const sire_program_input *input)
{
    if (input->language)
        return input->language;
    for (size_t i = 0; i < SIRE_COUNT(languages); i++)
        if (has_suffix(input->path, languages[i].suffix))
            return languages[i].name;
    return input->source && starts_with_module_header(input->source->text) ? "sire" : "sir";
}

/* NULL after reporting an error. */
static const language *find_language(sire_context *context, const sire_program_input *input)
{
    sire_suggestion suggestion = {.wanted = sire_language_of(input)};
    for (size_t i = 0; i < SIRE_COUNT(languages); i++) {
        if (strcmp(languages[i].name, suggestion.wanted) == 0)
            return &languages[i];
        sire_suggest(&suggestion, languages[i].name);
    }
    sire_report_unknown(context, 0, &suggestion, "unknown language '%s'", suggestion.wanted);
    return NULL;
}

bool sire_load_input(sire_context *context, sire_program_input *input)
{
    const language *written_in = find_language(context, input);
    if (!written_in ||
        (!input->is_loaded && !sire_read_bytes(context, input->path, 0, &input->bytes)))
        return false;
    input->is_loaded = true;
    if (written_in->is_text && !input->source)
        input->source =
            sire_add_file(context, input->path, input->bytes.bytes, input->bytes.length);
    return input->source || !written_in->is_text;
}

sire_global *find_named_global(const sire_program *program, const char *name, bool last_wins,
                               const char *asker)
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
        sire_report_unknown(program->context, 0, &suggestion, "%s names %s, which is no global",
                            asker, spelt);
    free(spelt);
    return found;
}

static sire_status choose_entry(const reading *r, const language *written_in)
{
    program_record *record = program_record_of(r->program);
    for (size_t i = 0; i < r->input->entries.count; i++) {
        record->entry = find_named_global(r->program, r->input->entries.items[i],
                                          written_in->rebinds_names, "-entry");
        if (!record->entry)
            return SIRE_BAD_USAGE;
        record->entry->entry = true;
    }
    if (r->query)
        record->entry = r->program->last->global;
    return SIRE_OK;
}

static bool use_target_of(const reading *r, const language *written_in)
{
    const sire_target *own = written_in->target ? sire_find_target(written_in->target) : NULL;
    if (own && r->context->target && own != r->context->target) {
        sire_report(r->context, SIRE_ERROR, 0,
                    "%s input is for the target %s, but -target asks for %s", written_in->suffix,
                    own->name, r->context->target->name);
        return false;
    }
    sire_use_target(own ? own : sire_target_at(0));
    r->context->library = NULL;
    return true;
}

static int read_loaded(void *data)
{
    reading *r = data;
    const char *query = r->input->query;
    const language *written_in = find_language(r->context, r->input);
    if (!use_target_of(r, written_in))
        return SIRE_BAD_USAGE;
    r->query = query ? sire_add_source(r->context, "<-eval>", query, strlen(query)) : NULL;
    sire_status status = query && !r->query ? SIRE_BAD_INPUT : written_in->read(r);
    if (status == SIRE_OK) {
        skip_assertions(r->program);
        status = choose_entry(r, written_in);
    }
    if (status != SIRE_OK) {
        sire_free_program(r->program);
        r->program = NULL;
    }
    return (int)status;
}

sire_status read_input(sire_context *context, sire_program_input *input, sire_program **program,
                       open_scope *scope)
{
    double start = sire_seconds();
    reading r = {.context = context, .input = input, .scope = scope};
    int status = sire_load_input(context, input) ? sire_in_context(context, read_loaded, &r)
                                                 : SIRE_BAD_INPUT;
    announce_phase(context, "input", start);
    *program = r.program;
    return (sire_status)status;
}

sire_status sire_read_input(sire_context *context, sire_program_input *input,
                            sire_program **program)
{
    return read_input(context, input, program, NULL);
}

bool sire_can_reprint(sire_context *context, const sire_program_input *input)
{
    return input->source && strcmp(sire_language_of(input), "sir") == 0 && !input->query &&
           input->entries.count == 0 && !skips_assertions(context);
}

/* A pipeline ends with this check, even one that is empty. */
static int read_and_check(void *data)
{
    const reading *r = data;
    int status = read_loaded(data);
    return status == SIRE_OK && r->program->stage & SIRE_VALUE_STAGES
               ? (int)sire_check_values(r->program)
               : status;
}

sire_status sire_reprint(sire_context *context, const sire_program_input *input, sire_text *out)
{
    reading r = {.context = context, .input = input, .reprinted = out};
    int status = sire_in_context(context, read_and_check, &r);
    sire_free_program(r.program);
    return (sire_status)status;
}

sire_status sire_read_program(sire_context *context, const char *path, sire_program **program)
{
    sire_program_input input = {.size = sizeof input, .path = path};
    sire_status status = sire_read_input(context, &input, program);
    free(input.bytes.bytes);
    return status;
}

sire_stage sire_stage_of(const sire_program *program)
{
    return program->stage;
}
