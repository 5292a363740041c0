/* Files of PLAN assembly: their forms in turn, their includes, and the expression of -eval. */
#include "assembly.h"

#include <ctype.h>
#include <stdlib.h>

static bool read_file(assembler *a, const sire_source *source);

/* The NAME of a form @NAME, or NULL. */
static const char *included_name(const assembler *a, value f)
{
    const sire_word *spelling = is_nat(f) ? word_of_name(a, f) : NULL;
    if (!spelling || spelling->length < 2 || spelling->bytes[0] != '@')
        return NULL;
    for (size_t i = 1; i < spelling->length; i++)
        if (!isalnum((unsigned char)spelling->bytes[i]) && spelling->bytes[i] != '_' &&
            spelling->bytes[i] != '-')
            return NULL;
    return sire_word_of(a->context, spelling->bytes + 1)->bytes;
}

/* A module is read once, and starts from an empty scope. */
static value load_module(assembler *a, const sire_source *importer, const char *name, sire_loc loc)
{
    sire_slot known = sire_map_get(&a->modules, sire_key(name));
    if (known.pointer)
        return known.pointer == a
                   ? refuse_form(a, loc, "includes form a cycle: '%s' is still being read", name)
                   : known.pointer;
    char *file = sire_format("%s.plan", name);
    char *path = sire_find_import(a->context, importer, file, loc);
    const sire_source *source = path ? sire_read_source(a->context, path, loc) : NULL;
    free(file);
    free(path);
    if (!source || !enter_form(a, loc))
        return NULL;
    sire_map_at(&a->modules, sire_key(name))->pointer = a;
    a->scope = word(0);
    bool is_read = read_file(a, source);
    a->depth--;
    if (!is_read)
        sire_report(a->context, SIRE_NOTE, loc, "included here");
    sire_values_push(&a->scopes, a->scope);
    sire_map_at(&a->modules, sire_key(name))->pointer = a->scope;
    return is_read ? a->scope : NULL;
}

static void lose_names(assembler *a, value f, unsigned depth)
{
    if (is_nat(f))
        sire_map_at(&a->lost, sire_key(word_of_name(a, f)))->number = true;
    for (size_t i = 0; depth > 0 && has_head(f, 0) && i < f->count && i < 2; i++)
        lose_names(a, as_app(f)->args[i], depth - 1);
}

/* After a form that fails it reads on, so that one run reports each error that is independent. */
static bool read_file(assembler *a, const sire_source *source)
{
    bool is_sound = true;
    bool is_malformed = false;
    size_t at = 0;
    for (form f; !a->has_met_limit && (f = read_form(a, source, &at, &is_malformed)).value;
         forget_places(a)) {
        const char *name = included_name(a, f.value);
        value outer = a->scope;
        sire_text *shown = a->shown;
        a->shown = NULL;
        value result = name ? load_module(a, source, name, f.loc) : evaluate_form(a, f);
        a->shown = shown;
        if (shown && result && !name && a->scope == outer)
            show_value(result, SIRE_IN_BRIEF, shown);
        if (name && !result) {
            a->scope = outer;
            return false;
        }
        if (name)
            a->scope = merge_scopes(outer, result);
        if (!result)
            lose_names(a, f.value, 2); /* as in (#bind name ...) and (defun (name ...) ...) */
        is_sound &= result != NULL;
        a->has_met_limit |= sire_bound_of(take_failure(a->context)) != NULL;
    }
    return is_sound && !is_malformed;
}

/* An include may bring back an earlier binding, but a name must mean its last global. */
static void rebind_final_scope(assembler *a)
{
    sire_values bindings = {0};
    list_bindings(a->scope, &bindings);
    for (size_t i = 0; i < bindings.count; i++) {
        value binding = bindings.items[i];
        value name = as_app(binding)->head;
        const sire_global *last =
            sire_map_get(&a->globals, sire_key(word_of_name(a, name))).pointer;
        if (last->code->constant.value != argument_or_zero(binding, BOUND_VALUE))
            bind_name(a, (form){name, last->loc}, argument_or_zero(binding, BOUND_VALUE),
                      is_macro(binding));
    }
}

