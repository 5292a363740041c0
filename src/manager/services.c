/* What a running pass reports, and the memory that it borrows. */
#include "host.h"

#include <stdlib.h>
#include <string.h>

#include <sire/known.h>

static pass_record *pass_of(const sire_run *run)
{
    return run_record_of(run)->invocation->pass;
}

void sire_changed(sire_run *run)
{
    run_record_of(run)->changed = true;
}

void sire_set_rewrite_gate(sire_context *context, sire_rewrite_gate *gate, void *data)
{
    context->host->gate = gate;
    context->host->gate_data = data;
}

bool sire_may_rewrite(sire_run *run, const sire_expr *at, const char *what)
{
    return sire_may_rewrite_at(run, at ? at->loc : 0, what);
}

bool sire_may_rewrite_at(sire_run *run, sire_loc loc, const char *what)
{
    const host *h = run->context->host;
    const sire_pass *pass = &pass_of(run)->pass;
    if (h->gate && !pass->gives && !h->gate(h->gate_data, pass, run->global, what))
        return false;
    sire_count(run, what, 1);
    sire_remark(run, SIRE_DONE, loc, "%s", what);
    sire_changed(run);
    return true;
}

static void fail_with(sire_run *run, sire_status status, sire_loc loc, const char *format,
                      va_list arguments) SIRE_PRINTF(4, 0);

static void fail_with(sire_run *run, sire_status status, sire_loc loc, const char *format,
                      va_list arguments)
{
    if (!run->failed)
        sire_vreport(run->context, SIRE_ERROR, loc, format, arguments);
    run_fail(run, status);
}

void sire_fail(sire_run *run, sire_loc loc, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_with(run, SIRE_BAD_INPUT, loc, format, arguments);
    va_end(arguments);
}

void sire_fault(sire_run *run, sire_loc loc, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_with(run, SIRE_PASS_FAULT, loc, format, arguments);
    va_end(arguments);
}

bool sire_verifies_execution(const sire_run *run)
{
    return run->context->host->verifies_execution;
}

/* Most passes have a few counters, but a file of rules has one for each. */
static sire_counter *counter_of(sire_run *run, const char *what)
{
    enum { FEW = 8 };
    pass_record *record = pass_of(run);
    for (size_t i = 0; i < record->counters.count && i < FEW; i++)
        if (strcmp(record->counters.items[i].what, what) == 0)
            return &record->counters.items[i];
    const char *kept = sire_word_of(run->context, what)->bytes;
    sire_slot *place = sire_map_at(&record->counter_places, sire_key(kept));
    if (place->number >= record->counters.count ||
        record->counters.items[place->number].what != kept) {
        place->number = record->counters.count;
        SIRE_PUSH(&record->counters, ((sire_counter){kept, 0}));
    }
    return &record->counters.items[place->number];
}

void sire_count(sire_run *run, const char *what, uint64_t amount)
{
    if (!run_record_of(run)->on_copy)
        counter_of(run, what)->count += amount;
}

const sire_counter *sire_counter_at(const sire_pass *pass, size_t index)
{
    const pass_record *record = pass_record_of(pass);
    return index < record->counters.count ? &record->counters.items[index] : NULL;
}

void sire_enable_remarks(const sire_pass *pass, unsigned kinds)
{
    pass_record_of(pass)->remarks |= kinds;
}

void reset_counters_and_remarks(sire_context *context)
{
    for (size_t i = 0; i < context->host->passes.count; i++)
        context->host->passes.items[i]->remarks = context->host->passes.items[i]->counters.count =
            0;
}

bool sire_wants_remarks(const sire_run *run, sire_remark_kind kind)
{
    return (pass_of(run)->remarks & kind || run->context->host->remarks_are_heard) &&
           !run_record_of(run)->on_copy;
}

void sire_remark(sire_run *run, sire_remark_kind kind, sire_loc loc, const char *format, ...)
{
    if (!sire_wants_remarks(run, kind))
        return;
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_printf(&message, "%s: ", pass_of(run)->pass.name);
    size_t start = message.length;
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    EACH_WATCHER (watcher, run->context)
        if (watcher->on_remark)
            watcher->on_remark(watcher->data, run->global, kind, loc,
                               sire_text_string(&message) + start);
    if (run->global)
        sire_text_printf(&message, " [in %s]", sire_global_name(run->context, run->global));
    if (pass_of(run)->remarks & kind)
        sire_report(run->context, SIRE_REMARK, loc || !run->global ? loc : run->global->loc, "%s",
                    sire_text_string(&message));
    free(message.bytes);
}

