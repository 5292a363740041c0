/* A stale word in the frame of a loop that consumes a stream would keep all of it. So now and then
 * such a loop returns, and goes on in a clean frame. Code that waits for one starts in a clean
 * frame. */
#include "function.h"

#include <stdlib.h>

enum { ROUNDS_PER_RESTART = 4096 };

static void put_call_of(const function *f, const char *suffix, bool passes_params)
{
    put_version_name(f->out, f->global, f->version);
    put(f, suffix);
    put(f, "(");
    for (uint32_t i = 0; i < f->version->param_count; i++) {
        put(f, i ? ", " : "");
        if (passes_params)
            put_variable(f->out, f->version->params[i]);
        else
            put(f, "0");
    }
    put(f, ");\n");
}

static void put_runs(const function *f)
{
    sire_text_printf(f->out, "\n{\n    PLAN_FILL_FRAME();\n    %s given = ",
                     result_type(f->w, f->global, f->version));
    put_call_of(f, "_body", true);
    put(f, "    while (UNLIKELY(native_is_restarting)) {\n"
           "        plan_wipe_dead_stack(NULL);\n        given = ");
    put_call_of(f, "_body", false);
    put(f, "    }\n    return given;\n}\n");
}

void put_clean_start(const function *f, bool restarts)
{
    put(f, ";\n");
    put_head(f->w, f->global, f->version, "_body");
    put(f, ";\n");
    put_head(f->w, f->global, f->version, "");
    if (restarts) {
        put_runs(f);
    } else {
        put(f, "\n{\n    plan_wipe_here();\n    return ");
        put_call_of(f, "_body", true);
        put(f, "}\n");
    }
    put_line_mark(f->w, f->version->loc);
    put_head(f->w, f->global, f->version, "_body");
}

/* No other loop is around this one. */
static const sire_block *first_loop(const sire_version *version)
{
    const sire_block *first = NULL;
    for (const sire_block *block = version->entry; block; block = block->next) {
        for (size_t i = 0; i < 2 && block->last->targets[i]; i++) {
            const sire_block *to = block->last->targets[i];
            if (to->index <= block->index && (!first || to->index < first->index))
                first = to;
        }
    }
    return first;
}

static void note(sire_map *set, const void *member)
{
    sire_map_at(set, sire_key(member))->number = true;
}

static bool has(const sire_map *set, const void *member)
{
    return sire_map_get(set, sire_key(member)).number;
}

/* The blocks that it leads to, and the variables that those define. */
static sire_map find_later(const sire_block *loop)
{
    sire_map later = {0};
    SIRE_VECTOR(const sire_block *) waiting = {0};
    SIRE_PUSH(&waiting, loop);
    while (waiting.count > 0) {
        const sire_block *block = waiting.items[--waiting.count];
        if (has(&later, block))
            continue;
        note(&later, block);
        for (const sire_instr *instr = block->first; instr; instr = instr->next)
            if (instr->output)
                note(&later, instr->output);
        for (size_t i = 0; i < 2 && block->last->targets[i]; i++)
            SIRE_PUSH(&waiting, block->last->targets[i]);
    }
    free((void *)waiting.items);
    return later;
}

static void carry_name(const function *f, restart *r,
                       void (*put_name)(const function *, const sire_ssa *), const sire_ssa *value)
{
    sire_text name = {0};
    function aside = *f;
    aside.out = &name;
    put_name(&aside, value);
    SIRE_PUSH(&r->carried, sire_intern(f->w->context, name.bytes, name.length)->bytes);
    free(name.bytes);
}

static void put_plain_name(const function *f, const sire_ssa *value)
{
    put_variable(f->out, value);
}

static void carry(const function *f, restart *r, const sire_ssa *value)
{
    carry_name(f, r, put_plain_name, value);
    if (value->owned)
        carry_name(f, r, put_flag, value);
    if (held_as_parts(f, value))
        carry_name(f, r, put_second_part, value);
}

static void find_carried(const function *f, restart *r)
{
    sire_map seen = find_later(r->loop);
    SIRE_EACH_INSTR (block, instr, f->version) {
        if (block == r->loop && instr->op == SIRE_OP_PHI)
            carry(f, r, instr->output);
        for (uint32_t i = 0; i < instr->count; i++) {
            const sire_input *input = &instr->inputs[i];
            if (input->value->constant || has(&seen, input->value) ||
                !has(&seen, instr->op == SIRE_OP_PHI ? input->from : block))
                continue;
            note(&seen, input->value);
            carry(f, r, input->value);
        }
    }
    sire_map_free(&seen);
}

static void put_each_carried(const function *f, const restart *r, const char *macro)
{
    for (size_t i = 0; i < r->carried.count; i++)
        sire_text_printf(f->out, " %s(%s);", macro, r->carried.items[i]);
}

restart put_resumption(const function *f)
{
    restart r = {.loop = first_loop(f->version)};
    find_carried(f, &r);
    sire_text_printf(f->out, "    unsigned rounds_left = %d;\n   ", ROUNDS_PER_RESTART);
    put_each_carried(f, &r, "NATIVE_KEEPER");
    put(f, "\n    if (UNLIKELY(native_is_restarting)) {\n        native_is_restarting = false;");
    put_each_carried(f, &r, "NATIVE_TAKE_BACK");
    put(f, "\n        goto ");
    put_label(f, r.loop);
    put(f, ";\n    }\n");
    return r;
}

void put_suspension(const function *f, const restart *r)
{
    put(f, "    if (UNLIKELY(--rounds_left == 0)) {\n        native_is_restarting = true;");
    put_each_carried(f, r, "NATIVE_KEEP");
    sire_text_printf(f->out, "\n        return (%s){0};\n    }\n",
                     result_type(f->w, f->global, f->version));
}
