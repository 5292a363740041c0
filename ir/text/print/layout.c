/* Prints expressions. Each is first tried on one line; if that grows too long, the text is taken
 * back and the expression is broken. The functions give false when such an attempt fails. */
#include "printer.h"

#include "../../tree/walk.h"

#include <stdlib.h>
#include <string.h>

static bool put_expr(printer *p, const sire_expr *e);

static void put(printer *p, const char *text)
{
    for (; *text; text++)
        sire_text_putc(p->out, *text);
}

static bool on_one_line(const printer *p)
{
    return p->limit != SIZE_MAX;
}

void layout_newline(printer *p)
{
    size_t spaces = p->indent < MAX_INDENT ? p->indent : MAX_INDENT;
    sire_text_putc(p->out, '\n');
    p->line_start = p->out->length;
    sire_text_reserve(p->out, spaces);
    memset(p->out->bytes + p->out->length, ' ', spaces);
    p->out->length += spaces;
}

static bool attempt(printer *p, bool (*print)(printer *, const sire_expr *), const sire_expr *e)
{
    size_t start = p->out->length;
    p->limit = p->line_start + WIDTH;
    bool fits = print(p, e) && p->out->length <= p->limit;
    p->limit = SIZE_MAX;
    if (!fits)
        p->out->length = start;
    return fits;
}

static void put_binder(printer *p, const sire_var *var)
{
    scopes_print(p, var);
    if (p->stage < SIRE_STAGE_COUNTED || var->kind == SIRE_CONST_LET ||
        (var->kind == SIRE_SELF && var->uses == 0))
        return;
    put(p, "[uses=");
    sire_text_number(p->out, var->uses);
    if (var->kind >= SIRE_LET || (var->kind == SIRE_SELF && p->stage == SIRE_STAGE_COUNTED)) {
        put(p, ", place=");
        sire_text_number(p->out, var->place);
    }
    put(p, "]");
}

static void put_let(printer *p, sire_var *let)
{
    layout_newline(p);
    put(p, let->kind == SIRE_REC ? "rec " : let->kind == SIRE_CONST_LET ? "const " : "");
    put_binder(p, let);
    put(p, " <- ");
    layout_expr(p, let->value);
}

static void bring_into_scope(printer *p, sire_var *const *vars, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        scopes_pick(p, vars[i]);
        scopes_enter(p, vars[i]);
    }
}

/* In a table every let is in scope throughout, so groups there are just runs of opaque lets. */
static uint32_t put_group(printer *p, const sire_expr *block, uint32_t start)
{
    sire_var **lets = block->block.lets;
    uint32_t end = group_end(block, start);
    if (p->stage < SIRE_STAGE_FUN)
        bring_into_scope(p, lets + start, end - start);
    else
        while (end < block->block.count && lets[end]->kind == SIRE_LETREC)
            end++;
    layout_newline(p);
    put(p, "letrec {");
    p->indent += INDENT;
    for (uint32_t i = start; i < end; i++)
        put_let(p, lets[i]);
    p->indent -= INDENT;
    layout_newline(p);
    put(p, "}");
    return end;
}

static void put_lets(printer *p, const sire_expr *block)
{
    bool is_table = p->stage >= SIRE_STAGE_FUN;
    if (is_table)
        bring_into_scope(p, block->block.lets, block->block.count);
    for (uint32_t i = 0; i < block->block.count;) {
        sire_var *let = block->block.lets[i];
        if (let->kind == SIRE_LETREC) {
            i = put_group(p, block, i);
            continue;
        }
        if (!is_table)
            scopes_pick(p, let);
        if (!is_table && let->kind == SIRE_REC)
            scopes_enter(p, let);
        put_let(p, let);
        if (!is_table && let->kind != SIRE_REC)
            scopes_enter(p, let);
        i++;
    }
}

