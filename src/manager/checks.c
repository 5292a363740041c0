/* What is checked of a program's values: its assertions, and laws that just miss being jets. */
#include "host.h"

#include <stdlib.h>

enum { SHOWN_VALUE_LIMIT = 2000 };

void check_for_missed_jet(sire_program *program, const sire_global *global)
{
    sire_context *context = program->context;
    sire_value value = sire_known_value(global);
    if (!value || record_of(global)->jet_is_checked || context->muted)
        return;
    record_of(global)->jet_is_checked = true;
    if (!context->switches[SIRE_WARN_MISSED_JETS] || global->item->kind != SIRE_DEFINITION ||
        !sire_misses_jet(value))
        return;
    sire_text name = {0};
    sire_value law = sire_pin_item(value);
    sire_nat_bytes(sire_law_name(law), &name);
    /* An alias has the same law, and so has the global once it has been compiled again. */
    uint64_t key = sire_mix_bytes(sire_law_origin(law), name.bytes, name.length) | 1;
    if (!sire_map_at(&program_record_of(program)->missed_jets, key)->number++)
        sire_report(context, SIRE_WARNING, global->loc,
                    "this law has the name of the jet '%s' but not its hash, so it runs as written",
                    sire_text_string(&name));
    free(name.bytes);
}

void check_for_missed_jets(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        check_for_missed_jet(program, global);
}

sire_status sire_check_assertion(sire_program *program, const sire_item *assertion)
{
    sire_value left = NULL;
    sire_value right = NULL;
    sire_status status = sire_value_of(program, assertion->global, &left);
    if (status == SIRE_OK)
        status = sire_value_of(program, assertion->expected, &right);
    if (status != SIRE_OK || sire_compare(left, right) == 0)
        return status;
    sire_text text = {0};
    sire_text_puts(&text, "\n  left:  ");
    sire_format_value(&text, left, SIRE_AS_DATA, SHOWN_VALUE_LIMIT);
    sire_text_puts(&text, "\n  right: ");
    sire_format_value(&text, right, SIRE_AS_DATA, SHOWN_VALUE_LIMIT);
    sire_report(program->context, SIRE_ERROR, assertion->loc, "assertion failed%s",
                sire_text_string(&text));
    free(text.bytes);
    return SIRE_BAD_INPUT;
}

static bool mentions_failed(const sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL)
        return !sire_known_value(e->global);
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (mentions_failed(*sire_child(e, i)))
            return true;
    return false;
}

/* Earlier globals have been tried, so one that has no value has failed, and been reported. */
static sire_status check_value(sire_program *program, sire_global *global)
{
    sire_value value = sire_known_value(global);
    if (!value && (record_of(global)->has_failed || mentions_failed(global->code)))
        return SIRE_BAD_INPUT;
    return sire_value_of(program, global, &value);
}

sire_status sire_check_values(sire_program *program)
{
    sire_status worst = SIRE_OK;
    SIRE_EACH_GLOBAL (global, program) {
        const sire_item *item = global->item;
        sire_status status = check_value(program, global);
        if (status == SIRE_OK && global == item->expected && sire_known_value(item->global))
            status = sire_check_assertion(program, item);
        worst = status > worst ? status : worst;
        /* The next global might take as long to meet the same limit. */
        if (status > SIRE_BAD_INPUT || sire_bound_of(take_failure(program->context)))
            break;
    }
    return worst;
}
