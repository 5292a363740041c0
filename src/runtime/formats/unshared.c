#include "unshared.h"

#include "../eval/machine.h"
#include "../values/nat.h"

#define VAST ((uint64_t)1 << 60)

/* A part that is smaller is measured again, rather than remembered. */
enum { WORTH_REMEMBERING = 256 };

typedef struct {
    uint64_t least_bytes;
    bool opens_pins;
    sire_map sizes;
} measure;

static uint64_t size_of(measure *m, value v)
{
    if (is_nat(v))
        return v == word(0) ? 0 : (nat_bit_length(v) - 1) / 8;
    if ((v->kind == SIRE_PIN && !m->opens_pins) || plan_stack_is_low())
        return 0;
    uint64_t size = sire_map_get(&m->sizes, sire_key(v)).number;
    if (size)
        return size;
    size = size_of(m, is_app(v) ? as_app(v)->head : plan_cdr(v));
    for (size_t i = 0; i < length_of(v) && size < VAST; i++) {
        uint64_t own = size_of(m, *item_at(v, i));
        size += own > m->least_bytes ? own : m->least_bytes;
    }
    size = size < VAST ? size : VAST;
    if (size >= WORTH_REMEMBERING)
        sire_map_at(&m->sizes, sire_key(v))->number = size;
    return size;
}

uint64_t plan_unshared_size(value v, uint64_t least_bytes, bool opens_pins)
{
    measure m = {least_bytes, opens_pins, {0}};
    uint64_t size = size_of(&m, v);
    sire_map_free(&m.sizes);
    return size;
}
