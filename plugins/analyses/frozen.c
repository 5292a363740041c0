/* frozen: lists the globals that optimising passes may not change, each with its reason. */
#include <sire/plugin.h>

/* A change to any later global can alter the answer, so nothing is kept: the host is asked anew. */
static void *analyse(sire_run *run, sire_global *global)
{
    (void)run, (void)global;
    return NULL;
}

static void print(sire_run *run, const void *result, sire_text *out)
{
    (void)result;
    if (!sire_is_frozen(run, run->global))
        return;
    sire_text_printf(out, "%s: ", sire_global_name(run->context, run->global));
    sire_explain_frozen(run, run->global, out);
    sire_text_putc(out, '\n');
}

SIRE_PASS(.name = "frozen", .summary = "The globals that optimisations must leave alone, and why",
          .takes = SIRE_ANY_STAGE, .analyse = analyse, .print = print);
