/* How a node's function gets at its operands. */
#ifndef PLAN_OPERANDS_H
#define PLAN_OPERANDS_H

#include "node.h"

ALWAYS_INLINE const node *as_node(const runnable *self)
{
    return (const node *)self;
}

ALWAYS_INLINE value *slot_of(operand source, value *frame)
{
    return (value *)((char *)frame + (source & -sizeof(value)));
}

ALWAYS_INLINE value fetch(operand source, value *frame)
{
    if (source & WORD_TAG)
        return (value)source;
    if (source & SLOT_TAG) {
        value held = *slot_of(source, frame);
        *slot_of(source, frame) = source & LAST_USE ? NULL : held;
        return held;
    }
    return ((const runnable *)source)->run((const runnable *)source, frame);
}

/* For an operand that was compiled STRICT. */
ALWAYS_INLINE value evaluate(operand source, value *frame)
{
    if (source & WORD_TAG)
        return (value)source;
    if (source & SLOT_TAG)
        return source & LAST_USE ? plan_force(fetch(source, frame))
                                 : plan_force_at(slot_of(source, frame));
    return ((const runnable *)source)->run((const runnable *)source, frame);
}

ALWAYS_INLINE void fetch_all(const operand *sources, uint32_t count, value *frame, value *into)
{
    for (uint32_t i = 0; i < count; i++)
        into[i] = fetch(sources[i], frame);
}

/* The same with no loop, if the count is a constant. */
ALWAYS_INLINE void fetch_few(const operand *sources, uint32_t count, value *frame, value *into)
{
    if (!__builtin_constant_p(count)) {
        fetch_all(sources, count, frame, into);
        return;
    }
#pragma GCC unroll 8
    for (uint32_t i = 0; i < count; i++)
        into[i] = fetch(sources[i], frame);
}

ALWAYS_INLINE value finish(const node *n, value outcome)
{
    return n->strict ? plan_settle(outcome) : outcome;
}

#endif
