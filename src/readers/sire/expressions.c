/* Sire's expressions: names, constants, and the built-in runes. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

static const reading nothing = {0};

static reading rejected(bool reported)
{
    (void)reported;
    return nothing;
}

static sire_value tagged(char tag, sire_value first, sire_value second)
{
    return sire_row((sire_value[]){sire_nat((uint64_t)tag), first, second}, second ? 3 : 2);
}

static reading constant(sire_reader *r, sire_value value, sire_nat_style style)
{
    sire_expr *e = sire_new_const(r->program, value, r->at.loc);
    e->constant.style = style;
    return (reading){e, tagged('K', value, NULL)};
}

/* ---- Keys and names ---- */

typedef enum { NO_KEY, NUMBER, NAME, STRING } key_kind;

static key_kind classify(sire_reader *r, const rex *leaf, sire_value *key)
{
    *key = leaf->text;
    if (leaf->heir || (leaf->style != REX_WORD && leaf->style != REX_TEXT))
        return NO_KEY;
    if (leaf->style == REX_TEXT)
        return STRING;
    const sire_word *word = word_of_nat(r, leaf->text);
    size_t digits = strspn(word->bytes, "0123456789");
    if (digits == 0 || digits < word->length)
        return digits == 0 && word->length > 0 ? NAME : NO_KEY;
    *key = sire_nat_from_decimal(word->bytes, digits);
    return NUMBER;
}

sire_value try_key(sire_reader *r, sire_value tree)
{
    rex leaf = rex_open(&r->maker, tree);
    sire_value key = NULL;
    return classify(r, &leaf, &key) == NO_KEY ? NULL : key;
}

sire_value read_key(sire_reader *r, sire_value tree)
{
    sire_value key = try_key(r, tree);
    if (!key)
        reject(r, tree, "expected a name, a number or a string");
    return key;
}

/* `name` is NULL for a binder that nothing can refer to. */
static sire_var *new_binder(sire_reader *r, sire_binder kind, sire_value name, sire_value tree)
{
    const sire_word *word = name ? word_of_nat(r, name) : NULL;
    return sire_new_var(r->program, kind, word, place_of_name(r, word, tree));
}

static void push_local(sire_reader *r, sire_var *var)
{
    local added = {.var = var, .name = var->word};
    if (var->word) {
        sire_slot *innermost = sire_map_at(&r->innermost, sire_key(var->word));
        added.hidden = innermost->number;
        innermost->number = r->locals.count + 1;
    }
    SIRE_PUSH(&r->locals, added);
}

static void pop_locals(sire_reader *r, size_t count)
{
    while (r->locals.count > count) {
        const local *gone = &r->locals.items[--r->locals.count];
        if (gone->name)
            sire_map_at(&r->innermost, sire_key(gone->name))->number = gone->hidden;
    }
}

static reading refer_to(sire_reader *r, sire_value binding, sire_value tree, sire_loc loc)
{
    sire_global *global = use_binding(r, binding, tree);
    if (!global)
        return nothing;
    return (reading){sire_new_global_ref(r->program, global, loc), tagged('G', binding, NULL)};
}

static reading read_name(sire_reader *r, sire_value name, sire_value tree)
{
    const sire_word *word = word_of_nat(r, name);
    sire_loc loc = r->places.end ? place_of_name(r, word, tree) : r->at.loc;
    size_t place = sire_map_get(&r->innermost, sire_key(word)).number;
    if (place) {
        local *found = &r->locals.items[place - 1];
        found->used = true;
        return (reading){sire_new_ref(r->program, found->var, loc),
                         sire_nat(r->locals.count - place)};
    }
    sire_value binding = sire_tab_get(r->state[STATE_SCOPE], name);
    if (binding && !is_lost(r, name))
        return refer_to(r, binding, tree, loc);
    reject_name(r, tree, "unknown name", name, r->state[STATE_SCOPE], true);
    return read_on(r) ? constant(r, sire_nat(0), SIRE_NAT_DECIMAL) : nothing;
}

/* ---- Leaves ---- */

