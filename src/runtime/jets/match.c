/* Recognises jets by hash. The name, which the hash covers, only finds the one candidate. */
#include "../formats/hash.h"
#include "../target.h"
#include "../values/nat.h"

#include <string.h>

typedef struct {
    const char *name, *hash;
    const operation *row;
    bool is_mirrored;
} known_law;

static const known_law synonyms[] = {
#define SIRE_OPERATION(id, ...)
#define SIRE_NATIVE(id, ...)
#define SIRE_SYNONYM(id, name, hash) {name, hash, &plan_operations[SIRE_OP_##id], false},
#define SIRE_MIRRORED(id, name, hash) {name, hash, &plan_operations[SIRE_OP_##id], true},
#include <sire/operations.def>
};

enum { SLOTS = 4 * (SIRE_OP_COUNT + SIRE_COUNT(synonyms)) };

/* Open addressing, by the hash of the name. It is not static data, which each collection scans. */
static known_law *by_name;

static known_law *slot_for(const void *name, size_t length)
{
    for (size_t at = sire_mix_bytes(0, name, length);; at++) {
        known_law *slot = &by_name[at % SLOTS];
        if (!slot->name || (strlen(slot->name) == length && memcmp(slot->name, name, length) == 0))
            return slot;
    }
}

static const operation *mirror(const operation *row)
{
    operation *mirrored = sire_alloc(1, sizeof *mirrored);
    *mirrored = *row;
    mirrored->jet.order[0] = row->jet.order[1];
    mirrored->jet.order[1] = row->jet.order[0];
    return mirrored;
}

static void index_laws(void)
{
    by_name = sire_alloc(SLOTS, sizeof *by_name);
    for (const operation *row = plan_operations; row < plan_operations + SIRE_OP_COUNT; row++)
        if (row->hash)
            *slot_for(row->jet.name, strlen(row->jet.name)) =
                (known_law){row->jet.name, row->hash, row, false};
    for (size_t i = 0; i < SIRE_COUNT(synonyms); i++) {
        known_law *slot = slot_for(synonyms[i].name, strlen(synonyms[i].name));
        *slot = synonyms[i];
        slot->row = slot->is_mirrored ? mirror(slot->row) : slot->row;
    }
}

static const known_law *law_named(value law_name)
{
    enum { LONGEST_NAME = 64 };
    if (!by_name)
        index_laws();
    byte_view name;
    nat_view(law_name, &name);
    const known_law *found = name.length > LONGEST_NAME ? NULL : slot_for(name.bytes, name.length);
    return found && found->name ? found : NULL;
}

bool sire_is_jet_name(sire_value name)
{
    return plan_current->match == plan_match_by_hash && is_nat(name) && law_named(name);
}

static bool is_pinned_law(value v)
{
    return kind_of(v) == SIRE_PIN && kind_of(as_pin(v)->item) == SIRE_LAW;
}

const operation *plan_match_by_hash(value pinned_law)
{
    const known_law *known = law_named(as_law(as_pin(pinned_law)->item)->name);
    char text[SIRE_HASH_TEXT_SIZE];
    if (!known)
        return NULL;
    sire_hash_text(plan_pin_hash(pinned_law), text);
    return strcmp(text, known->hash) == 0 ? known->row : NULL;
}

const operation *plan_match_jet(value v)
{
    if (!is_pinned_law(v))
        return NULL;
    if (!as_pin(v)->jet)
        as_pin(v)->jet = plan_current->match(v);
    return as_pin(v)->jet;
}

const sire_jet *sire_jet_of(sire_value v)
{
    const operation *matched = plan_match_jet(v);
    return matched ? &matched->jet : NULL;
}

const sire_jet *sire_operation_of(sire_value v)
{
    return is_word(v) ? sire_primitive(word_of(v)) : sire_jet_of(v);
}

bool sire_jet_is_native(const sire_jet *jet)
{
    return ((const operation *)jet)->run != NULL;
}

bool sire_misses_jet(sire_value v)
{
    return is_pinned_law(v) && sire_is_jet_name(as_law(as_pin(v)->item)->name) &&
           !plan_match_jet(v);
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
