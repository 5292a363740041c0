/* Runs one pass over a program, checks what it did, and drops what it made stale. */
#include "host.h"

#include "../../ir/tree/verify.h"
#include "../../ir/tree/walk.h"

#include <string.h>

static const sire_pass *pass_of(const run_record *r)
{
    return &r->invocation->pass->pass;
}

void run_fail(sire_run *run, sire_status status)
{
    if (!run->failed)
        run_record_of(run)->status = status;
    run->failed = true;
}

void run_begin(run_record *r, sire_program *program, const sire_invocation *invocation)
{
    host *h = program->context->host;
    const sire_pass *pass = &invocation->pass->pass;
    sire_use_target(program->target);
    *r = (run_record){
        .run = {program->context, program, NULL,
                pass->state_size ? sire_traced_alloc(pass->state_size) : NULL, false},
        .invocation = invocation,
        .owner = program,
        .outer = h->running,
        .outer_modes = enter_context(program->context),
    };
    h->running = r;
    if (pass->start)
        pass->start(&r->run);
}

static void release_workspace(run_record *r)
{
    if (r->workspace)
        return_workspace(r->workspace);
    r->workspace = NULL;
}

sire_status run_end(run_record *r)
{
    r->run.global = NULL;
    if (pass_of(r)->finish)
        pass_of(r)->finish(&r->run);
    release_workspace(r);
    sire_traced_free(r->run.state);
    r->run.context->host->running = r->outer;
    leave_context(r->outer_modes);
    return r->run.failed && r->status == SIRE_OK ? SIRE_BAD_INPUT : r->status;
}

static sire_expr *rewrite_node(void *data, sire_expr *e)
{
    run_record *r = data;
    sire_expr *replacement = r->run.failed ? e : pass_of(r)->rewrite(&r->run, e);
    if (replacement)
        return replacement;
    if (!r->run.failed) {
        sire_report(r->run.context, SIRE_ERROR, e->loc, "pass '%s' gave NULL for a node of %s",
                    pass_of(r)->name, sire_global_name(r->run.context, r->run.global));
        run_fail(&r->run, SIRE_PASS_FAULT);
    }
    return e;
}

void run_on_global(run_record *r, sire_global *global)
{
    const sire_pass *pass = pass_of(r);
    r->run.global = global;
    if (pass->rewrite)
        global->code = sire_rewrite(global->code, rewrite_node, r);
    else
        pass->run_global(&r->run, global);
    if (pass->gives && !r->run.failed)
        global->stage = pass->gives;
    release_workspace(r);
}

/* What a run over a whole program keeps track of. */
typedef struct {
    run_record record;
    verifier verifier;
    const sire_item *last_verified;
    bool verifying;
    bool is_standard; /* so values stay as they are */
    bool any_change;
    uint64_t settling_bit;
} program_run;

static void verify_through(program_run *p, const sire_item *last)
{
    while (p->verifying && !p->record.run.failed && p->last_verified != last) {
        p->last_verified = p->last_verified ? p->last_verified->next : p->record.owner->first;
        if (!p->last_verified)
            return;
        if (!verify_item(&p->verifier, p->last_verified))
            run_fail(&p->record.run, SIRE_PASS_FAULT);
    }
}

static void note_change(program_run *p, sire_global *global)
{
    global_record *record = record_of(global);
    record->renumbered = true;
    record->fingerprint = 0;
    note_progress(global);
    drop_results(p->record.owner, global);
    p->any_change = true;
    if (p->is_standard)
        return;
    record->changed = true;
    forget_memos(p->record.run.context);
}

static void blame_silent_change(program_run *p, const sire_global *global)
{
    sire_context *context = p->record.run.context;
    sire_report(context, SIRE_ERROR, global ? global->loc : 0,
                "pass '%s' changed %s without saying so; call sire_may_rewrite() or sire_changed()",
                pass_of(&p->record)->name,
                global ? sire_global_name(context, global) : "the program");
    run_fail(&p->record.run, SIRE_PASS_FAULT);
}

