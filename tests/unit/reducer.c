#include "reducer.h"

#include <setjmp.h>

enum { MOST_CELLS = 4000, MOST_SLOTS = 16, MOST_STEPS = 20000 };

/* A nat, pin or law if it has a `value`; an application if it has an `argument`; else an alias. */
typedef struct cell {
    sire_value value;
    struct cell *head, *argument;
    bool evaluated, busy;
} cell;

static cell cells[MOST_CELLS];
static size_t cells_used, steps;
static jmp_buf failure;

static void step(void)
{
    if (++steps > MOST_STEPS || cells_used == MOST_CELLS)
        longjmp(failure, SIRE_OUT_OF_STEPS);
}

static cell *new_cell(sire_value value, cell *head, cell *argument)
{
    step();
    cells[cells_used] = (cell){.value = value, .head = head, .argument = argument};
    return &cells[cells_used++];
}

static cell *apply(cell *head, cell *argument)
{
    return new_cell(NULL, head, argument);
}

static cell *cell_of(sire_value value)
{
    if (sire_kind_of(value) != SIRE_APP)
        return new_cell(value, NULL, NULL);
    cell *c = cell_of(sire_app_head(value));
    for (size_t i = 0; i < sire_app_count(value); i++)
        c = apply(c, cell_of(sire_app_args(value)[i]));
    return c;
}

static cell *force(cell *c);

static sire_value normalise(cell *c)
{
    c = force(c);
    if (c->value)
        return c->value;
    sire_value head = normalise(c->head);
    return sire_app(head, (sire_value[]){normalise(c->argument)}, 1);
}

static uint64_t number_in(cell *c)
{
    uint64_t number = 0;
    sire_value value = force(c)->value;
    if (value && sire_kind_of(value) == SIRE_NAT &&
        (!sire_nat_fits(value, &number) || number == UINT64_MAX))
        longjmp(failure, SIRE_OUT_OF_STEPS);
    return number;
}

static bool is_form(sire_value code, uint64_t head, size_t count)
{
    return sire_kind_of(code) == SIRE_APP && sire_app_count(code) == count &&
           sire_compare(sire_app_head(code), sire_nat(head)) == 0;
}

static cell *build(sire_value code, cell *const *slots, size_t count)
{
    uint64_t slot = 0;
    if (sire_nat_fits(code, &slot) && slot < count)
        return slots[slot];
    if (!is_form(code, 0, 2))
        return cell_of(is_form(code, 2, 1) ? sire_app_args(code)[0] : code);
    cell *head = build(sire_app_args(code)[0], slots, count);
    return apply(head, build(sire_app_args(code)[1], slots, count));
}

static cell *run_law(sire_value code, cell **slots, size_t next)
{
    size_t count = next;
    for (sire_value let = code; is_form(let, 1, 2); let = sire_app_args(let)[1]) {
        if (count == MOST_SLOTS)
            longjmp(failure, SIRE_OUT_OF_STEPS);
        slots[count++] = new_cell(NULL, NULL, NULL);
    }
    for (; next < count; code = sire_app_args(code)[1])
        slots[next++]->head = build(sire_app_args(code)[0], slots, count);
    return build(code, slots, count);
}

static cell *take_apart(cell *const *branches, cell *c)
{
    sire_value v = c->value;
    if (!v)
        return apply(apply(branches[2], c->head), c->argument);
    if (sire_kind_of(v) == SIRE_NAT)
        return apply(branches[3], c);
    if (sire_kind_of(v) == SIRE_PIN)
        return apply(branches[0], cell_of(sire_pin_item(v)));
    cell *named = apply(branches[1], cell_of(sire_law_name(v)));
    return apply(apply(named, cell_of(sire_law_arity(v))), cell_of(sire_law_body(v)));
}

static cell *run_primitive(uint64_t which, cell *const *args, size_t count)
{
    sire_value made = NULL;
    if (which == 0 && count == 3)
        made = sire_law(sire_nat(number_in(args[0])), sire_nat(number_in(args[1])),
                        normalise(args[2]), 0);
    if (which == 1 && count == 5)
        return take_apart(args, force(args[4]));
    if (which == 2 && count == 3 && number_in(args[2]) == 0)
        return args[0];
    if (which == 2 && count == 3)
        return apply(args[1], cell_of(sire_nat(number_in(args[2]) - 1)));
    if (which == 3 && count == 1)
        made = sire_nat(number_in(args[0]) + 1);
    if (which == 4 && count == 1)
        made = sire_pin(normalise(args[0]));
    if (!made)
        longjmp(failure, SIRE_CRASHED);
    return cell_of(made);
}

/* What the application turns into, or NULL if it is partial. */
static cell *run_application(cell *c)
{
    cell *slots[MOST_SLOTS];
    size_t count = 0;
    cell *head = c;
    for (; !head->value; head = force(head->head))
        count++;
    if (count < sire_arity(head->value))
        return NULL;
    if (count >= MOST_SLOTS)
        longjmp(failure, SIRE_OUT_OF_STEPS);
    slots[0] = head;
    for (size_t i = count; i > 0; i--, c = force(c->head))
        slots[i] = c->argument;
    sire_value code = head->value;
    if (sire_kind_of(code) == SIRE_NAT)
        return run_primitive(number_in(head), slots + 1, count);
    code = sire_kind_of(code) == SIRE_PIN ? sire_pin_item(code) : code;
    if (sire_kind_of(code) == SIRE_LAW)
        return run_law(sire_law_body(code), slots, 1 + count);
    head = cell_of(code);
    for (size_t i = 1; i <= count; i++)
        head = apply(head, slots[i]);
    return head;
}

static cell *force(cell *c)
{
    step();
    if (c->value || c->evaluated)
        return c;
    if (c->busy)
        longjmp(failure, SIRE_CRASHED);
    c->busy = true;
    cell *next = c->argument ? run_application(c) : c->head;
    if (next)
        *c = *force(next);
    c->evaluated = true;
    return c;
}

sire_outcome reduce(sire_value function, sire_value argument)
{
    cells_used = steps = 0;
    switch (setjmp(failure)) {
    case 0:
        return (sire_outcome){.value = normalise(apply(cell_of(function), cell_of(argument)))};
    case SIRE_CRASHED:
        return (sire_outcome){.ending = SIRE_CRASHED};
    default:
        return (sire_outcome){.ending = SIRE_OUT_OF_STEPS};
    }
}
