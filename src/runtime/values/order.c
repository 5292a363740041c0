/* PLAN's total order. */
#include "../formats/hash.h"
#include "../target.h"
#include "nat.h"

#include <string.h>

/* Pairs that took long to find equal. Without them, comparing two copies of a value with much
 * sharing takes exponential time. */
static struct equal_pair {
    value a, b;
} known_equal[256];

enum { WORTH_REMEMBERING = 64 };

static uint64_t parts_compared;

static int compare(value a, value b, bool want_order);

static int compare_pins(value a, value b, bool want_order)
{
    /* Most pins that differ are laws of different names, and those need no hashing. */
    value left = as_pin(a)->item;
    value right = as_pin(b)->item;
    if (!plan_current->compares_by_hash)
        return compare(left, right, want_order);
    bool laws = kind_of(left) == SIRE_LAW && kind_of(right) == SIRE_LAW;
    if (laws && nat_compare(as_law(left)->name, as_law(right)->name) != 0)
        return nat_compare(as_law(left)->name, as_law(right)->name);
    if (laws || (a->flags & b->flags & PIN_IS_HASHED)) {
        if (memcmp(plan_pin_hash(a), plan_pin_hash(b), SIRE_HASH_SIZE) == 0)
            return 0;
        if (!want_order)
            return 1;
    }
    return compare(left, right, want_order);
}

static int compare_parts(value a, value b, bool want_order)
{
    if (a->kind == SIRE_PIN)
        return compare_pins(a, b, want_order);
    if (a->kind == SIRE_LAW) {
        int order = compare(as_law(a)->name, as_law(b)->name, want_order);
        order = order ? order : nat_compare(as_law(a)->arity, as_law(b)->arity);
        return order ? order : compare(body_of(a), body_of(b), want_order);
    }
    /* Going down the heads, the shorter application runs out first. */
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    int order = compare(as_app(a)->head, as_app(b)->head, want_order);
    uint32_t i = 0;
    for (; order == 0 && i < a->count; i++)
        order = compare(as_app(a)->args[i], as_app(b)->args[i], want_order);
    plan_work(i);
    return order;
}

static int compare(value a, value b, bool want_order)
{
    a = plan_force(a);
    b = plan_force(b);
    /* An application that is not normal may hide a crash, which comparing it must meet. */
    if (a == b && (!is_app(a) || a->flags & APP_IS_NORMAL))
        return 0;
    if (kind_of(a) != kind_of(b))
        return kind_of(a) < kind_of(b) ? -1 : 1;
    if (is_nat(a))
        return nat_compare(a, b);
    size_t slot = sire_mix(sire_key(a), sire_key(b)) % SIRE_COUNT(known_equal);
    if (known_equal[slot].a == a && known_equal[slot].b == b)
        return 0;
    plan_step();
    plan_work(1);
    uint64_t before = parts_compared++;
    int order = compare_parts(a, b, want_order);
    if (order == 0 && parts_compared - before > WORTH_REMEMBERING)
        known_equal[slot] = (struct equal_pair){a, b};
    return order;
}

int plan_compare(value a, value b)
{
    if (is_thunk(a) || is_thunk(b) || !(is_word(a) || is_word(b)))
        return compare(a, b, true);
    return are_words(a, b) ? (a > b) - (a < b) : is_word(a) ? -1 : 1; /* words come first */
}

bool plan_equal(value a, value b)
{
    return are_words(a, b) ? a == b : compare(a, b, false) == 0;
}

size_t plan_search(value row, value key, bool *found)
{
    size_t low = 0;
    *found = false;
    key = length_of(row) > 0 ? plan_force(key) : key;
    for (size_t end = length_of(row); low < end;) {
        size_t middle = (low + end) / 2;
        plan_work(1);
        int order = plan_compare(key, *item_at(row, middle));
        if (order == 0) {
            *found = true;
            return middle;
        }
        if (order < 0)
            end = middle;
        else
            low = middle + 1;
    }
    return low;
}

int sire_compare(sire_value a, sire_value b)
{
    return plan_compare(a, b);
}
