/* Chooses the instructions for a version. An owned variable has a flag beside it, as in generated
 * C. */
#include "routines.h"

#include "../../../src/runtime/eval/meter.h"

#include <stdlib.h>

typedef struct {
    const lazy_routine *source;
    draft_routine *d;
    sire_map variables, flags, uses; /* by sire_ssa */
    sire_map labels;                 /* by block */
    uint32_t chain;                  /* the variable that holds it, in a profile */
} selector;

/* ---- Drafting ---- */

static uint32_t new_variable(const selector *s)
{
    return ++s->d->variable_count;
}

static uint32_t new_label(const selector *s)
{
    SIRE_PUSH(&s->d->labels, 0);
    return (uint32_t)s->d->labels.count;
}

static void place_label(const selector *s, uint32_t label)
{
    s->d->labels.items[label - 1] = (uint32_t)s->d->code.count;
}

static uint32_t numbered(const selector *s, sire_map *map, const void *key,
                         uint32_t (*make)(const selector *))
{
    sire_slot *slot = sire_map_at(map, sire_key(key));
    return (uint32_t)(slot->number = slot->number ? slot->number : make(s));
}

static draft *emit(const selector *s, draft made)
{
    made.operands = sire_arena_alloc(&s->d->arena, made.count * sizeof *made.operands);
    SIRE_PUSH(&s->d->code, made);
    return &s->d->code.items[s->d->code.count - 1];
}

static draft_operand operand_of(selector *s, const sire_ssa *value)
{
    return (draft_operand){value->constant ? 0 : numbered(s, &s->variables, value, new_variable),
                           value->constant};
}

static uint32_t load(const selector *s, uint32_t out, draft_operand source)
{
    emit(s, (draft){.op = source.variable ? DO_MOVE : DO_CONSTANT,
                    out,
                    source.variable,
                    .fields = {.constant = source.constant}});
    return out;
}

static uint32_t variable_of(selector *s, const sire_ssa *value)
{
    draft_operand own = operand_of(s, value);
    return own.variable ? own.variable : load(s, new_variable(s), own);
}

static uint32_t input(selector *s, const sire_instr *instr, uint32_t index)
{
    return variable_of(s, instr->inputs[index].value);
}

static value word_input(const sire_instr *instr, uint32_t index)
{
    value constant = instr->inputs[index].value->constant;
    return constant && is_word(constant) ? constant : NULL;
}

static draft *emit_on_inputs(selector *s, opcode op, const sire_instr *instr, uint32_t first,
                             uint32_t more)
{
    draft *made = emit(s, (draft){.op = op,
                                  instr->output ? variable_of(s, instr->output) : 0,
                                  .count = instr->count - first + more});
    for (uint32_t i = first; i < instr->count; i++)
        made->operands[i - first] = operand_of(s, instr->inputs[i].value);
    return made;
}

/* ---- Ownership ---- */

static uint32_t flag_of(selector *s, const sire_ssa *value)
{
    return numbered(s, &s->flags, value, new_variable);
}

static draft_operand ownership_of(selector *s, const sire_input *used)
{
    return used->consumed ? (draft_operand){flag_of(s, used->value), NULL}
                          : (draft_operand){0, word(0)};
}

static void note_sharing(selector *s, const sire_instr *instr, const sire_input *used)
{
    if (used->value->owned && !used->consumed &&
        !sire_has_input(sire_op_info_of(instr->op)->borrowed, (size_t)(used - instr->inputs)))
        load(s, flag_of(s, used->value), (draft_operand){0, word(0)});
}

/* ---- Tests ---- */

typedef struct {
    opcode op; /* or 0 if the instruction is no test */
    bool swaps, negates, on_nats;
} test_form;

