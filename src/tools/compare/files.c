/* The comparison as CSV, as JSON, and as a page that draws that JSON. */
#include "compare.h"

#include <sire/instruments.h>
#include <sire/system.h>

#include <stdlib.h>
#include <string.h>

enum { MOST_CHANGES = 50 };

/* A spreadsheet would take some first letters for a formula, so those get an apostrophe. */
static void put_field(sire_text *out, const char *text)
{
    sire_text_puts(out, *text && strchr("=+-@\t\r", *text) ? "\"'" : "\"");
    for (; *text; text++)
        sire_text_printf(out, *text == '"' ? "\"%c" : "%c", *text);
    sire_text_puts(out, "\",");
}

static void put_number(sire_text *out, measure m, double number)
{
    sire_text_printf(out, "%.*f", measure_names[m].unit == IN_SECONDS ? 6 : 0, number);
}

/* One figure, or the three of a time. With no figure, their keys. */
static void put_figure(sire_text *out, measure m, const figure *f, bool with_keys)
{
    static const char *const endings[] = {"", "_min", "_max"};
    for (int i = 0; i < (measure_names[m].unit == IN_SECONDS ? 3 : 1); i++) {
        sire_text_puts(out, m > 0 ? "," : "");
        if (with_keys)
            sire_text_printf(out, f ? "\"%s%s\":" : "%s%s", measure_names[m].key, endings[i]);
        if (f)
            put_number(out, m, (double[]){f->value, f->least, f->most}[i]);
    }
}

static void put_csv(const options *o, const comparisons *all, sire_text *out)
{
    sire_text_puts(out, "program,side,pipeline,");
    for (measure m = 0; m < MEASURE_COUNT; m++)
        put_figure(out, m, NULL, true);
    for (size_t row = 0; row < SIDES * all->count; row++) {
        sire_text_putc(out, '\n');
        put_field(out, all->items[row / SIDES].name);
        sire_text_puts(out, row % SIDES ? "B," : "A,");
        put_field(out, o->pipelines[row % SIDES]);
        for (measure m = 0; m < MEASURE_COUNT; m++)
            put_figure(out, m, &all->items[row / SIDES].figures[row % SIDES][m], false);
    }
    sire_text_putc(out, '\n');
}

static void put_member(sire_text *out, const char *before, const char *text)
{
    sire_text_puts(out, before);
    sire_text_json(out, text, strlen(text));
}

static void put_program(const comparison *c, sire_text *out)
{
    put_member(out, "{\"name\":", c->name);
    for (int side = 0; side < SIDES; side++) {
        sire_text_printf(out, ",\n  \"%c\":{", 'a' + side);
        for (measure m = 0; m < MEASURE_COUNT; m++)
            put_figure(out, m, &c->figures[side][m], true);
        sire_text_putc(out, '}');
    }
    sire_text_puts(out, ",\n  \"functions\":[");
    for (size_t i = 0; i < c->changes.count && i < MOST_CHANGES; i++) {
        put_member(out, i ? ",{\"name\":" : "{\"name\":", c->changes.items[i].name);
        sire_text_printf(out, ",\"a\":%llu,\"b\":%llu}",
                         (unsigned long long)c->changes.items[i].costs[0],
                         (unsigned long long)c->changes.items[i].costs[1]);
    }
    sire_text_puts(out, "]}");
}

static void put_json(const options *o, const comparisons *all, sire_text *out)
{
    put_member(out, "{\"a\":", o->pipelines[0]);
    put_member(out, ",\"b\":", o->pipelines[1]);
    sire_text_printf(out, ",\"native\":%s,\"runs\":%llu,\n\"geometric_mean\":",
                     o->native ? "true" : "false", (unsigned long long)o->runs);
    for (measure m = 0; m < MEASURE_COUNT; m++)
        sire_text_printf(out, "%c\"%s\":%.6g", m ? ',' : '{', measure_names[m].key,
                         geometric_mean(all, m));
    sire_text_puts(out, "},\n\"programs\":[");
    for (size_t i = 0; i < all->count; i++) {
        sire_text_puts(out, i ? ",\n " : "\n ");
        put_program(&all->items[i], out);
    }
    sire_text_puts(out, "]}\n");
}

bool write_files(sire_context *context, const options *o, const comparisons *all)
{
    sire_text csv = {0};
    sire_text json = {0};
    put_csv(o, all, &csv);
    put_json(o, all, &json);
    bool written = !o->csv || sire_write_output(context, o->csv, &csv, 0);
    written &= !o->json || sire_write_output(context, o->json, &json, 0);
    written &= !o->html || sire_write_page(context, "compare.html", &json, o->html);
    free(csv.bytes);
    free(json.bytes);
    return written;
}
