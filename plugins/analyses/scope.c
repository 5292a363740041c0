/* scope: an analysis that finds every binder's references. */
#include <sire/analyses.h>
#include <sire/plugin.h>

/* An analysis may run in the middle of a pass, so it leaves the binders' scratch alone. */
typedef struct {
    sire_reference *first, **last;
    uint32_t count, depth;
} open_binder;

typedef struct {
    sire_map open;
    sire_arena *arena;
    sire_scopes *result;
    sire_reference *free_references;
    uint32_t depth;
} finder;

static void measure(const sire_expr *e, size_t *binders, size_t *references)
{
    *references += e->kind == SIRE_VAR;
    *binders += e->kind == SIRE_BLOCK ? e->block.count : e->kind == SIRE_FN ? 1 + e->fn->arity : 0;
    SIRE_EACH_CHILD (child, e)
        measure(*child, binders, references);
}

static void open_scope(finder *f, const sire_var *var)
{
    open_binder *opened = sire_arena_alloc(f->arena, sizeof *opened);
    *opened = (open_binder){.last = &opened->first, .depth = f->depth};
    sire_map_at(&f->open, sire_key(var))->pointer = opened;
}

static void list(finder *f, sire_var *var)
{
    f->result->binders[f->result->count++].var = var;
}

static void find(finder *f, sire_expr *e, uint32_t arguments)
{
    if (e->kind == SIRE_VAR) {
        open_binder *binder = sire_map_get(&f->open, sire_key(e->var)).pointer;
        *binder->last = f->free_references++;
        **binder->last = (sire_reference){e, arguments, binder->depth != f->depth, NULL};
        binder->last = &(*binder->last)->next;
        binder->count++;
    } else if (e->kind == SIRE_FN) {
        f->depth++;
        for (uint32_t i = 0; i <= e->fn->arity; i++) {
            open_scope(f, i ? e->fn->params[i - 1] : e->fn->self);
            list(f, i ? e->fn->params[i - 1] : e->fn->self);
        }
        find(f, e->fn->body, 0);
        f->depth--;
    } else if (e->kind == SIRE_BLOCK) {
        for (uint32_t i = 0; i < e->block.count; i++)
            open_scope(f, e->block.lets[i]);
        for (uint32_t i = 0; i < e->block.count; i++) {
            find(f, e->block.lets[i]->value, 0);
            list(f, e->block.lets[i]);
        }
        find(f, e->block.result, 0);
    } else {
        uint32_t own = e->kind == SIRE_CALL ? e->call.count : 0;
        for (uint32_t i = 0; sire_child(e, i); i++)
            find(f, *sire_child(e, i), i == 0 ? arguments + own : 0);
    }
}

static void *analyse(sire_run *run, sire_global *global)
{
    size_t binders = 0;
    size_t references = 0;
    measure(global->code, &binders, &references);
    finder f = {
        .arena = &sire_workspace(run)->arena,
        .result = sire_result_alloc(run, sizeof(sire_scopes)),
        .free_references = sire_result_alloc(run, references * sizeof(sire_reference)),
    };
    f.result->binders = sire_result_alloc(run, binders * sizeof(sire_binder_scope));
    find(&f, global->code, 0);
    for (sire_binder_scope *b = f.result->binders; b < f.result->binders + binders; b++) {
        const open_binder *found = sire_map_get(&f.open, sire_key(b->var)).pointer;
        *b = (sire_binder_scope){b->var, found->count, found->first};
    }
    sire_map_free(&f.open);
    return f.result;
}

static void print(sire_run *run, const void *result, sire_text *out)
{
    const sire_scopes *found = result;
    sire_text_printf(out, "%s:\n", sire_global_name(run->context, run->global));
    for (const sire_binder_scope *b = found->binders; b < found->binders + found->count; b++) {
        if (b->var->kind == SIRE_SELF && b->count == 0)
            continue;
        sire_text_printf(out, "  %s: %s", sire_var_name(run->context, b->var),
                         b->count ? "" : "unused");
        for (const sire_reference *r = b->first; r; r = r->next) {
            sire_position at = sire_locate(run->context, r->node->loc);
            sire_text_printf(out, "%zu:%zu%s%s%s", at.line, at.column,
                             r->arguments ? " called" : "", r->under_function ? " captured" : "",
                             r->next ? ", " : "");
        }
        sire_text_putc(out, '\n');
    }
}

SIRE_PASS(.name = "scope", .summary = "Every binder's references", .takes = SIRE_ANY_STAGE,
          .analyse = analyse, .print = print);
