/* Thunks whose code is the runtime's own: a selection from one value, or one operation on two.
 *
 * The collector knows a selection by its code. Once the value is evaluated it makes the selection
 * itself, so that the thunk does not keep the other parts alive. */
#ifndef PLAN_SUSPENDED_H
#define PLAN_SUSPENDED_H

#include "machine.h"

enum {
    SELECTED_PLACES = 16,
    SELECT_ITEM = 0,
    SELECT_ARGUMENT = SELECTED_PLACES,
    SELECT_CDR = 2 * SELECTED_PLACES,
    SELECT_SECOND,
    SELECTION_COUNT,
    NO_SELECTION = SELECTION_COUNT
};

extern const runnable plan_selections[SELECTION_COUNT];

/* The selection that the operation makes, where `index` is its constant operand or NULL. */
unsigned plan_selection_of(sire_op op, value index);

/* NO_SELECTION for any other code. */
ALWAYS_INLINE unsigned plan_selection_in(const void *code)
{
    size_t which = ((uintptr_t)code - (uintptr_t)plan_selections) / sizeof(runnable);
    return which < SELECTION_COUNT ? (unsigned)which : NO_SELECTION;
}

/* The argument of an application that is selected; it may be past the last. */
ALWAYS_INLINE size_t plan_selected_place(unsigned which, size_t count)
{
    return which < SELECT_ARGUMENT ? count - 1 - which
           : which < SELECT_CDR    ? which - SELECT_ARGUMENT
                                   : count - 1 - (which - SELECT_CDR);
}

ALWAYS_INLINE value plan_select(unsigned which, value evaluated)
{
    size_t place = plan_selected_place(which, length_of(evaluated));
    if (LIKELY(place < length_of(evaluated)))
        return as_app(evaluated)->args[place];
    return which < SELECT_CDR ? word(0)
                              : plan_cdr(which == SELECT_CDR ? evaluated : plan_car(evaluated));
}

ALWAYS_INLINE value plan_select_later(unsigned which, value v)
{
    value made = plan_new_thunk(&plan_selections[which], 1);
    as_thunk(made)->slots[0] = v;
    return made;
}

/* The operation must be one that never declines. `second` is NULL if it takes one operand. */
value plan_operate_later(sire_op op, bool forces_second_first, value first, value second);

#endif
