/* value-number: replaces an instruction by an earlier one that dominates it and gives the same
 * value, and drops phis and forces that only hand one value on. Owned values are left alone,
 * since sharing one would lose its ownership. */
#include <sire/plugin.h>

/* A variable's scratch is the value that replaces it, or NULL. */

typedef struct candidate {
    const sire_instr *instr;
    const sire_block *block;
    const struct candidate *earlier;
} candidate;

enum { MOST_CANDIDATES = 8 };

static sire_ssa *current(sire_ssa *value)
{
    while (!value->constant && value->scratch.pointer)
        value = value->scratch.pointer;
    return value;
}

static uint64_t identity(sire_ssa *value)
{
    value = current(value);
    return value->constant ? sire_key(value->constant) : sire_key(value);
}

static bool involves_ownership(const sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++)
        if (instr->inputs[i].value->owned)
            return true;
    return instr->output->owned;
}

static sire_ssa *value_handed_on(const sire_instr *instr)
{
    if (instr->op == SIRE_OP_FORCE || instr->op == SIRE_OP_PEEK)
        return current(instr->inputs[0].value)->type.lazy ? NULL : current(instr->inputs[0].value);
    sire_ssa *only = NULL;
    for (uint32_t i = 0; instr->op == SIRE_OP_PHI && i < instr->count; i++) {
        sire_ssa *input = current(instr->inputs[i].value);
        if (input != instr->output && only && identity(input) != identity(only))
            return NULL;
        only = input == instr->output ? only : input;
    }
    return only;
}

static bool is_same(const sire_instr *a, const sire_instr *b)
{
    bool same =
        a->op == b->op && a->count == b->count && sire_is_subtype(a->output->type, b->output->type);
    for (uint32_t i = 0; same && i < a->count; i++)
        same = identity(a->inputs[i].value) == identity(b->inputs[i].value);
    return same;
}

static sire_ssa *earlier_twin(sire_run *run, sire_map *seen, const sire_block *block,
                              const sire_instr *instr)
{
    uint64_t key = instr->op;
    for (uint32_t i = 0; i < instr->count; i++)
        key = sire_mix(key, identity(instr->inputs[i].value));
    sire_slot *slot = sire_map_at(seen, key | 1);
    const candidate *each = slot->pointer;
    for (unsigned tries = 0; each && tries < MOST_CANDIDATES; each = each->earlier, tries++)
        if (sire_dominates(each->block, block) && is_same(each->instr, instr))
            return each->instr->output;
    candidate added = {instr, block, slot->pointer};
    slot->pointer = sire_arena_copy(&sire_workspace(run)->arena, &added, sizeof added);
    return NULL;
}

static bool is_replaced(void *data, sire_instr *instr)
{
    (void)data;
    return instr->output && instr->output->scratch.pointer;
}

static void update_inputs(sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++)
        instr->inputs[i].value = current(instr->inputs[i].value);
}

static void number_values(sire_run *run, sire_version *version)
{
    sire_map seen = {0};
    sire_order_blocks(version);
    for (uint32_t i = 0; i < version->param_count; i++)
        version->params[i]->scratch.pointer = NULL;
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->output)
            instr->output->scratch.pointer = NULL;
    SIRE_EACH_INSTR (block, instr, version) {
        if (!instr->output || involves_ownership(instr))
            continue;
        sire_ssa *same = value_handed_on(instr);
        if (!same && sire_op_info_of(instr->op)->is_repeatable)
            same = earlier_twin(run, &seen, block, instr);
        if (same && sire_may_rewrite_at(run, instr->loc, "reused a value"))
            instr->output->scratch.pointer = same;
    }
    SIRE_EACH_INSTR (block, instr, version)
        update_inputs(instr);
    sire_remove_instrs(version, is_replaced, NULL);
    sire_map_free(&seen);
}

static void number_all(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next)
        number_values(run, version);
}

SIRE_PASS(.name = "value-number", .summary = "Reuse values that are computed twice",
          .takes = SIRE_STAGE_CFG, .run_global = number_all);
