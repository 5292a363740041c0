/* How large a value is when its shared parts are written out, without writing them. */
#ifndef PLAN_UNSHARED_H
#define PLAN_UNSHARED_H

#include "../values/object.h"

/* A lower bound on the bytes of an encoding of this normal form, in which an argument takes at
 * least `least_bytes`. A pin takes that much, or with `opens_pins` as much as its content. */
uint64_t plan_unshared_size(value v, uint64_t least_bytes, bool opens_pins);

#endif
