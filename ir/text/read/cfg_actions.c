/* What the grammar's rules for the cfg stage build. A variable, block or promise comes to be when
 * it is first mentioned, and must have been defined by the time that its scope ends. */
#include "reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct mention {
    written_name name;
    char sigil;
    sire_loc loc;
    bool defined;
    void *thing;
} mention;

static name_table *table_of(cfg_reader *c, char sigil)
{
    return sigil == '%' ? &c->values : sigil == '^' ? &c->labels : &c->versions;
}

static void *look_up(reader *r, char sigil, written_name name, sire_loc loc, bool defining)
{
    void **slot = name_slot(table_of(&r->cfg, sigil), name.word, name.number);
    mention *known = *slot;
    if (!known) {
        size_t size = sigil == '%'   ? sizeof(sire_ssa)
                      : sigil == '^' ? sizeof(sire_block)
                                     : sizeof(sire_version);
        mention added = {name, sigil, loc, false, sire_arena_alloc(&r->program->arena, size)};
        known = *slot = sire_arena_copy(&r->program->arena, &added, sizeof added);
        SIRE_PUSH(sigil == '#' ? &r->cfg.of_function : &r->cfg.of_version, known);
    }
    if (defining && known->defined)
        reader_error(r, loc, "%s is defined twice", spell_name(r, sigil, name));
    known->defined |= defining;
    return known->thing;
}

static void close_scope(reader *r, mention_list *mentions)
{
    for (size_t i = 0; i < mentions->count; i++) {
        const mention *m = mentions->items[i];
        if (!m->defined)
            reader_error(r, m->loc, "%s is not defined", spell_name(r, m->sigil, m->name));
        *name_slot(table_of(&r->cfg, m->sigil), m->name.word, m->name.number) = NULL;
    }
    mentions->count = 0;
}

static sire_global *known_global(reader *r, written_name name, sire_loc loc)
{
    sire_global *global = sire_find_global(r->program, name.word, name.number);
    if (!global) {
        reject_unknown_global(r, name, loc);
        reader_stop(r, loc);
    } else if (global->code->kind != SIRE_CONST) {
        reader_error(r, loc, "%s is not a constant", spell_name(r, '@', name));
    }
    return r->failed ? NULL : global;
}

void cfg_start_function(reader *r, attributes attrs, sire_loc loc)
{
    const sire_var *self = r->vars.items[--r->vars.count];
    if (r->stage != SIRE_STAGE_CFG)
        reader_error(r, loc, "a parameter starts with '%%'; only the cfg stage has versions");
    else if (attrs.loc)
        reader_error(r, attrs.loc, "attributes belong on the definition of the global's value");
    sire_global *global =
        r->failed ? NULL
                  : known_global(r, (written_name){self->word, self->number, false}, self->loc);
    if (global && global->versions)
        reader_error(r, self->loc, "this global has its versions already");
    r->cfg.global = global;
    r->cfg.version = NULL;
}

void cfg_end_function(reader *r)
{
    close_scope(r, &r->cfg.of_function);
}

void cfg_start_version(reader *r, bool is_promise, written_name name, sire_loc loc)
{
    sire_version *version = look_up(r, '#', name, loc, true);
    if (r->failed)
        return;
    version->is_promise = is_promise;
    version->loc = loc;
    *(r->cfg.version ? &r->cfg.version->next : &r->cfg.global->versions) = version;
    r->cfg.version = version;
    r->cfg.block = NULL;
}

void cfg_take_params(reader *r, size_t count)
{
    sire_version *version = r->cfg.version;
    version->param_count = (uint32_t)count;
    version->params = sire_arena_alloc(&r->program->arena, count * sizeof(sire_ssa *));
    r->cfg.inputs.count -= count;
    for (size_t i = 0; i < count; i++)
        version->params[i] = r->cfg.inputs.items[r->cfg.inputs.count + i].value;
}

void cfg_end_version(reader *r)
{
    close_scope(r, &r->cfg.of_version);
}

