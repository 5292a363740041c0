/* Checks a global's versions: their shape, then dominance, phis, types and ownership. */
#include "cfg.h"

#include <stdlib.h>

#define WRONG_TYPE "may give a value that is not of its output's type"

typedef struct {
    verifier *v;
    const sire_global *global;
    sire_version *version;
    sire_map own_versions;
    uint32_t stamp;
    const sire_instr *own_owned_call; /* which can be judged only at the end */
} checker;

static sire_loc place(const checker *c, const sire_instr *instr)
{
    return instr && instr->loc ? instr->loc : c->version->loc;
}

static void report(const checker *c, const sire_instr *instr, const char *promise)
{
    const sire_op_info *info = instr ? sire_op_info_of(instr->op) : NULL;
    broken(c->v, place(c, instr), "in #%u, %s%s%s%s", c->version->number, info ? "'" : "",
           info ? info->name : "", info ? "' " : "", promise);
}

static bool require(const checker *c, bool holds, const sire_instr *instr, const char *promise)
{
    if (!holds)
        report(c, instr, promise);
    return holds;
}

static void define(const checker *c, sire_ssa *value, sire_block *block, uint32_t position,
                   const sire_instr *instr)
{
    if (!require(c, value && !value->constant && value->library.stamp != c->stamp, instr,
                 "defines no variable, or one that is defined twice"))
        return;
    value->library.stamp = c->stamp;
    value->library.block = block;
    value->library.position = position;
}

static void check_shape(const checker *c, const sire_block *block, const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    if (!require(c, info && info->is_instruction, NULL, "an instruction is of no known kind"))
        return;
    bool is_call = instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY;
    size_t targets = info->targets;
    require(c, instr->count >= info->fewest_inputs && instr->count <= info->most_inputs, instr,
            "has the wrong number of inputs");
    require(c, is_call || !instr->is_tail, instr, "is no call, so it cannot be a tail call");
    require(c, (instr->output != NULL) == (info->has_output && !instr->is_tail), instr,
            instr->output ? "gives nothing to name" : "needs an output");
    require(
        c,
        sire_ends_block(instr) == (instr == block->last) && !instr->next == (instr == block->last),
        instr,
        instr->next ? "is in the middle of a block" : "is last in a block, but does not end it");
    require(c, instr->op == SIRE_OP_PHI || !instr->next || instr->next->op != SIRE_OP_PHI, instr,
            "comes before a phi");
    require(c, targets < 2 || instr->targets[0] != instr->targets[1], instr,
            "has one target twice");
    for (size_t i = 0; i < 2; i++) {
        const sire_block *target = instr->targets[i];
        require(c,
                i < targets
                    ? target && target->library.stamp == c->stamp && target != c->version->entry
                    : !target,
                instr, "goes to the entry, or to no block of this version");
    }
    for (uint32_t i = 0; i < instr->count; i++)
        require(c, instr->inputs[i].value != NULL, instr, "lacks an input");
}

static void check_shapes(checker *c)
{
    sire_version *version = c->version;
    uint32_t count = 0;
    c->stamp = fresh_stamp();
    require(c, version->entry != NULL, NULL, "there is no block");
    for (sire_block *block = version->entry; block; block = block->next, count++) {
        block->library.stamp = c->stamp;
        require(c, block->first != NULL, NULL, "a block is empty");
    }
    for (uint32_t i = 0; i < version->param_count; i++)
        define(c, version->params[i], version->entry, 0, NULL);
    uint32_t position = 0;
    SIRE_EACH_INSTR (block, instr, version) {
        check_shape(c, block, instr);
        if (instr->output)
            define(c, instr->output, block, ++position, instr);
    }
    if (!c->v->broken)
        require(c, find_dominators(version) == count, NULL, "a block cannot be reached");
}

/* `position` is the number of definitions before the use. */
static void check_input(const checker *c, const sire_block *block, uint32_t position,
                        const sire_instr *instr, const sire_input *input)
{
    const sire_ssa *value = input->value;
    if (value->constant) {
        const sire_global *named = value->global;
        require(c,
                !named || ((named == c->global || record_of(named)->verified == c->v->stamp) &&
                           sire_known_value(named) == value->constant),
                instr, "names a global that is not an earlier one with that value");
        require(c, sire_is_subtype(constant_type(value->constant), value->type), instr,
                "has a constant of the wrong type");
        return;
    }
    const sire_block *at = instr->op == SIRE_OP_PHI ? input->from : block;
    require(c,
            value->library.stamp == c->stamp && sire_dominates(value->library.block, at) &&
                (value->library.block != at || instr->op == SIRE_OP_PHI ||
                 value->library.position <= position),
            instr, "uses a variable whose definition does not dominate it");
}

static void check_phi(const checker *c, const sire_block *block, const sire_instr *phi)
{
    sire_map seen = {0};
    bool matches = phi->count == block->predecessor_count;
    for (uint32_t i = 0; i < phi->count && matches; i++) {
        const sire_block *from = phi->inputs[i].from;
        matches = from && from->library.stamp == block->library.stamp &&
                  (from->last->targets[0] == block || from->last->targets[1] == block) &&
                  !sire_map_at(&seen, sire_key(from))->number++;
    }
    sire_map_free(&seen);
    require(c, matches, phi, "needs one input from each predecessor of its block");
}

