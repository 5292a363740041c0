/* thread-jumps.c redirects edges, and repair.c then mends the uses of what they pass by. */
#ifndef THREAD_JUMPS_H
#define THREAD_JUMPS_H

#include <sire/plugin.h>

/* `copy` now does the work of `original` on some paths. `twins` maps each variable that the
 * original defines to the value that stands for it at the end of the copy. Adds phis where the two
 * meet. */
void repair_uses(sire_program *program, sire_version *version, sire_block *original,
                 sire_block *copy, const sire_map *twins);

#endif
