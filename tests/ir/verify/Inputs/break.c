/* break<how=NAME> breaks one promise in @f of broken-passes.sir. */
#include <sire/plugin.h>

#include <string.h>

static const char *how;

static bool is(const char *name)
{
    return strcmp(how, name) == 0;
}

static void break_node(sire_program *program, sire_global *f, sire_expr *call)
{
    sire_expr **argument = &call->call.args[0];
    if (is("null-node"))
        *argument = NULL;
    if (is("two-parents"))
        *argument = call->call.callee;
    if (is("unknown-kind"))
        call->kind = SIRE_FN + 1;
    if (is("no-arguments"))
        call->call.count = 0;
    if (is("null-var"))
        (*argument)->var = NULL;
    if (is("out-of-scope"))
        (*argument)->var = f->code->fn->body->block.result->fn->params[0];
    if (is("null-value"))
        **argument = (sire_expr){.kind = SIRE_CONST};
    if (is("null-global"))
        **argument = (sire_expr){.kind = SIRE_GLOBAL};
    if (is("later-global"))
        *argument = sire_new_global_ref(program, sire_next_global(f), 0);
    if (is("mark"))
        *argument = sire_new_mark(program, *argument, 0);
    if (is("nested-block"))
        *argument = sire_new_block(program, (sire_var *[]){sire_new_let(program, NULL, *argument)},
                                   1, sire_new_const(program, sire_nat(0), 0), 0);
}

static void break_function(sire_program *program, sire_fn *fn)
{
    sire_expr *block = fn->body;
    sire_var *x = block->block.lets[0];
    sire_expr *inner = block->block.result;
    if (is("null-binder"))
        fn->params[0] = NULL;
    if (is("bound-twice"))
        fn->params[1] = fn->params[0];
    if (is("wrong-binder"))
        x->kind = SIRE_PARAM;
    if (is("no-parameters"))
        fn->arity = 0;
    if (is("tag"))
        fn->tag = sire_keep(program, sire_pin(sire_nat(0)));
    if (is("no-lets"))
        block->block.count = 0;
    if (is("alias"))
        x->value = x->value->call.callee;
    if (is("count"))
        x->uses++;
    if (is("place"))
        x->place = 9;
    if (is("dead"))
        block->block.result = sire_new_const(program, sire_nat(0), 0);
    if (is("lost-capture"))
        inner->fn->capture_count = 0;
    if (is("idle-capture"))
        inner->fn->body = sire_new_ref(program, inner->fn->params[0], 0);
    if (is("free"))
        inner->call.callee->fn->body->call.callee->var = x;
    if (is("false-constant"))
        x->kind = SIRE_CONST_LET;
}

static void break_program(sire_run *run, sire_program *program)
{
    sire_global *f = sire_first_global(program->first);
    how = sire_text_option(run, "how");
    if (!is("silent"))
        sire_changed(run);
    if (is("silent"))
        f->code->fn->pinned = false;
    else if (is("not-constant"))
        f->code =
            sire_new_call(program, f->code, (sire_expr *[]){sire_clone(program, f->code)}, 1, 0);
    else if (is("rename"))
        f->word = sire_word_of(run->context, "g");
    else if (is("module-start") || is("module-end"))
        sire_add_module_edge(program, NULL, is("module-end") ? NULL : f->word, 0);
    if (f->code->kind != SIRE_FN)
        return;
    break_node(program, f, f->code->fn->body->block.lets[0]->value);
    break_function(program, f->code->fn);
}

static sire_expr *give_null(sire_run *run, sire_expr *e)
{
    (void)run;
    (void)e;
    return NULL;
}

static void do_nothing(sire_run *run, sire_global *global)
{
    (void)run;
    (void)global;
}

static const sire_option options[] = {{"how", SIRE_TEXT, NULL, "What to break"}, {0}};

SIRE_PASS(.name = "break", .summary = "Break a promise", .takes = SIRE_ANY_STAGE,
          .options = options, .run_program = break_program);
SIRE_PASS(.name = "give-null", .summary = "Lose a node", .takes = SIRE_ANY_STAGE,
          .rewrite = give_null);
SIRE_PASS(.name = "idle-lift", .summary = "Claim a stage without the work",
          .takes = SIRE_STAGE_COUNTED, .gives = SIRE_STAGE_LIFTED, .run_global = do_nothing);
