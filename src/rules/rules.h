/* Rewrite rules at work. load.c reads a file, names.c binds its globals to a program, and index.c
 * makes a tree of its patterns. view.c shows code as patterns see it, match.c holds the two
 * together, and apply.c rewrites. check.c tests a rule by itself. */
#ifndef RULES_RULES_H
#define RULES_RULES_H

#include "../../ir/rule_file.h"
#include "../manager/host.h"

#include <sire/known.h>
#include <sire/rules.h>

/* So that each node costs only so much to look at. */
enum { MOST_ARGS = 64, MOST_HOPS = 64 };

/* Beside sire_rule_flags: only the table of operations gives names a meaning. */
enum { RULES_ARE_SHIPPED = 1 << 16 };

/* What an atom is, whichever name it has. At most one field is set, and none for a variable. */
typedef struct {
    const sire_jet *jet;
    sire_value constant;
    sire_global *global;
} symbol;

/* What a name in a rule stands for. */
typedef struct {
    symbol symbol;      /* empty if the program has no such thing */
    sire_global *named; /* the program's global of that name, or NULL */
} meaning;

typedef struct pattern {
    symbol head; /* empty for a parameter */
    uint32_t param;
    uint32_t count;
    struct pattern **args;
} pattern;

typedef struct rule {
    const written_rule *written;
    const pattern *pattern;
    struct rule *next; /* that ends at the same branch */
} rule;

/* Patterns are read from left to right, and those that start alike share their branches. */
typedef struct branch {
    struct branch *anything;
    rule *rules;
} branch;

struct sire_rules {
    sire_run *run;
    unsigned flags;
    const rule_file *file;
    meaning *meanings; /* by the id of a global of the file */
    sire_arena arena;
    sire_arena scratch; /* for one match */
    sire_values alive;
    sire_values samples; /* of check.c */
    branch root;
    sire_map edges; /* by a branch, a symbol and a count */
    bool asks_if_evaluated;

    /* The globals before the one at hand, by address, and their jets by operation. */
    sire_map earlier, earlier_jets;
    const sire_item *last_noted;
};

static inline bool is_symbol(symbol s)
{
    return s.jet || s.constant || s.global;
}

/* ---- load.c ---- */

/* The target's std.sir, as a program of its own; NULL after an error. */
sire_program *standard_library(sire_run *run);

/* ---- names.c ---- */

/* False after reporting a name that means nothing. */
bool bind_names(sire_rules *rules);
void warn_of_doubtful_names(const sire_rules *rules);
/* Of a global, a constant, or a function's name for itself. A global of a rule has its meaning. */
symbol symbol_of(const sire_rules *rules, const sire_expr *atom);
bool same_symbol(symbol a, symbol b);
/* Code for a global of a rule, or NULL if the global at hand cannot refer to it. Outside any, all
 * of the program counts as earlier. */
sire_expr *code_of_name(sire_rules *rules, const sire_global *name, sire_loc loc);

/* ---- view.c ---- */

/* Where an argument lies. */
typedef struct {
    sire_expr **slot;
    sire_var *let; /* the innermost whose value holds it, if the way there passed any */
    bool stays;    /* that value is still needed after a rewrite */
} operand_place;

/* What a match has passed on its way. */
typedef struct {
    sire_exprs blocks; /* whose lets must move out, in order */
    sire_vars spent;   /* the lets that have no other use */
    bool shares_work;  /* one that has is a call that does some */
    uint32_t depth;    /* the functions around the code at hand */
} trail;

/* An atom and its arguments. */
typedef struct {
    const sire_expr *head;
    symbol symbol;
    uint32_t count;
    operand_place *args;
} view;

/* A let's scratch holds how many functions lie around it, and above that, as for any variable, how
 * many of the calls around the code at hand have forced it. */
#define FORCED_ONCE ((uint64_t)1 << 32)

static inline bool is_used_once(const sire_var *var, const trail *t)
{
    return var->uses == 1 && (uint32_t)var->scratch.number == t->depth;
}

/* Its memory is `arena`'s. The symbol is empty if no pattern but a parameter can match. With
 * no trail it only looks, and passes all that a match could. */
view open_code(const sire_rules *rules, sire_arena *arena, operand_place place, trail *t);

/* ---- index.c ---- */

void index_rules(sire_rules *rules);
typedef SIRE_VECTOR(const rule *) rule_list;
/* Appends the rules that may match, in the order of the file. */
void find_candidates(const sire_rules *rules, sire_arena *arena, sire_expr **code,
                     rule_list *found);

/* ---- match.c ---- */

typedef struct {
    trail trail;
    view whole;
    operand_place *bound; /* for each parameter */
    sire_exprs heads;     /* the atoms that the pattern's globals and constants met */
} match;

/* `m` comes with its trail's depth, and may be used again. */
bool match_rule(const sire_rules *rules, sire_arena *arena, const rule *candidate, sire_expr **code,
                match *m);

/* ---- check.c ---- */

/* Fails the run if the rule is wrong. */
void check_rule(sire_rules *rules, const written_rule *written);

#endif
