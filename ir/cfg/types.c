/* The type lattice, and what each operation takes and gives. */
#include "cfg.h"

#define MANY UINT32_MAX

static const sire_op_info infos[SIRE_OP_COUNT] = {
    [SIRE_OP_ADD] = {"add", 2, 2, 3, 3, true, false},
    [SIRE_OP_SUB] = {"sub", 2, 2, 3, 3, true, false},
    [SIRE_OP_MUL] = {"mul", 2, 2, 3, 3, true, false},
    [SIRE_OP_DIV] = {"div", 2, 2, 3, 3, true, false},
    [SIRE_OP_MOD] = {"mod", 2, 2, 3, 3, true, false},
    [SIRE_OP_INC] = {"inc", 1, 1, 1, 1, true, false},
    [SIRE_OP_DEC] = {"dec", 1, 1, 1, 1, true, false},
    [SIRE_OP_BIT_AND] = {"bit_and", 2, 2, 3, 3, true, false},
    [SIRE_OP_BIT_OR] = {"bit_or", 2, 2, 3, 3, true, false},
    [SIRE_OP_BIT_XOR] = {"bit_xor", 2, 2, 3, 3, true, false},
    [SIRE_OP_EQL] = {"eql", 2, 2, 3, 0, true, true},
    [SIRE_OP_NEQ] = {"neq", 2, 2, 3, 0, true, true},
    [SIRE_OP_LTH] = {"lth", 2, 2, 3, 0, true, true},
    [SIRE_OP_LTE] = {"lte", 2, 2, 3, 0, true, true},
    [SIRE_OP_GTH] = {"gth", 2, 2, 3, 0, true, true},
    [SIRE_OP_GTE] = {"gte", 2, 2, 3, 0, true, true},
    [SIRE_OP_NOT] = {"not", 1, 1, 1, 1, true, false},
    [SIRE_OP_BIT] = {"bit", 1, 1, 1, 1, true, false},
    [SIRE_OP_IS_ZERO] = {"is_zero", 1, 1, 1, 1, true, false},
    [SIRE_OP_IS_NAT] = {"is_nat", 1, 1, 1, 1, true, false},
    [SIRE_OP_IS_APP] = {"is_app", 1, 1, 1, 1, true, false},
    [SIRE_OP_LEN] = {"len", 1, 1, 1, 1, true, false},
    [SIRE_OP_IDX] = {"idx", 2, 2, 3, 3, true, false},
    [SIRE_OP_CDR] = {"cdr", 1, 1, 1, 1, true, false},
    [SIRE_OP_SECOND] = {"second", 1, 1, 1, 1, true, false},
    [SIRE_OP_MUT] = {"mut", 3, 3, 5, 1, true, false},
    [SIRE_OP_BUILD] = {"build", 2, MANY, 1, 0, true, false},
    [SIRE_OP_PROM] = {"prom", 0, MANY, 0, 0, true, false},
    [SIRE_OP_FILL] = {"fill", 3, 3, 2, 0, false, true},
    [SIRE_OP_FORCE] = {"force", 1, 1, 0, 0, true, true},
    [SIRE_OP_PEEK] = {"peek", 1, 1, 0, 0, true, false},
    [SIRE_OP_IS_READY] = {"is_ready", 1, 1, 0, 1, true, false},
    [SIRE_OP_IS_WORD] = {"is_word", 1, 1, 0, 1, true, false},
    [SIRE_OP_CAST] = {"cast", 1, 1, 0, 0, true, false},
    [SIRE_OP_GUARD] = {"guard", 0, 0, 0, 0, false, true},
    [SIRE_OP_CALL] = {"call", 1, MANY, 0, 0, true, true},
    [SIRE_OP_APPLY] = {"apply", 2, MANY, 0, 0, true, true},
    [SIRE_OP_PHI] = {"phi", 1, MANY, 0, 0, true, false},
    [SIRE_OP_GOTO] = {"goto", 0, 0, 0, 0, false, true},
    [SIRE_OP_BR] = {"br", 1, 1, 1, 1, false, true},
    [SIRE_OP_CP] = {"cp", 1, 32, MANY, MANY, false, true},
    [SIRE_OP_RETURN] = {"return", 1, 1, 0, 0, false, true},
};

const sire_op_info *sire_op_info_of(sire_op op)
{
    return (unsigned)op < SIRE_OP_COUNT ? &infos[op] : NULL;
}

