/* Copies a baseline into a version for words, following types forwards. Wherever arithmetic will
 * want a word and the value may be something else, such as a sum, a checkpoint guesses that it is
 * one. When a guess fails, a general copy of the rest of the round takes over, and goes round again
 * through an ordinary call. */
#include "specialize.h"

#include <stdlib.h>

enum { MOST_GUESSES = 12 };

/* One copy of the baseline's blocks: the fast one, or a general one that carries on from it. */
typedef struct copy {
    sire_run *run;
    sire_global *global;
    sire_version *baseline, *version;
    const struct copy *fast; /* NULL in the fast copy itself */
    sire_map values;
    sire_map starts, ends; /* the new blocks in which an old one begins and ends */
    sire_block *block;
    unsigned guesses;
} copy;

static sire_ssa *translated(const copy *c, sire_ssa *value)
{
    sire_ssa *found = value->constant ? value : sire_map_get(&c->values, sire_key(value)).pointer;
    return found || !c->fast ? found : translated(c->fast, value);
}

static void translate(copy *c, const sire_ssa *old, sire_ssa *new)
{
    sire_map_at(&c->values, sire_key(old))->pointer = new;
}

static sire_instr *emit(const copy *c, sire_op op, sire_ssa *const *inputs, size_t count,
                        const sire_instr *like)
{
    sire_instr *instr = sire_add_instr(c->run->program, c->block, op, inputs, count);
    instr->loc = like->loc;
    return instr;
}

static sire_block *start_of(copy *c, const sire_block *old)
{
    sire_slot *slot = sire_map_at(&c->starts, sire_key(old));
    if (!slot->pointer)
        slot->pointer = sire_add_block(c->run->program, c->version, old->word);
    return slot->pointer;
}

/* The loop's phis stand for the parameters, in order, so calling again is another way round. */
static void go_round(copy *c, const sire_block *from, const sire_instr *jump)
{
    const sire_block *loop = jump->targets[0];
    sire_ssa **args = sire_alloc(c->version->param_count, sizeof(sire_ssa *));
    bool stays_fast = !c->fast;
    const sire_instr *phi = loop->first;
    for (uint32_t i = 0; i < c->version->param_count; i++, phi = phi->next) {
        uint32_t edge = 0;
        while (phi->inputs[edge].from != from)
            edge++;
        args[i] = translated(c, phi->inputs[edge].value);
        stays_fast &= sire_is_subtype(args[i]->type, c->version->params[i]->type);
    }
    sire_instr *end = emit(c, stays_fast ? SIRE_OP_GOTO : SIRE_OP_CALL, args,
                           stays_fast ? 0 : c->version->param_count, jump);
    end->is_tail = !stays_fast;
    end->callee = stays_fast ? NULL : c->global;
    end->targets[0] = stays_fast ? start_of(c, loop) : NULL;
    sire_instr *new_phi = stays_fast ? end->targets[0]->first : NULL;
    for (uint32_t i = 0; new_phi && i < c->version->param_count; i++, new_phi = new_phi->next)
        sire_add_input(c->run->program, new_phi, args[i], c->block);
    free(args);
}

static sire_instr *emit_like(const copy *c, const sire_instr *old)
{
    sire_instr *instr = emit(c, old->op, NULL, old->count, old);
    for (uint32_t i = 0; i < old->count; i++)
        instr->inputs[i].value = translated(c, old->inputs[i].value);
    instr->is_tail = old->is_tail;
    instr->callee = old->callee;
    instr->promise = old->promise;
    return instr;
}

static void copy_ending(copy *c, const sire_block *from, const sire_instr *old)
{
    if (old->op == SIRE_OP_GOTO && old->targets[0]->index <= from->index) {
        go_round(c, from, old);
        return;
    }
    const sire_ssa *test = old->op == SIRE_OP_BR ? translated(c, old->inputs[0].value) : NULL;
    bool is_decided = test && test->constant == sire_nat(1);
    sire_instr *instr = is_decided ? emit(c, SIRE_OP_GOTO, NULL, 0, old) : emit_like(c, old);
    for (size_t i = 0; i < (is_decided ? 1 : 2) && old->targets[i]; i++)
        instr->targets[i] = start_of(c, old->targets[i]);
    sire_map_at(&c->ends, sire_key(from))->pointer = c->block;
}

