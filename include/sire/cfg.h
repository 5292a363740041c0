/* The cfg stage: typed SSA, on the way to C. docs/native.md has its syntax and meaning.
 *
 * At this stage each global's code is its value. A global whose value is a law may also have
 * *versions*, which compute what that law does. Version 1 is the baseline and takes any arguments;
 * the others take words in some places. The bodies of its suspended computations are in the same
 * list, marked as promises. */
#ifndef SIRE_CFG_H
#define SIRE_CFG_H

#include <sire/ir.h>

SIRE_BEGIN_DECLARATIONS

/* ---- Types: nothing < word < nat < any, nothing < row < any, nothing < fn(N) < any ---- */

typedef enum sire_type_kind {
    SIRE_TYPE_NOTHING,
    SIRE_TYPE_WORD, /* a nat below 2^63, which native code holds unboxed */
    SIRE_TYPE_NAT,
    SIRE_TYPE_ROW,
    SIRE_TYPE_FN,
    SIRE_TYPE_ANY
} sire_type_kind;

typedef struct sire_type {
    sire_type_kind kind;
    bool lazy;      /* lazy?(T): it may still be suspended */
    uint32_t arity; /* of a SIRE_TYPE_FN */
} sire_type;

#define SIRE_WORD_TYPE ((sire_type){SIRE_TYPE_WORD, false, 0})
#define SIRE_ANY_TYPE ((sire_type){SIRE_TYPE_ANY, false, 0})
#define SIRE_LAZY_TYPE ((sire_type){SIRE_TYPE_ANY, true, 0})

SIRE_API bool sire_is_subtype(sire_type a, sire_type b);
SIRE_API sire_type sire_join_types(sire_type a, sire_type b);
SIRE_API void sire_print_type(sire_type type, sire_text *out);

static inline bool sire_is_word_type(sire_type type)
{
    return type.kind == SIRE_TYPE_WORD && !type.lazy;
}

/* ---- Instructions ---- */

/* <sire/operations.h> has sire_op, and docs/native.md what each instruction means. */

typedef struct sire_block sire_block;

/* A variable, or a constant. */
typedef struct sire_ssa {
    sire_type type;
    bool owned; /* nothing else points at it, until an input shares it */
    const sire_word *word;
    sire_value constant;
    sire_global *global; /* whose value the constant is, or NULL */
    sire_slot scratch;   /* the running pass's own */
    struct {
        sire_block *block;
        uint32_t position, stamp, number;
    } library;
} sire_ssa;

typedef struct sire_input {
    sire_ssa *value;
    sire_block *from; /* of a phi */
    bool consumed;    /* this is an owned value's last use, and takes its ownership */
} sire_input;

typedef struct sire_instr {
    sire_op op;
    bool is_tail; /* a call whose result is returned */
    sire_loc loc;
    sire_ssa *output;
    sire_input *inputs;
    uint32_t count;
    sire_global *callee;
    struct sire_version *promise;
    sire_block *targets[2];
    struct sire_instr *next;
} sire_instr;

/* Its phis come first, and its last instruction alone ends it. */
struct sire_block {
    const sire_word *word;
    sire_instr *first, *last;
    sire_block *next;
    /* Set by sire_order_blocks(). */
    uint32_t index, predecessor_count;
    sire_block *dominator;
    sire_slot scratch;
    struct {
        uint32_t stamp, enter, leave, number;
    } library;
};

typedef struct sire_version {
    bool is_promise;
    uint32_t number; /* from 1, in the order of the list */
    sire_loc loc;
    sire_ssa **params;
    uint32_t param_count;
    sire_block *entry, *last_block;
    struct sire_version *next;
    sire_slot scratch;
    bool gives_owned; /* of a baseline: the last answer of sire_gives_owned() */
    sire_type result; /* once evaluated, as sire_find_results() last found it */
} sire_version;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first arguments are names to declare */
#define SIRE_EACH_INSTR(block, instr, version)                             \
    for (sire_block *block = (version)->entry; block; block = block->next) \
        for (sire_instr *instr = block->first; instr; instr = instr->next)
/* NOLINTEND(bugprone-macro-parentheses) */

/* ---- Building ---- */

/* A version with no parameters or blocks yet, added after `last`, or as the first if that is NULL.
 */
SIRE_API sire_version *sire_add_version(sire_program *program, sire_global *global,
                                        sire_version *last);
SIRE_API sire_block *sire_add_block(sire_program *program, sire_version *version,
                                    const sire_word *word);
SIRE_API sire_ssa *sire_new_ssa(sire_program *program, sire_type type, const sire_word *word);
/* `global` is the one whose value this is, or NULL. */
SIRE_API sire_ssa *sire_new_ssa_const(sire_program *program, sire_value value, sire_global *global);
/* Appends an instruction with no output yet. With NULL for `inputs`, the caller fills them in. */
SIRE_API sire_instr *sire_add_instr(sire_program *program, sire_block *block, sire_op op,
                                    sire_ssa *const *inputs, size_t count);
SIRE_API void sire_add_input(sire_program *program, sire_instr *instr, sire_ssa *value,
                             sire_block *from);
/* Removes each instruction for which `is_dead` gives true. */
SIRE_API void sire_remove_instrs(sire_version *version,
                                 bool (*is_dead)(void *data, sire_instr *instr), void *data);

