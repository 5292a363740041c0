/* BLAKE3. Input is cut into chunks, whose chaining values are the leaves of a binary tree. */
#include "blake3.h"

#include <string.h>

enum { CHUNK_START = 1, CHUNK_END = 2, PARENT = 4, ROOT = 8, ROUNDS = 7 };

static const uint32_t IV[8] = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                               0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};

static inline uint32_t rotate_right(uint32_t x, unsigned bits)
{
    return x >> bits | x << (32 - bits);
}

static inline void quarter_round(uint32_t v[16], int a, int b, int c, int d, const uint32_t m[2])
{
    v[a] += v[b] + m[0];
    v[d] = rotate_right(v[d] ^ v[a], 16);
    v[c] += v[d];
    v[b] = rotate_right(v[b] ^ v[c], 12);
    v[a] += v[b] + m[1];
    v[d] = rotate_right(v[d] ^ v[a], 8);
    v[c] += v[d];
    v[b] = rotate_right(v[b] ^ v[c], 7);
}

/* Updates the chaining value with one block. */
static void compress(uint32_t chain[8], const void *block, uint64_t counter, uint32_t length,
                     uint32_t flags)
{
    uint32_t m[16];
    uint32_t v[16] = {[12] = (uint32_t)counter, (uint32_t)(counter >> 32), length, flags};
    memcpy(m, block, sizeof m);
    memcpy(v, chain, 8 * sizeof *v);
    memcpy(v + 8, IV, 4 * sizeof *v);
#pragma GCC unroll 7
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            quarter_round(v, i, 4 + i, 8 + i, 12 + i, &m[i + i]);
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            quarter_round(v, i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4, &m[8 + i + i]);
        const uint32_t permuted[16] = {m[2], m[6],  m[3],  m[10], m[7], m[0],  m[4],  m[13],
                                       m[1], m[11], m[12], m[5],  m[9], m[14], m[15], m[8]};
        memcpy(m, permuted, sizeof m);
    }
    for (int i = 0; i < 8; i++)
        chain[i] = v[i] ^ v[i + 8];
}

static void hash_chunk(blake3 *state, uint32_t chain[8], uint32_t last_flags)
{
    memcpy(chain, IV, sizeof IV);
    for (size_t at = 0;; at += BLAKE3_BLOCK) {
        uint32_t flags = at == 0 ? CHUNK_START : 0;
        size_t left = state->filled - at;
        if (left > BLAKE3_BLOCK) {
            compress(chain, state->chunk + at, state->chunks_done, BLAKE3_BLOCK, flags);
            continue;
        }
        memset(state->chunk + state->filled, 0, BLAKE3_BLOCK - left);
        compress(chain, state->chunk + at, state->chunks_done, (uint32_t)left,
                 flags | CHUNK_END | last_flags);
        return;
    }
}

/* Replaces the right child with its parent. */
static void join(const uint32_t left[8], uint32_t right[8], uint32_t flags)
{
    uint32_t block[16];
    memcpy(block, left, sizeof IV);
    memcpy(block + 8, right, sizeof IV);
    memcpy(right, IV, sizeof IV);
    compress(right, block, 0, BLAKE3_BLOCK, PARENT | flags);
}

/* Adding a leaf is like adding 1 to chunks_done: each carry joins two subtrees. */
static void close_chunk(blake3 *state)
{
    uint32_t chain[8];
    hash_chunk(state, chain, 0);
    unsigned level = 0;
    for (; state->chunks_done >> level & 1; level++)
        join(state->subtrees[level], chain, 0);
    memcpy(state->subtrees[level], chain, sizeof chain);
    state->chunks_done++;
    state->filled = 0;
}

void blake3_start(blake3 *state)
{
    state->filled = 0;
    state->chunks_done = 0;
}

void blake3_add(blake3 *state, const void *bytes, size_t length)
{
    while (length > 0) {
        /* A full chunk waits, since the last one is hashed differently. */
        if (state->filled == BLAKE3_CHUNK)
            close_chunk(state);
        size_t room = BLAKE3_CHUNK - state->filled;
        size_t taken = length < room ? length : room;
        memcpy(state->chunk + state->filled, bytes, taken);
        state->filled += taken;
        bytes = (const uint8_t *)bytes + taken;
        length -= taken;
    }
}

void blake3_finish(blake3 *state, uint8_t digest[SIRE_HASH_SIZE])
{
    uint32_t chain[8];
    hash_chunk(state, chain, state->chunks_done ? 0 : ROOT);
    for (unsigned level = 0; state->chunks_done >> level; level++)
        if (state->chunks_done >> level & 1)
            join(state->subtrees[level], chain, state->chunks_done >> level == 1 ? ROOT : 0);
    memcpy(digest, chain, sizeof chain);
}

void sire_blake3(const void *bytes, size_t length, uint8_t hash[SIRE_HASH_SIZE])
{
    blake3 state;
    blake3_start(&state);
    blake3_add(&state, bytes, length);
    blake3_finish(&state, hash);
}
