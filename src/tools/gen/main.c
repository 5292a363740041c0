/* sire-gen: prints random programs, to test passes with. */
#include "generate.h"

#include "../common/flags.h"
#include "../common/startup.h"

#include <sire/host.h>
#include <sire/target.h>

#include <stdlib.h>

enum { DEFAULT_SIZE = 8, MOST_GLOBALS = 1000000, STACK_BYTES = 64 << 20 };

typedef struct {
    uint64_t seed, size, count;
    const char *output, *target;
} options;

static const flag flags[] = {
    {FLAG_HEADING, .help = "Flags"},
    {FLAG_NUMBER, "seed", "N", offsetof(options, seed), "Which program to print (default 0)"},
    {FLAG_NUMBER, "size", "N", offsetof(options, size),
     "How many globals it has beside @main (default 8)"},
    {FLAG_NUMBER, "count", "K", offsetof(options, count),
     "Print K programs, from that seed on, for -split-input-file"},
    {FLAG_TEXT, "target", "NAME", offsetof(options, target), "pallas (the default) or reaver"},
    {FLAG_TEXT, "o", "FILE", offsetof(options, output), "Write to FILE, not standard output"},
};

static const command program = {"sire-gen", "[flags]",
                                "Prints a random Sire program that ends and does not crash.", flags,
                                SIRE_COUNT(flags)};

static int run(void *data)
{
    const options *o = data;
    sire_text out = {0};
    for (uint64_t i = 0; i < o->count; i++) {
        sire_text_puts(&out, i ? "; -----\n" : "");
        generate_program(&out, o->seed + i, o->size);
    }
    sire_context *context = sire_new_context();
    bool written = sire_write_output(context, o->output ? o->output : "-", &out, 0);
    sire_free_context(context);
    free(out.bytes);
    return written ? SIRE_OK : SIRE_BAD_INPUT;
}

int main(int argc, char **argv)
{
    options o = {.size = DEFAULT_SIZE, .count = 1};
    sire_strings operands = {0};
    prepare_process();
    parse_flags(&program, argc, argv, &o, &operands, NULL);
    if (operands.count)
        usage_error(&program, "sire-gen reads no file, but was given '%s'", operands.items[0]);
    if (o.count == 0)
        usage_error(&program, "-count must be at least 1");
    if (o.size >= MOST_GLOBALS || o.count > MOST_GLOBALS / (o.size + 1))
        usage_error(&program, "-size and -count ask for more than %d globals", MOST_GLOBALS);
    if (o.target && !sire_find_target(o.target))
        usage_error(&program, "unknown target '%s'; there are pallas and reaver", o.target);
    if (o.target)
        sire_use_target(sire_find_target(o.target));
    return sire_with_stack(STACK_BYTES, run, &o);
}
