/* Sire's top-level commands: definitions, assertions, imports, export filters and modules. */
#include "../readers.h"
#include "state.h"

static sire_value empty_tab(void)
{
    return sire_tab(NULL, NULL, 0);
}

sire_value module_exports(sire_reader *r, sire_value name, sire_value tree)
{
    sire_value module = sire_tab_get(r->state[STATE_MODULES], name);
    if (module && sire_kind_of(module) == SIRE_PIN &&
        sire_shape_of(sire_pin_item(module)) == SIRE_TAB)
        return sire_pin_item(module);
    reject_name(r, tree, "the #### chain has not loaded the module", name, r->state[STATE_MODULES],
                false);
    return NULL;
}

/* [key [properties]] binder value */
static bool define(sire_reader *r, const rex *node)
{
    size_t count = rex_kid_count(node);
    r->may_have_lost_names |= count < 2 || count > 4;
    if (count < 2 || count > 4)
        return reject(r, node->whole, "'=' has %zu part%s here, but its form is (= name value)",
                      count, count == 1 ? "" : "s");
    sire_value key = count > 2 ? read_key(r, rex_kid(node, 0)) : sire_nat(0);
    reading props = count == 4 ? read_expr(r, rex_kid(node, 1)) : (reading){0};
    signature head = {.name = try_key(r, rex_kid(node, count - 2))};
    reading code = {0};
    if (head.name) {
        find_definition(r, head.name);
        code = read_value_of(r, head.name, rex_kid(node, count - 1));
    } else if (read_signature(r, rex_kid(node, count - 2), &head)) {
        head.pinned = true;
        find_definition(r, head.name);
        code = read_function(r, &head, rex_kid(node, count - 1));
    }
    sire_value properties = code.expr && props.expr ? evaluate_expr(r, props.expr) : sire_nat(0);
    if (code.expr && properties && add_binding(r, key, properties, head.name, code))
        return true;
    if (head.name)
        lose_name(r, head.name);
    r->may_have_lost_names |= !head.name || count > 2; /* what passed for a key may be the name */
    return false;
}

static bool assert_equal(sire_reader *r, const rex *node)
{
    if (rex_kid_count(node) != 2)
        return reject(r, node->whole, "an assertion has two sides, as in (=?= 3 (inc 2))");
    reading left = read_expr(r, rex_kid(node, 0));
    reading right = read_expr(r, rex_kid(node, 1));
    if (!right.expr || r->is_flawed)
        return false;
    sire_add_assertion(r->program, NULL, join_blocks(r->program, left.expr),
                       join_blocks(r->program, right.expr), r->at.loc);
    return true;
}

/* Adds to `chosen` the entries of the tab that the node's sons name. */
static bool choose(sire_reader *r, const rex *node, sire_value tab, const char *complaint,
                   sire_value *chosen)
{
    for (size_t i = 0; i < sire_row_length(node->sons); i++) {
        sire_value name = read_key(r, rex_kid(node, i));
        sire_value binding = name ? sire_tab_get(tab, name) : NULL;
        if (binding) {
            *chosen = sire_tab_put(*chosen, name, binding);
        } else if (name) {
            reject_name(r, rex_kid(node, i), complaint, name, tab, false);
            lose_name(r, name);
        }
        if (!read_on(r))
            return false;
    }
    return true;
}

static bool import_names(sire_reader *r, const rex *node)
{
    size_t count = sire_row_length(node->sons);
    rex names = count == 2 ? rex_open(&r->maker, rex_kid(node, 1)) : (rex){0};
    if (node->heir || (count != 1 && (!rex_has_rune(&names, ",") || names.heir)))
        return reject(r, node->heir ? node->heir : node->whole,
                      "an import is (:| module) or (:| module [name name])");
    sire_value module = read_key(r, rex_kid(node, 0));
    sire_value exports = module ? module_exports(r, module, rex_kid(node, 0)) : NULL;
    sire_value chosen = count == 2 ? empty_tab() : exports;
    if (!exports ||
        (count == 2 && !choose(r, &names, exports, "that module does not export", &chosen)))
        return false;
    r->state[STATE_SCOPE] = sire_tab_union(chosen, r->state[STATE_SCOPE]);
    return true;
}

static bool import(sire_reader *r, const rex *node)
{
    bool imported = import_names(r, node);
    r->has_lost_imports |= !imported;
    return imported;
}

static bool has_same_rune(const rex *a, const rex *b)
{
    return rex_is_node(b) && sire_compare(a->text, b->text) == 0;
}

/* An heir with the same rune is a command of its own. */
static bool run_each(sire_reader *r, rex node, bool (*run)(sire_reader *, const rex *))
{
    for (;;) {
        rex heir = node.heir ? rex_open(&r->maker, node.heir) : (rex){0};
        bool goes_on = has_same_rune(&node, &heir);
        node.heir = goes_on ? NULL : node.heir;
        move_to(r, node.whole);
        run(r, &node);
        if (!end_command(r) || !goes_on)
            return r->status == SIRE_OK;
        node = heir;
    }
}

