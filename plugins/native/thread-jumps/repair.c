/* Restores SSA form once a variable has two definitions, by looking back from each use. */
#include "thread-jumps.h"

/* A block's scratch is the list of its predecessors. */

typedef struct edge {
    sire_block *from;
    const struct edge *next;
} edge;

typedef struct {
    sire_program *program;
    const sire_block *original, *copy;
    const sire_map *twins;
    sire_map reaching; /* by variable and block: its value at the start of that */
    sire_map added;    /* the phis that are new */
} repairer;

static sire_ssa *value_at_start(repairer *r, sire_ssa *variable, sire_block *block);

static sire_ssa *value_at_end(repairer *r, sire_ssa *variable, sire_block *block)
{
    return block == r->original ? variable
           : block == r->copy   ? sire_map_get(r->twins, sire_key(variable)).pointer
                                : value_at_start(r, variable, block);
}

static sire_ssa *value_at_start(repairer *r, sire_ssa *variable, sire_block *block)
{
    const edge *edges = block->scratch.pointer;
    uint64_t key = sire_key(variable) << 16 | block->index;
    sire_ssa *known = sire_map_get(&r->reaching, key).pointer;
    if (known)
        return known;
    if (edges && !edges->next)
        return value_at_end(r, variable, edges->from);
    sire_instr *phi = sire_insert_instr(r->program, block, block->first, SIRE_OP_PHI, NULL, 0);
    phi->output = sire_new_ssa(r->program, variable->type, variable->word);
    sire_map_at(&r->reaching, key)->pointer = phi->output;
    sire_map_at(&r->added, sire_key(phi))->number = true;
    for (const edge *each = edges; each; each = each->next)
        sire_add_input(r->program, phi, value_at_end(r, variable, each->from), each->from);
    return phi->output;
}

static void list_predecessors(sire_version *version, sire_arena *arena)
{
    for (sire_block *block = version->entry; block; block = block->next)
        block->scratch.pointer = NULL;
    for (sire_block *block = version->entry; block; block = block->next) {
        for (size_t i = 0; i < 2 && block->last->targets[i]; i++) {
            sire_slot *list = &block->last->targets[i]->scratch;
            list->pointer = sire_arena_copy(arena, &(edge){block, list->pointer}, sizeof(edge));
        }
    }
}

static void repair_inputs(repairer *r, sire_block *block, sire_instr *instr)
{
    for (sire_input *input = instr->inputs; input < instr->inputs + instr->count; input++) {
        if (!sire_map_get(r->twins, sire_key(input->value)).pointer)
            continue;
        if (instr->op == SIRE_OP_PHI)
            input->value = value_at_end(r, input->value, input->from);
        else if (block != r->original)
            input->value = value_at_start(r, input->value, block);
    }
}

void repair_uses(sire_program *program, sire_version *version, sire_block *original,
                 sire_block *copy, const sire_map *twins)
{
    repairer r = {.program = program, .original = original, .copy = copy, .twins = twins};
    sire_arena arena = {0};
    sire_order_blocks(version);
    list_predecessors(version, &arena);
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->count > 0 && !sire_map_get(&r.added, sire_key(instr)).number)
            repair_inputs(&r, block, instr);
    sire_arena_free(&arena);
    sire_map_free(&r.reaching);
    sire_map_free(&r.added);
}
