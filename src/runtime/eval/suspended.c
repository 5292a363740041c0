#include "suspended.h"

#include "../operations.h"

static value take(value *slot)
{
    value v = *slot;
    *slot = NULL;
    return v;
}

static value run_selection(const runnable *self, value *frame)
{
    return plan_select((unsigned)(self - plan_selections), plan_force(take(frame)));
}

__extension__ const runnable plan_selections[] = {[0 ... SELECTION_COUNT - 1] = {run_selection, 0}};

unsigned plan_selection_of(sire_op op, value index)
{
    unsigned place = index && is_word(index) && word_of(index) < SELECTED_PLACES
                         ? (unsigned)word_of(index)
                         : NO_SELECTION;
    if (op >= SIRE_OP_REAVER_IX0 && op <= SIRE_OP_REAVER_IX7)
        return SELECT_ARGUMENT + op - SIRE_OP_REAVER_IX0;
    switch (op) {
    case SIRE_OP_IDX:
    case SIRE_OP_GET:
        return place;
    case SIRE_OP_REAVER_IX:
        return place == NO_SELECTION ? place : SELECT_ARGUMENT + place;
    case SIRE_OP_REAVER_LAST:
        return SELECT_ITEM;
    case SIRE_OP_CDR:
        return SELECT_CDR;
    default:
        return op == SIRE_OP_SECOND ? SELECT_SECOND : NO_SELECTION;
    }
}

/* The last slot has the operation, and in its lowest bit the operand to start with. */
static value run_operation(const runnable *self, value *frame)
{
    (void)self;
    uint64_t how = word_of(frame[2]);
    frame[how & 1] = plan_force(take(&frame[how & 1]));
    if (frame[!(how & 1)])
        frame[!(how & 1)] = plan_force(take(&frame[!(how & 1)]));
    return plan_operations[how >> 1].run(frame);
}

value plan_operate_later(sire_op op, bool forces_second_first, value first, value second)
{
    static const runnable suspended_operation = {run_operation, 2};
    value made = plan_new_thunk(&suspended_operation, 3);
    as_thunk(made)->slots[0] = first;
    as_thunk(made)->slots[1] = second;
    as_thunk(made)->slots[2] = word((uint64_t)op << 1 | forces_second_first);
    return made;
}
