/* The default target, and the choice of the target at hand. */
#include "formats/hash.h"
#include "target.h"

#include <string.h>

static value run_content(value pinned, value *args)
{
    return plan_apply(as_pin(pinned)->item, args, pinned->count);
}

static void format_trace(sire_text *out, value message, bool in_full)
{
    enum { BRIEF_LIMIT = 4000, FULL_LIMIT = 1 << 20 };
    sire_text_puts(out, "trace: ");
    sire_format_value(out, message, in_full ? SIRE_IN_FULL : SIRE_IN_BRIEF,
                      in_full ? FULL_LIMIT : BRIEF_LIMIT);
}

#define PRIMITIVE_ARITIES 3, 5, 3, 1

const plan_target plan_pallas = {
    .description = {.name = "pallas",
                    .quote = 2,
                    .seq = SIRE_OP_SEQ,
                    .library = "",
                    .link_flags = "-lgmp",
                    .runtime_name = "plan_pallas"},
    .nat_arities = {PRIMITIVE_ARITIES},
    .compares_by_hash = true,
    .hash = plan_hash,
    .match = plan_match_by_hash,
    .run_pin = run_content,
    .format_trace = format_trace,
};

const plan_target *plan_current = &plan_pallas;
uint32_t plan_nat_arities[NAT_ARITIES] = {PRIMITIVE_ARITIES};

void sire_use_target(const sire_target *target)
{
    plan_current = (const plan_target *)target;
    memcpy(plan_nat_arities, plan_current->nat_arities, sizeof plan_nat_arities);
}

const sire_target *sire_current_target(void)
{
    return &plan_current->description;
}
