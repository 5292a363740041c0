/* Jets for rows. Their laws read any value as the row of its arguments, and so do they. */
#include "jet.h"

#include "../values/data.h"
#include "../values/nat.h"

static value test_empty(value *args)
{
    return word(!is_app(args[0]));
}

static value head(value *args)
{
    return is_app(args[0]) ? as_app(args[0])->head : args[0];
}

static value arity(value *args)
{
    return sire_arity(args[0]) < SIRE_HUGE_ARITY ? word(arity_of(args[0])) : NULL;
}

static value length(value *args)
{
    return word(length_of(args[0]));
}

static value item(value row, value *index)
{
    return is_app(row) ? item_or_zero(row, jet_count(index, row->count)) : word(0);
}

static value get(value *args)
{
    return item(args[0], &args[1]);
}

static value index_into(value *args)
{
    return item(args[1], &args[0]);
}

static value last(value *args)
{
    return item_or_zero(args[0], length_of(args[0]) - 1);
}

static value replaced(value row, value *index, value replacement)
{
    size_t at = is_app(row) ? jet_count(index, row->count) : 0;
    return at < length_of(row) ? row_replace(row, at, replacement) : row;
}

static value put(value *args)
{
    return replaced(args[0], &args[1], args[2]);
}

static value mutate(value *args)
{
    return replaced(args[2], &args[0], args[1]);
}

static value switch_on(value *args)
{
    size_t at = jet_bound(&args[0], length_of(args[2]));
    return at < length_of(args[2]) ? *item_at(args[2], at) : args[1];
}

static value test_cow(value *args)
{
    return word(is_law_with(args[0], LAW_IS_COW));
}

static value test_row(value *args)
{
    return word(is_row(args[0]));
}

static value generate(value *args)
{
    value row = plan_new_row(jet_count(&args[0], MAX_APP_COUNT + 1));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = plan_suspend(args[1], (value[]){word(i)}, 1);
    return row;
}

static value weld(value *args)
{
    size_t first = length_of(args[0]);
    value row = plan_new_row(first + length_of(args[1]));
    row_copy(row, 0, args[0], 0, first);
    row_copy(row, first, args[1], 0, length_of(args[1]));
    return row;
}

static value map(value *args)
{
    return row_map(args[0], args[1]);
}

static value reverse(value *args)
{
    value row = plan_new_row(length_of(args[0]));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = as_app(args[0])->args[i];
    return row;
}

static value prepend(value *args)
{
    return row_insert(args[1], 0, args[0]);
}

static value append(value *args)
{
    return row_insert(args[0], length_of(args[0]), args[1]);
}

static value total(value row)
{
    value sum = word(0);
    for (size_t i = 0; i < length_of(row); i++)
        sum = nat_add(sum, to_nat(plan_force(*item_at(row, i))));
    return sum;
}

static value sum(value *args)
{
    return total(args[0]);
}

static value sum_of(value *args)
{
    return total(map(args));
}

static value concatenate(value *args)
{
    return row_concatenate(args[0]);
}

static value zip(value *args)
{
    size_t first = length_of(args[0]);
    value row = plan_new_row(first < length_of(args[1]) ? first : length_of(args[1]));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = plan_pair(*item_at(args[0], i), *item_at(args[1], i));
    return row;
}

static value take(value *args)
{
    return row_slice(args[1], 0, jet_bound(&args[0], length_of(args[1])));
}

static value drop(value *args)
{
    return row_slice(args[1], jet_count(&args[0], length_of(args[1])), length_of(args[1]));
}

static value run_item(const runnable *self, value *frame)
{
    (void)self;
    return item_or_zero(plan_force(frame[0]), word_of(frame[1]));
}

static value item_later(value row, size_t index)
{
    static const runnable selection = {run_item, 2};
    row = plan_peek(row);
    if (!is_thunk(row))
        return item_or_zero(row, index);
    value made = plan_new_thunk(&selection, 2);
    as_thunk(made)->slots[0] = row;
    as_thunk(made)->slots[1] = word(index);
    return made;
}

static value unfold(value *args)
{
    sire_values items = {0};
    for (value next = plan_call1(args[0], args[1]); !is_nat(next);) {
        plan_step();
        sire_values_push(&items, item_later(plan_cdr(next), 0));
        next = plan_call1(args[0], item_later(plan_cdr(next), 1));
    }
    value row = plan_new_row(items.count);
    for (size_t i = 0; i < items.count; i++)
        *item_at(row, i) = items.items[i];
    return row;
}

/* A list that is too short is continued with zeros. */
static value from_list(value *args, bool reversed)
{
    size_t count = jet_count(&args[0], MAX_APP_COUNT + 1);
    value row = plan_new_row(count);
    value rest = args[1];
    for (size_t i = 0; i < count; i++) {
        value cell = plan_force(rest);
        *item_at(row, reversed ? count - 1 - i : i) = item_or_zero(cell, 0);
        rest = item_or_zero(cell, 1);
    }
    return row;
}

static value list_to_row(value *args)
{
    return from_list(args, false);
}

static value list_to_row_reversed(value *args)
{
    return from_list(args, true);
}

const jet row_jets[] = {
    JET("_Null", 1, ARG1, test_empty, CHEAP),
    JET("_Head", 1, ARG1, head, CHEAP),
    JET("_Arity", 1, ARG1, arity),
    JET("_Len", 1, ARG1, length, CHEAP),
    JET("_Get", 2, ARG1, get, CHEAP, OP_GET),
    JET("_Idx", 2, ARG2, index_into, CHEAP, OP_INDEX),
    JET("_Last", 1, ARG1, last, CHEAP),
    JET("_Put", 3, ARG1, put),
    JET("_Mut", 3, ARG3, mutate),
    JET("_Switch", 3, ARG1 | ARG3, switch_on, COSTLY, OP_SWITCH),
    JET("_Cow", 1, ARG1, NULL),
    JET("_CowSize", 1, ARG1, NULL),
    JET("_IsCow", 1, ARG1, test_cow, CHEAP),
    JET("_IsRow", 1, ARG1, test_row, CHEAP),
    JET("_Gen", 2, ARG1, generate),
    JET("_Weld", 2, BOTH_ARGS, weld),
    JET("_Map", 2, ARG2, map),
    JET("_Rev", 1, ARG1, reverse),
    JET("rowCons", 2, ARG2, prepend),
    JET("rowSnoc", 2, ARG1, append),
    JET("sum", 1, ARG1, sum),
    JET("sumOf", 2, ARG2, sum_of),
    JET("cat", 1, ARG1, concatenate),
    JET("zip", 2, BOTH_ARGS, zip),
    JET("take", 2, BOTH_ARGS, take),
    JET("drop", 2, BOTH_ARGS, drop),
    JET("unfoldr", 2, ARG1, unfold),
    JET("_SizedListToRow", 2, ARG1, list_to_row),
    JET("_SizedListToRowRev", 2, ARG1, list_to_row_reversed),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
