/* What the files of the target `reaver` share. */
#ifndef PLAN_REAVER_H
#define PLAN_REAVER_H

#include "../target.h"
#include "../values/nat.h"

/* ---- calls.c ---- */

const operation *match_wrapper(value pinned_law);
value run_pinned_nat(value pinned, value *args);

/* ---- layout.c. The text is in Latin-1. ---- */

void lay_out_pin(value item, sire_text *out);
void lay_out_trace(value message, sire_text *out);

/* ---- characters.c ---- */

/* NULL if the text is not UTF-8, and then `malformed` says where. */
value nat_of_utf8(const char *text, size_t length, const char **malformed);
void append_as_utf8(sire_text *out, const void *latin1, size_t length);

/* ---- snapshot.c ---- */

/* Writes the pin and those in it under snap/, and then names it in snap/root.plan. */
void save_snapshot(value pinned);

/* An argument as a count or an index, of which any too large for a word is as good as another. */
static inline uint64_t as_count(value evaluated)
{
    return nat_clamped(to_nat(evaluated));
}

#endif
