/* cfg-fold: follows types forwards, also out of calls, and replaces each instruction whose result
 * they or its inputs' makers show. A branch on a constant becomes a jump. */
#include <sire/plugin.h>

typedef struct {
    sire_run *run;
    sire_map makers, replacements; /* by variable */
} folder;

static sire_ssa *current(const folder *f, sire_ssa *value)
{
    for (sire_ssa *next; (next = sire_map_get(&f->replacements, sire_key(value)).pointer);)
        value = next;
    return value;
}

static void update_inputs(const folder *f, sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++)
        instr->inputs[i].value = current(f, instr->inputs[i].value);
}

static sire_type narrowest_type(const sire_instr *instr)
{
    if (instr->op != SIRE_OP_CAST)
        return instr->callee ? sire_call_type(instr) : sire_output_type(instr);
    sire_type checked = instr->inputs[0].value->type;
    checked.lazy &= instr->output->type.lazy;
    return checked;
}

static void narrow(const folder *f, const sire_instr *instr)
{
    sire_type type = narrowest_type(instr);
    sire_type *own = &instr->output->type;
    if (type.kind == SIRE_TYPE_NOTHING || !sire_is_subtype(type, *own) ||
        sire_is_subtype(*own, type))
        return;
    *own = type;
    sire_changed(f->run);
}

static void decide_branch(const folder *f, sire_block *block)
{
    const sire_instr *end = block->last;
    const sire_ssa *test = end->targets[1] && end->count == 1 ? end->inputs[0].value : NULL;
    if (!test || !test->constant || !sire_is_word_type(test->type))
        return;
    sire_remove_edge(block, test->constant != sire_nat(0));
    sire_count(f->run, "decided a branch", 1);
    sire_changed(f->run);
}

static void fold(folder *f, sire_block *block, sire_instr *instr)
{
    update_inputs(f, instr);
    if (!instr->output) {
        if (instr == block->last)
            decide_branch(f, block);
        return;
    }
    sire_ssa *known = instr->op == SIRE_OP_PHI && instr->count == 1
                          ? instr->inputs[0].value
                          : sire_fold_instr(f->run->program, instr, &f->makers);
    if (known) {
        sire_map_at(&f->replacements, sire_key(instr->output))->pointer = known;
        sire_count(f->run, "folded an instruction", 1);
        sire_changed(f->run);
    } else {
        sire_map_at(&f->makers, sire_key(instr->output))->pointer = instr;
        narrow(f, instr);
    }
}

static bool is_replaced(void *data, sire_instr *instr)
{
    const folder *f = data;
    return instr->output && sire_map_get(&f->replacements, sire_key(instr->output)).pointer;
}

static void fold_version(sire_run *run, sire_version *version)
{
    folder f = {.run = run};
    sire_order_blocks(version);
    for (sire_block *block = version->entry; block; block = block->next)
        for (sire_instr *instr = block->first; instr; instr = instr->next)
            fold(&f, block, instr);
    SIRE_EACH_INSTR (block, instr, version)
        update_inputs(&f, instr);
    sire_remove_instrs(version, is_replaced, &f);
    sire_order_blocks(version);
    sire_map_free(&f.makers);
    sire_map_free(&f.replacements);
}

/* A narrower type can make a later cast ill-typed until its branch is gone, so there are no steps
 * for -opt-bisect-limit to stop between. */
static void fold_global(sire_run *run, sire_global *global)
{
    sire_find_results(global);
    for (sire_version *version = global->versions; version; version = version->next)
        if (!sire_has_owners(version))
            fold_version(run, version);
    sire_find_results(global);
}

SIRE_PASS(.name = "cfg-fold", .summary = "Narrow types, and fold what they and built data show",
          .takes = SIRE_STAGE_CFG, .run_global = fold_global);
