/* Programs: their items and the names of their globals. */
#include "../records.h"

#include <stdlib.h>

const char *sire_stage_name(sire_stage stage)
{
    static const char *const names[] = {"sire",   "inlined", "fun", "counted",
                                        "lifted", "plan",    "cfg"};
    for (size_t i = 0; i < SIRE_COUNT(names); i++)
        if (stage == 1U << i)
            return names[i];
    return NULL;
}

sire_program *sire_new_program(sire_context *context)
{
    program_record *record = sire_traced_alloc(sizeof *record);
    record->program.context = context;
    record->program.stage = SIRE_STAGE_SIRE;
    record->program.target = sire_current_target();
    return &record->program;
}

void program_reset(sire_program *workspace)
{
    sire_arena_reset(&workspace->arena);
    program_record_of(workspace)->kept = (sire_values){0};
}

void program_release(sire_program *program)
{
    program_record *record = program_record_of(program);
    sire_arena_free(&program->arena);
    sire_arena_free(&record->items);
    name_table_free(&record->globals);
    name_table_free(&record->last_numbers);
    sire_map_free(&record->missed_jets);
    sire_map_free(&record->spent);
    sire_map_free(&record->checked_rules);
    free((void *)record->roots.items);
    free((void *)record->reached.items);
    sire_traced_free(record);
}

sire_value sire_keep(sire_program *program, sire_value value)
{
    uint64_t number = 0;
    if (value && !(sire_nat_fits(value, &number) && number <= INT64_MAX))
        sire_values_push(&program_record_of(program)->kept, value);
    return value;
}

static sire_item *add_item(sire_program *program, sire_item *before, sire_item_kind kind,
                           sire_loc loc)
{
    sire_item *item = sire_arena_alloc(&program_record_of(program)->items, sizeof *item);
    item->kind = kind;
    item->loc = loc;
    item->next = before;
    item->previous = before ? before->previous : program->last;
    *(item->previous ? &item->previous->next : &program->first) = item;
    *(before ? &before->previous : &program->last) = item;
    return item;
}

static sire_global *new_global(sire_program *program, sire_item *item, sire_expr *code,
                               sire_loc loc)
{
    global_record *record = sire_arena_alloc(&program_record_of(program)->items, sizeof *record);
    record->program = program;
    record->global = (sire_global){
        .id = program->global_count++,
        .loc = loc,
        .stage = program->stage,
        .code = code,
        .item = item,
    };
    return &record->global;
}

sire_global *program_define(sire_program *program, sire_item *before, const sire_word *word,
                            uint32_t number, sire_loc loc)
{
    sire_item *item = add_item(program, before, SIRE_DEFINITION, loc);
    item->global = new_global(program, item, NULL, loc);
    item->global->word = word;
    item->global->number = number;
    *name_slot(&program_record_of(program)->globals, word, number) = item->global;
    return item->global;
}

void program_renumber(sire_program *program, sire_global *global, uint32_t number)
{
    *name_slot(&program_record_of(program)->globals, global->word, global->number) = NULL;
    *name_slot(&program_record_of(program)->globals, global->word, number) = global;
    global->number = number;
}

uint32_t program_free_number(sire_program *program, const sire_word *word)
{
    if (word && !sire_find_global(program, word, 0))
        return 0;
    void **last = name_slot(&program_record_of(program)->last_numbers, word, 0);
    uint32_t number = *last ? (uint32_t)(uintptr_t)*last : 2;
    while (sire_find_global(program, word, number))
        number++;
    *last = (void *)(uintptr_t)number;
    return number;
}

sire_global *sire_add_global(sire_program *program, sire_item *before, const sire_word *word,
                             sire_expr *code, sire_loc loc)
{
    sire_global *global =
        program_define(program, before, word, program_free_number(program, word), loc);
    global->code = code;
    global->is_derived = before != NULL;
    return global;
}

sire_item *sire_add_assertion(sire_program *program, sire_item *before, sire_expr *left,
                              sire_expr *right, sire_loc loc)
{
    sire_item *item = add_item(program, before, SIRE_ASSERTION, loc);
    item->global = new_global(program, item, left, left->loc ? left->loc : loc);
    item->expected = new_global(program, item, right, right->loc ? right->loc : loc);
    return item;
}

sire_global *sire_add_query(sire_program *program, sire_item *before, sire_expr *code)
{
    sire_item *item = add_item(program, before, SIRE_QUERY, code->loc);
    item->global = new_global(program, item, code, code->loc);
    item->global->stage = SIRE_STAGE_SIRE;
    return item->global;
}

sire_item *sire_add_module_edge(sire_program *program, sire_item *before, const sire_word *name,
                                sire_loc loc)
{
    sire_item *item = add_item(program, before, name ? SIRE_MODULE_START : SIRE_MODULE_END, loc);
    item->name = name;
    return item;
}

void sire_remove_item(sire_program *program, sire_item *item)
{
    *(item->previous ? &item->previous->next : &program->first) = item->next;
    *(item->next ? &item->next->previous : &program->last) = item->previous;
    if (item->kind == SIRE_DEFINITION)
        *name_slot(&program_record_of(program)->globals, item->global->word, item->global->number) =
            NULL;
}

sire_global *sire_find_global(const sire_program *program, const sire_word *word, uint32_t number)
{
    return name_lookup(&program_record_of(program)->globals, word, number);
}

sire_global *sire_first_global(const sire_item *item)
{
    while (item && !item->global)
        item = item->next;
    return item ? item->global : NULL;
}

sire_global *sire_next_global(const sire_global *global)
{
    const sire_item *item = global->item;
    return item->expected && global != item->expected ? item->expected
                                                      : sire_first_global(item->next);
}

sire_value sire_known_value(const sire_global *global)
{
    bool is_constant = global->code->kind == SIRE_CONST;
    return is_constant ? global->code->constant.value : record_of(global)->value;
}

void program_set_target(sire_program *program, const sire_target *target)
{
    program->target = target;
    program->context->library = target->library;
    sire_use_target(target);
}
