/* What the runtime consults of a target, beyond its public description. */
#ifndef PLAN_TARGET_H
#define PLAN_TARGET_H

#include "operations.h"

#include <sire/target.h>

typedef struct plan_target {
    sire_target description; /* first, so that a sire_target leads here */
    uint32_t nat_arities[NAT_ARITIES];
    bool compares_by_hash; /* two pins, since a hash is quick to make and tells them apart */
    /* Of a pin that holds this normal form. */
    void (*hash)(value item, uint8_t hash[SIRE_HASH_SIZE]);
    const operation *(*match)(value pinned_law);
    /* What a pin of anything but a law does on its arguments. Gives an outcome. */
    value (*run_pin)(value pinned, value *args);
    void (*format_trace)(sire_text *out, value message, bool in_full);
} plan_target;

/* Each is in an object file of its own, so that an executable links only what its target needs. */
extern const plan_target plan_pallas, plan_reaver;
extern const plan_target *plan_current;

#endif
