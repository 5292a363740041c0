/* Printing a program while it is read, so that the code of one item is all that is held. */
#include "reprint.h"

/* A later item may name a constant inside a value. Of other code only the kind is asked. */
static void hollow_out(sire_program *program, sire_global *global)
{
    static sire_expr gone = {.kind = SIRE_MARK};
    sire_arena *lasting = &program_record_of(program)->items;
    global->code = global->code->kind == SIRE_CONST
                       ? sire_arena_copy(lasting, global->code, sizeof *global->code)
                       : &gone;
}

static const sire_item *first_new(const reprinter *r, const sire_program *program)
{
    return r->last ? r->last->next : program->first;
}

static void take_new_items(reprinter *r, sire_program *program)
{
    if (!r->is_started) {
        sire_print_options options = {
            sizeof options, .as_data = sire_get_switch(program->context, SIRE_PRETTY_OUTPUT)};
        r->verifier = verifier_start(program, program->stage, NULL);
        listing_start(&r->listing, program, &options, r->out);
        r->is_started = true;
    }
    for (const sire_item *item = first_new(r, program); item; r->last = item, item = item->next) {
        r->is_broken |= !verify_item(&r->verifier, item);
        r->verifier.broken = false;
        if (!r->is_broken)
            listing_add(&r->listing, item);
    }
}

/* Values are kept for the checks that follow, and the versions of one come in a later item. */
void reprint_new_items(reprinter *r, sire_program *program)
{
    if (program->stage & SIRE_VALUE_STAGES)
        return;
    const sire_item *first = first_new(r, program);
    take_new_items(r, program);
    if (r->is_broken || r->listing.parts.count > 0)
        return;
    listing_print(&r->listing);
    for (sire_global *global = sire_first_global(first); global; global = sire_next_global(global))
        hollow_out(program, global);
    sire_arena_reset(&program->arena);
}

bool reprint_finish(reprinter *r, sire_program *program, bool is_read)
{
    if (is_read)
        take_new_items(r, program);
    bool is_valid = is_read && !r->is_broken && verify_end(&r->verifier);
    if (is_valid)
        listing_print(&r->listing);
    listing_free(&r->listing);
    return is_valid;
}
