/* What the globals of a rule mean in a program. A name is first that of a global, then that of an
 * operation, and last that of a jet or a constant in the standard library. */
#include "rules.h"

#include <string.h>

enum { VALUE_STEPS = 1000000 };

static symbol symbol_of_constant(sire_value value)
{
    const sire_jet *jet = sire_jet_of(value);
    return jet ? (symbol){.jet = jet} : (symbol){.constant = value};
}

static symbol symbol_of_global(sire_run *run, sire_global *global)
{
    for (unsigned hops = 0; hops < MOST_HOPS && global->code->kind == SIRE_GLOBAL; hops++)
        global = global->code->global;
    if (global->code->kind == SIRE_CONST)
        return symbol_of_constant(global->code->constant.value);
    const sire_jet *jet = sire_jet_in(run, &(sire_expr){.kind = SIRE_GLOBAL, .global = global});
    return jet ? (symbol){.jet = jet} : (symbol){.global = global};
}

symbol symbol_of(const sire_rules *rules, const sire_expr *atom)
{
    sire_global *own = rules->run->global;
    if (atom->kind == SIRE_CONST)
        return symbol_of_constant(atom->constant.value);
    if (atom->kind == SIRE_GLOBAL && record_of(atom->global)->program == rules->file->space)
        return rules->meanings[atom->global->id].symbol;
    if (atom->kind == SIRE_GLOBAL)
        return symbol_of_global(rules->run, atom->global);
    bool is_own = atom->kind == SIRE_VAR && own && own->code->kind == SIRE_FN &&
                  own->code->fn->self == atom->var;
    return (symbol){.global = is_own ? own : NULL};
}

bool same_symbol(symbol a, symbol b)
{
    if (a.jet && b.jet)
        return a.jet->op == b.jet->op;
    if (a.constant && b.constant)
        return sire_compare(a.constant, b.constant) == 0;
    return a.global && a.global == b.global;
}

static const sire_jet *operation_named(const sire_global *name)
{
    for (sire_op op = 0; name->word && !name->number && op < SIRE_OP_COUNT; op++) {
        const sire_jet *jet = sire_op_info_of(op)->jet;
        if (jet && jet->name[0] == name->word->bytes[0] &&
            strcmp(jet->name, name->word->bytes) == 0 &&
            !sire_op_info_of(op)->under == !sire_current_target()->nats_are_data)
            return jet;
    }
    return NULL;
}

static sire_value library_value(sire_rules *rules, sire_program *library, sire_global *global)
{
    sire_value value = sire_try_value_of(library, global, VALUE_STEPS, NULL);
    sire_values_push(&rules->alive, value);
    return value;
}

static void reject_name_of_rule(sire_rules *rules, const sire_global *name)
{
    sire_context *context = rules->run->context;
    sire_suggestion suggestion = {.wanted = sire_global_name(context, name)};
    SIRE_EACH_GLOBAL (global, rules->run->program)
        if (global->item->kind == SIRE_DEFINITION)
            sire_suggest(&suggestion, sire_global_name(context, global));
    sire_report_unknown(context, name->loc, &suggestion, "the program has no global %s",
                        suggestion.wanted);
    if (!suggestion.best)
        sire_report(context, SIRE_NOTE, 0,
                    "with rules<file=FILE;skip-unknown>, such a rule is passed over");
}

static bool bind_name(sire_rules *rules, const sire_global *name, meaning *m)
{
    m->named = rules->flags & RULES_ARE_SHIPPED
                   ? NULL
                   : sire_find_global(rules->run->program, name->word, name->number);
    m->symbol =
        m->named ? symbol_of_global(rules->run, m->named) : (symbol){.jet = operation_named(name)};
    if (is_symbol(m->symbol) || rules->flags & RULES_ARE_SHIPPED)
        return true;
    sire_program *library = standard_library(rules->run);
    sire_global *standard = library ? sire_find_global(library, name->word, name->number) : NULL;
    sire_value value = standard ? library_value(rules, library, standard) : NULL;
    if (value && (sire_jet_of(value) || sire_kind_of(value) == SIRE_NAT))
        m->symbol = symbol_of_constant(value);
    if (library && !standard && !(rules->flags & SIRE_RULES_SKIP_UNKNOWN))
        reject_name_of_rule(rules, name);
    return library && (standard || rules->flags & SIRE_RULES_SKIP_UNKNOWN);
}