static const test_form tests[SIRE_OP_COUNT] = {
    [SIRE_OP_EQL] = {.op = DO_IF_EQUAL},
    [SIRE_OP_NEQ] = {.op = DO_IF_EQUAL, .negates = true},
    [SIRE_OP_LTH] = {.op = DO_IF_LESS},
    [SIRE_OP_GTE] = {.op = DO_IF_LESS, .negates = true},
    [SIRE_OP_GTH] = {.op = DO_IF_LESS, .swaps = true},
    [SIRE_OP_LTE] = {.op = DO_IF_LESS, .swaps = true, .negates = true},
    [SIRE_OP_REAVER_EQ] = {.op = DO_IF_EQUAL, .on_nats = true},
    [SIRE_OP_REAVER_NE] = {.op = DO_IF_EQUAL, .negates = true, .on_nats = true},
    [SIRE_OP_REAVER_LT] = {.op = DO_IF_LESS, .on_nats = true},
    [SIRE_OP_REAVER_GE] = {.op = DO_IF_LESS, .negates = true, .on_nats = true},
    [SIRE_OP_REAVER_GT] = {.op = DO_IF_LESS, .swaps = true, .on_nats = true},
    [SIRE_OP_REAVER_LE] = {.op = DO_IF_LESS, .swaps = true, .negates = true, .on_nats = true},
    [SIRE_OP_BIT] = {.op = DO_IF_TRUE},
    [SIRE_OP_NOT] = {.op = DO_IF_TRUE, .negates = true},
    [SIRE_OP_IS_ZERO] = {.op = DO_IF_EQUAL_K},
    [SIRE_OP_REAVER_TRUTH] = {.op = DO_IF_EQUAL_K, .negates = true},
    [SIRE_OP_IS_WORD] = {.op = DO_IF_WORD},
    [SIRE_OP_IS_READY] = {.op = DO_IF_READY},
    [SIRE_OP_IS_NAT] = {.op = DO_IF_NAT},
    [SIRE_OP_IS_APP] = {.op = DO_IF_APP},
};

static void select_test(selector *s, const sire_instr *instr, uint32_t yes, uint32_t no)
{
    test_form form = tests[instr->op];
    value constant = instr->count == 2 ? word_input(instr, 1) : word(0);
    draft made = {.op = form.op,
                  .a = input(s, instr, form.swaps),
                  .yes = form.negates ? no : yes,
                  .no = form.negates ? yes : no};
    /* As a nat, any other value is 0. */
    if (form.op == DO_IF_EQUAL && constant && !(form.on_nats && constant == word(0)))
        made.op = DO_IF_EQUAL_K;
    else if (instr->count == 2)
        made.b = input(s, instr, !form.swaps);
    made.fields =
        (instruction){.detail = form.on_nats ? instr->op : SIRE_OP_NONE, .constant = constant};
    emit(s, made);
}

static void select_test_as_value(selector *s, const sire_instr *instr)
{
    uint32_t labels[] = {new_label(s), new_label(s), new_label(s)};
    select_test(s, instr, labels[1], labels[0]);
    for (uint64_t bit = 0; bit < 2; bit++) {
        place_label(s, labels[bit]);
        draft *move = emit(s, (draft){.op = DO_JUMP, .yes = labels[2], .count = 2});
        move->operands[0] = operand_of(s, instr->output);
        move->operands[1].constant = word(bit);
    }
    place_label(s, labels[2]);
}

static bool is_fused_with_branch(const selector *s, const sire_instr *instr)
{
    const sire_instr *next = instr->next;
    return tests[instr->op].op && (next->op == SIRE_OP_BR || next->op == SIRE_OP_CP) &&
           next->count == 1 && next->inputs[0].value == instr->output &&
           sire_map_get(&s->uses, sire_key(instr->output)).number == 1;
}

/* ---- Edges ---- */

typedef SIRE_VECTOR(draft_operand) move_list;

/* Phis take their inputs all at once. Only a loop can read one that it has just written. */
static void add_move(selector *s, move_list *moves, uint32_t out, draft_operand source)
{
    for (size_t i = 0; source.variable && i < moves->count; i += 2)
        if (moves->items[i].variable == source.variable)
            source.variable = load(s, new_variable(s), source);
    if (source.variable == out)
        return;
    SIRE_PUSH(moves, ((draft_operand){out, NULL}));
    SIRE_PUSH(moves, source);
}

