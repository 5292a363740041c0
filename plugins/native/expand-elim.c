/* expand-elim: turns each Elim into tests and selections, with its branches' code in place. That is
 * more code than other runtimes want, but `to-cfg` then sees one function, and its loops.
 *
 *     @If(@IsApp(%x), on_app(@Init(%x), @Last(%x)),
 *         @Ifz(%x, zero, @If(@IsNat(%x), more(@Dec(%x)), ...)))
 *
 * An Elim of such an Init is written in terms of %x, so that the Init need not be built. */
#include <sire/known.h>
#include <sire/plugin.h>

enum { MOST_INITS = 16 };

/* `whole` without its last so many arguments. */
typedef struct {
    sire_var *whole;
    uint32_t dropped;
} prefix;

typedef struct {
    sire_map prefixes; /* by variable */
    sire_map rests;    /* by the two globals that are the branches for a pin and a law */
} progress;

static sire_expr *unary(sire_run *run, sire_op op, sire_expr *operand)
{
    return sire_new_operation(run, op, &operand, operand->loc);
}

static sire_expr *choose(sire_run *run, sire_op op, sire_expr *test, sire_expr *yes, sire_expr *no)
{
    return sire_new_operation(run, op, (sire_expr *[]){test, yes, no}, test->loc);
}

static sire_expr *code_of(sire_run *run, prefix p, sire_loc loc)
{
    sire_expr *e = sire_new_ref(run->program, p.whole, loc);
    for (uint32_t i = 0; i < p.dropped; i++)
        e = unary(run, SIRE_OP_REAVER_INIT, e);
    return e;
}

/* The same, where it is known to be no application. */
static sire_expr *atom_of(sire_run *run, prefix p, sire_loc loc)
{
    sire_expr *whole = sire_new_ref(run->program, p.whole, loc);
    return p.dropped ? unary(run, SIRE_OP_REAVER_HD, whole) : whole;
}

static sire_expr *expand(sire_run *run, sire_expr *e);

/* A branch that is a small global is copied. */
static sire_expr *call_branch(sire_run *run, sire_expr *branch, sire_expr **parts, uint32_t count,
                              const prefix *first)
{
    enum { SMALL = 30 };
    const sire_expr *code = branch->kind == SIRE_GLOBAL ? sire_function_of(run, branch) : NULL;
    if (code && sire_size_up_to(code, SMALL) <= SMALL &&
        !sire_mentions(code->fn->body, code->fn->self))
        branch = sire_clone(run->program, code);
    bool is_open = branch->kind == SIRE_FN && branch->fn->arity == count &&
                   !sire_mentions(branch->fn->body, branch->fn->self);
    if (is_open && first && first->dropped < MOST_INITS)
        sire_map_at(&((progress *)run->state)->prefixes, sire_key(branch->fn->params[0]))->pointer =
            sire_arena_copy(&sire_workspace(run)->arena, first, sizeof *first);
    sire_expr *call = sire_new_call(run->program, expand(run, branch), parts, count, branch->loc);
    return is_open ? sire_unwrap_call(run, branch, call) : call;
}

static sire_expr *elim_of_rest(sire_run *run, sire_expr *const *branches, sire_expr *subject)
{
    sire_expr *args[SIRE_ELIM_ARITY] = {branches[0], branches[1], [SIRE_ELIM_SUBJECT] = subject};
    for (size_t i = SIRE_ELIM_ON_APP; i < SIRE_ELIM_SUBJECT; i++)
        args[i] = sire_new_const(run->program, sire_nat(0), subject->loc);
    return sire_new_operation(run, SIRE_OP_REAVER_ELIM, args, subject->loc);
}

