/* Compiles the jets and primitives that are control flow. */
#include "compiler.h"

#include "../values/data.h"

/* A node that evaluates the first argument and goes on with one of the others. */
static operand compile_choice(compiler *c, runner run, term *const *args, uint32_t count,
                              mode wanted)
{
    node *n = new_node(c, run, count, wanted);
    n->operands[0] = compile_before(c, args[0], slots_of(args + 1, count - 1), STRICT);
    for (uint32_t i = 1; i < count; i++)
        n->operands[i] = run == run_seq ? compile_branch(c, args[i], wanted)
                                        : compile_perhaps(c, compile_branch, args[i], wanted);
    return (operand)n;
}

static operand compile_connective(compiler *c, const term *t, bool is_and, mode wanted)
{
    operand test = compile_before(c, t->args[0], t->args[1]->slots, STRICT);
    node *second = new_node(c, run_if, 3, wanted);
    second->operands[0] = compile_perhaps(c, compile, t->args[1], STRICT);
    second->operands[1] = (operand)word(1);
    second->operands[2] = (operand)word(0);
    node *first = new_node(c, run_if, 3, wanted);
    first->operands[0] = test;
    first->operands[1] = is_and ? (operand)second : (operand)word(1);
    first->operands[2] = is_and ? (operand)word(0) : (operand)second;
    return (operand)first;
}

/* A switch whose branches are written in place becomes a jump. Gives 0 for any other. */
static operand compile_switch(compiler *c, const term *t, bool keyed, mode wanted)
{
    const term *row = t->args[2];
    if (!is_partial_call(row))
        return 0;
    value keys = keyed ? row->head->constant : NULL;
    row = keyed ? row->args[0] : row;
    if (!is_partial_call(row) || !sire_builds_arms(row->head->constant, row->count, keys))
        return 0;
    term **args = compiler_scratch(2 + row->count, sizeof(term *));
    args[0] = t->args[0];
    args[1] = t->args[1];
    for (uint32_t i = 0; i < row->count; i++)
        args[2 + i] = row->args[row->count - 1 - i];
    node *n = (node *)compile_choice(c, run_switch, args, 2 + row->count, wanted);
    n->constant = keyed ? set_keys(keys) : NULL;
    return (operand)n;
}

/* Evaluates the arguments from `first` on, and gives the last. */
static operand compile_sequence(compiler *c, const term *t, uint32_t first, mode wanted)
{
    if (first + 2 == t->count)
        return compile_choice(c, run_seq, t->args + first, 2, wanted);
    node *n = new_node(c, run_seq, 2, wanted);
    n->operands[0] = compile_before(c, t->args[first],
                                    slots_of(t->args + first + 1, t->count - first - 1), STRICT);
    n->operands[1] = compile_sequence(c, t, first + 1, wanted);
    return (operand)n;
}

static operand compile_case(compiler *c, const term *t, mode wanted)
{
    term **args = compiler_scratch(t->count, sizeof(term *));
    for (uint32_t i = 0; i < t->count; i++)
        args[i] = t->args[i == 0 ? 0 : i == 1 ? t->count - 1 : i - 1];
    return compile_choice(c, run_switch, args, t->count, wanted);
}

/* Without a count for a profile around it, so that Elim can see a closure. */
static operand compile_handler(compiler *c, const term *t, mode wanted)
{
    return (is_partial_call(t) ? compile_call : compile)(c, t, wanted);
}

static operand compile_subject(compiler *c, const term *t)
{
    return compile_before(c, t->args[t->count - 1], slots_of(t->args, t->count - 1), STRICT);
}

static operand compile_elim(compiler *c, const term *t, mode wanted)
{
    node *n = new_node(c, run_elim, t->count, wanted);
    n->operands[SIRE_ELIM_SUBJECT] = compile_subject(c, t);
    for (uint32_t i = 0; i < SIRE_ELIM_SUBJECT; i++)
        n->operands[i] = i == SIRE_ELIM_ON_ZERO
                             ? compile_perhaps(c, compile_branch, t->args[i], wanted)
                             : compile_perhaps(c, compile_handler, t->args[i], STRICT);
    return (operand)n;
}

operand compile_control(compiler *c, const term *t, sire_control control, mode wanted)
{
    node *n = NULL;
    switch (control) {
    case SIRE_CONTROL_IF:
        return compile_choice(c, run_if, t->args, 3, wanted);
    case SIRE_CONTROL_IF_ZERO:
        return compile_choice(c, run_if_zero, t->args, 3, wanted);
    case SIRE_CONTROL_SEQ:
        return compile_sequence(c, t, 0, wanted);
    case SIRE_CONTROL_UNLESS_ZERO:
        return compile_choice(c, run_if_zero, (term *[]){t->args[0], t->args[2], t->args[1]}, 3,
                              wanted);
    case SIRE_CONTROL_AND_THEN:
        return compile_choice(
            c, run_if_zero, (term *[]){t->args[0], new_term(TERM_CONSTANT, 0, word(0)), t->args[1]},
            3, wanted);
    case SIRE_CONTROL_OR_ELSE:
        return compile_choice(c, run_or_else, t->args, 2, wanted);
    case SIRE_CONTROL_CASE:
        return compile_case(c, t, wanted);
    case SIRE_CONTROL_STRICT_CALL:
        return (operand)ordered_node(
            c, run_strict_call, t,
            t->count > 2 ? (const uint8_t[]){2, 3, 1, 0} : (const uint8_t[]){2, 1, 0}, 0, wanted);
    case SIRE_CONTROL_ELIM:
        return compile_elim(c, t, wanted);
    case SIRE_CONTROL_AND:
    case SIRE_CONTROL_OR:
        return compile_connective(c, t, control == SIRE_CONTROL_AND, wanted);
    case SIRE_CONTROL_SWITCH:
    case SIRE_CONTROL_KEYED_SWITCH:
        return compile_switch(c, t, control == SIRE_CONTROL_KEYED_SWITCH, wanted);
    case SIRE_CONTROL_NAT_CASE:
        n = new_node(c, run_nat_case, 3, wanted);
        n->operands[0] = compile_subject(c, t);
        n->operands[1] = compile_perhaps(c, compile_branch, t->args[0], wanted);
        n->operands[2] = compile_perhaps(c, compile, t->args[1], STRICT);
        return (operand)n;
    case SIRE_CONTROL_VALUE_CASE:
        n = new_node(c, run_value_case, 5, wanted);
        n->operands[0] = compile_subject(c, t);
        for (uint32_t i = 1; i < 5; i++)
            n->operands[i] = compile_perhaps(c, compile, t->args[i < 2 ? 3 : i - 2], STRICT);
        return (operand)n;
    default:
        return 0;
    }
}
