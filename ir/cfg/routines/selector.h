/* What the files that choose a version's instructions share. An owned variable has a flag beside
 * it, as in generated C. */
#ifndef IR_CFG_SELECTOR_H
#define IR_CFG_SELECTOR_H

#include "routines.h"

typedef struct {
    const lazy_routine *source;
    draft_routine *d;
    sire_map variables, flags, uses; /* by sire_ssa */
    sire_map labels;                 /* by block */
    uint32_t chain;                  /* the variable that holds it, in a profile */
    size_t last_label;               /* its place in the code */
    bool is_cold;
    bool gives_owned;
} selector;

/* ---- drafting.c ---- */

uint32_t new_variable(const selector *s);
uint32_t new_label(const selector *s);
uint32_t label_of(selector *s, const sire_block *block);
void place_label(selector *s, uint32_t label);
/* The caller fills in its operands. */
draft *add_draft(const selector *s, draft made);
/* Its operands are the inputs from `first` on, and then `more` for the caller to fill in. */
draft *add_on_inputs(selector *s, opcode op, const sire_instr *instr, uint32_t first,
                     uint32_t more);
draft_operand operand_of(selector *s, const sire_ssa *value);
uint32_t load_into(const selector *s, uint32_t out, draft_operand source);
/* A constant gets a new one. */
uint32_t variable_for(selector *s, const sire_ssa *value);
uint32_t input_of(selector *s, const sire_instr *instr, uint32_t index);
/* NULL unless it is a constant word. */
value word_input(const sire_instr *instr, uint32_t index);
uint32_t flag_of(selector *s, const sire_ssa *value);
draft_operand ownership_of(selector *s, const sire_input *used);
void note_sharing(selector *s, const sire_instr *instr, const sire_input *used);

/* ---- branches.c ---- */

bool is_test(const sire_instr *instr);
bool is_fused_with_branch(const selector *s, const sire_instr *instr);
void select_test_as_value(selector *s, const sire_instr *instr);
void select_edge(selector *s, const sire_block *from, const sire_block *to);
/* `test` is the instruction that gives the branch its input, if that is to be done here. */
void select_branch(selector *s, const sire_block *block, const sire_instr *test);

#endif
