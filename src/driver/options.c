/* sire-opt's flags, and the settings that they stand for. */
#include "options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define AT(field) offsetof(options, field)

static const flag flags[] = {
    {FLAG_HEADING, .help = "Input and output"},
    {FLAG_TEXT, "passes", "PIPELINE", AT(passes), "The passes to run; empty only reads and prints"},
    {FLAG_SWITCH, "O0", NULL, AT(default_o0), "Short for -passes='default<O0>': exact"},
    {FLAG_SWITCH, "O1", NULL, AT(default_o1), "Short for -passes='default<O1>': simplify"},
    {FLAG_SWITCH, "O2", NULL, AT(default_o2), "Short for -passes='default<O2>': also inline"},
    {FLAG_LIST, "extend", "POINT=PASSES", AT(extensions),
     "Add passes at @POINT of a named pipeline"},
    {FLAG_TEXT, "o", "FILE", AT(output), "Where to write; replaced only on success"},
    {FLAG_TEXT, "emit", "sir|hashes|seed|plan|snapshot|value|dot|c|exe|...", AT(emit),
     "What to write; sir by default"},
    {FLAG_TEXT, "eval", "EXPR", AT(eval), "Print the value of an expression instead"},
    {FLAG_LIST, "entry", "NAME", AT(entries), "Make a global a root; the one to save or run"},
    {FLAG_LIST, "I", "DIR", AT(settings.includes), "Look for imports and modules here too"},
    {FLAG_TEXT, "x", "sir|sire|seed|plan", AT(language),
     "The input's language, if not by its name"},
    {FLAG_TEXT, "target", "pallas|reaver", AT(settings.target),
     "The revision of PLAN, if the input does not say"},
    {FLAG_SWITCH, "run", NULL, AT(runs), "Run the entry as a procedure, on the words after --"},
    {FLAG_SWITCH, "repl", NULL, AT(repl), "Read on at a prompt, in the input's language and scope"},
    {FLAG_SWITCH, "g", NULL, AT(debug_info),
     "Build an executable whose source gdb and perf can show"},
    {FLAG_TEXT, "file-root", "DIR", AT(settings.file_root),
     "The folder whose files a procedure may read"},
    {FLAG_LIST, "skip-assert", "FILE:LINE", AT(skipped_assertions), "Pass over an assertion"},
    {FLAG_SWITCH, "disable-output", NULL, AT(disable_output), "Write no output"},
    {FLAG_SWITCH, "S", NULL, AT(as_text), "Accepted from habit; the output is text anyway"},
    {FLAG_TEXT, "MF", "FILE", AT(dependency_file),
     "Write a make rule for the files that were read"},
    {FLAG_TEXT, "MT", "TARGET", AT(dependency_target), "That rule's target, if not the output"},

    {FLAG_HEADING, .help = "Settings and plugins"},
    {FLAG_LIST, "config", "FILE", AT(settings.configs), "Read settings from an INI file"},
    {FLAG_LIST, "set", "SECTION.KEY=VALUE", AT(settings.assignments), "Change one setting"},
    {FLAG_LIST, "load-pass-plugin", "FILE", AT(settings.plugins), "Load a plugin"},
    {FLAG_LIST, "plugin-path", "DIR", AT(settings.plugin_dirs),
     "Look for the plugin of each pass here too"},
    {FLAG_SWITCH, "no-jets", NULL, AT(no_jets), "Run every law as it is written"},
    {FLAG_SWITCH, "no-trace", NULL, AT(no_trace), "Silence the program's traces"},
    {FLAG_SWITCH, "trace-imports", NULL, AT(trace_imports), "Show those of imported files too"},
    {FLAG_OPTIONAL, "color", "auto|always|never", AT(colour), "Colour in messages and output"},
    {FLAG_OPTIONAL, "pretty", "auto|always|never", AT(pretty),
     "Print data as data, in short lines"},
    {FLAG_SWITCH, "print-config", NULL, AT(print_config), "Show the settings and their origins"},
    {FLAG_SWITCH, "print-passes", NULL, AT(print_passes), "List passes, analyses and pipelines"},
    {FLAG_SWITCH, "print-pipeline-passes", NULL, AT(print_pipeline), "Show the pipeline in full"},
    {FLAG_TEXT, "new-plugin", "NAME", AT(new_plugin), "Start a plugin in the directory NAME"},

    {FLAG_HEADING, .help = "Seeing what passes do"},
    {FLAG_LIST, "print-before", "PASSES", AT(watch.print_before), "Print the IR before these"},
    {FLAG_LIST, "print-after", "PASSES", AT(watch.print_after), "Print the IR after these"},
    {FLAG_SWITCH, "print-before-all", NULL, AT(watch.print_before_all),
     "Print it before each pass"},
    {FLAG_SWITCH, "print-after-all", NULL, AT(watch.print_after_all), "Print it after each pass"},
    {FLAG_OPTIONAL, "print-changed", "diff|quiet", AT(watch.print_changed), "Print what changes"},
    {FLAG_LIST, "filter-print-funcs", "NAMES", AT(watch.filter),
     "Print or draw only these globals"},
    {FLAG_TEXT, "pass-remarks", "REGEX", AT(watch.remarks), "Show what matching passes did"},
    {FLAG_TEXT, "pass-remarks-missed", "REGEX", AT(watch.remarks_missed), "And what they did not"},
    {FLAG_SWITCH, "stats", NULL, AT(watch.stats), "Show the passes' counters"},
    {FLAG_SWITCH, "stats-json", NULL, AT(watch.stats_json), "Show them as JSON"},
    {FLAG_SWITCH, "time-passes", NULL, AT(watch.time_passes), "Show the time of each pass"},
    {FLAG_TEXT, "info-output-file", "FILE", AT(watch.info_file), "Write counters and times here"},
    {FLAG_SWITCH, "time-trace", NULL, AT(time_trace), "Write OUTPUT.time-trace, for Chrome"},
    {FLAG_TEXT, "time-trace-file", "FILE", AT(watch.time_trace_file), "Write that trace here"},
    {FLAG_OPTIONAL, "profile", "FILE", AT(watch.profile),
     "Show what each function costs, or write that"},
    {FLAG_TEXT, "profile-use", "FILE", AT(profile_use), "Guess from a -profile=FILE.calls"},
    {FLAG_TEXT, "report", "FILE", AT(watch.report), "Write an HTML page of every change"},

    {FLAG_HEADING, .help = "Finding faults"},
    {FLAG_SWITCH, "disable-verify", NULL, AT(disable_verify), "Do not verify after each pass"},
    {FLAG_SWITCH, "verify-exec", NULL, AT(watch.verify_exec), "Run the program around each pass"},
    {FLAG_LIMIT, "opt-bisect-limit", "N", AT(watch.bisect_limit), "Stop optimising after N steps"},
    {FLAG_TEXT, "reproducer", "FILE", AT(reproducer),
     "Where a fault's reproducer goes; '' for none"},
    {FLAG_TEXT, "write-reproducer", "FILE", AT(write_reproducer), "Write one instead of running"},
    {FLAG_SWITCH, "run-reproducer", NULL, AT(run_reproducer), "Run the pipeline that FILE names"},
    {FLAG_SWITCH, "split-input-file", NULL, AT(split_input),
     "Run each part between '; -----' lines"},
    {FLAG_SWITCH, "verify-diagnostics", NULL, AT(verify_diagnostics),
     "Check expected-error comments"},

    {FLAG_HEADING, .help = "About"},
};

