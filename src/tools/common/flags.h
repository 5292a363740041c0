/* Command-line flags in LLVM's style: one dash or two, and -name=value or -name value. */
#ifndef COMMON_FLAGS_H
#define COMMON_FLAGS_H

#include <sire/support.h>

typedef enum {
    FLAG_HEADING,  /* only a title in -help */
    FLAG_SWITCH,   /* bool */
    FLAG_TEXT,     /* const char *, NULL at first; the last one wins, with a warning */
    FLAG_OPTIONAL, /* const char *, which is "" when the flag has no "=value" */
    FLAG_NUMBER,   /* uint64_t */
    FLAG_LIMIT,    /* a number, or -1 for no limit */
    FLAG_LIST      /* strings; one for each time that the flag is given */
} flag_kind;

typedef struct {
    flag_kind kind;
    const char *name;
    const char *value; /* its name in -help; "a|b" allows only those, and "a|b|..." any */
    size_t offset;     /* of its field in the program's options */
    const char *help;
} flag;

typedef struct {
    const char *name, *usage, *summary;
    const flag *flags;
    size_t flag_count;
} command;

/* Fills in `options`, and appends the other arguments to `operands`, or those after "--" to `rest`
 * if that is not NULL. Exits after -help, -version, -list-flags or an error. */
void parse_flags(const command *program, int argc, char **argv, void *options,
                 sire_strings *operands, sire_strings *rest);
void free_flags(const command *program, void *options);
_Noreturn void usage_error(const command *program, const char *format, ...) SIRE_PRINTF(2, 3);

#endif
