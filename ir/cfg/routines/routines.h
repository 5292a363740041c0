/* Translates versions to the register code of src/runtime/eval/routine.h. attach.c gives laws their
 * routines, select.c chooses instructions and branches.c the jumps between them, allocate.c gives
 * them registers, and arrange.c their order. */
#ifndef IR_CFG_ROUTINES_H
#define IR_CFG_ROUTINES_H

#include "../../../src/runtime/eval/routine.h"

#include <sire/cfg.h>
#include <sire/pass.h>

/* A routine that is translated at its first call: a version, or what chooses among a global's. */
typedef struct {
    routine routine; /* first, so that a routine leads here */
    struct sire_attachment *attachment;
    const sire_global *global;
    sire_version *version; /* NULL for the choice */
    instruction waiting;
} lazy_routine;

struct sire_attachment {
    sire_program *program;
    bool checks;
    sire_arena arena;
    sire_map routines; /* by version, and by global */
    const void *const *labels;
    SIRE_VECTOR(code) replaced; /* as each was before */
    sire_values codes;
};

/* A variable is a number from 1. Any other operand is a value. */
typedef struct {
    uint32_t variable;
    value constant;
} draft_operand;

typedef struct {
    opcode op;
    uint32_t out, a, b; /* variables, or 0 */
    uint32_t yes, no;   /* labels, or 0 */
    uint32_t count;
    draft_operand *operands;
    instruction fields; /* all the others */
    bool is_cold;       /* it seldom runs */
} draft;

typedef struct {
    sire_arena arena;
    SIRE_VECTOR(draft) code;
    SIRE_VECTOR(uint32_t) labels; /* each one's place in the code */
    uint32_t variable_count;      /* the parameters come first */
} draft_routine;

routine *routine_of(sire_attachment *a, const sire_global *global, sire_version *version);
void select_instructions(const lazy_routine *source, draft_routine *d);
/* Completes each draft's `fields`, but for its code and the instructions that it goes to. */
void allocate_registers(const lazy_routine *source, draft_routine *d);
const instruction *arrange(sire_attachment *a, draft_routine *d);

#endif
