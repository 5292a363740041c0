/* Which globals are jets, and which must keep their code so that jets and data stay intact. */
#include "host.h"

#include <stdlib.h>

enum { JET_STEPS = 1000000 };

static bool has_jet_name(const sire_expr *e)
{
    return e->kind == SIRE_FN && e->fn->pinned && sire_is_jet_name(e->fn->tag);
}

/* Whether it is a pinned function that only calls an operation by name. */
static bool may_be_wrapper(const sire_expr *e)
{
    const sire_expr *body = e->kind == SIRE_FN && e->fn->pinned ? e->fn->body : e;
    const sire_expr *request = body != e && body->kind == SIRE_CALL ? body->call.args[0] : NULL;
    return request && request->kind == SIRE_CALL && body->call.callee->kind == SIRE_CONST &&
           request->call.callee->kind == SIRE_CONST && request->call.args[0]->kind == SIRE_VAR &&
           sire_named_operation(body->call.callee->constant.value,
                                request->call.callee->constant.value, e->fn->arity);
}

static bool may_be_jet(const sire_expr *e)
{
    return has_jet_name(e) || may_be_wrapper(e);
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
            may_be_jet(code) ? sire_try_global_value(run, e->global, JET_STEPS) : NULL;
        record->jet = value ? sire_jet_of(value) : sire_jet_in(run, code);
        record->jet_is_known = true;
    }
    return record->jet;
}

/* Bars and sets are laws named 1; a row constructor is a nameless law that gives itself. */
static bool may_be_data(const sire_expr *e)
{
    uint64_t tag = 0;
    if (e->kind != SIRE_FN || sire_current_target()->nats_are_data ||
        !sire_nat_fits(e->fn->tag, &tag))
        return false;
    const sire_expr *body = e->fn->body;
    return tag == 1 || (tag == 0 && body->kind == SIRE_VAR && body->var == e->fn->self);
}

/* A nested function has no value of its own to hash, so there the name has to do. */
static freezing delicate_law_in(const sire_expr *e, bool is_whole)
{
    freezing found = may_be_data(e)                 ? HOLDS_DATA
                     : !is_whole && has_jet_name(e) ? HOLDS_JET
                                                    : NOT_FROZEN;
    for (uint32_t i = 0; !found && sire_child(e, i); i++)
        found = delicate_law_in(*sire_child(e, i), false);
    return found;
}

static freezing own_freezing(sire_run *run, sire_global *global)
{
    if (global->exact)
        return IS_EXACT;
    if (may_be_jet(global->code) &&
        sire_jet_in(run, &(sire_expr){.kind = SIRE_GLOBAL, .global = global}))
        return IS_JET;
    return delicate_law_in(global->code, true);
}

static bool freeze_mentioned(void *user, sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL && !record_of(e->global)->frozen) {
        record_of(e->global)->frozen = IS_MENTIONED;
        record_of(e->global)->frozen_by = user;
    }
    return true;
}

/* Globals refer only backwards, so one walk from the end finds all that is mentioned. */
static void find_frozen(sire_run *run, sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        record_of(global)->frozen = own_freezing(run, global);
    for (const sire_item *item = program->last; item; item = item->previous) {
        sire_global *sides[] = {item->global, item->expected};
        for (size_t i = 0; i < SIRE_COUNT(sides) && sides[i]; i++)
            if (record_of(sides[i])->frozen)
                sire_visit(sides[i]->code, freeze_mentioned, sides[i]);
    }
}

bool sire_is_frozen(sire_run *run, const sire_global *global)
{
    program_record *program = program_record_of(run_record_of(run)->owner);
    if (!program->frozen_is_known)
        find_frozen(run, &program->program);
    program->frozen_is_known = true;
    return record_of(global)->frozen != NOT_FROZEN;
}

bool sire_may_thaw(sire_run *run, const sire_global *global)
{
    return sire_is_frozen(run, global) && record_of(global)->frozen == IS_MENTIONED;
}

bool sire_explain_frozen(sire_run *run, const sire_global *global, sire_text *out)
{
    static const char *const reasons[] = {
        [IS_EXACT] = "is #[exact]",
        [IS_JET] = "is a jet",
        [HOLDS_DATA] = "holds a law that is data",
        [HOLDS_JET] = "holds a function that may be a jet",
    };
    if (!sire_is_frozen(run, global))
        return false;
    const sire_global *cause = global;
    while (record_of(cause)->frozen == IS_MENTIONED)
        cause = record_of(cause)->frozen_by;
    sire_text_printf(out, "%s %s", cause == global ? "it" : sire_global_name(run->context, cause),
                     reasons[record_of(cause)->frozen]);
    if (cause != global)
        sire_text_puts(out, ", and mentions it");
    if (cause != global && cause != record_of(global)->frozen_by)
        sire_text_printf(out, " by way of %s",
                         sire_global_name(run->context, record_of(global)->frozen_by));
    return true;
}

void remark_on_frozen(run_record *r, const sire_global *global)
{
    if (!(r->invocation->pass->remarks & SIRE_MISSED))
        return;
    if (sire_is_imported(r->run.context, global->loc)) {
        r->frozen_imports++;
        return;
    }
    sire_text why = {0};
    sire_explain_frozen(&r->run, global, &why);
    r->run.global = NULL;
    sire_remark(&r->run, SIRE_MISSED, global->loc, "skipped %s, which is frozen: %s",
                sire_global_name(r->run.context, global), sire_text_string(&why));
    free(why.bytes);
}
