/* sire-opt's command line. */
#ifndef DRIVER_OPTIONS_H
#define DRIVER_OPTIONS_H

#include "../tools/common/flags.h"
#include "../tools/common/settings.h"

#include <sire/compiler.h>

typedef struct {
    int argc;
    char **argv;
    const char *input;

    const char *passes, *output, *emit, *eval, *language, *profile_use;
    bool runs, repl, debug_info;

    sire_strings run_args;
    bool default_o0, default_o1, default_o2;
    sire_strings entries, skipped_assertions;
    bool has_output_file, disable_output, disable_verify, as_text;
    const char *dependency_file, *dependency_target;

    setting_flags settings;
    sire_strings extensions;
    bool no_jets, no_trace, trace_imports;
    const char *colour, *pretty;
    bool print_config, print_passes, print_pipeline;

    sire_instrument_options watch;
    bool time_trace;

    const char *reproducer, *write_reproducer;
    bool run_reproducer, split_input, verify_diagnostics;
    const char *new_plugin;
} options;

extern const command sire_opt_command;

/* Exits on bad usage. */
void read_options(options *o, int argc, char **argv);
/* Exits if the flags do not suit what this output writes. */
void check_output_flags(const options *o, const sire_pass *output);
/* Installed defaults, the user's file, each -config, then the flags. */
bool load_settings(sire_context *context, const options *o);

#endif