static void select_edge(selector *s, const sire_block *from, const sire_block *to)
{
    move_list moves = {0};
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next) {
        const sire_input *used = phi->inputs;
        while (used->from != from)
            used++;
        note_sharing(s, phi, used);
        add_move(s, &moves, variable_of(s, phi->output), operand_of(s, used->value));
        if (phi->output->owned)
            add_move(s, &moves, flag_of(s, phi->output), ownership_of(s, used));
    }
    bool loops = to->index <= from->index;
    draft *jump = emit(s, (draft){.op = loops ? DO_LOOP : DO_JUMP,
                                  .yes = numbered(s, &s->labels, to, new_label),
                                  .count = (uint32_t)moves.count});
    jump->fields.no = (const instruction *)&s->source->routine;
    for (size_t i = 0; i < moves.count; i++)
        jump->operands[i] = moves.items[i];
    free(moves.items);
}

/* `test` is the instruction that gives the branch its input, if that is to be done here. */
static void select_branch(selector *s, const sire_block *block, const sire_instr *test)
{
    const sire_instr *end = block->last;
    uint32_t labels[2];
    bool is_direct[2];
    for (size_t i = 0; i < 2; i++) {
        is_direct[i] =
            end->targets[i]->first->op != SIRE_OP_PHI && end->targets[i]->index > block->index;
        labels[i] =
            is_direct[i] ? numbered(s, &s->labels, end->targets[i], new_label) : new_label(s);
    }
    if (test)
        select_test(s, test, labels[0], labels[1]);
    for (uint32_t i = 0; !test && i < end->count; i++) {
        uint32_t next = i + 1 < end->count ? new_label(s) : labels[0];
        uint32_t tested = input(s, end, i);
        emit(s, (draft){.op = DO_IF_TRUE, .a = tested, .yes = next, .no = labels[1]});
        if (next != labels[0])
            place_label(s, next);
    }
    for (size_t i = 0; i < 2; i++) {
        if (is_direct[i])
            continue;
        place_label(s, labels[i]);
        select_edge(s, block, end->targets[i]);
    }
}

/* ---- Other instructions ---- */

static void select_arithmetic(selector *s, const sire_instr *instr, opcode op, sire_op general)
{
    value constant = instr->count == 1 ? word(1) : word_input(instr, 1);
    draft made = {.op = constant ? op + 1 : op, variable_of(s, instr->output), input(s, instr, 0)};
    made.b = constant ? 0 : input(s, instr, 1);
    made.fields = (instruction){.detail = general, .constant = constant};
    emit(s, made);
}

static void select_unary(selector *s, opcode op, const sire_instr *instr, uint32_t subject,
                         uint64_t detail)
{
    draft made = {
        .op = op, instr->output ? variable_of(s, instr->output) : 0, input(s, instr, subject)};
    made.fields.detail = detail < UINT32_MAX ? (uint32_t)detail : UINT32_MAX;
    emit(s, made);
}

static void select_call(selector *s, const sire_instr *call)
{
    sire_attachment *a = s->source->attachment;
    bool has_routine = call->callee && sire_map_get(&a->routines, sire_key(call->callee)).pointer;
    if (has_routine) {
        routine *callee = routine_of(a, call->callee, (sire_version *)sire_certain_version(call));
        emit_on_inputs(s, call->is_tail ? DO_TAIL_CALL : DO_CALL, call, 0, 0)->fields.callee =
            callee;
        return;
    }
    draft *made =
        emit_on_inputs(s, call->is_tail ? DO_TAIL_APPLY : DO_APPLY, call, 0, call->callee != NULL);
    made->fields.no = (const instruction *)s->source->routine.owner;
    if (!call->callee)
        return;
    for (uint32_t i = call->count; i > 0; i--)
        made->operands[i] = made->operands[i - 1];
    made->operands[0] = (draft_operand){0, sire_known_value(call->callee)};
}

static void select_cast(selector *s, const sire_instr *instr)
{
    const sire_type type = instr->output->type;
    select_unary(s, DO_MOVE, instr, 0, 0);
    if (!s->source->attachment->checks || type.lazy)
        return;
    sire_text message = {0};
    sire_text_printf(&message, "made a false cast to ");
    sire_print_type(type, &message);
    draft check = {
        .op = DO_CHECK, .a = variable_of(s, instr->output), .fields = {.detail = type.kind}};
    check.fields.constant = sire_arena_copy(&s->source->attachment->arena,
                                            sire_text_string(&message), message.length + 1);
    emit(s, check);
    free(message.bytes);
}

