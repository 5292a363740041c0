/* Reads Sire source into IR. Macros run as the source is read, so each binding is compiled and
 * evaluated on the way, by the standard passes. */
#ifndef READERS_SIRE_READER_H
#define READERS_SIRE_READER_H

#include "../../manager/host.h"
#include "../readers.h"

typedef struct {
    const sire_source *source;
    const sire_source *query; /* an expression to read in the file's final scope, or NULL */
    /* Optional. Called before each top-level block. */
    void (*progress)(const sire_source *source, size_t offset);
    open_scope *scope; /* to be filled in, or NULL */
} sire_request;

/* Adds the file's modules, and the query, to an empty program. After errors, `is_whole` says
 * whether it read on to the end, and so has all that does not depend on them. */
sire_status read_sire(sire_program *program, const sire_request *request, bool *is_whole);

#endif
