/* Makes the evaluator run each law's versions in its place, and undoes that. */
#include "routines.h"

#include "../../../src/runtime/eval/meter.h"

#include <stdlib.h>

static void translate(routine *self)
{
    const lazy_routine *source = (const lazy_routine *)self;
    draft_routine d = {0};
    select_instructions(source, &d);
    allocate_registers(source, &d);
    self->first = arrange(source->attachment, &d);
    sire_arena_free(&d.arena);
    free(d.code.items);
    free(d.labels.items);
}

routine *routine_of(sire_attachment *a, const sire_global *global, sire_version *version)
{
    sire_slot *slot = sire_map_at(&a->routines, version ? sire_key(version) : sire_key(global));
    if (slot->pointer)
        return slot->pointer;
    lazy_routine *made = slot->pointer = sire_arena_alloc(&a->arena, sizeof *made);
    bool is_promise = version && version->is_promise;
    uint32_t arity =
        (version ? version : global->versions)->param_count + (is_promise && plan_meter.is_on);
    *made = (lazy_routine){{{plan_run_routine, is_promise ? arity : 0},
                            arity,
                            &made->waiting,
                            plan_code_of(sire_known_value(global)),
                            translate},
                           a,
                           global,
                           version,
                           {a->labels[DO_TRANSLATE], .callee = &made->routine}};
    return &made->routine;
}

/* An instruction has room for only so many registers and operands. */
static bool fits(const sire_global *global)
{
    for (const sire_version *version = global->versions; version; version = version->next) {
        size_t size = version->param_count;
        SIRE_EACH_INSTR (block, instr, version)
            size += 4 + (size_t)instr->count;
        if (size >= MOST_REGISTERS / 2)
            return false;
    }
    return true;
}

sire_attachment *sire_attach_versions(sire_program *program, bool checks)
{
    sire_attachment *a = sire_traced_alloc(sizeof *a);
    *a = (sire_attachment){program, checks, .labels = plan_routine_labels()};
    sire_use_target(program->target);
    SIRE_EACH_GLOBAL (global, program) {
        if (!global->versions || !fits(global))
            continue;
        sire_gives_owned(global);
        code *attached = plan_code_of(sire_known_value(global));
        if (attached->jet)
            continue;
        SIRE_PUSH(&a->replaced, *attached);
        sire_values_push(&a->codes, (value)attached);
        sire_values_push(&a->codes, (value)attached->body);
        attached->body = &routine_of(a, global, NULL)->runnable;
        attached->frame_size = attached->arity;
    }
    return a;
}

void sire_detach_versions(sire_attachment *a)
{
    if (!a)
        return;
    for (size_t i = a->replaced.count; i-- > 0;) {
        code *attached = (code *)a->codes.items[2 * i];
        plan_will_write(attached);
        *attached = a->replaced.items[i];
    }
    sire_arena_free(&a->arena);
    sire_map_free(&a->routines);
    free(a->replaced.items);
    sire_traced_free(a);
}