static reading read_text_block(sire_reader *r, rex line)
{
    sire_text text = {0};
    for (; line.style == REX_LINE; line = rex_open(&r->maker, line.heir)) {
        sire_nat_bytes(line.text, &text);
        if (!line.heir)
            break;
        sire_text_putc(&text, '\n');
    }
    sire_value value = sire_nat_from_bytes(text.bytes, text.length);
    free(text.bytes);
    return line.style == REX_LINE
               ? constant(r, value, SIRE_NAT_STRING)
               : rejected(reject(r, line.whole, "only another line may follow a } string"));
}

/* What is no plain name, number or string is for the macro '#', as #leaf or (leaf # heir). */
static reading read_leaf(sire_reader *r, const rex *leaf)
{
    sire_value key = NULL;
    key_kind kind = classify(r, leaf, &key);
    if (kind == NAME)
        return read_name(r, key, leaf->whole);
    if (kind != NO_KEY)
        return constant(r, key, kind == NUMBER ? SIRE_NAT_DECIMAL : SIRE_NAT_STRING);
    sire_value hash = sire_string("#");
    if (!find_macro(r, hash))
        return rejected(
            reject(r, leaf->whole, "%s needs the macro '#', which is not in scope",
                   leaf->heir ? "juxtaposition" : "this word is no name or number, and"));
    rex bare = {leaf->style, .text = leaf->text};
    sire_value sons[] = {leaf->heir ? rex_make(&r->maker, bare, r->at.loc) : leaf->whole,
                         leaf->heir};
    rex call = {leaf->heir ? REX_INFIX : REX_PREFIX, NULL, hash, sire_row(sons, leaf->heir ? 2 : 1),
                NULL};
    return read_expr(r, rex_make(&r->maker, call, r->at.loc));
}

/* ---- Runes ---- */

/* Applies the first of the node's first `count` kids to the others. */
static reading read_kids_as_call(sire_reader *r, const rex *node, size_t count)
{
    reading call = read_expr(r, rex_kid(node, 0));
    if (!call.expr)
        return nothing;
    bool is_rebuilt = r->places.end && !rex_location(&r->maker, node->whole);
    call.expr = sire_new_call(r->program, call.expr, NULL, count - 1,
                              is_rebuilt ? call.expr->loc : r->at.loc);
    for (size_t i = 1; i < count; i++) {
        reading arg = read_expr(r, rex_kid(node, i));
        if (!arg.expr)
            return nothing;
        call.expr->call.args[i - 1] = arg.expr;
        call.noun = tagged('A', call.noun, arg.noun);
    }
    return call;
}

static reading read_call(sire_reader *r, const rex *node)
{
    return read_kids_as_call(r, node, rex_kid_count(node));
}

static reading read_mark(sire_reader *r, const rex *node)
{
    reading inner = read_expr(r, rex_kid(node, 0));
    if (!inner.expr)
        return nothing;
    return (reading){sire_new_mark(r->program, inner.expr, r->at.loc),
                     tagged('M', inner.noun, NULL)};
}

static reading close_let(sire_reader *r, sire_var *let, reading value, reading body)
{
    pop_locals(r, r->locals.count - 1);
    if (!body.expr)
        return nothing;
    let->value = value.expr;
    return (reading){sire_new_block(r->program, &let, 1, body.expr, r->at.loc),
                     tagged('L', value.noun, body.noun)};
}

reading read_value_of(sire_reader *r, sire_value name, sire_value tree)
{
    pending_name pending = {name, r->pending};
    r->pending = &pending;
    reading value = read_expr(r, tree);
    r->pending = pending.outer;
    return value;
}

static reading read_let(sire_reader *r, const rex *node)
{
    sire_value name = read_key(r, rex_kid(node, 0));
    reading value = name ? read_value_of(r, name, rex_kid(node, 1)) : nothing;
    if (!value.expr)
        return nothing;
    sire_var *let = new_binder(r, SIRE_LET, name, rex_kid(node, 0));
    push_local(r, let);
    return close_let(r, let, value, read_expr(r, rex_kid(node, 2)));
}

/* (^ f _ x) binds its last kid to `_`, and is the call of the others. */
static reading read_ket(sire_reader *r, const rex *node)
{
    size_t last = rex_kid_count(node) - 1;
    reading value = read_expr(r, rex_kid(node, last));
    if (!value.expr)
        return nothing;
    sire_var *let = new_binder(r, SIRE_LET, sire_string("_"), NULL);
    push_local(r, let);
    return close_let(r, let, value, read_kids_as_call(r, node, last));
}

