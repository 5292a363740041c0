/* The life of a context, and of its programs. */
#include "host.h"

#include "../runtime/modes.h"

#include <config.h>
#include <stdlib.h>

const char *sire_release(void)
{
    return PACKAGE_VERSION;
}

sire_context *sire_new_context(void)
{
    sire_context *context = sire_alloc(1, sizeof *context);
    context->next_loc = 1;
    context->limits[SIRE_LIMIT_INLINE] = 5000000;
    context->limits[SIRE_LIMIT_STEPS] = 1000000000;
    context->limits[SIRE_LIMIT_NESTING] = 1000000;
    context->limits[SIRE_LIMIT_ROUNDS] = 100;
    context->limits[SIRE_LIMIT_STACK] = (uint64_t)2 << 30;
    context->switches[SIRE_JETS] = true;
    context->switches[SIRE_TRACE] = context->switches[SIRE_TRACE_IMPORTS] = true;
    context->host = sire_traced_alloc(sizeof *context->host);
    context->host->verifying = true;
    context->host->memo_epoch = 1;
    sire_add_plugin_dir(context, sire_find_paths()->plugins);
    return context;
}

runtime_modes enter_context(const sire_context *context)
{
    runtime_modes outer = {plan_heap_limit(), plan_uses_jets(), sire_set_tracing(false)};
    if (context->limits[SIRE_LIMIT_MEMORY])
        sire_set_heap_limit(context->limits[SIRE_LIMIT_MEMORY]);
    sire_set_jets(outer.jets && context->switches[SIRE_JETS]);
    sire_set_tracing(outer.tracing && context->switches[SIRE_TRACE]);
    return outer;
}

void leave_context(runtime_modes outer)
{
    sire_set_heap_limit(outer.heap_limit);
    sire_set_jets(outer.jets);
    sire_set_tracing(outer.tracing);
}

int sire_in_context(sire_context *context, int (*body)(void *), void *data)
{
    runtime_modes outer = enter_context(context);
    int result = sire_with_stack(context->limits[SIRE_LIMIT_STACK], body, data);
    leave_context(outer);
    return result;
}

static void free_strings(string_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (string_list){0};
}

void sire_clear_plugin_dirs(sire_context *context)
{
    free_strings(&context->host->plugin_dirs);
}

/* Plugins stay mapped: values and exit handlers may still point into them. */
static void free_host(host *h)
{
    for (size_t i = 0; i < h->passes.count; i++) {
        free(h->passes.items[i]->counters.items);
        sire_map_free(&h->passes.items[i]->counter_places);
        free(h->passes.items[i]->memos.items);
    }
    for (size_t i = 0; i < h->spare_workspaces.count; i++)
        program_release(h->spare_workspaces.items[i]);
    if (h->memo_space)
        program_release(h->memo_space);
    if (h->rule_cache)
        h->free_rule_cache(h->rule_cache);
    free_strings(&h->plugin_dirs);
    free(h->settings.entries.items);
    sire_map_free(&h->extensions_used);
    free(h->watchers.items);
    free((void *)h->settling.items);
    free(h->libraries.items);
    free(h->passes.items);
    free(h->spare_workspaces.items);
    sire_traced_free(h);
}

void sire_free_context(sire_context *context)
{
    free_host(context->host);
    for (size_t i = 0; i < context->sources.count; i++) {
        free((char *)context->sources.items[i]->source.text);
        free(context->sources.items[i]->line_starts.items);
    }
    free(context->sources.items);
    free_strings(&context->include_dirs);
    free(context->input_files.items);
    sire_map_free(&context->is_input_file);
    sire_map_free(&context->words);
    sire_arena_free(&context->arena);
    free(context);
}

void sire_set_verifying(sire_context *context, bool on)
{
    context->host->verifying = on;
}

static void drop_all_results(sire_program *program)
{
    SIRE_EACH_GLOBAL (global, program)
        drop_results(program, global);
    drop_results(program, NULL);
    forget_memos(program->context);
}

void sire_free_program(sire_program *program)
{
    if (!program)
        return;
    drop_all_results(program);
    program_release(program);
}

void sire_compact(sire_program *program)
{
    enum { SMALL_ARENA = 128 << 20 };
    program_record *record = program_record_of(program);
    if (record->compacted_size == 0) /* the input is no garbage */
        record->compacted_size = program->arena.size;
    if (program->stage == SIRE_STAGE_CFG ||
        program->arena.size < 3 * record->compacted_size + SMALL_ARENA)
        return;
    drop_all_results(program);
    sire_arena old = program->arena;
    sire_value *volatile old_values = record->kept.items;
    program->arena = (sire_arena){0};
    record->kept = (sire_values){0};
    SIRE_EACH_GLOBAL (global, program) {
        global->code = sire_clone(program, global->code);
        global->written = global->written ? sire_clone(program, global->written) : NULL;
        sire_keep(program, record_of(global)->value);
        sire_keep(program, record_of(global)->recipe);
    }
    (void)old_values; /* alive until the copies are kept */
    sire_arena_free(&old);
    record->compacted_size = program->arena.size;
}
