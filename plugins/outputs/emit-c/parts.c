/* Finds the functions that can give a small application as its parts, in registers, and the calls
 * that only take it apart again. Neither then allocates it. Any other result goes by whole. */
#include "c.h"

/* So that the parts, and the arguments, all fit in registers. */
enum { MOST_PARTS = 2, MOST_PARAMS = 6 };

bool is_returned_build(const sire_instr *instr)
{
    return instr->op == SIRE_OP_BUILD && instr->count <= 1 + MOST_PARTS &&
           instr->next->op == SIRE_OP_RETURN && instr->next->inputs[0].value == instr->output;
}

bool builds_alike(const sire_instr *a, const sire_instr *b)
{
    return a->count == b->count && a->inputs[0].value->constant == b->inputs[0].value->constant;
}

const sire_instr *parts_model(const c_writer *w, const sire_global *global)
{
    return sire_map_get(&w->parts_models, sire_key(global)).pointer;
}

/* A tail call must stay one, so it has to be of a function that gives the same parts. */
static const sire_instr *find_model(const c_writer *w, const sire_global *global)
{
    const sire_instr *model = NULL;
    if (global->versions->param_count > MOST_PARAMS || sire_gives_owned(global))
        return NULL;
    for (const sire_version *version = global->versions; version; version = version->next) {
        SIRE_EACH_INSTR (block, instr, version) {
            if (version->is_promise || !(instr->is_tail || is_returned_build(instr)))
                continue;
            const sire_instr *own = instr->is_tail ? parts_model(w, instr->callee) : instr;
            if (instr->is_tail && (!own || (model && !builds_alike(model, own))))
                return NULL;
            model = model ? model : own;
        }
    }
    return model;
}

sire_ssa *part_given_by(c_writer *w, const sire_instr *use, const sire_ssa *whole,
                        const sire_instr *model)
{
    sire_input inputs[] = {model->inputs[0], {.value = &w->parts[0]}, {.value = &w->parts[1]}};
    sire_instr build = {.op = SIRE_OP_BUILD, .inputs = inputs, .count = model->count};
    sire_map makers = {0};
    w->parts[0].type = w->parts[1].type = SIRE_LAZY_TYPE;
    sire_map_at(&makers, sire_key(whole))->pointer = &build;
    sire_ssa *part = sire_fold_instr(w->program, use, &makers);
    sire_map_free(&makers);
    return part == whole ? NULL : part;
}

void find_calls_for_parts(c_writer *w, const sire_version *version, sire_map *models)
{
    SIRE_EACH_INSTR (block, instr, version)
        if (instr->output && instr->callee && parts_model(w, instr->callee))
            sire_map_at(models, sire_key(instr->output))->pointer =
                (void *)parts_model(w, instr->callee);
    SIRE_EACH_INSTR (block, instr, version) {
        for (const sire_input *input = instr->inputs; input < instr->inputs + instr->count;
             input++) {
            const sire_instr *model = sire_map_get(models, sire_key(input->value)).pointer;
            if (model && !part_given_by(w, instr, input->value, model))
                sire_map_at(models, sire_key(input->value))->pointer = NULL;
        }
    }
}

static void note_wanted(c_writer *w, const sire_global *global, bool tail_calls, sire_map *wanted)
{
    for (const sire_version *version = global->versions; version; version = version->next) {
        sire_map models = {0};
        if (!tail_calls)
            find_calls_for_parts(w, version, &models);
        SIRE_EACH_INSTR (block, instr, version)
            if (instr->callee &&
                (tail_calls ? instr->is_tail && !version->is_promise
                            : sire_map_get(&models, sire_key(instr->output)).pointer != NULL))
                sire_map_at(wanted, sire_key(instr->callee))->number = true;
        sire_map_free(&models);
    }
}

/* A function keeps its model only if some caller wants the parts. Callers come after callees. */
void find_parts_models(c_writer *w)
{
    sire_map wanted = {0};
    SIRE_EACH_GLOBAL (global, w->program) {
        const sire_instr *model = global->scratch.number ? find_model(w, global) : NULL;
        if (model)
            sire_map_at(&w->parts_models, sire_key(global))->pointer = (void *)model;
    }
    for (const sire_item *item = w->program->last; item; item = item->previous) {
        const sire_global *global = item->global;
        if (!global || !global->scratch.number)
            continue;
        note_wanted(w, global, false, &wanted);
        if (sire_map_get(&wanted, sire_key(global)).number)
            note_wanted(w, global, true, &wanted);
        else if (parts_model(w, global))
            sire_map_at(&w->parts_models, sire_key(global))->pointer = NULL;
    }
    sire_map_free(&wanted);
}
