/* Checks that a tree is well formed, and keeps the invariants of its stage. It trusts nothing that
 * it has not checked, since a faulty pass may leave any shape behind. */
#include "verify.h"

#include "../cfg/cfg.h"
#include "walk.h"

#include <stdlib.h>

#include <sire/cfg.h>

/* A binder has the verifier's stamp while it is in scope, and its complement before and after. */

void broken(verifier *v, sire_loc loc, const char *format, ...)
{
    if (v->broken)
        return;
    v->broken = true;
    sire_context *context = v->program->context;
    const char *place = v->global ? sire_global_name(context, v->global) : "the program";
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    if (v->culprit)
        sire_text_printf(&message, "pass '%s' broke %s at the %s stage: ", v->culprit, place,
                         sire_stage_name(v->stage));
    else
        sire_text_printf(&message, "%s is not valid at the %s stage: ", place,
                         sire_stage_name(v->stage));
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    sire_report(context, SIRE_ERROR, loc || !v->global ? loc : v->global->loc, "%s",
                sire_text_string(&message));
    free(message.bytes);
}

static __attribute__((cold)) const char *name(const verifier *v, const sire_var *var)
{
    return sire_var_name(v->program->context, var);
}

static inline void declare(verifier *v, sire_var *var, const sire_expr *owner, bool kind_fits)
{
    if (!var) {
        broken(v, owner->loc, "a binder is missing");
        return;
    }
    binder_note *note = note_on(var);
    if (note->stamp == v->stamp || note->stamp == ~v->stamp)
        broken(v, var->loc, "%s is bound twice; clone code that is used twice", name(v, var));
    else if (!kind_fits)
        broken(v, var->loc, "%s is the wrong kind of binder for its place", name(v, var));
    note->verifier.depth = v->depth;
    note->verifier.uses = 0;
    note->counted_in = 0;
    note->stamp = ~v->stamp;
}

static void set_scope(const verifier *v, sire_var *const *vars, uint32_t count, bool inside)
{
    for (uint32_t i = 0; i < count; i++)
        note_on(vars[i])->stamp = inside ? v->stamp : ~v->stamp;
}

static inline void check(verifier *v, sire_expr *e, sire_loc parent, bool is_body);

static bool is_constant(const sire_expr *e)
{
    if (e->kind != SIRE_CALL)
        return e->kind != SIRE_VAR || e->var->kind == SIRE_CONST_LET;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (!is_constant(*sire_child(e, i)))
            return false;
    return true;
}

static void check_table_let(verifier *v, sire_var *let)
{
    check(v, let->value, let->loc, false);
    if (v->broken)
        return;
    if (let->kind == SIRE_LET && sire_is_atom(let->value))
        broken(v, let->loc, "%s is a plain alias or constant", name(v, let));
    if (let->kind == SIRE_CONST_LET && !is_constant(let->value))
        broken(v, let->loc, "%s is declared constant, but uses a variable", name(v, let));
    set_scope(v, &let, 1, true);
}

static __attribute__((noinline)) void check_block(verifier *v, sire_expr *e, bool is_body)
{
    sire_var **lets = e->block.lets;
    bool is_table = v->stage >= SIRE_STAGE_FUN;
    if (e->block.count == 0 || !lets)
        broken(v, e->loc, "a block has no lets; put its result in its place");
    else if (is_table && !is_body)
        broken(v, e->loc, "a block is nested, but each function has one flat table of lets");
    sire_binder last_kind = v->stage == SIRE_STAGE_LIFTED ? SIRE_CONST_LET : SIRE_LETREC;
    for (uint32_t i = 0; lets && i < e->block.count && !v->broken; i++) {
        declare(v, lets[i], e, lets[i] && lets[i]->kind >= SIRE_LET && lets[i]->kind <= last_kind);
        if (is_table && !v->broken && lets[i]->kind != SIRE_CONST_LET)
            set_scope(v, &lets[i], 1, true);
    }
    for (uint32_t i = 0, end = 0; i < e->block.count && !v->broken; i++) {
        if (is_table) {
            check_table_let(v, lets[i]);
            continue;
        }
        if (i == end) {
            end = group_end(e, i);
            set_scope(v, lets + i, end - i, lets[i]->kind != SIRE_LET);
        }
        check(v, lets[i]->value, lets[i]->loc, false);
        set_scope(v, lets + i, 1, true);
    }
    check(v, e->block.result, e->loc, false);
    if (!v->broken)
        set_scope(v, lets, e->block.count, false);
}

static __attribute__((noinline)) void check_fn(verifier *v, sire_expr *e)
{
    sire_fn *fn = e->fn;
    if (!fn || fn->arity == 0 || !fn->params) {
        broken(v, e->loc, "a function has no parameters");
        return;
    }
    if (!fn->tag || sire_kind_of(fn->tag) != SIRE_NAT)
        broken(v, e->loc, "a function's tag is not a nat");
    v->depth++;
    declare(v, fn->self, e, fn->self && fn->self->kind == SIRE_SELF);
    for (uint32_t i = 0; i < fn->arity; i++)
        declare(v, fn->params[i], e, fn->params[i] && fn->params[i]->kind == SIRE_PARAM);
    if (v->broken)
        return;
    set_scope(v, &fn->self, 1, true);
    set_scope(v, fn->params, fn->arity, true);
    check(v, fn->body, e->loc, true);
    if (v->stage >= SIRE_STAGE_COUNTED && !v->broken)
        verify_counts(v, e, fn->body);
    set_scope(v, &fn->self, 1, false);
    set_scope(v, fn->params, fn->arity, false);
    v->depth--;
}

