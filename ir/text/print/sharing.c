/* Finds the parts of values that repeat, and prints values with those parts named. */
#include "sharing.h"

#include "../../../src/runtime/values/object.h"

#include <stdlib.h>

/* A part is a pin, or a value of at least PART_SIZE nodes outside its own parts. Anything smaller
 * is printed wherever it occurs, and so is a pin below WORTH_A_NAME nodes. */
enum { PART_SIZE = 32, WORTH_A_NAME = 8 };

typedef struct part {
    sire_value value;
    uint64_t hash;
    size_t size, uses;
    struct part **inner;
    size_t inner_count;
    bool defined, named;
    const sire_word *word;
    uint32_t number;
} part;

typedef struct {
    uint64_t hash;
    size_t size;
} summary;

static part *part_of(const sharing *s, sire_value value)
{
    return !is_word(value) && value->noted ? sire_map_get(&s->by_address, sire_key(value)).pointer
                                           : NULL;
}

static summary scan(sharing *s, sire_value value);

static inline void include(sharing *s, summary *whole, sire_value value)
{
    summary piece = is_word(value) ? (summary){word_of(value), 1} : scan(s, value);
    whole->hash = sire_mix(whole->hash, piece.hash);
    whole->size += piece.size;
}

static summary scan_pieces(sharing *s, sire_value value, sire_value_kind kind)
{
    summary whole = {kind, 1};
    if (kind == SIRE_NAT) {
        sire_text bytes = {0};
        sire_nat_bytes(value, &bytes);
        whole = (summary){sire_mix_bytes(0, bytes.bytes, bytes.length), 1 + bytes.length / 8};
        free(bytes.bytes);
    } else if (kind == SIRE_PIN) {
        include(s, &whole, sire_pin_item(value));
    } else if (kind == SIRE_LAW) {
        include(s, &whole, sire_law_name(value));
        include(s, &whole, sire_law_arity(value));
        include(s, &whole, sire_law_body(value));
    } else {
        include(s, &whole, as_app(value)->head);
        const sire_value *args = as_app(value)->args;
        for (size_t i = 0, count = value->count; i < count; i++)
            include(s, &whole, args[i]);
    }
    return whole;
}

/* The parts from `first` on are those inside the value. They count only if the value is new. */
static part *find_part(sharing *s, sire_value value, summary whole, size_t first)
{
    sire_slot *slot = NULL;
    for (uint64_t key = whole.hash | 1; (slot = sire_map_at(&s->by_content, key))->pointer;
         key += 2)
        if (sire_compare(((part *)slot->pointer)->value, value) == 0)
            return slot->pointer;
    part *added = sire_arena_alloc(&s->arena, sizeof *added);
    *added = (part){.value = value, .hash = whole.hash, .size = whole.size};
    added->inner_count = s->pending.count - first;
    added->inner = sire_arena_alloc(&s->arena, added->inner_count * sizeof(part *));
    for (size_t i = 0; i < added->inner_count; i++) {
        added->inner[i] = s->pending.items[first + i];
        added->inner[i]->uses++;
        added->size += added->inner[i]->size < PART_SIZE ? added->inner[i]->size : PART_SIZE;
    }
    return slot->pointer = added;
}

static summary scan(sharing *s, sire_value value)
{
    part *found = part_of(s, value);
    if (!found) {
        size_t first = s->pending.count;
        sire_value_kind kind = kind_of(value);
        summary whole = scan_pieces(s, value, kind);
        if (kind != SIRE_PIN && whole.size < PART_SIZE)
            return whole;
        found = find_part(s, value, whole, first);
        s->pending.count = first;
        sire_map_at(&s->by_address, sire_key(value))->pointer = found;
        value->noted = true;
    }
    SIRE_PUSH(&s->pending, found);
    return (summary){found->hash, 1};
}

void sharing_note(sharing *s, sire_value value, part_list *parts)
{
    if (!is_word(value))
        scan(s, value);
    for (size_t i = 0; i < s->pending.count; i++) {
        s->pending.items[i]->uses++;
        SIRE_PUSH(parts, s->pending.items[i]);
    }
    s->pending.count = 0;
}

