/* fuse-rows: a row that `map` or `gen` builds only for one loop to count through is not built.
 *
 *     { %row <- @map(%f, %xs)   fn %go(%i) { ... @idx(%i, %row) ... %go(@inc(%i)) }(\0) }
 *
 * The loop computes each item where it selects it. No work is repeated, since no index comes twice.
 */
#include <sire/known.h>
#include <sire/plugin.h>

#include <stdlib.h>

enum { USES_IF, USES_LTH, USES_IDX, USES_LEN, USES_ADD, USED_COUNT };

/* The first global that is each of the operations which the new code needs. */
typedef struct {
    sire_global *globals[USED_COUNT];
    const sire_item *next; /* to be looked at */
} library;

typedef struct {
    sire_run *run;
    const sire_var *row;
    sire_exprs lengths;
    sire_expr *selection, *index;
    const sire_expr *loop; /* the call of the function that has the selection */
    bool has_other_use;
} uses;

static bool find_library(sire_run *run)
{
    static const sire_op wanted[] = {SIRE_OP_IF, SIRE_OP_LTH, SIRE_OP_IDX, SIRE_OP_LEN,
                                     SIRE_OP_ADD};
    library *l = run->state;
    size_t found = 0;
    for (l->next = l->next ? l->next : run->program->first; l->next && l->next != run->global->item;
         l->next = l->next->next) {
        sire_expr name = {.kind = SIRE_GLOBAL, .global = l->next->global};
        sire_op op = l->next->kind == SIRE_DEFINITION ? sire_op_of(run, &name) : SIRE_OP_NONE;
        for (size_t i = 0; i < USED_COUNT; i++)
            l->globals[i] = !l->globals[i] && op == wanted[i] ? name.global : l->globals[i];
    }
    while (found < USED_COUNT && l->globals[found])
        found++;
    return found == USED_COUNT;
}

static bool is_var(const sire_expr *e, const sire_var *var)
{
    return e->kind == SIRE_VAR && e->var == var;
}

static bool takes(const uses *u, const sire_expr *e, sire_op op, uint32_t place)
{
    return sire_is_call_of(u->run, e, op, op == SIRE_OP_LEN ? 1 : 2) &&
           is_var(e->call.args[place], u->row) && e->call.count == (op == SIRE_OP_LEN ? 1U : 2U);
}

/* `loop` is the call of the one function around `e`; `depth` counts all that are around it. */
static void find_uses(uses *u, sire_expr *e, const sire_expr *loop, unsigned depth)
{
    bool is_get = takes(u, e, SIRE_OP_GET, 0);
    if (takes(u, e, SIRE_OP_LEN, 0)) {
        SIRE_PUSH(&u->lengths, e);
    } else if (is_get || takes(u, e, SIRE_OP_IDX, 1)) {
        u->has_other_use |= u->selection || depth != 1 || !loop;
        u->selection = e;
        u->index = e->call.args[is_get];
        u->loop = loop;
    } else {
        u->has_other_use |= is_var(e, u->row);
        for (uint32_t i = 0; sire_child(e, i); i++) {
            bool is_called = depth == 0 && e->kind == SIRE_CALL && i == 0;
            find_uses(u, *sire_child(e, i),
                      is_called                     ? e
                      : depth || e->kind == SIRE_FN ? loop
                                                    : NULL,
                      depth + (e->kind == SIRE_FN));
        }
    }
}

/* How often one round may go round again; 2 if it might do so other than on the next index. */
static unsigned count_rounds(sire_run *run, const sire_expr *e, const sire_fn *fn, uint32_t place)
{
    bool calls =
        e->kind == SIRE_CALL && is_var(e->call.callee, fn->self) && e->call.count >= fn->arity;
    const sire_expr *next = calls ? sire_definition_of(e->call.args[place]) : NULL;
    unsigned count = is_var(e, fn->self) ? 2 : 0;
    if (calls)
        count = sire_is_call_of(run, next, SIRE_OP_INC, 1) && next->call.count == 1 &&
                        is_var(next->call.args[0], fn->params[place])
                    ? 1
                    : 2;
    for (uint32_t i = calls; sire_child(e, i); i++)
        count += count_rounds(run, *sire_child(e, i), fn, place);
    return count && e->kind == SIRE_FN ? 2 : count;
}

static bool counts_upwards(const uses *u)
{
    const sire_fn *fn = u->loop->call.callee->kind == SIRE_FN ? u->loop->call.callee->fn : NULL;
    for (uint32_t i = 0; fn && i < fn->arity && u->loop->call.count >= fn->arity; i++) {
        sire_value start = sire_constant_of(u->loop->call.args[i]);
        if (is_var(u->index, fn->params[i]))
            return start && sire_kind_of(start) == SIRE_NAT &&
                   count_rounds(u->run, fn->body, fn, i) <= 1;
    }
    return false;
}

/* The loop keeps the source and the function's variables to its end, where the row let go of each
 * with its item. So nothing in the function may walk a stream: it has only operations, and loops on
 * numbers. */
