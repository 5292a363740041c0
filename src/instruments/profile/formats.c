/* A profile as a table, and in the formats that viewers read. */
#include "profile.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROWS = 40,
    MOST_JETS = 8,
    NAME_WIDTH = 28,
    SMALLEST_IN_GRAPH = 20000 /* a share of the whole */
};

typedef unsigned long long number;

static double share(const sire_profile *p, uint64_t cost)
{
    return p->cost ? 100.0 * (double)cost / (double)p->cost : 0;
}

/* These formats have no escapes, so what would end a field or a line gives way to '_'. */
static void put_field(sire_text *out, const char *text, const char *separators)
{
    for (; *text; text++)
        sire_text_putc(
            out, (char)((unsigned char)*text < ' ' || strchr(separators, *text) ? '_' : *text));
}

static void put_place(const sire_profile *p, sire_loc loc, sire_text *out)
{
    sire_position at = sire_locate(p->context, loc);
    if (!at.source)
        return;
    const char *slash = at.source->is_imported ? strrchr(at.source->name, '/') : NULL;
    put_field(out, slash ? slash + 1 : at.source->name, "");
    sire_text_printf(out, ":%zu", at.line);
}

/* ---- The table ---- */

typedef struct {
    sire_op op;
    uint64_t calls, cost, bytes;
} jet_total;

static int costliest_jet_first(const void *a, const void *b)
{
    const jet_total *first = a;
    const jet_total *second = b;
    return first->cost != second->cost ? (first->cost < second->cost) - (first->cost > second->cost)
                                       : (int)first->op - (int)second->op;
}

static void put_jets(const sire_profile *p, sire_text *out)
{
    jet_total *sums = sire_alloc(SIRE_OP_COUNT, sizeof *sums);
    for (size_t i = 1; i < plan_meter.sites.count; i++) {
        const meter_site *site = &plan_meter.sites.items[i];
        sire_op op = plan_meter.places.items[site->place].op;
        if (op != SIRE_OP_NONE)
            sums[op] = (jet_total){op, sums[op].calls + site->visits, sums[op].cost + site->cost,
                                   sums[op].bytes + (uint64_t)site->bytes};
    }
    qsort(sums, SIRE_OP_COUNT, sizeof *sums, costliest_jet_first);
    for (const jet_total *each = sums; each < sums + MOST_JETS && each->cost; each++)
        sire_text_printf(out, "%s%12llu %6.1f%% %7s %11llu %12llu  %s\n",
                         each == sums ? "Of that, in jets and primitives:\n" : "",
                         (number)each->cost, share(p, each->cost), "", (number)each->calls,
                         (number)each->bytes, sire_op_info_of(each->op)->name);
    free(sums);
}

static void put_row(const sire_profile *p, const sire_profile_row *row, sire_text *out)
{
    sire_position start = sire_locate(p->context, row->loc);
    sire_position costliest = sire_locate(p->context, row->costliest);
    sire_text_printf(out, "%12llu %6.1f%% %6.1f%% %11llu %12llu  %-*s%s", (number)row->cost,
                     share(p, row->cost), share(p, row->total_cost), (number)row->calls,
                     (number)row->bytes, start.source ? NAME_WIDTH : 0, row->name,
                     start.source ? " " : "");
    put_place(p, row->loc, out);
    if (start.source && costliest.source == start.source && costliest.line != start.line)
        sire_text_printf(out, ", most at line %zu", costliest.line);
    sire_text_putc(out, '\n');
}

static void put_table(const sire_profile *p, sire_text *out)
{
    sire_text_printf(out, "===--- Profile ---===\n%12s %7s %7s %11s %12s  %-*s %s\n", "Cost", "Own",
                     "In all", "Calls", "Bytes", NAME_WIDTH, "Function", "Source");
    for (size_t i = 0; i < p->ranking.count && i < MOST_ROWS; i++)
        put_row(p, p->ranking.items[i], out);
    if (p->ranking.count > MOST_ROWS)
        sire_text_printf(out, "%54s(%zu more, which -profile=FILE has)\n", "",
                         p->ranking.count - MOST_ROWS);
    sire_text_printf(out, "%12llu %6.1f%% %7s %11s %12llu  Total\n", (number)p->cost,
                     share(p, p->cost), "", "", (number)p->bytes);
    put_jets(p, out);
}

