#include <sire/plugin.h>

#include <stdlib.h>

static void edit_instr(sire_run *run, sire_version *version, sire_block *block, sire_instr *instr)
{
    if (instr->op == SIRE_OP_BR && sire_may_rewrite_at(run, instr->loc, "took the first branch")) {
        sire_remove_edge(block, 1);
    } else if (instr->op == SIRE_OP_INC && sire_may_rewrite_at(run, instr->loc, "added")) {
        sire_ssa *inputs[] = {instr->inputs[0].value,
                              sire_new_ssa_const(run->program, sire_nat(1), NULL)};
        sire_instr *sum = sire_insert_instr(run->program, block, instr, SIRE_OP_ADD, inputs, 2);
        sire_replace_uses(version, instr->output, sum->output);
        sire_remove_instr(block, instr);
    } else if (instr->op == SIRE_OP_PHI) {
        sire_blocks sources = {0};
        sire_find_predecessors(version, block, &sources);
        sire_remark(run, SIRE_DONE, 0, "^%s has %zu predecessors", block->word->bytes,
                    sources.count);
        free(sources.items);
    }
}

static void edit(sire_run *run, sire_global *global)
{
    SIRE_EACH_INSTR (block, instr, global->versions)
        edit_instr(run, global->versions, block, instr);
    sire_order_blocks(global->versions);
}

static void dump(sire_run *run, sire_program *program)
{
    (void)run;
    sire_dump(program->last->global->code->fn->body);
    sire_dump_global(program->last->global);
    sire_dump_value(program->first->global->code->constant.value);
    sire_dump_program(program);
}

SIRE_PASS(.name = "edit", .takes = SIRE_STAGE_CFG, .run_global = edit);
SIRE_PASS(.name = "dump", .takes = SIRE_STAGE_SIRE, .run_program = dump);
