/* -report: fills the page in data/report.html with JSON.
 *
 * A step holds only what it changed, as [item, name, text, removed lines, added lines]; the page
 * finds the text before in the earlier steps. A step with no name is the reading of a program, and
 * has each item's source. */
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

/* From the item's line up to the next item's, without the blank lines and comments before that. */
static void put_source(sire_context *context, const sire_item *item, sire_text *out)
{
    enum { MOST_LINES = 80 };
    sire_position at = sire_locate(context, item->loc);
    const sire_item *next = item->next;
    while (next && sire_locate(context, next->loc).source == at.source &&
           sire_locate(context, next->loc).line <= at.line)
        next = next->next;
    sire_position after = sire_locate(context, next ? next->loc : 0);
    size_t lines = after.source == at.source && after.line - at.line < MOST_LINES
                       ? after.line - at.line
                       : MOST_LINES;
    const char *start = at.source->text + (item->loc - at.source->start);
    while (start > at.source->text && start[-1] != '\n')
        start--;
    const char *end = start;
    for (const char *line = start; lines-- > 0 && *line; line += *line == '\n') {
        char first = line[strspn(line, " \t")];
        line += strcspn(line, "\n");
        end = first == '\n' || first == ';' ? end : line;
    }
    sire_text_printf(out, "\n[%u,", item->global->id);
    put_string(out, at.source->name);
    sire_text_printf(out, ",%zu,", at.line);
    sire_text_json(out, start, (size_t)(end - start));
    sire_text_printf(out, ",%d]", at.source->is_imported);
}

static void put_sources(sire_context *context, const change_list *changes, sire_text *out)
{
    const char *separator = "";
    for (size_t i = 0; i < changes->count; i++) {
        if (!changes->items[i].item->loc)
            continue;
        sire_text_puts(out, separator);
        put_source(context, changes->items[i].item, out);
        separator = ",";
    }
}

void report_round(void *data, const char *loop, uint64_t round)
{
    sire_text *out = &((instruments *)data)->report_rounds;
    sire_text_printf(out, "%s[\"%s\",%llu]", out->length ? "," : "", loop,
                     (unsigned long long)round);
}

void report_remark(void *data, const sire_global *global, sire_remark_kind kind, sire_loc loc,
                   const char *text)
{
    enum { MOST_FOR_A_GLOBAL = 20 };
    instruments *w = data;
    sire_text *out = &w->report_remarks;
    if (!global || !passes_filter(&w->options.filter, global->item) ||
        sire_map_at(&w->remarks_by_global, sire_key(global))->number++ >= MOST_FOR_A_GLOBAL)
        return;
    sire_text_printf(out, "%s[%u,%d,%zu,", out->length ? "," : "", global->item->global->id,
                     kind == SIRE_MISSED, sire_locate(w->context, loc).line);
    put_string(out, text);
    sire_text_putc(out, ']');
}

/* Moves the gathered list to the step. */
static void put_list(sire_text *out, const char *key, sire_text *list)
{
    sire_text_printf(out, ",\"%s\":[%s]", key, sire_text_string(list));
    list->length = 0;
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
    put_list(out, "rounds", &w->report_rounds);
    put_list(out, "remarks", &w->report_remarks);
    sire_map_free(&w->remarks_by_global);
    sire_text_puts(out, ",\"sources\":[");
    if (!name)
        put_sources(w->context, changes, out);
    sire_text_printf(out, "],\"stage\":\"%s\",\"seconds\":%.6f,\"nodes\":%zu,\"changes\":[",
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
    sire_text data = {0};
    sire_text_puts(&data, "{\"input\":");
    put_string(&data, input);
    sire_text_puts(&data, ",\"pipeline\":");
    put_string(&data, sire_text_string(&w->pipeline));
    sire_text_printf(&data, ",\"isPartial\":%d,\"profile\":", w->profile_is_partial);
    sire_print_profile(w->profile, SIRE_PROFILE_JSON, &data);
    sire_text_puts(&data, ",\"steps\":[");
    sire_text_add(&data, w->report_steps.bytes, w->report_steps.length);
    sire_text_puts(&data, "]}");
    bool written = sire_write_page(w->context, "report.html", &data, w->options.report);
    free(data.bytes);
    return written;
}

bool sire_write_page(sire_context *context, const char *name, const sire_text *json,
                     const char *path)
{
    char *source = sire_format("%s/%s", sire_find_paths()->data, name);
    sire_text page = {0};
    sire_text out = {0};
    bool is_read = sire_read_bytes(context, source, 0, &page);
    const char *hole = is_read ? strstr(sire_text_string(&page), PLACEHOLDER) : NULL;
    if (is_read && !hole)
        sire_report(context, SIRE_ERROR, 0, "'%s' is not the report's template", source);
    if (hole) {
        sire_text_add(&out, page.bytes, (size_t)(hole - page.bytes));
        sire_text_add(&out, json->bytes, json->length);
        sire_text_puts(&out, hole + strlen(PLACEHOLDER));
    }
    bool written = hole && sire_write_output(context, path, &out, 0);
    free(source);
    free(page.bytes);
    free(out.bytes);
    return written;
}