const command sire_opt_command = {"sire-opt", "[FLAG...] [FILE|-] [-- ARG...]",
                                  "Reads Sire IR (.sir), Sire (.sire), PLAN assembly (.plan) or a "
                                  "seed, runs passes, and writes the result.",
                                  flags, SIRE_COUNT(flags)};

static void check_combination(bool clash, const char *message)
{
    if (clash)
        usage_error(&sire_opt_command, "%s", message);
}

static void choose_level(options *o)
{
    int levels = o->default_o0 + o->default_o1 + o->default_o2;
    check_combination(levels + (o->passes != NULL) > 1,
                      "give only one of -passes, -O0, -O1 and -O2");
    if (levels)
        o->passes = o->default_o2 ? "default<O2>" : o->default_o1 ? "default<O1>" : "default<O0>";
}

static void warn_of_idle_flags(const options *o)
{
    const sire_instrument_options *watch = &o->watch;
    const struct {
        bool holds;
        const char *message;
    } cases[] = {
        {o->dependency_target && !o->dependency_file, "-MT does nothing without -MF"},
        {o->dependency_file && o->write_reproducer, "-MF does nothing with -write-reproducer"},
        {o->dependency_file && o->runs, "-MF does nothing with -run"},
        {o->settings.file_root && !o->runs && strcmp(o->emit, "exe") != 0 &&
             strcmp(o->emit, "c") != 0,
         "-file-root does nothing without -run, -emit=exe or -emit=c"},
        {o->debug_info && strcmp(o->emit, "exe") != 0, "-g does nothing without -emit=exe"},
        {o->profile_use &&
             !(o->default_o2 && (strcmp(o->emit, "exe") == 0 || strcmp(o->emit, "c") == 0)) &&
             !(o->passes && !o->default_o0 && !o->default_o1 && !o->default_o2),
         "-profile-use does nothing without -O2 and -emit=exe or -emit=c"},
        {watch->info_file && !watch->stats && !watch->stats_json && !watch->time_passes,
         "-info-output-file stays empty without -stats or -time-passes"},
    };
    for (size_t i = 0; i < SIRE_COUNT(cases); i++)
        if (cases[i].holds)
            fprintf(stderr, "warning: %s\n", cases[i].message);
}

