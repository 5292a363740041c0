/* ingest: gives each function one flat table of lets and one result. A let whose value is a
 * variable, constant or global is replaced by that value. Lets enter the table in the order in
 * which their values are finished. A letrec binder is opaque: it always enters, and is never
 * replaced. */
#include <sire/plugin.h>

#include <stdlib.h>

/* The state is a stack of the unfinished tables. A let's scratch is the atom that replaces it. */

static sire_expr *ingest(sire_run *run, sire_expr *e);

static void ingest_let(sire_run *run, sire_var *let)
{
    let->value = ingest(run, let->value);
    bool is_cycle = let->value->kind == SIRE_VAR && let->value->var == let;
    bool replaced = let->kind != SIRE_LETREC && sire_is_atom(let->value) && !is_cycle;
    if (replaced)
        let->scratch.pointer = let->value;
    if (let->kind == SIRE_REC && !let->recursive)
        let->kind = SIRE_LET;
    /* A rec let's own value may have mentioned it already, so it stays even as an alias. */
    if (!replaced || let->kind == SIRE_REC)
        SIRE_PUSH((sire_vars *)run->state, let);
    else
        sire_count(run, "replaced a let by its value", 1);
}

static sire_expr *ingest_body(sire_run *run, sire_expr *body)
{
    sire_vars *tables = run->state;
    size_t start = tables->count;
    sire_loc loc = body->loc;
    sire_expr *result = ingest(run, body);
    size_t count = tables->count - start;
    tables->count = start;
    return count ? sire_new_block(run->program, tables->items + start, count, result, loc) : result;
}

static sire_expr *ingest(sire_run *run, sire_expr *e)
{
    if (e->kind == SIRE_VAR && e->var->kind >= SIRE_LET) {
        const sire_expr *atom = e->var->scratch.pointer;
        sire_loc loc = e->loc;
        e->var->recursive = true; /* read only when the let's own value is finished */
        *e = atom ? *atom : *e;
        e->loc = loc;
    } else if (e->kind == SIRE_BLOCK) {
        for (uint32_t i = 0; i < e->block.count; i++) {
            sire_var *let = e->block.lets[i];
            let->scratch.pointer = NULL;
            let->recursive = false;
        }
        for (uint32_t i = 0; i < e->block.count; i++)
            ingest_let(run, e->block.lets[i]);
        return ingest(run, e->block.result);
    } else if (e->kind == SIRE_FN) {
        e->fn->body = ingest_body(run, e->fn->body);
    } else {
        SIRE_EACH_CHILD (child, e)
            *child = ingest(run, *child);
    }
    return e;
}

static void ingest_global(sire_run *run, sire_global *global)
{
    global->code = ingest_body(run, global->code);
}

static void free_tables(sire_run *run)
{
    free(((sire_vars *)run->state)->items);
}

SIRE_PASS(.name = "ingest", .summary = "Give each function one flat table of lets",
          .takes = SIRE_STAGE_INLINED, .gives = SIRE_STAGE_FUN, .state_size = sizeof(sire_vars),
          .run_global = ingest_global, .finish = free_tables);
