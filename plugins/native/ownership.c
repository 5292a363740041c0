/* ownership: lets an update write into its row instead of copying it.
 *
 * The result of `mut` or `build` is owned: nothing else points at it. Ownership moves on through
 * phis, forces and casts that are the value's last use, and any use that may keep the value ends
 * it. An update whose row is owned, and is not used again, consumes that row. With `calls`, it also
 * moves into a parameter that may be updated, and back out with the result. */
#include <sire/plugin.h>

/* A variable's scratch says that it may flow into an update. */

enum { MOST_OWNED_PARAMS = 64 };

static bool is_update(const sire_instr *instr)
{
    return instr->op == SIRE_OP_MUT;
}

/* `returns` if the function is to give its callers what it owns. */
static bool wants_owned(const sire_instr *instr, uint32_t input, bool returns)
{
    return sire_can_consume(instr, input) &&
           (is_update(instr) || instr->callee ||
            (instr->output ? instr->output->scratch.number : returns));
}

static void find_updated(sire_version *version, bool returns)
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
                bool is_new =
                    !value->constant && !value->scratch.number && wants_owned(instr, i, returns);
                value->scratch.number |= is_new;
                changed |= is_new;
            }
        }
    }
}

static bool take_ownership(sire_run *run, const sire_block *block, sire_instr *instr, bool returns)
{
    bool changed = false;
    for (uint32_t i = 0; i < instr->count; i++) {
        sire_input *input = &instr->inputs[i];
        if (!input->value->owned || input->consumed || !wants_owned(instr, i, returns) ||
            !sire_is_last_use(block, instr, input))
            continue;
        input->consumed =
            !is_update(instr) || sire_may_rewrite_at(run, instr->loc, "updated a row in place");
        changed |= input->consumed;
    }
    bool is_fresh = instr->callee ? instr->callee->versions->gives_owned
                                  : sire_op_info_of(instr->op)->is_fresh || changed;
    if (instr->output && instr->output->scratch.number && !instr->output->owned && is_fresh)
        changed = instr->output->owned = true;
    return changed;
}

static bool own_param(sire_global *global, uint32_t index)
{
    for (const sire_version *version = global->versions; version; version = version->next)
        if (!version->is_promise &&
            (version->params[index]->owned || sire_is_word_type(version->params[index]->type)))
            return false;
    for (const sire_version *version = global->versions; version; version = version->next)
        if (!version->is_promise)
            version->params[index]->owned = true;
    return true;
}

static void own_params(sire_run *run, sire_global *global)
{
    sire_version *baseline = global->versions;
    for (bool changed = true; changed;) {
        changed = false;
        find_updated(baseline, false);
        for (uint32_t i = 0; i < baseline->param_count && i < MOST_OWNED_PARAMS; i++)
            changed |= baseline->params[i]->scratch.number && own_param(global, i);
        if (changed)
            sire_changed(run);
    }
}

/* Fresh data is not worth it: only a function that updates, or calls one that does. */
static bool is_worth_giving(const sire_global *global)
{
    bool updates = false;
    SIRE_EACH_INSTR (block, instr, global->versions) {
        bool gives =
            instr->callee && instr->callee != global && instr->callee->versions->gives_owned;
        if (instr->is_tail && !gives && instr->callee != global)
            return false;
        updates |= gives || is_update(instr);
    }
    return updates;
}

static void own_rows_in(sire_run *run, sire_version *version, bool returns)
{
    find_updated(version, returns);
    for (bool changed = true; changed;) {
        changed = false;
        SIRE_EACH_INSTR (block, instr, version)
            changed |= take_ownership(run, block, instr, returns);
        if (changed)
            sire_changed(run);
    }
}

static void own_rows(sire_run *run, sire_global *global)
{
    bool has_calls = global->versions && sire_flag_option(run, "calls");
    bool returns = has_calls && is_worth_giving(global);
    if (has_calls)
        own_params(run, global);
    /* Only the first round shows whether the function's calls of itself give what they own. */
    for (int round = 0; round == 0 || (round == 1 && sire_gives_owned(global)); round++)
        for (sire_version *version = global->versions; version; version = version->next)
            own_rows_in(run, version, returns && !version->is_promise);
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            if (is_update(instr) && !instr->inputs[2].consumed)
                sire_remark(run, SIRE_MISSED, instr->loc, "this update copies its row, which %s",
                            instr->inputs[2].value->owned ? "is used again"
                                                          : "comes from elsewhere");
}

static const sire_option options[] = {
    {"calls", SIRE_FLAG, NULL, "Pass ownership to and from the functions that are called"},
    {0},
};

SIRE_PASS(.name = "ownership", .summary = "Update rows in place where nothing else sees them",
          .takes = SIRE_STAGE_CFG, .options = options, .run_global = own_rows);
