/* The C back end. program.c finds what is reachable and writes the entry points and tables,
 * and version.c writes the bodies. */
#ifndef EMIT_C_H
#define EMIT_C_H

#include <sire/plugin.h>
#include <sire/settings.h>

typedef struct {
    sire_context *context;
    sire_program *program;
    sire_text *out;
    sire_values constants;
    sire_map constant_numbers; /* one more than an index */
    size_t counted, lines;     /* the lines in so many bytes of `out` */
    sire_map settled;          /* the functions that never give a thunk or a pending call */
    sire_map consumers;        /* functions, and promises, that may end in a loop over a stream */
    sire_map traits;           /* by version */
    sire_map parts_models;     /* by function */
    sire_ssa parts[2];         /* stand for those of a result */
} c_writer;

size_t constant_number(c_writer *w, sire_value value);
/* Says that the next line is of this place in the source, if it is one. */
void put_line_mark(c_writer *w, sire_loc loc);
/* Says that the next lines are the C's own again. */
void end_line_marks(c_writer *w);
/* A C identifier that is this function's alone. */
void put_function_name(sire_text *out, const sire_global *global);
/* As much of a word as may stand in an identifier. */
void put_identifier(sire_text *out, const sire_word *word);
void put_version_name(sire_text *out, const sire_global *global, const sire_version *version);
void put_version_head(c_writer *w, const sire_global *global, const sire_version *version);
void put_version_body(c_writer *w, const sire_global *global, sire_version *version);

/* ---- traits.c ---- */

typedef enum {
    MAY_CONSUME_STREAM = 1,
    NEEDS_CLEAN_START = 2,
    GIVES_UNBOXED = 4 /* its result is a word, and has no tag */
} trait;

/* Call it on each function before its C is written, and after its callees'. */
void find_traits(c_writer *w, const sire_global *global);
bool has_trait(const c_writer *w, const sire_version *version, trait wanted);
/* Whether it is given a promise that may consume a stream, and goes on afterwards. */
bool may_force_consumer(const c_writer *w, const sire_instr *instr);
/* The same, or it calls such a function. Then all registers are cleared for it. */
bool waits_for_consumer(const c_writer *w, const sire_instr *instr);

/* ---- parts.c ---- */

/* For the globals whose scratch is not 0. */
void find_parts_models(c_writer *w);
/* A `build` like those whose parts the function gives in their place; NULL if it gives none. */
const sire_instr *parts_model(const c_writer *w, const sire_global *global);
bool is_returned_build(const sire_instr *instr);
bool builds_alike(const sire_instr *a, const sire_instr *b);
/* Maps the output of each call that is only taken apart to its callee's model. */
void find_calls_for_parts(c_writer *w, const sire_version *version, sire_map *models);
/* What the use gives when `whole` is like the model: a constant, one of w->parts, or NULL. */
sire_ssa *part_given_by(c_writer *w, const sire_instr *use, const sire_ssa *whole,
                        const sire_instr *model);

/* ---- deaths.c ---- */

/* The variables that outlast a call, by their numbers; none if there are too many. */
typedef struct {
    uint32_t count, numbers[15];
} survivors;

typedef struct {
    size_t width;        /* of a set of variables, in words */
    uint64_t *live;      /* at the start of each block, but for its phis; NULL if it is not known */
    uint64_t *preserved; /* those that are live across some call; then room for one more set */
    bool *waits;         /* for each block: something that may take long comes after its start */
    sire_map last_uses;  /* the inputs after which a variable is to be erased */
    sire_map outlasting; /* by call: one more than an index of `survivors` */
    SIRE_VECTOR(survivors) survivors;
} deaths;

/* Each variable's scratch must be its number. */
deaths find_deaths(const sire_version *version, size_t variable_count);
survivors survivors_of(const deaths *d, const sire_instr *call);
bool dies_at(const deaths *d, const sire_input *input);
bool dies_on_edge(const deaths *d, const sire_block *from, const sire_block *to,
                  const sire_ssa *value);
void free_deaths(deaths *d);

#endif
