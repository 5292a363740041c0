/* raise-arity: where a loop gives a function that is called at once, makes a loop that takes those
 * arguments too, so that no round builds a function. State monads and parsers are written so.
 *
 *     fn %go(%n) { @ifz(%n, @id, fn(%s) { %go(@dec(%n), @inc(%s)) }) }(%a, %b)
 *
 * The arity analysis says how many arguments the result takes. A result may be called many times,
 * so all that the loop does before it gives one must be cheap. */
#include <sire/analyses.h>
#include <sire/known.h>
#include <sire/plugin.h>

enum { MOST_PARAMS = 12 };

typedef struct {
    sire_run *run;
    sire_fn *fn; /* a copy */
    uint32_t more;
    sire_expr *test; /* all that a call evaluates before it gives a function, or NULL */
} raising;

static bool is_self_call(const raising *r, const sire_expr *e)
{
    return e->kind == SIRE_CALL && e->call.callee->kind == SIRE_VAR &&
           e->call.callee->var == r->fn->self && e->call.count >= r->fn->arity;
}

/* The loop's own calls will be partial ones. */
static bool is_cheap(const raising *r, const sire_expr *e)
{
    bool collects = e->kind == SIRE_BLOCK || sire_is_partial_call(e) ||
                    (is_self_call(r, e) && e->call.count == r->fn->arity);
    for (uint32_t i = 0; collects && sire_child(e, i); i++)
        if (!is_cheap(r, *sire_child(e, i)))
            return false;
    return collects || sire_is_cheap(r->run, e);
}

static bool gives_function(const raising *r, const sire_expr *e)
{
    return is_cheap(r, e) &&
           sire_plain_arity(e->kind == SIRE_BLOCK ? e->block.result : e) == r->more;
}

static bool is_always_called(const raising *r, const sire_expr *e)
{
    for (uint32_t i = is_self_call(r, e); sire_child(e, i); i++)
        if (!is_always_called(r, *sire_child(e, i)))
            return false;
    return e->kind != SIRE_VAR || e->var != r->fn->self;
}

static bool can_raise(raising *r)
{
    const sire_expr *body = r->fn->body;
    sire_branching b = sire_branching_of(r->run, body);
    bool holds = b.count == 0 ? gives_function(r, body)
                              : body->call.count == b.info->jet->arity &&
                                    sire_is_cheap(r->run, body->call.args[0]) &&
                                    !sire_mentions(body->call.args[0], r->fn->self);
    for (uint32_t i = 0; holds && i < b.count; i++)
        holds = gives_function(r, *sire_arm(&b, i));
    r->test = b.count ? sire_clone(r->run->program, body->call.args[0]) : NULL;
    return holds && is_always_called(r, body);
}

/* A partial call evaluates nothing, so the loop's test is made where the call was. */
static sire_expr *keep_test(void *data, sire_expr *e)
{
    const raising *r = data;
    sire_program *program = r->run->program;
    if (!r->test || !is_self_call(r, e) || e->call.count >= r->fn->arity + r->more)
        return e;
    sire_var *lets[MOST_PARAMS];
    sire_expr *test = sire_clone(program, r->test);
    for (uint32_t i = 0; i < r->fn->arity; i++) {
        lets[i] = sire_new_let(program, r->fn->params[i]->word, e->call.args[i]);
        e->call.args[i] = sire_new_ref(program, lets[i], e->loc);
        test = sire_substitute(program, test, r->fn->params[i], e->call.args[i]);
    }
    sire_expr *seq = sire_new_global_ref(program, sire_seq_in_scope(r->run), e->loc);
    return sire_new_block(program, lets, r->fn->arity,
                          sire_new_call(program, seq, (sire_expr *[]){test, e}, 2, e->loc), e->loc);
}

/* The analysis knows a global's result; a local loop is taken at its call's word. */
static uint32_t arity_of_result(sire_run *run, const sire_expr *call, uint32_t arity)
{
    sire_global *global = call->call.callee->kind == SIRE_GLOBAL ? call->call.callee->global : NULL;
    const sire_arities *found = global ? sire_arities_of(run, global) : NULL;
    return found && found->own && found->own->then ? found->own->then->takes
                                                   : call->call.count - arity;
}

static sire_expr *raise_arity(sire_run *run, sire_expr *e)
{
    sire_program *program = run->program;
    const sire_expr *code = e->kind == SIRE_CALL ? sire_function_of(run, e->call.callee) : NULL;
    size_t limit = code ? sire_number_option(run, "size") : 0;
    if (!code || code->fn->arity >= e->call.count || sire_size_up_to(code, limit) > limit ||
        !sire_mentions(code->fn->body, code->fn->self))
        return e;
    raising r = {run, sire_clone(program, code)->fn,
                 .more = arity_of_result(run, e, code->fn->arity)};
    uint32_t arity = r.fn->arity + r.more;
    if (r.more == 0 || arity > e->call.count || arity > MOST_PARAMS || !can_raise(&r) ||
        (r.test && !sire_seq_in_scope(run)) ||
        !sire_may_copy(run, e, code, "gave a loop more parameters"))
        return e;
    sire_var *params[MOST_PARAMS];
    sire_expr *body =
        sire_new_call(program, sire_rewrite(r.fn->body, keep_test, &r), NULL, r.more, code->loc);
    for (uint32_t i = 0; i < arity; i++) {
        params[i] = i < r.fn->arity ? r.fn->params[i]
                                    : sire_new_var(program, SIRE_PARAM,
                                                   sire_word_of(run->context, "arg"), code->loc);
        if (i >= r.fn->arity)
            body->call.args[i - r.fn->arity] = sire_new_ref(program, params[i], code->loc);
    }
    e->call.callee = sire_new_fn(program, r.fn->self, params, arity, body, code->loc);
    return e;
}

static const sire_option options[] = {
    {"size", SIRE_NUMBER, "250", "The most nodes that a loop may have"},
    {0},
};

SIRE_PASS(.name = "raise-arity",
          .summary = "Give a loop the parameters of the function that it gives",
          .takes = SIRE_STAGE_INLINED, .options = options, .optimises = true, .settles = true,
          .rewrite = raise_arity);
