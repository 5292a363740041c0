/* BLAKE3, unkeyed, with a 32-byte digest. */
#ifndef PLAN_BLAKE3_H
#define PLAN_BLAKE3_H

#include <sire/plan.h>

enum { BLAKE3_BLOCK = 64, BLAKE3_CHUNK = 1024 };

typedef struct {
    uint8_t chunk[BLAKE3_CHUNK];
    size_t filled;
    uint64_t chunks_done;
    uint32_t subtrees[54][8]; /* one chaining value for each bit that is set in chunks_done */
} blake3;

void blake3_start(blake3 *state);
void blake3_add(blake3 *state, const void *bytes, size_t length);
void blake3_finish(blake3 *state, uint8_t digest[SIRE_HASH_SIZE]);

#endif
