/* Chooses the instructions for tests, and for the edges between blocks. */
#include "selector.h"

#include <stdlib.h>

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
    [SIRE_OP_IS_BAR] = {.op = DO_IF_BAR},
};

bool is_test(const sire_instr *instr)
{
    return tests[instr->op].op;
}

static void select_test(selector *s, const sire_instr *instr, uint32_t yes, uint32_t no)
{
    test_form form = tests[instr->op];
    bool is_binary = instr->count == 2;
    uint32_t subject = is_binary && (word_input(instr, form.swaps) ? !form.swaps : form.swaps);
    value constant = is_binary ? word_input(instr, !subject) : word(0);
    draft made = {.op = form.op,
                  .a = input_of(s, instr, subject),
                  .yes = form.negates ? no : yes,
                  .no = form.negates ? yes : no};
    /* As a nat, any other value is 0. */
    if (form.op == DO_IF_EQUAL && constant && !(form.on_nats && constant == word(0)))
        made.op = DO_IF_EQUAL_K;
    else if (form.op == DO_IF_LESS && (constant || subject != form.swaps))
        made.op = subject == form.swaps ? DO_IF_LESS_K : DO_IF_MORE_K;
    else if (is_binary)
        made.b = input_of(s, instr, !subject);
    made.fields =
        (instruction){.detail = form.on_nats ? instr->op : SIRE_OP_NONE, .constant = constant};
    add_draft(s, made);
}

void select_test_as_value(selector *s, const sire_instr *instr)
{
    uint32_t labels[] = {new_label(s), new_label(s), new_label(s)};
    select_test(s, instr, labels[1], labels[0]);
    for (uint64_t bit = 0; bit < 2; bit++) {
        place_label(s, labels[bit]);
        draft *move = add_draft(s, (draft){.op = DO_JUMP, .yes = labels[2], .count = 2});
        move->operands[0] = operand_of(s, instr->output);
        move->operands[1].constant = word(bit);
    }
    place_label(s, labels[2]);
}

bool is_fused_with_branch(const selector *s, const sire_instr *instr)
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
            source.variable = load_into(s, new_variable(s), source);
    if (source.variable == out)
        return;
    SIRE_PUSH(moves, ((draft_operand){out, NULL}));
    SIRE_PUSH(moves, source);
}

static bool mentions(const draft *at, uint32_t variable)
{
    for (uint32_t i = 0; i < at->count; i++)
        if (at->operands[i].variable == variable)
            return true;
    return at->a == variable || at->b == variable;
}

static bool is_read_on_edge(selector *s, const sire_block *from, const sire_block *to,
                            uint32_t variable)
{
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next)
        for (uint32_t i = 0; i < phi->count; i++)
            if (phi->inputs[i].from == from &&
                operand_of(s, phi->inputs[i].value).variable == variable)
                return true;
    return false;
}

/* Has the instruction that computes a phi's input write the phi itself, if nothing is in the way.
 */
static bool computes_in_place(selector *s, const sire_input *used, uint32_t out)
{
    uint32_t source = operand_of(s, used->value).variable;
    if (!source || sire_map_get(&s->uses, sire_key(used->value)).number != 1)
        return false;
    for (size_t i = s->d->code.count; i-- > s->last_label;) {
        draft *at = &s->d->code.items[i];
        if (at->out == source && !mentions(at, source)) {
            at->out = out;
            return true;
        }
        if (at->out == out || mentions(at, out) || mentions(at, source))
            return false;
    }
    return false;
}

void select_edge(selector *s, const sire_block *from, const sire_block *to)
{
    move_list moves = {0};
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next) {
        const sire_input *used = phi->inputs;
        while (used->from != from)
            used++;
        note_sharing(s, phi, used);
        uint32_t out = variable_for(s, phi->output);
        if (is_read_on_edge(s, from, to, out) || !computes_in_place(s, used, out))
            add_move(s, &moves, out, operand_of(s, used->value));
        if (phi->output->owned)
            add_move(s, &moves, flag_of(s, phi->output), ownership_of(s, used));
    }
    bool loops = to->index <= from->index;
    draft *jump = add_draft(s, (draft){.op = loops ? DO_LOOP : DO_JUMP,
                                       .yes = label_of(s, to),
                                       .count = (uint32_t)moves.count});
    jump->fields.no = (const instruction *)&s->source->routine;
    for (size_t i = 0; i < moves.count; i++)
        jump->operands[i] = moves.items[i];
    free(moves.items);
}

void select_branch(selector *s, const sire_block *block, const sire_instr *test)
{
    const sire_instr *end = block->last;
    uint32_t labels[2];
    bool is_direct[2];
    for (size_t i = 0; i < 2; i++) {
        is_direct[i] =
            end->targets[i]->first->op != SIRE_OP_PHI && end->targets[i]->index > block->index;
        labels[i] = is_direct[i] ? label_of(s, end->targets[i]) : new_label(s);
    }
    if (test)
        select_test(s, test, labels[0], labels[1]);
    for (uint32_t i = 0; !test && i < end->count; i++) {
        uint32_t next = i + 1 < end->count ? new_label(s) : labels[0];
        uint32_t tested = input_of(s, end, i);
        add_draft(s, (draft){.op = DO_IF_TRUE, .a = tested, .yes = next, .no = labels[1]});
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
