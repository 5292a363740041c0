/* Names for printed binders. A binder gets the next number for its word among those in scope, so
 * the text depends only on the tree. Code that no pass has changed keeps its numbers. */
#include "printer.h"

#include "../../tree/walk.h"

void scopes_prepare(const sire_expr *code)
{
    if (code->kind == SIRE_VAR)
        note_on(code->var)->is_used = true;
    for (uint32_t i = 0; code->kind > SIRE_CALL && binder_at(code, i); i++)
        note_on(binder_at(code, i))->is_used = false;
    WITH_EACH_CHILD(child, code,
                    (*child)->kind == SIRE_VAR ? (void)(note_on((*child)->var)->is_used = true)
                                               : scopes_prepare(*child));
}

bool scopes_is_used(const sire_var *var)
{
    return note_on(var)->is_used;
}

static bool is_underscore(const sire_word *word)
{
    return word && word->length == 1 && word->bytes[0] == '_';
}

static bool binds_nothing(const printer *p, const sire_var *var)
{
    return is_underscore(var->word) && !scopes_is_used(var) && !(p->keeps_numbers && var->number);
}

/* A word alone counts as 1 here, and %Nword as N + 1, just as in sire_var.number. */
static uint32_t highest(const printer *p, const sire_word *word)
{
    return (uint32_t)(uintptr_t)name_lookup(&p->highest, word, 0);
}

void scopes_pick(printer *p, sire_var *var)
{
    uint32_t next = highest(p, var->word) + 1;
    uint32_t number = var->word && next == 1 ? 0 : next;
    if (p->keeps_numbers && (var->word || var->number) &&
        !name_lookup(&p->taken, var->word, var->number))
        number = var->number;
    note_on(var)->printer.number = binds_nothing(p, var) ? 0 : number;
}

void scopes_enter(printer *p, sire_var *var)
{
    if (binds_nothing(p, var))
        return;
    uint32_t number = note_on(var)->printer.number;
    uint32_t outer = highest(p, var->word);
    uint32_t rank = number ? number : 1;
    note_on(var)->printer.outer_highest = outer;
    *name_slot(&p->highest, var->word, 0) = (void *)(uintptr_t)(rank > outer ? rank : outer);
    if (p->keeps_numbers)
        *name_slot(&p->taken, var->word, number) = var;
    SIRE_PUSH(&p->in_scope, var);
}

void scopes_leave_down_to(printer *p, size_t count)
{
    while (p->in_scope.count > count) {
        const sire_var *var = p->in_scope.items[--p->in_scope.count];
        *name_slot(&p->highest, var->word, 0) =
            (void *)(uintptr_t)note_on(var)->printer.outer_highest;
        if (p->keeps_numbers)
            *name_slot(&p->taken, var->word, note_on(var)->printer.number) = NULL;
    }
}

void scopes_print(printer *p, const sire_var *var)
{
    uint32_t number = note_on(var)->printer.number;
    sire_text_putc(p->out, var == p->global_self ? '@' : '%');
    if (var == p->global_self)
        name_spell(p->out, p->global->word, p->global->number);
    else if (number == 0 && is_underscore(var->word) && scopes_is_used(var))
        sire_text_puts(p->out, "`_`");
    else
        name_spell(p->out, var->word, number);
}
