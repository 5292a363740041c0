/* Files and child processes, handled so that nothing is lost or left behind. */
#ifndef SIRE_SYSTEM_H
#define SIRE_SYSTEM_H

#include <sire/source.h>

SIRE_BEGIN_DECLARATIONS

/* ---- Files ---- */

/* Appends the bytes of a file, or of standard input for "-". Gives 0 or an errno. Unlike
 * sire_read_bytes(), it does not make the file an input. */
SIRE_API int sire_read_file(const char *path, sire_text *out);
SIRE_API bool sire_is_directory(const char *path);

/* Makes a file one of the context's *inputs*, which no output may replace, and which dependency
 * files name. What the context reads or loads itself is one already. */
SIRE_API void sire_add_input_file(sire_context *context, const char *path);
/* The inputs' paths, in the order of first use; NULL past the last. Standard input is "-". */
SIRE_API const char *sire_input_file_at(const sire_context *context, size_t index);

typedef enum sire_write_flags {
    SIRE_WRITE_EXECUTABLE = 1,
    SIRE_WRITE_IN_PLACE = 2, /* the file may be an input */
    SIRE_WRITE_TEMPORARY = 4 /* it need not survive a power cut, so the disk is not waited for */
} sire_write_flags;

/* Replaces the file whole or not at all, and gives false after reporting an error. "-" is standard
 * output. A device, a pipe or a name of an open descriptor is written directly. */
SIRE_API bool sire_write_output(sire_context *context, const char *path, const sire_text *text,
                                unsigned flags);
/* Reports what would stop sire_write_output(), as far as that can be told before any work. */
SIRE_API sire_status sire_check_output(sire_context *context, const char *path, unsigned flags);
/* Whether writing one of the paths would replace what was written to the other. */
SIRE_API bool sire_outputs_clash(const char *a, const char *b);
/* Appends a make rule by which the target depends on each input. False after reporting a name that
 * make cannot spell. */
SIRE_API bool sire_print_dependencies(sire_context *context, const char *target, sire_text *out);

/* ---- Child processes ---- */

/* Calls `body` with a new directory in $TMPDIR, and then removes that with all that it holds. A
 * signal that would end the process waits until then. */
SIRE_API sire_status sire_with_temporary_dir(sire_context *context,
                                             sire_status (*body)(void *data, const char *directory),
                                             void *data);
/* Whether such a signal is waiting. */
SIRE_API bool sire_is_interrupted(void);

typedef struct sire_process {
    size_t size;                  /* sizeof(sire_process) */
    const char *const *arguments; /* up to a NULL; no shell sees them */
    sire_text *output;            /* collects its standard output and error */
    double seconds;               /* after which it is stopped; 0 for never */
    const char *temporary_dir;    /* its $TMPDIR, or NULL for ours */
} sire_process;

enum {
    SIRE_PROCESS_NOT_STARTED = -1, /* errno says why */
    SIRE_PROCESS_TIMED_OUT = -2,
    SIRE_PROCESS_INTERRUPTED = -3, /* it was stopped, since sire_is_interrupted() */
    SIRE_PROCESS_SIGNALLED = 128   /* plus the signal's number */
};

/* Gives the exit code, or one of the above. */
SIRE_API int sire_run_process(const sire_process *process);

/* A monotonic clock, in seconds. */
SIRE_API double sire_seconds(void);

/* ---- Folders ---- */

/* Appends a file to the text that stands for a folder. Its name has no '/' and starts with no '.'.
 */
SIRE_API void sire_add_to_folder(sire_text *folder, const char *name, const sire_text *content);
/* Writes those files in order, each as sire_write_output() does, and leaves any others there. */
SIRE_API bool sire_write_folder(sire_context *context, const char *directory,
                                const sire_text *folder);

/* ---- The process ---- */

/* Tunes malloc() for large programs, in the whole process; so the library never calls it unasked.
 */
SIRE_API void sire_prefer_huge_pages(void);

/* ---- The product's own files ---- */

typedef struct sire_paths {
    const char *plugins;
    const char *data; /* defaults.ini, std.sir and the templates */
    const char *headers;
    const char *runtime_headers; /* for generated C */
    const char *pkg_config;
} sire_paths;

/* Directories of the installation, or of the build tree if the library was loaded from one. */
SIRE_API const sire_paths *sire_find_paths(void);

SIRE_END_DECLARATIONS

#endif
