/* eval-early: evaluates an argument before the call if the function is sure to evaluate it, which
 * saves suspending it:
 *
 *     @f(@g(%x))   =>   { %arg <- @g(%x)   @seq(%arg, @f(%arg)) }
 *
 * It needs the program to define the `seq` jet, and does nothing before that. */
#include <sire/analyses.h>
#include <sire/plugin.h>

typedef struct {
    sire_global *seq;
    const sire_strictness *own;
    sire_map functions; /* of the global at hand, by self */
} progress;

static sire_param_set strict_args(sire_run *run, const sire_call_view *call)
{
    const progress *p = run->state;
    const sire_expr *function = call->definition;
    if (function->kind == SIRE_VAR)
        function = sire_map_get(&p->functions, sire_key(function->var)).pointer;
    if (call->op != SIRE_OP_NONE || !function || function->kind != SIRE_FN ||
        call->args.count < function->fn->arity)
        return 0;
    return sire_strict_params(call->global ? sire_strictness_of(run, call->global) : p->own,
                              function);
}

static bool is_cheap(sire_run *run, const sire_expr *call)
{
    sire_op op = sire_has_only_atoms(call) ? sire_op_of(run, call->call.callee) : SIRE_OP_NONE;
    return op != SIRE_OP_NONE && sire_op_info_of(op)->is_left_in_place;
}

static bool would_be_suspended(sire_run *run, const sire_expr *arg)
{
    if (arg->kind == SIRE_VAR && arg->var->kind == SIRE_LET)
        arg = arg->var->value;
    return arg->kind == SIRE_BLOCK ||
           (arg->kind == SIRE_CALL && !sire_is_partial_call(arg) && !is_cheap(run, arg));
}

static sire_expr *force_before(sire_run *run, sire_expr **arg, sire_expr *rest)
{
    sire_program *program = run->program;
    bool has_let = (*arg)->kind == SIRE_VAR;
    sire_var *let =
        has_let ? (*arg)->var : sire_new_let(program, sire_word_of(run->context, "arg"), *arg);
    sire_expr *seq = sire_new_global_ref(program, ((progress *)run->state)->seq, rest->loc);
    sire_expr *forced = sire_new_call(
        program, seq, (sire_expr *[]){sire_new_ref(program, let, let->loc), rest}, 2, rest->loc);
    *arg = sire_new_ref(program, let, let->loc);
    return sire_new_block(program, &let, !has_let, forced, rest->loc);
}

static sire_expr *hasten(void *data, sire_expr *e)
{
    sire_run *run = data;
    if (e->kind != SIRE_CALL)
        return e;
    sire_call_view call = sire_view_call(run, e);
    sire_param_set strict = strict_args(run, &call);
    size_t held = call.args.count - e->call.count;
    sire_expr *result = e;
    for (uint32_t i = e->call.count; i-- > 0;)
        if (sire_has_param(strict, held + i) && would_be_suspended(run, e->call.args[i]) &&
            sire_may_rewrite(run, e->call.args[i], "evaluated an argument early"))
            result = force_before(run, &e->call.args[i], result);
    sire_free_call_view(&call);
    return result;
}

static bool note_function(void *functions, sire_expr *e)
{
    if (e->kind == SIRE_FN)
        sire_map_at(functions, sire_key(e->fn->self))->pointer = e;
    return true;
}

static void find_seq(sire_run *run)
{
    progress *p = run->state;
    SIRE_EACH_GLOBAL (global, run->program) {
        sire_expr mention = {.kind = SIRE_GLOBAL, .global = global};
        global->scratch.number = p->seq != NULL;
        if (!p->seq && global->item->kind == SIRE_DEFINITION &&
            sire_op_of(run, &mention) == run->program->target->seq)
            p->seq = global;
    }
}

/* A global's scratch says that it comes after `seq`. */
static void hasten_in(sire_run *run, sire_global *global)
{
    progress *p = run->state;
    if (!global->scratch.number)
        return;
    p->own = sire_strictness_of(run, global);
    sire_visit(global->code, note_function, &p->functions);
    global->code = sire_rewrite(global->code, hasten, run);
    sire_map_free(&p->functions);
}

SIRE_PASS(.name = "eval-early", .summary = "Evaluate strict arguments before the call",
          .takes = SIRE_TREE_STAGES, .optimises = true, .state_size = sizeof(progress),
          .start = find_seq, .run_global = hasten_in);
