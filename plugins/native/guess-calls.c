/* guess-calls: guesses which function an unknown call runs, and how many arguments that holds. A
 * checkpoint tests the guess, and then the call is direct.
 *
 * The candidates are the closures that the program makes, and that this call would saturate. With a
 * profile the guess is the one that most of the calls ran; without, there must be only one. */
#include <sire/plugin.h>
#include <sire/profile.h>

#include <stdlib.h>

/* A global's scratch is its place in the program. */

typedef struct {
    sire_global *function;
    uint32_t held;
} closure;

typedef struct {
    sire_run *run;
    SIRE_VECTOR(closure) closures;
    sire_map functions;   /* by value */
    sire_map seen;        /* closures, and constants */
    sire_counts *profile; /* or NULL */
} guesser;

static void note_closure(guesser *g, sire_value head, size_t held)
{
    sire_global *function = sire_map_get(&g->functions, sire_key(head)).pointer;
    if (function &&
        !sire_map_at(&g->seen, ((uint64_t)function->id << 32 | held) << 1 | 1)->number++)
        SIRE_PUSH(&g->closures, ((closure){function, (uint32_t)held}));
}

static void note_constant(guesser *g, sire_value value)
{
    if (sire_kind_of(value) == SIRE_NAT || sire_stack_is_low() ||
        sire_map_at(&g->seen, sire_key(value))->number++)
        return;
    size_t held = sire_kind_of(value) == SIRE_APP ? sire_app_count(value) : 0;
    note_closure(g, held ? sire_app_head(value) : value, held);
    for (size_t i = 0; i < held; i++)
        note_constant(g, sire_app_args(value)[i]);
}

static void note_closures(guesser *g, const sire_version *version)
{
    SIRE_EACH_INSTR (block, instr, version) {
        bool builds = instr->op == SIRE_OP_BUILD;
        if (builds)
            note_closure(g, instr->inputs[0].value->constant, instr->count - 1);
        for (uint32_t i = builds; i < instr->count; i++)
            if (instr->inputs[i].value->constant)
                note_constant(g, instr->inputs[i].value->constant);
    }
}

static sire_loc origin_of(const sire_global *function)
{
    sire_value law = sire_known_value(function);
    return sire_law_origin(sire_kind_of(law) == SIRE_PIN ? sire_pin_item(law) : law);
}

/* Passes copy functions, so several closures may have one origin; the last that is earlier is
 * likeliest. */
static const closure *guess_for(const guesser *g, const sire_instr *call)
{
    const closure *best = NULL;
    uint64_t total = g->profile ? sire_count_of_call(g->profile, call->loc) : 0;
    size_t candidates = 0;
    for (const closure *each = g->closures.items; each < g->closures.items + g->closures.count;
         each++) {
        if (each->function->versions->param_count != each->held + call->count - 1 ||
            (g->profile &&
             sire_count_of_callee(g->profile, call->loc, origin_of(each->function)) <= total / 2))
            continue;
        candidates++;
        if (each->function->scratch.number < g->run->global->scratch.number + !call->is_tail &&
            (!best || each->function->scratch.number > best->function->scratch.number))
            best = each;
    }
    if (candidates > 0 && !best)
        sire_remark(g->run, SIRE_MISSED, call->loc,
                    "no guess, since only an earlier function can be called directly");
    else if (candidates > 1 && !g->profile)
        sire_remark(g->run, SIRE_MISSED, call->loc,
                    "no guess, since %zu closures would suit; a profile can choose", candidates);
    return g->profile || candidates == 1 ? best : NULL;
}

static sire_instr *append(sire_program *program, sire_block *block, sire_op op,
                          sire_ssa *const *inputs, size_t count, const sire_instr *like)
{
    sire_instr *instr = sire_add_instr(program, block, op, inputs, count);
    instr->loc = like->loc;
    instr->is_tail = like->is_tail && (op == SIRE_OP_CALL || op == SIRE_OP_APPLY);
    if (sire_op_info_of(op)->has_output && !instr->is_tail)
        instr->output = sire_new_ssa(program, sire_output_type(instr), NULL);
    return instr;
}

static sire_ssa *number(sire_program *program, uint64_t n)
{
    return sire_new_ssa_const(program, sire_nat(n), NULL);
}

static sire_ssa *call_directly(sire_program *program, sire_block *block, const sire_instr *call,
                               const closure *guess)
{
    uint32_t arity = guess->function->versions->param_count;
    sire_ssa **args = sire_alloc(arity, sizeof(sire_ssa *));
    for (uint32_t i = 0; i < guess->held; i++)
        args[i] =
            append(program, block, SIRE_OP_IDX,
                   (sire_ssa *[]){number(program, guess->held - 1 - i), call->inputs[0].value}, 2,
                   call)
                ->output;
    for (uint32_t i = guess->held; i < arity; i++)
        args[i] = call->inputs[1 + i - guess->held].value;
    sire_instr *direct = append(program, block, SIRE_OP_CALL, args, arity, call);
    direct->callee = guess->function;
    free((void *)args);
    return direct->output;
}

