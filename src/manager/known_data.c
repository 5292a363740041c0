/* What the optimisers can tell about data, and about the branches that test it. */
#include <sire/known.h>

#include <stdlib.h>

/* So that each question costs only so much. */
enum { MOST_DEPTH = 6, MOST_HOPS = 32 };

static const sire_op_info *operation_of(sire_run *run, const sire_expr *e)
{
    const sire_op_info *info =
        e->kind == SIRE_CALL ? sire_op_info_of(sire_op_of(run, e->call.callee)) : NULL;
    return info && e->call.count >= info->jet->arity ? info : NULL;
}

/* ---- Data ---- */

static sire_data data_of_value(sire_value value)
{
    bool is_app = sire_kind_of(value) == SIRE_APP;
    return (sire_data){is_app ? sire_app_head(value) : value,
                       is_app ? (uint32_t)sire_app_count(value) : 0, .start = value};
}

static sire_part part_within(sire_run *run, const sire_expr *e, unsigned depth);

static sire_data data_within(sire_run *run, const sire_expr *e, unsigned depth)
{
    sire_data found = {0};
    for (unsigned hops = 0; hops < MOST_HOPS; hops++) {
        found.is_global |= e->kind == SIRE_GLOBAL;
        if (e->kind == SIRE_GLOBAL)
            e = e->global->code;
        else if (e->kind == SIRE_VAR && e->var->kind == SIRE_LET)
            e = (found.let = e->var)->value;
        else
            break;
    }
    if (e->kind != SIRE_CALL)
        return e->kind == SIRE_CONST ? data_of_value(e->constant.value) : (sire_data){0};
    sire_value start = sire_constant_of(e->call.callee);
    if (start && e->call.count < sire_arity(start)) {
        sire_data held = data_of_value(start);
        return (sire_data){held.head, held.count + e->call.count,
                           start,     (sire_expr *)e,
                           found.let, found.is_global};
    }
    sire_part part = depth ? part_within(run, e, depth - 1) : (sire_part){0};
    if (!part.slot)
        return part.constant ? data_of_value(part.constant) : (sire_data){0};
    /* Code inside another's argument is shared, as a global's is, and has no let to go by. */
    sire_data inner = data_within(run, *part.slot, depth - 1);
    inner.is_global |= part.whole.is_global || !inner.let;
    return inner;
}

sire_data sire_data_of(sire_run *run, const sire_expr *e)
{
    return data_within(run, e, MOST_DEPTH);
}

static sire_part number(uint64_t n)
{
    return (sire_part){.constant = sire_nat(n)};
}

sire_part sire_argument_of(sire_data data, size_t index)
{
    uint32_t held = data.count - (data.call ? data.call->call.count : 0);
    if (index >= data.count)
        return number(0);
    return index < held ? (sire_part){.constant = sire_app_args(data.start)[index]}
                        : (sire_part){.slot = &data.call->call.args[index - held], .whole = data};
}

static bool is_nat(sire_data data)
{
    return data.count == 0 && sire_kind_of(data.head) == SIRE_NAT;
}

static bool is_zero(sire_data data)
{
    return data.count == 0 && data.head == sire_nat(0);
}

static bool is_true(sire_data data)
{
    return is_nat(data) && !is_zero(data);
}

static uint64_t index_of(sire_data data)
{
    uint64_t index = UINT64_MAX;
    return is_nat(data) && sire_nat_fits(data.head, &index) ? index : UINT64_MAX;
}

static sire_part item_of(sire_data row, uint64_t index)
{
    return index < row.count ? sire_argument_of(row, row.count - 1 - index) : number(0);
}

