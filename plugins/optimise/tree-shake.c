/* tree-shake: removes the globals that no root reaches, and then the modules that are left empty.
 * The roots are the entry points, the assertions and the expression of -eval. */
#include <sire/plugin.h>

/* A global's scratch says that it is reached. */
static bool reach(void *data, sire_expr *e)
{
    (void)data;
    if (e->kind == SIRE_GLOBAL)
        e->global->scratch.number = true;
    return true;
}

static bool is_root(const sire_item *item, bool keep_assertions)
{
    return item->kind == SIRE_QUERY || (item->kind == SIRE_ASSERTION && keep_assertions) ||
           (item->kind == SIRE_DEFINITION && item->global->entry);
}

/* Globals refer only backwards, so one walk from the end finds all that is reached. */
static void remove_unreached(sire_run *run, sire_program *program, bool keep_assertions)
{
    for (sire_item *item = program->last; item; item = item->previous) {
        if (!item->global)
            continue;
        run->global = item->global;
        bool is_wanted = is_root(item, keep_assertions) || item->global->scratch.number;
        if (!is_wanted &&
            sire_may_rewrite(run, NULL,
                             item->expected ? "removed an assertion" : "removed a global")) {
            sire_remove_item(program, item);
            continue;
        }
        sire_visit(item->global->code, reach, NULL);
        if (item->expected)
            sire_visit(item->expected->code, reach, NULL);
    }
    run->global = NULL;
}

/* An inner module ends first, so its parent may be empty by the time that ends. */
static void remove_empty_modules(sire_run *run, sire_program *program)
{
    for (sire_item *item = program->first; item; item = item->next) {
        if (item->kind != SIRE_MODULE_END || item->previous->kind != SIRE_MODULE_START ||
            !sire_may_rewrite(run, NULL, "removed an empty module"))
            continue;
        sire_remove_item(program, item->previous);
        sire_remove_item(program, item);
    }
}

static void shake(sire_run *run, sire_program *program)
{
    bool keep_assertions = sire_flag_option(run, "asserts");
    bool has_root = false;
    SIRE_EACH_GLOBAL (global, program) {
        global->scratch.number = false;
        has_root |= is_root(global->item, keep_assertions);
    }
    if (!has_root) {
        sire_report(run->context, SIRE_WARNING, 0,
                    "tree-shake has no root, and removes nothing; use #[entry] or -entry=NAME");
        return;
    }
    remove_unreached(run, program, keep_assertions);
    remove_empty_modules(run, program);
}

static const sire_option options[] = {
    {"asserts", SIRE_FLAG, "true", "Keep the assertions, and all that they reach"},
    {0},
};

SIRE_PASS(.name = "tree-shake", .summary = "Remove the globals that no root reaches",
          .takes = SIRE_ANY_STAGE & ~SIRE_STAGE_CFG, .options = options, .run_program = shake);
