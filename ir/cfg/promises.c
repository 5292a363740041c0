/* The selections and promises that the runtime has code for; see src/runtime/eval/suspended.h. */
#include "cfg.h"

#include "../../src/runtime/eval/suspended.h"
#include "../../src/runtime/operations.h"

uint32_t sire_length_needed(const sire_instr *instr)
{
    unsigned which =
        plan_selection_of(instr->op, instr->count > 1 ? instr->inputs[0].value->constant : NULL);
    return which == NO_SELECTION ? 0 : 1 + which % SELECTED_PLACES;
}

static sire_ssa *captured_as(const sire_instr *prom, sire_ssa *value)
{
    for (uint32_t i = 0; i < prom->count; i++)
        if (prom->promise->params[i] == value)
            return prom->inputs[i].value;
    return value->constant ? value : NULL;
}

/* A promise on a cycle is made empty, and gets its slots by their numbers. */
static bool is_filled_later(const sire_instr *prom)
{
    for (uint32_t i = 0; i < prom->count; i++)
        if (prom->inputs[i].value->constant)
            return true;
    return false;
}

sire_plain_promise sire_plain_promise_of(const sire_instr *prom)
{
    const sire_plain_promise none = {SIRE_OP_NONE, .selection = -1};
    const sire_instr *forces[2] = {0};
    const sire_instr *instr = prom->promise->entry->first;
    instr = instr->op == SIRE_OP_GUARD ? instr->next : instr;
    for (size_t i = 0; i < 2 && instr->op == SIRE_OP_FORCE; instr = instr->next)
        forces[i++] = instr;
    if (!plan_operations[instr->op].run || instr->count > 2 || instr->next->op != SIRE_OP_RETURN ||
        instr->next->inputs[0].value != instr->output || is_filled_later(prom))
        return none;
    sire_plain_promise found = {instr->op, .selection = -1};
    bool is_used[2] = {!forces[0], !forces[1]};
    for (uint32_t i = 0; i < instr->count; i++) {
        sire_ssa *input = instr->inputs[i].value;
        for (size_t j = 0; j < 2; j++) {
            if (!forces[j] || forces[j]->output != instr->inputs[i].value)
                continue;
            found.forces_second_first |= j == 0 && i == 1 && !is_used[0];
            input = forces[j]->inputs[0].value;
            is_used[j] = true;
        }
        if (!(found.operands[i] = captured_as(prom, input)))
            return none;
    }
    unsigned which =
        plan_selection_of(instr->op, instr->count > 1 ? found.operands[0]->constant : NULL);
    found.selection = which == NO_SELECTION ? -1 : (int)which;
    return is_used[0] && is_used[1] ? found : none;
}
