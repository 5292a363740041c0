/* Analysis results: computed on demand, kept, and dropped with what they were computed from. */
#include "host.h"

#include <stdlib.h>

/* Results are named, not pointed at, since one may be dropped before what it used. */
typedef struct {
    const sire_pass *analysis;
    sire_global *global;
} result_name;

typedef struct analysis_result {
    result_name name;
    bool finished;
    void *data;
    SIRE_VECTOR(void *) memory;
    SIRE_VECTOR(result_name) users;
    struct analysis_result *next;
} analysis_result;

static analysis_result **results_of(sire_program *program, sire_global *global)
{
    return global ? &record_of(global)->results : &program_record_of(program)->results;
}

static analysis_result **link_to(sire_program *program, result_name name)
{
    analysis_result **link = results_of(program, name.global);
    while (*link && (*link)->name.analysis != name.analysis)
        link = &(*link)->next;
    return link;
}

static void drop(sire_program *program, analysis_result **link)
{
    analysis_result *result = *link;
    if (!result)
        return;
    *link = result->next;
    /* A pass may hold a whole-program result throughout, so those go when it ends. */
    for (size_t i = 0; i < result->users.count; i++)
        if (result->users.items[i].global)
            drop(program, link_to(program, result->users.items[i]));
    for (size_t i = 0; i < result->memory.count; i++)
        free(result->memory.items[i]);
    free(result->memory.items);
    free(result->users.items);
    free(result);
}

void drop_results(sire_program *program, sire_global *global)
{
    analysis_result **first = results_of(program, global);
    while (*first)
        drop(program, first);
}

void *sire_result_alloc(sire_run *run, size_t size)
{
    const run_record *r = run_record_of(run);
    if (!r->computing)
        sire_fatal(SIRE_PASS_FAULT, "pass '%s' calls sire_result_alloc() outside an analysis",
                   r->invocation->pass->pass.name);
    void *memory = sire_alloc(1, size);
    SIRE_PUSH(&r->computing->memory, memory);
    return memory;
}

static sire_status compute(sire_program *program, result_name name)
{
    analysis_result *result = sire_alloc(1, sizeof *result);
    result->name = name;
    *link_to(program, name) = result;
    run_record r;
    run_begin(&r, program, sire_default_invocation(name.analysis));
    r.run.global = name.global;
    r.computing = result;
    sire_count(&r.run, "results computed", 1);
    result->data = name.global ? name.analysis->analyse(&r.run, name.global)
                               : name.analysis->analyse_program(&r.run, program);
    result->finished = true;
    sire_status status = run_end(&r);
    if (status != SIRE_OK)
        drop(program, link_to(program, name));
    return status;
}

static const char *request_problem(sire_program *program, result_name name)
{
    const analysis_result *result = *link_to(program, name);
    if (!(name.global ? name.analysis->analyse != NULL : name.analysis->analyse_program != NULL))
        return name.global ? "is no analysis of a global" : "is no analysis of a whole program";
    if (!(name.analysis->takes & (name.global ? name.global->stage : program->stage)))
        return "does not take this stage";
    return result && !result->finished ? "is still computing that very result" : NULL;
}

static const void *request(sire_run *run, result_name name)
{
    run_record *r = run_record_of(run);
    const char *problem = request_problem(r->owner, name);
    if (problem)
        sire_report(run->context, SIRE_ERROR, name.global ? name.global->loc : 0,
                    "pass '%s' asks for '%s', which %s", r->invocation->pass->pass.name,
                    name.analysis->name, problem);
    sire_status status = problem                    ? SIRE_PASS_FAULT
                         : *link_to(r->owner, name) ? SIRE_OK
                                                    : compute(r->owner, name);
    analysis_result *result = status == SIRE_OK ? *link_to(r->owner, name) : NULL;
    if (!result) {
        run_fail(run, status == SIRE_OK ? SIRE_PASS_FAULT : status);
        return NULL;
    }
    if (r->computing)
        SIRE_PUSH(&result->users, r->computing->name);
    return result->data;
}

const void *sire_analysis(sire_run *run, const char *name, sire_global *global)
{
    const sire_pass *analysis = run->failed ? NULL : sire_need_pass(run->context, name, 0);
    if (analysis)
        return request(run, (result_name){analysis, global});
    run_fail(run, SIRE_BAD_USAGE);
    return NULL;
}

static void print_result(run_record *r, result_name name, sire_text *out)
{
    const void *result = r->run.failed ? NULL : request(&r->run, name);
    r->run.global = name.global;
    if (!r->run.failed)
        name.analysis->print(&r->run, result, out);
}

sire_status sire_print_analysis(sire_program *program, const sire_pass *analysis,
                                const sire_print_options *options, sire_text *out)
{
    if (!sire_is_analysis(analysis) || !analysis->print) {
        sire_report(program->context, SIRE_ERROR, 0, "'%s' is no analysis that can be printed",
                    analysis->name);
        return SIRE_BAD_USAGE;
    }
    run_record r;
    run_begin(&r, program, sire_default_invocation(analysis));
    if (analysis->analyse_program)
        print_result(&r, (result_name){analysis, NULL}, out);
    for (sire_item *item = program->first; analysis->analyse && item; item = item->next)
        if (item->kind == SIRE_DEFINITION &&
            (!options || !options->wants || options->wants(options->data, item)))
            print_result(&r, (result_name){analysis, item->global}, out);
    return run_end(&r);
}
