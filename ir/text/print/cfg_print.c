/* Prints versions. Variables and blocks are numbered by word, in the order of the text. */
#include "printer.h"

#include <sire/cfg.h>

#include <stdlib.h>

static void put(printer *p, const char *text)
{
    sire_text_puts(p->out, text);
}

static uint32_t next_number(name_table *counts, const sire_word *word)
{
    void **count = name_slot(counts, word, 0);
    uint32_t number = (uint32_t)(uintptr_t)*count + 1;
    *count = (void *)(uintptr_t)number;
    return word && number == 1 ? 0 : number;
}

/* Words are counted in a table that is as large as the highest id, so it is emptied, not freed. */
static void assign_names(printer *p, const sire_version *version)
{
    for (int forgetting = 0; forgetting < 2; forgetting++) {
        for (uint32_t i = 0; i < version->param_count; i++) {
            sire_ssa *param = version->params[i];
            if (forgetting)
                *name_slot(&p->highest, param->word, 0) = NULL;
            else
                param->library.number = next_number(&p->highest, param->word);
        }
        SIRE_EACH_INSTR (block, instr, version) {
            if (forgetting) {
                *name_slot(&p->taken, block->word, 0) = NULL;
                *name_slot(&p->highest, instr->output ? instr->output->word : NULL, 0) = NULL;
                continue;
            }
            if (instr == block->first)
                block->library.number = next_number(&p->taken, block->word);
            if (instr->output)
                instr->output->library.number = next_number(&p->highest, instr->output->word);
        }
    }
}

static void put_value(printer *p, const sire_ssa *value)
{
    put(p, value->global ? "@" : value->constant ? "\\" : "%");
    if (value->global)
        name_spell(p->out, value->global->word, value->global->number);
    else if (value->constant && !p->values.program)
        sire_format_value(p->out, value->constant, SIRE_IN_BRIEF, WIDTH);
    else if (value->constant)
        layout_value(p, value->constant);
    else
        name_spell(p->out, value->word, value->library.number);
}

static void put_label(printer *p, const char *before, const sire_block *block)
{
    put(p, before);
    name_spell(p->out, block->word, block->library.number);
}

static void put_definition(printer *p, const sire_ssa *value)
{
    put(p, value->owned ? "owned " : "");
    put_value(p, value);
    if (sire_is_subtype(SIRE_LAZY_TYPE, value->type))
        return;
    put(p, ":");
    sire_print_type(value->type, p->out);
}

static void put_inputs(printer *p, const sire_instr *instr, uint32_t first,
                       const char *before_first)
{
    for (uint32_t i = first; i < instr->count; i++) {
        put(p, i == first ? before_first : ", ");
        put(p, instr->inputs[i].consumed ? "consume " : "");
        put_value(p, instr->inputs[i].value);
        if (instr->op == SIRE_OP_PHI)
            put_label(p, ":^", instr->inputs[i].from);
    }
}

static void put_call(printer *p, const sire_instr *instr)
{
    if (instr->op == SIRE_OP_CALL) {
        put(p, "@");
        name_spell(p->out, instr->callee->word, instr->callee->number);
    } else if (instr->op == SIRE_OP_APPLY) {
        put_value(p, instr->inputs[0].value);
    } else {
        put(p, sire_op_info_of(instr->op)->name);
    }
    put(p, "(");
    if (instr->op == SIRE_OP_PROM)
        sire_text_printf(p->out, "#%u", instr->promise->number);
    put_inputs(p, instr, instr->op == SIRE_OP_APPLY, instr->op == SIRE_OP_PROM ? ", " : "");
    put(p, ")");
}

static void put_instr(printer *p, const sire_instr *instr)
{
    if (!sire_op_info_of(instr->op)->ends_block) {
        if (instr->output)
            put_definition(p, instr->output);
        put(p, instr->output ? " <- " : instr->is_tail ? "return " : "");
        put_call(p, instr);
        return;
    }
    put(p, sire_op_info_of(instr->op)->name);
    put_inputs(p, instr, 0, instr->op == SIRE_OP_CP ? " [" : " ");
    put(p, instr->op == SIRE_OP_CP ? "]" : "");
    for (size_t i = 0; i < 2 && instr->targets[i]; i++)
        put_label(p, " ^", instr->targets[i]);
}

static void put_block(printer *p, const sire_block *block)
{
    const sire_instr *instr = block->first;
    put_label(p, "^", block);
    p->indent += INDENT;
    for (; instr->op == SIRE_OP_PHI; instr = instr->next) {
        put(p, instr == block->first ? "(" : ",");
        layout_newline(p);
        put_definition(p, instr->output);
        put_inputs(p, instr, 0, "(");
        put(p, ")");
    }
    if (instr != block->first) {
        p->indent -= INDENT;
        layout_newline(p);
        p->indent += INDENT;
    }
    put(p, instr == block->first ? ":" : "):");
    for (; instr; instr = instr->next) {
        layout_newline(p);
        put_instr(p, instr);
    }
    p->indent -= INDENT;
}

static void put_version(printer *p, const sire_version *version)
{
    assign_names(p, version);
    sire_text_printf(p->out, "%s#%u(", version->is_promise ? "prom " : "", version->number);
    for (uint32_t i = 0; i < version->param_count; i++) {
        put(p, i ? ", " : "");
        put_definition(p, version->params[i]);
    }
    put(p, ") {");
    p->indent += INDENT;
    for (const sire_block *block = version->entry; block; block = block->next) {
        layout_newline(p);
        put_block(p, block);
    }
    p->indent -= INDENT;
    layout_newline(p);
    put(p, "}");
}

void layout_versions(printer *p, const sire_global *global)
{
    const sire_version *baseline = global->versions;
    put(p, "fn @");
    name_spell(p->out, global->word, global->number);
    for (uint32_t i = 0; i < baseline->param_count; i++) {
        const sire_word *word = baseline->params[i]->word;
        put(p, i ? ", " : "(");
        put(p, word && word->is_plain ? word->bytes : "_");
    }
    put(p, ") {");
    p->indent += INDENT;
    for (const sire_version *version = baseline; version; version = version->next) {
        layout_newline(p);
        put_version(p, version);
    }
    p->indent -= INDENT;
    layout_newline(p);
    put(p, "}");
}

void sire_print_blocks(sire_context *context, const sire_global *global,
                       void (*take)(void *, const sire_version *, const sire_block *, const char *),
                       void *data)
{
    sire_text text = {0};
    printer p = start_printer(context, NULL, &text);
    for (const sire_version *version = global->versions; version; version = version->next) {
        assign_names(&p, version);
        for (const sire_block *block = version->entry; block;
             block = block->next, text.length = 0) {
            put_block(&p, block);
            take(data, version, block, sire_text_string(&text));
        }
    }
    free(text.bytes);
    free_printer(&p);
}