/* The inputs come from the predecessors that this copy has reached. */
static sire_ssa *copy_phi(const copy *c, const sire_instr *old)
{
    sire_instr *phi = emit(c, SIRE_OP_PHI, NULL, 0, old);
    for (uint32_t i = 0; i < old->count; i++) {
        sire_block *end = sire_map_get(&c->ends, sire_key(old->inputs[i].from)).pointer;
        if (end && (end->last->targets[0] == c->block || end->last->targets[1] == c->block))
            sire_add_input(c->run->program, phi, translated(c, old->inputs[i].value), end);
    }
    return phi->output = sire_new_ssa(c->run->program, sire_output_type(phi), old->output->word);
}

/* Gives the new output, or what the types say that it must be. */
static sire_ssa *copy_instr(const copy *c, const sire_instr *old)
{
    sire_ssa *input = old->count ? translated(c, old->inputs[0].value) : NULL;
    if (input && (((old->op == SIRE_OP_FORCE || old->op == SIRE_OP_PEEK) && !input->type.lazy) ||
                  (old->op == SIRE_OP_CAST && (sire_is_subtype(input->type, old->output->type)))))
        return input;
    if (input && ((old->op == SIRE_OP_IS_READY && !input->type.lazy) ||
                  (old->op == SIRE_OP_IS_WORD && sire_is_word_type(input->type))))
        return sire_new_ssa_const(c->run->program, sire_nat(1), NULL);
    sire_instr *instr = emit_like(c, old);
    if (old->output)
        instr->output = sire_new_ssa(c->run->program, old->output->type, old->output->word);
    if (old->output)
        instr->output->type = sire_output_type(instr);
    return instr->output;
}

static void copy_from(copy *c, const sire_block *block, const sire_instr *instr);

static void guess_word(copy *c, const sire_block *block, const sire_instr *old)
{
    sire_program *program = c->run->program;
    sire_ssa *value = translated(c, old->output);
    bool may_be_word = !value->type.lazy && !sire_is_word_type(value->type) &&
                       sire_is_subtype(SIRE_WORD_TYPE, value->type);
    if (c->fast || !WANTED(old->output) || !may_be_word || c->guesses++ >= MOST_GUESSES)
        return;
    sire_ssa *holds = emit(c, SIRE_OP_IS_WORD, &value, 1, old)->output =
        sire_new_ssa(program, SIRE_WORD_TYPE, NULL);
    sire_instr *checkpoint = emit(c, SIRE_OP_CP, &holds, 1, old);
    copy general = {
        c->run,
        c->global,
        c->baseline,
        c->version,
        c,
        .block = sire_add_block(program, c->version, sire_word_of(program->context, "general"))};
    checkpoint->targets[1] = general.block;
    copy_from(&general, block, old->next);
    c->block = checkpoint->targets[0] =
        sire_add_block(program, c->version, sire_word_of(program->context, "word"));
    translate(c, old->output,
              emit(c, SIRE_OP_CAST, &value, 1, old)->output =
                  sire_new_ssa(program, SIRE_WORD_TYPE, value->word));
}

/* Blocks are in reverse postorder, so what a block needs has been copied before it. */
static void copy_from(copy *c, const sire_block *block, const sire_instr *instr)
{
    while (block) {
        for (; instr != block->last; instr = instr->next) {
            sire_ssa *output = instr->op == SIRE_OP_PHI ? copy_phi(c, instr) : copy_instr(c, instr);
            if (!instr->output)
                continue;
            translate(c, instr->output, output);
            if (instr->op != SIRE_OP_PHI || instr->next->op != SIRE_OP_PHI)
                guess_word(c, block, instr);
        }
        copy_ending(c, block, instr);
        do
            block = block->next;
        while (block && !(c->block = sire_map_get(&c->starts, sire_key(block)).pointer));
        instr = block ? block->first : NULL;
    }
    sire_map_free(&c->values);
    sire_map_free(&c->starts);
    sire_map_free(&c->ends);
}

void add_word_version(sire_run *run, sire_global *global, sire_version *last, const bool *words,
                      bool guesses)
{
    sire_version *baseline = global->versions;
    copy fast = {run, global, baseline, sire_add_version(run->program, global, last),
                 .guesses = guesses ? 0 : MOST_GUESSES};
    fast.version->param_count = baseline->param_count;
    fast.version->params =
        sire_arena_alloc(&run->program->arena, baseline->param_count * sizeof(sire_ssa *));
    for (uint32_t i = 0; i < baseline->param_count; i++) {
        const sire_ssa *param = baseline->params[i];
        fast.version->params[i] =
            sire_new_ssa(run->program, words[i] ? SIRE_WORD_TYPE : SIRE_LAZY_TYPE, param->word);
        translate(&fast, param, fast.version->params[i]);
    }
    fast.block = start_of(&fast, baseline->entry);
    copy_from(&fast, baseline->entry, baseline->entry->first);
    sire_order_blocks(fast.version);
}
