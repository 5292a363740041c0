/* Reproducers: .sir files whose opening comments name a pipeline. */
#ifndef COMMON_REPRODUCER_H
#define COMMON_REPRODUCER_H

#include <sire/source.h>

typedef struct {
    const char *passes; /* NULL if the source is no reproducer */
    sire_loc passes_loc;
    bool verify_exec;
} reproducer_header;

void put_reproducer_header(sire_text *out, const char *passes, bool verify_exec);
bool starts_as_reproducer(const char *text);
reproducer_header read_reproducer_header(sire_context *context, const sire_source *source);

#endif