/* ---- Folded stacks ---- */

static void put_stack(const sire_profile *p, uint32_t index, sire_text *out)
{
    const meter_frame *frame = &plan_meter.frames.items[index];
    if (frame->caller) {
        put_stack(p, frame->caller, out);
        sire_text_putc(out, ';');
    }
    put_field(out, p->functions.items[frame->function].name, "; ");
}

static void put_folded(const sire_profile *p, sire_text *out)
{
    for (uint32_t i = 1; i < plan_meter.frames.count; i++) {
        if (!p->frame_costs[i])
            continue;
        put_stack(p, i, out);
        sire_text_printf(out, " %llu\n", (number)p->frame_costs[i]);
    }
}

/* ---- Callgrind ---- */

/* A name is spelt out the first time, and then goes by its number. That also keeps one which starts
 * with a bracket from reading as such a number. */
static void put_name(sire_map *spelt, const char *key, uint64_t id, const char *name,
                     sire_text *out)
{
    bool is_file = strchr(key, 'n') == NULL;
    sire_text_printf(out, "%s=(%llu)", key, (number)id);
    if (!sire_map_at(spelt, 2 * id + is_file)->number++) {
        sire_text_putc(out, ' ');
        put_field(out, name, "");
    }
    sire_text_putc(out, '\n');
}

static void put_function(const sire_profile *p, sire_map *spelt, uint32_t function, bool is_callee,
                         sire_text *out)
{
    const sire_profile_row *row = &p->functions.items[function];
    const sire_source *source = sire_locate(p->context, row->loc).source;
    put_name(spelt, is_callee ? "cfi" : "fl", source ? (uint64_t)source->start + 1 : 1,
             source && source->is_file ? source->name : "???", out);
    put_name(spelt, is_callee ? "cfn" : "fn", function, row->name, out);
}

/* A line of the function's own file. */
static size_t line_in(const sire_profile *p, uint32_t function, sire_loc loc)
{
    sire_position start = sire_locate(p->context, p->functions.items[function].loc);
    sire_position at = sire_locate(p->context, loc);
    return at.source == start.source ? at.line : start.line;
}

static void put_callgrind(const sire_profile *p, sire_text *out)
{
    sire_map spelt = {0};
    uint64_t *costs =
        sire_alloc(2 * plan_meter.places.count + plan_meter.frames.count, sizeof *costs);
    uint64_t *bytes = costs + plan_meter.places.count;
    uint64_t *frame_bytes = bytes + plan_meter.places.count;
    sire_text_printf(out,
                     "# callgrind format\nversion: 1\ncreator: sire-opt\npositions: line\nevents: "
                     "Cost Bytes\nsummary: %llu %llu\n\n",
                     (number)p->cost, (number)p->bytes);
    for (size_t i = 1; i < plan_meter.sites.count; i++) {
        const meter_site *site = &plan_meter.sites.items[i];
        costs[site->place] += site->cost;
        bytes[site->place] += (uint64_t)site->bytes;
        frame_bytes[site->frame] += (uint64_t)site->bytes;
    }
    for (size_t i = 1; i < plan_meter.places.count; i++) {
        const meter_place *place = &plan_meter.places.items[i];
        if (!costs[i])
            continue;
        put_function(p, &spelt, place->function, false, out);
        sire_text_printf(out, "%zu %llu %llu\n", line_in(p, place->function, place->origin),
                         (number)costs[i], (number)bytes[i]);
    }
    for (size_t i = plan_meter.frames.count; i-- > 1;) {
        const meter_frame *frame = &plan_meter.frames.items[i];
        uint32_t caller = plan_meter.frames.items[frame->caller].function;
        frame_bytes[frame->caller] += frame_bytes[i];
        if (!frame->caller)
            continue;
        put_function(p, &spelt, caller, false, out);
        put_function(p, &spelt, frame->function, true, out);
        /* An edge needs a call, also to code that was inlined. */
        sire_text_printf(out, "calls=%llu %zu\n%zu %llu %llu\n",
                         frame->calls ? (number)frame->calls : 1, line_in(p, frame->function, 0),
                         line_in(p, caller, frame->origin), (number)p->frame_totals[i],
                         (number)frame_bytes[i]);
    }
    sire_map_free(&spelt);
    free(costs);
}

