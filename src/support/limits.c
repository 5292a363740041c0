/* The limits and switches of a context. */
#include "context.h"

uint64_t sire_get_limit(const sire_context *context, sire_limit limit)
{
    return context->limits[limit];
}

void sire_set_limit(sire_context *context, sire_limit limit, uint64_t amount)
{
    context->limits[limit] = amount;
}

bool sire_get_switch(const sire_context *context, sire_switch which)
{
    return context->switches[which];
}

void sire_set_switch(sire_context *context, sire_switch which, bool on)
{
    context->switches[which] = on;
}
