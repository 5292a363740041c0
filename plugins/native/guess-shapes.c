/* guess-shapes: guesses the length of a row that a block takes apart. A checkpoint tests that once,
 * and behind it each part lies at a fixed place, so the C compiler drops the selections' own tests.
 *
 * With a profile the guess is the length that nearly all rows had there. Without, it is the
 * shortest that the program builds and that has all the parts; but a first part alone tells
 * nothing. */
#include <sire/plugin.h>
#include <sire/profile.h>

#include <stdlib.h>

enum { LONGEST = 63, RARE = 8 /* a guess may fail for one row in so many */ };

typedef struct {
    sire_run *run;
    sire_counts *profile;                 /* or NULL */
    uint64_t built;                       /* a bit for each length */
    SIRE_VECTOR(sire_instr *) selections; /* from the row at hand */
} guesser;

static void note_built(guesser *g, const sire_version *version)
{
    SIRE_EACH_INSTR (block, instr, version) {
        sire_value head = instr->op == SIRE_OP_BUILD ? instr->inputs[0].value->constant : NULL;
        size_t held = head && sire_kind_of(head) == SIRE_APP ? sire_app_count(head) : 0;
        if (head && held + instr->count - 1 <= LONGEST)
            g->built |= (uint64_t)1 << (held + instr->count - 1);
    }
}

static sire_ssa *row_of(const sire_instr *selection)
{
    return selection->inputs[selection->count - 1].value;
}

/* Gives the one that needs the longest row. */
static const sire_instr *find_selections(guesser *g, sire_instr *first)
{
    const sire_instr *farthest = first;
    g->selections.count = 0;
    for (sire_instr *each = first; each; each = each->next) {
        if (!sire_length_needed(each) || row_of(each) != row_of(first))
            continue;
        SIRE_PUSH(&g->selections, each);
        farthest = sire_length_needed(each) > sire_length_needed(farthest) ? each : farthest;
    }
    return farthest;
}

/* 0 for no guess. */
static uint32_t guess_for(const guesser *g, const sire_instr *farthest)
{
    uint32_t needed = sire_length_needed(farthest);
    sire_lengths seen = g->profile ? sire_lengths_at(g->profile, farthest->loc) : (sire_lengths){0};
    if (seen.total == 0)
        return needed > 1 && g->built >> needed
                   ? needed + (uint32_t)__builtin_ctzll(g->built >> needed)
                   : 0;
    if (seen.total - seen.count <= seen.total / RARE && seen.commonest >= needed)
        return seen.commonest;
    sire_remark(g->run, SIRE_MISSED, farthest->loc,
                "no guess, since the profile shows no usual length that has these parts");
    return 0;
}

static sire_instr *append(sire_program *program, sire_block *block, sire_op op,
                          sire_ssa *const *inputs, size_t count, sire_loc loc)
{
    sire_instr *instr = sire_add_instr(program, block, op, inputs, count);
    instr->loc = loc;
    if (sire_op_info_of(op)->has_output)
        instr->output = sire_new_ssa(program, sire_output_type(instr), NULL);
    return instr;
}

/* Each way makes the selection, and a phi takes its output. */
static void move_to_ways(sire_program *program, const sire_instr *selection,
                         sire_block *const *ways, sire_block *join)
{
    sire_instr *phi = sire_insert_instr(program, join, join->first, SIRE_OP_PHI, NULL, 0);
    sire_ssa *inputs[] = {selection->inputs[0].value, row_of(selection)};
    phi->output = selection->output;
    for (size_t i = 0; i < 2; i++)
        sire_add_input(
            program, phi,
            append(program, ways[i], selection->op, inputs, selection->count, selection->loc)
                ->output,
            ways[i]);
}

/* Gives the block that has the rest of this one. */
static sire_block *add_guess(guesser *g, sire_version *version, sire_block *block, uint32_t length)
{
    sire_program *program = g->run->program;
    sire_context *context = g->run->context;
    sire_instr *first = g->selections.items[0];
    sire_instr *measure =
        sire_insert_instr(program, block, first, SIRE_OP_LEN, (sire_ssa *[]){row_of(first)}, 1);
    sire_block *join =
        sire_split_block(program, version, block, measure, sire_word_of(context, "join"));
    sire_block *ways[] = {sire_add_block(program, version, sire_word_of(context, "shaped")),
                          sire_add_block(program, version, sire_word_of(context, "unshaped"))};
    sire_ssa *compared[] = {measure->output, sire_new_ssa_const(program, sire_nat(length), NULL)};
    sire_instr *test = append(program, block, SIRE_OP_EQL, compared, 2, first->loc);
    sire_instr *checkpoint = append(program, block, SIRE_OP_CP, &test->output, 1, first->loc);
    for (size_t i = g->selections.count; i-- > 0;) {
        sire_remove_instr(join, g->selections.items[i]);
        move_to_ways(program, g->selections.items[i], ways, join);
    }
    for (size_t i = 0; i < 2; i++) {
        checkpoint->targets[i] = ways[i];
        append(program, ways[i], SIRE_OP_GOTO, NULL, 0, first->loc)->targets[0] = join;
    }
    return join;
}

static void guess_in(guesser *g, sire_version *version, sire_block *block)
{
    sire_map tried = {0};
    for (sire_instr *instr = block->first; instr; instr = instr->next) {
        if (!sire_length_needed(instr) || row_of(instr)->constant ||
            row_of(instr)->type.kind <= SIRE_TYPE_NAT ||
            sire_map_at(&tried, sire_key(row_of(instr)))->number++)
            continue;
        const sire_instr *farthest = find_selections(g, instr);
        uint32_t length = guess_for(g, farthest);
        if (length && sire_may_rewrite_at(g->run, farthest->loc, "guessed the length of a row")) {
            block = add_guess(g, version, block, length);
            instr = block->first;
        }
    }
    sire_map_free(&tried);
}

/* The runtime has code for these, by which the collector knows a selection. */
static void mark_plain_promises(const sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next)
        version->scratch.number = false;
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            if (instr->promise && sire_plain_promise_of(instr).op != SIRE_OP_NONE)
                instr->promise->scratch.number = true;
}

/* The blocks that a guess adds come after those that were there. */
static void guess_in_version(guesser *g, sire_version *version)
{
    const sire_block *last = version->last_block;
    for (sire_block *block = version->entry; block; block = block == last ? NULL : block->next)
        guess_in(g, version, block);
    sire_order_blocks(version);
}

static void guess_shapes(sire_run *run, sire_program *program)
{
    const char *path = sire_text_option(run, "profile");
    guesser g = {.run = run, .profile = *path ? sire_read_counts(run->context, path) : NULL};
    run->failed |= *path && !g.profile;
    SIRE_EACH_GLOBAL (global, program)
        for (const sire_version *version = global->versions; version; version = version->next)
            note_built(&g, version);
    SIRE_EACH_GLOBAL (global, program) {
        run->global = global;
        mark_plain_promises(global);
        for (sire_version *version = global->versions; version && !run->failed;
             version = version->next)
            if (!version->scratch.number && !sire_has_owners(version))
                guess_in_version(&g, version);
    }
    free((void *)g.selections.items);
    sire_free_counts(g.profile);
}

static const sire_option options[] = {
    {"profile", SIRE_TEXT, NULL, "A file that -profile=FILE.calls has written"},
    {0},
};

SIRE_PASS(.name = "guess-shapes", .summary = "Test a row's likely length once, for all its parts",
          .takes = SIRE_STAGE_CFG, .options = options, .run_program = guess_shapes);
