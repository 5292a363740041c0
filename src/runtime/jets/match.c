/* Recognises jets by hash. The name, which the hash covers, only finds the one candidate. */
#include "jet.h"

#include "../formats/hash.h"
#include "../values/nat.h"

#include <stdlib.h>
#include <string.h>

static int by_law_name(const void *key, const void *entry)
{
    const byte_view *name = key;
    const char *known = ((const jet_hash *)entry)->law;
    for (size_t i = 0; i < name->length; i++)
        if (!known[i] || name->bytes[i] != (uint8_t)known[i])
            return known[i] ? name->bytes[i] - (uint8_t)known[i] : 1;
    return known[name->length] ? -1 : 0;
}

static const jet_hash *hash_for_name(value law_name)
{
    byte_view name;
    nat_view(law_name, &name);
    return bsearch(&name, jet_hashes, jet_hash_count, sizeof *jet_hashes, by_law_name);
}

bool sire_is_jet_name(sire_value name)
{
    return is_nat(name) && hash_for_name(name);
}

static const jet_hash *namesake(value v)
{
    bool is_pinned_law = kind_of(v) == SIRE_PIN && kind_of(as_pin(v)->item) == SIRE_LAW;
    return is_pinned_law ? hash_for_name(as_law(as_pin(v)->item)->name) : NULL;
}

static const jet *jet_named(const char *name)
{
    static const jet *const topics[] = {control_jets, nat_jets, order_jets, row_jets,     set_jets,
                                        tab_jets,     bar_jets, word_jets,  encoding_jets};
    for (size_t i = 0; i < SIRE_COUNT(topics); i++)
        for (const jet *each = topics[i]; each->info.name; each++)
            if (strcmp(each->info.name, name) == 0)
                return each;
    return NULL;
}

const jet *plan_match_jet(value pinned_law)
{
    const jet_hash *known = namesake(pinned_law);
    if (!known)
        return NULL;
    if (!as_pin(pinned_law)->jet) {
        char text[SIRE_HASH_TEXT_SIZE];
        sire_hash_text(plan_pin_hash(pinned_law), text);
        if (strcmp(text, known->hash) == 0)
            as_pin(pinned_law)->jet = jet_named(known->jet ? known->jet : known->law);
    }
    return as_pin(pinned_law)->jet;
}

const sire_jet *sire_jet_of(sire_value v)
{
    const jet *matched = plan_match_jet(v);
    return matched ? &matched->info : NULL;
}

bool sire_jet_is_native(const sire_jet *info)
{
    return ((const jet *)info)->run != NULL;
}

bool sire_misses_jet(sire_value v)
{
    return namesake(v) && !plan_match_jet(v);
}

size_t jet_count(value *arg, size_t limit)
{
    uint64_t count = nat_clamped(to_nat(plan_force_at(arg)));
    return count < limit ? count : limit;
}

size_t jet_bound(value *arg, size_t limit)
{
    return is_nat(plan_force_at(arg)) ? jet_count(arg, limit) : limit;
}