static bool filter_exports(sire_reader *r, const rex *first)
{
    sire_value kept = empty_tab();
    for (rex node = *first;; node = rex_open(&r->maker, node.heir)) {
        if (!has_same_rune(first, &node))
            return reject(r, node.whole, "only another '^-^' may follow an export filter");
        if (!choose(r, &node, r->state[STATE_SCOPE], "cannot export the unknown name", &kept))
            return false;
        if (!node.heir)
            break;
    }
    r->state[STATE_SCOPE] = kept;
    return true;
}

bool read_header(sire_reader *r, const rex *node, sire_value *name, sire_value *previous)
{
    size_t count = rex_kid_count(node);
    rex arrow = count == 2 ? rex_open(&r->maker, rex_kid(node, 1)) : (rex){0};
    if (count != 1 && (!rex_has_rune(&arrow, "<-") || rex_kid_count(&arrow) != 1))
        return reject(r, node->whole,
                      "a module starts with '#### name' or '#### name <- previous'");
    *name = read_key(r, rex_kid(node, 0));
    *previous = count == 2 ? rex_kid(&arrow, 0) : NULL;
    return *name && (!*previous || read_key(r, *previous));
}

static bool enter_module(sire_reader *r, const rex *node)
{
    sire_value name = NULL;
    sire_value previous = NULL;
    if (!read_header(r, node, &name, &previous))
        return false;
    sire_value current = r->state[STATE_MODULE];
    if (sire_compare(current, previous ? try_key(r, previous) : sire_nat(0)) != 0) {
        reject(r, previous, "the module that was read before this one is named '%s'",
               word_of_nat(r, current)->bytes);
        r->has_lost_imports = true;
    }
    if (current != sire_nat(0))
        r->state[STATE_MODULES] =
            sire_tab_put(r->state[STATE_MODULES], current, sire_pin(r->state[STATE_SCOPE]));
    r->state[STATE_MODULE] = name;
    r->state[STATE_SCOPE] = empty_tab();
    if (r->module_is_open)
        sire_add_module_edge(r->program, NULL, NULL, r->at.loc);
    sire_add_module_edge(r->program, NULL, word_of_nat(r, name), r->at.loc);
    r->module_is_open = true;
    return true;
}

static bool run_all(sire_reader *r, const rex *node)
{
    for (size_t i = 0; i < rex_kid_count(node); i++)
        if (!run_command(r, rex_kid(node, i)))
            return false;
    return true;
}

/* An expression on its own is evaluated and traced. */
static bool show(sire_reader *r, sire_value tree)
{
    reading code = read_expr(r, tree);
    sire_value value = code.expr ? evaluate_expr(r, code.expr) : NULL;
    /* A rune that was lost or misspelt may have been meant to bind anything. */
    r->may_have_lost_names |= !code.expr;
    if (value && r->shown)
        show_value(value, SIRE_AS_SIRE, r->shown);
    else if (value && shows_traces_at(r->context, r->at.loc))
        sire_trace(value);
    return value != NULL;
}

static bool dispatch(sire_reader *r, const rex *node)
{
    sire_value macro = rex_is_node(node) ? find_macro(r, node->text) : NULL;
    if (macro) {
        sire_value expansion = expand_macro(r, macro, node);
        r->may_have_lost_names |= !expansion;
        return expansion && run_command(r, expansion);
    }
    if (has_builtin_rune(node, "="))
        return run_each(r, *node, define);
    if (has_builtin_rune(node, "=?="))
        return run_each(r, *node, assert_equal);
    if (has_builtin_rune(node, ":|"))
        return run_each(r, *node, import);
    if (has_builtin_rune(node, "^-^"))
        return filter_exports(r, node);
    if (has_builtin_rune(node, "*"))
        return run_all(r, node);
    return rex_has_rune(node, "####") ? enter_module(r, node) : show(r, node->whole);
}

bool run_command(sire_reader *r, sire_value tree)
{
    position outer = r->at;
    if (!descend(r, tree))
        return false;
    rex node = rex_open(&r->maker, tree);
    dispatch(r, &node);
    r->at = outer;
    return end_command(r);
}

static bool is_open_command(const rex *node)
{
    return node->style == REX_OPEN &&
           (has_builtin_rune(node, "=") || has_builtin_rune(node, "=?=") ||
            has_builtin_rune(node, ":|") || has_builtin_rune(node, "^-^"));
}

/* Under a macro's rune, a command at the margin may well be meant. */
void note_missing_blank_line(sire_reader *r, sire_value block)
{
    rex first = rex_open(&r->maker, block);
    for (size_t i = is_open_command(&first) ? r->maker.located.count : 0; i-- > 0;) {
        rex node = rex_open(&r->maker, r->maker.located.items[i]);
        sire_loc loc = rex_location(&r->maker, node.whole);
        if (is_open_command(&node) && !has_same_rune(&first, &node) &&
            sire_locate(r->context, loc).column == 1) {
            sire_report(r->context, SIRE_NOTE, loc,
                        "with no blank line before it, this is part of the command above");
            return;
        }
    }
}
