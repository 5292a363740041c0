/* Reading a file of rules. */
#include "reader.h"

#include <stdlib.h>
#include <string.h>

void rule_condition(reader *r, const sire_word *word, written_name param, sire_loc loc,
                    sire_loc param_loc)
{
    static const struct {
        const char *name;
        condition bit;
    } known[] = {{"constant", IF_CONSTANT},
                 {"word", IF_WORD},
                 {"nat", IF_NAT},
                 {"evaluated", IF_EVALUATED},
                 {"once", IF_ONCE}};
    sire_suggestion suggestion = {.wanted = word->bytes};
    for (size_t i = 0; i < SIRE_COUNT(known); i++) {
        sire_suggest(&suggestion, known[i].name);
        if (strcmp(word->bytes, known[i].name) != 0)
            continue;
        /* As a call of the bit on the parameter, so that its name is resolved with the others. */
        sire_expr *subject = action_name(r, SIRE_VAR, param, param_loc);
        sire_expr *bit = sire_new_const(r->program, sire_nat(known[i].bit), loc);
        SIRE_PUSH(&r->exprs, sire_new_call(r->program, bit, &subject, 1, loc));
        return;
    }
    reader_unknown(r, loc, "condition", &suggestion);
    if (!suggestion.best)
        sire_report(r->context, SIRE_NOTE, 0, "there are constant, word, nat, evaluated and once");
}

static bool check_pattern(void *data, sire_expr *e)
{
    reader *r = data;
    if (r->failed)
        return false;
    if (e->kind == SIRE_VAR)
        e->var->uses++;
    if (e->kind == SIRE_FN || e->kind == SIRE_BLOCK || e->kind == SIRE_MARK)
        reader_error(r, e->loc,
                     "a pattern has only calls, rows, globals, constants and parameters");
    if (e->kind == SIRE_CALL && e->call.callee->kind == SIRE_VAR)
        reader_error(r, e->loc, "a pattern cannot call a parameter");
    return true;
}

static void check_params(reader *r, const written_rule *rule)
{
    for (uint32_t i = 0; i < rule->param_count && !r->failed; i++) {
        sire_var *param = rule->params[i];
        param->place = i;
        for (uint32_t j = i + 1; j < rule->param_count && !r->failed; j++)
            if (rule->params[j]->word == param->word && rule->params[j]->number == param->number)
                reader_error(r, rule->params[j]->loc, "the rule has two parameters %s",
                             sire_var_name(r->context, param));
        if (param->uses == 0 && !r->failed)
            reader_error(r, param->loc, "%s is not in the pattern, so nothing gives it a value",
                         sire_var_name(r->context, param));
    }
}

static void check_name(reader *r, const sire_word *name, sire_loc loc)
{
    sire_slot *earlier = sire_map_at(&r->rule_names, sire_key(name));
    if (earlier->number && reader_error(r, loc, "there are two rules named '%s'", name->bytes))
        sire_report(r->context, SIRE_NOTE, (sire_loc)earlier->number, "the first is here");
    earlier->number = loc;
}

void item_rule(reader *r, const sire_word *name, sire_loc loc, size_t arity, size_t conditions,
               sire_expr *const sides[2])
{
    if (!r->rules) {
        reader_error(r, loc, "a rule belongs in a file of rules, for -passes='rules<file=FILE>'");
        return;
    }
    SIRE_PUSH(&r->exprs, sides[1]);
    sire_expr *parts = action_call(r, sides[0], conditions + 1);
    sire_expr *whole = action_fn(r, (attributes){0}, arity, 0, parts, loc);
    written_rule rule = {name,
                         loc,
                         whole->fn->params,
                         whole->fn->arity,
                         sire_arena_alloc(&r->program->arena, arity),
                         sides[0],
                         sides[1]};
    size_t errors = r->errors.count;
    if (!r->rules->may_share_names)
        check_name(r, name, loc);
    resolve_names(r, whole);
    if (r->errors.count == errors && rule.pattern->kind == SIRE_VAR)
        reader_error(r, rule.pattern->loc, "this pattern would match everything");
    if (r->errors.count > errors)
        return;
    sire_visit(rule.pattern, check_pattern, r);
    check_params(r, &rule);
    for (size_t i = 0; i < conditions && !r->failed; i++) {
        uint64_t bit = 0;
        sire_nat_fits(parts->call.args[i]->call.callee->constant.value, &bit);
        rule.conditions[parts->call.args[i]->call.args[0]->var->place] |= (uint8_t)bit;
    }
    SIRE_PUSH(&r->rules->rules, rule);
}

sire_global *rule_global(reader *r, written_name name, sire_loc loc)
{
    sire_global *global = program_define(r->program, NULL, name.word, name.number, loc);
    global->code = sire_new_global_ref(r->program, global, loc);
    return global;
}

bool rejects_in_rules(reader *r, sire_loc loc)
{
    if (r->rules)
        reader_error(r, loc, "a file of rules holds only rules; their globals are the program's");
    return r->rules;
}

void free_rule_file(rule_file *file)
{
    program_release(file->space);
    free(file->rules.items);
}
