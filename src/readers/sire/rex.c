/* Rex trees as PLAN values: each is a partial application of the pinned law <{"##STYLE" n 0}>. */
#include "rex.h"

static const char *const style_names[REX_MALFORMED] = {
    "##EMBD", "##WORD", "##TEXT", "##LINE", "##OPEN", "##NEST", "##INFX", "##PREF", "##SHUT"};

static size_t field_count(rex_style style)
{
    return style == REX_EMBED ? 1 : style <= REX_LINE ? 2 : 3;
}

void rex_maker_start(rex_maker *maker)
{
    *maker = (rex_maker){0};
    for (rex_style style = 0; style < REX_MALFORMED; style++)
        maker->constructors[style] = sire_pin(sire_law(
            sire_string(style_names[style]), sire_nat(field_count(style) + 1), sire_nat(0), 0));
}

void rex_forget_locations(rex_maker *maker)
{
    sire_map_free(&maker->locations);
    maker->located = (sire_values){0};
}

sire_loc rex_location(const rex_maker *maker, sire_value tree)
{
    return (sire_loc)sire_map_get(&maker->locations, sire_key(tree)).number;
}

sire_value rex_make(rex_maker *maker, rex parts, sire_loc loc)
{
    sire_value heir = parts.heir ? parts.heir : sire_nat(0);
    sire_value fields[] = {parts.text, rex_is_node(&parts) ? parts.sons : heir, heir};
    sire_value tree = sire_app(maker->constructors[parts.style], fields, field_count(parts.style));
    sire_map_at(&maker->locations, sire_key(tree))->number = loc;
    sire_values_push(&maker->located, tree);
    return tree;
}

static rex_style place_among(const sire_value *constructors, sire_value head)
{
    rex_style style = 0;
    while (style < REX_MALFORMED && head != constructors[style])
        style++;
    return style;
}

/* Macros have constructors of their own, which are equal to ours. Once one is known, new trees are
 * made with it, so that the macros too find it by its address. */
static rex_style style_of_head(rex_maker *maker, sire_value head)
{
    rex_style style = place_among(maker->constructors, head);
    style = style < REX_MALFORMED ? style : place_among(maker->earlier, head);
    if (style < REX_MALFORMED)
        return style;
    for (style = 0; style < REX_MALFORMED && sire_compare(head, maker->constructors[style]);)
        style++;
    if (style < REX_MALFORMED) {
        maker->earlier[style] = maker->constructors[style];
        maker->constructors[style] = head;
    }
    return style;
}

static rex_style style_of(rex_maker *maker, sire_value tree)
{
    rex_style style =
        sire_kind_of(tree) == SIRE_APP ? style_of_head(maker, sire_app_head(tree)) : REX_MALFORMED;
    return style < REX_MALFORMED && sire_app_count(tree) == field_count(style) ? style
                                                                               : REX_MALFORMED;
}

rex rex_open(rex_maker *maker, sire_value tree)
{
    rex r = {.style = style_of(maker, tree), .whole = tree};
    if (r.style == REX_MALFORMED)
        return r;
    const sire_value *fields = sire_app_args(tree);
    r.text = fields[0];
    if (r.style == REX_EMBED)
        return r;
    sire_value heir = fields[field_count(r.style) - 1];
    r.heir = heir == sire_nat(0) ? NULL : heir;
    r.sons = rex_is_node(&r) ? fields[1] : NULL;
    if (sire_kind_of(r.text) != SIRE_NAT || (r.sons && sire_shape_of(r.sons) != SIRE_ROW))
        r.style = REX_MALFORMED;
    return r;
}

sire_value rex_find_located(rex_maker *maker, sire_value text)
{
    for (size_t i = 0; i < maker->located.count; i++) {
        rex tree = rex_open(maker, maker->located.items[i]);
        if (tree.style != REX_TEXT && sire_compare(tree.text, text) == 0)
            return tree.whole;
    }
    return NULL;
}

bool rex_has_rune(const rex *r, const char *rune)
{
    return rex_is_node(r) && sire_compare(r->text, sire_string(rune)) == 0;
}

size_t rex_kid_count(const rex *node)
{
    return sire_row_length(node->sons) + (node->heir != NULL);
}

sire_value rex_kid(const rex *node, size_t index)
{
    return index < sire_row_length(node->sons) ? sire_row_item(node->sons, index) : node->heir;
}
