/* How each version is to be called: whether it may run through a long stream, and so must start
 * with nothing stale in sight, and how it gives its result. */
#include "c.h"

/* Inlined, such a loop would keep its caller's dead registers, and through them a whole stream. */
static bool may_consume_stream(const sire_version *version)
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

static bool calls_consumer(const c_writer *w, const sire_instr *instr)
{
    return instr->callee && sire_map_get(&w->consumers, sire_key(instr->callee)).number;
}

bool may_force_consumer(const c_writer *w, const sire_instr *instr)
{
    bool runs_code =
        instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY || instr->op == SIRE_OP_FORCE;
    for (uint32_t i = 0; runs_code && !instr->is_tail && i < instr->count; i++)
        if (sire_map_get(&w->consumers, sire_key(instr->inputs[i].value)).number)
            return true;
    return false;
}

bool waits_for_consumer(const c_writer *w, const sire_instr *instr)
{
    return (!instr->is_tail && calls_consumer(w, instr)) || may_force_consumer(w, instr);
}

static bool has_any(const c_writer *w, const sire_version *version,
                    bool (*is_such)(const c_writer *, const sire_instr *))
{
    SIRE_EACH_INSTR (block, instr, version)
        if (is_such(w, instr))
            return true;
    return false;
}

static void note_consuming_promises(c_writer *w, const sire_global *global)
{
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            if (instr->promise && has_any(w, instr->promise, calls_consumer))
                sire_map_at(&w->consumers, sire_key(instr->output))->number = true;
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

/* Tagging the result makes a tail call of it an ordinary one. That is harmless if the version makes
 * none itself, and takes no stream that its caller's frame could keep. */
static bool can_give_unboxed(const sire_global *global, const sire_version *version)
{
    bool can = !version->is_promise && !global->versions->gives_owned;
    for (uint32_t i = 0; i < version->param_count; i++)
        can &= sire_is_word_type(version->params[i]->type);
    for (const sire_block *block = version->entry; block; block = block->next) {
        const sire_instr *end = block->last;
        can &= end->op == SIRE_OP_RETURN ? sire_is_word_type(end->inputs[0].value->type)
                                         : !end->is_tail;
    }
    return can;
}

static uint64_t traits_of(const c_writer *w, const sire_global *global, const sire_version *version)
{
    uint64_t traits = may_consume_stream(version) ? MAY_CONSUME_STREAM : 0;
    if ((traits || has_any(w, version, waits_for_consumer)) && !calls_itself(global, version))
        return traits | NEEDS_CLEAN_START;
    return !parts_model(w, global) && can_give_unboxed(global, version) ? traits | GIVES_UNBOXED
                                                                        : traits;
}

static bool is_consumer(const c_writer *w, const sire_global *global, const sire_version *version)
{
    for (const sire_block *block = version->entry; block; block = block->next)
        if (calls_consumer(w, block->last))
            return true;
    return traits_of(w, global, version) & NEEDS_CLEAN_START || may_jump_to_itself(global, version);
}

/* A promise may wait for the function that made it, so that is looked at first. */
void find_traits(c_writer *w, const sire_global *global)
{
    bool consumes = false;
    note_consuming_promises(w, global);
    for (const sire_version *version = global->versions; version; version = version->next)
        consumes |= !version->is_promise && is_consumer(w, global, version);
    if (consumes)
        sire_map_at(&w->consumers, sire_key(global))->number = true;
    for (const sire_version *version = global->versions; version; version = version->next)
        sire_map_at(&w->traits, sire_key(version))->number = traits_of(w, global, version);
}

bool has_trait(const c_writer *w, const sire_version *version, trait wanted)
{
    return sire_map_get(&w->traits, sire_key(version)).number & wanted;
}
