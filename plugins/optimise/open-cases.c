/* open-cases: sees through Elim, the case on a value's kind, whose branches are functions.
 *
 * A compiler lifts each branch to a law of its own, and passes a partial call of that. This pass
 * puts the code back in place. Then an Elim of what is surely a nat becomes a choice that builds no
 * function, and a chain of those becomes one choice. */
#include <sire/known.h>
#include <sire/plugin.h>

enum { MOST_CHOICES = 16, MOST_HOPS = 8 };

static const uint32_t part_counts[] = {[SIRE_ELIM_ON_PIN] = 1,
                                       [SIRE_ELIM_ON_LAW] = 3,
                                       [SIRE_ELIM_ON_APP] = 2,
                                       [SIRE_ELIM_ON_MORE] = 1};

typedef struct {
    sire_run *run;
    sire_map predecessors; /* the variables that Elim binds to a nat less 1 */
} opener;

static const sire_op_info *saturated_operation(sire_run *run, const sire_expr *e)
{
    const sire_op_info *info =
        e->kind == SIRE_CALL ? sire_op_info_of(sire_op_of(run, e->call.callee)) : NULL;
    return info && info->jet && info->jet->arity == e->call.count ? info : NULL;
}

/* If it has a value at all. */
static bool is_nat(const opener *o, const sire_expr *e, unsigned hops)
{
    if (e->kind == SIRE_VAR && sire_map_get(&o->predecessors, sire_key(e->var)).number)
        return true;
    e = sire_definition_of(e);
    if (e->kind == SIRE_CONST || hops == MOST_HOPS)
        return e->kind == SIRE_CONST && sire_kind_of(e->constant.value) == SIRE_NAT;
    if (e->kind == SIRE_BLOCK)
        return is_nat(o, e->block.result, hops + 1);
    const sire_op_info *info = saturated_operation(o->run, e);
    if (info && info->control == SIRE_CONTROL_SEQ)
        return is_nat(o, e->call.args[e->call.count - 1], hops + 1);
    return info && sire_gives_nat(info);
}

static sire_expr *open_branch(sire_run *run, sire_expr *branch, uint32_t parts)
{
    bool is_call = branch->kind == SIRE_CALL;
    uint32_t given = is_call ? branch->call.count : 0;
    const sire_expr *code = sire_function_of(run, is_call ? branch->call.callee : branch);
    size_t limit = sire_number_option(run, "size");
    if (!code || code == branch || code->fn->arity != given + parts ||
        (is_call && !sire_has_only_atoms(branch)) ||
        sire_size_up_to(code->fn->body, limit) > limit ||
        sire_mentions(code->fn->body, code->fn->self) ||
        !sire_may_copy(run, branch, code, "opened a branch"))
        return branch;
    sire_expr *copy = sire_clone(run->program, code);
    sire_fn *fn = copy->fn;
    sire_expr *body = fn->body;
    for (uint32_t i = 0; i < given; i++)
        body = sire_substitute(run->program, body, fn->params[i], branch->call.args[i]);
    return sire_new_fn(run->program, fn->self, fn->params + given, parts, body, copy->loc);
}

static bool open_branches(void *data, sire_expr *e)
{
    opener *o = data;
    if (!sire_is_call_of(o->run, e, SIRE_OP_REAVER_ELIM, SIRE_ELIM_SUBJECT))
        return true;
    sire_expr **args = e->call.args;
    for (uint32_t i = 0; i < SIRE_COUNT(part_counts); i++)
        if (part_counts[i] && (args[i]->kind == SIRE_CALL || i == SIRE_ELIM_ON_MORE))
            args[i] = open_branch(o->run, args[i], part_counts[i]);
    if (args[SIRE_ELIM_ON_MORE]->kind == SIRE_FN)
        sire_map_at(&o->predecessors, sire_key(args[SIRE_ELIM_ON_MORE]->fn->params[0]))->number = 1;
    return true;
}