/* Any expression between braces. */
static bool put_braced(printer *p, const sire_expr *e)
{
    if (on_one_line(p)) {
        put(p, "{ ");
        bool fits = e->kind != SIRE_BLOCK && put_expr(p, e);
        put(p, " }");
        return fits;
    }
    size_t outer_scope = p->in_scope.count;
    put(p, "{");
    p->indent += INDENT;
    if (e->kind == SIRE_BLOCK)
        put_lets(p, e);
    layout_newline(p);
    layout_expr(p, e->kind == SIRE_BLOCK ? e->block.result : e);
    p->indent -= INDENT;
    layout_newline(p);
    put(p, "}");
    scopes_leave_down_to(p, outer_scope);
    return true;
}

static void put_attribute(printer *p, bool wanted, const char *name, bool *any)
{
    if (!wanted)
        return;
    put(p, *any ? ", " : "#[");
    put(p, name);
    *any = true;
}

static bool tag_is_name(const sire_fn *fn)
{
    const sire_word *word = fn->self->word;
    return sire_compare(fn->tag,
                        word ? sire_nat_from_bytes(word->bytes, word->length) : sire_nat(0)) == 0;
}

void layout_attributes(printer *p, const sire_global *global, const sire_fn *fn)
{
    bool any = false;
    put_attribute(p, global && global->entry, "entry", &any);
    put_attribute(p, global && global->exact, "exact", &any);
    put_attribute(p, fn && fn->pinned && !global, "pin", &any);
    put_attribute(p, fn && fn->always_inline, "inline", &any);
    if (fn && !tag_is_name(fn)) {
        put_attribute(p, true, "tag(\\", &any);
        sire_format_nat(p->out, fn->tag, SIRE_NAT_STRING);
        put(p, ")");
    }
    put(p, any ? "] " : "");
}

static bool put_fn(printer *p, const sire_expr *e)
{
    sire_fn *fn = e->fn;
    size_t outer_scope = p->in_scope.count;
    bool is_global = fn->self == p->global_self;
    layout_attributes(p, is_global ? p->global : NULL, fn);
    put(p, "fn");
    if (is_global || fn->self->word || scopes_is_used(fn->self) ||
        (p->keeps_numbers && fn->self->number)) {
        bring_into_scope(p, &fn->self, !is_global);
        put(p, " ");
        put_binder(p, fn->self);
    }
    for (uint32_t i = 0; i < fn->arity && p->out->length <= p->limit; i++) {
        put(p, i ? ", " : "(");
        bring_into_scope(p, &fn->params[i], 1);
        put_binder(p, fn->params[i]);
    }
    for (uint32_t i = 0; i < fn->capture_count && p->out->length <= p->limit; i++) {
        put(p, i ? ", " : ") captures(");
        scopes_print(p, fn->captures[i]);
    }
    put(p, ") ");
    bool fits = put_braced(p, fn->body);
    scopes_leave_down_to(p, outer_scope);
    return fits;
}

/* The arguments before the last, each with its comma. */
static bool put_leading_args(printer *p, const sire_expr *call)
{
    for (uint32_t i = 0; i + 1 < call->call.count; i++) {
        if (!put_expr(p, call->call.args[i]))
            return false;
        put(p, ", ");
    }
    return true;
}

static bool put_args(printer *p, const sire_expr *call)
{
    put(p, "(");
    bool fits = put_leading_args(p, call) && put_expr(p, call->call.args[call->call.count - 1]);
    put(p, ")");
    return fits;
}

/* A function or block that comes last opens on the call's line. Otherwise, a line an argument. */
static void break_args(printer *p, const sire_expr *call)
{
    const sire_expr *last = call->call.args[call->call.count - 1];
    put(p, "(");
    if ((last->kind == SIRE_FN || last->kind == SIRE_BLOCK) && attempt(p, put_leading_args, call)) {
        layout_expr(p, last);
        put(p, ")");
        return;
    }
    p->indent += INDENT;
    for (uint32_t i = 0; i < call->call.count; i++) {
        put(p, i ? "," : "");
        layout_newline(p);
        layout_expr(p, call->call.args[i]);
    }
    p->indent -= INDENT;
    layout_newline(p);
    put(p, ")");
}

