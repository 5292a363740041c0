/* push-cases: moves a test of what a branch gives into that branch's arms, where the answer is
 * known:
 *
 *     @if(@is_nat(@if(%c, \0, [%x])), a, b)   =>   @if(%c, a, b)
 *
 * after `data-fold`. It does so only where little code ends up in two places. At the cfg stage,
 * `thread-jumps` does the rest with jumps. */
#include <sire/known.h>
#include <sire/plugin.h>

enum { MOST_OPERANDS_DEEP = 4, LARGEST_USER = 600, MOST_RESULTS = 16 };

/* A let whose value is a branch, and the code that starts by evaluating it. */
typedef struct {
    sire_run *run;
    sire_var *let;
    sire_expr *user;
    size_t results, size;
    bool decides;
} pushing;

static bool is_branch(sire_run *run, const sire_expr *e)
{
    sire_branching b = sire_branching_of(run, e);
    return b.count > 0 && e->call.count == b.info->jet->arity;
}

/* Without the arms that cannot be taken. */
static size_t live_size(pushing *p, const sire_expr *e)
{
    sire_branching b = sire_branching_of(p->run, e);
    sire_expr **chosen = sire_chosen_arm(p->run, &b);
    p->decides |= chosen && b.count > 1;
    if (chosen)
        return live_size(p, *chosen);
    sire_part part = sire_known_part(p->run, e);
    p->decides |= part.slot || part.constant;
    size_t size = 1;
    for (uint32_t i = 0; !part.slot && !part.constant && sire_child(e, i); i++)
        size += live_size(p, *sire_child(e, i));
    return size;
}

static sire_expr *weigh_result(void *data, sire_expr *result)
{
    pushing *p = data;
    sire_expr *value = p->let->value;
    p->let->value = result;
    p->size += ++p->results <= MOST_RESULTS ? live_size(p, p->user) : 0;
    p->let->value = value;
    return result;
}

static sire_expr *follow_result(void *data, sire_expr *result)
{
    const pushing *p = data;
    sire_program *program = p->run->program;
    sire_var *own = sire_new_let(program, p->let->word, result);
    sire_expr *user = sire_substitute(program, sire_clone(program, p->user), p->let,
                                      sire_new_ref(program, own, own->loc));
    return sire_new_block(program, &own, 1, user, p->user->loc);
}

/* Gives the branch with the user in each of its arms, or NULL. */
static sire_expr *push(sire_run *run, sire_var *let, sire_expr *user)
{
    pushing p = {run, let, .user = user};
    size_t size = sire_size_up_to(user, LARGEST_USER);
    sire_expr *branch = let->value;
    if (size > LARGEST_USER || sire_size_up_to(branch, LARGEST_USER) > LARGEST_USER)
        return NULL;
    sire_rewrite_results(run, &branch, weigh_result, &p);
    if (!p.decides || p.results > MOST_RESULTS ||
        p.size > size + sire_number_option(run, "growth") ||
        !sire_spend(run, SIRE_LIMIT_INLINE, size * p.results) ||
        !sire_may_rewrite(run, user, "moved a test into a branch"))
        return NULL;
    sire_rewrite_results(run, &branch, follow_result, &p);
    return branch;
}

static sire_expr *push_in_block(sire_run *run, sire_expr *e)
{
    enum { MOST_LETS_BACK = 8 };
    sire_var **lets = e->block.lets;
    for (uint32_t i = e->block.count; i-- > 0 && e->block.count - i <= MOST_LETS_BACK;) {
        if (lets[i]->kind != SIRE_LET || !is_branch(run, lets[i]->value) ||
            !sire_forces_first(run, e->block.result, lets[i]))
            continue;
        sire_expr *user = sire_new_block(run->program, lets + i + 1, e->block.count - i - 1,
                                         e->block.result, e->loc);
        sire_expr *branch = push(run, lets[i], user);
        return branch ? sire_new_block(run->program, lets, i, branch, e->loc) : e;
    }
    return e;
}

static sire_expr *push_in_call(sire_run *run, sire_expr *e)
{
    sire_expr **slot = sire_first_operand(run, e);
    for (unsigned depth = 1; slot && (*slot)->kind == SIRE_CALL && !is_branch(run, *slot); depth++)
        slot = depth < MOST_OPERANDS_DEEP ? sire_first_operand(run, *slot) : NULL;
    sire_expr *inner = slot ? *slot : e;
    if (slot && inner->kind == SIRE_BLOCK &&
        sire_may_rewrite(run, inner, "moved lets out of a test")) {
        *slot = inner->block.result;
        inner->block.result = e;
        return inner;
    }
    if (!slot || inner->kind != SIRE_CALL)
        return e;
    sire_var *let = sire_new_let(run->program, NULL, inner);
    *slot = sire_new_ref(run->program, let, inner->loc);
    sire_expr *branch = push(run, let, e);
    *slot = branch ? *slot : inner;
    return branch ? branch : e;
}

static sire_expr *push_cases(sire_run *run, sire_expr *e)
{
    return e->kind == SIRE_BLOCK ? push_in_block(run, e) : push_in_call(run, e);
}

static const sire_option options[] = {
    {"growth", SIRE_NUMBER, "40", "The most nodes that one move may add"},
    {0},
};

SIRE_PASS(.name = "push-cases", .summary = "Move a test into the branch whose result it tests",
          .takes = SIRE_STAGE_INLINED, .options = options, .optimises = true, .settles = true,
          .rewrite = push_cases);
