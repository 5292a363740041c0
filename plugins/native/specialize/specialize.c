/* specialize: gives a recursive function a version for calls whose numeric arguments are words.
 *
 * With `calls`, any other function gets one for each context in which it is called: the set of its
 * numeric arguments that a caller knows to be words. */
#include "specialize.h"

#include <stdlib.h>

enum { MOST_INSTRS = 250, MOST_INSTRS_BY_CONTEXT = 80, MOST_CONTEXTS = 3 };

static const char DOES_NOT_RECUR[] = "it does not recur";

/* A global's scratch says that it may have versions by context. */

static bool wants_words(const sire_instr *instr, const sire_global *global, uint32_t input,
                        bool by_calls)
{
    if (instr->op == SIRE_OP_CALL)
        return (by_calls || instr->callee == global) &&
               WANTED(instr->callee->versions->params[input]);
    const sire_op_info *info = sire_op_info_of(instr->op);
    bool gives_input = instr->output && sire_has_input(info->hands_on, input) && !info->is_fresh;
    return gives_input ? WANTED(instr->output) : sire_has_input(info->numeric, input);
}

static void find_wanted(const sire_global *global, bool by_calls)
{
    sire_version *baseline = global->versions;
    for (uint32_t i = 0; i < baseline->param_count; i++)
        WANTED(baseline->params[i]) = false;
    SIRE_EACH_INSTR (block, instr, baseline)
        if (instr->output)
            WANTED(instr->output) = false;
    for (bool changed = true; changed;) {
        changed = false;
        SIRE_EACH_INSTR (block, instr, baseline) {
            for (uint32_t i = 0; i < instr->count; i++) {
                sire_ssa *value = instr->inputs[i].value;
                bool is_new =
                    !value->constant && !WANTED(value) && wants_words(instr, global, i, by_calls);
                WANTED(value) |= is_new;
                changed |= is_new;
            }
        }
    }
}

static bool is_param(const sire_version *baseline, uint32_t index, const sire_ssa *value)
{
    for (const sire_instr *instr = baseline->entry->first; instr; instr = instr->next)
        if (instr->op == SIRE_OP_FORCE && instr->output == value)
            return instr->inputs[0].value == baseline->params[index];
    return value == baseline->params[index];
}

/* Whether the only way back is to-cfg's loop, with a phi for each parameter. */
static bool is_plain_loop(const sire_version *baseline, const sire_block *loop)
{
    const sire_instr *phi = loop->first;
    for (uint32_t i = 0; i < baseline->param_count; i++, phi = phi->next)
        if (phi->op != SIRE_OP_PHI || !is_param(baseline, i, phi->inputs[0].value) ||
            phi->inputs[0].from != baseline->entry)
            return false;
    return phi->op != SIRE_OP_PHI && baseline->entry->last->op == SIRE_OP_GOTO;
}

/* Why the function gets no version, or NULL. */
static const char *obstacle(const sire_global *global)
{
    size_t size = 0;
    bool recurs = false;
    for (const sire_version *version = global->versions; version; version = version->next) {
        if (version != global->versions && !version->is_promise)
            return "it has one already";
        SIRE_EACH_INSTR (block, instr, version)
            recurs |= instr->callee == global;
    }
    SIRE_EACH_INSTR (block, instr, global->versions) {
        size++;
        for (size_t i = 0; i < 2; i++) {
            const sire_block *target = instr->targets[i];
            if (target && target->index <= block->index &&
                (instr->op != SIRE_OP_GOTO || !is_plain_loop(global->versions, target)))
                return "its loops are not those of to-cfg";
            recurs |= target && target->index <= block->index;
        }
    }
    return !recurs ? DOES_NOT_RECUR : size > MOST_INSTRS ? "it is too large" : NULL;
}

static size_t size_of(const sire_version *version)
{
    size_t size = 0;
    SIRE_EACH_INSTR (block, instr, version)
        size++;
    return size;
}

static void specialize_recursion(sire_run *run, sire_global *global, bool by_calls)
{
    sire_version *baseline = global->versions;
    sire_order_blocks(baseline);
    const char *why_not = obstacle(global);
    global->scratch.number = why_not == DOES_NOT_RECUR && !sire_has_owners(baseline) &&
                             size_of(baseline) <= MOST_INSTRS_BY_CONTEXT;
    bool *words = sire_alloc(baseline->param_count, sizeof *words);
    bool takes_numbers = false;
    if (!why_not || by_calls)
        find_wanted(global, by_calls);
    for (uint32_t i = 0; !why_not && i < baseline->param_count; i++)
        takes_numbers |= words[i] = WANTED(baseline->params[i]);
    if (!takes_numbers && !(by_calls && global->scratch.number))
        sire_remark(run, SIRE_MISSED, 0, "no version for words, since %s",
                    why_not ? why_not : "it computes with no parameter");
    if (takes_numbers && sire_may_rewrite(run, NULL, "made a version for words"))
        add_word_version(run, global, baseline, words, true);
    free(words);
}

/* Later versions are tried first, so one comes after all that take fewer words. NULL if there is no
 * room for it, or no need. */
static sire_version *place_for(const sire_global *callee, const bool *words)
{
    sire_version *place = NULL;
    size_t contexts = 0;
    for (sire_version *version = callee->versions; version && !version->is_promise;
         version = version->next) {
        bool takes_more = false;
        bool takes_fewer = false;
        for (uint32_t i = 0; i < version->param_count; i++) {
            takes_more |= sire_is_word_type(version->params[i]->type) && !words[i];
            takes_fewer |= !sire_is_word_type(version->params[i]->type) && words[i];
        }
        if ((!takes_more && !takes_fewer) || contexts++ == MOST_CONTEXTS)
            return NULL;
        place = takes_fewer ? version : place;
    }
    return place;
}

static void specialize_call(sire_run *run, const sire_instr *call)
{
    bool *words = sire_alloc(call->count, sizeof *words);
    for (uint32_t i = 0; i < call->count; i++)
        words[i] = WANTED(call->callee->versions->params[i]) &&
                   sire_is_word_type(call->inputs[i].value->type);
    sire_version *place = place_for(call->callee, words);
    if (place && sire_may_rewrite_at(run, call->loc, "made a version for the context of a call"))
        add_word_version(run, call->callee, place, words, false);
    free(words);
}

/* Callers come after callees, and a new version has calls of its own, so contexts go backwards. */
static void specialize(sire_run *run, sire_program *program)
{
    bool by_calls = sire_flag_option(run, "calls");
    SIRE_EACH_GLOBAL (global, program) {
        run->global = global;
        if (global->versions)
            specialize_recursion(run, global, by_calls);
    }
    for (const sire_item *item = program->last; by_calls && item; item = item->previous) {
        run->global = item->global;
        for (const sire_version *version = item->global ? item->global->versions : NULL; version;
             version = version->next)
            SIRE_EACH_INSTR (block, instr, version)
                if (instr->callee && instr->callee->scratch.number)
                    specialize_call(run, instr);
    }
}

static const sire_option options[] = {
    {"calls", SIRE_FLAG, NULL, "Also add versions for the contexts in which functions are called"},
    {0},
};

SIRE_PASS(.name = "specialize", .summary = "Add versions for arguments that are words",
          .takes = SIRE_STAGE_CFG, .options = options, .run_program = specialize);