static bool collect_equations(sire_reader *r, sire_value tree, sire_values *names,
                              sire_values *values)
{
    while (tree) {
        rex equation = rex_open(&r->maker, tree);
        if (!rex_has_rune(&equation, "=") || sire_row_length(equation.sons) != 2)
            return reject(r, tree, "expected (= name value) under '@@'");
        sire_values_push(names, rex_kid(&equation, 0));
        sire_values_push(values, rex_kid(&equation, 1));
        tree = equation.heir;
    }
    return true;
}

/* The first binder of a group is the innermost. */
static reading read_letrec(sire_reader *r, const rex *node)
{
    sire_values names = {0};
    sire_values values = {0};
    if (!collect_equations(r, rex_kid(node, 0), &names, &values))
        return nothing;
    size_t outer = r->locals.count;
    sire_expr *block = sire_new_block(r->program, NULL, names.count, NULL, r->at.loc);
    for (size_t i = names.count; i-- > 0;) {
        sire_var *let = new_binder(r, SIRE_LETREC, read_key(r, names.items[i]), names.items[i]);
        let->joins_group = i > 0;
        block->block.lets[i] = let;
        push_local(r, let);
    }
    for (size_t i = 0; i < values.count; i++) {
        reading value = read_expr(r, values.items[i]);
        block->block.lets[i]->value = value.expr;
        values.items[i] = value.noun;
    }
    reading body = read_expr(r, rex_kid(node, 1));
    pop_locals(r, outer);
    if (!body.expr)
        return nothing;
    block->block.result = body.expr;
    return (reading){block, tagged('R', sire_row(values.items, values.count), body.noun)};
}

reading read_function(sire_reader *r, const signature *head, sire_value body_tree)
{
    size_t arity = rex_kid_count(&head->list) - head->first_param;
    if (arity == 0)
        return rejected(reject(r, head->list.whole, "a function needs at least one parameter"));
    size_t outer = r->locals.count;
    sire_var *self = new_binder(r, SIRE_SELF, head->name, NULL);
    sire_expr *e = sire_new_fn(r->program, self, NULL, arity, NULL, r->at.loc);
    push_local(r, self);
    for (size_t i = 0; i < arity; i++) {
        sire_value param = rex_kid(&head->list, head->first_param + i);
        e->fn->params[i] = new_binder(r, SIRE_PARAM, read_key(r, param), param);
        push_local(r, e->fn->params[i]);
    }
    e->loc = place_of_function(r, e->fn->params[0], outer > 0);
    reading body = read_expr(r, body_tree);
    bool recursive = r->locals.items[outer].used;
    pop_locals(r, outer);
    if (!body.expr)
        return nothing;
    e->fn->tag = sire_keep(r->program, head->tag);
    e->fn->pinned = head->pinned;
    e->fn->always_inline = head->always_inline;
    e->fn->body = body.expr;
    sire_value fields[] = {sire_nat('F'),
                           sire_nat(head->pinned),
                           sire_nat(head->always_inline),
                           sire_nat(recursive),
                           head->tag,
                           sire_nat(arity),
                           body.noun};
    return (reading){e, sire_row(fields, SIRE_COUNT(fields))};
}

bool read_signature(sire_reader *r, sire_value tree, signature *out)
{
    *out = (signature){.list = rex_open(&r->maker, tree), .first_param = 1};
    if (!rex_has_rune(&out->list, "|") || rex_kid_count(&out->list) == 0)
        return reject(r, tree, "expected a name and parameters, as in (f x y)");
    rex name = rex_open(&r->maker, rex_kid(&out->list, 0));
    out->always_inline = rex_has_rune(&name, "**") && rex_kid_count(&name) == 1;
    out->name = out->tag = read_key(r, out->always_inline ? rex_kid(&name, 0) : name.whole);
    return out->name != NULL;
}

/* With three kids, the first is the tag. */
static reading read_tagged_function(sire_reader *r, const rex *node, signature *head)
{
    size_t count = rex_kid_count(node);
    head->tag = count == 3 ? read_key(r, rex_kid(node, 0)) : head->tag;
    return head->tag ? read_function(r, head, rex_kid(node, count - 1)) : nothing;
}

static reading read_named_function(sire_reader *r, const rex *node)
{
    signature head;
    if (!read_signature(r, rex_kid(node, rex_kid_count(node) - 2), &head))
        return nothing;
    head.pinned = has_builtin_rune(node, "??");
    return read_tagged_function(r, node, &head);
}