/* Names become globals, so that the expression runs their code as the pipeline leaves it. */
static sire_expr *query_code(assembler *a, form f)
{
    if (is_nat(f.value) && find_binding(a->scope, f.value) && f.value != word(0))
        return sire_new_global_ref(
            a->program, sire_map_get(&a->globals, sire_key(word_of_name(a, f.value))).pointer,
            f.loc);
    if (!has_head(f.value, 0)) {
        value constant = run_expanded(a, f);
        return constant ? sire_new_const(a->program, constant, f.loc) : NULL;
    }
    if (!enter_form(a, f.loc))
        return NULL;
    sire_expr *callee = query_code(a, item_of(a, f, 0));
    sire_expr *call =
        callee ? sire_new_call(a->program, callee, NULL, f.value->count - 1, f.loc) : NULL;
    for (size_t i = 1; call && i < f.value->count; i++)
        if (!(call->call.args[i - 1] = query_code(a, item_of(a, f, i))))
            call = NULL;
    a->depth--;
    return call;
}

static sire_expr *read_query(assembler *a, const sire_source *query)
{
    size_t at = 0;
    bool is_malformed = false;
    form f = read_form(a, query, &at, &is_malformed);
    if (!f.value) {
        if (!is_malformed)
            refuse_form(a, query->start, "expected a form");
        return NULL;
    }
    uint64_t budget = a->budget;
    form more = read_form(a, query, &at, &is_malformed);
    if (more.value || is_malformed) {
        if (!is_malformed)
            refuse_form(a, more.loc, "expected one form; put a call in brackets");
        return NULL;
    }
    a->budget = budget;
    f.value = expand(a, f, NULL);
    return f.value ? query_code(a, f) : NULL;
}

static bool read_scope(assembler *a, const sire_source *source)
{
    bool is_read = read_file(a, source);
    if (is_read) {
        a->scope = merge_scopes(word(0), a->scope);
        rebind_final_scope(a);
    }
    return is_read;
}

static bool read_more(void *state, const sire_source *source, sire_text *out)
{
    assembler *a = state;
    a->shown = out;
    bool is_read = read_scope(a, source);
    a->shown = NULL;
    a->has_met_limit = false;
    sire_map_free(&a->lost);
    return is_read;
}

static sire_expr *read_one_more(void *state, const sire_source *source)
{
    return read_query(state, source);
}

static void list_names(void *state, sire_strings *names)
{
    const assembler *a = state;
    sire_values bindings = {0};
    list_bindings(a->scope, &bindings);
    for (size_t i = 0; i < bindings.count; i++)
        SIRE_PUSH(names, word_of_name(a, as_app(bindings.items[i])->head)->bytes);
}

static void release(void *state)
{
    assembler *a = state;
    sire_map_free(&a->places);
    sire_map_free(&a->modules);
    sire_map_free(&a->globals);
    sire_map_free(&a->lost);
    sire_arena_free(&a->arena);
    sire_traced_free(a);
}

sire_status read_assembly(sire_program *program, const sire_source *source,
                          const sire_source *query, open_scope *scope)
{
    assembler *a = sire_traced_alloc(sizeof *a);
    *a = (assembler){.context = program->context, .program = program, .scope = word(0)};
    bool is_read = read_scope(a, source);
    sire_expr *code = is_read && query ? read_query(a, query) : NULL;
    if (code)
        sire_add_query(program, NULL, code);
    if (scope)
        *scope = (open_scope){a, SIRE_IN_BRIEF, read_more, read_one_more, list_names, release};
    else
        release(a);
    return is_read && (code || !query) ? SIRE_OK : SIRE_BAD_INPUT;
}
