/* cfg-dce: removes instructions that have no effect and whose outputs nothing needs, and then the
 * promises that nothing makes. */
#include <sire/plugin.h>

#include <stdlib.h>

/* A variable's scratch is its instruction, until it is known to be needed. A version's scratch
 * says that it is needed. */

static void need_inputs(const sire_instr *first)
{
    SIRE_VECTOR(const sire_instr *) waiting = {0};
    SIRE_PUSH(&waiting, first);
    while (waiting.count > 0) {
        const sire_instr *instr = waiting.items[--waiting.count];
        for (uint32_t i = 0; i < instr->count; i++) {
            sire_ssa *value = instr->inputs[i].value;
            if (!value->constant && value->scratch.pointer)
                SIRE_PUSH(&waiting, value->scratch.pointer);
            value->scratch.pointer = NULL;
        }
    }
    free(waiting.items);
}

static bool is_unneeded(void *data, sire_instr *instr)
{
    (void)data;
    return instr->output && instr->output->scratch.pointer;
}

static void remove_unneeded(sire_run *run, sire_version *version)
{
    bool has_unneeded = false;
    for (uint32_t i = 0; i < version->param_count; i++)
        version->params[i]->scratch.pointer = NULL;
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->output)
            instr->output->scratch.pointer = sire_op_info_of(instr->op)->has_effects ? NULL : instr;
    SIRE_EACH_INSTR (block, instr, version)
        if (sire_op_info_of(instr->op)->has_effects)
            need_inputs(instr);
    SIRE_EACH_INSTR (block, instr, version)
        has_unneeded |= is_unneeded(NULL, instr);
    if (has_unneeded && sire_may_rewrite(run, NULL, "removed a version's unused instructions"))
        sire_remove_instrs(version, is_unneeded, NULL);
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->promise)
            instr->promise->scratch.number = true;
}

static void remove_dead_code(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next)
        version->scratch.number = !version->is_promise;
    for (sire_version *version = global->versions; version; version = version->next)
        remove_unneeded(run, version);
    uint32_t number = 0;
    for (sire_version **link = &global->versions; *link;) {
        if (!(*link)->scratch.number && sire_may_rewrite(run, NULL, "removed an unused promise")) {
            *link = (*link)->next;
        } else {
            (*link)->number = ++number;
            link = &(*link)->next;
        }
    }
}

SIRE_PASS(.name = "cfg-dce", .summary = "Remove unused instructions and promises",
          .takes = SIRE_STAGE_CFG, .run_global = remove_dead_code);