static reading read_lambda(sire_reader *r, const rex *node)
{
    sire_value params = rex_kid(node, rex_kid_count(node) - 2);
    signature head = {.tag = sire_nat(0), .list = rex_open(&r->maker, params)};
    if (rex_is_leaf(&head.list))
        head.list = (rex){.sons = sire_row(&params, 1)};
    else if (!rex_has_rune(&head.list, "|"))
        return rejected(reject(r, params, "expected parameters, as in x or (x y)"));
    return read_tagged_function(r, node, &head);
}

/* .name, or module.name for any export of a loaded module. */
static reading read_reference(sire_reader *r, const rex *node)
{
    sire_value first = read_key(r, rex_kid(node, 0));
    if (!first || rex_kid_count(node) == 1)
        return first ? read_name(r, first, rex_kid(node, 0)) : nothing;
    sire_value name = read_key(r, rex_kid(node, 1));
    sire_value exports = name ? module_exports(r, first, rex_kid(node, 0)) : NULL;
    sire_value binding = exports ? sire_tab_get(exports, name) : NULL;
    if (exports && !binding)
        reject_name(r, rex_kid(node, 1), "that module does not export", name, exports, false);
    return binding ? refer_to(r, binding, node->whole, r->at.loc) : nothing;
}

typedef struct {
    const char *rune;
    reading (*read)(sire_reader *, const rex *);
    size_t fewest_kids, most_kids;
    const char *example;
} builtin;

static const builtin builtins[] = {
    {"|", read_call, 1, SIZE_MAX, "(f x y)"},
    {"-", read_call, 1, SIZE_MAX, "f-x-y"},
    {"@", read_let, 3, 3, "(@ name value body)"},
    {"&", read_lambda, 2, 3, "(& (x y) body)"},
    {"?", read_named_function, 2, 3, "(? (f x y) body)"},
    {"??", read_named_function, 2, 3, "(\?\? (f x y) body)"},
    {"^", read_ket, 2, SIZE_MAX, "(^ f _ value)"},
    {"**", read_mark, 1, 1, "**f"},
    {"@@", read_letrec, 2, 2, "(@@ (= name value) body)"},
    {".", read_reference, 1, 2, "module.name"},
};

bool has_builtin_rune(const rex *node, const char *rune)
{
    uint64_t text = 0;
    uint64_t wanted = 0;
    sire_nat_fits(sire_string(rune), &wanted);
    return rex_is_node(node) && sire_nat_fits(node->text, &text) &&
           (text == wanted || text == (wanted << 8 | '#'));
}

static const builtin *find_builtin(const rex *node)
{
    for (size_t i = 0; i < SIRE_COUNT(builtins); i++)
        if (has_builtin_rune(node, builtins[i].rune))
            return &builtins[i];
    return NULL;
}

static reading read_node(sire_reader *r, const rex *node)
{
    sire_value macro = find_macro(r, node->text);
    if (macro) {
        sire_value expansion = expand_macro(r, macro, node);
        return expansion ? read_expr(r, expansion) : nothing;
    }
    const builtin *form = find_builtin(node);
    if (!form)
        return rejected(reject_name(r, node->whole, "no macro in scope defines the rune",
                                    node->text, r->state[STATE_SCOPE], true));
    size_t count = rex_kid_count(node);
    if (count < form->fewest_kids || count > form->most_kids)
        return rejected(reject(r, node->whole, "'%s' has %zu part%s here, but its form is %s",
                               form->rune, count, count == 1 ? "" : "s", form->example));
    return form->read(r, node);
}

reading read_expr(sire_reader *r, sire_value tree)
{
    position outer = r->at;
    reading result = nothing;
    if (!descend(r, tree))
        return nothing;
    rex opened = rex_open(&r->maker, tree);
    if (opened.style == REX_EMBED)
        result = constant(r, opened.text, SIRE_NAT_GUESS);
    else if (opened.style == REX_LINE)
        result = read_text_block(r, opened);
    else if (rex_is_leaf(&opened))
        result = read_leaf(r, &opened);
    else if (rex_is_node(&opened))
        result = read_node(r, &opened);
    else
        reject(r, NULL, "this is not a Rex tree");
    r->at = outer;
    return result;
}
