/* The counts of a profile; meter.h says what they are. */
#include "meter.h"

#include <sire/profile.h>

#include <stdlib.h>

/* Past this many frames, a new call is counted as one from the outermost frame of its stack. */
enum { MOST_FRAMES = 100000 };

struct plan_meter plan_meter;

/* Each holds one more than an index. */
static struct {
    sire_map frames;         /* by a frame and a function */
    sire_map places;         /* by a hash; open addressing */
    sire_map sites;          /* by a base and a place */
    sire_map entries;        /* by a frame and the place at which a law starts */
    sire_map calls, lengths; /* by an origin and what it has met */
} known;

static struct {
    bool are_kept;
    sire_map by_code;
    sire_values alive; /* so that no other code takes an address */
} origins;

void meter_keep_origins(bool on)
{
    sire_map_free(&origins.by_code);
    origins = (__typeof__(origins)){.are_kept = on};
}

void sire_note_origin(sire_value code, uint32_t origin)
{
    if (!origins.are_kept || !origin)
        return;
    sire_map_at(&origins.by_code, sire_key(code))->number = origin;
    sire_values_push(&origins.alive, code);
}

uint32_t meter_origin_of(value code)
{
    return (uint32_t)sire_map_get(&origins.by_code, sire_key(code)).number;
}

static uint64_t pair_key(uint32_t first, uint32_t second)
{
    return ((uint64_t)first + 1) << 32 | second;
}

static meter_site *current_site(void)
{
    return &plan_meter.sites.items[word_of(plan_replay.chain)];
}

static uint32_t number_of_place(meter_place place)
{
    for (uint64_t key = sire_mix(pair_key(place.origin, place.function), place.op) | 1;; key += 2) {
        sire_slot *slot = sire_map_at(&known.places, key);
        if (!slot->number) {
            SIRE_PUSH(&plan_meter.places, place);
            slot->number = plan_meter.places.count;
        }
        const meter_place *found = &plan_meter.places.items[slot->number - 1];
        if (found->origin == place.origin && found->function == place.function &&
            found->op == place.op && found->is_call == place.is_call)
            return (uint32_t)slot->number - 1;
    }
}

uint32_t meter_place_in(value function, uint32_t origin, sire_op op)
{
    value code = kind_of(function) == SIRE_PIN ? as_pin(function)->item : function;
    meter_place place = {origin, .op = op};
    plan_meter.identify(plan_meter.data, code, &place);
    return number_of_place(place);
}

static uint32_t frame_above(uint32_t below, uint32_t function, uint32_t origin)
{
    const meter_frame *frames = plan_meter.frames.items;
    for (uint32_t at = below; at; at = frames[at].caller)
        if (frames[at].function == function)
            return at;
    bool is_full = plan_meter.frames.count >= MOST_FRAMES &&
                   !sire_map_get(&known.frames, pair_key(below, function)).number;
    while (is_full && frames[below].caller)
        below = frames[below].caller;
    sire_slot *slot = sire_map_at(&known.frames, pair_key(below, function));
    if (!slot->number) {
        SIRE_PUSH(&plan_meter.frames, ((meter_frame){function, below, origin, 0}));
        slot->number = plan_meter.frames.count;
    }
    return (uint32_t)slot->number - 1;
}

static void visit_site(uint32_t base, uint32_t place)
{
    uint64_t number = sire_map_get(&known.sites, pair_key(base, place)).number;
    if (!number) {
        uint32_t frame = frame_above(base, plan_meter.places.items[place].function, 0);
        SIRE_PUSH(&plan_meter.sites, ((meter_site){.base = base, .frame = frame, .place = place}));
        number = sire_map_at(&known.sites, pair_key(base, place))->number = plan_meter.sites.count;
    }
    plan_replay.chain = word(number - 1);
    current_site()->visits++;
    current_site()->cost++;
}

void meter_visit(value chain, uint32_t place)
{
    visit_site(plan_meter.sites.items[word_of(chain)].base, place);
}

void meter_enter_jet(sire_op op)
{
    meter_place place = plan_meter.places.items[current_site()->place];
    if (place.op == op || !place.function)
        return;
    /* The call has been counted. Unless another jet made it, that count is this one's. */
    bool takes_count = place.op == SIRE_OP_NONE && current_site()->cost > 0;
    current_site()->cost -= takes_count;
    place.op = op;
    meter_visit(plan_replay.chain, number_of_place(place));
    current_site()->cost -= !takes_count;
}

static void tally(meter_tallies *tallies, sire_map *numbers, uint32_t origin, uint32_t met)
{
    sire_slot *slot = sire_map_at(numbers, pair_key(origin, met));
    if (!slot->number) {
        SIRE_PUSH(tallies, ((meter_tally){origin, met, 0}));
        slot->number = tallies->count;
    }
    tallies->items[slot->number - 1].count++;
}

void meter_select(uint32_t origin, value whole)
{
    whole = plan_peek(whole);
    if (origin && !is_thunk(whole))
        tally(&plan_meter.lengths, &known.lengths, origin, (uint32_t)length_of(whole));
}

void meter_enter(uint32_t place)
{
    const meter_site *from = current_site();
    const meter_place *start = &plan_meter.places.items[place];
    uint64_t frame = sire_map_get(&known.entries, pair_key(from->frame, place)).number;
    if (!frame) {
        frame = 1 + frame_above(from->frame, start->function,
                                plan_meter.places.items[from->place].origin);
        sire_map_at(&known.entries, pair_key(from->frame, place))->number = frame;
    }
    tally(&plan_meter.calls, &known.calls, plan_meter.places.items[from->place].origin,
          start->origin);
    plan_meter.frames.items[frame - 1].calls += start->is_call;
    visit_site((uint32_t)frame - 1, place);
}

static void count_work(uint64_t amount)
{
    current_site()->cost += amount;
}

static void count_bytes(size_t bytes)
{
    current_site()->bytes += (int64_t)bytes;
    current_site()->cost += bytes / GRANULE;
}

void meter_discount_chain(size_t slots)
{
    /* With its code, a thunk of an even number of slots has one word in a granule to itself. */
    if (slots % 2 == 0) {
        current_site()->bytes -= GRANULE;
        current_site()->cost--;
    }
}

void meter_start(void)
{
    if (plan_meter.sites.count == 0) {
        SIRE_PUSH(&plan_meter.frames, (meter_frame){0});
        SIRE_PUSH(&plan_meter.places, (meter_place){.op = SIRE_OP_NONE});
        SIRE_PUSH(&plan_meter.sites, (meter_site){0});
    }
    plan_meter.is_on = true;
    plan_machine.on_work = count_work;
    plan_watch_allocation(count_bytes);
}

void meter_stop(void)
{
    plan_meter.is_on = false;
    plan_machine.on_work = NULL;
    plan_watch_allocation(NULL);
}

void meter_clear(void)
{
    free(plan_meter.frames.items);
    free(plan_meter.places.items);
    free(plan_meter.sites.items);
    free(plan_meter.calls.items);
    free(plan_meter.lengths.items);
    plan_meter = (struct plan_meter){0};
    sire_map_free(&known.frames);
    sire_map_free(&known.places);
    sire_map_free(&known.sites);
    sire_map_free(&known.entries);
    sire_map_free(&known.calls);
    sire_map_free(&known.lengths);
}
