/* The plain forms of output: IR, hashes, a value and a seed. */
#include "emit.h"

#include <stdlib.h>
#include <string.h>

static sire_status emit_sir(const emission *request, sire_text *out)
{
    sire_text plain = {0};
    sire_print(request->program, NULL, request->colour ? &plain : out);
    highlight_sir(&plain, out);
    free(plain.bytes);
    return SIRE_OK;
}

static sire_status emit_hashes(const emission *request, sire_text *out)
{
    sire_context *context = request->program->context;
    SIRE_EACH_GLOBAL (global, request->program) {
        sire_value value = NULL;
        uint8_t hash[SIRE_HASH_SIZE];
        char text[SIRE_HASH_TEXT_SIZE];
        if (global->item->kind != SIRE_DEFINITION)
            continue;
        sire_status status = sire_value_of(request->program, global, &value);
        if (status != SIRE_OK)
            return status;
        sire_ending ending = sire_try_hash(value, hash);
        if (ending == SIRE_TOO_LARGE)
            sire_report(context, SIRE_ERROR, global->loc,
                        "%s is too large to hash: written out it exceeds 1 GiB. Pin the parts that "
                        "it repeats",
                        sire_global_name(context, global));
        else if (ending != SIRE_RETURNED)
            sire_report(context, SIRE_ERROR, global->loc, "%s is too deep to hash; raise %s",
                        sire_global_name(context, global), sire_bound_of(ending));
        if (ending != SIRE_RETURNED)
            return SIRE_BAD_INPUT;
        sire_hash_text(hash, text);
        bool is_pin = sire_kind_of(value) == SIRE_PIN;
        sire_text_puts(out, sire_global_name(context, global));
        sire_text_puts(out, is_pin ? " <" : " ");
        sire_text_puts(out, text);
        sire_text_puts(out, is_pin ? ">\n" : "\n");
    }
    return SIRE_OK;
}

sire_global *chosen_entry(const emission *request)
{
    sire_global *chosen = request->entry;
    size_t marked = 0;
    SIRE_EACH_GLOBAL (global, request->program) {
        marked += global->entry;
        chosen = !request->entry && global->entry ? global : chosen;
    }
    if (request->entry || marked == 1)
        return chosen;
    sire_report(request->program->context, SIRE_ERROR, 0,
                "%s marked #[entry], so say which with -entry=NAME",
                marked ? "several globals are" : "no global is");
    return NULL;
}

static sire_status entry_value(const emission *request, sire_value *value)
{
    sire_global *entry = chosen_entry(request);
    return entry ? sire_value_of(request->program, entry, value) : SIRE_BAD_USAGE;
}

sire_status emit_value(const emission *request, sire_text *out)
{
    sire_value value = NULL;
    sire_status status = entry_value(request, &value);
    if (status != SIRE_OK)
        return status;
    sire_ending ending = sire_format_result(out, value);
    if (ending == SIRE_TOO_LARGE)
        sire_report(request->program->context, SIRE_ERROR, request->entry->loc,
                    "this value exceeds 256 MiB when written out; define it as a global, and use "
                    "-emit=seed, which keeps sharing");
    else if (ending != SIRE_RETURNED)
        sire_report(request->program->context, SIRE_ERROR, request->entry->loc,
                    "this value is too deep to print; raise %s", sire_bound_of(ending));
    sire_text_putc(out, '\n');
    return ending == SIRE_RETURNED ? SIRE_OK : SIRE_BAD_INPUT;
}

static sire_status emit_seed(const emission *request, sire_text *out)
{
    sire_value value = NULL;
    sire_status status = entry_value(request, &value);
    if (status == SIRE_OK)
        sire_save_seed(value, out);
    return status;
}

static sire_status emit_drawing(const emission *request, sire_text *out)
{
    return (request->program->stage == SIRE_STAGE_CFG ? emit_dot_blocks : emit_dot)(request, out);
}

const emitter *find_emitter(const char *name)
{
    static const emitter emitters[] = {
        {"sir", emit_sir, "default", SIRE_STAGE_SIRE, false},
        {"hashes", emit_hashes, "default", SIRE_STAGE_PLAN, true},
        {"seed", emit_seed, "default", SIRE_STAGE_PLAN, true},
        {"dot", emit_drawing, "", SIRE_STAGE_SIRE, false},
        {"c", emit_c, "default", SIRE_STAGE_CFG, true},
        {"exe", emit_executable, "default", SIRE_STAGE_CFG, true},
    };
    size_t i = SIRE_COUNT(emitters) - 1;
    while (i > 0 && strcmp(emitters[i].name, name) != 0)
        i--;
    return &emitters[i];
}
