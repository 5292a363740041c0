/* Passes with planted bugs, for the tools to find. */
#include <sire/plugin.h>

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static bool calls(const sire_expr *e, const char *name, uint32_t count)
{
    return e->kind == SIRE_CALL && e->call.count == count && e->call.callee->kind == SIRE_GLOBAL &&
           e->call.callee->global->word && strcmp(e->call.callee->global->word->bytes, name) == 0;
}

/* Drops a block's lets without asking whether they are used. */
static sire_expr *drop_lets(sire_run *run, sire_expr *e)
{
    bool applies = e->kind == SIRE_BLOCK && calls(e->block.result, "add", 2);
    return applies && sire_may_rewrite(run, e, "dropped lets") ? e->block.result : e;
}

/* Takes subtraction to commute. */
static sire_expr *swap_operands(sire_run *run, sire_expr *e)
{
    bool commutes = calls(e, "add", 2) || calls(e, "sub", 2);
    if (!commutes || !sire_may_rewrite(run, e, "swapped operands"))
        return e;
    sire_expr *swapped[] = {e->call.args[1], e->call.args[0]};
    return sire_new_call(run->program, e->call.callee, swapped, 2, e->loc);
}

/* Copies a let's value to each use. */
static sire_expr *copy_work(sire_run *run, sire_expr *e)
{
    if (e->kind != SIRE_BLOCK || e->block.count != 1 || e->block.lets[0]->kind != SIRE_LET ||
        !sire_may_rewrite(run, e, "inlined a let"))
        return e;
    return sire_substitute(run->program, e->block.result, e->block.lets[0],
                           e->block.lets[0]->value);
}

/* Takes @const to use its second argument. */
static sire_expr *pick_second(sire_run *run, sire_expr *e)
{
    return calls(e, "const", 2) && sire_may_rewrite(run, e, "picked") ? e->call.args[1] : e;
}

static sire_expr *change_silently(sire_run *run, sire_expr *e)
{
    return sire_is_nat(e, 7) ? sire_new_const(run->program, sire_nat(8), e->loc) : e;
}

static void remove_silently(sire_run *run, sire_program *program)
{
    sire_remove_item(run->program, program->last);
}

static sire_expr *descend(sire_run *run, sire_expr *e)
{
    sire_expr *volatile deeper = run->failed ? e : descend(run, e);
    return deeper;
}

/* Misbehaves at the constant 7. */
static sire_expr *misbehave(sire_run *run, sire_expr *e)
{
    const char *how = sire_text_option(run, "how");
    if (!sire_is_nat(e, 7))
        return e;
    if (strcmp(how, "signal") == 0)
        raise(SIGSEGV);
    if (strcmp(how, "abort") == 0)
        abort();
    if (strcmp(how, "exit") == 0)
        exit(0);
    if (strcmp(how, "option") == 0)
        sire_flag_option(run, "undeclared");
    return strcmp(how, "recurse") == 0 ? descend(run, e) : NULL;
}

static const sire_option ways[] = {{"how", SIRE_TEXT, "signal", "What to do"}, {0}};

#define OPTIMISER .takes = SIRE_TREE_STAGES, .optimises = true
SIRE_PASS(.name = "dangle", OPTIMISER, .rewrite = drop_lets);
SIRE_PASS(.name = "swap", OPTIMISER, .rewrite = swap_operands);
SIRE_PASS(.name = "unshare", OPTIMISER, .rewrite = copy_work);
SIRE_PASS(.name = "pick-second", OPTIMISER, .rewrite = pick_second);
SIRE_PASS(.name = "silent", OPTIMISER, .rewrite = change_silently);
SIRE_PASS(.name = "silent-remove", OPTIMISER, .run_program = remove_silently);
SIRE_PASS(.name = "crash", OPTIMISER, .options = ways, .rewrite = misbehave);
