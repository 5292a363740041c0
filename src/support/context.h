/* What a context holds. The layers above keep their own parts behind `host`. */
#ifndef SUPPORT_CONTEXT_H
#define SUPPORT_CONTEXT_H

#include <sire/system.h>

typedef struct {
    sire_source source;
    SIRE_VECTOR(uint32_t) line_starts; /* filled when a location is first looked up */
} source_record;

typedef SIRE_VECTOR(char *) string_list;

enum { RECENT_WORDS = 256 };

typedef struct {
    uint64_t packed;
    const sire_word *word;
} recent_word;

struct sire_context {
    sire_arena arena;
    SIRE_VECTOR(source_record *) sources;
    sire_loc next_loc;
    string_list include_dirs;
    sire_strings input_files;
    sire_map is_input_file; /* by word */
    sire_map words;         /* by hash; a collision moves on to the next key */
    recent_word recent_words[RECENT_WORDS];
    uint32_t word_count;
    uint64_t limits[SIRE_LIMIT_COUNT];
    bool switches[SIRE_SWITCH_COUNT];

    sire_report_handler *handler;
    void *handler_data;
    const struct sire_target *target; /* that inputs must have, or NULL if they may choose */
    const char *library; /* the folder of the standard library, in the data directory */
    size_t error_count;
    unsigned muted; /* while above 0, nothing is reported */

    struct host *host;
};

#endif
