/* Fuzzes the reader of pipelines. A second line, if there is one, defines the pipeline `mine`. */
#include "harness.h"

#include "../../src/manager/pipeline.h"
#include "../../src/support/paths.h"

#include <stdlib.h>
#include <string.h>

static bool parse(pipeline_builder *builder, const char *text, step **out)
{
    const sire_source *source =
        sire_add_source(builder->settings->context, "<input>", text, strlen(text));
    return source && parse_pipeline(builder, source->text, source->start, out);
}

static void check_printing(pipeline_builder *builder, const step *steps)
{
    enum { LONGEST = 10000 }; /* a builder's steps are limited in all */
    sire_text first = {0};
    sire_text second = {0};
    step *again = NULL;
    print_pipeline(steps, &first);
    if (first.length < LONGEST) {
        require(parse(builder, sire_text_string(&first), &again), "what is printed reads back");
        print_pipeline(again, &second);
        require_same(&first, &second, "printing is a fixed point");
    }
    free(first.bytes);
    free(second.bytes);
}

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    settings s = {.context = context};
    pipeline_builder builder = {.settings = &s};
    char *defaults = sire_format("%s/defaults.ini", find_product_paths()->data);
    require(settings_read_file(&s, defaults), "the defaults load");
    char *text = sire_format("%.*s", (int)length, length ? (const char *)bytes : "");
    char *rest = text + strcspn(text, "\n");
    char *definition = sire_format("pipelines.mine=%s", rest);
    *rest = '\0';
    step *written = NULL;
    step *planned = NULL;
    if (settings_assign(&s, "<second line>", definition) && parse(&builder, text, &written)) {
        check_printing(&builder, written);
        sire_stage start = (sire_stage)(length % (SIRE_STAGE_PLAN + 1));
        if (plan_pipeline(&builder, written, start, SIRE_STAGE_PLAN, &planned))
            check_printing(&builder, planned);
    }
    sire_arena_free(&builder.arena);
    free(s.entries.items);
    free(definition);
    free(text);
    free(defaults);
}
