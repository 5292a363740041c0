/* refcount: counts the uses of each variable that a function's result reaches, and drops the lets
 * that it does not reach. A variable takes its place in the order when its first use finishes.
 * A nested function is counted on its own, and then stands for one use of each of its captures. */
#include <sire/plugin.h>

typedef struct {
    uint32_t owner;    /* the depth of the function that binds the variable */
    uint32_t captured; /* the depth of the innermost function that has captured it so far */
    bool reached;
} tally;

typedef struct capture {
    sire_var *var;
    uint32_t outer_captured;
    struct capture *earlier;
} capture;

typedef struct {
    sire_run *run;
    sire_arena *arena;
    uint32_t depth, next_place;
    capture *captures;
    uint32_t capture_count;
} function;

static void count(function *f, sire_expr *e);

static void own(const function *f, sire_var *var)
{
    tally *t = sire_arena_alloc(f->arena, sizeof *t);
    t->owner = t->captured = f->depth;
    var->scratch.pointer = t;
    var->uses = var->place = 0;
}

static void use(function *f, sire_var *var)
{
    tally *t = var->scratch.pointer;
    if (t->captured != f->depth) {
        capture *added = sire_arena_alloc(f->arena, sizeof *added);
        *added = (capture){var, t->captured, f->captures};
        f->captures = added;
        f->capture_count++;
        t->captured = f->depth;
    }
    if (t->owner != f->depth)
        return;
    bool first = !t->reached;
    t->reached = true;
    if (first && var->kind >= SIRE_LET)
        count(f, var->value);
    if (var->uses++ == 0 && var->kind != SIRE_PARAM)
        var->place = f->next_place++;
}

static sire_expr *count_body(function *f, sire_expr *body)
{
    if (body->kind != SIRE_BLOCK) {
        count(f, body);
        return body;
    }
    for (uint32_t i = 0; i < body->block.count; i++)
        own(f, body->block.lets[i]);
    count(f, body->block.result);
    uint32_t live = 0;
    for (uint32_t i = 0; i < body->block.count; i++)
        if (body->block.lets[i]->uses > 0)
            body->block.lets[live++] = body->block.lets[i];
    if (live < body->block.count)
        sire_count(f->run, "dropped a dead let", body->block.count - live);
    body->block.count = live;
    return live ? body : body->block.result;
}

static void count_function(function *outer, sire_fn *fn)
{
    function f = {.run = outer->run, .arena = outer->arena, .depth = outer->depth + 1};
    own(&f, fn->self);
    for (uint32_t i = 0; i < fn->arity; i++)
        own(&f, fn->params[i]);
    fn->body = count_body(&f, fn->body);
    fn->capture_count = f.capture_count;
    fn->captures = sire_arena_alloc(&f.run->program->arena, f.capture_count * sizeof(sire_var *));
    for (const capture *each = f.captures; each; each = each->earlier) {
        ((tally *)each->var->scratch.pointer)->captured = each->outer_captured;
        fn->captures[--f.capture_count] = each->var;
    }
    for (uint32_t i = 0; i < fn->capture_count; i++)
        use(outer, fn->captures[i]);
}

static void count(function *f, sire_expr *e)
{
    if (e->kind == SIRE_VAR) {
        use(f, e->var);
    } else if (e->kind == SIRE_FN) {
        count_function(f, e->fn);
    } else {
        SIRE_EACH_CHILD (child, e)
            count(f, *child);
    }
}

static void count_global(sire_run *run, sire_global *global)
{
    function top = {.run = run, .arena = &sire_workspace(run)->arena};
    global->code = count_body(&top, global->code);
}

SIRE_PASS(.name = "refcount", .summary = "Count and order the live variables",
          .takes = SIRE_STAGE_FUN, .gives = SIRE_STAGE_COUNTED, .run_global = count_global);
