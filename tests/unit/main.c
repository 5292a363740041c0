/* Usage: unit-tests PLUGIN_DIR DATA_DIR. CK_RUN_CASE=NAME in the environment picks one topic, and
 * `unit-tests -list` names them. */
#include "unit.h"

#include <stdio.h>

/* Small, so that recursion which should not be there runs out of it. */
enum { STACK_BYTES = 32 << 20, HANG_SECONDS = 300 };

sire_context *context;
const char *data_dir;

static const struct {
    const char *name;
    void (*add)(TCase *tests);
} topics[] = {
    {"support", add_support_tests},
    {"values", add_value_tests},
    {"nats", add_nat_tests},
    {"hashes", add_hash_tests},
    {"evaluator", add_evaluator_tests},
    {"collector", add_collector_tests},
    {"jets", add_jet_tests},
    {"tables", add_table_tests},
    {"trees", add_tree_tests},
    {"random-laws", add_random_law_tests},
    {"jet-cases", add_jet_case_tests},
    {"pallas", add_pallas_tests},
};

void skip_tests(const char *topic, const char *which, const char *why)
{
    const char *chosen = getenv("CK_RUN_CASE");
    if (!chosen || strcmp(chosen, topic) == 0)
        printf("SKIP: %s: %s\n", which, why);
    fflush(stdout);
}

static int run_tests(void *unused)
{
    (void)unused;
    Suite *suite = suite_create("libsire");
    for (size_t i = 0; i < SIRE_COUNT(topics); i++) {
        TCase *tests = tcase_create(topics[i].name);
        tcase_set_timeout(tests, HANG_SECONDS);
        topics[i].add(tests);
        suite_add_tcase(suite, tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    printf("unit: %d passed, %d failed\n", srunner_ntests_run(runner) - failed, failed);
    srunner_free(runner);
    return failed > 0;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "-list") == 0) {
        for (size_t i = 0; i < SIRE_COUNT(topics); i++)
            puts(topics[i].name);
        return 0;
    }
    if (argc != 3)
        sire_fatal(SIRE_BAD_USAGE, "usage: unit-tests PLUGIN_DIR DATA_DIR");
    context = sire_new_context();
    sire_clear_plugin_dirs(context);
    sire_add_plugin_dir(context, argv[1]);
    data_dir = argv[2];
    sire_add_include_dir(context, data_dir);
    sire_set_tracing(false);
    return sire_with_stack(STACK_BYTES, run_tests, NULL);
}
