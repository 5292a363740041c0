/* A library that is wrong as a plugin, in the way that -D chooses. */
#include <sire/host.h>

#if defined NO_ENTRY
int unrelated;
#elif defined ABI
const sire_plugin sire_plugin_entry = {ABI, NULL, NULL};
#else
#include <sire/plugin.h>

#ifndef NAME
#define NAME "mine"
#endif

void sire_of_the_future(void);

static sire_expr *keep(sire_run *run, sire_expr *e)
{
#ifdef MISSING_SYMBOL
    sire_of_the_future();
#endif
    (void)run;
    return e;
}

#ifdef NO_STAGE
SIRE_PASS(.name = NAME, .rewrite = keep);
#else
SIRE_PASS(.name = NAME, .takes = SIRE_ANY_STAGE, .rewrite = keep);
#endif
#endif
