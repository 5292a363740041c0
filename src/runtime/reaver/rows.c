/* Operations on applications. Item 0 is the first argument, and an empty row is its head alone. */
#include "reaver.h"

#include <string.h>

value reaver_hd(value *args)
{
    return is_app(args[0]) ? as_app(args[0])->head : args[0];
}

value reaver_last(value *args)
{
    return item_or_zero(args[0], 0);
}

value reaver_init(value *args)
{
    return is_app(args[0]) ? plan_car(args[0]) : word(0);
}

value reaver_ix(value *args)
{
    return argument_or_zero(args[1], as_count(args[0]));
}

#define SELECTION(index)                         \
    value reaver_ix##index(value *args)          \
    {                                            \
        return argument_or_zero(args[0], index); \
    }

SELECTION(0)
SELECTION(1)
SELECTION(2)
SELECTION(3)
SELECTION(4)
SELECTION(5)
SELECTION(6)
SELECTION(7)

value reaver_up(value *args)
{
    uint64_t index = as_count(args[0]);
    if (index >= length_of(args[2]))
        return args[2];
    value copy = plan_extend(args[2], NULL, 0);
    as_app(copy)->args[index] = args[1];
    return copy;
}

value reaver_coup(value *args)
{
    return is_app(args[1]) ? plan_apply(args[0], as_app(args[1])->args, args[1]->count) : args[0];
}

value reaver_rep(value *args)
{
    uint64_t count = as_count(args[2]);
    value row = count ? plan_new_app(to_nat(args[0]), count) : to_nat(args[0]);
    for (uint64_t i = 0; i < count; i++)
        as_app(row)->args[i] = args[1];
    return row;
}

/* Item `index` of a list's cell, without forcing the cell. */
static value select_later(value cell, unsigned index)
{
    cell = plan_peek(cell);
    return is_thunk(cell)
               ? plan_suspend(sire_wrapper_of(index ? SIRE_OP_REAVER_IX1 : SIRE_OP_REAVER_IX0),
                              &cell, 1)
               : argument_or_zero(cell, index);
}

value reaver_row(value *args)
{
    uint64_t count = as_count(args[1]);
    value row = count ? plan_new_app(to_nat(args[0]), count) : to_nat(args[0]);
    value list = args[2];
    for (uint64_t i = 0; i < count; i++) {
        value item = select_later(list, 0);
        plan_will_write(row);
        as_app(row)->args[i] = item;
        list = i + 1 < count ? select_later(list, 1) : NULL;
    }
    return row;
}

value reaver_slice(value *args)
{
    size_t length = length_of(args[2]);
    size_t start = length ? jet_count(&args[0], length) : 0;
    size_t count = length ? jet_count(&args[1], length - start) : 0;
    return count ? plan_extend(word(0), as_app(args[2])->args + start, count) : word(0);
}

value reaver_weld(value *args)
{
    size_t first = length_of(args[0]);
    size_t count = first + length_of(args[1]);
    value row = count ? plan_new_app(word(0), count) : word(0);
    for (size_t i = 0; i < count; i++)
        as_app(row)->args[i] =
            i < first ? as_app(args[0])->args[i] : as_app(args[1])->args[i - first];
    return row;
}
