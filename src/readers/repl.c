/* A program that stays open for more input, and how .sir reads on in one. */
#include "readers.h"

#include "../../ir/text/more.h"
#include "../manager/host.h"

#include <stdlib.h>
#include <string.h>

enum { SHOWN_LIMIT = 100000 };

struct sire_repl {
    sire_program *program;
    open_scope scope;
    bool rebinds_names;
};

void show_value(sire_value value, sire_value_style style, sire_text *out)
{
    uint64_t number = 0;
    /* Many a number spells a few letters, so a short one on its own is no text. */
    if (sire_nat_fits(value, &number) &&
        number <= (style == SIRE_AS_SIRE ? UINT16_MAX : UINT32_MAX))
        sire_text_number(out, number);
    else
        sire_format_value(out, value, style, SHOWN_LIMIT);
    sire_text_putc(out, '\n');
}

/* ---- .sir ---- */

static sire_expr *read_sir_expression(void *program, const sire_source *source)
{
    return sire_parse_expr(program, source);
}

static bool show_sir_expression(sire_program *program, const sire_source *source, sire_text *out)
{
    sire_expr *code = sire_parse_expr(program, source);
    sire_global *query = code ? sire_add_query(program, NULL, code) : NULL;
    sire_value value = NULL;
    if (query && sire_value_of(program, query, &value) == SIRE_OK)
        show_value(value, SIRE_IN_BRIEF, out);
    if (query)
        sire_remove_item(program, query->item);
    return value != NULL;
}

/* Items take effect all together or not at all. */
static bool read_sir(void *state, const sire_source *source, sire_text *out)
{
    sire_program *program = state;
    if (!starts_with_item(source->text))
        return show_sir_expression(program, source, out);
    const sire_item *last = program->last;
    sire_globals hidden = {0};
    bool is_sound = parse_more(program, source, &hidden);
    sire_value value = NULL;
    for (sire_global *each = sire_first_global(last ? last->next : program->first);
         each && is_sound; each = sire_next_global(each))
        is_sound = sire_lower_global(program, each) == SIRE_OK &&
                   (each->item->kind != SIRE_DEFINITION ||
                    sire_value_of(program, each, &value) == SIRE_OK);
    while (!is_sound && program->last != last) {
        sire_item *item = program->last;
        sire_remove_item(program, item);
        if (item->kind == SIRE_DEFINITION && hidden.count > 0 && !item->global->number &&
            hidden.items[hidden.count - 1]->word == item->global->word)
            program_renumber(program, hidden.items[--hidden.count], 0);
    }
    free((void *)hidden.items);
    return is_sound;
}

static void list_sir_names(void *state, sire_strings *names)
{
    const sire_program *program = state;
    SIRE_EACH_GLOBAL (global, program)
        if (global->item->kind == SIRE_DEFINITION)
            SIRE_PUSH(names, sire_global_name(program->context, global));
}

open_scope open_sir_scope(sire_program *program)
{
    return (open_scope){program,        SIRE_IN_BRIEF, read_sir, read_sir_expression,
                        list_sir_names, NULL};
}

/* ---- Any language ---- */

static void drop_assertions(sire_program *program)
{
    for (sire_item *item = program->first; item; item = item->next)
        if (item->kind == SIRE_ASSERTION)
            sire_remove_item(program, item);
}

sire_status sire_open_repl(sire_context *context, sire_program_input *input, sire_repl **repl)
{
    sire_repl opened = {0};
    sire_status status = read_input(context, input, &opened.program, &opened.scope);
    *repl = NULL;
    if (status != SIRE_OK) {
        if (opened.scope.release)
            opened.scope.release(opened.scope.state);
        return status;
    }
    opened.rebinds_names = opened.scope.read != read_sir;
    *repl = memcpy(sire_alloc(1, sizeof opened), &opened, sizeof opened);
    status = sire_check_values(opened.program);
    drop_assertions(opened.program);
    return status;
}

void sire_close_repl(sire_repl *repl)
{
    if (!repl)
        return;
    if (repl->scope.release)
        repl->scope.release(repl->scope.state);
    sire_free_program(repl->program);
    free(repl);
}

sire_program *sire_repl_program(const sire_repl *repl)
{
    return repl->program;
}

sire_status sire_repl_read(sire_repl *repl, const sire_source *source, sire_text *out)
{
    sire_program *program = repl->program;
    const sire_item *last = program->last;
    sire_use_target(program->target);
    bool is_sound = repl->scope.read(repl->scope.state, source, out);
    for (sire_item *item = last ? last->next : program->first; item; item = item->next) {
        if (item->kind != SIRE_ASSERTION)
            continue;
        is_sound &= sire_check_assertion(program, item) == SIRE_OK;
        sire_remove_item(program, item);
    }
    take_failure(program->context);
    return is_sound ? SIRE_OK : SIRE_BAD_INPUT;
}

void sire_repl_show(const sire_repl *repl, sire_value value, sire_text *out)
{
    show_value(value, repl->scope.style, out);
}

sire_global *sire_repl_query(sire_repl *repl, const sire_source *source)
{
    sire_use_target(repl->program->target);
    sire_expr *code = repl->scope.read_expression(repl->scope.state, source);
    sire_global *query = code ? sire_add_query(repl->program, NULL, code) : NULL;
    return query && sire_lower_global(repl->program, query) == SIRE_OK ? query : NULL;
}

void sire_repl_names(const sire_repl *repl, sire_strings *names)
{
    repl->scope.list_names(repl->scope.state, names);
}

sire_global *sire_repl_global(const sire_repl *repl, const char *name)
{
    return find_named_global(repl->program, name, repl->rebinds_names, "this");
}
