/* Measures one workload under both pipelines. Each measurement is a child process, which starts
 * from the program as it was read. The two sides take turns, so that a busy machine slows both. */
#include "compare.h"

#include <sire/cfg.h>
#include <sire/host.h>
#include <sire/profile.h>
#include <sire/system.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* What an instruction of the cfg stage, and each of its inputs, adds to the size of the code. */
enum { BYTES_A_PART = 4 };

/* A child writes it, in memory that is shared. */
typedef struct {
    double figures[MEASURE_COUNT];
    uint64_t digest;
    bool ran_versions;
    char shown[SHOWN_SIZE];
    size_t function_count;
    function_cost functions[MOST_FUNCTIONS];
} findings;

typedef struct {
    const options *o;
    const workload *w;
    int side;
    char *executable;
    findings *found;
    sire_outcome outcome;
    sire_text written; /* by a procedure */
} job;

static sire_context *context_of(const job *j)
{
    return j->w->program->context;
}

static sire_status compile(const job *j)
{
    sire_program *program = j->w->program;
    const sire_pipeline *written = parse_side(context_of(j), j->o, j->side);
    const sire_pipeline *planned =
        sire_plan_pipeline(written, program->stage,
                           (j->o->native ? SIRE_STAGE_CFG : SIRE_VALUE_STAGES) | SIRE_FOR_ENTRIES);
    double start = sire_seconds();
    sire_status status = sire_run_pipeline(planned, program);
    j->found->figures[COMPILE_TIME] = sire_seconds() - start;
    return status;
}

/* It reads nothing, and what it writes is its result. */
static void run_procedure(job *j, sire_value entry)
{
    const sire_setting *root = sire_find_setting(context_of(j), "run", "file-root");
    int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    int capture = memfd_create("output", 0);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(capture, STDOUT_FILENO);
    dup2(capture, STDERR_FILENO);
    bool was_tracing = sire_set_tracing(true);
    j->outcome = sire_run_procedure(
        entry,
        &(sire_procedure_call){sizeof(sire_procedure_call), j->w->args, root ? root->value : NULL},
        UINT64_MAX);
    sire_set_tracing(was_tracing);
    dup2(saved[0], STDOUT_FILENO);
    dup2(saved[1], STDERR_FILENO);
    char *path = sire_format("/proc/self/fd/%d", capture);
    j->written.length = 0;
    sire_read_file(path, &j->written);
    free(path);
}

static void run_workload(void *data)
{
    job *j = data;
    sire_value entry = sire_known_value(j->w->entry);
    sire_values args = {0};
    for (size_t i = 0; !j->w->is_procedure && i < j->w->args.count; i++)
        sire_values_push(&args,
                         sire_nat_from_decimal(j->w->args.items[i], strlen(j->w->args.items[i])));
    if (j->w->is_procedure)
        run_procedure(j, entry);
    else
        j->outcome = sire_evaluate(entry, args.items, args.count,
                                   sire_get_limit(context_of(j), SIRE_LIMIT_STEPS));
}

static sire_attachment *attach(const job *j, bool checks)
{
    return j->w->program->stage == SIRE_STAGE_CFG ? sire_attach_versions(j->w->program, checks)
                                                  : NULL;
}

/* Laws as they are stored, and the versions that stand in for them. */
static double size_of_code(const job *j)
{
    sire_text image = {0};
    sire_globals reached = {0};
    sire_save_image(sire_known_value(j->w->entry), &image);
    size_t size = image.length;
    sire_find_reached_versions(j->w->program, sire_known_value(j->w->entry), &reached);
    for (size_t i = 0; i < reached.count; i++)
        for (const sire_version *version = reached.items[i]->versions; version;
             version = version->next)
            SIRE_EACH_INSTR (block, instr, version)
                size += BYTES_A_PART * (1 + (size_t)instr->count);
    free(image.bytes);
    free((void *)reached.items);
    return (double)size;
}

static void note_result(job *j)
{
    sire_value result = j->w->is_procedure
                            ? sire_nat_from_bytes(sire_text_string(&j->written), j->written.length)
                            : j->outcome.value;
    sire_text shown = {0};
    sire_format_value(&shown, result, SIRE_IN_BRIEF, SHOWN_SIZE);
    snprintf(j->found->shown, SHOWN_SIZE, "%s", sire_text_string(&shown));
    j->found->digest = sire_hash_data(result);
    free(shown.bytes);
}

