/* Jets for arithmetic modulo 2^32 and 2^64. */
#include "../operations.h"

#include "../values/nat.h"

typedef enum { WRAP, ADD, SUB, MUL, DIV, AND, OR, XOR, LSH, RSH, ROR, ROL, SIGNED_DIV } word_op;

static uint64_t low_bits(value *arg, uint64_t mask)
{
    return nat_low_bits(to_nat(plan_force_at(arg))) & mask;
}

static bool fits(value v, uint64_t limit)
{
    uint64_t number = 0;
    return sire_nat_fits(to_nat(v), &number) && number <= limit;
}

static uint64_t magnitude(uint64_t x)
{
    return x >> 63 ? -x : x;
}

ALWAYS_INLINE uint64_t compute(word_op op, uint64_t x, uint64_t y, unsigned width)
{
    switch (op) {
    case ADD:
        return x + y;
    case SUB:
        return x - y;
    case MUL:
        return x * y;
    case DIV:
        return y ? x / y : 0;
    case AND:
        return x & y;
    case OR:
        return x | y;
    case XOR:
        return x ^ y;
    case LSH:
        return y < width ? x << y : 0;
    case RSH:
        return y < width ? x >> y : 0;
    case ROR:
        return x >> y % width | x << (width - y) % width;
    case ROL:
        return x << y % width | x >> (width - y) % width;
    case SIGNED_DIV:
        return y == 0 ? 0 : (magnitude(x) / magnitude(y)) * ((x ^ y) >> 63 ? UINT64_MAX : 1);
    default:
        return x;
    }
}

ALWAYS_INLINE value run_word_op(word_op op, unsigned width, value *args)
{
    uint64_t mask = UINT64_MAX >> (64 - width);
    /* These laws look no further once one operand is 0. */
    if ((op == MUL && low_bits(&args[1], mask) == 0) ||
        (op == LSH && low_bits(&args[0], mask) == 0))
        return word(0);
    uint64_t x = low_bits(&args[0], mask);
    uint64_t y = op == WRAP ? 0 : low_bits(&args[1], mask);
    /* These laws do not reduce their operands first. */
    if ((op == SUB || op == SIGNED_DIV) && !(fits(args[0], mask) && fits(args[1], mask)))
        return NULL;
    if ((op == ROR || op == ROL) && !fits(args[1], width))
        return NULL;
    return sire_nat(compute(op, x, y, width) & mask);
}

#define WORD_JETS(name, op)               \
    value jet_##name##32(value * args)    \
    {                                     \
        return run_word_op(op, 32, args); \
    }                                     \
    value jet_##name##64(value * args)    \
    {                                     \
        return run_word_op(op, 64, args); \
    }

WORD_JETS(w, WRAP)
WORD_JETS(add, ADD)
WORD_JETS(sub, SUB)
WORD_JETS(mul, MUL)
WORD_JETS(div, DIV)
WORD_JETS(and, AND)
WORD_JETS(or, OR)
WORD_JETS(xor, XOR)
WORD_JETS(lsh, LSH)
WORD_JETS(rsh, RSH)
WORD_JETS(ror, ROR)
WORD_JETS(rol, ROL)

value jet_signed_div64(value *args)
{
    return run_word_op(SIGNED_DIV, 64, args);
}