/* A pinned law is named after the law. */
static void invent_name(sharing *s, part *p)
{
    sire_value law = kind_of(p->value) == SIRE_PIN ? sire_pin_item(p->value) : p->value;
    sire_text name = {0};
    if (kind_of(law) == SIRE_LAW)
        sire_nat_bytes(to_nat(sire_law_name(law)), &name);
    p->word = sire_intern(s->context, name.bytes, name.length);
    p->word = p->word->is_plain ? p->word : sire_word_of(s->context, "value");
    free(name.bytes);
    void **last = name_slot(&s->last_numbers, p->word, 0);
    p->number = *last ? (uint32_t)(uintptr_t)*last + 1 : 2;
    while (sire_find_global(s->program, p->word, p->number))
        p->number++;
    *last = (void *)(uintptr_t)p->number;
}

void sharing_define(sharing *s, part *p, sire_value owner, part_definer *define, void *data)
{
    if (p->defined)
        return;
    p->defined = true;
    for (size_t i = 0; i < p->inner_count; i++)
        sharing_define(s, p->inner[i], NULL, define, data);
    bool is_owned = owner && part_of(s, owner) == p;
    if (p->uses < 2 || p->size < WORTH_A_NAME || is_owned)
        return;
    invent_name(s, p);
    define(data, p->word, p->number, p->value);
    p->named = true;
}

void sharing_name(sharing *s, sire_value value, const sire_global *global)
{
    part *p = part_of(s, value);
    if (p && !p->named) {
        p->named = true;
        p->word = global->word;
        p->number = global->number;
    }
}

static inline bool spell(const sharing *s, sire_value value, sire_text *out)
{
    const part *p = part_of(s, value);
    if (p && p->named && out) {
        sire_text_putc(out, '@');
        name_spell(out, p->word, p->number);
    }
    return p && p->named;
}

bool sharing_spell(const sharing *s, sire_value value, sire_text *out)
{
    return spell(s, value, out);
}

/* Most of a law is single digits, which take no call. */
static inline bool print_piece(const sharing *s, sire_value value, sire_text *out, size_t limit)
{
    if (!is_word(value) || word_of(value) > 9)
        return sharing_print(s, value, out, limit);
    sire_text_putc(out, (char)('0' + word_of(value)));
    return out->length <= limit;
}

static bool print_app(const sharing *s, sire_value value, sire_text *out, size_t limit)
{
    sire_value head = as_app(value)->head;
    bool as_row = is_row(value);
    const sire_value *args = as_app(value)->args;
    size_t count = value->count;
    sire_text_putc(out, as_row ? '[' : '(');
    bool fits = as_row || print_piece(s, head, out, limit);
    for (size_t i = 0; fits && i < count; i++) {
        if (i > 0 || !as_row)
            sire_text_putc(out, ' ');
        fits = print_piece(s, args[as_row ? count - 1 - i : i], out, limit);
    }
    sire_text_putc(out, as_row ? ']' : ')');
    return fits;
}

bool sharing_print(const sharing *s, sire_value value, sire_text *out, size_t limit)
{
    if (out->length > limit)
        return false;
    sire_value_kind kind = kind_of(value);
    bool fits = true;
    if (spell(s, value, out))
        return true;
    if (kind == SIRE_NAT) {
        sire_format_nat(out, value, SIRE_NAT_GUESS);
    } else if (kind == SIRE_PIN) {
        sire_text_putc(out, '<');
        fits = sharing_print(s, sire_pin_item(value), out, limit);
        sire_text_putc(out, '>');
    } else if (kind == SIRE_APP) {
        fits = print_app(s, value, out, limit);
    } else if (sire_shape_of(value) == SIRE_ROW) {
        sire_text_puts(out, "[]");
    } else {
        sire_text_putc(out, '{');
        if (is_nat(sire_law_name(value)))
            sire_format_nat(out, sire_law_name(value), SIRE_NAT_STRING);
        else
            sharing_print(s, sire_law_name(value), out, limit);
        sire_text_putc(out, ' ');
        sire_format_nat(out, sire_law_arity(value), SIRE_NAT_DECIMAL);
        sire_text_putc(out, ' ');
        fits = sharing_print(s, sire_law_body(value), out, limit);
        sire_text_putc(out, '}');
    }
    return fits;
}

void sharing_free(sharing *s)
{
    sire_arena_free(&s->arena);
    sire_map_free(&s->by_address);
    sire_map_free(&s->by_content);
    name_table_free(&s->last_numbers);
    free(s->pending.items);
}
