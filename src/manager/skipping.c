/* Which globals a pass need not see: those that no root reaches, once the program is focused, and
 * those in which it has found nothing to do, while they and all that they mention stay as they are.
 */
#include "host.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SETTLING_PASSES = 64 };

static program_record *program_of(const sire_global *global)
{
    return program_record_of(record_of(global)->program);
}

static global_progress *progress_of(const sire_global *global)
{
    program_record *program = program_of(global);
    global_progress **own = &record_of(global)->progress;
    *own = *own ? *own : sire_arena_alloc(&program->items, sizeof **own);
    if ((*own)->pipeline != program->pipeline)
        **own = (global_progress){.pipeline = program->pipeline};
    return *own;
}

static bool note_mention(void *mentions, sire_expr *e)
{
    enum { RECENT = 16 };
    sire_globals *found = mentions;
    for (size_t i = 1; e->kind == SIRE_GLOBAL && i <= found->count && i <= RECENT; i++)
        if (found->items[found->count - i] == e->global)
            return false;
    if (e->kind == SIRE_GLOBAL)
        SIRE_PUSH(found, e->global);
    return true;
}

static global_progress *with_mentions(const sire_global *global)
{
    global_progress *own = progress_of(global);
    if (own->mention_count)
        return own;
    sire_globals found = {0};
    sire_visit(global->code, note_mention, &found);
    own->mentions = !found.count ? NULL
                                 : sire_arena_copy(&program_of(global)->items, (void *)found.items,
                                                   found.count * sizeof(sire_global *));
    own->mention_count = (uint32_t)found.count + 1;
    free((void *)found.items);
    return own;
}

static bool has_changed_global(const sire_expr *e)
{
    bool found = e->kind == SIRE_GLOBAL && record_of(e->global)->changed;
    for (uint32_t i = 0; !found && sire_child(e, i); i++)
        found = has_changed_global(*sire_child(e, i));
    return found;
}

bool mentions_changed(const sire_global *global)
{
    if (!program_of(global)->pipeline)
        return has_changed_global(global->code);
    const global_progress *own = with_mentions(global);
    for (uint32_t i = 1; i < own->mention_count; i++)
        if (record_of(own->mentions[i - 1])->changed)
            return true;
    return false;
}

void note_progress(sire_global *global)
{
    program_of(global)->reach_is_known = false;
    program_of(global)->changes++;
    if (!record_of(global)->progress)
        return;
    global_progress *own = progress_of(global);
    own->changed_at = program_of(global)->pass_runs;
    own->settled = own->mention_count = 0;
}

/* ---- What the roots reach ---- */

static bool is_reached(const program_record *program, const sire_global *global)
{
    const global_progress *own = record_of(global)->progress;
    return own && own->reached_at == program->reached_at;
}

static void reach(sire_run *run, sire_global *global)
{
    global_progress *own = progress_of(global);
    if (own->reached_at == program_of(global)->reached_at)
        return;
    own->reached_at = program_of(global)->reached_at;
    program_of(global)->reached_hash += sire_mix(1, global->id);
    const sire_jet *jet = sire_jet_in(run, &(sire_expr){.kind = SIRE_GLOBAL, .global = global});
    if (jet && sire_jet_is_native(jet))
        return;
    for (uint32_t i = 1; i < with_mentions(global)->mention_count; i++)
        reach(run, own->mentions[i - 1]);
}

void find_reach(sire_run *run)
{
    program_record *program = program_record_of(run_record_of(run)->owner);
    if (!program->is_focused || program->reach_is_known)
        return;
    uint64_t earlier_hash = program->reached_hash;
    program->reached_at++;
    program->reached_hash = 0;
    for (size_t i = 0; i < program->roots.count; i++)
        reach(run, program->roots.items[i]);
    program->reach_is_known = true;
    if (program->reached_hash == earlier_hash)
        return;
    program->reached.count = 0;
    for (sire_item *item = program->program.first; item; item = item->next)
        if (item->global && is_reached(program, item->global))
            SIRE_PUSH(&program->reached, item);
}

void sire_focus(sire_run *run)
{
    program_record *program = program_record_of(run_record_of(run)->owner);
    program->roots.count = 0;
    bool has_entry = false;
    SIRE_EACH_GLOBAL (global, &program->program) {
        bool is_entry = global->entry || global->item->kind == SIRE_QUERY;
        has_entry |= is_entry;
        if (is_entry || (global->item->kind == SIRE_ASSERTION &&
                         !sire_is_imported(run->context, global->item->loc)))
            SIRE_PUSH(&program->roots, global);
    }
    program->is_focused = has_entry && program->pipeline;
    program->reach_is_known = false;
}

bool sire_is_in_focus(const sire_run *run, const sire_global *global)
{
    const program_record *program = program_record_of(run_record_of(run)->owner);
    return !program->is_focused || is_reached(program, global);
}

/* ---- What has settled ---- */

uint64_t settling_bit(const run_record *r)
{
    host *h = r->run.context->host;
    const sire_invocation *own = r->invocation;
    if (!own->pass->pass.settles || !program_record_of(r->owner)->pipeline)
        return 0;
    size_t i = 0;
    while (i < h->settling.count && (h->settling.items[i]->pass != own->pass ||
                                     memcmp(h->settling.items[i]->values, own->values,
                                            own->pass->option_count * sizeof *own->values) != 0))
        i++;
    if (i == h->settling.count && i < MOST_SETTLING_PASSES)
        SIRE_PUSH(&h->settling, own);
    return i < MOST_SETTLING_PASSES ? (uint64_t)1 << i : 0;
}

/* Globals come in order, so what this one mentions has heard of its own mentions' changes. */
static __attribute__((noinline)) const global_progress *hear_news(const sire_global *global)
{
    global_progress *own = with_mentions(global);
    own->heard_through = program_of(global)->changes + 1;
    for (uint32_t i = 1; i < own->mention_count; i++) {
        uint32_t changed_at = progress_of(own->mentions[i - 1])->changed_at;
        own->settled = changed_at > own->changed_at ? 0 : own->settled;
        own->changed_at = changed_at > own->changed_at ? changed_at : own->changed_at;
    }
    return own;
}

static inline bool is_settled(const program_record *program, const sire_global *global,
                              uint64_t bit)
{
    const global_progress *own = record_of(global)->progress;
    bool is_current =
        own && own->pipeline == program->pipeline && own->heard_through == program->changes + 1;
    return (is_current ? own : hear_news(global))->settled & bit;
}

bool has_settled(const sire_program *program, const sire_item *item, uint64_t bit)
{
    const program_record *record = program_record_of(program);
    return item->global && is_settled(record, item->global, bit) &&
           (!item->expected || is_settled(record, item->expected, bit));
}

void note_settled(const sire_global *global, uint64_t bit)
{
    progress_of(global)->settled |= bit;
}