bool sire_ends_block(const sire_instr *instr)
{
    return instr->op >= SIRE_OP_GOTO || instr->is_tail;
}

bool sire_is_subtype(sire_type a, sire_type b)
{
    if (a.lazy && !b.lazy)
        return false;
    return a.kind == SIRE_TYPE_NOTHING || b.kind == SIRE_TYPE_ANY ||
           (a.kind == SIRE_TYPE_WORD && b.kind == SIRE_TYPE_NAT) ||
           (a.kind == b.kind && a.arity == b.arity);
}

sire_type sire_join_types(sire_type a, sire_type b)
{
    a.lazy = b.lazy = a.lazy || b.lazy;
    return sire_is_subtype(a, b)   ? b
           : sire_is_subtype(b, a) ? a
                                   : (sire_type){SIRE_TYPE_ANY, a.lazy, 0};
}

void sire_print_type(sire_type type, sire_text *out)
{
    static const char *const names[] = {"nothing", "word", "nat", "row", "fn", "any"};
    sire_text_puts(out, type.lazy ? "lazy?(" : "");
    sire_text_puts(out, (unsigned)type.kind < SIRE_COUNT(names) ? names[type.kind] : "?");
    if (type.kind == SIRE_TYPE_FN)
        sire_text_printf(out, "(%u)", type.arity);
    sire_text_puts(out, type.lazy ? ")" : "");
}

/* The type of a constant once it has `more` arguments, which must leave it unsaturated. */
static sire_type type_with_args(sire_value value, uint32_t more)
{
    uint64_t number = 0;
    sire_value head = sire_kind_of(value) == SIRE_APP ? sire_app_head(value) : value;
    uint32_t arity = sire_arity(value) - more;
    if (sire_kind_of(value) == SIRE_NAT && more == 0)
        return sire_nat_fits(value, &number) && number <= INT64_MAX
                   ? SIRE_WORD_TYPE
                   : (sire_type){.kind = SIRE_TYPE_NAT};
    if (sire_shape_of(value) == SIRE_ROW ||
        (arity == 1 && sire_shape_of(head) == SIRE_ROW_CONSTRUCTOR))
        return (sire_type){.kind = SIRE_TYPE_ROW};
    return (sire_type){SIRE_TYPE_FN, false, arity};
}

sire_type constant_type(sire_value value)
{
    return type_with_args(value, 0);
}

static sire_type input_type(const sire_instr *instr, uint32_t index)
{
    return instr->inputs[index].value->type;
}

static sire_type arithmetic_type(const sire_instr *instr)
{
    bool first = sire_is_word_type(input_type(instr, 0));
    bool last = sire_is_word_type(input_type(instr, instr->count - 1));
    bool stays_small = instr->op == SIRE_OP_BIT_AND ? first || last
                       : instr->op >= SIRE_OP_BIT_OR
                           ? first && last
                           : first && instr->op != SIRE_OP_ADD && instr->op != SIRE_OP_MUL &&
                                 instr->op != SIRE_OP_INC;
    return (sire_type){.kind = stays_small ? SIRE_TYPE_WORD : SIRE_TYPE_NAT};
}

sire_type sire_output_type(const sire_instr *instr)
{
    sire_type type = {.kind = SIRE_TYPE_NOTHING};
    if (instr->op <= SIRE_OP_BIT_XOR)
        return arithmetic_type(instr);
    if (instr->op <= SIRE_OP_LEN || instr->op == SIRE_OP_IS_READY || instr->op == SIRE_OP_IS_WORD)
        return SIRE_WORD_TYPE;
    switch (instr->op) {
    case SIRE_OP_MUT:
        return input_type(instr, 2);
    case SIRE_OP_BUILD:
        return type_with_args(instr->inputs[0].value->constant, instr->count - 1);
    case SIRE_OP_FORCE:
    case SIRE_OP_PEEK:
        type = input_type(instr, 0);
        type.lazy &= instr->op == SIRE_OP_PEEK;
        return type;
    case SIRE_OP_CAST:
        return instr->output->type;
    case SIRE_OP_PHI:
        for (uint32_t i = 0; i < instr->count; i++)
            type = sire_join_types(type, input_type(instr, i));
        return type;
    default:
        return instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY ? SIRE_ANY_TYPE
                                                                       : SIRE_LAZY_TYPE;
    }
}