/* The number of choices of a CaseN on the variable, which none of them mentions; or else 0. */
static uint32_t choices_on(sire_run *run, const sire_expr *e, const sire_var *var)
{
    const sire_op_info *info = saturated_operation(run, e);
    if (!info || info->control != SIRE_CONTROL_CASE || e->call.args[0]->kind != SIRE_VAR ||
        e->call.args[0]->var != var)
        return 0;
    for (uint32_t i = 1; i < e->call.count; i++)
        if (sire_mentions(e->call.args[i], var))
            return 0;
    return e->call.count - 1;
}

static sire_op case_of(uint32_t choices)
{
    sire_op op = 0;
    while (sire_op_info_of(op)->control != SIRE_CONTROL_CASE ||
           sire_op_info_of(op)->jet->arity != choices + 1)
        op++;
    return op;
}

typedef struct {
    sire_expr *args[MOST_CHOICES + 1]; /* the subject, and then the choices */
    uint32_t count;
} choice;

/* An Elim that lacks only its subject, as eta leaves a branch; or NULL. It is free to take apart.
 */
static sire_expr *waiting_elim(sire_run *run, sire_expr *branch)
{
    const sire_expr *code = sire_definition_of(branch);
    size_t limit = sire_number_option(run, "size");
    if (!sire_is_call_of(run, code, SIRE_OP_REAVER_ELIM, 0) ||
        code->call.count != SIRE_ELIM_SUBJECT)
        return NULL;
    if (code == branch)
        return branch;
    bool may_copy =
        sire_is_atom(code->call.args[SIRE_ELIM_ON_ZERO]) && sire_size_up_to(code, limit) <= limit;
    return may_copy ? sire_clone(run->program, code) : NULL;
}

/* Adds what the branch gives for 0, for 1 and so on. False if it needs the nat itself. */
static bool add_choices(sire_run *run, sire_expr *branch, choice *c)
{
    while (branch->kind != SIRE_FN) {
        const sire_expr *elim = waiting_elim(run, branch);
        if (!elim || c->count == MOST_CHOICES)
            return false;
        c->args[c->count++] = elim->call.args[SIRE_ELIM_ON_ZERO];
        branch = elim->call.args[SIRE_ELIM_ON_MORE];
    }
    if (branch->fn->arity != 1 || sire_mentions(branch->fn->body, branch->fn->self))
        return false;
    sire_expr *body = branch->fn->body;
    uint32_t inner = choices_on(run, body, branch->fn->params[0]);
    if (!inner) {
        c->args[c->count++] = body;
        return !sire_mentions(body, branch->fn->params[0]);
    }
    if (c->count + inner > SIRE_COUNT(c->args))
        return false;
    for (uint32_t i = 1; i <= inner; i++)
        c->args[c->count++] = body->call.args[i];
    return true;
}

static sire_expr *make_choice(void *data, sire_expr *e)
{
    const opener *o = data;
    if (!sire_is_call_of(o->run, e, SIRE_OP_REAVER_ELIM, SIRE_ELIM_ARITY) ||
        !is_nat(o, e->call.args[SIRE_ELIM_SUBJECT], 0))
        return e;
    choice c = {{e->call.args[SIRE_ELIM_SUBJECT], e->call.args[SIRE_ELIM_ON_ZERO]}, 2};
    if (!add_choices(o->run, e->call.args[SIRE_ELIM_ON_MORE], &c) ||
        !sire_may_rewrite(o->run, e, "made a choice"))
        return e;
    sire_expr *made = sire_new_operation(o->run, case_of(c.count - 1), c.args, e->loc);
    return sire_with_remaining_args(o->run, made, e, SIRE_ELIM_ARITY);
}

static void open_cases(sire_run *run, sire_global *global)
{
    if (!run->program->target->nats_are_data)
        return;
    opener o = {.run = run};
    sire_visit(global->code, open_branches, &o);
    global->code = sire_rewrite(global->code, make_choice, &o);
    sire_map_free(&o.predecessors);
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "300", "The most nodes that a branch may have"},
    {0},
};

SIRE_PASS(.name = "open-cases",
          .summary = "Put the branches of an Elim in place, and merge choices",
          .takes = SIRE_TREE_STAGES, .options = options, .optimises = true, .settles = true,
          .run_global = open_cases);
