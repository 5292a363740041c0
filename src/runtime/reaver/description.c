/* The target `reaver`. This file alone needs a library for SHA-256. */
#include "reaver.h"

#include <nettle/sha2.h>
#include <stdlib.h>

static void hash_text(value item, uint8_t hash[SIRE_HASH_SIZE])
{
    sire_text text = {0};
    struct sha256_ctx state;
    lay_out_pin(item, &text);
    sha256_init(&state);
    sha256_update(&state, text.length, (const uint8_t *)text.bytes);
    sha256_digest(&state, SIRE_HASH_SIZE, hash);
    free(text.bytes);
}

static void format_trace(sire_text *out, value message, bool in_full)
{
    (void)in_full;
    sire_text text = {0};
    lay_out_trace(message, &text);
    append_as_utf8(out, text.bytes, text.length);
    free(text.bytes);
}

const plan_target plan_reaver = {
    .description = {.name = "reaver",
                    .quote = 0,
                    .nats_are_data = true,
                    .has_effects = true,
                    .is_stored_as_text = true,
                    .seq = SIRE_OP_REAVER_SEQ,
                    .library = "reaver",
                    .link_flags = "-lgmp -lnettle",
                    .runtime_name = "plan_reaver"},
    .nat_arities = {SIRE_HUGE_ARITY, SIRE_HUGE_ARITY, SIRE_HUGE_ARITY, SIRE_HUGE_ARITY},
    .hash = hash_text,
    .match = match_wrapper,
    .run_pin = run_pinned_nat,
    .format_trace = format_trace,
};
