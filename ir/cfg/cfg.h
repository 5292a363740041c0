/* What the rest of the library needs of the cfg stage. */
#ifndef IR_CFG_H
#define IR_CFG_H

#include "../tree/verify.h"

#include <sire/cfg.h>

sire_type constant_type(sire_value value);
/* Finds the order and the dominators without moving any block. Gives how many the entry reaches;
 * those are stamped with the entry's stamp. */
uint32_t find_dominators(sire_version *version);
uint64_t versions_fingerprint(const sire_global *global, uint64_t hash);
void verify_versions(verifier *v, const sire_global *global);

#endif
