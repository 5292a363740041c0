#ifndef PLAN_IMAGE_H
#define PLAN_IMAGE_H

#include "../values/object.h"

/* It trusts the bytes, which sire_save_image() of the same release has written. */
value plan_load_image(const void *bytes, size_t length);

#endif
