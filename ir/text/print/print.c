/* Prints a program's items. */
#include "printer.h"

#include "../../tree/walk.h"

#include <sire/cfg.h>

#include <stdlib.h>
#include <string.h>

typedef struct {
    sharing *values;
    part_list parts;
    SIRE_VECTOR(size_t) ends; /* of each item's run of `parts` */
} constant_index;

static bool note_constant(void *data, sire_expr *e)
{
    constant_index *index = data;
    if (e->kind == SIRE_CONST)
        sharing_note(index->values, e->constant.value, &index->parts);
    return true;
}

static void note_operands(constant_index *index, const sire_global *global)
{
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            for (const sire_input *input = instr->inputs; input < instr->inputs + instr->count;
                 input++)
                if (input->value->constant && !input->value->global)
                    sharing_note(index->values, input->value->constant, &index->parts);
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

static constant_index index_constants(printer *p, const sire_program *program,
                                      const sire_print_options *options)
{
    constant_index index = {.values = &p->values};
    for (const sire_item *item = program->first; item; item = item->next) {
        prefetch_after(item);
        if (item->global && is_wanted(options, item)) {
            sire_visit(item->global->code, note_constant, &index);
            note_operands(&index, item->global);
            if (item->expected)
                sire_visit(item->expected->code, note_constant, &index);
        }
        SIRE_PUSH(&index.ends, index.parts.count);
    }
    return index;
}

static void define_parts(printer *p, const sire_item *item, const constant_index *index,
                         size_t position)
{
    bool names_value = item->kind == SIRE_DEFINITION && item->global->code->kind == SIRE_CONST;
    for (size_t i = position ? index->ends.items[position - 1] : 0; i < index->ends.items[position];
         i++)
        sharing_define(&p->values, index->parts.items[i],
                       names_value ? item->global->code->constant.value : NULL, put_shared, p);
}

void sire_print(const sire_program *program, const sire_print_options *given, sire_text *out)
{
    sire_print_options options = {0};
    if (given)
        memcpy(&options, given, given->size < sizeof options ? given->size : sizeof options);
    sire_use_target(program->target);
    printer p = start_printer(program->context, program, out);
    p.as_data = options.as_data;
    constant_index index = index_constants(&p, program, &options);
    bool names_target = program->target != sire_target_at(0);
    if (names_target)
        sire_text_printf(out, "target %s\n", program->target->name);
    if (program->stage != SIRE_STAGE_SIRE)
        sire_text_printf(out, "stage %s\n", sire_stage_name(program->stage));
    if (names_target || program->stage != SIRE_STAGE_SIRE) {
        sire_text_putc(out, '\n');
        if (options.printed)
            options.printed(options.data, NULL, out);
    }
    bool wants_gap = false;
    size_t position = 0;
    for (const sire_item *item = program->first; item; item = item->next, position++) {
        if (!is_wanted(&options, item))
            continue;
        if (wants_gap && item->kind != SIRE_MODULE_END)
            sire_text_putc(out, '\n');
        define_parts(&p, item, &index, position);
        prefetch_after(item);
        size_t start = out->length;
        put_item(&p, item, options.renumber);
        wants_gap = p.line_start != start || item->kind == SIRE_MODULE_END;
        if (options.printed)
            options.printed(options.data, item, out);
    }
    free(index.parts.items);
    free(index.ends.items);
    free_printer(&p);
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
