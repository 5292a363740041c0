/* Fuzzes Rex on its own, and then the reader of Sire source, macros included. */
#include "harness.h"

#include "../../src/readers/sire/rex.h"
#include "../../src/readers/sire/sire_reader.h"
#include "../../src/support/paths.h"

#include <stdlib.h>

/* The Sire reader stops at the first block that means nothing, so this goes further. */
static void read_every_block(sire_context *context, const sire_source *source)
{
    rex_maker maker;
    rex_maker_start(&maker);
    rex_reader reader = {.context = context, .source = source, .maker = &maker};
    for (sire_value block; (block = rex_next_block(&reader));)
        require(rex_open(&maker, block).style != REX_MALFORMED, "each block is a tree");
    require(reader.failed || reader.at >= source->length, "Rex reads to the end, or fails");
    rex_forget_locations(&maker);
}

void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length)
{
    const sire_source *source = sire_add_source(context, "<input>", bytes, length);
    if (!source)
        return;
    read_every_block(context, source);
    /* The samples from the tests write their macros with these modules. */
    char *modules = sire_format("%s/../tests/ir/sire/Inputs", find_product_paths()->data);
    sire_add_include_dir(context, modules);
    free(modules);
    sire_program *program = sire_new_program(context);
    sire_status status = read_sire(program, &(sire_request){.source = source}, &(bool){false});
    require(status != SIRE_PASS_FAULT, "the standard passes keep their promises");
    if (status == SIRE_OK)
        check_program(program);
    sire_free_program(program);
}
