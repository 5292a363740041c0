/* Rewrite rules, for a pass that is easier to write as rules than as C. docs/rules.md has their
 * syntax, and plugins/optimise/rules.c is the shortest such pass. */
#ifndef SIRE_RULES_H
#define SIRE_RULES_H

#include <sire/pass.h>

SIRE_BEGIN_DECLARATIONS

typedef struct sire_rules sire_rules;

typedef enum sire_rule_flags {
    SIRE_RULES_SKIP_UNKNOWN =
        1,                 /* a rule that names no global of the program is idle, not an error */
    SIRE_RULES_NO_LETS = 2 /* a pattern matches only code that is written in its place */
} sire_rule_flags;

/* The rules of a file, bound to the globals of the run's program. Call it when the run starts, and
 * free them when it finishes. Under -verify-exec it also tests each. Gives NULL after reporting an
 * error and failing the run. */
SIRE_API sire_rules *sire_load_rules(sire_run *run, const char *path, unsigned flags);
/* The same for a file of the installation's folder `rules`, which every program suits. */
SIRE_API sire_rules *sire_load_shipped_rules(sire_run *run, const char *name, unsigned flags);
SIRE_API void sire_free_rules(sire_rules *rules);
/* Rewrites run->global from the leaves up, and each replacement in turn, until no rule applies. */
SIRE_API void sire_apply_rules(sire_rules *rules);
/* The same for one node of it, as in a pass's `rewrite`. The rules must be loaded with
 * SIRE_RULES_NO_LETS, and have no conditions but constant, word and nat. */
SIRE_API sire_expr *sire_apply_rules_to(sire_rules *rules, sire_expr *e);

SIRE_END_DECLARATIONS

#endif
