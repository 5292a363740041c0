/* What globals and programs hold beyond their public parts. */
#ifndef IR_RECORDS_H
#define IR_RECORDS_H

#include "../src/support/context.h"
#include "tree/notes.h"

#include <sire/host.h>

/* Maps a name, which is a word and a number, to a pointer. */
typedef struct {
    void **by_word;
    size_t capacity;
    sire_map numbered;
} name_table;

static inline uint64_t numbered_key(const sire_word *word, uint32_t number)
{
    return (uint64_t)(word ? word->id : 0) << 32 | number;
}

/* For a name that has a number, or that `by_word` has no room for. */
void **name_slot_anew(name_table *table, const sire_word *word, uint32_t number);

static inline void **name_slot(name_table *table, const sire_word *word, uint32_t number)
{
    size_t id = word ? word->id : 0;
    return !number && id < table->capacity ? &table->by_word[id]
                                           : name_slot_anew(table, word, number);
}

static inline void *name_lookup(const name_table *table, const sire_word *word, uint32_t number)
{
    if (number)
        return sire_map_get(&table->numbered, numbered_key(word, number)).pointer;
    size_t id = word ? word->id : 0;
    return id < table->capacity ? table->by_word[id] : NULL;
}

void name_table_free(name_table *table);
/* Appends the name as .sir spells it, without the sigil. */
void name_spell(sire_text *out, const sire_word *word, uint32_t number);

/* Why optimisations must leave a global alone. */
typedef enum __attribute__((packed)) {
    NOT_FROZEN,
    IS_EXACT,
    IS_JET,
    HOLDS_DATA,
    HOLDS_JET,
    IS_MENTIONED /* by a global that is frozen */
} freezing;

/* A global may be evaluated many times, some of them in silence, but shows its traces once. */
typedef enum __attribute__((packed)) { NO_TRACES_YET, TRACES_OWED, TRACES_SHOWN } trace_state;

/* A set of these is 0 until it is worked out. */
enum { EFFECTS_KNOWN = 1, NAMES_EFFECT = 2, CALLS_UNKNOWN = 4 };

/* What lets a pipeline pass over a global; see src/manager/skipping.c. */
typedef struct {
    uint32_t pipeline;   /* the run for which the rest holds */
    uint32_t changed_at; /* the last run of a pass that changed it, or something that it mentions */
    uint32_t heard_through; /* one more than the program's `changes` when that was worked out */
    uint32_t reached_at;
    uint32_t mention_count; /* one more than that, or 0 if `mentions` is out of date */
    sire_global **mentions;
    uint64_t settled; /* a bit for each pass that has nothing more to do in it */
} global_progress;

typedef struct {
    sire_global global;
    const sire_program *program;
    sire_value value;  /* known, and kept alive by the program */
    sire_value recipe; /* of a root: the law that gives its value, on any one argument */
    uint32_t verified; /* the verification that last passed it */
    bool renumbered;   /* a pass has changed it, so its local names have lost their numbers */
    bool changed;      /* by the pass that is running */
    bool has_failed;   /* evaluating it did, and that has been reported */
    bool jet_is_known, jet_is_checked;
    trace_state traces;
    uint8_t effects;
    freezing frozen;
    const sire_global *frozen_by;
    const sire_jet *jet;
    uint64_t steps_tried; /* its value is not to be had with this many */
    uint64_t fingerprint; /* as a pass last left it; 0 if that is not known */
    global_progress *progress;
    struct analysis_result *results;
} global_record;

typedef struct {
    sire_program program;
    sire_arena items; /* items and globals, which compaction does not move */
    sire_values kept;
    name_table globals;
    name_table last_numbers; /* for each word, the number that a global last got */
    sire_global *entry;      /* that -entry or -eval names */
    size_t compacted_size;
    bool frozen_is_known;
    bool is_focused, reach_is_known;
    uint32_t pipeline;  /* numbers the one that is running; else 0 */
    uint32_t pass_runs; /* so far */
    uint32_t changes;   /* to globals, so far */
    uint32_t reached_at;
    uint64_t reached_hash;
    SIRE_VECTOR(sire_item *) reached; /* in order */
    sire_globals roots;               /* of the focus */
    uint8_t effects;                  /* of the user's own globals */
    sire_map checked_rules;           /* the files whose rules have been tested against it */
    sire_map missed_jets;             /* that have had their warning */
    sire_map spent;                   /* by a global and a limit; see sire_spend() */
    struct analysis_result *results;
} program_record;

static inline global_record *record_of(const sire_global *global)
{
    return (global_record *)global;
}

static inline program_record *program_record_of(const sire_program *program)
{
    return (program_record *)program;
}

/* Makes this the target of the program, and the one at hand. */
void program_set_target(sire_program *program, const sire_target *target);
/* A definition with exactly this name, which must be free. */
sire_global *program_define(sire_program *program, sire_item *before, const sire_word *word,
                            uint32_t number, sire_loc loc);
/* Gives a definition another number, under which its name must be free. */
void program_renumber(sire_program *program, sire_global *global, uint32_t number);
/* 0 if the word is free, and else a number with which it is. */
uint32_t program_free_number(sire_program *program, const sire_word *word);
/* Empties a program that has no items. */
void program_reset(sire_program *workspace);
void program_release(sire_program *program);

#endif