/* It is as the verifier last saw it. */
static void pass_over(program_run *p, const sire_item *item)
{
    if (item->kind == SIRE_DEFINITION)
        record_of(item->global)->verified = p->verifier.stamp;
    p->last_verified = item;
}

static __attribute__((noinline)) void run_on_item(program_run *p, sire_item *item)
{
    run_record *r = &p->record;
    const sire_pass *pass = pass_of(r);
    sire_global *sides[] = {item->global, item->expected};
    bool watched[] = {false, false};
    prefetch_after(item);
    for (size_t i = 0; i < 2 && sides[i] && !r->run.failed; i++) {
        if (p->settling_bit)
            note_settled(sides[i], p->settling_bit);
        if (pass->optimises && sire_is_frozen(&r->run, sides[i])) {
            remark_on_frozen(r, sides[i]);
            continue;
        }
        if (p->verifying && !pass->gives && !record_of(sides[i])->fingerprint)
            record_of(sides[i])->fingerprint = global_fingerprint(sides[i]);
        r->changed = pass->gives != 0;
        run_on_global(r, sides[i]);
        if (r->changed)
            note_change(p, sides[i]);
        watched[i] = p->verifying && !r->changed;
    }
    /* A pass that settles runs often, and mostly does nothing; the fingerprints will show that. */
    if (p->settling_bit && watched[0] && (!sides[1] || watched[1]) &&
        p->last_verified == item->previous)
        pass_over(p, item);
    verify_through(p, item);
    if (pass->gives == SIRE_STAGE_PLAN && item->global && !r->run.failed)
        check_for_missed_jet(r->owner, item->global);
    for (size_t i = 0; i < 2 && !r->run.failed; i++)
        if (watched[i] && global_fingerprint(sides[i]) != record_of(sides[i])->fingerprint)
            blame_silent_change(p, sides[i]);
}

/* In the late rounds of a fixpoint nearly all have settled, so that test comes before any frame. */
static void visit_item(program_run *p, sire_item *item)
{
    if (p->settling_bit && has_settled(p->record.owner, item, p->settling_bit))
        pass_over(p, item);
    else
        run_on_item(p, item);
}

static void run_on_items(program_run *p)
{
    const program_record *program = program_record_of(p->record.owner);
    p->verifier.is_sparse = program->is_focused && pass_of(&p->record)->optimises;
    for (size_t i = 0; p->verifier.is_sparse && i < program->reached.count; i++) {
        p->last_verified = program->reached.items[i]->previous;
        visit_item(p, program->reached.items[i]);
    }
    for (sire_item *item = program->program.first; !p->verifier.is_sparse && item;
         item = item->next)
        visit_item(p, item);
}

static uint64_t item_order(const sire_program *program)
{
    uint64_t hash = 0;
    for (const sire_item *item = program->first; item; item = item->next)
        hash = sire_mix(hash, sire_key(item));
    return hash;
}

/* Such a pass does not say which globals it changed, so their fingerprints do. */
static void run_on_program(program_run *p)
{
    run_record *r = &p->record;
    sire_program *program = r->owner;
    const sire_pass *pass = pass_of(r);
    uint64_t order = item_order(program);
    SIRE_EACH_GLOBAL (global, program) {
        record_of(global)->fingerprint = global_fingerprint(global);
    }
    pass->run_program(&r->run, program);
    r->run.global = NULL;
    r->changed |= pass->gives != 0;
    verify_through(p, program->last);
    if (r->run.failed)
        return;
    SIRE_EACH_GLOBAL (global, program) {
        global->stage = pass->gives ? pass->gives : global->stage;
        if (!pass->gives && global_fingerprint(global) == record_of(global)->fingerprint)
            continue;
        note_change(p, global);
        if (p->verifying && !r->changed && !r->run.failed)
            blame_silent_change(p, global);
    }
    p->any_change |= r->changed;
    if (p->verifying && !r->changed && !r->run.failed && item_order(program) != order)
        blame_silent_change(p, NULL);
}