static sire_status count(job *j)
{
    findings *found = j->found;
    sire_profile *profile = sire_new_profile(context_of(j));
    sire_prepare_profile(profile, j->w->program);
    sire_status status = compile(j);
    if (status == SIRE_OK) /* a pass may have read a file */
        status = check_outputs(context_of(j), j->o);
    if (status != SIRE_OK)
        return status;
    found->ran_versions = j->w->program->stage == SIRE_STAGE_CFG;
    uint32_t arity = sire_arity(sire_known_value(j->w->entry));
    if (j->side == 0 && !j->w->is_procedure && j->w->args.count < arity)
        sire_report(context_of(j), SIRE_WARNING, j->w->entry->loc,
                    "this takes %u arguments and gets %zu, so nothing runs", arity,
                    j->w->args.count);
    sire_attachment *versions = attach(j, true);
    sire_space space = sire_measure_space(run_workload, j);
    sire_detach_versions(versions);
    if (j->outcome.ending != SIRE_RETURNED) {
        sire_report_outcome(context_of(j), j->w->entry->loc,
                            sire_global_name(context_of(j), j->w->entry), &j->outcome);
        return SIRE_BAD_INPUT;
    }
    note_result(j);
    found->figures[PEAK_MEMORY] = (double)(space.live + space.stack);
    found->figures[CODE_SIZE] = size_of_code(j);
    sire_start_profile(profile, j->w->program, (sire_value[]){sire_known_value(j->w->entry)}, 1);
    run_workload(j);
    sire_stop_profile(profile);
    const sire_profile_row *row = NULL;
    for (size_t i = 0; (row = sire_profile_row_at(profile, i)); i++) {
        found->figures[COST] += (double)row->cost;
        found->figures[ALLOCATED] += (double)row->bytes;
        if (i >= MOST_FUNCTIONS)
            continue;
        snprintf(found->functions[i].name, NAME_SIZE, "%s", row->name);
        found->functions[found->function_count++].costs[j->side] = row->cost;
    }
    return SIRE_OK;
}

static sire_status time_evaluated(job *j)
{
    sire_status status = compile(j);
    if (status != SIRE_OK)
        return status;
    attach(j, false);
    double start = sire_seconds();
    run_workload(j);
    j->found->figures[RUN_TIME] = sire_seconds() - start;
    return SIRE_OK;
}

static sire_status build(job *j)
{
    sire_text bytes = {0};
    sire_set_switch(context_of(j), SIRE_TRACE, j->w->is_procedure);
    sire_status status = compile(j);
    const sire_pass *output = status == SIRE_OK ? sire_need_output(context_of(j), "exe") : NULL;
    double start = sire_seconds();
    if (status == SIRE_OK)
        status = output ? sire_emit(j->w->program, output, &bytes) : SIRE_BAD_USAGE;
    j->found->figures[COMPILE_TIME] += sire_seconds() - start;
    j->found->figures[CODE_SIZE] = (double)bytes.length;
    bool is_written =
        status == SIRE_OK && sire_write_output(context_of(j), j->executable, &bytes,
                                               SIRE_WRITE_EXECUTABLE | SIRE_WRITE_TEMPORARY);
    return status == SIRE_OK && !is_written ? SIRE_BAD_INPUT : status;
}

/* The text of a result that holds a function is that code, which may differ. */
static sire_status time_native(job *j)
{
    sire_strings command = {0};
    sire_text output = {0};
    SIRE_PUSH(&command, j->executable);
    for (size_t i = 0; i < j->w->args.count; i++)
        SIRE_PUSH(&command, j->w->args.items[i]);
    SIRE_PUSH(&command, NULL);
    double start = sire_seconds();
    int code =
        sire_run_process(&(sire_process){sizeof(sire_process), command.items, &output, 0, NULL});
    j->found->figures[RUN_TIME] = sire_seconds() - start;
    j->found->digest = memchr(sire_text_string(&output), '{', output.length) && !j->w->is_procedure
                           ? 0
                           : sire_mix_bytes(0, output.bytes, output.length);
    snprintf(j->found->shown, SHOWN_SIZE, "%s", output.bytes);
    if (code != 0)
        sire_report(context_of(j), SIRE_ERROR, 0, "the executable ended with code %d: %s", code,
                    j->found->shown);
    return code == 0 ? SIRE_OK : SIRE_BAD_INPUT;
}

static sire_status in_child(job *j, sire_status (*work)(job *))
{
    memset(j->found, 0, sizeof *j->found);
    pid_t child = fork();
    int status = 0;
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        sire_set_tracing(false);
        _exit((int)work(j));
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        kill(child, SIGKILL);
    if (sire_is_interrupted())
        return SIRE_BAD_INPUT;
    if (child < 0)
        sire_report(context_of(j), SIRE_ERROR, 0, "cannot start a process: %s", strerror(errno));
    else if (WIFSIGNALED(status))
        sire_report(context_of(j), SIRE_ERROR, 0, "a pass, or the code that it made, crashed (%s)",
                    strsignal(WTERMSIG(status)));
    if (child < 0 || status != 0)
        sire_report(context_of(j), SIRE_NOTE, 0, "with the pipeline '%s'",
                    j->o->pipelines[j->side]);
    return child < 0           ? SIRE_BAD_INPUT
           : WIFEXITED(status) ? (sire_status)WEXITSTATUS(status)
                               : SIRE_PASS_FAULT;
}

