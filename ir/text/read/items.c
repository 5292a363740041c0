/* Reading a .sir file: its stage, definitions, assertions and imports. */
#include "reader.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_IMPORT_DEPTH = 1000 };

/* A file that names none takes the user's choice, or if it is imported that of its importer. */
void item_target(reader *r, const sire_word *word, sire_loc loc)
{
    const sire_target *settled =
        r->import_depth > 0 || r->rules || r->hidden ? r->program->target : r->context->target;
    const sire_target *named = word ? sire_find_target(word->bytes) : NULL;
    sire_suggestion suggestion = {.wanted = word ? word->bytes : ""};
    if (r->errors.reported_through) /* reading has resumed in the middle of the file */
        return;
    for (size_t i = 0; word && !named && sire_target_at(i); i++)
        sire_suggest(&suggestion, sire_target_at(i)->name);
    if (word && !named)
        reader_unknown(r, loc, "target", &suggestion);
    else if (named && settled && named != settled)
        reader_error(r, loc, "this file is for the target %s, but %s %s", named->name,
                     r->rules || r->hidden ? "the program is for"
                     : r->import_depth > 0 ? "the one that imports it is for"
                                           : "-target asks for",
                     settled->name);
    r->errors.is_hopeless = r->failed;
    if (!r->failed)
        program_set_target(r->program, named ? named : settled ? settled : sire_target_at(0));
}

void item_stage(reader *r, const sire_word *word, sire_loc loc)
{
    sire_stage stage = SIRE_STAGE_SIRE;
    sire_suggestion suggestion = {.wanted = word ? word->bytes : "sire"};
    for (; sire_stage_name(stage) && strcmp(sire_stage_name(stage), suggestion.wanted) != 0;
         stage <<= 1)
        sire_suggest(&suggestion, sire_stage_name(stage));
    if (r->errors.reported_through) /* reading has resumed in the middle of the file */
        return;
    if (!sire_stage_name(stage))
        reader_unknown(r, loc, "stage", &suggestion);
    else if ((r->import_depth > 0 || r->hidden) && stage != r->stage)
        reader_error(r, loc, "this file is at the %s stage, but the one that imports it is at %s",
                     sire_stage_name(stage), sire_stage_name(r->stage));
    r->errors.is_hopeless = r->failed;
    if (!r->failed)
        r->stage = r->program->stage = stage;
}

static void check_definition(reader *r, attributes attrs, written_name name, sire_loc loc,
                             bool is_fn)
{
    const sire_global *earlier = sire_find_global(r->program, name.word, name.number);
    if ((earlier && (!r->hidden || name.number)) ||
        name_lookup(&r->shared, name.word, name.number)) {
        if (reader_error(r, loc, "%s is defined twice", spell_name(r, '@', name)) && earlier)
            sire_report(r->context, SIRE_NOTE, earlier->loc, "the first definition is here");
    }
    if (!is_fn && (attrs.pin || attrs.always_inline || attrs.tag))
        reader_error(r, attrs.loc, "#[pin], #[inline] and #[tag] belong just before 'fn'");
}

void item_define(reader *r, attributes attrs, written_name name, sire_loc loc, sire_expr *code,
                 bool is_fn)
{
    if (rejects_in_rules(r, loc))
        return;
    check_definition(r, attrs, name, loc, is_fn);
    r->defining = is_fn ? code : NULL;
    r->defining_at = loc;
    resolve_names(r, code);
    r->defining = NULL;
    r->defining_at = 0;
    if (attrs.shared && (code->kind != SIRE_CONST || attrs.entry || attrs.exact))
        reader_error(r, attrs.loc, "#[shared] only gives a name to a constant");
    if (r->failed)
        return;
    if (attrs.shared) {
        *name_slot(&r->shared, name.word, name.number) = code->constant.value;
        return;
    }
    if (is_fn) {
        code->fn->pinned = true;
        code->fn->self->number = 0;
    }
    sire_global *earlier = sire_find_global(r->program, name.word, name.number);
    if (earlier) {
        SIRE_PUSH(r->hidden, earlier);
        program_renumber(r->program, earlier, program_free_number(r->program, name.word));
    }
    sire_global *global = program_define(r->program, NULL, name.word, name.number, loc);
    global->code = code;
    global->entry = attrs.entry;
    global->exact = attrs.exact;
}

void item_assert(reader *r, sire_expr *left, sire_expr *right, sire_loc loc)
{
    if (rejects_in_rules(r, loc))
        return;
    resolve_names(r, left);
    resolve_names(r, right);
    sire_add_assertion(r->program, NULL, left, right, loc);
}

