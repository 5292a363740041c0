/* Making and removing versions, blocks and instructions. */
#include "cfg.h"

#include <string.h>

static void *new_part(sire_program *program, size_t size)
{
    return sire_arena_alloc(&program->arena, size);
}

sire_version *sire_add_version(sire_program *program, sire_global *global, sire_version *last)
{
    sire_version *version = new_part(program, sizeof *version);
    sire_version **link = last ? &last->next : &global->versions;
    version->loc = global->loc;
    version->next = *link;
    *link = version;
    uint32_t number = last ? last->number : 0;
    for (sire_version *later = version; later; later = later->next)
        later->number = ++number;
    return version;
}

sire_block *sire_add_block(sire_program *program, sire_version *version, const sire_word *word)
{
    sire_block *block = new_part(program, sizeof *block);
    block->word = word;
    *(version->entry ? &version->last_block->next : &version->entry) = block;
    return version->last_block = block;
}

sire_ssa *sire_new_ssa(sire_program *program, sire_type type, const sire_word *word)
{
    sire_ssa *value = new_part(program, sizeof *value);
    value->type = type;
    value->word = word;
    return value;
}

sire_ssa *sire_new_ssa_const(sire_program *program, sire_value constant, sire_global *global)
{
    sire_ssa *value = sire_new_ssa(program, constant_type(constant), NULL);
    value->constant = sire_keep(program, constant);
    value->global = global;
    return value;
}

sire_instr *sire_add_instr(sire_program *program, sire_block *block, sire_op op,
                           sire_ssa *const *inputs, size_t count)
{
    sire_instr *instr = new_part(program, sizeof *instr);
    instr->op = op;
    instr->inputs = new_part(program, count * sizeof *instr->inputs);
    instr->count = (uint32_t)count;
    for (size_t i = 0; inputs && i < count; i++)
        instr->inputs[i].value = inputs[i];
    *(block->first ? &block->last->next : &block->first) = instr;
    return block->last = instr;
}

void sire_add_input(sire_program *program, sire_instr *instr, sire_ssa *value, sire_block *from)
{
    sire_input *inputs = new_part(program, (instr->count + 1) * sizeof *inputs);
    if (instr->count > 0)
        memcpy(inputs, instr->inputs, instr->count * sizeof *inputs);
    inputs[instr->count++] = (sire_input){value, from, false};
    instr->inputs = inputs;
}

void sire_remove_instrs(sire_version *version, bool (*is_dead)(void *data, sire_instr *instr),
                        void *data)
{
    for (sire_block *block = version->entry; block; block = block->next) {
        for (sire_instr **link = &block->first; *link;) {
            if (*link != block->last && is_dead(data, *link))
                *link = (*link)->next;
            else
                link = &(*link)->next;
        }
    }
}

static uint64_t mix_value(uint64_t hash, const sire_ssa *value)
{
    if (!value)
        return hash;
    hash = sire_mix(hash, value->constant ? sire_key(value->constant) : sire_key(value));
    return sire_mix(hash, (uint64_t)value->type.arity << 8 | value->type.kind << 2 |
                              (unsigned)value->type.lazy << 1 | value->owned);
}

uint64_t versions_fingerprint(const sire_global *global, uint64_t hash)
{
    for (const sire_version *version = global->versions; version; version = version->next) {
        for (uint32_t i = 0; i < version->param_count; i++)
            hash = mix_value(hash, version->params[i]);
        /* A sum, since putting the blocks in order changes nothing. */
        uint64_t blocks = 0;
        for (const sire_block *block = version->entry; block; block = block->next) {
            uint64_t own = sire_key(block);
            for (const sire_instr *instr = block->first; instr; instr = instr->next) {
                own = mix_value(sire_mix(own, 2U * instr->op + instr->is_tail), instr->output);
                own = sire_mix(sire_mix(own, sire_key(instr->callee)), sire_key(instr->promise));
                own = sire_mix(sire_mix(own, sire_key(instr->targets[0])),
                               sire_key(instr->targets[1]));
                for (uint32_t i = 0; i < instr->count; i++)
                    own =
                        mix_value(sire_mix(own, instr->inputs[i].consumed), instr->inputs[i].value);
            }
            blocks += own;
        }
        hash = sire_mix(hash, blocks);
    }
    return hash;
}