static sire_status check_agreement(const job jobs[SIDES], const char *name)
{
    if (jobs[0].found->digest == jobs[1].found->digest)
        return SIRE_OK;
    sire_report(context_of(jobs), SIRE_ERROR, 0, "the results of %s differ\n  A: %s\n  B: %s", name,
                jobs[0].found->shown, jobs[1].found->shown);
    sire_report(context_of(jobs), SIRE_NOTE, 0,
                "sire-opt -verify-exec names the pass that is at fault");
    return SIRE_PASS_FAULT;
}

static uint64_t difference(const function_cost *f)
{
    return f->costs[0] > f->costs[1] ? f->costs[0] - f->costs[1] : f->costs[1] - f->costs[0];
}

static int largest_change_first(const void *a, const void *b)
{
    uint64_t first = difference(a);
    uint64_t second = difference(b);
    return first != second
               ? (first < second) - (first > second)
               : strcmp(((const function_cost *)a)->name, ((const function_cost *)b)->name);
}

static void find_changes(const job jobs[SIDES], comparison *c)
{
    sire_map places = {0};
    for (int side = 0; side < SIDES; side++) {
        for (size_t i = 0; i < jobs[side].found->function_count; i++) {
            function_cost own = jobs[side].found->functions[i];
            sire_slot *place =
                sire_map_at(&places, sire_key(sire_word_of(context_of(jobs), own.name)));
            if (place->number) {
                c->changes.items[place->number - 1].costs[side] += own.costs[side];
            } else {
                SIRE_PUSH(&c->changes, own);
                place->number = c->changes.count;
            }
        }
    }
    if (c->changes.count > 1)
        qsort(c->changes.items, c->changes.count, sizeof(function_cost), largest_change_first);
    while (c->changes.count > 0 && difference(&c->changes.items[c->changes.count - 1]) == 0)
        c->changes.count--;
    sire_map_free(&places);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static figure summary_of(double *samples, size_t count)
{
    qsort(samples, count, sizeof *samples, ascending);
    return (figure){(samples[count / 2] + samples[(count - 1) / 2]) / 2, samples[0],
                    samples[count - 1]};
}

/* Runs the work on both sides, so many times, and takes the figures in that range. */
static sire_status take_figures(job jobs[SIDES], sire_status (*work)(job *), size_t runs,
                                const measure range[2], comparison *c)
{
    static double samples[SIDES][MEASURE_COUNT][MOST_RUNS];
    sire_status status = SIRE_OK;
    for (size_t turn = 0; turn < SIDES * runs && status == SIRE_OK; turn++) {
        size_t side = turn % SIDES ^ turn / SIDES % SIDES;
        status = in_child(&jobs[side], work);
        for (measure m = range[0]; m <= range[1]; m++)
            samples[side][m][turn / SIDES] = jobs[side].found->figures[m];
    }
    for (int side = 0; side < SIDES && status == SIRE_OK; side++)
        for (measure m = range[0]; m <= range[1]; m++)
            c->figures[side][m] = summary_of(samples[side][m], runs);
    return status == SIRE_OK ? check_agreement(jobs, c->name) : status;
}

sire_status compare_pipelines(const options *o, const workload *w, const char *directory,
                              void (*progress)(const char *step), comparison *c)
{
    findings *shared = mmap(NULL, SIDES * sizeof *shared, PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        sire_fatal(SIRE_BAD_INPUT, "out of memory");
    job jobs[SIDES];
    for (int side = 0; side < SIDES; side++)
        jobs[side] =
            (job){.o = o, w, side, sire_format("%s/%c", directory, 'A' + side), &shared[side]};
    progress("counting");
    sire_status status = take_figures(jobs, count, 1, (measure[]){COST, CODE_SIZE}, c);
    find_changes(jobs, c);
    if (status == SIRE_OK && shared[0].ran_versions != shared[1].ran_versions)
        sire_report(context_of(jobs), SIRE_WARNING, 0,
                    "one side ends at the cfg stage, where cost counts instructions; for %s, "
                    "compare the times and not the costs",
                    c->name);
    if (status == SIRE_OK && o->native) {
        progress("building");
        status = take_figures(jobs, build, 1, (measure[]){CODE_SIZE, COMPILE_TIME}, c);
    }
    if (status == SIRE_OK) {
        progress("timing");
        status = take_figures(jobs, o->native ? time_native : time_evaluated, o->runs,
                              (measure[]){o->native ? RUN_TIME : COMPILE_TIME, RUN_TIME}, c);
    }
    for (int side = 0; side < SIDES; side++)
        free(jobs[side].executable);
    munmap(shared, SIDES * sizeof *shared);
    return status;
}
