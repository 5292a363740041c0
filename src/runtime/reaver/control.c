/* Operations that make and take apart pins and laws, choose, and order evaluation. */
#include "reaver.h"

#include "../formats/hash.h"

#include <string.h>

/* Neither a pin nor a law forces more of its parts than their heads. */
static value noting_lazy_parts(value made, value first, value second)
{
    made->flags |= plan_is_normal(first) && plan_is_normal(second) ? 0 : HAS_LAZY_PARTS;
    return made;
}

value reaver_pin(value *args)
{
    return noting_lazy_parts(sire_pin(args[0]), args[0], args[0]);
}

value reaver_law(value *args)
{
    value arity = nat_add(to_nat(args[0]), word(1));
    return noting_lazy_parts(plan_law(args[1], arity, args[2]), args[1], args[2]);
}

size_t plan_eliminate(value subject, value parts[3], size_t *branch)
{
    if (is_nat(subject)) {
        *branch = subject == word(0) ? SIRE_ELIM_ON_ZERO : SIRE_ELIM_ON_MORE;
        parts[0] = is_word(subject) ? word(word_of(subject) - 1) : nat_sub(subject, word(1));
        return *branch == SIRE_ELIM_ON_MORE;
    }
    *branch = subject->kind - SIRE_PIN;
    size_t count = plan_take_apart(subject, parts);
    if (*branch == SIRE_ELIM_ON_LAW) { /* the arity comes first */
        parts[0] = as_law(subject)->arity;
        parts[1] = as_law(subject)->name;
    }
    return count;
}

value reaver_elim(value *args)
{
    value parts[3];
    size_t branch = 0;
    size_t count = plan_eliminate(args[SIRE_ELIM_SUBJECT], parts, &branch);
    return count ? plan_apply(args[branch], parts, count) : args[branch];
}

#define OF_KIND(name, kind, result)                             \
    value reaver_##name(value *args)                            \
    {                                                           \
        return kind_of(args[0]) == (kind) ? (result) : word(0); \
    }

OF_KIND(unpin, SIRE_PIN, as_pin(args[0])->item)
OF_KIND(name, SIRE_LAW, as_law(args[0])->name)
OF_KIND(body, SIRE_LAW, as_law(args[0])->body)
OF_KIND(arity, SIRE_LAW, as_law(args[0])->arity)
OF_KIND(is_pin, SIRE_PIN, word(1))
OF_KIND(is_law, SIRE_LAW, word(1))

value reaver_type(value *args)
{
    return word(kind_of(args[0]));
}

value reaver_truth(value *args)
{
    return word(args[0] != word(0));
}

value reaver_if(value *args)
{
    return args[args[0] != word(0) ? 1 : 2];
}

value reaver_and(value *args)
{
    return args[args[0] != word(0)];
}

value reaver_or(value *args)
{
    return args[args[0] == word(0)];
}

value reaver_nor(value *args)
{
    return word(args[0] == word(0) && plan_force(args[1]) == word(0));
}

value reaver_case(value *args)
{
    value index = is_app(args[1]) ? plan_force(args[0]) : NULL;
    bool has_arm = index && is_word(index) && word_of(index) < args[1]->count;
    return has_arm ? as_app(args[1])->args[word_of(index)] : args[2];
}

/* The last of the choices is for any other value. */
#define CASE_OF(choices)                                                 \
    value reaver_case##choices(value *args)                              \
    {                                                                    \
        bool has_arm = is_word(args[0]) && word_of(args[0]) < (choices); \
        return args[has_arm ? 1 + word_of(args[0]) : (choices)];         \
    }

CASE_OF(2)
CASE_OF(3)
CASE_OF(4)
CASE_OF(5)
CASE_OF(6)
CASE_OF(7)
CASE_OF(8)
CASE_OF(9)
CASE_OF(10)
CASE_OF(11)
CASE_OF(12)
CASE_OF(13)
CASE_OF(14)
CASE_OF(15)
CASE_OF(16)

value reaver_seq2(value *args)
{
    return args[2];
}

value reaver_seq3(value *args)
{
    return args[3];
}

value reaver_sap(value *args)
{
    return plan_apply(args[0], args + 1, 1);
}

value reaver_sap2(value *args)
{
    return plan_apply(args[0], args + 1, 2);
}

value reaver_deep_seq(value *args)
{
    plan_normalise(args[0]);
    return args[1];
}

/* Pins are equal if their hashes are, as a pin and a pin of that pin are. */
static bool are_equal(value a, value b)
{
    if (a == b || kind_of(a) != kind_of(b))
        return a == b;
    if (is_nat(a))
        return nat_compare(a, b) == 0;
    plan_step();
    if (a->kind == SIRE_PIN && is_nat(as_pin(a)->item) && is_nat(as_pin(b)->item))
        return are_equal(as_pin(a)->item, as_pin(b)->item);
    if (a->kind == SIRE_PIN)
        return memcmp(plan_pin_hash(a), plan_pin_hash(b), SIRE_HASH_SIZE) == 0;
    if (a->kind == SIRE_LAW)
        return are_equal(as_law(a)->arity, as_law(b)->arity) &&
               are_equal(as_law(a)->name, as_law(b)->name) &&
               are_equal(as_law(a)->body, as_law(b)->body);
    plan_work(a->count);
    bool is_equal = a->count == b->count && are_equal(as_app(a)->head, as_app(b)->head);
    for (uint32_t i = 0; is_equal && i < a->count; i++)
        is_equal = are_equal(as_app(a)->args[i], as_app(b)->args[i]);
    return is_equal;
}

value reaver_equal(value *args)
{
    value first = plan_normalise(args[0]);
    return word(are_equal(first, plan_normalise(args[1])));
}

static value call_deeply(void *data)
{
    const value *args = data;
    return plan_normalise(plan_call1(args[0], args[1]));
}

value reaver_try(value *args)
{
    sire_outcome outcome = plan_catch(call_deeply, args);
    return plan_extend(word(outcome.ending == SIRE_THREW), &outcome.value, 1);
}

value reaver_throw(value *args)
{
    plan_throw(args[0]);
}

value reaver_trace(value *args)
{
    sire_trace(plan_normalise(args[0]));
    return args[1];
}