static bool walks_nothing(sire_run *run, const sire_expr *e)
{
    if (e->kind == SIRE_CALL && sire_op_of(run, e->call.callee) == SIRE_OP_NONE &&
        !sire_is_partial_call(e)) {
        const sire_expr *callee = e->call.callee;
        if (callee->kind != SIRE_FN && (callee->kind != SIRE_VAR || callee->var->kind != SIRE_SELF))
            return false;
        for (uint32_t i = 0; i < e->call.count; i++)
            if (sire_result_of(run, e->call.args[i]) == SIRE_GIVES_ANYTHING)
                return false;
    }
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (!walks_nothing(run, *sire_child(e, i)))
            return false;
    return true;
}

static bool is_harmless(sire_run *run, const sire_expr *function)
{
    const sire_expr *code = sire_definition_of(function);
    const sire_expr *head = sire_is_partial_call(code) ? code->call.callee : function;
    const sire_expr *own = sire_function_of(run, head);
    return own ? walks_nothing(run, own) : sire_op_of(run, head) != SIRE_OP_NONE;
}

static sire_expr *operate(sire_run *run, size_t used, sire_expr *const *args, size_t count,
                          sire_loc loc)
{
    sire_global *global = ((library *)run->state)->globals[used];
    return sire_new_call(run->program, sire_new_global_ref(run->program, global, loc), args, count,
                         loc);
}

static sire_expr *item_at(const uses *u, sire_var *const *lets, bool maps)
{
    sire_program *program = u->run->program;
    sire_loc loc = u->selection->loc;
    sire_expr *index = sire_clone(program, u->index);
    sire_expr *given =
        maps ? operate(u->run, USES_IDX,
                       (sire_expr *[]){index, sire_new_ref(program, lets[1], loc)}, 2, loc)
             : index;
    sire_expr *choice[] = {
        operate(u->run, USES_LTH, (sire_expr *[]){u->index, sire_new_ref(program, lets[2], loc)}, 2,
                loc),
        sire_new_call(program, sire_new_ref(program, lets[0], loc), &given, 1, loc),
        sire_new_const(program, sire_nat(0), loc)};
    return operate(u->run, USES_IF, choice, 3, loc);
}

/* The row's let becomes that of its length, after one for the function and one for the source. */
static sire_expr *dissolve(const uses *u, sire_expr *block, uint32_t place, bool maps)
{
    sire_program *program = u->run->program;
    sire_context *context = u->run->context;
    sire_var *row = block->block.lets[place];
    sire_expr *const *args = row->value->call.args;
    sire_var *lets[] = {sire_new_let(program, sire_word_of(context, "f"), args[!maps]),
                        sire_new_let(program, sire_word_of(context, "source"), args[maps]), row};
    sire_expr *measured[] = {sire_new_ref(program, lets[1], row->loc),
                             sire_new_const(program, sire_nat(0), row->loc)};
    row->value = operate(u->run, maps ? USES_LEN : USES_ADD, measured, maps ? 1 : 2, row->loc);
    for (size_t i = 0; i < u->lengths.count; i++)
        *u->lengths.items[i] = *sire_new_ref(program, row, u->lengths.items[i]->loc);
    *u->selection = *item_at(u, lets, maps);
    sire_expr *longer =
        sire_new_block(program, NULL, block->block.count + 2, block->block.result, block->loc);
    for (uint32_t i = 0; i < longer->block.count; i++)
        longer->block.lets[i] = i < place       ? block->block.lets[i]
                                : i < place + 3 ? lets[i - place]
                                                : block->block.lets[i - 2];
    return longer;
}

static sire_expr *fuse_let(sire_run *run, sire_expr *block, uint32_t place)
{
    const sire_var *let = block->block.lets[place];
    bool maps = sire_is_call_of(run, let->value, SIRE_OP_MAP, 2);
    if (let->kind != SIRE_LET || !(maps || sire_is_call_of(run, let->value, SIRE_OP_GEN, 2)) ||
        let->value->call.count != 2 || !is_harmless(run, let->value->call.args[!maps]))
        return block;
    uses u = {.run = run, .row = let};
    find_uses(&u, block, NULL, 0);
    if (u.selection && !u.has_other_use && counts_upwards(&u) && find_library(run) &&
        sire_may_rewrite(run, let->value, "fused a row with its loop"))
        block = dissolve(&u, block, place, maps);
    free((void *)u.lengths.items);
    return block;
}

/* Each let costs a walk of the block, so a long one is left alone. */
static sire_expr *fuse_rows(sire_run *run, sire_expr *e)
{
    enum { MOST_LETS = 64 };
    for (uint32_t i = 0; e->kind == SIRE_BLOCK && i < e->block.count && e->block.count <= MOST_LETS;
         i++)
        e = fuse_let(run, e, i);
    return e;
}

SIRE_PASS(.name = "fuse-rows", .summary = "Compute a row's items in the one loop that reads them",
          .takes = SIRE_STAGE_INLINED, .optimises = true, .settles = true,
          .state_size = sizeof(library), .rewrite = fuse_rows);
