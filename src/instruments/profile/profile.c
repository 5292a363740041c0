/* Taking a profile, and adding up its counts. */
#include "profile.h"

#include <sire/host.h>

#include <stdlib.h>

sire_profile *sire_new_profile(sire_context *context)
{
    sire_profile *p = sire_alloc(1, sizeof *p);
    p->context = context;
    SIRE_PUSH(&p->functions, (sire_profile_row){.name = ""});
    meter_clear();
    plan_meter.identify = identify_place;
    plan_meter.data = p;
    meter_keep_origins(true);
    return p;
}

static void forget_sums(sire_profile *p)
{
    free(p->frame_costs);
    p->frame_costs = NULL;
    p->ranking.count = p->cost = p->bytes = 0;
}

void sire_free_profile(sire_profile *p)
{
    if (!p)
        return;
    meter_keep_origins(false);
    meter_clear();
    forget_sums(p);
    free((void *)p->ranking.items);
    free(p->functions.items);
    sire_map_free(&p->by_place);
    sire_map_free(&p->by_start);
    free(p);
}

/* Laws that were made before now have no notes of where their parts were written. */
void sire_prepare_profile(sire_profile *p, sire_program *program)
{
    learn_functions(p, program);
    sire_forget_values(program);
}

void sire_start_profile(sire_profile *p, sire_program *program, const sire_value *roots,
                        size_t count)
{
    sire_values all = {0};
    for (size_t i = 0; i < count; i++)
        sire_values_push(&all, roots[i]);
    SIRE_EACH_GLOBAL (global, program)
        if (global->versions)
            sire_values_push(&all, sire_known_value(global));
    forget_sums(p);
    p->replay = replay_start(all.items, all.count);
    meter_start();
    p->versions = program->stage == SIRE_STAGE_CFG ? sire_attach_versions(program, true) : NULL;
}

void sire_stop_profile(sire_profile *p)
{
    if (!p->replay)
        return;
    sire_detach_versions(p->versions);
    meter_stop();
    replay_end(p->replay);
    p->replay = NULL;
}

static int costliest_first(const void *a, const void *b)
{
    const sire_profile_row *first = *(const sire_profile_row *const *)a;
    const sire_profile_row *second = *(const sire_profile_row *const *)b;
    return first->cost != second->cost ? (first->cost < second->cost) - (first->cost > second->cost)
                                       : (first > second) - (first < second);
}

static void find_costliest_lines(sire_profile *p)
{
    uint64_t *by_place = sire_alloc(plan_meter.places.count + p->functions.count, sizeof *by_place);
    uint64_t *highest = by_place + plan_meter.places.count;
    sire_map by_line = {0};
    for (size_t i = 1; i < plan_meter.sites.count; i++)
        by_place[plan_meter.sites.items[i].place] += plan_meter.sites.items[i].cost;
    for (size_t i = 1; i < plan_meter.places.count; i++) {
        const meter_place *place = &plan_meter.places.items[i];
        uint64_t line = sire_locate(p->context, place->origin).line;
        uint64_t cost = sire_map_at(&by_line, (uint64_t)place->function << 32 | line)->number +=
            by_place[i];
        if (cost > highest[place->function]) {
            highest[place->function] = cost;
            p->functions.items[place->function].costliest = place->origin;
        }
    }
    sire_map_free(&by_line);
    free(by_place);
}

/* A frame comes after its caller, and no function is twice in one stack. */
void add_up(sire_profile *p)
{
    if (p->frame_costs)
        return;
    p->frame_costs = sire_alloc(2 * plan_meter.frames.count + 1, sizeof *p->frame_costs);
    p->frame_totals = p->frame_costs + plan_meter.frames.count;
    for (sire_profile_row *row = p->functions.items; row < p->functions.items + p->functions.count;
         row++)
        *row = (sire_profile_row){.name = row->name, .loc = row->loc};
    for (size_t i = 1; i < plan_meter.sites.count; i++) {
        const meter_site *site = &plan_meter.sites.items[i];
        p->frame_costs[site->frame] += site->cost;
        p->functions.items[plan_meter.frames.items[site->frame].function].bytes +=
            (uint64_t)site->bytes;
        p->cost += site->cost;
        p->bytes += (uint64_t)site->bytes;
    }
    for (size_t i = plan_meter.frames.count; i-- > 1;) {
        const meter_frame *frame = &plan_meter.frames.items[i];
        sire_profile_row *row = &p->functions.items[frame->function];
        p->frame_totals[i] += p->frame_costs[i];
        p->frame_totals[frame->caller] += p->frame_totals[i];
        row->calls += frame->calls;
        row->cost += p->frame_costs[i];
        row->total_cost += p->frame_totals[i];
    }
    find_costliest_lines(p);
    for (size_t i = 1; i < p->functions.count; i++)
        if (p->functions.items[i].total_cost)
            SIRE_PUSH(&p->ranking, &p->functions.items[i]);
    if (p->ranking.count > 1)
        qsort((void *)p->ranking.items, p->ranking.count, sizeof(sire_profile_row *),
              costliest_first);
}

const sire_profile_row *sire_profile_row_at(sire_profile *p, size_t index)
{
    add_up(p);
    return index < p->ranking.count ? p->ranking.items[index] : NULL;
}