void item_end(reader *r)
{
    reader_end_item(r);
    if (r->reprinter && r->errors.count == 0 && !r->errors.has_lost_items)
        reprint_new_items(r->reprinter, r->program);
}

static known_file identify(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (known_file){status.st_dev, status.st_ino, false}
                                    : (known_file){0};
}

static void read_file(reader *r, const sire_source *source)
{
    size_t index = r->files.count;
    SIRE_PUSH(&r->files, source->is_file ? identify(source->name) : (known_file){0});
    reader_run(r, source, false);
    reader_end_item(r);
    if (r->errors.count == 0)
        warn_of_hidden_statements(r->context, source);
    r->files.items[index].finished = true;
}

static void import_path(reader *r, const char *path, sire_loc loc)
{
    known_file file = identify(path);
    for (size_t i = 0; i < r->files.count; i++) {
        if (r->files.items[i].device != file.device || r->files.items[i].inode != file.inode)
            continue;
        if (!r->files.items[i].finished)
            reader_error(r, loc, "imports form a cycle: '%s' is still being read", path);
        return;
    }
    const sire_source *source = sire_read_source(r->context, path, loc);
    if (!source) {
        reader_stop(r, loc);
        return;
    }
    size_t errors = r->errors.count;
    r->import_depth++;
    read_file(r, source);
    r->import_depth--;
    if (r->errors.count > errors)
        sire_report(r->context, SIRE_NOTE, loc, "imported here");
}

void item_import(reader *r, const sire_word *path, sire_loc loc)
{
    if (path->length == 0 || strlen(path->bytes) != path->length)
        reader_error(r, loc, "this is not the name of a file");
    if (r->import_depth == MAX_IMPORT_DEPTH)
        reader_error(r, loc, "imports may nest only %d deep", MAX_IMPORT_DEPTH);
    bool is_read_again = loc <= r->errors.reported_through;
    if (is_read_again || r->rules) /* whose globals are those of the program */
        return;
    char *found = r->failed ? NULL : sire_find_import(r->context, r->source, path->bytes, loc);
    if (found)
        import_path(r, found, loc);
    else
        reader_stop(r, loc);
    r->errors.has_lost_imports |= r->failed;
    free(found);
}

static reader start_reader(sire_program *program)
{
    return (reader){.program = program, .context = program->context, .stage = SIRE_STAGE_SIRE};
}

static void free_reader(reader *r)
{
    free(r->files.items);
    free(r->exprs.items);
    free(r->vars.items);
    free(r->bytes.bytes);
    free(r->in_scope.items);
    name_table_free(&r->locals);
    name_table_free(&r->shared);
    sire_map_free(&r->errors.unknown_names);
    sire_map_free(&r->errors.definitions);
    sire_map_free(&r->rule_names);
    cfg_free_reader(&r->cfg);
}

sire_program *sire_parse(sire_context *context, const sire_source *source)
{
    reader r = start_reader(sire_new_program(context));
    read_file(&r, source);
    free_reader(&r);
    /* Passes rely on their input's stage, so the input is checked even when they are not. */
    if (r.errors.count == 0 && sire_verify(r.program))
        return r.program;
    program_release(r.program);
    return NULL;
}

sire_program *parse_and_print(sire_context *context, const sire_source *source, sire_text *out)
{
    reprinter printing = {.out = out};
    reader r = start_reader(sire_new_program(context));
    r.reprinter = &printing;
    read_file(&r, source);
    free_reader(&r);
    if (reprint_finish(&printing, r.program, r.errors.count == 0))
        return r.program;
    program_release(r.program);
    return NULL;
}

sire_expr *sire_parse_expr(sire_program *program, const sire_source *source)
{
    sire_use_target(program->target);
    reader r = start_reader(program);
    reader_run(&r, source, true);
    r.source = source;
    if (!r.failed)
        resolve_names(&r, r.expression);
    free_reader(&r);
    return r.errors.count ? NULL : r.expression;
}

bool parse_rules(sire_context *context, const sire_source *source, rule_file *file)
{
    file->space = sire_new_program(context);
    reader r = start_reader(file->space);
    r.rules = file;
    read_file(&r, source);
    free_reader(&r);
    return r.errors.count == 0;
}

bool starts_with_item(const char *text)
{
    for (text += strspn(text, " \t\n"); *text == ';'; text += strspn(text, " \t\n"))
        text += strcspn(text, "\n");
    return !*text || outline_starts_item(text);
}

bool parse_more(sire_program *program, const sire_source *source, sire_globals *hidden)
{
    sire_stage stage = program->stage;
    reader r = start_reader(program);
    r.hidden = hidden;
    read_file(&r, source);
    free_reader(&r);
    program->stage = stage;
    return r.errors.count == 0;
}
