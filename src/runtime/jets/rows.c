/* Jets for rows. Their laws read any value as the row of its arguments, and so do they. */
#include "../operations.h"

#include "../native.h"
#include "../values/data.h"
#include "../values/nat.h"

value jet_null(value *args)
{
    return word(!is_app(args[0]));
}

value jet_head(value *args)
{
    return is_app(args[0]) ? as_app(args[0])->head : args[0];
}

value jet_arity(value *args)
{
    return sire_arity(args[0]) < SIRE_HUGE_ARITY ? word(arity_of(args[0])) : NULL;
}

value jet_len(value *args)
{
    return word(length_of(args[0]));
}

static value item(value row, value *index)
{
    return is_app(row) ? item_or_zero(row, jet_count(index, row->count)) : word(0);
}

value jet_get(value *args)
{
    return item(args[0], &args[1]);
}

value jet_idx(value *args)
{
    return item(args[1], &args[0]);
}

value jet_last(value *args)
{
    return item_or_zero(args[0], length_of(args[0]) - 1);
}

static value replaced(value row, value *index, value replacement)
{
    size_t at = is_app(row) ? jet_count(index, row->count) : 0;
    return at < length_of(row) ? row_replace(row, at, replacement) : row;
}

value jet_put(value *args)
{
    return replaced(args[0], &args[1], args[2]);
}

value jet_mut(value *args)
{
    return replaced(args[2], &args[0], args[1]);
}

value jet_switch(value *args)
{
    size_t at = jet_bound(&args[0], length_of(args[2]));
    return at < length_of(args[2]) ? *item_at(args[2], at) : args[1];
}

value jet_is_cow(value *args)
{
    return word(is_law_with(args[0], LAW_IS_COW));
}

value jet_is_row(value *args)
{
    return word(is_row(args[0]));
}

value jet_gen(value *args)
{
    value row = plan_new_row(jet_count(&args[0], MAX_APP_COUNT + 1));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = plan_suspend(args[1], (value[]){word(i)}, 1);
    return row;
}

value jet_weld(value *args)
{
    size_t first = length_of(args[0]);
    value row = plan_new_row(first + length_of(args[1]));
    row_copy(row, 0, args[0], 0, first);
    row_copy(row, first, args[1], 0, length_of(args[1]));
    return row;
}

value jet_map(value *args)
{
    return row_map(args[0], args[1]);
}

value jet_rev(value *args)
{
    value row = plan_new_row(length_of(args[0]));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = as_app(args[0])->args[i];
    return row;
}

value jet_row_cons(value *args)
{
    return row_insert(args[1], 0, args[0]);
}

value jet_row_snoc(value *args)
{
    return row_insert(args[0], length_of(args[0]), args[1]);
}

value jet_sum(value *args)
{
    value sum = word(0);
    plan_work(length_of(args[0]));
    for (size_t i = length_of(args[0]); i-- > 0;)
        sum = nat_add(sum, to_nat(plan_force(*item_at(args[0], i))));
    return sum;
}

value jet_sum_of(value *args)
{
    value sum = word(0);
    plan_work(length_of(args[1]));
    for (size_t i = 0; i < length_of(args[1]); i++)
        sum = nat_add(sum, to_nat(plan_call1(args[0], *item_at(args[1], i))));
    return sum;
}

value jet_cat(value *args)
{
    for (size_t i = length_of(args[0]); i-- > 0;)
        plan_force(*item_at(args[0], i));
    return row_concatenate(args[0]);
}

value jet_zip(value *args)
{
    size_t first = length_of(args[0]);
    value row = plan_new_row(first < length_of(args[1]) ? first : length_of(args[1]));
    for (size_t i = 0; i < length_of(row); i++)
        *item_at(row, i) = plan_pair(*item_at(args[0], i), *item_at(args[1], i));
    return row;
}

value jet_take(value *args)
{
    return row_slice(args[1], 0, jet_bound(&args[0], length_of(args[1])));
}

value jet_drop(value *args)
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

value jet_unfoldr(value *args)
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
    value rest = args[1];
    /* Too many for a row, but the law would meet any crash in the list first. */
    for (; count > MAX_APP_COUNT && is_app(plan_force(rest));
         rest = item_or_zero(plan_force(rest), 1))
        plan_step();
    value row = plan_new_row(count);
    for (size_t i = 0; i < count; i++) {
        value cell = plan_force(rest);
        *item_at(row, reversed ? count - 1 - i : i) = item_or_zero(cell, 0);
        rest = item_or_zero(cell, 1);
    }
    return row;
}

value jet_sized_list_to_row(value *args)
{
    return from_list(args, false);
}

value jet_sized_list_to_row_rev(value *args)
{
    return from_list(args, true);
}

value instruction_is_closure(value *args)
{
    return word(native_is_closure(args[0], args[1], args[2]));
}
