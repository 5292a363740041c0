/* The forms of output that -emit chooses between. */
#ifndef EMIT_H
#define EMIT_H

#include "../../src/instruments/instruments.h"

typedef struct {
    sire_program *program;
    sire_global *entry; /* what -entry or -eval names, or NULL */
    const strings *filter;
    const settings *settings;
    bool colour;
} emission;

typedef struct {
    const char *name;
    sire_status (*emit)(const emission *request, sire_text *out);
    const char *default_pipeline; /* when there is no -passes */
    sire_stage stage;             /* that the pipeline must reach */
    bool runs_code;               /* so assertions are checked at any stage */
} emitter;

const emitter *find_emitter(const char *name);

sire_status emit_value(const emission *request, sire_text *out);
sire_status emit_dot(const emission *request, sire_text *out);

sire_status emit_dot_blocks(const emission *request, sire_text *out);
sire_status emit_c(const emission *request, sire_text *out);
sire_status emit_executable(const emission *request, sire_text *out);
/* Appends text to go between the quotes of a DOT label. */
void put_dot_text(sire_text *out, const char *text);

/* The global that -entry names, or else the only #[entry]. NULL after reporting an error. */
sire_global *chosen_entry(const emission *request);
/* Appends .sir text with the terminal's colours. */
void highlight_sir(const sire_text *plain, sire_text *out);

#endif
