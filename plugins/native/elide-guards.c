/* elide-guards: drops a version's stack check where the stack cannot run out without one.
 *
 * The runtime checks before it runs a promise or calls an unknown function, and leaves room for a
 * few frames past its limit. Direct calls go only to the function itself or to earlier ones. So a
 * check is needed just where a function calls itself, where its frame is large, or where it tops
 * a long chain of unchecked callees. */
#include <sire/plugin.h>

/* A global's scratch is the most unchecked frames that a call of it can stack up. */

enum { LONGEST_CHAIN = 16, MOST_INSTRS = 1000 };

static bool is_guard(void *data, sire_instr *instr)
{
    (void)data;
    return instr->op == SIRE_OP_GUARD;
}

/* A tail call of the function itself goes through the runtime, and so does not count. */
static uint64_t unchecked_frames(const sire_global *global, const sire_version *version)
{
    uint64_t deepest = 0;
    size_t size = 0;
    SIRE_EACH_INSTR (block, instr, version) {
        size += 1 + instr->count;
        uint64_t below = instr->callee ? instr->callee->scratch.number : 0;
        if (instr->callee == global && !version->is_promise)
            below = instr->is_tail ? 0 : LONGEST_CHAIN;
        deepest = below > deepest ? below : deepest;
    }
    return size > MOST_INSTRS ? LONGEST_CHAIN + 1 : deepest + 1;
}

static void elide(sire_run *run, sire_global *global, sire_version *version)
{
    uint64_t frames = unchecked_frames(global, version);
    bool has_guard = false;
    SIRE_EACH_INSTR (block, instr, version)
        has_guard |= is_guard(NULL, instr);
    if (has_guard &&
        (frames > LONGEST_CHAIN || !sire_may_rewrite(run, NULL, "dropped a stack check")))
        return;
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
