/* Pin hashes: the encoding that is hashed, and Base58. */
#include "hash.h"

#include "../target.h"
#include "../values/data.h"
#include "../values/nat.h"
#include "blake3.h"
#include "unshared.h"

#include <gmp.h>
#include <string.h>

enum { TAG_PIN, TAG_LAW, TAG_APP, TAG_NAT, TAG_BAR, TAG_COW, TAG_ROW, TAG_SET, TAG_TAB };

enum {
    MAX_CHUNKS = (1 << 30) / BLAKE3_CHUNK,
    CHUNKS_ON_TRUST = 1024, /* after these, the whole value is measured before any more is hashed */
    STEPS_PER_CHUNK = 2,
    SHORTEST_ENCODING = 9
};

typedef struct {
    blake3 state; /* first, so that the writers below can find the rest */
    value whole;
    uint64_t most_chunks;
} hashing;

/* Inline, so that the usual few bytes are stored with no call. */
ALWAYS_INLINE void put(blake3 *state, const void *bytes, size_t length)
{
    if (UNLIKELY(state->filled + length > BLAKE3_CHUNK)) {
        blake3_add(state, bytes, length);
        return;
    }
    memcpy(state->chunk + state->filled, bytes, length);
    state->filled += length;
}

static void put_tag(blake3 *state, uint8_t tag)
{
    put(state, &tag, 1);
}

static void put_word(blake3 *state, uint64_t number)
{
    put(state, &number, sizeof number);
}

static void put_number(blake3 *state, value nat)
{
    if (!is_word(nat)) {
        put_word(state, nat->count);
        blake3_add(state, nat_storage(nat), sizeof(uint64_t) * nat->count);
        return;
    }
    put_word(state, nat != word(0));
    if (nat != word(0))
        put_word(state, word_of(nat));
}

static void put_value(blake3 *state, value v);

static void put_items(blake3 *state, value row)
{
    for (size_t i = 0; i < length_of(row); i++)
        put_value(state, *item_at(row, i));
}

static void put_counted_items(blake3 *state, uint8_t tag, value row)
{
    put_tag(state, tag);
    put_word(state, length_of(row));
    put_items(state, row);
}

static void put_bar(blake3 *state, value bar)
{
    byte_view view;
    bar_view(bar, &view);
    put_tag(state, TAG_BAR);
    put_word(state, view.length);
    blake3_add(state, view.bytes, view.length);
}

static void put_code(blake3 *state, value v)
{
    if (v->kind == SIRE_PIN) {
        put_tag(state, TAG_PIN);
        put(state, plan_pin_hash(v), SIRE_HASH_SIZE);
    } else if (v->kind == SIRE_LAW) {
        put_tag(state, TAG_LAW);
        put_number(state, as_law(v)->name);
        put_number(state, as_law(v)->arity);
        put_value(state, body_of(v));
    } else {
        put_tag(state, TAG_APP);
        put_word(state, v->count);
        put_value(state, as_app(v)->head);
        for (uint32_t i = 0; i < v->count; i++)
            put_value(state, as_app(v)->args[i]);
    }
}

static void check_size(hashing *h)
{
    uint64_t chunks = h->most_chunks == MAX_CHUNKS
                          ? h->state.chunks_done
                          : plan_unshared_size(h->whole, SHORTEST_ENCODING, false) / BLAKE3_CHUNK;
    if (chunks > MAX_CHUNKS)
        plan_fail(SIRE_TOO_LARGE);
    plan_charge(chunks * STEPS_PER_CHUNK);
    h->most_chunks = MAX_CHUNKS;
}

static void put_value(blake3 *state, value v)
{
    if (UNLIKELY(state->chunks_done > ((hashing *)state)->most_chunks))
        check_size((hashing *)state);
    if (is_nat(v)) {
        put_tag(state, TAG_NAT);
        put_number(state, v);
        return;
    }
    plan_check_stack();
    switch (sire_shape_of(v)) {
    case SIRE_BAR:
        put_bar(state, v);
        break;
    case SIRE_ROW_CONSTRUCTOR:
        put_tag(state, TAG_COW);
        put_number(state, nat_sub(as_law(v)->arity, word(1)));
        break;
    case SIRE_ROW:
        put_counted_items(state, TAG_ROW, v);
        break;
    case SIRE_SET:
        put_counted_items(state, TAG_SET, set_keys(v));
        break;
    case SIRE_TAB:
        put_counted_items(state, TAG_TAB, sire_tab_keys(v));
        put_items(state, sire_tab_values(v));
        break;
    case SIRE_NO_SHAPE:
        put_code(state, v);
    }
}

__attribute__((noinline)) void plan_hash(value item, uint8_t hash[SIRE_HASH_SIZE])
{
    hashing h;
    h.whole = item;
    h.most_chunks = CHUNKS_ON_TRUST;
    blake3_start(&h.state);
    put_value(&h.state, item);
    blake3_finish(&h.state, hash);
}

const uint8_t *plan_pin_hash(value pinned)
{
    if (!(pinned->flags & PIN_IS_HASHED)) {
        plan_current->hash(as_pin(pinned)->item, as_pin(pinned)->hash);
        pinned->flags |= PIN_IS_HASHED;
    }
    return as_pin(pinned)->hash;
}

static value hash_pin(void *pinned)
{
    plan_pin_hash(pinned);
    return pinned;
}

sire_ending sire_try_hash(sire_value v, uint8_t hash[SIRE_HASH_SIZE])
{
    value pinned = kind_of(v) == SIRE_PIN ? v : sire_pin(v);
    sire_ending ending = plan_guard(hash_pin, pinned, UINT64_MAX).ending;
    if (ending == SIRE_RETURNED)
        memcpy(hash, as_pin(pinned)->hash, SIRE_HASH_SIZE);
    return ending;
}

bool sire_hash(sire_value v, uint8_t hash[SIRE_HASH_SIZE])
{
    return sire_try_hash(v, hash) == SIRE_RETURNED;
}

void sire_hash_text(const uint8_t hash[SIRE_HASH_SIZE], char text[SIRE_HASH_TEXT_SIZE])
{
    static const char alphabet[] = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
    mp_limb_t limbs[SIRE_HASH_SIZE / 8 + 1] = {0};
    unsigned char digits[SIRE_HASH_TEXT_SIZE];
    size_t zeros = 0;
    for (size_t i = 0; i < SIRE_HASH_SIZE; i++) {
        ((uint8_t *)limbs)[SIRE_HASH_SIZE - 1 - i] = hash[i];
        zeros += hash[i] == 0 && zeros == i;
    }
    mp_size_t limb_count = (mp_size_t)(SIRE_HASH_SIZE - zeros + 7) / 8;
    size_t count = limb_count ? mpn_get_str(digits, 58, limbs, limb_count) : 0;
    /* Each leading zero byte is one zero digit. */
    memset(text, alphabet[0], zeros);
    size_t length = zeros;
    for (size_t i = 0; i < count; i++)
        if (digits[i] || length > zeros)
            text[length++] = alphabet[digits[i]];
    text[length] = '\0';
}
