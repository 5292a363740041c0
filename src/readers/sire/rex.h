/* Rex, the tree syntax of Sire. A tree is held as the PLAN value that macros see. */
#ifndef SOURCE_REX_H
#define SOURCE_REX_H

#include <sire/ir.h>

typedef enum {
    REX_EMBED, /* a PLAN value, which only macros can write */
    REX_WORD,
    REX_TEXT,
    REX_LINE,
    REX_OPEN,   /* | a b */
    REX_NEST,   /* (| a b) */
    REX_INFIX,  /* (a | b) */
    REX_PREFIX, /* |a */
    REX_SHUT,   /* a|b */
    REX_MALFORMED
} rex_style;

typedef struct {
    rex_style style;
    sire_value whole;
    sire_value text; /* a leaf's text, a node's rune, or the embedded value */
    sire_value sons; /* a node's row */
    sire_value heir; /* or NULL */
} rex;

/* Makes trees, and remembers where in the source each came from. It must lie where the collector
 * looks. */
typedef struct {
    sire_value constructors[REX_MALFORMED];
    sire_value earlier[REX_MALFORMED]; /* equal ones, with which older trees were made */
    sire_map locations;
    sire_values located; /* keeps the keys of `locations` from being reused */
} rex_maker;

void rex_maker_start(rex_maker *maker);
void rex_forget_locations(rex_maker *maker);
/* 0 for a tree that a macro made. */
sire_loc rex_location(const rex_maker *maker, sire_value tree);
/* The first tree from the source with this word or rune, or NULL. */
sire_value rex_find_located(rex_maker *maker, sire_value text);
/* Ignores `whole`. */
sire_value rex_make(rex_maker *maker, rex parts, sire_loc loc);
rex rex_open(rex_maker *maker, sire_value tree);

static inline bool rex_is_node(const rex *r)
{
    return r->style >= REX_OPEN && r->style <= REX_SHUT;
}

static inline bool rex_is_leaf(const rex *r)
{
    return r->style >= REX_WORD && r->style <= REX_LINE;
}

bool rex_has_rune(const rex *r, const char *rune);

/* A node's kids are its sons and then its heir. */
size_t rex_kid_count(const rex *node);
sire_value rex_kid(const rex *node, size_t index);

typedef struct {
    sire_context *context;
    const sire_source *source;
    rex_maker *maker;
    size_t at; /* where the next line starts */
    bool failed;
} rex_reader;

/* The next top-level block. NULL at the end of the source, or after reporting an error. */
sire_value rex_next_block(rex_reader *reader);

#endif
