/* The revisions of PLAN that programs are compiled for. A pass asks the description what holds, and
 * never which target it is. docs/reaver.md says how the two differ. */
#ifndef SIRE_TARGET_H
#define SIRE_TARGET_H

#include <sire/plan.h>

SIRE_BEGIN_DECLARATIONS

typedef struct sire_target {
    const char *name;
    uint64_t quote;     /* (quote x) in a law's body is the constant x */
    bool nats_are_data; /* a nat never runs, and a row is (0 first ... last) */
    /* Evaluation can read and write, so no pass may change its order. The entry is a procedure. */
    bool has_effects;
    bool is_stored_as_text;   /* as PLAN assembly, and not as a seed */
    sire_op seq;              /* evaluates its first argument, and gives its second */
    const char *library;      /* the folder of its std.sir, in the data directory */
    const char *link_flags;   /* for an executable */
    const char *runtime_name; /* of this description, for generated C */
} sire_target;

/* The default comes first. NULL past the last. */
SIRE_API const sire_target *sire_target_at(size_t index);
/* NULL if there is none. */
SIRE_API const sire_target *sire_find_target(const char *name);

/* Values are built and run by the rules of one target at a time, and must not be used under
 * another. The library changes to a program's target whenever it is given that program. */
SIRE_API void sire_use_target(const sire_target *target);
SIRE_API const sire_target *sire_current_target(void);

/* ---- Operations that are called by name ---- */

/* The operation that (`pinned` (`name` ...)) calls with `count` arguments, or NULL. */
SIRE_API const sire_jet *sire_named_operation(sire_value pinned, sire_value name, size_t count);
/* A pinned law that only makes that call on its parameters. Any such law counts as a jet. */
SIRE_API sire_value sire_wrapper_of(sire_op op);

/* ---- Text and images ---- */

/* Appends the file of a pin in a snapshot, whose SHA-256 is its hash. */
SIRE_API sire_ending sire_pin_text(sire_value pinned, sire_text *out);
/* False if that text holds a string or a name which readers take for something else. */
SIRE_API bool sire_pin_reads_back(sire_value pinned);
/* Appends the pins that are in this one and in no other pin of it. */
SIRE_API sire_ending sire_inner_pins(sire_value pinned, sire_values *out);
/* Appends a value in the form that this release's executables load. */
SIRE_API void sire_save_image(sire_value value, sire_text *out);

/* ---- Procedures ---- */

typedef struct sire_procedure_call {
    size_t size; /* sizeof(sire_procedure_call) */
    sire_strings args;
    const char *file_root; /* the folder whose files it may read, or NULL for none */
} sire_procedure_call;

/* Applies a procedure to the row of its arguments. This alone lets effects happen. */
SIRE_API sire_outcome sire_run_procedure(sire_value procedure, const sire_procedure_call *call,
                                         uint64_t max_steps);

SIRE_END_DECLARATIONS

#endif