/* ---- Calls ---- */

void sire_print_profile_place(const sire_context *context, sire_loc loc, sire_text *out)
{
    sire_position at = sire_locate(context, loc);
    const char *name = at.source ? at.source->name : "";
    put_field(out, strrchr(name, '/') ? strrchr(name, '/') + 1 : name, " ");
    sire_text_printf(out, ":%zu:%zu", at.line, at.column);
}

static void put_tally(const sire_profile *p, const meter_tally *tally, sire_text *out)
{
    sire_text_printf(out, "%llu ", (number)tally->count);
    sire_print_profile_place(p->context, tally->origin, out);
    sire_text_putc(out, ' ');
}

static void put_calls(const sire_profile *p, sire_text *out)
{
    sire_text_puts(out, "; count, call, function\n");
    for (size_t i = 0; i < plan_meter.calls.count; i++) {
        const meter_tally *call = &plan_meter.calls.items[i];
        if (!call->origin || !call->met)
            continue;
        put_tally(p, call, out);
        sire_print_profile_place(p->context, call->met, out);
        sire_text_putc(out, '\n');
    }
    sire_text_puts(out, plan_meter.lengths.count ? "; count, selection, length\n" : "");
    for (size_t i = 0; i < plan_meter.lengths.count; i++) {
        put_tally(p, &plan_meter.lengths.items[i], out);
        sire_text_printf(out, "%u\n", plan_meter.lengths.items[i].met);
    }
}

/* ---- JSON ---- */

/* A frame has its cost with all that it calls, and one too small to see is left out. */
static void put_json(const sire_profile *p, sire_text *out)
{
    size_t *ranks = sire_alloc(p->functions.count + plan_meter.frames.count, sizeof *ranks);
    size_t *numbers = ranks + p->functions.count;
    size_t count = 0;
    sire_text place = {0};
    sire_text_puts(out, "{\"functions\":[");
    for (size_t i = 0; i < p->ranking.count; i++) {
        const sire_profile_row *row = p->ranking.items[i];
        ranks[row - p->functions.items] = i;
        place.length = 0;
        put_place(p, row->loc, &place);
        sire_text_puts(out, i ? ",\n[" : "[");
        sire_text_json(out, row->name, strlen(row->name));
        sire_text_putc(out, ',');
        sire_text_json(out, sire_text_string(&place), place.length);
        sire_text_printf(out, ",%llu,%llu,%llu]", (number)row->calls, (number)row->cost,
                         (number)row->bytes);
    }
    sire_text_puts(out, "],\n\"frames\":[");
    for (size_t i = 1; i < plan_meter.frames.count; i++) {
        const meter_frame *frame = &plan_meter.frames.items[i];
        if (p->frame_totals[i] <= p->cost / SMALLEST_IN_GRAPH)
            continue;
        numbers[i] = ++count;
        sire_text_printf(out, "%s[%zu,%zu,%llu]", count > 1 ? "," : "", numbers[frame->caller],
                         ranks[frame->function], (number)p->frame_totals[i]);
    }
    sire_text_puts(out, "]}");
    free(place.bytes);
    free(ranks);
}

void sire_print_profile(sire_profile *p, sire_profile_format format, sire_text *out)
{
    static void (*const printers[])(const sire_profile *,
                                    sire_text *) = {[SIRE_PROFILE_TABLE] = put_table,
                                                    [SIRE_PROFILE_CALLGRIND] = put_callgrind,
                                                    [SIRE_PROFILE_FOLDED] = put_folded,
                                                    [SIRE_PROFILE_JSON] = put_json,
                                                    [SIRE_PROFILE_CALLS] = put_calls};
    add_up(p);
    printers[format](p, out);
}
