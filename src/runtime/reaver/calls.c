/* How a program names an operation: (<66> ("Add" x y)), or by way of a law that only does that. */
#include "reaver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 17, SLOTS = 512, EFFECTS_PIN = 82 };

/* No name is longer than 8 bytes. */
static uint64_t name_of(const operation *row)
{
    uint64_t name = 0;
    memcpy(&name, row->jet.name, strnlen(row->jet.name, sizeof name));
    return name;
}

/* Open addressing. A slot holds one more than the operation's number. */
static uint16_t *slot_for(uint64_t name)
{
    static uint16_t by_name[SLOTS];
    for (size_t at = sire_mix(0, name);; at++) {
        uint16_t *slot = &by_name[at % SLOTS];
        if (!*slot || name_of(&plan_operations[*slot - 1]) == name)
            return slot;
    }
}

static const operation *row_named(uint64_t name)
{
    static bool is_indexed;
    for (sire_op op = 0; !is_indexed && op < SIRE_OP_COUNT; op++)
        if (plan_operations[op].info.under)
            *slot_for(name_of(&plan_operations[op])) = (uint16_t)(op + 1);
    is_indexed = true;
    return *slot_for(name) ? &plan_operations[*slot_for(name) - 1] : NULL;
}

const sire_jet *sire_named_operation(sire_value pinned, sire_value name, size_t count)
{
    static const sire_op primitives[] = {SIRE_OP_REAVER_PIN, SIRE_OP_REAVER_LAW,
                                         SIRE_OP_REAVER_ELIM};
    if (!plan_current->description.nats_are_data || kind_of(pinned) != SIRE_PIN || !is_nat(name))
        return NULL;
    value family = as_pin(pinned)->item;
    uint64_t number = nat_clamped(name);
    const operation *row = family != word(0)                 ? row_named(number)
                           : number < SIRE_COUNT(primitives) ? &plan_operations[primitives[number]]
                                                             : NULL;
    bool fits =
        row && row->jet.arity == count && (family == word(0) || family == word(row->info.under));
    return fits ? &row->jet : NULL;
}

static value form(value first, value second)
{
    return sire_app(word(0), (value[]){first, second}, second ? 2 : 1);
}

sire_value sire_wrapper_of(sire_op op)
{
    static value *made;
    const operation *row = &plan_operations[op];
    made = made ? made : plan_alloc(SIRE_OP_COUNT * sizeof(value));
    if (made[op])
        return made[op];
    value name = sire_string(row->jet.name);
    value request = form(name, NULL);
    for (uint32_t i = 1; i <= row->jet.arity; i++)
        request = form(request, word(i));
    value body = form(form(sire_pin(word(row->info.under)), NULL), request);
    value wrapper = sire_pin(plan_law(name, word(row->jet.arity), body));
    plan_will_write(made);
    return made[op] = wrapper;
}

/* The constant that this code in a law of that arity is; NULL if it is none. */
static value constant_in(value code, uint32_t arity)
{
    if (has_form(code, 0, 1))
        return as_app(code)->args[0];
    return is_app(code) || (is_word(code) && word_of(code) <= arity) ? NULL : code;
}

const operation *match_wrapper(value pinned_law)
{
    value item = as_pin(pinned_law)->item;
    value body = as_law(item)->body;
    if (item->count > MOST_ARGUMENTS || !has_form(body, 0, 2))
        return NULL;
    value request = as_app(body)->args[1];
    for (uint32_t i = item->count; i > 0; i--, request = as_app(request)->args[0])
        if (!has_form(request, 0, 2) || as_app(request)->args[1] != word(i))
            return NULL;
    value family = constant_in(as_app(body)->args[0], item->count);
    value name = constant_in(request, item->count);
    return family && name ? (const operation *)sire_named_operation(family, name, item->count)
                          : NULL;
}

static bool is_refused(value family, value name)
{
    static const char *const refused[] = {"Spawn",   "Send",   "SendCaps", "Recv", "CloseHandle",
                                          "CloseFd", "Listen", "Accept",   "Read", "Write"};
    for (size_t i = 0; family == word(EFFECTS_PIN) && i < SIRE_COUNT(refused); i++)
        if (is_nat(name) && nat_compare(name, sire_string(refused[i])) == 0)
            return true;
    return false;
}

static _Noreturn void reject_request(value family, value name, size_t count)
{
    enum { SHOWN = 80 };
    char shown[2][SHOWN];
    for (int i = 0; i < 2; i++) {
        sire_text text = {0};
        value part = i ? name : family;
        if (is_nat(part) && nat_bit_length(part) < (uint64_t)4 * SHOWN)
            sire_format_nat(&text, part, i ? SIRE_NAT_STRING : SIRE_NAT_DECIMAL);
        else
            sire_text_puts(&text, "...");
        snprintf(shown[i], SHOWN, "%s", sire_text_string(&text));
        free(text.bytes);
    }
    if (is_refused(family, name))
        plan_refuse("called %s, but sockets and actors are not supported", shown[1]);
    plan_refuse("called %s of <%s> on %zu argument%s, and there is no such operation", shown[1],
                shown[0], count, count == 1 ? "" : "s");
}

value run_pinned_nat(value pinned, value *args)
{
    if (!is_nat(as_pin(pinned)->item))
        plan_refuse("applied a pin that holds neither a law nor a nat");
    value request = plan_force_at(&args[0]);
    size_t count = length_of(request);
    value name = count ? as_app(request)->head : request;
    const sire_jet *jet = sire_named_operation(pinned, name, count);
    if (!jet)
        reject_request(as_pin(pinned)->item, name, count);
    return plan_apply(sire_wrapper_of(jet->op), as_app(request)->args, count);
}
