/* -emit=dot: the call graph, and a box for each global that shows which of its lets use which. */
#include "dot.h"

#include <stdlib.h>

enum { LABEL_LIMIT = 60, LARGEST_SHOWN_VALUE = 40 };

typedef struct {
    sire_text *out;
    sire_context *context;
    const sire_global *global;
    sire_map by_value; /* the global that first had each value */
    sire_map drawn;    /* edges and values met for the global at hand */
    sire_map numbers;  /* of its lets */
    sire_map mentioned;
} drawing;

void put_dot_text(sire_text *out, const char *text)
{
    for (const char *c = text; *c; c++) {
        sire_text_puts(out, *c == '\n'                ? "\\l"
                            : *c == '&'               ? "&amp;"
                            : *c == '"' || *c == '\\' ? "\\"
                                                      : "");
        if (*c != '\n' && *c != '&')
            sire_text_putc(out, *c);
    }
}

static void draw_call(drawing *d, const sire_global *callee)
{
    if (sire_map_at(&d->drawn, sire_key(callee))->number++)
        return;
    sire_map_at(&d->mentioned, sire_key(callee))->number = true;
    sire_text_printf(d->out, "  g%u -> g%u;\n", d->global->id, callee->id);
}

/* At the plan stage, a call is an earlier global's value inside this one's. */
static void draw_embedded(drawing *d, sire_value value)
{
    const sire_global *owner = sire_map_get(&d->by_value, sire_key(value)).pointer;
    if (owner)
        draw_call(d, owner);
    if (owner || sire_kind_of(value) == SIRE_NAT ||
        sire_map_at(&d->drawn, sire_key(value))->number++)
        return;
    for (size_t i = 0; sire_part_of(value, i); i++)
        draw_embedded(d, sire_part_of(value, i));
}

static bool draw_calls(void *data, sire_expr *e)
{
    drawing *d = data;
    const sire_expr *code = d->global->code;
    if (e->kind == SIRE_GLOBAL)
        draw_call(d, e->global);
    else if (e->kind == SIRE_VAR && code->kind == SIRE_FN && e->var == code->fn->self)
        draw_call(d, d->global);
    else if (e->kind == SIRE_CONST)
        draw_embedded(d, e->constant.value);
    return true;
}

static uint64_t number_of(drawing *d, const sire_var *let)
{
    sire_slot *slot = sire_map_at(&d->numbers, sire_key(let));
    if (!slot->number)
        slot->number = d->numbers.count;
    return slot->number;
}

static bool is_small(const sire_expr *e, size_t *budget)
{
    if (*budget == 0)
        return false;
    --*budget;
    sire_text text = {0};
    bool small = e->kind != SIRE_CONST ||
                 sire_format_value(&text, e->constant.value, SIRE_IN_FULL, LABEL_LIMIT);
    free(text.bytes);
    for (uint32_t i = 0; small && sire_child(e, i); i++)
        small = is_small(*sire_child(e, i), budget);
    return small;
}

static void draw_let(drawing *d, const sire_var *let)
{
    sire_text label = {0};
    size_t budget = LARGEST_SHOWN_VALUE;
    sire_text_printf(&label, "%s <- ", sire_var_name(d->context, let));
    if (is_small(let->value, &budget))
        sire_print_expr(d->context, let->value, &label);
    else
        sire_text_puts(&label, let->value->kind == SIRE_FN ? "fn ..." : "...");
    sire_text_putc(&label, '\n');
    sire_text_printf(d->out, "    g%u_%llu [label=\"", d->global->id,
                     (unsigned long long)number_of(d, let));
    put_dot_text(d->out, sire_text_string(&label));
    sire_text_puts(d->out, "\"];\n");
    free(label.bytes);
}

/* `user` is the number of the let whose value this is, or 0 for the result. */
static void draw_lets(drawing *d, const sire_expr *e, uint64_t user)
{
    if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET) {
        uint64_t used = number_of(d, e->var);
        if (!sire_map_at(&d->drawn, user << 32 | used)->number++)
            sire_text_printf(d->out, "    g%u_%llu -> g%u_%llu;\n", d->global->id,
                             (unsigned long long)user, d->global->id, (unsigned long long)used);
    }
    for (uint32_t i = 0; sire_child(e, i); i++) {
        const sire_var *let = e->kind == SIRE_BLOCK && i < e->block.count ? e->block.lets[i] : NULL;
        if (let)
            draw_let(d, let);
        draw_lets(d, *sire_child(e, i), let ? number_of(d, let) : user);
    }
}

static void draw_inside(drawing *d)
{
    size_t start = d->out->length;
    uint32_t id = d->global->id;
    sire_text_printf(d->out, "  subgraph cluster_%u {\n    label=\"", id);
    put_dot_text(d->out, sire_global_name(d->context, d->global));
    sire_text_printf(d->out,
                     "\";\n    node [shape=box];\n    g%u_0 [label=\"result\", style=bold];\n", id);
    draw_lets(d, d->global->code, 0);
    sire_text_puts(d->out, "  }\n");
    if (d->numbers.count == 0)
        d->out->length = start;
}

static void draw_tree(sire_program *program, sire_text *out)
{
    drawing d = {.out = out, .context = program->context};
    sire_text_puts(out, "digraph sire {\n  rankdir=LR;\n  graph [fontname=monospace];\n  node "
                        "[fontname=monospace];\n");
    SIRE_EACH_GLOBAL (global, program) {
        if (global->item->kind != SIRE_DEFINITION)
            continue;
        d.global = global;
        if (sire_is_shown(d.context, global->item)) {
            sire_map_at(&d.mentioned, sire_key(global))->number = true;
            sire_visit(global->code, draw_calls, &d);
            sire_map_free(&d.drawn);
            draw_inside(&d);
            sire_map_free(&d.drawn);
            sire_map_free(&d.numbers);
        }
        sire_value value = global->code->kind == SIRE_CONST ? global->code->constant.value : NULL;
        if (value && sire_kind_of(value) != SIRE_NAT &&
            !sire_map_get(&d.by_value, sire_key(value)).pointer)
            sire_map_at(&d.by_value, sire_key(value))->pointer = global;
    }
    SIRE_EACH_GLOBAL (global, program) {
        if (!sire_map_get(&d.mentioned, sire_key(global)).number)
            continue;
        sire_text_printf(out, "  g%u [label=\"", global->id);
        put_dot_text(out, sire_global_name(d.context, global));
        sire_text_puts(out, global->entry ? "\", style=bold];\n" : "\"];\n");
    }
    sire_text_puts(out, "}\n");
    sire_map_free(&d.by_value);
    sire_map_free(&d.mentioned);
}

static sire_status emit(sire_run *run, sire_text *out)
{
    (run->program->stage == SIRE_STAGE_CFG ? draw_blocks : draw_tree)(run->program, out);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-dot", .summary = "A drawing of calls and lets, or of blocks, for Graphviz",
          .takes = SIRE_ANY_STAGE, .emit = emit, .default_pipeline = "");
