/* A file of rewrite rules, as it is written. src/rules binds it to a program and applies it. */
#ifndef IR_RULE_FILE_H
#define IR_RULE_FILE_H

#include <sire/ir.h>

/* What a rule may ask of the code that a parameter stands for. */
typedef enum { IF_CONSTANT = 1, IF_WORD = 2, IF_NAT = 4, IF_EVALUATED = 8, IF_ONCE = 16 } condition;

typedef struct {
    const sire_word *name;
    sire_loc loc;
    sire_var **params; /* whose `place` is their index */
    uint32_t param_count;
    uint8_t *conditions; /* a set for each parameter */
    sire_expr *pattern, *replacement;
} written_rule;

typedef struct {
    bool may_share_names; /* and so their counters */
    /* It holds the rules' code, and a global for each name that they use. Such a global has no
     * meaning yet, and its location is that of its first use. */
    sire_program *space;
    SIRE_VECTOR(written_rule) rules;
} rule_file;

/* Reads the source for the target at hand, into a file that has no rules yet. False after reporting
 * an error. */
bool parse_rules(sire_context *context, const sire_source *source, rule_file *file);
void free_rule_file(rule_file *file);

#endif