static inline void check_var(verifier *v, const sire_expr *e)
{
    if (!e->var)
        broken(v, e->loc, "a variable has no binder");
    else if (note_on(e->var)->stamp != v->stamp)
        broken(v, e->loc, "%s is not in scope", name(v, e->var));
    else if (v->stage == SIRE_STAGE_LIFTED && e->var->kind != SIRE_CONST_LET &&
             note_on(e->var)->verifier.depth != v->depth)
        broken(v, e->loc, "%s is free in a function", name(v, e->var));
}

static bool is_earlier(const verifier *v, sire_global *global)
{
    const sire_item *item = v->is_sparse ? v->global->item->previous : NULL;
    while (item && item->global != global)
        item = item->previous;
    if (!item || item->kind != SIRE_DEFINITION)
        return false;
    record_of(global)->verified = v->stamp;
    return true;
}

static void check_global_ref(verifier *v, const sire_expr *e)
{
    if (!e->global)
        broken(v, e->loc, "a reference to a global names none");
    else if (record_of(e->global)->verified != v->stamp && !is_earlier(v, e->global))
        broken(v, e->loc, "%s is not an earlier global of the program",
               sire_global_name(v->program->context, e->global));
}

/* The stamp depends on the address, so a node that was copied by assignment does not share it. */
static bool seen_before(const verifier *v, sire_expr *e)
{
    uint32_t stamp = v->stamp * 0x9E3779B1U + (uint32_t)((uintptr_t)e >> 3);
    bool seen = note_on_node(e)->verified == stamp && stamp != 0;
    note_on_node(e)->verified = stamp;
    return seen;
}

static __attribute__((noinline)) void check_call(verifier *v, const sire_expr *e)
{
    if (e->call.count == 0 || !e->call.args) {
        broken(v, e->loc, "a call has no arguments");
        return;
    }
    check(v, e->call.callee, e->loc, false);
    for (uint32_t i = 0; i < e->call.count; i++)
        check(v, e->call.args[i], e->loc, false);
}

static __attribute__((noinline)) void check_mark(verifier *v, const sire_expr *e)
{
    if (v->stage != SIRE_STAGE_SIRE)
        broken(v, e->loc, "a mark is left");
    check(v, e->mark.inner, e->loc, false);
}

/* Inlined, so that a leaf takes no call. */
static inline __attribute__((always_inline)) void check(verifier *v, sire_expr *e, sire_loc parent,
                                                        bool is_body)
{
    if (v->broken)
        return;
    if (!e)
        broken(v, parent, "a node is missing");
    else if (seen_before(v, e))
        broken(v, e->loc, "a node has two parents; clone code that is used twice");
    else if (e->kind == SIRE_VAR)
        check_var(v, e);
    else if (e->kind == SIRE_CALL)
        check_call(v, e);
    else if (e->kind == SIRE_GLOBAL)
        check_global_ref(v, e);
    else if (e->kind == SIRE_FN)
        check_fn(v, e);
    else if (e->kind == SIRE_BLOCK)
        check_block(v, e, is_body);
    else if (e->kind == SIRE_MARK)
        check_mark(v, e);
    else if (e->kind != SIRE_CONST)
        broken(v, e->loc, "a node is of no known kind");
    else if (!e->constant.value)
        broken(v, e->loc, "a constant has no value");
}

static void check_global(verifier *v, const sire_global *global)
{
    v->global = global;
    v->depth = 0;
    check(v, global->code, global->loc, true);
    if (v->broken)
        return;
    if (v->stage >= SIRE_STAGE_PLAN && global->code->kind != SIRE_CONST &&
        !(v->stage == SIRE_STAGE_CFG && sire_is_deferred(global)))
        broken(v, global->code->loc, "its code is not a constant");
    if (v->stage >= SIRE_STAGE_COUNTED && v->stage < SIRE_STAGE_PLAN)
        verify_counts(v, NULL, global->code);
    if (global->versions && (v->stage != SIRE_STAGE_CFG || global->item->kind != SIRE_DEFINITION))
        broken(v, 0, "it has versions, which only a definition at the cfg stage may have");
    if (global->versions && !v->broken)
        verify_versions(v, global);
}

verifier verifier_start(sire_program *program, sire_stage stage, const char *culprit)
{
    return (verifier){
        .program = program, .stage = stage, .culprit = culprit, .stamp = fresh_stamp()};
}

bool verify_item(verifier *v, const sire_item *item)
{
    v->global = NULL;
    if (item->kind == SIRE_MODULE_START)
        v->open_modules++;
    if (item->kind == SIRE_MODULE_END && v->open_modules-- == 0)
        broken(v, item->loc, "a module ends that did not start");
    if (item->global)
        check_global(v, item->global);
    if (item->expected)
        check_global(v, item->expected);
    if (item->global && item->kind == SIRE_DEFINITION) {
        if (sire_find_global(v->program, item->global->word, item->global->number) != item->global)
            broken(v, item->loc, "it was renamed in place; add a new global instead");
        record_of(item->global)->verified = v->stamp;
    }
    return !v->broken;
}

bool verify_end(verifier *v)
{
    v->global = NULL;
    if (v->open_modules > 0)
        broken(v, 0, "a module does not end");
    return !v->broken;
}

bool sire_verify(sire_program *program)
{
    verifier v = verifier_start(program, program->stage, NULL);
    bool is_valid = true;
    for (const sire_item *item = program->first; item; item = item->next) {
        prefetch_after(item);
        is_valid &= verify_item(&v, item);
        v.broken = false;
    }
    return is_valid && verify_end(&v);
}
