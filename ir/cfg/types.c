/* The type lattice, and the type that each instruction gives. */
#include "cfg.h"

bool sire_ends_block(const sire_instr *instr)
{
    return sire_op_info_of(instr->op)->ends_block || instr->is_tail;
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
    bool never_runs = sire_kind_of(head) == SIRE_NAT && sire_arity(head) == SIRE_HUGE_ARITY;
    return never_runs ? SIRE_ANY_TYPE : (sire_type){SIRE_TYPE_FN, false, arity};
}

sire_type constant_type(sire_value value)
{
    return type_with_args(value, 0);
}

static sire_type input_type(const sire_instr *instr, uint32_t index)
{
    return instr->inputs[index].value->type;
}

static sire_type type_by_row(const sire_instr *instr)
{
    const sire_type nat = {.kind = SIRE_TYPE_NAT};
    uint32_t words = 0;
    for (uint32_t i = 0; i < instr->count; i++)
        words += sire_is_word_type(input_type(instr, i));
    const sire_op_info *info = sire_op_info_of(instr->op);
    switch (info->late_result ? info->late_result : info->result) {
    case SIRE_GIVES_EVALUATED:
        return SIRE_ANY_TYPE;
    case SIRE_GIVES_ROW:
        return (sire_type){.kind = SIRE_TYPE_ROW};
    case SIRE_GIVES_WORD:
        return SIRE_WORD_TYPE;
    case SIRE_GIVES_NAT:
        return nat;
    case SIRE_GIVES_AT_MOST_FIRST:
        return sire_is_word_type(input_type(instr, 0)) ? SIRE_WORD_TYPE : nat;
    case SIRE_GIVES_AT_MOST_EACH:
        return words > 0 ? SIRE_WORD_TYPE : nat;
    case SIRE_GIVES_NO_WIDER:
        return words == instr->count ? SIRE_WORD_TYPE : nat;
    default:
        return SIRE_LAZY_TYPE;
    }
}

sire_type sire_output_type(const sire_instr *instr)
{
    sire_type type = {.kind = SIRE_TYPE_NOTHING};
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
    case SIRE_OP_MIN:
    case SIRE_OP_MAX:
    case SIRE_OP_PHI:
        for (uint32_t i = 0; i < instr->count; i++)
            type = sire_join_types(type, input_type(instr, i));
        return type;
    default:
        return type_by_row(instr);
    }
}

static bool suits(const sire_instr *call, const sire_version *version)
{
    bool does = !version->is_promise;
    for (uint32_t i = 0; does && i < call->count; i++)
        does = sire_is_subtype(input_type(call, i), version->params[i]->type);
    return does;
}

const sire_version *sire_certain_version(const sire_instr *call)
{
    const sire_version *certain = NULL;
    for (const sire_version *version = call->callee->versions; version; version = version->next)
        certain = version->is_promise ? certain : suits(call, version) ? version : NULL;
    return certain;
}

/* Each version that suits the inputs says something true, whichever of them runs. */
sire_type sire_call_type(const sire_instr *call)
{
    sire_type narrowest = SIRE_ANY_TYPE;
    for (const sire_version *version = call->callee->versions; version; version = version->next)
        if (suits(call, version) && version->result.kind != SIRE_TYPE_NOTHING &&
            sire_is_subtype(version->result, narrowest))
            narrowest = version->result;
    return narrowest;
}

void sire_find_results(const sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next) {
        sire_type result = {.kind = SIRE_TYPE_NOTHING};
        for (const sire_block *block = version->entry; block; block = block->next) {
            const sire_instr *end = block->last;
            if (end->op == SIRE_OP_RETURN)
                result = sire_join_types(result, input_type(end, 0));
            else if (end->is_tail && end->callee != global)
                result = sire_join_types(result, end->callee ? sire_call_type(end) : SIRE_ANY_TYPE);
            else if (end->is_tail && version != global->versions)
                result = sire_join_types(result, global->versions->result);
        }
        result.lazy = false;
        version->result = result;
    }
}
