/* Which code may run through a long stream, and so must start with nothing stale in sight. */
#include "c.h"

/* Inlined, such a loop would keep its caller's dead registers, and through them a whole stream. */
bool may_consume_stream(const sire_version *version)
{
    bool loops = false;
    bool follows_cells = false;
    SIRE_EACH_INSTR (block, instr, version) {
        loops |= instr->op == SIRE_OP_GOTO && instr->targets[0]->index <= block->index;
        follows_cells |=
            (sire_op_goes_on(instr->op) && instr->output) ||
            ((instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY) && !instr->is_tail);
    }
    return loops && follows_cells;
}

/* Then it starts too often for a clean start to be cheap. */
static bool calls_itself(const sire_global *global, const sire_version *version)
{
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->callee == global && !instr->is_tail)
            return true;
    return false;
}

static bool waits_for_consumer(const c_writer *w, const sire_version *version)
{
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->callee && !instr->is_tail &&
            sire_map_get(&w->consumers, sire_key(instr->callee)).number)
            return true;
    return false;
}

bool needs_clean_start(const c_writer *w, const sire_global *global, const sire_version *version)
{
    return (may_consume_stream(version) || waits_for_consumer(w, version)) &&
           !calls_itself(global, version);
}

/* A loop that goes round by way of a partial call of its own function. */
static bool may_jump_to_itself(const sire_global *global, const sire_version *version)
{
    bool jumps = false;
    bool is_held = false;
    SIRE_EACH_INSTR (block, instr, version) {
        jumps |= instr->op == SIRE_OP_APPLY && instr->is_tail;
        is_held |= instr->op == SIRE_OP_BUILD && instr->inputs[0].value->global == global;
    }
    return jumps && is_held;
}

void note_consumer(c_writer *w, const sire_global *global)
{
    bool consumes = false;
    for (const sire_version *version = global->versions; version; version = version->next) {
        for (const sire_block *block = version->entry; block && !version->is_promise;
             block = block->next)
            consumes |= block->last->callee &&
                        sire_map_get(&w->consumers, sire_key(block->last->callee)).number;
        consumes |= !version->is_promise &&
                    (needs_clean_start(w, global, version) || may_jump_to_itself(global, version));
    }
    if (consumes)
        sire_map_at(&w->consumers, sire_key(global))->number = true;
}
