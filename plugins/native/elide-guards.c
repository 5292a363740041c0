/* elide-guards: drops a version's stack check where the stack cannot run out without one.
 *
 * The runtime checks before it runs a promise or calls an unknown function, and leaves room for a
 * few frames past its limit. Direct calls go only to the function itself or to earlier ones. So a
 * check is needed just where a function calls itself, where its frame is large, or where it tops
 * a long chain of unchecked callees. One that stays moves down to the calls, so that a base case
 * does not pay for it. */
#include <sire/plugin.h>

/* A global's scratch is the most unchecked frames that a call of it can stack up. */

enum { LONGEST_CHAIN = 16, MOST_INSTRS = 1000 };

static bool is_guard(void *data, sire_instr *instr)
{
    (void)data;
    return instr->op == SIRE_OP_GUARD;
}

/* Its frame may be too big to go unchecked. */
static bool is_large(const sire_version *version)
{
    size_t size = 0;
    SIRE_EACH_INSTR (block, instr, version)
        size += 1 + instr->count;
    return size > MOST_INSTRS;
}

/* A tail call of the function itself goes through the runtime, and so does not count. */
static uint64_t unchecked_frames(const sire_global *global, const sire_version *version)
{
    uint64_t deepest = 0;
    SIRE_EACH_INSTR (block, instr, version) {
        uint64_t below = instr->callee ? instr->callee->scratch.number : 0;
        if (instr->callee == global && !version->is_promise)
            below = instr->is_tail ? 0 : LONGEST_CHAIN;
        deepest = below > deepest ? below : deepest;
    }
    return is_large(version) ? LONGEST_CHAIN + 1 : deepest + 1;
}

static sire_block *block_above_calls(const sire_version *version)
{
    if (is_large(version))
        return NULL;
    sire_block *above = NULL;
    SIRE_EACH_INSTR (block, instr, version) {
        above = instr->callee && !above ? block : above;
        while (instr->callee && !sire_dominates(above, block))
            above = above->dominator;
    }
    return above;
}

static void sink(sire_run *run, sire_version *version, sire_instr *guard, const sire_block *from)
{
    sire_order_blocks(version);
    sire_block *to = block_above_calls(version);
    if (!to || to == from || !sire_may_rewrite(run, NULL, "moved a stack check down"))
        return;
    sire_remove_instrs(version, is_guard, NULL);
    sire_instr **place = &to->first;
    while (*place && (*place)->op == SIRE_OP_PHI)
        place = &(*place)->next;
    guard->next = *place;
    *place = guard;
}

static void elide(sire_run *run, sire_global *global, sire_version *version)
{
    uint64_t frames = unchecked_frames(global, version);
    SIRE_EACH_INSTR (block, instr, version) {
        if (!is_guard(NULL, instr))
            continue;
        if (frames > LONGEST_CHAIN)
            sink(run, version, instr, block);
        if (frames > LONGEST_CHAIN || !sire_may_rewrite(run, NULL, "dropped a stack check"))
            return;
    }
    sire_remove_instrs(version, is_guard, NULL);
    if (!version->is_promise && frames > global->scratch.number)
        global->scratch.number = frames;
}

/* Promises come last, since they may call the function. */
static void elide_guards(sire_run *run, sire_global *global)
{
    global->scratch.number = 0;
    for (int promises = 0; promises < 2; promises++)
        for (sire_version *version = global->versions; version; version = version->next)
            if (version->is_promise == promises)
                elide(run, global, version);
}

SIRE_PASS(.name = "elide-guards", .summary = "Drop the stack checks that are not needed",
          .takes = SIRE_STAGE_CFG, .run_global = elide_guards);
