/* The state that the lexer, the grammar and name resolution share while .sir is read. */
#ifndef IR_TEXT_READER_H
#define IR_TEXT_READER_H

#include "../../records.h"
#include "../../rule_file.h"
#include "../more.h"
#include "../reprint.h"

#include <sire/cfg.h>

typedef struct {
    const sire_word *word;
    uint32_t number;
    bool binds_nothing; /* it was written %_ */
} written_name;

typedef struct {
    bool pin, always_inline, entry, exact, shared;
    sire_loc loc; /* 0 if there are none */
    sire_value tag;
} attributes;

/* A file that has been imported, or is being read. */
typedef struct {
    uint64_t device, inode;
    bool finished;
} known_file;

typedef SIRE_VECTOR(struct mention *) mention_list;

typedef struct {
    sire_global *global;
    sire_version *version;
    sire_block *block;
    name_table values, labels, versions;
    mention_list of_function, of_version;
    SIRE_VECTOR(sire_input) inputs;
} cfg_reader;

/* A block whose lets are being resolved. */
typedef struct open_block {
    const sire_expr *block;
    uint32_t at;
    const struct open_block *outer;
} open_block;

typedef struct {
    size_t count;
    sire_loc stopped_at;       /* the error that ended the item at hand */
    sire_loc reported_through; /* in the file at hand; not 0 once reading has resumed there */
    sire_loc last_comment;     /* that has had a note */
    bool has_lost_items, has_lost_imports;
    bool is_hopeless;       /* the rest of the file at hand cannot be understood */
    sire_map unknown_names; /* of the item at hand */
    sire_map definitions;   /* by spelt name, where a source with errors defines it */
} reader_errors;

typedef struct {
    sire_program *program;
    sire_context *context;
    sire_stage stage;
    bool failed; /* the item at hand cannot be read to its end */
    reader_errors errors;

    /* The file at hand. */
    const sire_source *source;
    const char *buffer; /* the lexer's copy of its text */
    int first_token;    /* tells the grammar to read a file or an expression */
    size_t import_depth;
    SIRE_VECTOR(known_file) files;

    /* The elements of lists that are not yet complete. The reader lies on the stack, so the
     * collector sees `values`. */
    sire_exprs exprs;
    sire_vars vars;
    sire_values values;
    sire_text bytes;

    name_table locals;
    sire_vars in_scope;
    name_table shared;         /* the values that #[shared] items name */
    const sire_expr *defining; /* the head of the `fn @f` at hand */
    sire_loc defining_at;      /* the name of any definition at hand */
    const open_block *open_block;
    sire_expr *expression;
    cfg_reader cfg;
    sire_globals *hidden; /* NULL unless the text adds to a finished program; see parse_more() */
    rule_file *rules;     /* NULL in a program */
    sire_map rule_names;
    reprinter *reprinter; /* or NULL */
} reader;

/* Runs the lexer and the grammar over a source. */
void reader_run(reader *r, const sire_source *source, bool expression);

/* ---- errors.c ---- */

/* These end the item. reader_error() says whether it reported anything. */
bool reader_error(reader *r, sire_loc loc, const char *format, ...) SIRE_PRINTF(3, 4);
void reader_unknown(reader *r, sire_loc loc, const char *what, const sire_suggestion *suggestion);
void reader_stop(reader *r, sire_loc loc);
/* These do not. */
void reject_unknown_global(reader *r, written_name name, sire_loc loc);
void reject_unknown_local(reader *r, written_name name, sire_loc loc);

/* For a text that is valid, but has a ';' that looks meant to end a statement. */
void warn_of_hidden_statements(sire_context *context, const sire_source *source);
void reader_end_item(reader *r);
/* After an item that could not be parsed: moves on to the next, or gives false if there is none. */
bool reader_resume(reader *r, size_t *offset);

/* ---- outline.c ---- */

const char *outline_line_start(const char *text, const char *at);
/* The ';' that starts the line's comment, or NULL. */
const char *outline_comment(const char *line);
bool outline_starts_item(const char *line);
/* Maps each spelt name to the place of its first definition, where `text` starts at `start`. */
void outline_definitions(sire_context *context, const char *text, sire_loc start, sire_map *places);

/* ---- lexer.l's helpers, in tokens.c ---- */

bool token_name(reader *r, const char *text, size_t length, sire_loc loc, written_name *name);
/* Takes the text with its quotes, and leaves its bytes in r->bytes. */
bool token_unescape(reader *r, const char *text, size_t length, sire_loc loc);
/* Of a number that goes on over several lines. */
const sire_word *token_join_digits(reader *r, const char *text, size_t length);
void token_reject(reader *r, const char *text, sire_loc loc);

