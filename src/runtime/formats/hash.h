/* Pin hashes. */
#ifndef PLAN_HASH_H
#define PLAN_HASH_H

#include "../values/object.h"

/* The hash that a pin of this normal form has. */
void plan_hash(value item, uint8_t hash[SIRE_HASH_SIZE]);
/* Computed once for each pin. */
const uint8_t *plan_pin_hash(value pinned);

#endif
