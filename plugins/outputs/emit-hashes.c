/* -emit=hashes: a line for each definition, with the hash of its value; a pin's is in <brackets>.
 */
#include <sire/plugin.h>

static void put_hash(sire_run *run, const sire_global *global, sire_value value, sire_text *out)
{
    const char *name = sire_global_name(run->context, global);
    uint8_t hash[SIRE_HASH_SIZE];
    char text[SIRE_HASH_TEXT_SIZE];
    sire_ending ending = sire_try_hash(value, hash);
    if (ending == SIRE_TOO_LARGE) {
        sire_fail(run, global->loc,
                  "%s is too large to hash: written out it exceeds 1 GiB. Pin the parts that it "
                  "repeats",
                  name);
    } else if (ending != SIRE_RETURNED) {
        sire_fail(run, global->loc, "%s is too deep to hash; raise %s", name,
                  sire_bound_of(ending));
    } else {
        sire_hash_text(hash, text);
        sire_text_printf(out, sire_kind_of(value) == SIRE_PIN ? "%s <%s>\n" : "%s %s\n", name,
                         text);
    }
}

static sire_status emit(sire_run *run, sire_text *out)
{
    SIRE_EACH_GLOBAL (global, run->program) {
        bool is_wanted = global->item->kind == SIRE_DEFINITION && !run->failed;
        sire_value value = is_wanted ? sire_global_value(run, global) : NULL;
        if (value)
            put_hash(run, global, value, out);
    }
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-hashes", .summary = "The hash of each definition",
          .takes = SIRE_VALUE_STAGES, .emit = emit);
