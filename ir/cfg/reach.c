/* Which functions of the cfg stage a value can come to run. */
#include <sire/cfg.h>
#include <sire/pass.h>

typedef struct {
    sire_map functions; /* by value */
    sire_map visited;   /* values, and the globals that are reached */
} search;

/* What a native jet embeds runs only if the jet declines, and then it may be interpreted. */
static void reach_value(search *s, sire_value value)
{
    if (sire_kind_of(value) == SIRE_NAT || sire_map_at(&s->visited, sire_key(value))->number++)
        return;
    sire_global *function = sire_map_get(&s->functions, sire_key(value)).pointer;
    const sire_jet *jet = sire_jet_of(value);
    if (function)
        sire_map_at(&s->visited, sire_key(function))->number = true;
    if (function || (jet && sire_jet_is_native(jet)))
        return;
    for (size_t i = 0; sire_part_of(value, i); i++)
        reach_value(s, sire_part_of(value, i));
}

static void reach_from(search *s, const sire_version *version)
{
    SIRE_EACH_INSTR (block, instr, version) {
        if (instr->callee)
            sire_map_at(&s->visited, sire_key(instr->callee))->number = true;
        for (uint32_t i = 0; i < instr->count; i++)
            if (instr->inputs[i].value->constant)
                reach_value(s, instr->inputs[i].value->constant);
    }
}

/* Code refers only backwards, so one walk from the end finds all that is reached. */
void sire_find_reached_versions(const sire_program *program, sire_value root, sire_globals *out)
{
    search s = {0};
    SIRE_EACH_GLOBAL (global, program)
        if (global->versions)
            sire_map_at(&s.functions, sire_key(sire_known_value(global)))->pointer = global;
    reach_value(&s, root);
    for (const sire_item *item = program->last; item; item = item->previous)
        if (item->global && sire_map_get(&s.visited, sire_key(item->global)).number)
            for (const sire_version *version = item->global->versions; version;
                 version = version->next)
                reach_from(&s, version);
    SIRE_EACH_GLOBAL (global, program)
        if (sire_map_get(&s.visited, sire_key(global)).number)
            SIRE_PUSH(out, global);
    sire_map_free(&s.functions);
    sire_map_free(&s.visited);
}
