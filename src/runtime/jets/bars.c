/* Jets for bars and strings. On anything but a well-formed bar, the law runs. */
#include "../operations.h"

#include "../native.h"
#include "../values/data.h"
#include "../values/nat.h"

#include <string.h>

static bool open_bar(value v, byte_view *view)
{
    if (!is_law_with(v, LAW_IS_BAR))
        return false;
    bar_view(v, view);
    return true;
}

value jet_is_bar(value *args)
{
    return word(is_law_with(args[0], LAW_IS_BAR));
}

value jet_nat_bar(value *args)
{
    byte_view view;
    nat_view(to_nat(args[0]), &view);
    return sire_bar(view.bytes, view.length);
}

value jet_bar_nat(value *args)
{
    byte_view view;
    return open_bar(args[0], &view) ? sire_nat_from_bytes(view.bytes, view.length) : NULL;
}

value jet_bar_len(value *args)
{
    byte_view view;
    return open_bar(args[0], &view) ? word(view.length) : NULL;
}

value jet_bar_is_empty(value *args)
{
    return word(kind_of(args[0]) == SIRE_LAW && as_law(args[0])->body == word(1));
}

value jet_bar_idx(value *args)
{
    byte_view view;
    if (!open_bar(args[1], &view))
        return NULL;
    size_t index = jet_count(&args[0], view.length);
    return word(index < view.length ? view.bytes[index] : 0);
}

/* Joins the bytes of bars into a bar, or of nats into a nat. */
static value join(const sire_values *parts, bool bars)
{
    byte_view view;
    size_t length = 0;
    for (size_t i = 0; i < parts->count; i++) {
        (bars ? bar_view : nat_view)(parts->items[i], &view);
        length += view.length;
    }
    value joined = bars ? bar_start(length) : nat_start(length);
    for (size_t i = 0, at = 0; i < parts->count; i++, at += view.length) {
        (bars ? bar_view : nat_view)(parts->items[i], &view);
        memcpy(nat_storage(joined) + at, view.bytes, view.length);
    }
    return bars ? bar_finish(joined) : nat_finish(joined);
}

value jet_bar_weld(value *args)
{
    if (!is_law_with(args[0], LAW_IS_BAR) || !is_law_with(args[1], LAW_IS_BAR))
        return NULL;
    return join(&(sire_values){args, 2, 2}, true);
}

static value join_items(value row, bool bars)
{
    sire_values parts = {0};
    for (size_t i = 0; i < length_of(row); i++) {
        value part = plan_force(*item_at(row, i));
        sire_values_push(&parts, bars ? part : to_nat(part));
    }
    return join(&parts, bars);
}

value jet_bar_cat(value *args)
{
    for (size_t i = length_of(args[0]); i-- > 0;)
        if (!is_law_with(plan_force(*item_at(args[0], i)), LAW_IS_BAR))
            return NULL;
    return join_items(args[0], true);
}

value jet_implode(value *args)
{
    return join_items(args[0], false);
}

value jet_bar_flat(value *args)
{
    sire_values parts = {0};
    bar_leaves(args[0], &parts);
    return join(&parts, true);
}

value jet_bar_take(value *args)
{
    byte_view view;
    return open_bar(args[1], &view) ? sire_bar(view.bytes, jet_bound(&args[0], view.length)) : NULL;
}

value jet_bar_drop(value *args)
{
    byte_view view;
    if (!open_bar(args[1], &view))
        return NULL;
    size_t dropped = jet_count(&args[0], view.length);
    return sire_bar(view.bytes + dropped, view.length - dropped);
}

value jet_bar_elem_index_end(value *args)
{
    byte_view view;
    if (!open_bar(args[1], &view))
        return NULL;
    for (size_t i = view.length; i-- > 0; plan_work(1))
        if (plan_force_at(&args[0]) == word(view.bytes[i]))
            return jet_some(word(i));
    return word(0);
}

value jet_bar_elem_index_off(value *args)
{
    byte_view view;
    if (!open_bar(args[2], &view))
        return NULL;
    size_t at = jet_bound(&args[1], view.length);
    for (; at < view.length && plan_force_at(&args[0]) != word(view.bytes[at]); at++)
        plan_work(1);
    return word(at);
}

value instruction_bar_size(value *args)
{
    return word(native_bar_size(args[0]));
}

value instruction_bar_byte(value *args)
{
    return word(native_bar_byte(args[0], args[1]));
}
