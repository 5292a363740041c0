/* The comparison as text. */
#include "compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE = 4096, COLUMN = 14, TIME_COLUMN = 16, LEAST_NAME_COLUMN = 14 };

const struct measure_name measure_names[MEASURE_COUNT] = {
    [COST] = {"Cost", "cost", IN_UNITS},
    [ALLOCATED] = {"Allocated", "allocated_bytes", IN_BYTES},
    [PEAK_MEMORY] = {"Peak memory", "peak_bytes", IN_BYTES},
    [CODE_SIZE] = {"Code size", "code_bytes", IN_BYTES},
    [COMPILE_TIME] = {"Compile time", "compile_seconds", IN_SECONDS},
    [RUN_TIME] = {"Run time", "run_seconds", IN_SECONDS},
};

/* Memory counts as at least a page, and any other count as 1, or one program that comes to need
 * none would be all of the mean. */
double ratio_of(const comparison *c, measure m)
{
    double least = measure_names[m].unit == IN_SECONDS  ? 1e-6
                   : m == ALLOCATED || m == PEAK_MEMORY ? PAGE
                                                        : 1;
    return fmax(c->figures[1][m].value, least) / fmax(c->figures[0][m].value, least);
}

double geometric_mean(const comparisons *all, measure m)
{
    double sum = 0;
    for (size_t i = 0; i < all->count; i++)
        sum += log(ratio_of(&all->items[i], m));
    return exp(sum / (double)all->count);
}

static int width_of(measure m)
{
    return measure_names[m].unit == IN_SECONDS ? TIME_COLUMN : COLUMN;
}

static char *grouped(uint64_t number)
{
    if (number < 1000)
        return sire_format("%u", (unsigned)number);
    char *higher = grouped(number / 1000);
    char *whole = sire_format("%s,%03u", higher, (unsigned)(number % 1000));
    free(higher);
    return whole;
}

static char *text_of(figure f, measure m)
{
    if (measure_names[m].unit == IN_UNITS)
        return grouped((uint64_t)f.value);
    if (measure_names[m].unit == IN_BYTES)
        return f.value < 1e4   ? sire_format("%.0f B", f.value)
               : f.value < 1e6 ? sire_format("%.1f kB", f.value / 1e3)
                               : sire_format("%.1f MB", f.value / 1e6);
    int digits = f.value < 0.01 ? 2 : f.value < 1 ? 1 : 0;
    if (f.most == f.least)
        return sire_format("%.*f ms", digits, 1e3 * f.value);
    return sire_format("%.*f ms +-%.0f%%", digits, 1e3 * f.value,
                       50 * (f.most - f.least) / f.value);
}

static void put_cell(sire_text *out, int width, char *text)
{
    sire_text_printf(out, " %*s", width - 1, text);
    free(text);
}

static bool is_within_spread(const comparison *c, measure m)
{
    const figure *a = &c->figures[0][m];
    const figure *b = &c->figures[1][m];
    return measure_names[m].unit == IN_SECONDS && a->least <= b->most && b->least <= a->most;
}

static void put_program(const comparison *c, int name_width, sire_text *out)
{
    for (int line = 0; line <= SIDES; line++) {
        sire_text_printf(out, "%-*s %-3s", name_width, line ? "" : c->name,
                         (const char *[]){"A", "B", "B/A"}[line]);
        for (measure m = 0; m < MEASURE_COUNT; m++)
            put_cell(out, width_of(m),
                     line < SIDES ? text_of(c->figures[line][m], m)
                                  : sire_format("%s%.3f", is_within_spread(c, m) ? "~" : "",
                                                ratio_of(c, m)));
        sire_text_putc(out, '\n');
    }
}

typedef struct {
    const comparison *program;
    const function_cost *function;
    double share; /* of the program's cost under A */
} change;

static int largest_share_first(const void *a, const void *b)
{
    const change *first = a;
    const change *second = b;
    if (fabs(first->share) != fabs(second->share))
        return fabs(first->share) < fabs(second->share) ? 1 : -1;
    return first->program != second->program
               ? (first->program < second->program ? -1 : 1)
               : strcmp(first->function->name, second->function->name);
}

static void put_changes(const options *o, const comparisons *all, int name_width, sire_text *out)
{
    SIRE_VECTOR(change) changes = {0};
    for (const comparison *c = all->items; c < all->items + all->count; c++)
        for (const function_cost *f = c->changes.items;
             f && f < c->changes.items + c->changes.count; f++)
            SIRE_PUSH(&changes, ((change){c, f,
                                          ((double)f->costs[1] - (double)f->costs[0]) /
                                              fmax(c->figures[0][COST].value, 1)}));
    if (changes.count > 0)
        qsort(changes.items, changes.count, sizeof(change), largest_share_first);
    if (o->changes_shown > 0 && changes.count == 0)
        sire_text_puts(out, "\nNo function's cost has changed.\n");
    else if (o->changes_shown > 0)
        sire_text_printf(
            out, "\nThe functions whose cost changed most:\n%-*s %*s%*s%*s  Function\n",
            name_width + 3, "Program", COLUMN, "A", COLUMN, "B", COLUMN, "Of the whole");
    for (size_t i = 0; i < changes.count && i < o->changes_shown; i++) {
        sire_text_printf(out, "%-*s ", name_width + 3, changes.items[i].program->name);
        for (int side = 0; side < SIDES; side++)
            put_cell(out, COLUMN, grouped(changes.items[i].function->costs[side]));
        sire_text_printf(out, "%+*.1f%%  %s\n", COLUMN - 1, 100 * changes.items[i].share,
                         changes.items[i].function->name);
    }
    free(changes.items);
}

void put_tables(const options *o, const comparisons *all, sire_text *out)
{
    int name_width = LEAST_NAME_COLUMN;
    for (size_t i = 0; i < all->count; i++)
        name_width = (int)strlen(all->items[i].name) > name_width ? (int)strlen(all->items[i].name)
                                                                  : name_width;
    sire_text_printf(out, "A: %s\nB: %s", o->pipelines[0], o->pipelines[1]);
    for (size_t i = 0; i < o->extensions.count; i++)
        sire_text_printf(out, " -extend=%s", o->extensions.items[i]);
    sire_text_printf(out, "\n\n%-*s", name_width + 4, "Program");
    for (measure m = 0; m < MEASURE_COUNT; m++)
        sire_text_printf(out, "%*s", width_of(m), measure_names[m].title);
    sire_text_putc(out, '\n');
    for (size_t i = 0; i < all->count; i++)
        put_program(&all->items[i], name_width, out);
    sire_text_printf(out, "%-*s B/A", name_width, "Geometric mean");
    for (measure m = 0; m < MEASURE_COUNT; m++)
        sire_text_printf(out, "%*.3f", width_of(m), geometric_mean(all, m));
    sire_text_printf(
        out,
        "\n\nThese results agree. Run times are %s: the median of %llu, and half their range.\n"
        "A ratio with ~ is within that spread.\n",
        o->native ? "native" : "evaluated", (unsigned long long)o->runs);
    put_changes(o, all, name_width, out);
}
