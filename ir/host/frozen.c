/* Which globals are jets, and which must keep their code so that jets and data stay intact. */
#include "host.h"

enum { JET_STEPS = 1000000 };

static bool has_jet_name(const sire_expr *e)
{
    if (e->kind != SIRE_FN || !e->fn->pinned)
        return false;
    return sire_misses_jet(sire_pin(sire_law(e->fn->tag, sire_nat(1), sire_nat(0), 0)));
}

const sire_jet *sire_jet_in(sire_run *run, const sire_expr *e)
{
    if (e->kind == SIRE_CONST)
        return sire_jet_of(e->constant.value);
    if (e->kind != SIRE_GLOBAL)
        return NULL;
    global_record *record = record_of(e->global);
    if (!record->jet_is_known) {
        const sire_expr *code = e->global->code;
        sire_value value =
            has_jet_name(code) ? sire_try_global_value(run, e->global, JET_STEPS) : NULL;
        record->jet = value ? sire_jet_of(value) : sire_jet_in(run, code);
        record->jet_is_known = true;
    }
    return record->jet;
}

/* Bars and sets are laws named 1; a row constructor is a nameless law that gives itself. */
static bool may_be_data(const sire_expr *e)
{
    uint64_t tag = 0;
    if (e->kind != SIRE_FN || !sire_nat_fits(e->fn->tag, &tag))
        return false;
    const sire_expr *body = e->fn->body;
    return tag == 1 || (tag == 0 && body->kind == SIRE_VAR && body->var == e->fn->self);
}

/* A nested function has no value of its own to hash, so there the name has to do. */
static bool holds_delicate_law(const sire_expr *e, bool is_whole)
{
    if (may_be_data(e) || (!is_whole && has_jet_name(e)))
        return true;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (holds_delicate_law(*sire_child(e, i), false))
            return true;
    return false;
}

static bool freeze_mentioned(void *data, sire_expr *e)
{
    (void)data;
    if (e->kind == SIRE_GLOBAL)
        record_of(e->global)->frozen = true;
    return true;
}

static void find_frozen(sire_run *run, sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program) {
        sire_expr mention = {.kind = SIRE_GLOBAL, .global = global};
        record_of(global)->frozen = global->exact || holds_delicate_law(global->code, true) ||
                                    (has_jet_name(global->code) && sire_jet_in(run, &mention));
    }
    for (const sire_item *item = program->last; item; item = item->previous)
        if (item->global && record_of(item->global)->frozen)
            sire_visit(item->global->code, freeze_mentioned, NULL);
}

bool sire_is_frozen(sire_run *run, const sire_global *global)
{
    program_record *program = program_record_of(run_record_of(run)->owner);
    if (!program->frozen_is_known)
        find_frozen(run, &program->program);
    program->frozen_is_known = true;
    return record_of(global)->frozen;
}
