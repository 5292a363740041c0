/* Jets that hash values, and that save and load them. */
#include "../operations.h"

#include "../formats/blake3.h"
#include "../formats/hash.h"
#include "../formats/seed.h"
#include "../values/data.h"
#include "../values/nat.h"

value jet_blake3(value *args)
{
    sire_values bars = {0};
    uint8_t digest[SIRE_HASH_SIZE];
    blake3 state;
    bar_leaves(args[0], &bars);
    blake3_start(&state);
    for (size_t i = 0; i < bars.count; i++) {
        byte_view view;
        bar_view(bars.items[i], &view);
        plan_work(view.length);
        blake3_add(&state, view.bytes, view.length);
    }
    blake3_finish(&state, digest);
    return sire_bar(digest, sizeof digest);
}

value jet_plan_hash(value *args)
{
    uint8_t digest[SIRE_HASH_SIZE];
    plan_hash(plan_normalise_in(args[0], ROWS_BY_INDEX), digest);
    return sire_bar(digest, sizeof digest);
}

value jet_pin_hash(value *args)
{
    return kind_of(args[0]) == SIRE_PIN ? sire_bar(plan_pin_hash(args[0]), SIRE_HASH_SIZE)
                                        : word(0);
}

value jet_save_seed(value *args)
{
    return plan_save_germ(plan_cow(0), plan_normalise_in(args[0], LAST_ARGUMENT_FIRST));
}

static value load(value holes, value bar)
{
    byte_view view;
    sire_seed_problem problem;
    if (!is_law_with(bar, LAW_IS_BAR))
        return NULL;
    bar_view(bar, &view);
    return plan_load_germ(holes, view.bytes, view.length, &problem);
}

value jet_load_seed(value *args)
{
    return load(plan_cow(0), args[0]);
}

value jet_load_germ(value *args)
{
    value holes = plan_peek(args[0]); /* the law does not force them for every bar */
    value item = is_thunk(holes) ? NULL : load(holes, args[1]);
    return item ? sire_pin(plan_normalise(item)) : NULL;
}

/* The distinct pins directly inside a value, in the order in which they first appear. */
static void find_pins(value v, sire_values *pins)
{
    plan_step();
    if (kind_of(v) == SIRE_PIN) {
        for (size_t i = 0; i < pins->count; i++)
            if (plan_equal(pins->items[i], v))
                return;
        sire_values_push(pins, v);
    } else if (kind_of(v) == SIRE_LAW) {
        find_pins(body_of(v), pins);
    } else if (is_app(v)) {
        find_pins(as_app(v)->head, pins);
        for (uint32_t i = 0; i < v->count; i++)
            find_pins(as_app(v)->args[i], pins);
    }
}

value jet_save_germ(value *args)
{
    sire_values pins = {0};
    if (kind_of(args[0]) != SIRE_PIN)
        return word(0);
    find_pins(as_pin(args[0])->item, &pins);
    value holes = sire_row(pins.items, pins.count);
    return plan_pair(holes, plan_save_germ(holes, as_pin(args[0])->item));
}