/* Gives the items of a call that builds a whole row, in their order; else none. */
static sire_exprs row_items(const sire_expr *e)
{
    sire_exprs items = {0};
    const sire_expr *head = e;
    size_t count = 0;
    for (size_t calls = 0; head->kind == SIRE_CALL && calls < WIDTH;
         head = head->call.callee, calls++)
        count += head->call.count;
    if (count == 0 || head->kind != SIRE_CONST || !sire_is_row_head(head->constant.value, count))
        return items;
    sire_split_row(e, &items);
    return items;
}

/* `keys` is NULL for a row. */
static bool put_items(printer *p, sire_value keys, const sire_exprs *items)
{
    bool breaks = !on_one_line(p);
    bool fits = true;
    put(p, keys ? "#[" : "[");
    p->indent += INDENT;
    for (size_t i = 0; fits && i < items->count; i++) {
        put(p, i == 0 ? "" : breaks ? "," : ", ");
        if (breaks)
            layout_newline(p);
        fits = !keys || layout_value(p, sire_row_item(keys, i));
        put(p, keys ? " = " : "");
        if (breaks)
            layout_expr(p, items->items[i]);
        else
            fits = fits && put_expr(p, items->items[i]);
    }
    p->indent -= INDENT;
    if (breaks)
        layout_newline(p);
    put(p, "]");
    return fits;
}

/* False if the call builds no row or tab. */
static bool put_data(printer *p, const sire_expr *e, bool *fits)
{
    const sire_expr *callee = e->call.callee;
    bool is_tab = e->call.count == 1 && callee->kind == SIRE_CONST &&
                  sire_shape_of(callee->constant.value) == SIRE_SET;
    sire_value keys = is_tab ? sire_law_body(callee->constant.value) : NULL;
    sire_exprs items = row_items(is_tab ? e->call.args[0] : e);
    bool is_data = items.count > 0 && (!is_tab || sire_row_length(keys) == items.count);
    *fits = is_data && put_items(p, keys, &items);
    free(items.items);
    return is_data;
}

static bool put_call(printer *p, const sire_expr *e)
{
    bool fits = false;
    if (p->as_data && put_data(p, e, &fits))
        return fits;
    if (!on_one_line(p)) {
        layout_expr(p, e->call.callee);
        if (!attempt(p, put_args, e))
            break_args(p, e);
        return true;
    }
    /* A long chain of calls prints nothing on the way down, so it is measured first. */
    size_t calls = 0;
    for (const sire_expr *callee = e; callee->kind == SIRE_CALL; callee = callee->call.callee)
        if (++calls > WIDTH / 4)
            return false;
    return put_expr(p, e->call.callee) && put_args(p, e);
}

static bool put_constant(printer *p, const sire_expr *e)
{
    put(p, "\\");
    uint64_t number = 0;
    if (e->constant.style == SIRE_NAT_GUESS || sire_kind_of(e->constant.value) != SIRE_NAT ||
        !sire_nat_fits(e->constant.value, &number))
        return layout_value(p, e->constant.value);
    sire_format_nat(p->out, e->constant.value, e->constant.style);
    return true;
}

static bool put_expr(printer *p, const sire_expr *e)
{
    if (p->out->length > p->limit)
        return false;
    switch (e->kind) {
    case SIRE_VAR:
        scopes_print(p, e->var);
        return true;
    case SIRE_CONST:
        return put_constant(p, e);
    case SIRE_GLOBAL:
        put(p, "@");
        name_spell(p->out, e->global->word, e->global->number);
        return true;
    case SIRE_CALL:
        return put_call(p, e);
    case SIRE_MARK:
        put(p, "**");
        return (e->mark.inner->kind == SIRE_CALL ? put_braced : put_expr)(p, e->mark.inner);
    case SIRE_FN:
        return put_fn(p, e);
    default:
        return !on_one_line(p) && put_braced(p, e);
    }
}

void layout_expr(printer *p, const sire_expr *e)
{
    bool has_lets = (e->kind == SIRE_FN ? e->fn->body : e)->kind == SIRE_BLOCK;
    if (sire_is_atom(e) || has_lets || !attempt(p, put_expr, e))
        put_expr(p, e);
}
