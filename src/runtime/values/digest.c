/* Telling results apart where their code may differ. */
#include "nat.h"

enum { MOST_PARTS = 1000000 };

bool sire_is_function(sire_value v)
{
    while (kind_of(v) == SIRE_APP || kind_of(v) == SIRE_PIN)
        v = is_app(v) ? as_app(v)->head : as_pin(v)->item;
    return kind_of(v) == SIRE_LAW && sire_shape_of(v) == SIRE_NO_SHAPE;
}

static uint64_t mix_data(uint64_t hash, value v, uint64_t *budget)
{
    if (*budget == 0)
        return hash;
    --*budget;
    if (sire_is_function(v))
        return sire_mix(sire_mix(hash, SIRE_APP + 1), sire_arity(v));
    hash = sire_mix(sire_mix(hash, kind_of(v)), is_nat(v) ? 0 : v->count);
    if (is_nat(v)) {
        byte_view view;
        nat_view(v, &view);
        return sire_mix_bytes(hash, view.bytes, view.length);
    }
    for (size_t i = 0; sire_part_of(v, i); i++)
        hash = mix_data(hash, sire_part_of(v, i), budget);
    return hash;
}

uint64_t sire_hash_data(sire_value v)
{
    uint64_t budget = MOST_PARTS;
    return mix_data(0, v, &budget);
}
