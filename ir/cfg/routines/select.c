/* Chooses the instructions for a version. */
#include "selector.h"

#include "../../../src/runtime/eval/meter.h"
#include "../../../src/runtime/eval/suspended.h"

#include <stdlib.h>

/* Forcing, peeking and casting leave a value in its register. Its uses then count as many. */
static void alias(selector *s, const sire_instr *instr)
{
    uint32_t own = input_of(s, instr, 0);
    sire_map_at(&s->variables, sire_key(instr->output))->number = own;
    sire_map_at(&s->uses, sire_key(instr->output))->number += 2;
    if (instr->op == SIRE_OP_FORCE)
        add_draft(s, (draft){.op = DO_FORCE, own, own});
}

static void select_indexing(selector *s, opcode op, const sire_instr *instr)
{
    draft made = {.op = op, variable_for(s, instr->output), input_of(s, instr, 1)};
    made.b = input_of(s, instr, 0);
    add_draft(s, made);
}

/* `first` is the input that `general` takes first. */
static void select_arithmetic(selector *s, const sire_instr *instr, opcode op, sire_op general,
                              uint32_t first)
{
    bool commutes = op == DO_ADD || op == DO_MUL || op == DO_AND || op == DO_OR || op == DO_XOR;
    first = instr->count == 2 && commutes && word_input(instr, 0) ? 1 : first;
    value constant = instr->count == 1 ? word(1) : word_input(instr, !first);
    draft made = {
        .op = constant ? op + 1 : op, variable_for(s, instr->output), input_of(s, instr, first)};
    made.b = constant ? 0 : input_of(s, instr, !first);
    made.fields = (instruction){.detail = general, .constant = constant};
    add_draft(s, made);
}

static void select_unary(selector *s, opcode op, const sire_instr *instr, uint32_t subject,
                         uint64_t detail)
{
    draft made = {
        .op = op, instr->output ? variable_for(s, instr->output) : 0, input_of(s, instr, subject)};
    made.fields.detail = detail < UINT32_MAX ? (uint32_t)detail : UINT32_MAX;
    add_draft(s, made);
}

static void select_direct_call(selector *s, const sire_instr *call)
{
    routine *callee =
        routine_of(s->source->attachment, call->callee, (sire_version *)sire_certain_version(call));
    for (uint32_t i = 0; i < call->count; i++)
        if (call->inputs[i].consumed)
            add_draft(s, (draft){.op = DO_HAND_OVER,
                                 .a = flag_of(s, call->inputs[i].value),
                                 .fields.detail = i});
    add_on_inputs(s, call->is_tail ? DO_TAIL : DO_CALL, call, 0, 0)->fields.callee = callee;
    if (call->output && call->output->owned)
        add_draft(s, (draft){.op = DO_RECEIVE, flag_of(s, call->output)});
}

/* A jet's outcome is settled, so a call of one in tail position stays a call like any other. */
static const code *jet_called_by(const sire_instr *call)
{
    value head = call->callee || call->is_tail ? NULL : call->inputs[0].value->constant;
    const sire_jet *jet = head ? sire_jet_of(head) : NULL;
    return jet && jet->arity == call->count - 1 && plan_code_of(head)->jet ? plan_code_of(head)
                                                                           : NULL;
}

static void select_call(selector *s, const sire_instr *call)
{
    if (call->callee &&
        sire_map_get(&s->source->attachment->routines, sire_key(call->callee)).pointer) {
        select_direct_call(s, call);
        return;
    }
    const code *jet = jet_called_by(call);
    draft *made = add_on_inputs(s,
                                jet             ? DO_JET
                                : call->is_tail ? DO_TAIL_APPLY
                                                : DO_APPLY,
                                call, jet != NULL, call->callee != NULL);
    made->fields.no = (const instruction *)s->source->routine.owner;
    made->fields.jet = jet;
    if (!call->callee)
        return;
    for (uint32_t i = call->count; i > 0; i--)
        made->operands[i] = made->operands[i - 1];
    made->operands[0] = (draft_operand){0, sire_known_value(call->callee)};
    if (call->output && call->output->owned)
        load_into(s, flag_of(s, call->output), (draft_operand){0, word(0)});
}

