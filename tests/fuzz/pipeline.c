/* Fuzzes the reader of pipelines. A second line, if there is one, defines the pipeline `mine`. */
#include "harness.h"

#include <stdlib.h>
#include <string.h>

static void check_printing(sire_context *context, const sire_pipeline *pipeline)
{
    enum { LONGEST = 10000 };
    sire_text first = {0};
    sire_text second = {0};
    sire_print_pipeline(pipeline, &first);
    if (first.length < LONGEST) {
        const sire_pipeline *again = sire_parse_pipeline(context, sire_text_string(&first), 0);
        require(again != NULL, "what is printed reads back");
        sire_print_pipeline(again, &second);
        require_same(&first, &second, "printing is a fixed point");
    }
    free(first.bytes);
    free(second.bytes);
}

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    enum { STAGES = 7 };
    char *text = sire_format("%.*s", (int)length, length ? (const char *)bytes : "");
    char *rest = text + strcspn(text, "\n");
    char *definition = sire_format("pipelines.mine=%s", rest);
    *rest = '\0';
    const sire_pipeline *written = sire_assign_setting(context, "<second line>", definition)
                                       ? sire_parse_pipeline(context, text, 0)
                                       : NULL;
    if (written) {
        check_printing(context, written);
        const sire_pipeline *planned =
            sire_plan_pipeline(written, 1U << length % STAGES, 1U << length / STAGES % STAGES);
        if (planned)
            check_printing(context, planned);
    }
    free(definition);
    free(text);
}
