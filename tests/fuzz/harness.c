/* libFuzzer's entry point, and the properties that several harnesses check. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STACK_BYTES = 8 << 20, HEAP_BYTES = 64 << 20, INLINE_NODES = 5000, NESTING = 300 };
enum { SAMPLES_PER_CONTEXT = 200 };

typedef struct {
    const uint8_t *bytes;
    size_t length;
} sample;

static sire_text messages;

void require(bool holds, const char *property)
{
    if (holds)
        return;
    fprintf(stderr, "%sbroken: %s\n", sire_text_string(&messages), property);
    abort();
}

void require_same(const sire_text *a, const sire_text *b, const char *property)
{
    require(a->length == b->length && (!a->length || memcmp(a->bytes, b->bytes, a->length) == 0),
            property);
}

void check_round_trip(sire_program *program)
{
    sire_text first = {0};
    sire_text second = {0};
    require(sire_verify(program), "what is accepted verifies");
    sire_print(program, NULL, &first);
    sire_context *context = program->context;
    /* Printing may add levels, such as braces around a let. */
    sire_set_limit(context, SIRE_LIMIT_NESTING, UINT32_MAX);
    const sire_source *printed = sire_add_source(context, "<printed>", first.bytes, first.length);
    sire_program *again = printed ? sire_parse(context, printed) : NULL;
    require(again != NULL, "what is printed reads back");
    sire_print(again, NULL, &second);
    require_same(&first, &second, "printing is a fixed point");
    sire_free_program(again);
    free(first.bytes);
    free(second.bytes);
}

void check_program(sire_program *program)
{
    check_round_trip(program);
    while (program->stage < SIRE_STAGE_PLAN) {
        sire_status status = sire_lower(program, (sire_stage)(program->stage << 1));
        require(status != SIRE_PASS_FAULT, "the standard passes keep their promises");
        if (status != SIRE_OK)
            return;
        check_round_trip(program);
    }
}

static void keep_report(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    sire_render_report(data, &messages, severity, loc, message, false);
}

sire_context *new_quiet_context(void)
{
    sire_context *context = sire_new_context();
    sire_set_report_handler(context, keep_report, context);
    sire_set_limit(context, SIRE_LIMIT_STEPS, FUZZ_STEPS);
    sire_set_limit(context, SIRE_LIMIT_INLINE, INLINE_NODES);
    sire_set_switch(context, SIRE_TRACE, false);
    /* Samples of Sire write their macros with the modules of the tests. */
    char *modules = sire_format("%s/../tests/ir/sire/Inputs", sire_find_paths()->data);
    sire_add_include_dir(context, modules);
    free(modules);
    return context;
}

/* Loading the passes anew would take most of each sample's time. */
static int run_sample(void *data)
{
    static sire_context *context;
    static unsigned samples;
    const sample *input = data;
    if (context && ++samples % SAMPLES_PER_CONTEXT == 0) {
        sire_free_context(context);
        context = NULL;
    }
    context = context ? context : new_quiet_context();
    sire_set_limit(context, SIRE_LIMIT_NESTING, NESTING);
    messages.length = 0;
    fuzz_one(context, input->bytes, input->length);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    sire_set_heap_limit(HEAP_BYTES);
    return sire_with_stack(STACK_BYTES, run_sample, &(sample){bytes, length});
}

/* Replays the samples that are named. libFuzzer, where it is linked in, has a main of its own. */
__attribute__((weak)) int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        sire_text bytes = {0};
        require(sire_read_file(argv[i], &bytes) == 0, "each sample can be read");
        LLVMFuzzerTestOneInput((const uint8_t *)sire_text_string(&bytes), bytes.length);
        free(bytes.bytes);
    }
    printf("replayed %d samples\n", argc - 1);
    return 0;
}
