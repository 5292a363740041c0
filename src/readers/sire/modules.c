/* Reads a file after the chain of files that its header names. */
#include "state.h"

#include "../../runtime/eval/recall.h"
#include "../../runtime/modes.h"

#include <stdlib.h>
#include <string.h>

typedef struct chain_link {
    const sire_word *module;
    size_t length; /* of the chain so far */
    const struct chain_link *importer;
} chain_link;

enum { MAX_CHAIN = 10000 };

static bool read_file(sire_reader *r, const sire_request *request, const sire_source *source,
                      const chain_link *importer);

static bool read_previous(sire_reader *r, const sire_request *request, const sire_source *source,
                          sire_value previous, const chain_link *link)
{
    const sire_word *module = word_of_nat(r, try_key(r, previous));
    for (const chain_link *each = link; each; each = each->importer)
        if (each->module == module)
            return reject(r, previous, "modules form a cycle: '%s' is still being read",
                          module->bytes);
    if (link->length == MAX_CHAIN)
        return reject(r, previous, "a chain may have only %d modules", MAX_CHAIN);
    sire_loc loc = rex_location(&r->maker, previous);
    char *file = sire_format("%s.sire", module->bytes);
    char *path = sire_find_import(r->context, source, file, loc);
    const sire_source *found = path ? sire_read_source(r->context, path, loc) : NULL;
    free(file);
    free(path);
    chain_link sought = {module, link->length + 1, link};
    return found ? read_file(r, request, found, &sought) : absorb(r, SIRE_BAD_INPUT);
}

/* Reads the files that must come before this one. */
static bool prepare(sire_reader *r, const sire_request *request, const sire_source *source,
                    const chain_link *importer)
{
    rex_reader reader = {r->context, source, &r->maker, 0, false};
    sire_value first = rex_next_block(&reader);
    if (reader.failed)
        return absorb(r, SIRE_BAD_INPUT);
    rex header = first ? rex_open(&r->maker, first) : (rex){0};
    r->at.loc = source->start;
    if (!rex_has_rune(&header, "####"))
        return reject(r, first, "a Sire file starts with '#### name' or '#### name <- previous'");
    sire_value name = NULL;
    sire_value previous = NULL;
    if (!read_header(r, &header, &name, &previous))
        return false;
    /* A file whose header gives another name than it was sought by is on the chain under both. */
    chain_link link = {word_of_nat(r, name), importer ? importer->length : 1, importer};
    bool is_listed = importer && importer->module == link.module;
    return !previous || read_previous(r, request, source, previous, is_listed ? importer : &link);
}

/* False at the end of the source, or if nothing more can be read. */
static bool read_block(sire_reader *r, rex_reader *reader)
{
    size_t start = reader->at;
    size_t failures = r->failures;
    rex_forget_locations(&r->maker);
    sire_map_free(&r->unknown_names);
    r->expanded = 0;
    sire_value block = rex_next_block(reader);
    start_places(r, block);
    bool goes_on = block && run_command(r, block);
    start_places(r, NULL);
    if (reader->failed) {
        absorb(r, SIRE_BAD_INPUT);
        skip_broken_block(reader);
        r->may_have_lost_names = true;
        goes_on = end_command(r);
    }
    if (block && r->failures > failures && r->has_reported)
        note_missing_blank_line(r, block);
    size_t end = reader->at < reader->source->length ? reader->at : reader->source->length;
    const char *slashes =
        r->has_reported ? memmem(reader->source->text + start, end - start, "// ", 3) : NULL;
    if (slashes)
        sire_report(r->context, SIRE_NOTE,
                    reader->source->start + (sire_loc)(slashes - reader->source->text),
                    "'//' is a rune; a comment starts with ';'");
    if (r->may_have_lost_names)
        lose_unbound_words(r, reader->source->text + start, end - start);
    r->may_have_lost_names = r->has_reported = false;
    return goes_on;
}