static sire_part unary_part(sire_op op, sire_data x)
{
    if (op >= SIRE_OP_REAVER_IX0 && op <= SIRE_OP_REAVER_IX7)
        return sire_argument_of(x, op - SIRE_OP_REAVER_IX0);
    switch (op) {
    case SIRE_OP_IS_NAT:
        return number(is_nat(x));
    case SIRE_OP_IS_APP:
        return number(x.count > 0);
    case SIRE_OP_IS_ZERO:
    case SIRE_OP_REAVER_TRUTH:
        return number(is_zero(x) == (op == SIRE_OP_IS_ZERO));
    case SIRE_OP_BIT:
    case SIRE_OP_NOT:
        return number(is_true(x) == (op == SIRE_OP_BIT));
    case SIRE_OP_LEN:
        return number(x.count);
    case SIRE_OP_HEAD:
    case SIRE_OP_REAVER_HD:
        return (sire_part){.constant = x.head};
    case SIRE_OP_DATA_TAG:
        return is_nat(x) ? (sire_part){.constant = x.head} : item_of(x, 0);
    case SIRE_OP_CDR:
        return x.count > 0 || is_nat(x) ? item_of(x, 0) : (sire_part){0};
    case SIRE_OP_REAVER_LAST:
        return item_of(x, 0);
    default:
        return (sire_part){0};
    }
}

static sire_part binary_part(sire_op op, sire_data x, sire_data y)
{
    if (op == SIRE_OP_GET)
        return binary_part(SIRE_OP_IDX, y, x);
    if ((op == SIRE_OP_IDX || op == SIRE_OP_REAVER_IX) && is_nat(x))
        return op == SIRE_OP_IDX ? item_of(y, index_of(x)) : sire_argument_of(y, index_of(x));
    bool is_same = is_nat(x) && is_nat(y) && sire_compare(x.head, y.head) == 0;
    if ((op == SIRE_OP_EQL || op == SIRE_OP_NEQ) && (is_nat(x) || is_nat(y)))
        return number(is_same == (op == SIRE_OP_EQL));
    if ((op == SIRE_OP_REAVER_EQ || op == SIRE_OP_REAVER_NE) && is_nat(x) && is_nat(y))
        return number(is_same == (op == SIRE_OP_REAVER_EQ));
    return (sire_part){0};
}

static sire_part part_within(sire_run *run, const sire_expr *e, unsigned depth)
{
    const sire_op_info *info = operation_of(run, e);
    if (!info || info->cost == SIRE_COSTLY || e->call.count != info->jet->arity)
        return (sire_part){0};
    sire_data last = data_within(run, e->call.args[e->call.count - 1], depth);
    sire_data first =
        e->call.count > 1 && last.head ? data_within(run, e->call.args[0], depth) : last;
    if (!first.head)
        return (sire_part){0};
    return e->call.count > 1
               ? binary_part(info->jet->op, first, last)
               : unary_part(info->same_as.operands[0] ? info->same_as.op : info->jet->op, first);
}

sire_part sire_known_part(sire_run *run, const sire_expr *e)
{
    return part_within(run, e, MOST_DEPTH);
}

/* ---- Order and cost ---- */

sire_expr **sire_first_operand(sire_run *run, const sire_expr *e)
{
    if (e->kind != SIRE_CALL)
        return NULL;
    const sire_op_info *info = operation_of(run, e);
    if (!info)
        return sire_plain_arity(e->call.callee) ? NULL : sire_child(e, 0);
    const uint8_t *order = info->jet->order;
    while (*order && sire_constant_of(e->call.args[*order - 1]))
        order++;
    return *order ? &e->call.args[*order - 1] : NULL;
}

bool sire_forces_first(sire_run *run, const sire_expr *e, const sire_var *var)
{
    for (unsigned hops = 0; e && hops < MOST_HOPS; hops++) {
        if (e->kind == SIRE_VAR && e->var == var)
            return true;
        sire_expr **first = sire_first_operand(run, e);
        e = first                                             ? *first
            : e->kind == SIRE_BLOCK                           ? e->block.result
            : e->kind == SIRE_VAR && e->var->kind == SIRE_LET ? e->var->value
                                                              : NULL;
    }
    return false;
}

static bool is_cheap_within(sire_run *run, const sire_expr *e, unsigned depth)
{
    if (e->kind != SIRE_CALL)
        return sire_is_atom(e) || e->kind == SIRE_FN;
    const sire_op_info *info = operation_of(run, e);
    bool is_quick = info && e->call.count == info->jet->arity && info->cost != SIRE_COSTLY &&
                    (info->cost == SIRE_CHEAP || e->call.count == 1 ||
                     sire_constant_of(e->call.args[0]) || sire_constant_of(e->call.args[1]));
    bool is_cheap = depth > 0 && (is_quick || sire_is_partial_call(e));
    for (uint32_t i = 0; is_cheap && sire_child(e, i); i++)
        is_cheap = is_cheap_within(run, *sire_child(e, i), depth - 1);
    return is_cheap;
}

