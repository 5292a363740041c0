/* What the unit tests share. Each test runs in a process of its own, and so frees nothing. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <sire/host.h>

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void add_support_tests(TCase *tests);
void add_value_tests(TCase *tests);
void add_nat_tests(TCase *tests);
void add_hash_tests(TCase *tests);
void add_evaluator_tests(TCase *tests);
void add_collector_tests(TCase *tests);
void add_jet_tests(TCase *tests);
void add_jet_case_tests(TCase *tests);
void add_pallas_tests(TCase *tests);
void add_random_law_tests(TCase *tests);
void add_table_tests(TCase *tests);
void add_tree_tests(TCase *tests);

/* Finds the plugins and std.sir of the build. */
extern sire_context *context;
extern const char *data_dir;

/* Tells the runner that some tests of a topic are left out. */
void skip_tests(const char *topic, const char *which, const char *why);

enum { JET_SHARES = 4 };
/* Holds one share of the program's jets against their laws. Gives how many jets it has in all. */
int check_jets_of(sire_program *program, int share);
/* The jet of that name, on a law that only crashes; or NULL. */
sire_value find_stand_in(const char *name);

/* These fail the test on any error. */
sire_program *parse(const char *text);
sire_global *global_named(const sire_program *program, const char *name);
sire_value value_named(sire_program *program, const char *name);
/* The value that this .sir text spells, without its backslash. */
sire_value value_from(const char *text);

/* Evaluates the body of a function, which may use std.sir and the definitions. */
sire_outcome evaluate_with(const char *definitions, const char *body, uint64_t max_steps);
sire_outcome evaluate(const char *body);

/* These give text that is valid until the next call. */
const char *value_text(sire_value value);
const char *outcome_text(sire_outcome outcome);

/* A number below `bound`, from a sequence that is the same in every run. */
uint64_t random_below(uint64_t bound);

#endif
