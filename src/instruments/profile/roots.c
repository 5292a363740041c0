/* -profile: what is profiled, and where the profile goes.
 *
 * The expression of -eval and the assertions are evaluated a second time, in silence, once the
 * pipeline is done. A procedure has effects, and so is profiled as it runs. */
#include "../instruments.h"

#include "../../readers/readers.h"

#include <stdlib.h>

/* For a report alone, a long run is cut short. */
enum { REPORT_STEPS = 20000000 };

static int priority_of(const sire_program *program, const sire_global *global)
{
    if (!record_of(global)->recipe || global->item->kind == SIRE_DEFINITION)
        return 0;
    return global->item->kind == SIRE_QUERY                         ? 3
           : !sire_is_imported(program->context, global->item->loc) ? 2
                                                                    : 1;
}

void profile_roots(instruments *w, sire_program *program)
{
    int best = 1;
    sire_values recipes = {0};
    SIRE_EACH_GLOBAL (global, program) {
        int priority = priority_of(program, global);
        recipes.count = priority > best ? 0 : recipes.count;
        best = priority > best ? priority : best;
        if (priority == best)
            sire_values_push(&recipes, record_of(global)->recipe);
    }
    uint64_t limit = sire_get_limit(w->context, SIRE_LIMIT_STEPS);
    uint64_t left = w->options.profile ? UINT64_MAX : REPORT_STEPS;
    bool was_tracing = sire_set_tracing(false);
    sire_start_profile(w->profile, program, recipes.items, recipes.count);
    for (size_t i = 0; i < recipes.count && left > 0; i++)
        left -= sire_evaluate(recipes.items[i], (sire_value[]){sire_nat(0)}, 1,
                              left < limit ? left : limit)
                    .steps;
    sire_stop_profile(w->profile);
    sire_set_tracing(was_tracing);
    w->profile_is_partial |= left == 0;
}

bool write_profile(instruments *w)
{
    const char *path = w->options.profile;
    sire_text out = {0};
    if (!sire_profile_row_at(w->profile, 0)) {
        if (!w->has_run_to_end)
            return true;
        sire_report(w->context, SIRE_WARNING, 0,
                    "-profile has nothing to show: it needs -eval, -run or an assertion that makes "
                    "a call, and a pipeline that ends in values");
        if (!*path)
            return true;
    }
    sire_print_profile(w->profile,
                       !*path                        ? SIRE_PROFILE_TABLE
                       : has_suffix(path, ".folded") ? SIRE_PROFILE_FOLDED
                       : has_suffix(path, ".calls")  ? SIRE_PROFILE_CALLS
                                                     : SIRE_PROFILE_CALLGRIND,
                       &out);
    bool written = !*path || sire_write_output(w->context, path, &out, 0);
    out.length = *path ? 0 : out.length;
    sire_flush_to_stderr(&out);
    return written;
}
