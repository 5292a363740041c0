/* Macro calls. A macro is the value that the scope binds to a rune. It takes the state, the tree,
 * and two continuations, which here only build a row: [message tree 0] or [tree state 1]. */
#include "state.h"

#include "../../runtime/eval/recall.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_LIMIT = 300 };

sire_value find_macro(const sire_reader *r, sire_value rune)
{
    sire_value binding = sire_tab_get(r->state[STATE_SCOPE], rune);
    return binding && is_binding(binding) ? sire_row_item(sire_pin_item(binding), BIND_VALUE)
                                          : NULL;
}

static sire_value continuation(uint64_t tag)
{
    sire_value row_of_three = sire_law(sire_nat(0), sire_nat(4), sire_nat(0), 0);
    return sire_app(row_of_three, (sire_value[]){sire_nat(tag)}, 1);
}

static bool is_row_of(sire_value value, size_t length)
{
    return sire_shape_of(value) == SIRE_ROW && sire_row_length(value) == length;
}

static bool take_state(sire_reader *r, sire_value state, const char *name)
{
    if (!is_row_of(state, STATE_FIELDS) ||
        sire_kind_of(sire_row_item(state, STATE_NEXT_KEY)) != SIRE_NAT ||
        sire_kind_of(sire_row_item(state, STATE_MODULE)) != SIRE_NAT ||
        sire_shape_of(sire_row_item(state, STATE_SCOPE)) != SIRE_TAB ||
        sire_shape_of(sire_row_item(state, STATE_MODULES)) != SIRE_TAB)
        return reject(r, NULL, "the macro '%s' gave a state that is not [nat nat tab tab]", name);
    bool scope_changed = sire_row_item(state, STATE_SCOPE) != r->state[STATE_SCOPE];
    for (size_t i = 0; i < STATE_FIELDS; i++)
        r->state[i] = sire_row_item(state, i);
    if (scope_changed)
        adopt_bindings(r);
    return true;
}

static void report_refusal(sire_reader *r, sire_value result, const char *name)
{
    sire_text text = {0};
    bool is_refusal = is_row_of(result, 3) && sire_row_item(result, 2) == sire_nat(0) &&
                      sire_kind_of(sire_row_item(result, 0)) == SIRE_NAT;
    if (is_refusal) {
        sire_nat_bytes(sire_row_item(result, 0), &text);
        reject(r, sire_row_item(result, 1), "the macro '%s' says: %s", name,
               sire_text_string(&text));
    } else {
        sire_format_value(&text, result, SIRE_IN_BRIEF, SHOWN_LIMIT);
        reject(r, NULL, "the macro '%s' called neither of its continuations, but gave %s", name,
               sire_text_string(&text));
    }
    free(text.bytes);
}

static bool is_acceptance(sire_value result)
{
    return is_row_of(result, 3) && sire_row_item(result, 2) == sire_nat(1);
}

/* A macro may look names up itself, so with a lost one in the block its failure says nothing. */
static sire_value call_macro(sire_reader *r, const sire_evaluation *call, sire_value rune)
{
    const char *name = word_of_nat(r, rune)->bytes;
    if (block_uses_lost_name(r)) {
        bool was_tracing = sire_set_tracing(false);
        sire_outcome outcome =
            sire_evaluate(call->function, call->args, call->count, call->max_steps);
        sire_set_tracing(was_tracing);
        r->has_met_limit |= sire_bound_of(outcome.ending) != NULL;
        return outcome.ending == SIRE_RETURNED && is_acceptance(outcome.value) ? outcome.value
                                                                               : NULL;
    }
    char subject[SHOWN_LIMIT] = "the macro '"; /* snprintf() would show in the profile */
    strncat(subject, name, sizeof subject / 2);
    subject[strlen(subject)] = '\'';
    /* Its traces are those of the file that defines it. */
    const sire_global *macro = global_of_binding(r, sire_tab_get(r->state[STATE_SCOPE], rune));
    sire_value result =
        evaluate_at(r->context, r->at.loc, subject, call, shows_traces_at(r->context, macro->loc));
    if (result && !is_acceptance(result))
        report_refusal(r, result, name);
    return result && is_acceptance(result) ? result : NULL;
}

sire_value expand_macro(sire_reader *r, sire_value macro, const rex *call)
{
    const char *name = word_of_nat(r, call->text)->bytes;
    sire_value state = sire_row(r->state, STATE_FIELDS);
    sire_value args[] = {state, call->whole, continuation(0), continuation(1)};
    uint64_t steps = sire_get_limit(r->context, SIRE_LIMIT_STEPS);
    recall_mode outer = plan_set_recall(RECALL_ON);
    sire_value result =
        call_macro(r, &(sire_evaluation){macro, args, SIRE_COUNT(args), steps}, call->text);
    plan_set_recall(outer);
    if (!result)
        absorb(r, SIRE_BAD_INPUT);
    if (!result ||
        (sire_row_item(result, 1) != state && !take_state(r, sire_row_item(result, 1), name)))
        return NULL;
    r->at.macro = call->text;
    r->at.macro_loc = r->at.loc;
    return sire_row_item(result, 0);
}
