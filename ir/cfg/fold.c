/* What an instruction must give, where its inputs' types or makers show that. */
#include "cfg.h"

#include "../../src/runtime/operations.h"

enum { MOST_INPUTS = 2 };

static sire_ssa *truth(sire_program *program, bool holds)
{
    return sire_new_ssa_const(program, word(holds), NULL);
}

static sire_ssa *fold_by_type(sire_program *program, const sire_instr *instr)
{
    sire_ssa *input = instr->inputs[0].value;
    sire_type type = input->type;
    bool is_nat_type = type.kind == SIRE_TYPE_WORD || type.kind == SIRE_TYPE_NAT;
    bool is_no_nat = type.kind == SIRE_TYPE_ROW || type.kind == SIRE_TYPE_FN;
    switch (instr->op) {
    case SIRE_OP_FORCE:
    case SIRE_OP_PEEK:
        return type.lazy ? NULL : input;
    case SIRE_OP_CAST:
        return sire_is_subtype(type, instr->output->type) ? input : NULL;
    case SIRE_OP_IS_READY:
        return type.lazy ? NULL : truth(program, true);
    case SIRE_OP_IS_WORD:
        return sire_is_word_type(type) || is_no_nat || input->constant
                   ? truth(program, sire_is_word_type(type))
                   : NULL;
    case SIRE_OP_IS_NAT:
    case SIRE_OP_REAVER_IS_NAT:
        return is_nat_type || is_no_nat ? truth(program, is_nat_type) : NULL;
    default:
        return NULL;
    }
}

/* An application like the one that is built, with a thunk of its own in each place. */
static value stand_in_for(const sire_instr *build)
{
    static const runnable never_run = {NULL, 0};
    sire_values parts = {0};
    for (uint32_t i = 1; i < build->count; i++)
        sire_values_push(&parts, plan_new_thunk(&never_run, 1));
    return plan_extend(build->inputs[0].value->constant, parts.items, parts.count);
}

/* A cheap operation evaluates no part, so it does the same on a stand-in. */
static sire_ssa *fold_by_running(sire_program *program, const sire_instr *instr,
                                 const sire_map *makers)
{
    const operation *row = &plan_operations[instr->op];
    const sire_instr *builds[MOST_INPUTS] = {0};
    value args[MOST_INPUTS] = {0};
    if (!row->run || row->info.cost == SIRE_COSTLY || instr->count > MOST_INPUTS)
        return NULL;
    for (uint32_t i = 0; i < instr->count; i++) {
        const sire_instr *maker = sire_map_get(makers, sire_key(instr->inputs[i].value)).pointer;
        builds[i] = maker && maker->op == SIRE_OP_BUILD ? maker : NULL;
        args[i] = builds[i] ? stand_in_for(maker) : instr->inputs[i].value->constant;
        if (!args[i] || (row->info.cost != SIRE_CHEAP && !is_word(args[i])))
            return NULL;
    }
    value result = row->run((value[]){args[0], args[1]});
    for (uint32_t i = 0; i < instr->count; i++)
        for (uint32_t part = 1; builds[i] && part < builds[i]->count; part++)
            if (as_app(args[i])->args[part - 1] == result)
                return builds[i]->inputs[part].value;
    return result && is_word(result) ? sire_new_ssa_const(program, result, NULL) : NULL;
}

sire_ssa *sire_fold_instr(sire_program *program, const sire_instr *instr, const sire_map *makers)
{
    if (!instr->output || instr->count == 0 || instr->op == SIRE_OP_PHI)
        return NULL;
    sire_ssa *known = fold_by_type(program, instr);
    known = known ? known : fold_by_running(program, instr, makers);
    return known && sire_is_subtype(known->type, instr->output->type) ? known : NULL;
}