static void select_return(selector *s, const sire_instr *instr)
{
    if (s->gives_owned) {
        uint32_t flag = load_into(s, new_variable(s), ownership_of(s, &instr->inputs[0]));
        add_draft(s, (draft){.op = DO_GIVE, .a = flag});
    }
    select_unary(s, DO_RETURN, instr, 0, 0);
}

static void select_cast(selector *s, const sire_instr *instr)
{
    const sire_type type = instr->output->type;
    alias(s, instr);
    if (!s->source->attachment->checks || type.lazy)
        return;
    sire_text message = {0};
    sire_text_printf(&message, "made a false cast to ");
    sire_print_type(type, &message);
    draft check = {
        .op = DO_CHECK, .a = variable_for(s, instr->output), .fields = {.detail = type.kind}};
    check.fields.constant = sire_arena_copy(&s->source->attachment->arena,
                                            sire_text_string(&message), message.length + 1);
    add_draft(s, check);
    free(message.bytes);
}

static void select_update(selector *s, const sire_instr *instr)
{
    uint32_t flag = load_into(s, instr->output->owned ? flag_of(s, instr->output) : new_variable(s),
                              ownership_of(s, &instr->inputs[2]));
    add_on_inputs(s, DO_UPDATE, instr, 0, 0)->a = flag;
}

static void select_promise(selector *s, const sire_instr *instr)
{
    sire_plain_promise plain = sire_plain_promise_of(instr);
    if (plain.selection >= 0 && !s->chain) {
        uint32_t whole = variable_for(s, plain.operands[plain.operands[1] != NULL]);
        add_draft(s, (draft){.op = DO_SELECTION,
                             variable_for(s, instr->output),
                             whole,
                             .fields.detail = (uint32_t)plain.selection});
        return;
    }
    routine *body = routine_of(s->source->attachment, s->source->global, instr->promise);
    draft *made = add_on_inputs(s, DO_PROMISE, instr, 0, s->chain != 0);
    made->fields.callee = body;
    if (s->chain)
        made->operands[instr->count].variable = s->chain;
}

static void select_selection(selector *s, const sire_instr *instr)
{
    value index = instr->count == 2 ? word_input(instr, 0) : NULL;
    if (index) {
        select_unary(s, instr->op == SIRE_OP_IDX ? DO_ITEM_K : DO_ARGUMENT_K, instr, 1,
                     word_of(index));
    } else if (instr->op == SIRE_OP_IDX) {
        select_indexing(s, DO_ITEM, instr);
    } else {
        add_on_inputs(s, DO_OPERATION, instr, 0, 0)->fields.detail = instr->op;
    }
}

static const opcode arithmetic[SIRE_OP_COUNT] = {
    [SIRE_OP_ADD] = DO_ADD,        [SIRE_OP_SUB] = DO_SUB,        [SIRE_OP_MUL] = DO_MUL,
    [SIRE_OP_DIV] = DO_DIV,        [SIRE_OP_REAVER_DIV] = DO_DIV, [SIRE_OP_MOD] = DO_MOD,
    [SIRE_OP_REAVER_MOD] = DO_MOD, [SIRE_OP_BIT_AND] = DO_AND,    [SIRE_OP_BIT_OR] = DO_OR,
    [SIRE_OP_BIT_XOR] = DO_XOR,    [SIRE_OP_RSH] = DO_RSH,        [SIRE_OP_REAVER_RSH] = DO_RSH,
    [SIRE_OP_REAVER_LSH] = DO_LSH, [SIRE_OP_MIN] = DO_MIN,        [SIRE_OP_MAX] = DO_MAX,
};

