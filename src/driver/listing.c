/* -print-passes. Each name starts a line, after two spaces, which shell completion relies on. */
#include "driver.h"

#include <stdlib.h>
#include <string.h>

static void put_pass(sire_text *out, const sire_pass *pass)
{
    static const char *const option_forms[] = {
        [SIRE_FLAG] = "", [SIRE_NUMBER] = "=N", [SIRE_TEXT] = "=TEXT"};
    char *name = pass->emit ? sire_format("-emit=%s", pass->name + strlen(SIRE_OUTPUT_PREFIX))
                            : sire_format(sire_is_analysis(pass) ? "print<%s>" : "%s", pass->name);
    sire_text_printf(out, "  %-18s %s [", name, pass->summary);
    free(name);
    size_t start = out->length;
    for (sire_stage stage = SIRE_STAGE_SIRE; sire_stage_name(stage); stage <<= 1)
        if (pass->takes & stage && pass->takes != SIRE_ANY_STAGE)
            sire_text_printf(out, "%s%s", out->length > start ? " " : "", sire_stage_name(stage));
    sire_text_printf(out, "%s%s%s]\n", out->length > start ? "" : "any stage",
                     pass->gives ? " -> " : "", pass->gives ? sire_stage_name(pass->gives) : "");
    for (const sire_option *option = pass->options; option && option->name; option++) {
        sire_text_printf(out, "      <%s%s>  %s", option->name, option_forms[option->type],
                         option->summary ? option->summary : "");
        sire_text_printf(out, option->fallback ? " (%s by default)\n" : "%s\n",
                         option->fallback ? option->fallback : "");
    }
}

/* The standard passes come first, in their order. */
static unsigned rank(const sire_pass *pass)
{
    sire_stage stage = SIRE_STAGE_SIRE;
    while (sire_standard_pass(stage) && strcmp(sire_standard_pass(stage), pass->name) != 0)
        stage <<= 1;
    return pass->emit ? SIRE_ANY_STAGE + 1 : sire_is_analysis(pass) ? SIRE_ANY_STAGE : stage;
}

static int by_rank(const void *a, const void *b)
{
    const sire_pass *first = *(const sire_pass *const *)a;
    const sire_pass *second = *(const sire_pass *const *)b;
    return rank(first) != rank(second) ? (int)rank(first) - (int)rank(second)
                                       : strcmp(first->name, second->name);
}

static const char *heading(const sire_pass *pass)
{
    return pass->emit                     ? "Outputs"
           : sire_is_analysis(pass)       ? "Analyses"
           : rank(pass) < SIRE_STAGE_PLAN ? "Standard passes"
                                          : "Other passes";
}

sire_status list_passes(const driver *d, sire_text *out)
{
    if (!sire_load_all_plugins(d->context))
        return SIRE_BAD_USAGE;
    size_t count = 0;
    while (sire_pass_at(d->context, count))
        count++;
    const sire_pass **passes = sire_alloc(count, sizeof(sire_pass *));
    for (size_t i = 0; i < count; i++)
        passes[i] = sire_pass_at(d->context, i);
    qsort(passes, count, sizeof(sire_pass *), by_rank);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || strcmp(heading(passes[i]), heading(passes[i - 1])) != 0)
            sire_text_printf(out, "%s:\n", heading(passes[i]));
        put_pass(out, passes[i]);
    }
    free(passes);
    sire_text_puts(out, "Named pipelines:\n");
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(d->context, i)); i++)
        if (strcmp(entry->section, "pipelines") == 0)
            sire_text_printf(out, "  %-18s %s\n", entry->key, entry->value);
    sire_text_puts(out, "Built in:\n"
                        "  fixpoint(...)      Run passes until none changes anything\n"
                        "      <N>  The most rounds (limits.rounds by default)\n"
                        "      <give-up>  Then go on, rather than fail\n"
                        "      <enough>  The same, with no warning\n"
                        "  repeat<N>(...)     Run passes N times\n"
                        "  @POINT             What -extend=POINT=PASSES or [extend] adds there\n"
                        "  print              Print the IR on standard error\n"
                        "  verify             Run the verifier\n");
    return SIRE_OK;
}
