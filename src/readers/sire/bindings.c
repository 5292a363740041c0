/* Bindings, and the global that each becomes. */
#include "state.h"

#include <stdlib.h>

sire_expr *join_blocks(sire_program *program, sire_expr *e)
{
    if (e->kind == SIRE_BLOCK && e->block.result->kind == SIRE_BLOCK) {
        sire_vars lets = {0};
        sire_loc loc = e->loc;
        for (; e->kind == SIRE_BLOCK; e = e->block.result)
            for (uint32_t i = 0; i < e->block.count; i++)
                SIRE_PUSH(&lets, e->block.lets[i]);
        e = sire_new_block(program, lets.items, lets.count, e, loc);
        free(lets.items);
    }
    SIRE_EACH_CHILD (child, e)
        *child = join_blocks(program, *child);
    return e;
}

bool is_binding(sire_value value)
{
    return sire_kind_of(value) == SIRE_PIN && sire_shape_of(sire_pin_item(value)) == SIRE_ROW &&
           sire_row_length(sire_pin_item(value)) == BIND_FIELDS;
}

static sire_value field(sire_value binding, size_t index)
{
    return sire_row_item(sire_pin_item(binding), index);
}

static sire_global *remember(sire_reader *r, sire_value binding, sire_global *global)
{
    sire_map_at(&r->globals, sire_key(binding))->pointer = global;
    sire_map_at(&r->globals_by_code, sire_key(field(binding, BIND_CODE)))->pointer = global;
    sire_values_push(&r->bindings, binding);
    return global;
}

static sire_global *define(sire_reader *r, sire_value name, sire_expr *code)
{
    const sire_word *word = sire_kind_of(name) == SIRE_NAT ? word_of_nat(r, name) : NULL;
    return sire_add_global(r->program, NULL, word, join_blocks(r->program, code), r->at.loc);
}

/* A macro gives a binding both code and a value. If they disagree, the value is what counts. */
static sire_global *adopt(sire_reader *r, sire_value binding)
{
    sire_value value = field(binding, BIND_VALUE);
    sire_global *twin =
        sire_map_get(&r->globals_by_code, sire_key(field(binding, BIND_CODE))).pointer;
    sire_value name = field(binding, BIND_NAME);
    if (twin && sire_known_value(twin) == value && sire_kind_of(name) == SIRE_NAT &&
        twin->word == word_of_nat(r, name))
        return twin; /* only its properties are new */
    code_problem problem;
    sire_expr *code = decode_code(r, field(binding, BIND_CODE), &problem);
    if (!code) {
        sire_map_at(&r->unreadable, sire_key(field(binding, BIND_CODE)))->number = problem;
        return define(r, name, sire_new_const(r->program, value, r->at.loc));
    }
    sire_global *global = define(r, name, code);
    sire_value computed =
        sire_try_value_of(r->program, global, sire_get_limit(r->context, SIRE_LIMIT_STEPS), NULL);
    if (!computed || sire_compare(computed, value) != 0) {
        sire_report(r->context, SIRE_WARNING, r->at.loc,
                    "a macro bound %s to code that does not give its value; it is never inlined",
                    sire_global_name(r->context, global));
        global->code = sire_new_const(r->program, value, r->at.loc);
    }
    sire_set_known_value(r->program, global, value);
    return global;
}

sire_global *global_of_binding(sire_reader *r, sire_value binding)
{
    sire_global *global = sire_map_get(&r->globals, sire_key(binding)).pointer;
    return global ? global : remember(r, binding, adopt(r, binding));
}

sire_global *use_binding(sire_reader *r, sire_value binding, sire_value tree)
{
    if (!is_binding(binding)) {
        reject(r, tree, "a macro made a binding that is not a pinned row of six");
        return NULL;
    }
    sire_global *global = global_of_binding(r, binding);
    uint64_t code = sire_key(field(binding, BIND_CODE));
    uint64_t problem = sire_map_get(&r->unreadable, code).number;
    if (problem == CODE_HAS_BAD_PART) {
        sire_report(
            r->context, SIRE_WARNING, r->at.loc,
            "a macro bound %s to code of which a part is not a Sire tree; it is never inlined",
            sire_global_name(r->context, global));
        sire_map_at(&r->unreadable, code)->number = CODE_IS_READABLE;
    } else if (problem == CODE_IS_NO_TREE) {
        reject(r, tree, "a macro made a binding whose code is not a Sire tree");
    } else if (problem) {
        reject(r, tree, "a macro made a binding whose code is too large; raise %s",
               problem == CODE_IS_TOO_LARGE ? "limits.inline" : sire_stack_bound());
    }
    return r->status == SIRE_OK ? global : NULL;
}

void adopt_bindings(sire_reader *r)
{
    sire_value bindings = sire_tab_values(r->state[STATE_SCOPE]);
    for (size_t i = 0; i < sire_row_length(bindings); i++) {
        sire_value binding = sire_row_item(bindings, i);
        if (!sire_map_get(&r->globals, sire_key(binding)).pointer && is_binding(binding))
            global_of_binding(r, binding);
    }
}

static sire_value successor(sire_value nat)
{
    return sire_evaluate(sire_nat(3), &nat, 1, UINT64_MAX).value;
}

bool add_binding(sire_reader *r, sire_value key, sire_value props, sire_value name, reading code)
{
    if (r->is_flawed)
        return false;
    sire_global *global = define(r, name, code.expr);
    sire_value value = NULL;
    if (!absorb(r, sire_value_of(r->program, global, &value))) {
        sire_remove_item(r->program, global->item);
        return false;
    }
    if (key == sire_nat(0)) {
        key = r->state[STATE_NEXT_KEY];
        r->state[STATE_NEXT_KEY] = successor(key);
    }
    sire_value fields[BIND_FIELDS] = {key, value, code.noun, r->state[STATE_MODULE], name, props};
    sire_value binding = sire_pin(sire_row(fields, BIND_FIELDS));
    remember(r, binding, global);
    r->state[STATE_SCOPE] = sire_tab_put(r->state[STATE_SCOPE], name, binding);
    return true;
}

sire_value evaluate_expr(sire_reader *r, sire_expr *code)
{
    if (r->is_flawed)
        return NULL;
    sire_value value = NULL;
    sire_global *query = sire_add_query(r->program, NULL, code);
    absorb(r, sire_value_of(r->program, query, &value));
    sire_remove_item(r->program, query->item);
    return value;
}
