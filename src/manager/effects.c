/* Which code may have effects. No pass adds one to a global, so an answer is kept. */
#include "host.h"

#include <sire/known.h>

typedef struct {
    sire_run *run;
    sire_map visited; /* values */
    unsigned found;
    bool is_whole; /* so that a function that calls itself is all in view */
} search;

static bool is_effect(const sire_op_info *info)
{
    return info && info->has_effects && !info->is_instruction;
}

static bool may_call_argument(const sire_op_info *info)
{
    return info->cost == SIRE_COSTLY && !info->is_instruction && !sire_is_choice(info->jet->op) &&
           info->control != SIRE_CONTROL_SEQ;
}

/* A pinned nat runs whatever operation it is asked for, so one that is loose may run any. */
static unsigned effects_of_value(search *s, sire_value value)
{
    if (sire_kind_of(value) == SIRE_NAT || sire_map_at(&s->visited, sire_key(value))->number++)
        return 0;
    const sire_jet *jet = sire_jet_of(value);
    if (jet)
        return is_effect(sire_op_info_of(jet->op)) ? NAMES_EFFECT : 0;
    if (sire_kind_of(value) == SIRE_PIN && sire_kind_of(sire_pin_item(value)) == SIRE_NAT)
        return s->run->program->target->nats_are_data ? NAMES_EFFECT : 0;
    unsigned found = sire_is_function(value) ? CALLS_UNKNOWN : 0;
    for (size_t i = 0; !(found & NAMES_EFFECT) && sire_part_of(value, i); i++)
        found |= effects_of_value(s, sire_part_of(value, i));
    return found;
}

static unsigned effects_of_global(sire_run *run, sire_global *global);

static bool note_effects(void *data, sire_expr *e)
{
    search *s = data;
    if (e->kind == SIRE_CONST)
        s->found |= effects_of_value(s, e->constant.value);
    if (e->kind == SIRE_GLOBAL)
        s->found |= effects_of_global(s->run, e->global);
    if (e->kind != SIRE_CALL || e->call.callee->kind == SIRE_CALL)
        return true;
    sire_call_view call = sire_view_call(s->run, e);
    const sire_op_info *info = sire_op_info_of(call.op);
    bool is_request = info && sire_op_of(s->run, call.head) != call.op;

    s->found |= is_effect(info) ? NAMES_EFFECT : 0;
    bool is_unknown =
        call.head->kind == SIRE_VAR && !(s->is_whole && call.head->var->kind == SIRE_SELF);
    s->found |= (info ? may_call_argument(info) : is_unknown) ? CALLS_UNKNOWN : 0;
    for (size_t i = 0; is_request && i < call.args.count; i++)
        sire_visit(call.args.items[i], note_effects, s);
    sire_free_call_view(&call);
    return !is_request;
}

static unsigned effects_of(sire_run *run, const sire_expr *e, bool is_whole)
{
    search s = {.run = run, .is_whole = is_whole};
    sire_visit((sire_expr *)e, note_effects, &s);
    sire_map_free(&s.visited);
    return s.found;
}

static unsigned effects_of_global(sire_run *run, sire_global *global)
{
    global_record *record = record_of(global);
    if (!record->effects) {
        const sire_jet *jet = sire_jet_in(run, &(sire_expr){.kind = SIRE_GLOBAL, .global = global});
        record->effects = EFFECTS_KNOWN | (!jet ? effects_of(run, global->code, true)
                                           : is_effect(sire_op_info_of(jet->op)) ? NAMES_EFFECT
                                                                                 : 0);
    }
    return record->effects;
}

/* A library may define operations that nothing uses. */
static bool uses_effects(sire_run *run)
{
    program_record *program = program_record_of(run_record_of(run)->owner);
    if (program->effects)
        return program->effects & NAMES_EFFECT;
    program->effects = EFFECTS_KNOWN;
    SIRE_EACH_GLOBAL (global, &program->program)
        if (effects_of_global(run, global) & NAMES_EFFECT &&
            !sire_is_imported(run->context, global->loc))
            program->effects |= NAMES_EFFECT;
    return program->effects & NAMES_EFFECT;
}

bool sire_may_have_effects(sire_run *run, const sire_expr *e)
{
    unsigned found = effects_of(run, e, false);
    return found & NAMES_EFFECT || (found & CALLS_UNKNOWN && uses_effects(run));
}
