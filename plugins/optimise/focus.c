/* focus: has the optimisers after it, and `to-cfg`, work only on what the roots reach. Unlike
 * `tree-shake` it removes nothing, so other assertions are still checked and every name stays. */
#include <sire/plugin.h>

static void leave_alone(sire_run *run, sire_global *global)
{
    (void)run, (void)global;
}

SIRE_PASS(.name = "focus", .summary = "Optimise only what the entries reach",
          .takes = SIRE_ANY_STAGE, .optimises = true, .start = sire_focus,
          .run_global = leave_alone);
