/* Jets for bars and strings. On anything but a well-formed bar, the law runs. */
#include "jet.h"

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

static value test_bar(value *args)
{
    return word(is_law_with(args[0], LAW_IS_BAR));
}

static value from_nat(value *args)
{
    byte_view view;
    nat_view(to_nat(args[0]), &view);
    return sire_bar(view.bytes, view.length);
}

static value as_nat(value *args)
{
    byte_view view;
    return open_bar(args[0], &view) ? sire_nat_from_bytes(view.bytes, view.length) : NULL;
}

static value length(value *args)
{
    byte_view view;
    return open_bar(args[0], &view) ? word(view.length) : NULL;
}

static value test_empty(value *args)
{
    return word(kind_of(args[0]) == SIRE_LAW && as_law(args[0])->body == word(1));
}

static value index_into(value *args)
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

static value weld(value *args)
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
        if (bars && !is_law_with(part, LAW_IS_BAR))
            return NULL;
        sire_values_push(&parts, bars ? part : to_nat(part));
    }
    return join(&parts, bars);
}

static value concatenate(value *args)
{
    return join_items(args[0], true);
}

static value implode(value *args)
{
    return join_items(args[0], false);
}

static value flatten(value *args)
{
    sire_values parts = {0};
    bar_leaves(args[0], &parts);
    return join(&parts, true);
}

static value take(value *args)
{
    byte_view view;
    return open_bar(args[1], &view) ? sire_bar(view.bytes, jet_bound(&args[0], view.length)) : NULL;
}

static value drop(value *args)
{
    byte_view view;
    if (!open_bar(args[1], &view))
        return NULL;
    size_t dropped = jet_count(&args[0], view.length);
    return sire_bar(view.bytes + dropped, view.length - dropped);
}

static value find_last(value *args)
{
    byte_view view;
    if (!open_bar(args[1], &view))
        return NULL;
    for (size_t i = view.length; i-- > 0;)
        if (plan_force_at(&args[0]) == word(view.bytes[i]))
            return jet_some(word(i));
    return word(0);
}

static value find_from(value *args)
{
    byte_view view;
    if (!open_bar(args[2], &view))
        return NULL;
    size_t at = jet_bound(&args[1], view.length);
    while (at < view.length && plan_force_at(&args[0]) != word(view.bytes[at]))
        at++;
    return word(at);
}

const jet bar_jets[] = {
    JET("_Bar", 1, ARG1, NULL),
    JET("_NatToSizedBar", 2, BOTH_ARGS, NULL),
    JET("_BarSliceToNat", 3, LAZY_ARGS, NULL),
    JET("isBar", 1, ARG1, test_bar, CHEAP),
    JET("natBar", 1, ARG1, from_nat),
    JET("barNat", 1, ARG1, as_nat),
    JET("barLen", 1, ARG1, length),
    JET("barIsEmpty", 1, ARG1, test_empty, CHEAP),
    JET("barIdx", 2, BOTH_ARGS, index_into),
    JET("barWeld", 2, BOTH_ARGS, weld),
    JET("barCat", 1, ARG1, concatenate),
    JET("barFlat", 1, ARG1, flatten),
    JET("barTake", 2, BOTH_ARGS, take),
    JET("barDrop", 2, BOTH_ARGS, drop),
    JET("barElemIndexEnd", 2, ARG2, find_last),
    JET("barElemIndexOff", 3, ARG2 | ARG3, find_from),
    JET("implode", 1, ARG1, implode),
    JET(NULL, 0, LAZY_ARGS, NULL),
};