static void select_update(selector *s, const sire_instr *instr)
{
    uint32_t flag = load(s, instr->output->owned ? flag_of(s, instr->output) : new_variable(s),
                         ownership_of(s, &instr->inputs[2]));
    emit_on_inputs(s, DO_UPDATE, instr, 0, 0)->a = flag;
}

static void select_promise(selector *s, const sire_instr *instr)
{
    routine *body = routine_of(s->source->attachment, s->source->global, instr->promise);
    draft *made = emit_on_inputs(s, DO_PROMISE, instr, 0, s->chain != 0);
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
        draft made = {.op = DO_ITEM, variable_of(s, instr->output), input(s, instr, 1)};
        made.b = input(s, instr, 0);
        emit(s, made);
    } else {
        emit_on_inputs(s, DO_OPERATION, instr, 0, 0)->fields.detail = instr->op;
    }
}

static void select_plain(selector *s, const sire_instr *instr)
{
    switch (instr->op) {
    case SIRE_OP_ADD:
    case SIRE_OP_INC:
        return select_arithmetic(s, instr, DO_ADD, SIRE_OP_ADD);
    case SIRE_OP_SUB:
    case SIRE_OP_DEC:
        return select_arithmetic(s, instr, DO_SUB, SIRE_OP_SUB);
    case SIRE_OP_MUL:
        return select_arithmetic(s, instr, DO_MUL, instr->op);
    case SIRE_OP_DIV:
    case SIRE_OP_REAVER_DIV:
        return select_arithmetic(s, instr, DO_DIV, instr->op);
    case SIRE_OP_MOD:
    case SIRE_OP_REAVER_MOD:
        return select_arithmetic(s, instr, DO_MOD, instr->op);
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
        return select_unary(s, DO_FORCE, instr, 0, 0);
    case SIRE_OP_PEEK:
        return select_unary(s, DO_PEEK, instr, 0, 0);
    case SIRE_OP_RETURN:
        return select_unary(s, DO_RETURN, instr, 0, 0);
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
        emit_on_inputs(s, DO_BUILD, instr, 1, 0)->fields.head = instr->inputs[0].value->constant;
        return;
    default:
        emit_on_inputs(s, instr->op == SIRE_OP_FILL ? DO_FILL : DO_OPERATION, instr, 0, 0)
            ->fields.detail = instr->op;
    }
}

static void count_visit(const selector *s, const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    value head = instr->op == SIRE_OP_APPLY ? instr->inputs[0].value->constant : NULL;
    const sire_jet *jet = head ? sire_jet_of(head) : info->jet;
    if (!s->chain || instr->op == SIRE_OP_CAST || instr->op == SIRE_OP_GOTO)
        return;
    uint32_t place = meter_place_in(sire_known_value(s->source->global), instr->loc,
                                    jet ? jet->op : SIRE_OP_NONE);
    emit(s, (draft){.op = DO_VISIT,
                    .a = s->chain,
                    .fields = {.detail = place, .count = instr->promise ? instr->count + 1 : 0}});
}

static void select_block(selector *s, const sire_block *block)
{
    const sire_instr *test = NULL;
    place_label(s, numbered(s, &s->labels, block, new_label));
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
            (tests[instr->op].op ? select_test_as_value : select_plain)(s, instr);
        if (instr->output && instr->output->owned && instr->op != SIRE_OP_MUT)
            load(s, flag_of(s, instr->output),
                 info->is_fresh ? (draft_operand){0, word(1)} : ownership_of(s, &instr->inputs[0]));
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
    if (plan_meter.is_on)
        s->chain = version->is_promise ? version->param_count + 1 : new_variable(s);
    if (s->chain && !version->is_promise)
        emit(s, (draft){.op = DO_ENTER,
                        s->chain,
                        .fields.detail =
                            meter_place_in(sire_known_value(s->source->global), 0, SIRE_OP_NONE)});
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
        emit(s, (draft){.op = DO_PEEK, 1 + i, 1 + i});
        emit(s,
             (draft){.op = sire_is_word_type(version->params[i]->type) ? DO_IF_WORD : DO_IF_READY,
                     .a = 1 + i,
                     .yes = next,
                     .no = unsuited});
        place_label(s, next);
    }
    draft *call = emit(s, (draft){.op = DO_CHOOSE, .count = version->param_count});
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
