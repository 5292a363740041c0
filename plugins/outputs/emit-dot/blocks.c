/* -emit=dot at the cfg stage: a box for each version, with its blocks. */
#include "dot.h"

typedef struct {
    sire_text *out;
    sire_context *context;
    const sire_global *global;
    sire_map numbers;
} drawing;

static unsigned long long number_of(drawing *d, const sire_block *block)
{
    sire_slot *slot = sire_map_at(&d->numbers, sire_key(block));
    if (!slot->number)
        slot->number = d->numbers.count;
    return slot->number;
}

static void draw_block(void *data, const sire_version *version, const sire_block *block,
                       const char *text)
{
    drawing *d = data;
    if (block == version->entry) {
        sire_text_printf(d->out, "  subgraph cluster_%llu {\n    label=\"", number_of(d, block));
        put_dot_text(d->out, sire_global_name(d->context, d->global));
        sire_text_printf(d->out, " %s#%u\";\n", version->is_promise ? "prom " : "",
                         version->number);
    }
    sire_text_printf(d->out, "    b%llu [label=\"", number_of(d, block));
    put_dot_text(d->out, text);
    sire_text_puts(d->out, "\\l\"];\n");
    for (size_t i = 0; i < 2 && block->last->targets[i]; i++) {
        const char *style = i == 0                          ? ""
                            : block->last->op == SIRE_OP_CP ? " [style=dotted]"
                                                            : " [style=dashed]";
        sire_text_printf(d->out, "    b%llu", number_of(d, block));
        sire_text_printf(d->out, " -> b%llu%s;\n", number_of(d, block->last->targets[i]), style);
    }
    sire_text_puts(d->out, block->next ? "" : "  }\n");
}

void draw_blocks(sire_program *program, sire_text *out)
{
    drawing d = {.out = out, .context = program->context};
    sire_text_puts(
        out,
        "digraph sire {\n  graph [fontname=monospace];\n  node [shape=box, fontname=monospace];\n");
    SIRE_EACH_GLOBAL (global, program) {
        d.global = global;
        if (sire_is_shown(d.context, global->item))
            sire_print_blocks(d.context, global, draw_block, &d);
    }
    sire_text_puts(out, "}\n");
    sire_map_free(&d.numbers);
}
