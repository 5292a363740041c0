/* Where ownership can pass. */
#include "cfg.h"

bool sire_can_consume(const sire_instr *instr, uint32_t index)
{
    if (instr->op == SIRE_OP_CALL)
        return instr->callee->versions->params[index]->owned;
    return instr->op == SIRE_OP_RETURN ||
           sire_has_input(sire_op_info_of(instr->op)->hands_on, index);
}

bool sire_gives_owned(const sire_global *global)
{
    bool consumes = false;
    for (const sire_version *version = global->versions; version; version = version->next) {
        for (const sire_block *block = version->entry; block && !version->is_promise;
             block = block->next) {
            const sire_instr *end = block->last;
            bool leaves = end->is_tail && end->callee != global;
            if (leaves && !(end->callee && end->callee->versions->gives_owned))
                return global->versions->gives_owned = false;
            consumes |= leaves || (end->op == SIRE_OP_RETURN && end->inputs[0].consumed);
        }
    }
    return global->versions && (global->versions->gives_owned = consumes);
}

bool sire_has_owners(const sire_version *version)
{
    for (uint32_t i = 0; i < version->param_count; i++)
        if (version->params[i]->owned)
            return true;
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->output && instr->output->owned)
            return true;
    return false;
}