static void select_plain(selector *s, const sire_instr *instr)
{
    if (arithmetic[instr->op])
        return select_arithmetic(s, instr, arithmetic[instr->op], instr->op, 0);
    switch (instr->op) {
    case SIRE_OP_INC:
        return select_arithmetic(s, instr, DO_ADD, SIRE_OP_ADD, 0);
    case SIRE_OP_DEC:
        return select_arithmetic(s, instr, DO_SUB, SIRE_OP_SUB, 0);
    case SIRE_OP_SHIFT_LEFT:
        return select_arithmetic(s, instr, DO_LSH, SIRE_OP_LSH, 1);
    case SIRE_OP_CDR:
    case SIRE_OP_SECOND:
        return select_unary(s, DO_PART, instr, 0, plan_selection_of(instr->op, NULL));
    case SIRE_OP_DATA_TAG:
        return select_unary(s, DO_DATA_TAG, instr, 0, 0);
    case SIRE_OP_BAR_SIZE:
        return select_unary(s, DO_BAR_SIZE, instr, 0, 0);
    case SIRE_OP_BAR_BYTE:
        return select_indexing(s, DO_BAR_BYTE, instr);
    case SIRE_OP_IDX:
    case SIRE_OP_REAVER_IX:
        return select_selection(s, instr);
    case SIRE_OP_REAVER_LAST:
        return select_unary(s, DO_ITEM_K, instr, 0, 0);
    case SIRE_OP_REAVER_IX0:
    case SIRE_OP_REAVER_IX1:
        return select_unary(s, DO_ARGUMENT_K, instr, 0, instr->op == SIRE_OP_REAVER_IX1);
    case SIRE_OP_LEN:
        return select_unary(s, DO_LENGTH, instr, 0, 0);
    case SIRE_OP_FORCE:
    case SIRE_OP_PEEK:
        return alias(s, instr);
    case SIRE_OP_RETURN:
        return select_return(s, instr);
    case SIRE_OP_CAST:
        return select_cast(s, instr);
    case SIRE_OP_MUT:
        return select_update(s, instr);
    case SIRE_OP_PROM:
        return select_promise(s, instr);
    case SIRE_OP_CALL:
    case SIRE_OP_APPLY:
        return select_call(s, instr);
    case SIRE_OP_BUILD:
        add_on_inputs(s, DO_BUILD, instr, 1, 0)->fields.head = instr->inputs[0].value->constant;
        return;
    default:
        add_on_inputs(s, instr->op == SIRE_OP_FILL ? DO_FILL : DO_OPERATION, instr, 0, 0)
            ->fields.detail = instr->op;
    }
}

static void count_visit(selector *s, const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    value head = instr->op == SIRE_OP_APPLY ? instr->inputs[0].value->constant : NULL;
    const sire_jet *jet = head ? sire_jet_of(head) : info->jet;
    if (!s->chain || instr->op == SIRE_OP_CAST || instr->op == SIRE_OP_GOTO)
        return;
    uint32_t place = meter_place_in(sire_known_value(s->source->global), instr->loc,
                                    jet ? jet->op : SIRE_OP_NONE);
    add_draft(s,
              (draft){.op = DO_VISIT,
                      .a = s->chain,
                      .fields = {.detail = place, .count = instr->promise ? instr->count + 1 : 0}});
    if (sire_length_needed(instr)) {
        uint32_t row = input_of(s, instr, instr->count - 1);
        add_draft(s, (draft){.op = DO_MEASURE, .a = row, .fields.detail = instr->loc});
    }
}

/* Where a guess has failed, or a speculation has to wait. */
static bool is_cold(const sire_block *block)
{
    const sire_block *above = block->dominator;
    if (!above || above->last->targets[1] != block || block->last->op != SIRE_OP_GOTO)
        return false;
    const sire_instr *test = above->first;
    while (test && test->output != above->last->inputs[0].value)
        test = test->next;
    return test && (test->op == SIRE_OP_IS_WORD || test->op == SIRE_OP_IS_READY);
}

