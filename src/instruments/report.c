/* -report: fills the page in data/report.html with JSON.
 *
 * A step holds only what it changed, as [item, name, text, removed lines, added lines]; the page
 * finds the text before in the earlier steps. A step with no name is the reading of a program. */
#include "instruments.h"

#include "diff.h"

#include <stdlib.h>
#include <string.h>

#define PLACEHOLDER "REPORT_DATA"

static void put_string(sire_text *out, const char *string)
{
    sire_text_json(out, string, strlen(string));
}

/* As [start, end) pairs, counted in the text that has those lines. */
static void put_ranges(sire_text *out, const diff_lines *lines, char sign)
{
    bool inside = false;
    bool any = false;
    size_t number = 0;
    sire_text_puts(out, ",[");
    for (size_t i = 0; i <= lines->count; i++) {
        char own = i < lines->count ? lines->items[i].sign : ' ';
        if (own != sign && own != ' ')
            continue;
        if (inside != (own == sign)) {
            sire_text_printf(out, "%s%zu", any ? "," : "", number);
            inside = !inside;
            any = true;
        }
        number++;
    }
    sire_text_putc(out, ']');
}

static size_t program_size(const sire_program *program)
{
    size_t size = 0;
    SIRE_EACH_GLOBAL (global, program)
        size += sire_size(global->code);
    return size;
}

void report_step(instruments *w, const sire_program *program, const char *name, double seconds,
                 const change_list *changes)
{
    sire_text *out = &w->report_steps;
    sire_text_puts(out, out->length ? ",\n{\"name\":" : "{\"name\":");
    if (name)
        put_string(out, name);
    else
        sire_text_puts(out, "null");
    sire_text_printf(out, ",\"stage\":\"%s\",\"seconds\":%.6f,\"nodes\":%zu,\"changes\":[",
                     sire_stage_name(program->stage), seconds, program_size(program));
    for (size_t i = 0; i < changes->count; i++) {
        const change *c = &changes->items[i];
        diff_lines lines = diff_texts(c->before, c->after);
        sire_text_printf(out, "%s\n[%u,", i ? "," : "", c->item->global->id);
        put_string(out, c->name);
        sire_text_putc(out, ',');
        put_string(out, c->after);
        put_ranges(out, &lines, '-');
        put_ranges(out, &lines, '+');
        sire_text_putc(out, ']');
        free(lines.items);
    }
    sire_text_puts(out, "]}");
}

bool write_report(instruments *w, const char *input)
{
    const char *pipeline = sire_text_string(&w->pipeline);
    char *path = sire_format("%s/report.html", sire_find_paths()->data);
    sire_text page = {0};
    sire_text out = {0};
    const char *hole = NULL;
    if (sire_read_bytes(w->context, path, 0, &page)) {
        hole = strstr(sire_text_string(&page), PLACEHOLDER);
        if (!hole)
            sire_report(w->context, SIRE_ERROR, 0, "'%s' is not the report's template", path);
    }
    if (hole) {
        sire_text_add(&out, page.bytes, (size_t)(hole - page.bytes));
        sire_text_puts(&out, "{\"input\":");
        put_string(&out, input);
        sire_text_puts(&out, ",\"pipeline\":");
        put_string(&out, pipeline);
        sire_text_puts(&out, ",\"steps\":[");
        sire_text_add(&out, w->report_steps.bytes, w->report_steps.length);
        sire_text_printf(&out, "]}%s", hole + strlen(PLACEHOLDER));
    }
    bool written = hole && sire_write_output(w->context, w->options.report, &out, 0);
    free(path);
    free(page.bytes);
    free(out.bytes);
    return written;
}