void read_options(options *o, int argc, char **argv)
{
    sire_strings operands = {0};
    *o = (options){
        .argc = argc, .argv = argv, .watch = {sizeof o->watch, .bisect_limit = UINT64_MAX}};
    parse_flags(&sire_opt_command, argc, argv, o, &operands, &o->run_args);
    for (size_t i = 0; !o->runs && i < o->run_args.count; i++) /* else -- only ends the flags */
        SIRE_PUSH(&operands, o->run_args.items[i]);
    o->watch.runs = o->runs;
    o->watch.bisects = o->watch.bisect_limit != UINT64_MAX;
    check_combination(operands.count > 1 && !o->runs && o->run_args.count == operands.count - 1,
                      "the words after -- are a procedure's arguments only with -run");
    if (operands.count > 1)
        usage_error(&sire_opt_command, "there are two inputs, '%s' and '%s'; give one",
                    operands.items[0], operands.items[1]);
    o->input = operands.count ? operands.items[0] : NULL;
    free(operands.items);
    choose_level(o);
    check_combination(o->eval && o->emit, "-eval prints a value, so it does not go with -emit");
    check_combination(o->runs && (o->eval || o->emit || o->output || o->split_input),
                      "-run does not go with -eval, -emit, -o or -split-input-file");
    check_combination(
        o->repl && (o->eval || o->emit || o->output || o->runs || o->split_input ||
                    o->run_reproducer || o->watch.report || o->watch.profile),
        "-repl does not go with a flag that asks for some output; :help lists its commands");
    check_combination(o->repl && o->input && strcmp(o->input, "-") == 0,
                      "-repl reads what is typed from standard input, so its file cannot be that");
    check_combination(o->runs && o->entries.count > 1, "-run runs one procedure; give one -entry");
    check_combination(o->run_reproducer && o->passes,
                      "-run-reproducer takes its passes from the file");
    check_combination(o->dependency_file && !o->dependency_target && !o->output,
                      "-MF needs a target: give -o FILE or -MT TARGET");
    for (size_t i = 0; i < o->extensions.count; i++)
        check_combination(!strchr(o->extensions.items[i], '='),
                          "-extend takes POINT=PASSES, as in -extend=end=dce");
    check_combination(o->output && !o->output[0], "-o needs the name of a file");
    o->emit = o->emit ? o->emit : o->eval || o->runs ? "value" : "sir";
    warn_of_idle_flags(o);
    o->has_output_file = o->output != NULL;
    o->output = o->output ? o->output : "-";
    if (o->time_trace && !o->watch.time_trace_file)
        o->watch.time_trace_file =
            sire_format("%s.time-trace", strcmp(o->output, "-") == 0 ? "out" : o->output);
}

void check_output_flags(const options *o, const sire_pass *output)
{
    bool is_text = output->writes == SIRE_WRITES_TEXT;
    check_combination(!is_text && o->split_input, "-split-input-file needs an output that is text");
    if (output->writes == SIRE_WRITES_FOLDER && strcmp(o->output, "-") == 0 && !o->disable_output)
        usage_error(&sire_opt_command, "-emit=%s needs -o DIR", o->emit);
    if (output->writes == SIRE_WRITES_PROGRAM && !o->has_output_file)
        usage_error(&sire_opt_command, "-emit=%s needs -o FILE", o->emit);
    if (!is_text && !o->has_output_file && !o->disable_output && isatty(STDOUT_FILENO))
        usage_error(&sire_opt_command, "a %s is not text; give -o FILE", o->emit);
}

bool load_settings(sire_context *context, const options *o)
{
    return load_shared_settings(context, &o->settings) &&
           assign_each(context, "<-extend>", "extend.", &o->extensions) &&

           assign_each(context, "<-skip-assert>", "input.skip-assert=", &o->skipped_assertions) &&

           (!o->debug_info || assign(context, "<-g>", "native.debug=", "true")) &&
           (!o->profile_use ||
            (assign(context, "<-profile-use>", "pass.guess-calls.profile=", o->profile_use) &&
             assign(context, "<-profile-use>", "pass.guess-shapes.profile=", o->profile_use))) &&
           (!o->no_jets || assign(context, "<-no-jets>", "evaluation.jets=", "false")) &&
           (!o->no_trace || assign(context, "<-no-trace>", "evaluation.trace=", "false")) &&
           (!o->trace_imports ||
            assign(context, "<-trace-imports>", "evaluation.trace-imports=", "true")) &&
           (!o->pretty ||
            assign(context, "<-pretty>", "output.pretty=", o->pretty[0] ? o->pretty : "always")) &&
           (!o->colour ||
            assign(context, "<-color>", "output.color=", o->colour[0] ? o->colour : "always"));
}
