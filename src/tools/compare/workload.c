/* What to run in a program. Whatever it is becomes a function, so that compiling does not run it.
 */
#include "compare.h"

#include <sire/host.h>
#include <sire/known.h>

#include <stdlib.h>
#include <string.h>

#define ARGS_COMMENT "; args:"

static bool split_args(sire_context *context, const char *text, sire_loc loc, sire_strings *args)
{
    for (const char *at = text + strspn(text, " \t,"); *at && *at != '\n';
         at += strspn(at, " \t,")) {
        size_t length = strcspn(at, " \t,\n");
        if (strspn(at, "0123456789") != length) {
            sire_report(context, SIRE_ERROR, loc ? loc + (sire_loc)(at - text) : 0,
                        "'%.*s' is no decimal number", (int)length, at);
            return false;
        }
        SIRE_PUSH(args, sire_intern(context, at, length)->bytes);
        at += length;
    }
    return true;
}

static bool find_args(sire_context *context, const options *o, const sire_source *source,
                      sire_strings *args)
{
    if (o->args)
        return split_args(context, o->args, 0, args);
    for (const char *at = source ? source->text : NULL; at && (at = strstr(at, ARGS_COMMENT));
         at++) {
        const char *start = at + strlen(ARGS_COMMENT);
        if (at == source->text || at[-1] == '\n')
            return split_args(context, start, source->start + (sire_loc)(start - source->text),
                              args);
    }
    return true;
}

/* The last that is marked, or else the last that is named main. */
static sire_global *guess_entry(const sire_program *program)
{
    sire_global *marked = NULL;
    sire_global *named = NULL;
    SIRE_EACH_GLOBAL (global, program) {
        marked = global->entry ? global : marked;
        named = global->word == sire_word_of(program->context, "main") ? global : named;
    }
    return marked ? marked : named;
}

/* Takes the query and the assertions out. Gives the query's code, or else the row of the left sides
 * of the file's own assertions, or else NULL. */
static sire_expr *take_roots(sire_program *program)
{
    sire_exprs sides = {0};
    sire_expr *query = NULL;
    for (sire_item *item = program->first; item; item = item->next) {
        if (item->kind == SIRE_ASSERTION && !sire_is_imported(program->context, item->loc))
            SIRE_PUSH(&sides, item->global->code);
        query = item->kind == SIRE_QUERY ? item->global->code : query;
        if (item->kind == SIRE_ASSERTION || item->kind == SIRE_QUERY)
            sire_remove_item(program, item);
    }
    query = query || sides.count == 0
                ? query
                : sire_new_row(program, sides.items, sides.count, sides.items[0]->loc);
    free((void *)sides.items);
    return query;
}

static sire_global *wrap(sire_program *program, sire_expr *body)
{
    const sire_word *name = sire_word_of(program->context, "workload");
    sire_var *unused = sire_new_var(program, SIRE_PARAM, NULL, body->loc);
    sire_expr *function = sire_new_fn(program, sire_new_var(program, SIRE_SELF, name, body->loc),
                                      &unused, 1, body, body->loc);
    function->fn->pinned = true;
    return sire_add_global(program, NULL, name, function, body->loc);
}

/* An executable of a target with effects shows only what it writes, so the entry traces its result.
 */
static sire_expr *traced_call(const workload *w)
{
    sire_program *program = w->program;
    sire_loc loc = w->entry->loc;
    sire_expr *call = sire_new_call(program, sire_new_global_ref(program, w->entry, loc), NULL,
                                    w->args.count, loc);
    for (size_t i = 0; i < w->args.count; i++)
        call->call.args[i] = sire_new_const(
            program, sire_nat_from_decimal(w->args.items[i], strlen(w->args.items[i])), loc);
    sire_expr *args[] = {call, sire_new_const(program, sire_nat(0), loc)};
    return sire_new_call(
        program, sire_new_const(program, sire_wrapper_of(SIRE_OP_REAVER_TRACE), loc), args, 2, loc);
}

static sire_status choose_entry(const options *o, const char *path, workload *w)
{
    sire_program *program = w->program;
    sire_expr *code = take_roots(program);
    w->entry = o->entry && !o->eval ? sire_find_entry(program) : guess_entry(program);
    bool is_called = w->entry && !o->eval && (w->args.count > 0 || o->runs_procedure);
    bool is_constant =
        w->entry && w->entry->code->kind != SIRE_FN && w->entry->code->kind != SIRE_CONST;
    if (!is_called && !code && is_constant) {
        code = w->entry->code;
        w->entry->code = sire_new_const(program, sire_nat(0), code->loc);
    }
    bool must_wrap =
        !is_called || (o->native && program->target->has_effects && !o->runs_procedure);
    const char *problem =
        !is_called && !o->eval && (w->args.count > 0 || o->runs_procedure)
            ? "has no #[entry] and no @main; name one with -entry"
        : !is_called && !code
            ? "has nothing to run; give -args or -eval, or put a line '" ARGS_COMMENT " N...' in it"
        : o->runs_procedure && !program->target->has_effects
            ? "is for a target that has no procedures to -run"
        : must_wrap && !(program->stage & SIRE_TREE_STAGES)
            ? "is past the stage at which a workload can be added; give -args"
            : NULL;
    if (problem) {
        sire_report(program->context, SIRE_ERROR, 0, "'%s' %s", path, problem);
        return SIRE_BAD_USAGE;
    }
    if (!is_called) {
        w->entry = wrap(program, code);
        w->args.count = 0;
        SIRE_PUSH(&w->args, "0");
    }
    if (o->native && program->target->has_effects && !o->runs_procedure) {
        w->entry = wrap(program, traced_call(w));
        w->args.count = 0;
        w->is_procedure = true;
    }
    for (size_t i = 0; o->runs_procedure && i < o->words.count; i++)
        SIRE_PUSH(&w->args, o->words.items[i]);
    sire_set_entry(program, w->entry);
    return SIRE_OK;
}

sire_status read_workload(sire_context *context, const options *o, const char *path, workload *w)
{
    sire_program_input input = {.size = sizeof input,
                                .path = path,
                                .query = o->eval,
                                .entries = {(const char **)&o->entry, o->entry != NULL, 0}};
    *w = (workload){.is_procedure = o->runs_procedure};
    sire_status status = sire_read_input(context, &input, &w->program);
    free(input.bytes.bytes);
    if (status == SIRE_OK && !o->runs_procedure && !find_args(context, o, input.source, &w->args))
        status = SIRE_BAD_USAGE;

    return status == SIRE_OK ? choose_entry(o, path, w) : status;
}

void free_workload(workload *w)
{
    sire_free_program(w->program);
    free((void *)w->args.items);
}