bool sire_is_cheap(sire_run *run, const sire_expr *e)
{
    return is_cheap_within(run, e, MOST_DEPTH);
}

/* ---- Branches ---- */

static sire_expr *row_of_arms(const sire_expr *call, bool is_keyed)
{
    sire_expr *row = call->call.args[2];
    sire_value keys = is_keyed && row->kind == SIRE_CALL && row->call.count == 1
                          ? sire_constant_of(row->call.callee)
                          : NULL;
    row = keys ? row->call.args[0] : row;
    sire_value head = row->kind == SIRE_CALL ? sire_constant_of(row->call.callee) : NULL;
    return head && is_keyed == (keys != NULL) && sire_builds_arms(head, row->call.count, keys)
               ? row
               : NULL;
}

sire_branching sire_branching_of(sire_run *run, const sire_expr *e)
{
    sire_branching b = {(sire_expr *)e, operation_of(run, e), 0, NULL};
    if (!b.info)
        return b;
    sire_control control = b.info->control;
    if (control == SIRE_CONTROL_SWITCH || control == SIRE_CONTROL_KEYED_SWITCH) {
        b.row = row_of_arms(e, control == SIRE_CONTROL_KEYED_SWITCH);
        b.count = b.row ? 1 + b.row->call.count : 0;
    } else if (sire_is_choice(b.info->jet->op) || control == SIRE_CONTROL_CASE ||
               b.info->jet->op == run->program->target->seq) {
        b.count = b.info->jet->arity - 1;
    }
    return b;
}

sire_expr **sire_arm(const sire_branching *b, uint32_t index)
{
    return b->row && index > 0 ? &b->row->call.args[b->row->call.count - index]
                               : &b->call->call.args[1 + index];
}

static uint32_t keyed_arm(const sire_branching *b, sire_data key)
{
    sire_value keys = sire_law_body(sire_constant_of(b->call->call.args[2]->call.callee));
    for (uint32_t i = 1; i < b->count; i++)
        if (sire_compare(sire_row_item(keys, i - 1), key.head) == 0)
            return i;
    return 0;
}

sire_expr **sire_chosen_arm(sire_run *run, const sire_branching *b)
{
    sire_data test = b->count ? sire_data_of(run, b->call->call.args[0]) : (sire_data){0};
    if (!test.head)
        return NULL;
    uint64_t index = index_of(test);
    switch (b->info->control) {
    case SIRE_CONTROL_IF:
        return sire_arm(b, !is_true(test));
    case SIRE_CONTROL_IF_ZERO:
        return sire_arm(b, !is_zero(test));
    case SIRE_CONTROL_UNLESS_ZERO:
        return sire_arm(b, is_zero(test));
    case SIRE_CONTROL_CASE:
        return sire_arm(b, index < b->count ? (uint32_t)index : b->count - 1);
    case SIRE_CONTROL_SWITCH:
        return sire_arm(b, index < b->count - 1 ? 1 + (uint32_t)index : 0);
    case SIRE_CONTROL_KEYED_SWITCH:
        return is_nat(test) ? sire_arm(b, keyed_arm(b, test)) : NULL;
    default:
        return sire_arm(b, 0);
    }
}

void sire_rewrite_results(sire_run *run, sire_expr **slot,
                          sire_expr *(*rewrite)(void *data, sire_expr *e), void *data)
{
    while ((*slot)->kind == SIRE_BLOCK)
        slot = &(*slot)->block.result;
    sire_branching b = sire_branching_of(run, *slot);
    if (b.count == 0 || b.call->call.count > b.info->jet->arity)
        *slot = rewrite(data, *slot);
    else
        for (uint32_t i = 0; i < b.count; i++)
            sire_rewrite_results(run, sire_arm(&b, i), rewrite, data);
}