bool bind_names(sire_rules *rules)
{
    bool is_bound = true;
    rules->meanings =
        sire_arena_alloc(&rules->arena, rules->file->space->global_count * sizeof(meaning));
    SIRE_EACH_GLOBAL (name, rules->file->space)
        is_bound &= bind_name(rules, name, &rules->meanings[name->id]);
    return is_bound;
}

static const sire_global *own_namesake(const sire_run *run, const sire_global *named)
{
    const sire_global *own = NULL;
    SIRE_EACH_GLOBAL (global, run->program)
        if (global->word == named->word && !sire_is_imported(run->context, global->loc))
            own = global;
    return own;
}

void warn_of_doubtful_names(const sire_rules *rules)
{
    sire_context *context = rules->run->context;
    SIRE_EACH_GLOBAL (name, rules->file->space) {
        const meaning *m = &rules->meanings[name->id];
        const sire_global *own =
            m->named && !name->number && sire_is_imported(context, m->named->loc)
                ? own_namesake(rules->run, m->named)
                : NULL;
        if (own)
            sire_report(context, SIRE_WARNING, name->loc,
                        "%s is the global of an import; the input's own is %s",
                        sire_global_name(context, name), sire_global_name(context, own));
        if (!is_symbol(m->symbol) && !(rules->flags & SIRE_RULES_SKIP_UNKNOWN))
            sire_report(context, SIRE_WARNING, name->loc,
                        "the program lacks %s, which is no jet; the rules that name it are idle",
                        sire_global_name(context, name));
    }
}

static void note_earlier_globals(sire_rules *rules)
{
    sire_run *run = rules->run;
    const sire_item *item = rules->last_noted ? rules->last_noted->next : run->program->first;
    for (; item && (!run->global || item != run->global->item); item = item->next) {
        if (item->kind != SIRE_DEFINITION)
            continue;
        rules->last_noted = item;
        const sire_jet *jet = symbol_of_global(run, item->global).jet;
        sire_map_at(&rules->earlier, sire_key(item->global))->number = true;
        if (jet && !sire_map_get(&rules->earlier_jets, jet->op + 1).pointer)
            sire_map_at(&rules->earlier_jets, jet->op + 1)->pointer = item->global;
    }
}

/* The program's own law is the one that its other runtimes know, so the library's comes last. */
static sire_value value_of_jet(sire_rules *rules, const meaning *m)
{
    const sire_op_info *info = sire_op_info_of(m->symbol.jet->op);
    if (m->named)
        return sire_try_global_value(rules->run, m->named, VALUE_STEPS);
    if (info->under || rules->run->program->target->nats_are_data)
        return info->under && rules->run->program->target->nats_are_data
                   ? sire_wrapper_of(info->jet->op)
                   : NULL;
    sire_program *library = rules->flags & RULES_ARE_SHIPPED ? NULL : standard_library(rules->run);
    for (sire_global *global = library ? sire_first_global(library->first) : NULL; global;
         global = sire_next_global(global)) {
        sire_value value = library_value(rules, library, global);
        if (value && same_symbol(symbol_of_constant(value), m->symbol))
            return value;
    }
    return NULL;
}

sire_expr *code_of_name(sire_rules *rules, const sire_global *name, sire_loc loc)
{
    const meaning *m = &rules->meanings[name->id];
    sire_program *program = rules->run->program;
    note_earlier_globals(rules);
    sire_global *choices[] = {
        m->named, m->symbol.global,
        m->symbol.jet ? sire_map_get(&rules->earlier_jets, m->symbol.jet->op + 1).pointer : NULL};
    for (size_t i = 0; i < SIRE_COUNT(choices); i++)
        if (choices[i] && sire_map_get(&rules->earlier, sire_key(choices[i])).number)
            return sire_new_global_ref(program, choices[i], loc);
    sire_value value = m->symbol.jet ? value_of_jet(rules, m) : m->symbol.constant;
    return value ? sire_new_const(program, value, loc) : NULL;
}
