/* Changes to a version that keep its phis and edges in step. */
#include "cfg.h"

#include <string.h>

void sire_find_predecessors(const sire_version *version, const sire_block *block, sire_blocks *out)
{
    for (sire_block *from = version->entry; from; from = from->next)
        for (size_t i = 0; i < SIRE_COUNT(from->last->targets); i++)
            if (from->last->targets[i] == block)
                SIRE_PUSH(out, from);
}

static void drop_phi_input(sire_instr *phi, const sire_block *from)
{
    for (uint32_t i = 0; i < phi->count; i++) {
        if (phi->inputs[i].from == from) {
            memmove(phi->inputs + i, phi->inputs + i + 1, (--phi->count - i) * sizeof *phi->inputs);
            return;
        }
    }
}

bool sire_remove_edge(sire_block *from, unsigned index)
{
    sire_instr *end = from->last;
    if (index > 1 || !end->targets[1])
        return false;
    for (sire_instr *phi = end->targets[index]->first; phi->op == SIRE_OP_PHI; phi = phi->next)
        drop_phi_input(phi, from);
    *end = (sire_instr){.op = SIRE_OP_GOTO, .loc = end->loc, .targets = {end->targets[!index]}};
    return true;
}

void sire_replace_uses(sire_version *version, const sire_ssa *old, sire_ssa *replacement)
{
    SIRE_EACH_INSTR (block, instr, version) {
        for (sire_input *input = instr->inputs; input && input < instr->inputs + instr->count;
             input++)
            if (input->value == old || input->value == replacement)
                *input = (sire_input){replacement, input->from, .consumed = false};
    }
}

static sire_instr **link_to(sire_block *block, const sire_instr *instr)
{
    sire_instr **link = &block->first;
    while (*link != instr)
        link = &(*link)->next;
    return link;
}

sire_instr *sire_insert_instr(sire_program *program, sire_block *block, sire_instr *before,
                              sire_op op, sire_ssa *const *inputs, size_t count)
{
    sire_instr *instr = sire_add_instr(program, &(sire_block){0}, op, inputs, count);
    instr->loc = before->loc;
    if (sire_op_info_of(op)->has_output)
        instr->output = sire_new_ssa(program, sire_output_type(instr), NULL);
    instr->next = before;
    *link_to(block, before) = instr;
    return instr;
}

void sire_remove_instr(sire_block *block, sire_instr *instr)
{
    *link_to(block, instr) = instr->next;
}

sire_block *sire_split_block(sire_program *program, sire_version *version, sire_block *block,
                             sire_instr *after, const sire_word *word)
{
    sire_block *rest = sire_add_block(program, version, word);
    rest->first = after->next;
    rest->last = block->last;
    after->next = NULL;
    block->last = after;
    for (size_t i = 0; i < 2 && rest->last->targets[i]; i++)
        for (sire_instr *phi = rest->last->targets[i]->first; phi && phi->op == SIRE_OP_PHI;
             phi = phi->next)
            for (sire_input *input = phi->inputs; input < phi->inputs + phi->count; input++)
                input->from = input->from == block ? rest : input->from;
    return rest;
}
