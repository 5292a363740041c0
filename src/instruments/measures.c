/* Times and counters: -time-passes, -time-trace, -stats and -stats-json. */
#include "instruments.h"

#include <stdlib.h>
#include <string.h>

void note_time(instruments *w, const char *name, double start, bool is_pass)
{
    SIRE_PUSH(&w->events, ((timed_event){name, start, sire_seconds() - start, is_pass}));
}

static void put_title(sire_text *out, const char *title)
{
    sire_text_printf(out, "===--- %s ---===\n", title);
}

/* One line for each name, in the order of first use. */
static void put_times(const instruments *w, sire_text *out)
{
    const timed_event *first = w->events.items;
    double total = sire_seconds() - w->start;
    sire_map shown = {0};
    put_title(out, "Pass execution timing report");
    sire_text_puts(out, "   Seconds   Share  Runs  Name\n");
    for (size_t i = 0; i < w->events.count; i++) {
        if (sire_map_at(&shown, sire_key(first[i].name))->number++)
            continue;
        double seconds = 0;
        unsigned runs = 0;
        for (size_t j = i; j < w->events.count; j++) {
            seconds += first[j].name == first[i].name ? first[j].seconds : 0;
            runs += first[j].name == first[i].name;
        }
        sire_text_printf(
            out, first[i].is_pass ? "%10.4f %6.1f%% %5u  %s\n" : "%10.4f %6.1f%% %5u  (%s)\n",
            seconds, 100 * seconds / total, runs, first[i].name);
    }
    sire_text_printf(out, "%10.4f  100.0%%        Total\n", total);
    sire_map_free(&shown);
}

/* Chrome's trace event format. */
static bool write_trace(const instruments *w, const char *path)
{
    sire_text out = {0};
    sire_text_puts(&out, "{\"traceEvents\": [");
    for (size_t i = 0; i < w->events.count; i++) {
        const timed_event *event = &w->events.items[i];
        sire_text_printf(&out, "%s\n{\"name\": ", i ? "," : "");
        sire_text_json(&out, event->name, strlen(event->name));
        sire_text_printf(&out,
                         ", \"cat\": \"%s\", \"ph\": \"X\", \"pid\": 1, \"tid\": 1, \"ts\": %.0f, "
                         "\"dur\": %.0f}",
                         event->is_pass ? "pass" : "driver", 1e6 * (event->start - w->start),
                         1e6 * event->seconds);
    }
    sire_text_puts(&out, "\n]}\n");
    bool written = sire_write_output(w->context, path, &out, 0);
    free(out.bytes);
    return written;
}

static void put_counter(sire_text *out, const sire_pass *pass, const sire_counter *counter,
                        bool as_json, bool is_first)
{
    if (!as_json) {
        sire_text_printf(out, "%10llu %-14s - %s\n", (unsigned long long)counter->count, pass->name,
                         counter->what);
        return;
    }
    char *key = sire_format("%s.%s", pass->name, counter->what);
    sire_text_puts(out, is_first ? "\n  " : ",\n  ");
    sire_text_json(out, key, strlen(key));
    sire_text_printf(out, ": %llu", (unsigned long long)counter->count);
    free(key);
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(const sire_pass *const *)a)->name, (*(const sire_pass *const *)b)->name);
}

static void put_counters(const instruments *w, sire_text *out, bool as_json)
{
    SIRE_VECTOR(const sire_pass *) passes = {0};
    while (sire_pass_at(w->context, passes.count))
        SIRE_PUSH(&passes, sire_pass_at(w->context, passes.count));
    if (passes.count > 1)
        qsort(passes.items, passes.count, sizeof(sire_pass *), by_name);
    if (as_json)
        sire_text_putc(out, '{');
    else
        put_title(out, "Statistics Collected");
    size_t shown = 0;
    for (size_t i = 0; i < passes.count; i++)
        for (size_t j = 0; sire_counter_at(passes.items[i], j); j++)
            put_counter(out, passes.items[i], sire_counter_at(passes.items[i], j), as_json,
                        !shown++);
    sire_text_puts(out, as_json ? "\n}\n" : "");
    free(passes.items);
}

bool write_measures(const instruments *w)
{
    const sire_instrument_options *options = &w->options;
    sire_text out = {0};
    if (options->stats || options->stats_json)
        put_counters(w, &out, options->stats_json);
    if (options->time_passes)
        put_times(w, &out);
    bool written =
        !options->info_file || sire_write_output(w->context, options->info_file, &out, 0);
    out.length = options->info_file ? 0 : out.length;
    sire_flush_to_stderr(&out);
    return (!options->time_trace_file || write_trace(w, options->time_trace_file)) && written;
}
