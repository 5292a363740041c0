/* Output files, which are replaced whole or not at all. */
#ifndef COMMON_OUTPUT_H
#define COMMON_OUTPUT_H

#include <sire/support.h>

/* "-" is standard output. Gives false after reporting an error. */
bool write_output(const char *path, const sire_text *text);
bool write_executable(const char *path, const sire_text *text);
/* Writes the text on standard error, and empties it. */
void flush_to_stderr(sire_text *text);

/* A string literal for JSON, also inside HTML. Bytes that are not UTF-8 read as Latin-1. */
void put_json_string(sire_text *out, const char *bytes, size_t length);

#endif