static bool read_file(sire_reader *r, const sire_request *request, const sire_source *source,
                      const chain_link *importer)
{
    if (!prepare(r, request, source, importer))
        return false;
    rex_reader reader = {r->context, source, &r->maker, 0, false};
    do
        if (request->progress)
            request->progress(source, reader.at);
    while (read_block(r, &reader));
    return r->status == SIRE_OK;
}

static sire_expr *read_query(sire_reader *r, const sire_source *source)
{
    rex_reader reader = {r->context, source, &r->maker, 0, false};
    sire_value block = rex_next_block(&reader);
    sire_value extra = block ? rex_next_block(&reader) : NULL;
    r->at.loc = source->start;
    if (reader.failed)
        absorb(r, SIRE_BAD_INPUT);
    else if (!block || extra)
        reject(r, extra, "expected one expression");
    return r->status == SIRE_OK ? read_expr(r, block).expr : NULL;
}

/* What has failed before has no bearing on the next input. */
static sire_reader *start_afresh(sire_reader *r)
{
    r->status = SIRE_OK;
    r->failures = 0;
    r->is_flawed = r->has_met_limit = r->has_lost_imports = false;
    sire_map_free(&r->lost);
    return r;
}

static bool read_more(void *state, const sire_source *source, sire_text *out)
{
    sire_reader *r = start_afresh(state);
    rex_reader reader = {r->context, source, &r->maker, 0, false};
    r->shown = out;
    r->at.loc = source->start;
    while (read_block(r, &reader))
        continue;
    r->shown = NULL;
    return r->status == SIRE_OK && r->failures == 0;
}

static sire_expr *read_one_more(void *state, const sire_source *source)
{
    sire_reader *r = start_afresh(state);
    sire_expr *query = read_query(r, source);
    return r->is_flawed ? NULL : query;
}

static void list_names(void *state, sire_strings *names)
{
    sire_reader *r = state;
    sire_value keys = sire_tab_keys(r->state[STATE_SCOPE]);
    for (size_t i = 0; i < sire_row_length(keys); i++)
        if (sire_kind_of(sire_row_item(keys, i)) == SIRE_NAT)
            SIRE_PUSH(names, word_of_nat(r, sire_row_item(keys, i))->bytes);
}

static void release(void *state)
{
    sire_reader *r = state;
    rex_forget_locations(&r->maker);
    free(r->locals.items);
    sire_map_free(&r->innermost);
    sire_map_free(&r->globals);
    sire_map_free(&r->globals_by_code);
    sire_map_free(&r->unreadable);
    sire_map_free(&r->lost);
    sire_map_free(&r->unknown_names);
    sire_traced_free(r);
}

sire_status read_sire(sire_program *program, const sire_request *request, bool *is_whole)
{
    sire_reader *r = sire_traced_alloc(sizeof *r);
    *r = (sire_reader){
        .program = program,
        .context = program->context,
        .state = {sire_nat(1), sire_nat(0), sire_tab(NULL, NULL, 0), sire_tab(NULL, NULL, 0)},
        .at.depth_left = sire_get_limit(program->context, SIRE_LIMIT_NESTING),
    };
    rex_maker_start(&r->maker);
    recall_mode outer = plan_set_recall(RECALL_SOON);
    bool was_loading = plan_set_loading(true);
    *is_whole = read_file(r, request, request->source, NULL);
    plan_set_loading(was_loading);
    plan_set_recall(outer);
    sire_expr *query = *is_whole && request->query ? read_query(r, request->query) : NULL;
    if (r->module_is_open)
        sire_add_module_edge(program, NULL, NULL, 0);
    r->module_is_open = false;
    if (query && !r->is_flawed)
        sire_add_query(program, NULL, query);
    sire_status status = r->status == SIRE_OK && r->failures > 0 ? SIRE_BAD_INPUT : r->status;
    if (request->scope)
        *request->scope =
            (open_scope){r, SIRE_AS_SIRE, read_more, read_one_more, list_names, release};
    else
        release(r);
    return status;
}
