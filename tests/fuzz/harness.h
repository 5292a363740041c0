/* What the libFuzzer harnesses share. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include <sire/compiler.h>

enum { FUZZ_STEPS = 5000 };

/* Each harness defines this. The context is quiet, and has small limits. */
void fuzz_one(sire_context *context, const uint8_t *bytes, size_t length);

sire_context *new_quiet_context(void);
/* Aborts, which libFuzzer takes as a finding. */
void require(bool holds, const char *property);
void require_same(const sire_text *a, const sire_text *b, const char *property);
/* The program verifies, and its text reads back and prints the same. */
void check_round_trip(sire_program *program);
/* The same at each stage, as it is lowered. */
void check_program(sire_program *program);

#endif
