/* Variables, labels and drafts of instructions. */
#include "selector.h"

uint32_t new_variable(const selector *s)
{
    return ++s->d->variable_count;
}

uint32_t new_label(const selector *s)
{
    SIRE_PUSH(&s->d->labels, 0);
    return (uint32_t)s->d->labels.count;
}

void place_label(selector *s, uint32_t label)
{
    s->d->labels.items[label - 1] = (uint32_t)(s->last_label = s->d->code.count);
}

static uint32_t numbered(const selector *s, sire_map *map, const void *key,
                         uint32_t (*make)(const selector *))
{
    sire_slot *slot = sire_map_at(map, sire_key(key));
    return (uint32_t)(slot->number = slot->number ? slot->number : make(s));
}

uint32_t label_of(selector *s, const sire_block *block)
{
    return numbered(s, &s->labels, block, new_label);
}

draft *add_draft(const selector *s, draft made)
{
    made.operands = sire_arena_alloc(&s->d->arena, made.count * sizeof *made.operands);
    made.is_cold = s->is_cold;
    SIRE_PUSH(&s->d->code, made);
    return &s->d->code.items[s->d->code.count - 1];
}

draft_operand operand_of(selector *s, const sire_ssa *value)
{
    return (draft_operand){value->constant ? 0 : numbered(s, &s->variables, value, new_variable),
                           value->constant};
}

uint32_t load_into(const selector *s, uint32_t out, draft_operand source)
{
    add_draft(s, (draft){.op = source.variable ? DO_MOVE : DO_CONSTANT,
                         out,
                         source.variable,
                         .fields = {.constant = source.constant}});
    return out;
}

uint32_t variable_for(selector *s, const sire_ssa *value)
{
    draft_operand own = operand_of(s, value);
    return own.variable ? own.variable : load_into(s, new_variable(s), own);
}

uint32_t input_of(selector *s, const sire_instr *instr, uint32_t index)
{
    return variable_for(s, instr->inputs[index].value);
}

value word_input(const sire_instr *instr, uint32_t index)
{
    value constant = instr->inputs[index].value->constant;
    return constant && is_word(constant) ? constant : NULL;
}

draft *add_on_inputs(selector *s, opcode op, const sire_instr *instr, uint32_t first, uint32_t more)
{
    draft *made = add_draft(s, (draft){.op = op,
                                       instr->output ? variable_for(s, instr->output) : 0,
                                       .count = instr->count - first + more});
    for (uint32_t i = first; i < instr->count; i++)
        made->operands[i - first] = operand_of(s, instr->inputs[i].value);
    return made;
}

/* ---- Ownership ---- */

uint32_t flag_of(selector *s, const sire_ssa *value)
{
    return numbered(s, &s->flags, value, new_variable);
}

draft_operand ownership_of(selector *s, const sire_input *used)
{
    return used->consumed ? (draft_operand){flag_of(s, used->value), NULL}
                          : (draft_operand){0, word(0)};
}

void note_sharing(selector *s, const sire_instr *instr, const sire_input *used)
{
    if (used->value->owned && !used->consumed &&
        !sire_has_input(sire_op_info_of(instr->op)->borrowed, (size_t)(used - instr->inputs)))
        load_into(s, flag_of(s, used->value), (draft_operand){0, word(0)});
}