static void check_operands(const checker *c, const sire_instr *instr)
{
    const sire_version *promise = instr->promise;
    const sire_global *callee = instr->callee;
    const sire_ssa *first = instr->count ? instr->inputs[0].value : NULL;
    if (instr->op == SIRE_OP_BUILD)
        require(c,
                first && first->constant && sire_kind_of(first->constant) != SIRE_APP &&
                    sire_arity(first->constant) >= instr->count,
                instr, "needs a constant head, and fewer arguments than that runs on");
    if (instr->op == SIRE_OP_CALL)
        require(c,
                callee && callee->versions &&
                    (callee == c->global || record_of(callee)->verified == c->v->stamp) &&
                    callee->versions->param_count == instr->count,
                instr, "needs this function or an earlier one, with just its arguments");
    if (instr->op == SIRE_OP_PROM &&
        require(c,
                promise && sire_map_get(&c->own_versions, sire_key(promise)).number &&
                    promise->is_promise && promise->param_count == instr->count,
                instr, "needs a promise of this function, with just its arguments"))
        for (uint32_t i = 0; i < instr->count; i++)
            require(c, sire_is_subtype(instr->inputs[i].value->type, promise->params[i]->type),
                    instr, "has an input that is not of its parameter's type");
}

static void check_types(const checker *c, const sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count && i < 32; i++)
        require(c,
                !(sire_op_info_of(instr->op)->evaluated >> i & 1) ||
                    !instr->inputs[i].value->type.lazy,
                instr, "has a lazy input that it needs evaluated; force it first");
    if (!instr->output || c->v->broken)
        return;
    if (instr->op == SIRE_OP_CAST)
        require(c, sire_is_subtype(instr->output->type, instr->inputs[0].value->type), instr,
                "must narrow its input's type");
    if (instr->op != SIRE_OP_CALL)
        require(c, sire_is_subtype(sire_output_type(instr), instr->output->type), instr,
                WRONG_TYPE);
}

/* A function may call itself, so these wait until all its versions are known to be whole. */
static void check_results(checker *c)
{
    sire_find_results(c->global);
    for (c->version = c->global->versions; c->version; c->version = c->version->next)
        SIRE_EACH_INSTR (block, instr, c->version)
            if (instr->op == SIRE_OP_CALL && instr->output)
                require(c, sire_is_subtype(sire_call_type(instr), instr->output->type), instr,
                        WRONG_TYPE);
}

static void check_ownership(const checker *c, const sire_block *block, const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    require(c,
            !instr->output || !instr->output->owned || info->hands_on || info->is_fresh ||
                instr->callee == c->global ||
                (instr->callee && instr->callee->versions->gives_owned),
            instr, "cannot give an owned value");
    for (uint32_t i = 0; i < instr->count; i++) {
        const sire_input *input = &instr->inputs[i];
        if (input->consumed &&
            require(c,
                    sire_can_consume(instr, i) &&
                        !(instr->op == SIRE_OP_RETURN && c->version->is_promise),
                    instr, "cannot consume that input") &&
            require(c, input->value->owned, instr, "consumes a value that is not owned"))
            require(c, sire_is_last_use(block, instr, input), instr,
                    "consumes a value that is used again");
    }
}

static void check_params(const checker *c)
{
    const sire_version *version = c->version;
    bool is_baseline = version == c->global->versions;
    sire_value law = sire_known_value(c->global);
    law = sire_kind_of(law) == SIRE_PIN ? sire_pin_item(law) : law;
    require(c, !is_baseline || !version->is_promise, NULL, "the baseline is a promise");
    require(c,
            version->is_promise ||
                (sire_kind_of(law) == SIRE_LAW && sire_arity(law) == version->param_count),
            NULL, "the global's value is no law of as many parameters");
    for (uint32_t i = 0; i < version->param_count && !c->v->broken; i++) {
        sire_type type = version->params[i]->type;
        require(c,
                version->is_promise
                    ? !version->params[i]->owned
                    : version->params[i]->owned == c->global->versions->params[i]->owned &&
                          (i < 64 || !version->params[i]->owned),
                NULL, "a parameter is owned, but not in the baseline and each version alone");
        require(c,
                version->is_promise || sire_is_subtype(SIRE_LAZY_TYPE, type) ||
                    (!is_baseline && sire_is_word_type(type)),
                NULL,
                is_baseline ? "the baseline has a typed parameter"
                            : "a parameter has a type other than word");
    }
}

static void check_version(checker *c)
{
    check_shapes(c);
    if (!c->v->broken)
        check_params(c);
    uint32_t position = 0;
    SIRE_EACH_INSTR (block, instr, c->version) {
        if (instr->op == SIRE_OP_PHI && !c->v->broken)
            check_phi(c, block, instr);
        for (uint32_t i = 0; i < instr->count && !c->v->broken; i++)
            check_input(c, block, position, instr, &instr->inputs[i]);
        if (c->v->broken)
            return;
        check_operands(c, instr);
        if (c->v->broken)
            return;
        check_types(c, instr);
        check_ownership(c, block, instr);
        if (instr->callee == c->global && instr->output && instr->output->owned)
            c->own_owned_call = instr;
        position += instr->output != NULL;
    }
}

void verify_versions(verifier *v, const sire_global *global)
{
    checker c = {.v = v, .global = global};
    uint32_t number = 0;
    for (sire_version *version = global->versions; version; version = version->next) {
        sire_map_at(&c.own_versions, sire_key(version))->number = true;
        version->number = ++number;
    }
    for (c.version = global->versions; c.version && !v->broken; c.version = c.version->next)
        check_version(&c);
    if (!v->broken)
        check_results(&c);
    if (!v->broken && !sire_gives_owned(global) && c.own_owned_call)
        broken(v, c.own_owned_call->loc,
               "a call gives an owned value, but this function gives none");
    sire_map_free(&c.own_versions);
}