sire_block *cfg_label(reader *r, written_name name, sire_loc loc)
{
    return look_up(r, '^', name, loc, false);
}

void cfg_start_block(reader *r, written_name name, sire_loc loc)
{
    sire_block *block = look_up(r, '^', name, loc, true);
    if (r->failed)
        return;
    block->word = name.word;
    *(r->cfg.block ? &r->cfg.block->next : &r->cfg.version->entry) = block;
    r->cfg.block = r->cfg.version->last_block = block;
}

sire_type cfg_type(reader *r, const sire_word *word, sire_loc loc)
{
    static const char *const names[] = {"nothing", "word", "nat", "row", "fn(N)", "any"};
    sire_suggestion suggestion = {.wanted = word->bytes};
    for (size_t i = 0; i < SIRE_COUNT(names); i++) {
        if (strcmp(names[i], word->bytes) == 0)
            return (sire_type){.kind = (sire_type_kind)i};
        sire_suggest(&suggestion, names[i]);
    }
    reader_unknown(r, loc, "type", &suggestion);
    return SIRE_ANY_TYPE;
}

sire_ssa *cfg_define(reader *r, written_name name, sire_type type, sire_loc loc)
{
    sire_ssa *value = look_up(r, '%', name, loc, true);
    value->word = name.word;
    value->type = type;
    return value;
}

sire_ssa *cfg_variable(reader *r, written_name name, sire_loc loc)
{
    return look_up(r, '%', name, loc, false);
}

sire_ssa *cfg_global(reader *r, written_name name, sire_loc loc)
{
    sire_global *global = known_global(r, name, loc);
    return global ? sire_new_ssa_const(r->program, global->code->constant.value, global) : NULL;
}

sire_instr *cfg_instr(reader *r, sire_op op, size_t count, sire_loc loc)
{
    sire_instr *instr = sire_add_instr(r->program, r->cfg.block, op, NULL, count);
    r->cfg.inputs.count -= count;
    for (size_t i = 0; i < count; i++)
        instr->inputs[i] = r->cfg.inputs.items[r->cfg.inputs.count + i];
    instr->loc = loc;
    return instr;
}

sire_instr *cfg_intrinsic(reader *r, const sire_word *word, size_t count, sire_loc loc)
{
    sire_suggestion suggestion = {.wanted = word->bytes};
    for (sire_op op = 0; op < SIRE_OP_COUNT; op++) {
        if (!sire_op_info_of(op)->is_instruction || sire_op_info_of(op)->has_own_syntax)
            continue;
        if (strcmp(sire_op_info_of(op)->name, word->bytes) == 0)
            return cfg_instr(r, op, count, loc);
        sire_suggest(&suggestion, sire_op_info_of(op)->name);
    }
    reader_unknown(r, loc, "intrinsic", &suggestion);
    return NULL;
}

sire_instr *cfg_promise(reader *r, written_name name, size_t count, sire_loc loc)
{
    sire_instr *instr = cfg_instr(r, SIRE_OP_PROM, count, loc);
    instr->promise = look_up(r, '#', name, loc, false);
    return instr;
}

/* A call of a global that has versions, with just its arguments, is a direct one. */
sire_instr *cfg_call(reader *r, size_t count, sire_loc loc)
{
    sire_instr *instr = cfg_instr(r, SIRE_OP_APPLY, 1 + count, loc);
    sire_global *global = instr->inputs[0].value->global;
    if (global && global->versions && global->versions->param_count == count) {
        instr->op = SIRE_OP_CALL;
        instr->callee = global;
        instr->inputs++;
        instr->count--;
    }
    return instr;
}

void cfg_free_reader(cfg_reader *c)
{
    name_table_free(&c->values);
    name_table_free(&c->labels);
    name_table_free(&c->versions);
    free(c->of_function.items);
    free(c->of_version.items);
    free(c->inputs.items);
    *c = (cfg_reader){0};
}