static bool check_stage(const sire_program *program, const sire_pass *pass)
{
    if (!sire_is_analysis(pass) && !pass->emit && pass->takes & program->stage)
        return true;
    sire_report(program->context, SIRE_ERROR, 0, "'%s' is not a pass that takes the %s stage",
                pass->name, sire_stage_name(program->stage));
    return false;
}

sire_status sire_run_pass(sire_program *program, const sire_invocation *invocation, bool *changed)
{
    const sire_pass *pass = &invocation->pass->pass;
    if (!check_stage(program, pass))
        return SIRE_BAD_USAGE;
    const char *standard = sire_standard_pass(program->stage);
    sire_stage stage = pass->gives ? pass->gives : program->stage;
    program_run p = {
        .verifier = verifier_start(program, stage, pass->name),
        .verifying = program->context->host->verifying,
        .is_standard = standard && strcmp(pass->name, standard) == 0,
    };
    if (pass->gives >= SIRE_STAGE_PLAN)
        forget_silent_values(program);
    run_begin(&p.record, program, invocation);
    p.settling_bit = settling_bit(&p.record);
    program_record_of(program)->pass_runs++;
    find_reach(&p.record.run);
    if (pass->run_program && !p.record.run.failed)
        run_on_program(&p);
    if (!pass->run_program)
        run_on_items(&p);
    if (p.verifying && !p.record.run.failed && !verify_end(&p.verifier))
        run_fail(&p.record.run, SIRE_PASS_FAULT);
    if (p.record.frozen_imports > 0)
        sire_report(program->context, SIRE_NOTE, 0,
                    "%s: skipped %zu frozen globals of imported files; print<frozen> lists them",
                    pass->name, p.record.frozen_imports);
    sire_status status = run_end(&p.record);
    if (status != SIRE_OK)
        return status;
    program->stage = stage;
    /* Values mention no globals, and only what was in focus has versions. */
    program_record_of(program)->is_focused &= !(stage & SIRE_VALUE_STAGES);
    if (p.any_change)
        drop_results(program, NULL);
    if (p.any_change && !p.is_standard) {
        forget_changed_values(program);
        program_record_of(program)->frozen_is_known &= pass->optimises;
    }
    if (changed)
        *changed = p.any_change || pass->gives;
    return SIRE_OK;
}

static const sire_invocation *standard_invocation(sire_context *context, sire_stage stage)
{
    const sire_pass *pass = sire_need_pass(context, sire_standard_pass(stage), 0);
    if (pass && pass->takes & stage && pass->gives == stage << 1 && pass->run_global)
        return sire_default_invocation(pass);
    if (pass)
        sire_report(context, SIRE_ERROR, 0, "'%s' of '%s' must take each global from %s to %s",
                    pass->name, sire_pass_origin(pass), sire_stage_name(stage),
                    sire_stage_name(stage << 1));
    return NULL;
}

sire_status sire_lower(sire_program *program, sire_stage stage)
{
    sire_status status = SIRE_OK;
    while (status == SIRE_OK && program->stage < stage && sire_standard_pass(program->stage)) {
        const sire_invocation *next = standard_invocation(program->context, program->stage);
        status = next ? sire_run_pass(program, next, NULL) : SIRE_BAD_USAGE;
    }
    return status;
}

sire_status lower_global(sire_program *program, sire_program *space, sire_global *global,
                         sire_stage stage)
{
    sire_status status = SIRE_OK;
    while (status == SIRE_OK && global->stage < stage && sire_standard_pass(global->stage)) {
        const sire_invocation *next = standard_invocation(program->context, global->stage);
        if (!next)
            return SIRE_BAD_USAGE;
        run_record r;
        run_begin(&r, program, next);
        r.run.program = space;
        r.on_copy = true;
        if (!r.run.failed)
            run_on_global(&r, global);
        status = run_end(&r);
    }
    return status;
}

sire_status sire_lower_global(sire_program *program, sire_global *global)
{
    return lower_global(program, program, global, program->stage);
}

const sire_pass *sire_running_pass(const sire_context *context, const sire_global **global)
{
    const run_record *r = context->host->running;
    *global = r ? r->run.global : NULL;
    return r ? pass_of(r) : NULL;
}
