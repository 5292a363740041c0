/* PLAN's five primitives. */
#include "../operations.h"
#include "../values/nat.h"

size_t plan_take_apart(value v, value parts[3])
{
    switch (kind_of(v)) {
    case SIRE_LAW:
        parts[0] = as_law(v)->name;
        parts[1] = as_law(v)->arity;
        parts[2] = body_of(v);
        return 3;
    case SIRE_APP:
        parts[0] = plan_car(v);
        parts[1] = plan_cdr(v);
        return 2;
    default:
        parts[0] = is_nat(v) ? v : as_pin(v)->item;
        return 1;
    }
}

value jet_make_law(value *args)
{
    value body = plan_normalise(args[2]);
    if (!is_true(args[1]))
        plan_crash(word(0), word(0));
    return plan_law(to_nat(args[0]), args[1], body);
}

value jet_value_case(value *args)
{
    value parts[3];
    value branch = args[is_nat(args[4]) ? 3 : kind_of(args[4]) - 1];
    return plan_apply(branch, parts, plan_take_apart(args[4], parts));
}

value jet_nat_case(value *args)
{
    if (!is_true(args[2]))
        return args[0];
    value less = nat_sub(args[2], word(1));
    return plan_apply(args[1], &less, 1);
}

value jet_inc(value *args)
{
    return nat_add(to_nat(args[0]), word(1));
}

value jet_make_pin(value *args)
{
    return sire_pin(plan_normalise(args[0]));
}

/* The cdr of the car, without building the car. */
value jet_second(value *args)
{
    return length_of(args[0]) > 1 ? *item_at(args[0], 1) : plan_cdr(plan_car(args[0]));
}
