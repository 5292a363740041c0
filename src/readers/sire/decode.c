/* Turns code that a macro wrote as a PLAN value back into IR. docs/sire.md has the encoding. */
#include "state.h"

#include <stdlib.h>

typedef struct {
    sire_reader *reader;
    sire_vars scope; /* the innermost last */
    uint64_t budget; /* shared parts can make a small value a vast tree */
    unsigned depth;  /* below the head of the whole code */
    code_problem problem;
} decoder;

static sire_expr *decode(decoder *d, sire_value noun);

static sire_expr *malformed(decoder *d)
{
    if (!d->problem)
        d->problem = d->depth > 0 ? CODE_HAS_BAD_PART : CODE_IS_NO_TREE;
    return NULL;
}

static sire_expr *decode_part(decoder *d, sire_value noun)
{
    d->depth++;
    sire_expr *part = decode(d, noun);
    d->depth--;
    return part;
}

static bool afford(decoder *d, uint64_t nodes)
{
    if (!d->problem && (nodes > d->budget || sire_stack_is_low()))
        d->problem = nodes > d->budget ? CODE_IS_TOO_LARGE : CODE_IS_TOO_DEEP;
    d->budget -= d->problem ? 0 : nodes;
    return !d->problem;
}

static sire_var *new_binder(const decoder *d, sire_binder kind)
{
    return sire_new_var(d->reader->program, kind, NULL, d->reader->at.loc);
}

static sire_expr *decode_function(decoder *d, sire_value noun)
{
    enum { PINNED = 1, INLINE, RECURSIVE, TAG, ARITY, BODY };
    uint64_t arity = 0;
    sire_value tag = sire_row_item(noun, TAG);
    if (!sire_nat_fits(sire_row_item(noun, ARITY), &arity) || arity == 0 ||
        sire_kind_of(tag) != SIRE_NAT)
        return malformed(d);
    if (!afford(d, arity))
        return NULL;
    sire_var *self = new_binder(d, SIRE_SELF);
    self->word = tag == sire_nat(0) ? NULL : word_of_nat(d->reader, tag);
    sire_expr *e = sire_new_fn(d->reader->program, self, NULL, arity, NULL, d->reader->at.loc);
    e->fn->pinned = sire_row_item(noun, PINNED) != sire_nat(0);
    e->fn->always_inline = sire_row_item(noun, INLINE) != sire_nat(0);
    SIRE_PUSH(&d->scope, self);
    for (size_t i = 0; i < arity; i++) {
        e->fn->params[i] = new_binder(d, SIRE_PARAM);
        SIRE_PUSH(&d->scope, e->fn->params[i]);
    }
    e->fn->body = decode_part(d, sire_row_item(noun, BODY));
    d->scope.count -= 1 + arity;
    return e->fn->body ? e : NULL;
}

static sire_expr *decode_let(decoder *d, sire_value value, sire_value body)
{
    sire_var *let = new_binder(d, SIRE_LET);
    let->value = decode_part(d, value);
    SIRE_PUSH(&d->scope, let);
    sire_expr *result = let->value ? decode_part(d, body) : NULL;
    d->scope.count--;
    return result ? sire_new_block(d->reader->program, &let, 1, result, d->reader->at.loc) : NULL;
}

/* The first binder of a group is the innermost. */
static sire_expr *decode_letrec(decoder *d, sire_value values, sire_value body)
{
    if (sire_shape_of(values) != SIRE_ROW || sire_row_length(values) == 0)
        return malformed(d);
    size_t count = sire_row_length(values);
    if (!afford(d, count))
        return NULL;
    sire_expr *block = sire_new_block(d->reader->program, NULL, count, NULL, d->reader->at.loc);
    for (size_t i = count; i-- > 0;) {
        block->block.lets[i] = new_binder(d, SIRE_LETREC);
        block->block.lets[i]->joins_group = i > 0;
        SIRE_PUSH(&d->scope, block->block.lets[i]);
    }
    for (size_t i = 0; i < count; i++)
        block->block.lets[i]->value = decode_part(d, sire_row_item(values, i));
    block->block.result = decode_part(d, body);
    d->scope.count -= count;
    return block->block.result ? block : NULL;
}

static bool has_tag(sire_value noun, char tag, size_t length)
{
    return sire_shape_of(noun) == SIRE_ROW && sire_row_length(noun) == length &&
           sire_row_item(noun, 0) == sire_nat((uint64_t)tag);
}

static sire_expr *decode_call(decoder *d, sire_value noun)
{
    size_t count = 0;
    sire_value head = noun;
    for (; has_tag(head, 'A', 3); head = sire_row_item(head, 1))
        count++;
    if (!afford(d, count))
        return NULL;
    sire_expr *call =
        sire_new_call(d->reader->program, decode(d, head), NULL, count, d->reader->at.loc);
    for (; count > 0; noun = sire_row_item(noun, 1))
        call->call.args[--count] = decode_part(d, sire_row_item(noun, 2));
    return d->problem ? NULL : call;
}

static sire_expr *decode(decoder *d, sire_value noun)
{
    sire_reader *r = d->reader;
    uint64_t index = 0;
    if (!afford(d, 1))
        return NULL;
    if (sire_nat_fits(noun, &index) && index < d->scope.count)
        return sire_new_ref(r->program, d->scope.items[d->scope.count - 1 - index], r->at.loc);
    if (has_tag(noun, 'K', 2))
        return sire_new_const(r->program, sire_row_item(noun, 1), r->at.loc);
    if (has_tag(noun, 'G', 2)) {
        sire_value binding = sire_row_item(noun, 1);
        return is_binding(binding)
                   ? sire_new_global_ref(r->program, global_of_binding(r, binding), r->at.loc)
                   : malformed(d);
    }
    if (has_tag(noun, 'M', 2)) {
        sire_expr *inner = decode(d, sire_row_item(noun, 1));
        return inner ? sire_new_mark(r->program, inner, r->at.loc) : NULL;
    }
    if (has_tag(noun, 'A', 3))
        return decode_call(d, noun);
    if (has_tag(noun, 'L', 3))
        return decode_let(d, sire_row_item(noun, 1), sire_row_item(noun, 2));
    if (has_tag(noun, 'R', 3))
        return decode_letrec(d, sire_row_item(noun, 1), sire_row_item(noun, 2));
    return has_tag(noun, 'F', 7) ? decode_function(d, noun) : malformed(d);
}

sire_expr *decode_code(sire_reader *r, sire_value noun, code_problem *problem)
{
    decoder d = {.reader = r, .budget = sire_get_limit(r->context, SIRE_LIMIT_INLINE)};
    sire_expr *code = decode(&d, noun);
    free(d.scope.items);
    *problem = d.problem;
    return code;
}