/* ---- Editing. None of these keeps ownership, so use them before the `ownership` pass. ---- */

/* Puts an instruction before another of the block, with that one's location. If it has an output,
 * that is a new variable of the narrowest type. */
SIRE_API sire_instr *sire_insert_instr(sire_program *program, sire_block *block, sire_instr *before,
                                       sire_op op, sire_ssa *const *inputs, size_t count);
/* It must not be the block's last. It keeps its own `next`, so a loop may remove the one it is at.
 */
SIRE_API void sire_remove_instr(sire_block *block, sire_instr *instr);
SIRE_API void sire_replace_uses(sire_version *version, const sire_ssa *old, sire_ssa *replacement);
/* Turns a `br` or `cp` into a `goto` to its other target, and takes the edge out of the phis that
 * it led to. False if the block ends otherwise. Call sire_order_blocks() after the last such
 * change, to drop the blocks that are no longer reached. */
SIRE_API bool sire_remove_edge(sire_block *from, unsigned index);
/* Moves what follows the instruction to a new block, and gives that. The caller ends the old one.
 */
SIRE_API sire_block *sire_split_block(sire_program *program, sire_version *version,
                                      sire_block *block, sire_instr *after, const sire_word *word);
/* Whether the ownership of any value has been worked out, so that it is too late for these. */
SIRE_API bool sire_has_owners(const sire_version *version);

/* ---- Asking ---- */

typedef SIRE_VECTOR(sire_block *) sire_blocks;

/* Appends the source of each edge that leads to the block. */
SIRE_API void sire_find_predecessors(const sire_version *version, const sire_block *block,
                                     sire_blocks *out);
/* The narrowest type that the instruction's output is sure to have. */
SIRE_API sire_type sire_output_type(const sire_instr *instr);
SIRE_API bool sire_ends_block(const sire_instr *instr);
/* Sets `result` of each version from its ways out. Do the earlier globals first. */
SIRE_API void sire_find_results(const sire_global *global);
/* What those results show of a call of a global. Its output may have this type, or a wider one. */
SIRE_API sire_type sire_call_type(const sire_instr *call);
/* The value that the instruction is sure to give, or NULL. `makers` maps variables to the
 * instructions that define them; it need not have all. */
SIRE_API sire_ssa *sire_fold_instr(sire_program *program, const sire_instr *instr,
                                   const sire_map *makers);

/* The last version of the callee that the inputs' types are sure to suit; NULL if a later one
 * might suit too. */
SIRE_API const sire_version *sire_certain_version(const sire_instr *call);
/* Puts the blocks in reverse postorder, drops those that nothing reaches along with their inputs
 * to phis, and finds dominators. */
SIRE_API void sire_order_blocks(sire_version *version);
SIRE_API bool sire_dominates(const sire_block *a, const sire_block *b);
/* Appends, in order, the globals whose versions the value can come to run. */
SIRE_API void sire_find_reached_versions(const sire_program *program, sire_value root,
                                         sire_globals *out);
/* Whether no run uses the input's value after this use of it. */
SIRE_API bool sire_is_last_use(const sire_block *block, const sire_instr *instr,
                               const sire_input *input);

/* If the instruction selects a fixed part of its last input: the least length that has that part.
 * Else 0. */
SIRE_API uint32_t sire_length_needed(const sire_instr *instr);

/* A promise that only evaluates the operands of one instruction, and gives its result. */
typedef struct sire_plain_promise {
    sire_op op;            /* SIRE_OP_NONE if it is any other */
    sire_ssa *operands[2]; /* inputs of the `prom`, or constants; the second may be NULL */
    bool forces_second_first;
    int selection; /* the runtime's number for it, if it selects from the last operand; else -1 */
} sire_plain_promise;

SIRE_API sire_plain_promise sire_plain_promise_of(const sire_instr *prom);

/* Whether ownership can pass by that input: to the output, to an owned parameter, or to the caller.
 */
SIRE_API bool sire_can_consume(const sire_instr *instr, uint32_t index);
/* Whether a call of it may give an owned value: it ends only in `return` and in calls of such
 * functions, and one of its ways out consumes. Ask of the earlier globals first. */
SIRE_API bool sire_gives_owned(const sire_global *global);

/* Hands over the text of each block of each version, in order. */
SIRE_API void sire_print_blocks(sire_context *context, const sire_global *global,
                                void (*take)(void *data, const sire_version *version,
                                             const sire_block *block, const char *text),
                                void *data);

/* ---- Running ---- */

/* Whether it is a query that calls a global on one constant. Such a one may stay a call at the cfg
 * stage, and then runs on the versions. */
static inline bool sire_is_deferred(const sire_global *global)
{
    const sire_expr *e = global->code;
    return global->item->kind == SIRE_QUERY && e->kind == SIRE_CALL && e->call.count == 1 &&
           e->call.callee->kind == SIRE_GLOBAL && e->call.callee->global->is_derived &&
           e->call.args[0]->kind == SIRE_CONST;
}

/* Until it is detached, the evaluator runs each global's versions in the place of its law. The
 * program must not change meanwhile. With `checks`, a cast that does not hold ends the evaluation.
 */
typedef struct sire_attachment sire_attachment;
SIRE_API sire_attachment *sire_attach_versions(sire_program *program, bool checks);
SIRE_API void sire_detach_versions(sire_attachment *a);

SIRE_END_DECLARATIONS

#endif