/* ---- parser.y's actions, in actions.c. Each sets r->failed after an error. ---- */

/* Until it is resolved, a variable or global holds its name. */
sire_expr *action_name(reader *r, sire_kind kind, written_name name, sire_loc loc);

static inline written_name unresolved_name(const sire_expr *e)
{
    return (written_name){.word = note_on_node(e)->word, .number = note_on_node(e)->number};
}

sire_var *action_binder(reader *r, written_name name, sire_loc loc);
void action_count(reader *r, const sire_word *key, sire_value amount, sire_loc loc);
void action_let(reader *r, sire_binder kind, sire_expr *value);
sire_expr *action_block(reader *r, size_t lets, sire_expr *result, sire_loc loc);
sire_expr *action_call(reader *r, sire_expr *callee, size_t count);
sire_expr *action_constant(reader *r, sire_nat_style style, sire_loc loc);
sire_expr *action_fn(reader *r, attributes attrs, size_t arity, size_t captures, sire_expr *body,
                     sire_loc loc);
/* It has no body yet. */
sire_expr *action_local_fn(reader *r, attributes attrs, size_t arity, size_t captures,
                           sire_loc loc);
void action_attribute(reader *r, attributes *attrs, const sire_word *word, bool has_value,
                      sire_loc loc);

void action_named_value(reader *r, written_name name, sire_loc loc);
void action_pin(reader *r);
void action_law(reader *r, sire_loc loc);
void action_app(reader *r, size_t count, sire_loc loc);
void action_row(reader *r, size_t count);

/* ---- The same for data, in data_actions.c ---- */

void action_bar(reader *r, const sire_word *bytes, sire_loc loc);
/* Their keys may come in any order. */
void action_set(reader *r, size_t count, sire_loc loc);
void action_tab(reader *r, size_t count, sire_loc loc);
sire_expr *action_row_code(reader *r, size_t count, sire_loc loc);
sire_expr *action_tab_code(reader *r, size_t count, sire_loc loc);

/* ---- The same for the cfg stage, in cfg_actions.c. Inputs wait in r->cfg.inputs. ---- */

void cfg_start_function(reader *r, attributes attrs, sire_loc loc);
void cfg_end_function(reader *r);
void cfg_start_version(reader *r, bool is_promise, written_name name, sire_loc loc);
void cfg_take_params(reader *r, size_t count);
void cfg_end_version(reader *r);
sire_block *cfg_label(reader *r, written_name name, sire_loc loc);
void cfg_start_block(reader *r, written_name name, sire_loc loc);
sire_type cfg_type(reader *r, const sire_word *word, sire_loc loc);
sire_ssa *cfg_define(reader *r, written_name name, sire_type type, sire_loc loc);
sire_ssa *cfg_variable(reader *r, written_name name, sire_loc loc);
sire_ssa *cfg_global(reader *r, written_name name, sire_loc loc);
sire_instr *cfg_instr(reader *r, sire_op op, size_t count, sire_loc loc);
sire_instr *cfg_intrinsic(reader *r, const sire_word *word, size_t count, sire_loc loc);
sire_instr *cfg_promise(reader *r, written_name name, size_t count, sire_loc loc);
sire_instr *cfg_call(reader *r, size_t count, sire_loc loc);
void cfg_free_reader(cfg_reader *c);

/* ---- Items, in items.c ---- */

void item_end(reader *r);
void item_target(reader *r, const sire_word *word, sire_loc loc);
void item_stage(reader *r, const sire_word *word, sire_loc loc);
/* `is_fn` if the item was written `fn @f`. */
void item_define(reader *r, attributes attrs, written_name name, sire_loc loc, sire_expr *code,
                 bool is_fn);
void item_assert(reader *r, sire_expr *left, sire_expr *right, sire_loc loc);
void item_import(reader *r, const sire_word *path, sire_loc loc);

/* ---- Rules, in rule_actions.c. Conditions wait in r->exprs. ---- */

void rule_condition(reader *r, const sire_word *word, written_name param, sire_loc loc,
                    sire_loc param_loc);
/* `sides` is the pattern and its replacement. */
void item_rule(reader *r, const sire_word *name, sire_loc loc, size_t arity, size_t conditions,
               sire_expr *const sides[2]);
/* What stands for a name until the rules are bound to a program. */
sire_global *rule_global(reader *r, written_name name, sire_loc loc);
/* For any other item: gives true after reporting that it does not belong. */
bool rejects_in_rules(reader *r, sire_loc loc);

/* ---- resolve.c ---- */

/* Points each name in closed code at its binder or global. */
void resolve_names(reader *r, sire_expr *code);
const char *spell_name(reader *r, char sigil, written_name name);

#endif
