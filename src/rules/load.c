/* Reads each file of rules once for a context, however many runs of passes apply it. */
#include "rules.h"

#include <sire/system.h>

#include <stdlib.h>

typedef struct {
    const sire_word *path;
    const sire_target *target;
    rule_file file;
    sire_program *library; /* in the place of a file, where there is no path */
} cached;

struct rule_cache {
    SIRE_VECTOR(cached *) entries;
};

static void free_cache(struct rule_cache *cache)
{
    for (size_t i = 0; i < cache->entries.count; i++) {
        cached *entry = cache->entries.items[i];
        if (entry->file.space)
            free_rule_file(&entry->file);
        if (entry->library)
            program_release(entry->library);
        free(entry);
    }
    free(cache->entries.items);
    free(cache);
}

static cached *entry_for(sire_run *run, const sire_word *path)
{
    host *h = run->context->host;
    h->rule_cache = h->rule_cache ? h->rule_cache : sire_alloc(1, sizeof *h->rule_cache);
    h->free_rule_cache = free_cache;
    for (size_t i = 0; i < h->rule_cache->entries.count; i++) {
        cached *entry = h->rule_cache->entries.items[i];
        if (entry->path == path && entry->target == run->program->target)
            return entry;
    }
    cached *added = sire_alloc(1, sizeof *added);
    *added = (cached){.path = path, .target = run->program->target};
    SIRE_PUSH(&h->rule_cache->entries, added);
    return added;
}

sire_program *standard_library(sire_run *run)
{
    cached *entry = entry_for(run, NULL);
    if (entry->library)
        return entry->library;
    char *path = sire_format("%s/%s/std.sir", sire_find_paths()->data, entry->target->library);
    const sire_source *source = sire_read_source(run->context, path, 0);
    free(path);
    return entry->library = source ? sire_parse(run->context, source) : NULL;
}

static const rule_file *read_rules(sire_run *run, const char *path, unsigned flags)
{
    cached *entry = entry_for(run, sire_word_of(run->context, path));
    const sire_source *source = entry->file.space ? NULL : sire_read_source(run->context, path, 0);
    entry->file.may_share_names = flags & RULES_ARE_SHIPPED;
    if (source && !parse_rules(run->context, source, &entry->file)) {
        free_rule_file(&entry->file);
        entry->file = (rule_file){0};
    }
    return entry->file.space ? &entry->file : NULL;
}

static sire_rules *load(sire_run *run, const char *path, unsigned flags)
{
    sire_rules *rules = sire_traced_alloc(sizeof *rules);
    *rules = (sire_rules){.run = run, .flags = flags, .file = read_rules(run, path, flags)};
    if (!rules->file || !bind_names(rules)) {
        run_fail(run, SIRE_BAD_INPUT);
        sire_free_rules(rules);
        return NULL;
    }
    index_rules(rules);
    return rules;
}

sire_rules *sire_load_rules(sire_run *run, const char *path, unsigned flags)
{
    sire_rules *rules = load(run, path, flags);
    sire_map *checked = &program_record_of(run->program)->checked_rules;
    if (!rules || sire_map_at(checked, sire_key(rules->file))->number++)
        return rules;
    warn_of_doubtful_names(rules);
    if (!sire_verifies_execution(run))
        return rules;
    for (size_t i = 0; i < rules->file->rules.count && !run->failed; i++)
        check_rule(rules, &rules->file->rules.items[i]);
    /* The tests have seen the whole program as earlier. */
    sire_free_rules(rules);
    return run->failed ? NULL : load(run, path, flags);
}

sire_rules *sire_load_shipped_rules(sire_run *run, const char *name, unsigned flags)
{
    char *path = sire_format("%s/rules/%s.sir", sire_find_paths()->data, name);
    sire_rules *rules = load(run, path, flags | RULES_ARE_SHIPPED);
    free(path);
    return rules;
}

void sire_free_rules(sire_rules *rules)
{
    if (!rules)
        return;
    sire_arena_free(&rules->arena);
    sire_arena_free(&rules->scratch);
    sire_map_free(&rules->edges);
    sire_map_free(&rules->earlier);
    sire_map_free(&rules->earlier_jets);
    sire_traced_free(rules);
}
