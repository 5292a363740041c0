/* Prints a program's items. */
#include "printer.h"

#include "../../tree/walk.h"

#include <sire/cfg.h>

#include <stdlib.h>
#include <string.h>

static void note_constants(listing *l, const sire_expr *e)
{
    if (e->kind == SIRE_CONST)
        sharing_note(&l->printer.values, e->constant.value, &l->parts);
    WITH_EACH_CHILD(child, e, if ((*child)->kind != SIRE_VAR) note_constants(l, *child));
}

static void note_operands(listing *l, const sire_global *global)
{
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            for (const sire_input *input = instr->inputs; input < instr->inputs + instr->count;
                 input++)
                if (input->value->constant && !input->value->global)
                    sharing_note(&l->printer.values, input->value->constant, &l->parts);
}

static void put_code(printer *p, const sire_global *global, bool renumber)
{
    p->keeps_numbers = !renumber && !record_of(global)->renumbered;
    scopes_prepare(global->code);
    layout_expr(p, global->code);
}

static void put_definition(printer *p, const sire_global *global, bool renumber)
{
    const sire_expr *code = global->code;
    p->global = global;
    if (code->kind == SIRE_FN && code->fn->pinned && code->fn->self->word == global->word) {
        p->global_self = code->fn->self;
    } else {
        layout_attributes(p, global, NULL);
        sire_text_putc(p->out, '@');
        name_spell(p->out, global->word, global->number);
        sire_text_puts(p->out, " <- ");
    }
    put_code(p, global, renumber);
    p->global_self = NULL;
    if (code->kind == SIRE_CONST)
        sharing_name(&p->values, code->constant.value, global);
    if (global->versions) {
        layout_newline(p);
        layout_versions(p, global);
    }
}

static void start_line(printer *p)
{
    p->line_start = p->out->length;
    for (size_t i = 0; i < p->indent && i < MAX_INDENT; i++)
        sire_text_putc(p->out, ' ');
}

static void put_shared(void *data, const sire_word *word, uint32_t number, sire_value value)
{
    printer *p = data;
    start_line(p);
    sire_text_puts(p->out, "#[shared] @");
    name_spell(p->out, word, number);
    sire_text_puts(p->out, " <- \\");
    layout_value(p, value);
    sire_text_putc(p->out, '\n');
}

static void put_item(printer *p, const sire_item *item, bool renumber)
{
    p->indent -= item->kind == SIRE_MODULE_END && p->indent ? INDENT : 0;
    start_line(p);
    if (item->kind == SIRE_DEFINITION) {
        put_definition(p, item->global, renumber);
    } else if (item->kind == SIRE_ASSERTION) {
        sire_text_puts(p->out, "assert ");
        put_code(p, item->global, renumber);
        bool breaks = p->as_data && p->out->length - p->line_start > WIDTH / 2;
        p->indent += breaks ? INDENT : 0;
        if (breaks)
            layout_newline(p);
        sire_text_puts(p->out, breaks ? "== " : " == ");
        put_code(p, item->expected, renumber);
        p->indent -= breaks ? INDENT : 0;
    } else if (item->kind == SIRE_MODULE_START) {
        sire_text_puts(p->out, "module ");
        name_spell(p->out, item->name, 0);
        sire_text_puts(p->out, " {");
        p->indent += INDENT;
    } else {
        sire_text_putc(p->out, '}');
    }
    sire_text_putc(p->out, '\n');
}

printer start_printer(sire_context *context, const sire_program *program, sire_text *out)
{
    return (printer){
        .out = out,
        .stage = program ? program->stage : SIRE_STAGE_SIRE,
        .values = {.program = program, .context = context},
        .line_start = out->length,
        .limit = SIZE_MAX,
    };
}

void free_printer(printer *p)
{
    sharing_free(&p->values);
    name_table_free(&p->taken);
    name_table_free(&p->highest);
    free(p->in_scope.items);
}

