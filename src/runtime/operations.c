/* The table of <sire/operations.def> as data, and what each of its facts sets. */
#include "operations.h"

#include "values/data.h"

#include <sire/target.h>

#define MANY UINT32_MAX
#define ALL 33 /* as a member of a set: every input */

#define BIT(number) ((number) == ALL ? UINT32_MAX : (uint32_t)((UINT64_C(1) << (number)) >> 1))
#define SET(...) SET_OF_THREE(__VA_ARGS__, 0, 0, 0)
#define SET_OF_THREE(a, b, c, ...) (BIT(a) | BIT(b) | BIT(c))

#define JET(spelling, count) .jet.name = (spelling), .jet.arity = (count)
#define FORCES(...) .forced_on_entry = SET(__VA_ARGS__), .jet.order = {__VA_ARGS__}
#define FORCES_LATER(...) .jet.strict = SET(__VA_ARGS__) /* in its function, or else in its law */
#define UNDER(nat) .info.under = (nat)
#define HASH(text) .hash = (text)
#define CHEAP .info.cost = SIRE_CHEAP
#define CHEAP_ON_WORDS .info.cost = SIRE_CHEAP_ON_WORDS
#define LEFT_IN_PLACE .info.is_left_in_place = true
#define STAYS_A_CALL .info.stays_a_call = true
#define GIVES(what) .info.result = SIRE_GIVES_##what
#define CONTROL(kind) .info.control = SIRE_CONTROL_##kind
#define GUARD(test) .info.guard = SIRE_GUARD_##test
#define SAME_AS(id, ...) .info.same_as = {SIRE_OP_##id, {__VA_ARGS__}}
#define AFTER(inner, fused) .info.after = {true, SIRE_OP_##inner, SIRE_OP_##fused}
#define HAS_EFFECTS .info.has_effects = true

#define INSTRUCTION(spelling, fewest, most)                                               \
    .info.is_instruction = true, .info.name = (spelling), .info.fewest_inputs = (fewest), \
    .info.most_inputs = (most)
#define EVALUATES(...) .info.evaluated = SET(__VA_ARGS__)
#define BORROWS(...) .info.borrowed = SET(__VA_ARGS__)
#define HANDS_ON(...) .info.hands_on = SET(__VA_ARGS__)
#define COMPUTES_WITH(...) .info.numeric = SET(__VA_ARGS__)
#define HAS_OUTPUT .info.has_output = true
#define HAS_OWN_SYNTAX .info.has_own_syntax = true
#define IS_REPEATABLE .info.is_repeatable = true
#define IS_FRESH .info.is_fresh = true
#define ENDS_BLOCK(count) .info.ends_block = true, .info.targets = (count)
#define IN_C(text) .info.in_c = {(text), false}
#define IN_C_AS_WORD(text) .info.in_c = {(text), true}
#define ON_WORDS(text) .info.on_words = {(text), false}
#define ON_WORDS_AS_WORD(text) .info.on_words = {(text), true}
#define OUT_OF_LINE(text) .info.out_of_line = (text)
#define LATE .info.is_late = true
#define NEEDS_BAR .info.needs_bar = true
#define LATE_GIVES(what) .info.late_result = SIRE_GIVES_##what

operation plan_operations[SIRE_OP_COUNT] = {
#define SIRE_OPERATION(id, ...) {.jet.op = SIRE_OP_##id, __VA_ARGS__},
#define SIRE_NATIVE(id, function, ...) {.jet.op = SIRE_OP_##id, .run = (function), __VA_ARGS__},
#include <sire/operations.def>
};

/* A cheap jet never declines, so one that evaluates all its arguments can be an instruction. */
static void make_late_instruction(operation *row)
{
    sire_op_info *info = &row->info;
    uint32_t all = (1U << row->jet.arity) - 1;
    if (info->is_instruction || info->same_as.operands[0] || info->cost == SIRE_COSTLY ||
        row->jet.strict != all)
        return;
    info->is_instruction = info->is_late = info->has_output = info->is_repeatable = true;
    info->has_effects = info->cost != SIRE_CHEAP;
    info->fewest_inputs = info->most_inputs = row->jet.arity;
    info->evaluated = all;
}

/* What follows from a row's other facts, and which an initializer cannot choose by them. */
__attribute__((constructor)) static void complete_rows(void)
{
    for (operation *row = plan_operations; row < plan_operations + SIRE_OP_COUNT; row++) {
        row->jet.strict |= row->forced_on_entry;
        row->info.jet = row->jet.name ? &row->jet : NULL;
        row->info.name = row->info.name ? row->info.name : row->jet.name;
        make_late_instruction(row);
    }
}

const sire_op_info *sire_op_info_of(sire_op op)
{
    return (unsigned)op < SIRE_OP_COUNT ? &plan_operations[op].info : NULL;
}

bool sire_op_goes_on(sire_op op)
{
    const sire_op_info *info = &plan_operations[op].info;
    bool selects = info->cost == SIRE_CHEAP && !info->late_result;
    return info->result == SIRE_GIVES_ANYTHING &&
           (info->control || selects || op == SIRE_OP_TAB_IDX || op == SIRE_OP_PAR ||
            (info->has_effects && !info->is_instruction));
}

const sire_jet *sire_primitive(uint64_t number)
{
    static const sire_op primitives[PRIMITIVE_COUNT] = {
        SIRE_OP_MAKE_LAW, SIRE_OP_VALUE_CASE, SIRE_OP_NAT_CASE, SIRE_OP_INC, SIRE_OP_MAKE_PIN};
    return number < PRIMITIVE_COUNT && !sire_current_target()->nats_are_data
               ? &plan_operations[primitives[number]].jet
               : NULL;
}

bool sire_builds_arms(sire_value head, size_t count, sire_value keys)
{
    return is_law_with(head, LAW_IS_COW) && head_arity(head) == count + 1 &&
           (!keys || (is_law_with(keys, LAW_IS_SET) && length_of(set_keys(keys)) == count));
}
