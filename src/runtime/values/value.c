/* Building and taking apart pins, laws and applications. */
#include "../target.h"
#include "nat.h"

#include <string.h>

value plan_new_app(value head, size_t count)
{
    if (UNLIKELY(count > MAX_APP_COUNT))
        plan_fail(SIRE_TOO_LARGE);
    app *made = plan_alloc(sizeof *made + count * sizeof(value));
    made->header = (struct sire_object){.kind = SIRE_APP, .count = (uint32_t)count};
    made->head = head;
    return &made->header;
}

value plan_extend(value function, const value *args, size_t count)
{
    size_t held = length_of(function);
    value made = plan_new_app(held ? as_app(function)->head : function, held + count);
    for (size_t i = 0; i < held + count; i++)
        as_app(made)->args[i] = i < held ? as_app(function)->args[i] : args[i - held];
    return made;
}

static bool is_ascending_row(value v)
{
    if (!is_row(v))
        return false;
    for (size_t i = 1; i < length_of(v); i++)
        if (plan_compare(*item_at(v, i - 1), *item_at(v, i)) >= 0)
            return false;
    return true;
}

static uint8_t data_flags(value name, value arity, value body)
{
    if (name == word(0) && body == word(0))
        return LAW_IS_COW;
    if (name != word(1))
        return 0;
    if (arity == word(1))
        return is_nat(body) && nat_bit_length(body) % 8 == 1 ? LAW_IS_BAR : 0;
    return arity == word(2) && is_ascending_row(body) ? LAW_IS_SET : 0;
}

static value new_law(value name, value arity, value body, uint8_t flags)
{
    law *made = plan_alloc(flags & LAW_IS_SET ? sizeof(set_law) : sizeof *made);
    uint64_t count = nat_clamped(arity);
    made->callable.header = (struct sire_object){
        .kind = SIRE_LAW,
        .flags = flags,
        .count = count < SIRE_HUGE_ARITY ? (uint32_t)count : SIRE_HUGE_ARITY,
    };
    made->name = name;
    made->arity = arity;
    made->body = body;
    return &made->callable.header;
}

value plan_law(value name, value arity, value body)
{
    bool has_shapes = !plan_current->description.nats_are_data;
    return new_law(name, arity, body, has_shapes ? data_flags(name, arity, body) : 0);
}

value plan_set(value ascending_row)
{
    if (ascending_row && is_app(ascending_row))
        ascending_row->flags = APP_IS_NORMAL;
    return new_law(word(1), word(2), ascending_row, LAW_IS_SET);
}

value plan_cow(size_t length)
{
    static value common[64];
    if (length < SIRE_COUNT(common) && common[length])
        return common[length];
    value cow = new_law(word(0), word(length + 1), word(0), LAW_IS_COW);
    if (length < SIRE_COUNT(common))
        common[length] = cow;
    return cow;
}

value plan_new_row(size_t length)
{
    return length ? plan_new_app(plan_cow(length), length) : plan_cow(0);
}

value plan_pair(value first, value second)
{
    value pair = plan_new_row(2);
    *item_at(pair, 0) = first;
    *item_at(pair, 1) = second;
    return pair;
}

value plan_car(value v)
{
    switch (kind_of(v)) {
    case SIRE_PIN:
        return word(4);
    case SIRE_LAW:
        return plan_extend(word(0), (value[]){as_law(v)->name, as_law(v)->arity}, 2);
    case SIRE_APP:
        return v->count == 1 ? as_app(v)->head
                             : plan_extend(as_app(v)->head, as_app(v)->args, v->count - 1);
    default:
        return word(0);
    }
}

value plan_cdr(value v)
{
    if (is_app(v))
        return *item_at(v, 0);
    return is_nat(v) ? word(0) : v->kind == SIRE_PIN ? as_pin(v)->item : body_of(v);
}

sire_value sire_pin(sire_value item)
{
    bool takes_one = plan_current->description.nats_are_data && kind_of(item) != SIRE_LAW;
    pin *made = plan_alloc(sizeof *made);
    made->callable.header =
        (struct sire_object){.kind = SIRE_PIN, .count = takes_one ? 1 : sire_arity(item)};
    made->item = item;
    return &made->callable.header;
}

sire_value sire_law(sire_value name, sire_value arity, sire_value body, uint32_t origin)
{
    if (!(is_nat(name) || plan_current->description.nats_are_data) || !is_true(arity))
        return NULL;
    value made = plan_law(name, arity, body);
    as_law(made)->origin = origin;
    return made;
}

sire_value sire_app(sire_value head, const sire_value *args, size_t count)
{
    if (count == 0 || count >= arity_of(head))
        return count ? NULL : head;
    value made = plan_extend(head, args, count);
    made->flags = APP_IS_NORMAL;
    return made;
}

sire_value_kind sire_kind_of(sire_value v)
{
    return kind_of(v);
}

uint32_t sire_arity(sire_value v)
{
    bool huge = is_app(v) && head_arity(as_app(v)->head) == SIRE_HUGE_ARITY;
    return huge ? SIRE_HUGE_ARITY : arity_of(v);
}

sire_value sire_pin_item(sire_value v)
{
    return as_pin(v)->item;
}

sire_value sire_law_name(sire_value v)
{
    return as_law(v)->name;
}

sire_value sire_law_arity(sire_value v)
{
    return as_law(v)->arity;
}

sire_value sire_law_body(sire_value v)
{
    return body_of(v);
}

uint32_t sire_law_origin(sire_value v)
{
    return as_law(v)->origin;
}

sire_value sire_app_head(sire_value v)
{
    return as_app(v)->head;
}

size_t sire_app_count(sire_value v)
{
    return v->count;
}

const sire_value *sire_app_args(sire_value v)
{
    return as_app(v)->args;
}

sire_value sire_part_of(sire_value v, size_t index)
{
    sire_value_kind kind = sire_kind_of(v);
    if (kind == SIRE_APP)
        return index == 0 ? as_app(v)->head : index <= v->count ? as_app(v)->args[index - 1] : NULL;
    if (kind == SIRE_NAT || index > 0)
        return NULL;
    return kind == SIRE_PIN ? as_pin(v)->item : body_of(v);
}