/* Pins and laws are seldom taken apart, so Elim itself does that, in a function that many share. */
static sire_expr *call_rest(sire_run *run, sire_expr *const *branches, sire_expr *subject)
{
    sire_program *program = run->program;
    sire_loc loc = subject->loc;
    if (branches[0]->kind != SIRE_GLOBAL || branches[1]->kind != SIRE_GLOBAL)
        return elim_of_rest(
            run, (sire_expr *[]){expand(run, branches[0]), expand(run, branches[1])}, subject);
    uint64_t key = (uint64_t)(branches[0]->global->id + 1) << 32 | branches[1]->global->id;
    sire_slot *shared = sire_map_at(&((progress *)run->state)->rests, key);
    if (!shared->pointer) {
        const sire_word *word = sire_word_of(run->context, "on_code");
        sire_var *param = sire_new_var(program, SIRE_PARAM, NULL, loc);
        sire_expr *body = elim_of_rest(run, branches, sire_new_ref(program, param, loc));
        sire_expr *code =
            sire_new_fn(program, sire_new_var(program, SIRE_SELF, word, loc), &param, 1, body, loc);
        shared->pointer = sire_add_global(program, run->global->item, word, code, loc);
    }
    return sire_new_call(program, sire_new_global_ref(program, shared->pointer, loc), &subject, 1,
                         loc);
}

static sire_expr *expand_on(sire_run *run, const sire_expr *e, prefix p)
{
    sire_expr **args = e->call.args;
    prefix init = {p.whole, p.dropped + 1};
    sire_expr *parts[] = {code_of(run, init, e->loc),
                          unary(run, SIRE_OP_REAVER_LAST, code_of(run, p, e->loc))};
    sire_expr *on_app = call_branch(run, args[SIRE_ELIM_ON_APP], parts, 2, &init);
    sire_expr *less = unary(run, SIRE_OP_REAVER_DEC, atom_of(run, p, e->loc));
    sire_expr *on_more = call_branch(run, args[SIRE_ELIM_ON_MORE], &less, 1, NULL);
    sire_expr *rest =
        choose(run, SIRE_OP_REAVER_IF, unary(run, SIRE_OP_REAVER_IS_NAT, atom_of(run, p, e->loc)),
               on_more, call_rest(run, args, atom_of(run, p, e->loc)));
    rest = choose(run, SIRE_OP_REAVER_IFZ, atom_of(run, p, e->loc),
                  expand(run, args[SIRE_ELIM_ON_ZERO]), rest);
    return choose(run, SIRE_OP_REAVER_IF,
                  unary(run, SIRE_OP_REAVER_IS_APP, code_of(run, p, e->loc)), on_app, rest);
}

static sire_expr *expand(sire_run *run, sire_expr *e)
{
    bool is_elim = sire_is_call_of(run, e, SIRE_OP_REAVER_ELIM, SIRE_ELIM_ARITY) &&
                   sire_may_rewrite(run, e, "expanded an Elim");
    for (uint32_t i = is_elim ? SIRE_ELIM_ARITY : 0; sire_child(e, i); i++)
        *sire_child(e, i) = expand(run, *sire_child(e, i));
    if (!is_elim)
        return e;
    sire_expr *subject = e->call.args[SIRE_ELIM_SUBJECT];
    bool is_named = subject->kind == SIRE_VAR;
    sire_var *whole = is_named ? subject->var : sire_new_let(run->program, NULL, subject);
    const prefix *known =
        sire_map_get(&((progress *)run->state)->prefixes, sire_key(whole)).pointer;
    sire_expr *made = expand_on(run, e, known ? *known : (prefix){whole, 0});
    return sire_new_block(run->program, &whole, !is_named,
                          sire_with_remaining_args(run, made, e, SIRE_ELIM_ARITY), e->loc);
}

static void expand_in(sire_run *run, sire_global *global)
{
    if (run->program->target->nats_are_data)
        global->code = expand(run, global->code);
    sire_map_free(&((progress *)run->state)->prefixes);
}

static void release(sire_run *run)
{
    sire_map_free(&((progress *)run->state)->rests);
}

SIRE_PASS(.name = "expand-elim", .summary = "Turn each Elim into tests and selections",
          .takes = SIRE_STAGE_INLINED, .optimises = true, .state_size = sizeof(progress),
          .run_global = expand_in, .finish = release);
