/* The shape of a version: the order of its blocks, their dominators, and last uses. */
#include "cfg.h"

#include <assert.h>
#include <stdlib.h>

typedef SIRE_VECTOR(sire_block *) block_list;

/* The second target goes first, so that the first comes earlier once the order is reversed. */
static void list_in_postorder(sire_block *block, uint32_t stamp, block_list *order)
{
    block->library.stamp = stamp;
    block->dominator = NULL;
    block->predecessor_count = 0;
    for (size_t i = 2; i-- > 0;) {
        sire_block *target = block->last->targets[i];
        if (target && target->library.stamp != stamp)
            list_in_postorder(target, stamp, order);
        if (target)
            target->predecessor_count++;
    }
    SIRE_PUSH(order, block);
}

static sire_block *common_dominator(sire_block *a, sire_block *b)
{
    while (a != b) {
        sire_block **later = a->index > b->index ? &a : &b;
        *later = (*later)->dominator;
        assert(*later); /* the entry comes first */
    }
    return a;
}

/* Each block's subtree of the dominator tree gets a range of numbers, to test dominance by. */
static void number_subtrees(const block_list *order)
{
    for (size_t i = 0; i < order->count; i++)
        order->items[i]->library.leave = 1;
    for (size_t i = 0; i + 1 < order->count; i++)
        order->items[i]->dominator->library.leave += order->items[i]->library.leave;
    for (size_t i = order->count; i-- > 0;) {
        sire_block *block = order->items[i];
        uint32_t size = block->library.leave;
        block->library.enter = block->dominator ? block->dominator->library.leave : 0;
        block->library.leave = block->library.enter + 1;
        if (block->dominator)
            block->dominator->library.leave += size;
    }
}

/* The iteration of Cooper, Harvey and Kennedy. Gives the blocks in postorder. */
static block_list order_and_dominate(sire_version *version)
{
    block_list order = {0};
    list_in_postorder(version->entry, fresh_stamp(), &order);
    for (size_t i = 0; i < order.count; i++)
        order.items[i]->index = (uint32_t)(order.count - 1 - i);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 2 * order.count; i-- > 0;) {
            sire_block *block = order.items[i / 2];
            sire_block *target = block->last->targets[i % 2];
            if (!target || target == version->entry)
                continue;
            sire_block *dominator =
                target->dominator ? common_dominator(target->dominator, block) : block;
            changed |= dominator != target->dominator;
            target->dominator = dominator;
        }
    }
    number_subtrees(&order);
    return order;
}

uint32_t find_dominators(sire_version *version)
{
    block_list order = order_and_dominate(version);
    free(order.items);
    return (uint32_t)order.count;
}

static void drop_lost_inputs(sire_block *block)
{
    for (sire_instr *phi = block->first; phi->op == SIRE_OP_PHI; phi = phi->next) {
        uint32_t kept = 0;
        for (uint32_t i = 0; i < phi->count; i++) {
            const sire_block *from = phi->inputs[i].from;
            if (from->library.stamp == block->library.stamp &&
                (from->last->targets[0] == block || from->last->targets[1] == block))
                phi->inputs[kept++] = phi->inputs[i];
        }
        phi->count = kept;
    }
}

void sire_order_blocks(sire_version *version)
{
    block_list order = order_and_dominate(version);
    for (size_t i = 0; i < order.count; i++) {
        order.items[i]->next = i > 0 ? order.items[i - 1] : NULL;
        drop_lost_inputs(order.items[i]);
        version->last_block = order.items[0];
    }
    free(order.items);
}

bool sire_dominates(const sire_block *a, const sire_block *b)
{
    return a->library.enter <= b->library.enter && b->library.enter < a->library.leave;
}

typedef struct {
    const sire_ssa *value;
    const sire_input *own; /* the use that is asked about, the first time that it is passed */
    sire_map visited;
} use_search;

static bool is_used_from(use_search *s, const sire_block *block, const sire_instr *instr);

/* A phi uses its input on the edge, and a value that is defined again is another value. */
static bool is_used_along(use_search *s, const sire_block *from, const sire_block *to)
{
    const sire_input *own = s->own;
    const sire_instr *instr = to->first;
    bool is_redefined = false;
    s->own = NULL;
    for (; instr->op == SIRE_OP_PHI; instr = instr->next) {
        is_redefined |= instr->output == s->value;
        for (uint32_t i = 0; i < instr->count; i++)
            if (instr->inputs[i].value == s->value && instr->inputs[i].from == from &&
                &instr->inputs[i] != own)
                return true;
    }
    return !is_redefined && !sire_map_at(&s->visited, sire_key(to))->number++ &&
           is_used_from(s, to, instr);
}

static bool is_used_from(use_search *s, const sire_block *block, const sire_instr *instr)
{
    for (; instr; instr = instr->next, s->own = NULL) {
        for (uint32_t i = 0; i < instr->count; i++)
            if (instr->inputs[i].value == s->value && &instr->inputs[i] != s->own)
                return true;
        if (instr->output == s->value)
            return false;
    }
    for (size_t i = 0; i < 2; i++)
        if (block->last->targets[i] && is_used_along(s, block, block->last->targets[i]))
            return true;
    return false;
}

bool sire_is_last_use(const sire_block *block, const sire_instr *instr, const sire_input *input)
{
    use_search s = {.value = input->value, .own = input};
    bool is_used = instr->op == SIRE_OP_PHI ? is_used_along(&s, input->from, block)
                                            : is_used_from(&s, block, instr);
    sire_map_free(&s.visited);
    return !is_used;
}
