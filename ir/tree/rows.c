/* Code that builds a row. In pallas the items are its arguments from last to first. */
#include <sire/ir.h>

static void put_in_order(sire_expr **items, size_t count)
{
    for (size_t i = 0; !sire_current_target()->nats_are_data && i < count / 2; i++) {
        sire_expr *other = items[count - 1 - i];
        items[count - 1 - i] = items[i];
        items[i] = other;
    }
}

sire_expr *sire_new_row(sire_program *program, sire_expr *const *items, size_t count, sire_loc loc)
{
    sire_value head = sire_current_target()->nats_are_data
                          ? sire_nat(0)
                          : sire_law(sire_nat(0), sire_nat(count + 1), sire_nat(0), 0);
    sire_expr *row = sire_new_call(program, sire_new_const(program, head, loc), items, count, loc);
    if (count > 0)
        put_in_order(row->call.args, count);
    return row;
}

void sire_split_row(const sire_expr *e, sire_exprs *items)
{
    size_t start = items->count;
    sire_split_call(e, items);
    put_in_order(items->items + start, items->count - start);
}
