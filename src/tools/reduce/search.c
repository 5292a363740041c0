/* Each try starts from the text of the best case so far, so a cut never has to be undone. Only a
 * shorter text is tested, so the search ends. */
#include "search.h"

#include "../common/reproducer.h"
#include "cuts.h"

#include <sire/host.h>

#include <ctype.h>
#include <stdlib.h>

typedef struct {
    test_case *best;
    oracle *judge;
    size_t successes;
} search;

void put_case(const test_case *c, sire_text *out)
{
    if (c->has_pipeline)
        put_reproducer_header(out, c->passes.bytes, c->verify_exec);
    sire_text_add(out, c->program.bytes, c->program.length);
}

static size_t weight(const sire_text *text)
{
    size_t count = 0;
    for (size_t i = 0; i < text->length; i++)
        count += !isspace((unsigned char)text->bytes[i]);
    return count;
}

/* Tries `text` in the place of `part`, which is the best case's program or its pipeline. */
static bool try_text(search *s, sire_text *part, sire_text text)
{
    sire_text old = *part;
    sire_text file = {0};
    sire_text_string(&text);
    *part = text;
    put_case(s->best, &file);
    bool kept =
        weight(&text) < weight(&old) && fails_the_same(s->judge, &file, s->best->passes.bytes);
    *part = kept ? text : old;
    free(kept ? old.bytes : text.bytes);
    free(file.bytes);
    s->successes += kept;
    return kept;
}

static void ignore_report(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    (void)data, (void)severity, (void)loc, (void)message;
}

static bool try_cut(search *s, const program_cut *cut, range *places)
{
    sire_context *context = sire_new_context();
    sire_set_report_handler(context, ignore_report, NULL);
    sire_set_limit(context, SIRE_LIMIT_NESTING, UINT32_MAX);
    const sire_text *best = &s->best->program;
    const sire_source *source = sire_add_source(context, "<best>", best->bytes, best->length);
    sire_program *program = source ? sire_parse(context, source) : NULL;
    sire_text text = {0};
    if (program)
        cut->make(program, places);
    bool is_valid = program && sire_verify(program);
    if (is_valid)
        sire_print(program, &(sire_print_options){sizeof(sire_print_options), .renumber = true},
                   &text);
    sire_free_program(program);
    sire_free_context(context);
    return is_valid && try_text(s, &s->best->program, text);
}

static size_t count_places(search *s, const program_cut *cut)
{
    range none = {0};
    try_cut(s, cut, &none);
    return none.seen;
}

/* Delta debugging: runs of places, halving in length down to single ones. */
static void apply_cut(search *s, const program_cut *cut)
{
    size_t count = count_places(s, cut);
    for (size_t length = cut->in_bulk ? count : 1; length > 0; length /= 2) {
        for (size_t from = 0; from < count && !sire_is_interrupted();) {
            if (try_cut(s, cut, &(range){from, from + length, 0}))
                count = count_places(s, cut);
            else
                from += length;
        }
    }
}

static void shrink_pipeline(search *s)
{
    for (size_t from = 0, count = 1; from < count && !sire_is_interrupted();) {
        range places = {from, from + 1, 0};
        sire_text text = {0};
        cut_pipeline(s->best->passes.bytes, &places, &text);
        from += !try_text(s, &s->best->passes, text);
        count = places.seen;
    }
}

void shrink(test_case *best, oracle *judge)
{
    search s = {best, judge, 0};
    do {
        s.successes = 0;
        shrink_pipeline(&s);
        for (const program_cut *cut = program_cuts; cut->make; cut++)
            apply_cut(&s, cut);
    } while (s.successes > 0 && !sire_is_interrupted());
}
