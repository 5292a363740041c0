/* What the files that write one version share. A variable's scratch is its number, and a block's
 * says whether it is general code. */
#ifndef EMIT_C_FUNCTION_H
#define EMIT_C_FUNCTION_H

#include "c.h"

typedef struct {
    c_writer *w;
    sire_text *out;
    const sire_global *global;
    const sire_version *version;
    bool is_general; /* the block at hand runs only after a checkpoint has failed */
    deaths deaths;
    const sire_instr *model; /* of the parts that it gives, or NULL */
    sire_map received;       /* by variable: the model of the parts that it is held as */
    SIRE_VECTOR(const sire_ssa *) variables; /* by number */
} function;

static inline void put(const function *f, const char *text)
{
    sire_text_puts(f->out, text);
}

/* ---- expressions.c ---- */

void put_variable(sire_text *out, const sire_ssa *value);
/* The one that says whether the variable is owned. */
void put_flag(const function *f, const sire_ssa *value);
const sire_instr *held_as_parts(const function *f, const sire_ssa *value);
void put_second_part(const function *f, const sire_ssa *value);
void put_operand(const function *f, const sire_ssa *value, bool unboxed);
/* A template is the text of a sire_c_code. */
void put_template(const function *f, const char *template, const sire_instr *instr);
void put_expression(const function *f, const sire_instr *instr);

/* ---- version.c ---- */

const char *result_type(const c_writer *w, const sire_global *global, const sire_version *version);
void put_head(c_writer *w, const sire_global *global, const sire_version *version,
              const char *suffix);
void put_label(const function *f, const sire_block *block);

/* ---- restarts.c ---- */

typedef struct {
    const sire_block *loop; /* its first block; NULL if the version is not restarted */
    sire_strings carried;   /* the C variables that are live there */
} restart;

/* Goes between the version's head and its body. */
void put_clean_start(const function *f, bool restarts);
/* Goes after the declarations. */
restart put_resumption(const function *f);
/* Goes after the label of the loop. */
void put_suspension(const function *f, const restart *r);

#endif