static bool is_wanted(const sire_print_options *options, const sire_item *item)
{
    return item->kind != SIRE_QUERY && (!options->wants || options->wants(options->data, item));
}

void listing_start(listing *l, const sire_program *program, const sire_print_options *given,
                   sire_text *out)
{
    *l = (listing){.printer = start_printer(program->context, program, out)};
    if (given)
        memcpy(&l->options, given,
               given->size < sizeof l->options ? given->size : sizeof l->options);
    sire_use_target(program->target);
    l->printer.as_data = l->options.as_data;
    bool names_target = program->target != sire_target_at(0);
    if (names_target)
        sire_text_printf(out, "target %s\n", program->target->name);
    if (program->stage != SIRE_STAGE_SIRE)
        sire_text_printf(out, "stage %s\n", sire_stage_name(program->stage));
    if (names_target || program->stage != SIRE_STAGE_SIRE) {
        sire_text_putc(out, '\n');
        if (l->options.printed)
            l->options.printed(l->options.data, NULL, out);
    }
}

void listing_add(listing *l, const sire_item *item)
{
    if (item->global && is_wanted(&l->options, item)) {
        note_constants(l, item->global->code);
        note_operands(l, item->global);
        if (item->expected)
            note_constants(l, item->expected->code);
    }
    l->waiting = l->waiting ? l->waiting : item;
    SIRE_PUSH(&l->ends, l->parts.count);
}

static void define_parts(listing *l, const sire_item *item, size_t position)
{
    bool names_value = item->kind == SIRE_DEFINITION && item->global->code->kind == SIRE_CONST;
    for (size_t i = position ? l->ends.items[position - 1] : 0; i < l->ends.items[position]; i++)
        sharing_define(&l->printer.values, l->parts.items[i],
                       names_value ? item->global->code->constant.value : NULL, put_shared,
                       &l->printer);
}

void listing_print(listing *l)
{
    printer *p = &l->printer;
    const sire_item *item = l->waiting;
    for (size_t position = 0; position < l->ends.count; item = item->next, position++) {
        if (!is_wanted(&l->options, item))
            continue;
        if (l->wants_gap && item->kind != SIRE_MODULE_END)
            sire_text_putc(p->out, '\n');
        define_parts(l, item, position);
        prefetch_after(item);
        size_t start = p->out->length;
        put_item(p, item, l->options.renumber);
        l->wants_gap = p->line_start != start || item->kind == SIRE_MODULE_END;
        if (l->options.printed)
            l->options.printed(l->options.data, item, p->out);
    }
    l->waiting = NULL;
    l->parts.count = l->ends.count = 0;
}

void listing_free(listing *l)
{
    free(l->parts.items);
    free(l->ends.items);
    free_printer(&l->printer);
}

void sire_print(const sire_program *program, const sire_print_options *given, sire_text *out)
{
    listing l;
    listing_start(&l, program, given, out);
    for (const sire_item *item = program->first; item; item = item->next) {
        prefetch_after(item);
        listing_add(&l, item);
    }
    listing_print(&l);
    listing_free(&l);
}

void sire_print_expr(sire_context *context, const sire_expr *e, sire_text *out)
{
    printer p = start_printer(context, NULL, out);
    sire_vars free_vars = {0};
    sire_free_vars(e, &free_vars);
    scopes_prepare(e);
    p.keeps_numbers = p.as_data = true;
    for (size_t i = 0; i < free_vars.count; i++) {
        scopes_pick(&p, free_vars.items[i]);
        scopes_enter(&p, free_vars.items[i]);
    }
    layout_expr(&p, e);
    free(free_vars.items);
    free_printer(&p);
}

void sire_print_value(sire_value value, sire_text *out)
{
    printer p = start_printer(NULL, NULL, out);
    p.as_data = true;
    layout_value(&p, value);
    free_printer(&p);
}
