/* rules: applies a file of rewrite rules. docs/rules.md says how to write them. */
#include <sire/plugin.h>
#include <sire/rules.h>

static void load(sire_run *run)
{
    const char *path = sire_text_option(run, "file");
    unsigned flags = sire_flag_option(run, "skip-unknown") ? SIRE_RULES_SKIP_UNKNOWN : 0;
    *(sire_rules **)run->state =
        *path ? sire_load_rules(run, path, flags) : sire_load_shipped_rules(run, "simplify", 0);
}

static void apply(sire_run *run, sire_global *global)
{
    (void)global;
    sire_apply_rules(*(sire_rules **)run->state);
}

static void release(sire_run *run)
{
    sire_free_rules(*(sire_rules **)run->state);
}

static const sire_option options[] = {
    {"file", SIRE_TEXT, NULL, "The rules; without it, those that come with sire-opt"},
    {"skip-unknown", SIRE_FLAG, NULL, "Pass over a rule that names no global of the program"},
    {0},
};

SIRE_PASS(.name = "rules", .summary = "Apply a file of rewrite rules", .takes = SIRE_TREE_STAGES,
          .options = options, .optimises = true, .settles = true,
          .state_size = sizeof(sire_rules *), .start = load, .run_global = apply,
          .finish = release);
