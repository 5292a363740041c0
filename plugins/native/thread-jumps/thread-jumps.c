/* thread-jumps: where the way into a join decides the test that follows it, jumps straight to the
 * branch that the test would take. That branch is then a join point: code that several paths share,
 * and enter with their values in registers. Only the few cheap instructions before the test are
 * copied. */
#include "thread-jumps.h"

/* Each jump costs a walk over the version, so those of a large one are left. */
enum { MOST_COPIED = 4, MOST_LOOKED_AT = 12, MOST_WORK = 200000 };

typedef struct {
    sire_run *run;
    sire_version *version;
    sire_map makers;
} threader;

/* The join, as it runs after one predecessor. */
typedef struct {
    sire_map twins;
    sire_block copied; /* holds the instructions that do not fold */
    sire_block *target;
} path;

static sire_ssa *twin_of(const path *p, sire_ssa *value)
{
    sire_ssa *twin = sire_map_get(&p->twins, sire_key(value)).pointer;
    return twin ? twin : value;
}

static sire_input *input_from(const sire_instr *phi, const sire_block *from)
{
    sire_input *input = phi->inputs;
    while (input->from != from)
        input++;
    return input;
}

/* A promise that the predecessor has only just made is neither ready nor a word. */
static sire_ssa *fold_on_promise(const threader *t, const sire_block *from, const sire_instr *instr)
{
    sire_ssa *input = instr->inputs[0].value;
    const sire_instr *maker = sire_map_get(&t->makers, sire_key(input)).pointer;
    if (!maker || maker->op != SIRE_OP_PROM || maker->next != from->last)
        return NULL;
    bool is_test = instr->op == SIRE_OP_IS_READY || instr->op == SIRE_OP_IS_WORD;
    return is_test                     ? sire_new_ssa_const(t->run->program, sire_nat(0), NULL)
           : instr->op == SIRE_OP_PEEK ? input
                                       : NULL;
}

/* What stands for its output, or NULL if it may not be copied. */
static sire_ssa *follow(const threader *t, path *p, const sire_block *from, const sire_instr *old,
                        size_t *copies)
{
    sire_program *program = t->run->program;
    sire_instr *own = sire_add_instr(program, &(sire_block){0}, old->op, NULL, old->count);
    for (uint32_t i = 0; i < old->count; i++)
        own->inputs[i].value = twin_of(p, old->inputs[i].value);
    own->output = old->output;
    own->loc = old->loc;
    sire_ssa *known = sire_fold_instr(program, own, &t->makers);
    known = known ? known : fold_on_promise(t, from, own);
    const sire_op_info *info = sire_op_info_of(old->op);
    if (known || info->has_effects || !info->is_repeatable || old->op == SIRE_OP_CAST ||
        ++*copies > MOST_COPIED)
        return known;
    *(p->copied.first ? &p->copied.last->next : &p->copied.first) = own;
    p->copied.last = own;
    return own->output = sire_new_ssa(program, old->output->type, old->output->word);
}

/* Sets `target`, if the join's way out is known. */
static void trace(const threader *t, path *p, const sire_block *from, const sire_block *join)
{
    size_t copies = 0;
    size_t looked_at = 0;
    const sire_instr *end = join->last;
    for (const sire_instr *instr = join->first; instr->next; instr = instr->next) {
        sire_ssa *twin = instr->op == SIRE_OP_PHI ? input_from(instr, from)->value
                         : instr->output && instr->count > 0 && ++looked_at <= MOST_LOOKED_AT
                             ? follow(t, p, from, instr, &copies)
                             : NULL;
        if (!twin)
            return;
        sire_map_at(&p->twins, sire_key(instr->output))->pointer = twin;
    }
    const sire_ssa *test =
        end->targets[1] && end->count == 1 ? twin_of(p, end->inputs[0].value) : NULL;
    if (test && test->constant && sire_is_word_type(test->type))
        p->target = end->targets[test->constant == sire_nat(0)];
    else if (end->op == SIRE_OP_GOTO && looked_at == 0 && end->targets[0]->index > join->index)
        p->target = end->targets[0];
}

static void redirect(const threader *t, const path *p, sire_block *from, sire_block *join)
{
    sire_program *program = t->run->program;
    sire_instr **link = &from->first;
    while (*link != from->last)
        link = &(*link)->next;
    if (p->copied.first) {
        *link = p->copied.first;
        p->copied.last->next = from->last;
    }
    from->last->targets[0] = p->target;
    for (sire_instr *phi = p->target->first; phi->op == SIRE_OP_PHI; phi = phi->next)
        sire_add_input(program, phi, twin_of(p, input_from(phi, join)->value), from);
    repair_uses(program, t->version, join, from, &p->twins);
}

static bool starts_loop(const sire_block *join)
{
    for (uint32_t i = 0; i < join->first->count; i++)
        if (join->first->inputs[i].from->index >= join->index)
            return true;
    return false;
}

static bool thread_one(const threader *t, sire_block *join)
{
    if (join->first->op != SIRE_OP_PHI || join->first->count < 2 || starts_loop(join))
        return false;
    bool is_done = false;
    for (uint32_t i = 0; !is_done && i < join->first->count; i++) {
        sire_block *from = join->first->inputs[i].from;
        path p = {0};
        if (from->last->op == SIRE_OP_GOTO)
            trace(t, &p, from, join);
        is_done = p.target && sire_may_rewrite_at(t->run, join->last->loc, "threaded a jump");
        if (is_done)
            redirect(t, &p, from, join);
        sire_map_free(&p.twins);
    }
    return is_done;
}

static void thread_version(sire_run *run, sire_version *version)
{
    threader t = {.run = run, .version = version};
    size_t size = 0;
    sire_order_blocks(version);
    SIRE_EACH_INSTR (block, instr, version) {
        size++;
        if (instr->op == SIRE_OP_BUILD || instr->op == SIRE_OP_PROM)
            sire_map_at(&t.makers, sire_key(instr->output))->pointer = instr;
    }
    size_t work = size;
    for (sire_block *block = version->entry; block && size < UINT16_MAX; block = block->next)
        while (work < MOST_WORK && thread_one(&t, block))
            work += size;
    sire_map_free(&t.makers);
}

static void thread_jumps(sire_run *run, sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next)
        if (!sire_has_owners(version))
            thread_version(run, version);
}

SIRE_PASS(.name = "thread-jumps", .summary = "Jump past a test that the way into a join decides",
          .takes = SIRE_STAGE_CFG, .run_global = thread_jumps);