/* The call itself turns into the test, and a phi takes its output. */
static void add_guess(sire_run *run, sire_version *version, sire_block *block, sire_instr *at,
                      const closure *guess)
{
    sire_program *program = run->program;
    const sire_instr call = *at;
    sire_block *join = call.is_tail ? NULL
                                    : sire_split_block(program, version, block, at,
                                                       sire_word_of(run->context, "join"));
    sire_block *ways[] = {sire_add_block(program, version, sire_word_of(run->context, "known")),
                          sire_add_block(program, version, sire_word_of(run->context, "unknown"))};
    sire_ssa *tested[] = {
        call.inputs[0].value,
        sire_new_ssa_const(program, sire_known_value(guess->function), guess->function),
        number(program, guess->held)};
    *at = *append(program, &(sire_block){0}, SIRE_OP_IS_CLOSURE, tested, SIRE_COUNT(tested), &call);
    sire_instr *checkpoint = append(program, block, SIRE_OP_CP, &at->output, 1, &call);
    sire_instr *general = append(program, ways[1], SIRE_OP_APPLY, NULL, 0, &call);
    general->inputs = call.inputs;
    general->count = call.count;
    sire_ssa *results[] = {call_directly(program, ways[0], &call, guess), general->output};
    sire_instr *phi =
        join ? sire_insert_instr(program, join, join->first, SIRE_OP_PHI, NULL, 0) : NULL;
    for (size_t i = 0; i < 2; i++) {
        checkpoint->targets[i] = ways[i];
        if (!phi)
            continue;
        append(program, ways[i], SIRE_OP_GOTO, NULL, 0, &call)->targets[0] = join;
        sire_add_input(program, phi, results[i], ways[i]);
        phi->output = call.output;
    }
}

/* The blocks that a guess adds come last; its own general call is not guessed at again. */
static void guess_in(guesser *g, sire_version *version)
{
    const sire_word *unknown = sire_word_of(g->run->context, "unknown");
    SIRE_EACH_INSTR (block, instr, version) {
        if (instr->op != SIRE_OP_APPLY || instr->inputs[0].value->constant ||
            instr->inputs[0].value->type.lazy || block->word == unknown)
            continue;
        const closure *guess = guess_for(g, instr);
        if (guess && sire_may_rewrite_at(g->run, instr->loc, "guessed the function of a call"))
            add_guess(g->run, version, block, instr, guess);
    }
    sire_order_blocks(version);
}

static void find_closures(guesser *g, const sire_program *program)
{
    uint64_t place = 0;
    SIRE_EACH_GLOBAL (global, program) {
        global->scratch.number = place++;
        if (global->versions)
            sire_map_at(&g->functions, sire_key(sire_known_value(global)))->pointer = global;
        for (const sire_version *version = global->versions; version; version = version->next)
            note_closures(g, version);
    }
}

static bool is_in_profile(const guesser *g, const sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        for (const sire_version *version = global->versions; version; version = version->next)
            SIRE_EACH_INSTR (block, instr, version)
                if (sire_count_of_call(g->profile, instr->loc) > 0 ||
                    sire_lengths_at(g->profile, instr->loc).total > 0)
                    return true;
    return false;
}

static void guess_calls(sire_run *run, sire_program *program)
{
    const char *path = sire_text_option(run, "profile");
    guesser g = {.run = run, .profile = *path ? sire_read_counts(run->context, path) : NULL};
    run->failed |= *path && !g.profile;
    if (g.profile && !is_in_profile(&g, program))
        sire_report(run->context, SIRE_WARNING, 0,
                    "no call of this program is in '%s'; take the profile again after an edit",
                    path);
    find_closures(&g, program);
    SIRE_EACH_GLOBAL (global, program) {
        run->global = global;
        for (sire_version *version = global->versions; version && !run->failed;
             version = version->next)
            if (!sire_has_owners(version))
                guess_in(&g, version);
    }
    free(g.closures.items);
    sire_map_free(&g.functions);
    sire_map_free(&g.seen);
    sire_free_counts(g.profile);
}

static const sire_option options[] = {
    {"profile", SIRE_TEXT, NULL, "A file that -profile=FILE.calls has written"},
    {0},
};

SIRE_PASS(.name = "guess-calls",
          .summary = "Call directly the function that a call is likely to run",
          .takes = SIRE_STAGE_CFG, .options = options, .run_program = guess_calls);