static sire_slot *spent_on(const sire_run *run, sire_limit limit)
{
    uint64_t global = run->global ? (uint64_t)run->global->id + 1 : 0;
    return sire_map_at(&program_record_of(run_record_of(run)->owner)->spent,
                       global * SIRE_LIMIT_COUNT + limit + 1);
}

uint64_t sire_budget_left(const sire_run *run, sire_limit limit)
{
    uint64_t spent = spent_on(run, limit)->number;
    return spent < run->context->limits[limit] ? run->context->limits[limit] - spent : 0;
}

bool sire_spend(sire_run *run, sire_limit limit, uint64_t amount)
{
    static const char *const keys[SIRE_LIMIT_COUNT] = {[SIRE_LIMIT_INLINE] = "inline",
                                                       [SIRE_LIMIT_STEPS] = "steps",
                                                       [SIRE_LIMIT_NESTING] = "nesting"};
    bool is_affordable = amount < sire_budget_left(run, limit);
    sire_slot *spent = spent_on(run, limit);
    if (!is_affordable && spent->number != UINT64_MAX)
        sire_report(run->context, SIRE_WARNING, run->global ? run->global->loc : 0,
                    "'%s' stops short in %s, which has used up limits.%s", pass_of(run)->pass.name,
                    run->global ? sire_global_name(run->context, run->global) : "the program",
                    keys[limit]);
    spent->number = is_affordable ? spent->number + amount : UINT64_MAX;
    return is_affordable;
}

sire_program *take_workspace(sire_context *context)
{
    host *h = context->host;
    sire_program *space = h->spare_workspaces.count
                              ? h->spare_workspaces.items[--h->spare_workspaces.count]
                              : sire_new_program(context);
    space->target = sire_current_target();
    return space;
}

void return_workspace(sire_program *workspace)
{
    program_reset(workspace);
    SIRE_PUSH(&workspace->context->host->spare_workspaces, workspace);
}

sire_program *sire_workspace(sire_run *run)
{
    run_record *r = run_record_of(run);
    if (!r->workspace)
        r->workspace = take_workspace(run->context);
    return r->workspace;
}

void forget_memos(sire_context *context)
{
    host *h = context->host;
    h->memo_epoch++;
    if (h->memo_space)
        program_reset(h->memo_space);
}

/* Memos are for one program at a time. */
static host *memo_host(sire_run *run)
{
    host *h = run->context->host;
    if (h->memo_owner != run_record_of(run)->owner)
        forget_memos(run->context);
    h->memo_owner = run_record_of(run)->owner;
    return h;
}

sire_slot *sire_memo(sire_run *run, const sire_global *global)
{
    uint64_t epoch = memo_host(run)->memo_epoch;
    pass_record *record = pass_of(run);
    while (record->memos.count < run_record_of(run)->owner->global_count)
        SIRE_PUSH(&record->memos, (memo){0});
    memo *entry = &record->memos.items[global->id];
    if (entry->epoch != epoch)
        *entry = (memo){.epoch = epoch};
    return &entry->slot;
}

sire_program *sire_memo_space(sire_run *run)
{
    host *h = memo_host(run);
    if (!h->memo_space)
        h->memo_space = sire_new_program(run->context);
    return h->memo_space;
}

/* The search goes on from where it last stopped, since globals come in order. */
sire_global *sire_seq_in_scope(sire_run *run)
{
    run_record *r = run_record_of(run);
    const sire_item *item = r->seq_sought ? r->seq_sought : r->owner->first;
    for (; !r->seq && item && (!run->global || item != run->global->item); item = item->next)
        if (item->kind == SIRE_DEFINITION &&
            sire_op_of(run, &(sire_expr){.kind = SIRE_GLOBAL, .global = item->global}) ==
                r->owner->target->seq)
            r->seq = item->global;
    r->seq_sought = item;
    return r->seq;
}