static void select_block(selector *s, const sire_block *block)
{
    const sire_instr *test = NULL;
    s->is_cold = is_cold(block);
    place_label(s, label_of(s, block));
    for (const sire_instr *instr = block->first; instr; instr = instr->next) {
        const sire_op_info *info = sire_op_info_of(instr->op);
        if (instr->op == SIRE_OP_PHI || instr->op == SIRE_OP_GUARD)
            continue;
        count_visit(s, instr);
        for (uint32_t i = 0; i < instr->count; i++)
            note_sharing(s, instr, &instr->inputs[i]);
        if (instr->op == SIRE_OP_GOTO)
            select_edge(s, block, instr->targets[0]);
        else if (info->targets == 2)
            select_branch(s, block, test);
        else if (is_fused_with_branch(s, instr))
            test = instr;
        else
            (is_test(instr) ? select_test_as_value : select_plain)(s, instr);
        if (instr->output && instr->output->owned && instr->op != SIRE_OP_MUT && !instr->callee)
            load_into(s, flag_of(s, instr->output),
                      info->is_fresh ? (draft_operand){0, word(1)}
                                     : ownership_of(s, &instr->inputs[0]));
    }
}

static void select_version(selector *s, sire_version *version)
{
    sire_order_blocks(version);
    for (uint32_t i = 0; i < version->param_count; i++)
        sire_map_at(&s->variables, sire_key(version->params[i]))->number = 1 + i;
    SIRE_EACH_INSTR (block, instr, version)
        for (uint32_t i = 0; i < instr->count; i++)
            sire_map_at(&s->uses, sire_key(instr->inputs[i].value))->number++;
    s->gives_owned = !version->is_promise && s->source->global->versions->gives_owned;
    for (uint32_t i = 0; i < version->param_count; i++)
        if (version->params[i]->owned)
            add_draft(
                s, (draft){.op = DO_TAKE_OVER, flag_of(s, version->params[i]), .fields.detail = i});
    if (plan_meter.is_on)
        s->chain = version->is_promise ? version->param_count + 1 : new_variable(s);
    if (s->chain && !version->is_promise)
        add_draft(s, (draft){.op = DO_ENTER,
                             s->chain,
                             .fields.detail = meter_place_in(sire_known_value(s->source->global), 0,
                                                             SIRE_OP_NONE)});
    for (const sire_block *block = version->entry; block; block = block->next)
        select_block(s, block);
}

/* Later versions are tried first. */
static void select_choice(selector *s, sire_version *version)
{
    if (!version)
        return;
    select_choice(s, version->next);
    if (version->is_promise)
        return;
    uint32_t unsuited = new_label(s);
    for (uint32_t i = 0; i < version->param_count; i++) {
        if (version->params[i]->type.lazy)
            continue;
        uint32_t next = new_label(s);
        add_draft(
            s, (draft){.op = sire_is_word_type(version->params[i]->type) ? DO_IF_WORD : DO_IF_READY,
                       .a = 1 + i,
                       .yes = next,
                       .no = unsuited});
        place_label(s, next);
    }
    draft *call = add_draft(s, (draft){.op = DO_CHOOSE, .count = version->param_count});
    call->fields.callee = routine_of(s->source->attachment, s->source->global, version);
    for (uint32_t i = 0; i < version->param_count; i++)
        call->operands[i].variable = 1 + i;
    place_label(s, unsuited);
}

void select_instructions(const lazy_routine *source, draft_routine *d)
{
    selector s = {.source = source, .d = d};
    const sire_version *other = source->global->versions->next;
    while (other && other->is_promise)
        other = other->next;
    d->variable_count = source->routine.arity;
    if (source->version || !other)
        select_version(&s, source->version ? source->version : source->global->versions);
    else
        select_choice(&s, source->global->versions);
    sire_map_free(&s.variables);
    sire_map_free(&s.flags);
    sire_map_free(&s.uses);
    sire_map_free(&s.labels);
}
