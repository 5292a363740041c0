/* ownership: lets an update write into its row instead of copying it.
 *
 * The result of `mut` or `build` is owned: nothing else points at it. Ownership moves on through
 * phis, forces and casts that are the value's last use, and any use that may keep the value ends
 * it. An update whose row is owned, and is not used again, consumes that row. */
#include <sire/plugin.h>

/* A variable's scratch says that it may flow into an update. */

static bool hands_on(const sire_instr *instr, uint32_t input)
{
    return sire_has_input(sire_op_info_of(instr->op)->hands_on, input);
}

static void find_updated(sire_version *version)
{
    for (uint32_t i = 0; i < version->param_count; i++)
        version->params[i]->scratch.number = false;
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->output)
            instr->output->scratch.number = false;
    for (bool changed = true; changed;) {
        changed = false;
        SIRE_EACH_INSTR (block, instr, version) {
            for (uint32_t i = 0; i < instr->count; i++) {
                sire_ssa *value = instr->inputs[i].value;
                bool is_new = instr->output && hands_on(instr, i) &&
                              (instr->op == SIRE_OP_MUT || instr->output->scratch.number) &&
                              !value->constant && !value->scratch.number;
                value->scratch.number |= is_new;
                changed |= is_new;
            }
        }
    }
}

static bool take_ownership(sire_run *run, const sire_block *block, sire_instr *instr)
{
    bool changed = false;
    bool is_fresh = sire_op_info_of(instr->op)->is_fresh;
    bool is_wanted = instr->output && instr->output->scratch.number;
    for (uint32_t i = 0; i < instr->count && (is_wanted || instr->op == SIRE_OP_MUT); i++) {
        sire_input *input = &instr->inputs[i];
        if (!hands_on(instr, i) || !input->value->owned || input->consumed ||
            !sire_is_last_use(block, instr, input))
            continue;
        input->consumed = instr->op != SIRE_OP_MUT ||
                          sire_may_rewrite_at(run, instr->loc, "updated a row in place");
        changed |= input->consumed;
    }
    if (is_wanted && !instr->output->owned && (is_fresh || changed))
        changed = instr->output->owned = true;
    return changed;
}

static void own_rows(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next) {
        find_updated(version);
        for (bool changed = true; changed;) {
            changed = false;
            SIRE_EACH_INSTR (block, instr, version)
                changed |= take_ownership(run, block, instr);
            if (changed)
                sire_changed(run);
        }
        SIRE_EACH_INSTR (block, instr, version)
            if (instr->op == SIRE_OP_MUT && !instr->inputs[2].consumed)
                sire_remark(run, SIRE_MISSED, instr->loc, "this update copies its row, which %s",
                            instr->inputs[2].value->owned ? "is used again"
                                                          : "comes from elsewhere");
    }
}

SIRE_PASS(.name = "ownership", .summary = "Update rows in place where nothing else sees them",
          .takes = SIRE_STAGE_CFG, .run_global = own_rows);
