/* Drafts the inlined form of an expression.
 *
 * An expression has *potential* if it is a known function, perhaps with some of its arguments.
 * Arguments are drafted when they are met, wait until the head is reached, and on an expansion
 * become lets, whose values are drafted a second time. docs/passes.md follows an example through.
 *
 * Two things keep the cost linear where the plain algorithm is exponential. A let is drafted only
 * when something refers to it. And a draft is *settled* if drafting it again would only copy it,
 * which is so unless it calls a block; a settled draft is shared instead. */
#include "inline.h"

sire_global shared_expansion;

typedef struct argument {
    sire_expr *draft;
    bool settled;
    bool ends_call; /* f(x)(y) stays apart from f(x, y) */
    sire_loc loc;
    const struct argument *next;
} argument;

typedef struct {
    sire_expr *function;
    bool settled;
    bool borrowed; /* it is another global's code, and is cloned before its first use */
} known_function;

typedef struct {
    known_function *known;
    bool marked;
    uint32_t missing;
    const argument *given; /* the last first */
} potential;

/* What a binder stands for while its scope is drafted. Its scratch, and its copy's, point here. */
typedef struct {
    sire_var *copy;
    sire_expr *source; /* a let's value, until it has been drafted */
    bool settled, referenced, potential_is_known;
    const potential *potential;
} binding;

typedef struct {
    sire_expr *draft;
    const potential *potential;
} result;

static result draft(inliner *in, sire_expr *e, const argument *pending);

static binding *binding_of(const sire_var *var)
{
    return var->scratch.pointer;
}

static void *new_object(const inliner *in, size_t size)
{
    return sire_arena_alloc(&in->space->arena, size);
}

/* ---- Potentials ---- */

static const potential *function_potential(const inliner *in, known_function known)
{
    potential *made = new_object(in, sizeof *made + sizeof known);
    made->known = (known_function *)(made + 1);
    *made->known = known;
    made->marked = known.function->fn->always_inline;
    made->missing = known.function->fn->arity;
    return made;
}

static potential *copy_potential(const inliner *in, const potential *p)
{
    potential *copy = new_object(in, sizeof *copy);
    *copy = *p;
    return copy;
}

static const potential *with_mark(const inliner *in, const potential *p)
{
    if (!p || p->marked)
        return p;
    potential *marked = copy_potential(in, p);
    marked->marked = true;
    return marked;
}

static const potential *with_argument(const inliner *in, const potential *p, argument arg)
{
    if (!p || p->missing == 0)
        return NULL;
    potential *longer = copy_potential(in, p);
    argument *given = new_object(in, sizeof *given);
    *given = arg;
    given->next = p->given;
    longer->given = given;
    longer->missing--;
    return longer;
}

static sire_expr *private_copy(const inliner *in, const sire_expr *code)
{
    sire_expr *copy = sire_clone(sire_memo_space(in->run), code);
    sire_find_recursion(copy);
    return copy;
}

static bool is_recursive(const inliner *in, known_function *known)
{
    if (known->borrowed)
        known->function = private_copy(in, known->function);
    known->borrowed = false;
    return known->function->fn->self->recursive;
}

static const potential *global_potential(inliner *in, const sire_global *global);

static const potential *code_potential(inliner *in, sire_expr *code)
{
    if (code->kind == SIRE_FN)
        return function_potential(in, (known_function){code, .borrowed = true});
    const sire_expr *head = code;
    while (head->kind == SIRE_CALL || head->kind == SIRE_MARK)
        head = *sire_child(head, 0);
    if (head->kind != SIRE_FN && (head->kind != SIRE_GLOBAL || !global_potential(in, head->global)))
        return NULL;
    return draft(in, private_copy(in, code), NULL).potential;
}

/* It comes from the code as it was written, marks and all. */
static const potential *global_potential(inliner *in, const sire_global *global)
{
    static potential none;
    const potential *known = sire_memo(in->run, global)->pointer;
    if (known)
        return known == &none ? NULL : known;
    sire_expr *code = global->stage == SIRE_STAGE_SIRE ? global->code : global->written;
    sire_program *space = in->space;
    in->space = sire_memo_space(in->run);
    in->quiet++;
    known = code && spend(in) ? code_potential(in, code) : NULL;
    in->quiet--;
    in->space = space;
    if (!in->run->failed)
        sire_memo(in->run, global)->pointer = known ? (void *)known : &none;
    return known;
}

static const potential *let_potential(inliner *in, binding *b);

static const potential *settled_potential(inliner *in, sire_expr *e)
{
    if (e->kind == SIRE_VAR)
        return let_potential(in, binding_of(e->var));
    if (e->kind == SIRE_GLOBAL)
        return global_potential(in, e->global);
    if (e->kind == SIRE_FN)
        return function_potential(in, (known_function){e, .settled = true});
    if (e->kind != SIRE_CALL || is_shared_expansion(e))
        return NULL;
    const potential *p = settled_potential(in, e->call.callee);
    for (uint32_t i = 0; p && i < e->call.count; i++)
        p = with_argument(in, p, (argument){.draft = e->call.args[i], .settled = true});
    return p;
}

/* ---- Binders ---- */

static binding *new_binding(const inliner *in, sire_var *var, sire_var *copy)
{
    binding *b = new_object(in, sizeof *b);
    b->copy = copy;
    var->scratch.pointer = copy->scratch.pointer = b;
    return b;
}

static const potential *draft_let(inliner *in, binding *b)
{
    sire_expr *source = b->source;
    b->source = NULL;
    result value = b->settled ? (result){source, NULL} : draft(in, source, NULL);
    b->copy->value = value.draft;
    return value.potential;
}

static const potential *let_potential(inliner *in, binding *b)
{
    if (b->potential_is_known || !b->source || b->copy->kind == SIRE_LETREC || b->copy->recursive)
        return b->potential;
    b->potential_is_known = true;
    if (b->settled)
        b->potential = settled_potential(in, b->source);
    else if (b->source->kind == SIRE_FN)
        b->potential = function_potential(in, (known_function){.function = b->source});
    else
        b->potential = draft_let(in, b);
    return b->potential;
}

/* Drafts the lets that are referred to, last first, since drafting one may refer to earlier ones.
 * A letrec group stays or goes as a whole. */
static result close_block(inliner *in, sire_expr *block, binding *const *lets, sire_expr *inner)
{
    uint32_t count = block->block.count;
    uint32_t first_kept = count;
    for (uint32_t end = count, start = count; end > 0 && !in->run->failed; end = start) {
        bool referenced = false;
        do
            referenced |= lets[--start]->referenced;
        while (start > 0 && lets[start]->copy->kind == SIRE_LETREC &&
               lets[start]->copy->joins_group);
        for (uint32_t i = end; referenced && i-- > start;) {
            if (lets[i]->source)
                draft_let(in, lets[i]);
            block->block.lets[--first_kept] = lets[i]->copy;
        }
    }
    block->block.lets += first_kept;
    block->block.count -= first_kept;
    block->block.result = inner;
    return (result){block, NULL};
}

static result draft_block(inliner *in, const sire_expr *e, const argument *pending)
{
    uint32_t count = e->block.count;
    binding **lets = new_object(in, count * sizeof(binding *));
    for (uint32_t i = 0; i < count; i++) {
        sire_var *let = e->block.lets[i];
        lets[i] = new_binding(in, let, sire_copy_var(in->space, let));
        lets[i]->source = let->value;
    }
    sire_expr *block = sire_new_block(in->space, NULL, count + 1, NULL, e->loc);
    block->block.count = count;
    return close_block(in, block, lets, draft(in, e->block.result, pending).draft);
}

/* A binder has one binding at a time, so a function that is entered again is cloned first. A
 * function has been entered for just as long as its self has a binding. */
static sire_fn *enter(const inliner *in, sire_expr *function, sire_var *new_self)
{
    sire_fn *fn = (binding_of(function->fn->self) ? sire_clone(in->space, function) : function)->fn;
    new_binding(in, fn->self, new_self ? new_self : fn->self);
    return fn;
}

static void leave(const sire_fn *fn)
{
    binding_of(fn->self)->copy->scratch.pointer = NULL;
    fn->self->scratch.pointer = NULL;
}

static sire_expr *draft_function(inliner *in, sire_expr *e)
{
    sire_expr *copy = sire_copy_fn(in->space, e);
    sire_fn *fn = enter(in, e, copy->fn->self);
    for (uint32_t i = 0; i < fn->arity; i++)
        new_binding(in, fn->params[i], copy->fn->params[i]);
    copy->fn->body = draft(in, fn->body, NULL).draft;
    leave(fn);
    return copy;
}

/* ---- Expansion ---- */

static result expand_body(inliner *in, sire_expr *function, const argument *given,
                          const argument *pending, sire_loc loc)
{
    sire_fn *fn = enter(in, function, NULL); /* it is not recursive, so needs no new self */
    binding **lets = new_object(in, fn->arity * sizeof(binding *));
    for (uint32_t i = fn->arity; given && i-- > 0; given = given->next) {
        sire_var *param = fn->params[i];
        lets[i] =
            new_binding(in, param, sire_new_var(in->space, SIRE_LET, param->word, param->loc));
        lets[i]->source = given->draft;
        lets[i]->settled = given->settled;
    }
    sire_expr *block = sire_new_block(in->space, NULL, fn->arity, NULL, loc);
    result expanded = close_block(in, block, lets, draft(in, fn->body, pending).draft);
    leave(fn);
    return expanded;
}

/* A settled body has no marks, so only a marked argument could expand anything in it. */
static bool can_share(inliner *in, const potential *p)
{
    for (const argument *arg = p->given; p->known->settled && arg; arg = arg->next) {
        const potential *own = arg->settled ? settled_potential(in, arg->draft) : NULL;
        if (!arg->settled || (own && own->marked))
            return false;
    }
    return p->known->settled;
}

static result expand(inliner *in, const potential *p, const argument *pending, sire_loc loc)
{
    for (; p->missing > 0; pending = pending->next)
        p = with_argument(in, p, *pending);
    sire_expr *function = p->known->function;
    if (!in->quiet) {
        sire_count(in->run, "expanded a call", 1);
        sire_remark(in->run, SIRE_DONE, loc, "expanded a call");
    }
    if (pending || !can_share(in, p))
        return expand_body(in, function, p->given, pending, loc);
    uint32_t count = 1 + function->fn->arity;
    sire_expr *marker = sire_new_global_ref(in->space, &shared_expansion, loc);
    sire_expr *shared = sire_new_call(in->space, marker, NULL, count, loc);
    shared->call.args[0] = function;
    for (const argument *arg = p->given; arg; arg = arg->next)
        shared->call.args[--count] = arg->draft;
    return (result){shared, NULL};
}

static result redraft_shared(inliner *in, const sire_expr *e, const argument *pending)
{
    argument *args = new_object(in, e->call.count * sizeof *args);
    for (uint32_t i = 1; i < e->call.count; i++)
        args[i] = (argument){.draft = e->call.args[i], .next = i > 1 ? &args[i - 1] : NULL};
    return expand_body(in, e->call.args[0], &args[e->call.count - 1], pending, e->loc);
}

/* Why a marked head is not expanded, or NULL if it is. */
static const char *obstacle(const inliner *in, const sire_expr *head, const potential *p,
                            const argument *pending)
{
    if (!p)
        return head->kind == SIRE_VAR && head->var->recursive ? "it is recursive"
                                                              : "it is not a known function";
    if (is_recursive(in, p->known))
        return "it is recursive";
    for (uint32_t i = 0; i < p->missing; i++, pending = pending->next)
        if (!pending)
            return "it has too few arguments";
    return NULL;
}

/* ---- Heads and calls ---- */

static result apply(inliner *in, result head, const argument *pending)
{
    if (pending && (head.draft->kind == SIRE_BLOCK || is_shared_expansion(head.draft)))
        in->unsettling++;
    while (pending) {
        uint32_t count = 1;
        for (const argument *arg = pending; !arg->ends_call; arg = arg->next)
            count++;
        head.draft = sire_new_call(in->space, head.draft, NULL, count, pending->loc);
        for (uint32_t i = 0; i < count; i++, pending = pending->next) {
            head.draft->call.args[i] = pending->draft;
            head.potential = with_argument(in, head.potential, *pending);
        }
    }
    return head;
}

/* The head's potential. Its draft is made here only if there is no other way to that. */
static result inspect_head(inliner *in, sire_expr *head)
{
    switch (head->kind) {
    case SIRE_CONST:
        return (result){head, NULL};
    case SIRE_GLOBAL:
        return (result){head, global_potential(in, head->global)};
    case SIRE_VAR:
        return (result){NULL, let_potential(in, binding_of(head->var))};
    case SIRE_FN:
        return (result){NULL, function_potential(in, (known_function){.function = head})};
    default:
        return draft(in, head, NULL);
    }
}

static result draft_head(inliner *in, sire_expr *e, const argument *pending)
{
    sire_expr *head = e;
    while (head->kind == SIRE_MARK)
        head = head->mark.inner;
    result r = inspect_head(in, head);
    if (head != e)
        r.potential = with_mark(in, r.potential);
    if (head != e || (r.potential && r.potential->marked)) {
        const char *why_not = obstacle(in, head, r.potential, pending);
        if (!why_not && r.potential)
            return expand(in, r.potential, pending, e->loc);
        if (!in->quiet && (pending || head != e))
            sire_remark(in->run, SIRE_MISSED, e->loc, "not expanded, since %s", why_not);
    }
    if (head->kind == SIRE_FN) {
        r.draft = draft_function(in, head);
    } else if (head->kind == SIRE_VAR) {
        binding *b = binding_of(head->var);
        b->referenced = true;
        r.draft = sire_new_ref(in->space, b->copy, head->loc);
    }
    return apply(in, r, pending);
}

static result draft_call(inliner *in, const sire_expr *e, const argument *pending)
{
    uint32_t count = e->call.count;
    argument *args = new_object(in, count * sizeof *args);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t unsettling = in->unsettling;
        args[i].draft = draft(in, e->call.args[i], NULL).draft;
        args[i].settled = in->unsettling == unsettling;
        args[i].ends_call = i + 1 == count;
        args[i].loc = e->loc;
        args[i].next = i + 1 == count ? pending : &args[i + 1];
    }
    return draft(in, e->call.callee, args);
}

static result draft(inliner *in, sire_expr *e, const argument *pending)
{
    if (!spend(in))
        return (result){sire_new_const(in->space, sire_nat(0), 0), NULL};
    if (e->kind == SIRE_BLOCK)
        return draft_block(in, e, pending);
    if (e->kind != SIRE_CALL)
        return draft_head(in, e, pending);
    return is_shared_expansion(e) ? redraft_shared(in, e, pending) : draft_call(in, e, pending);
}

/* Whether a draft of it would only be a copy: nothing in it is marked, and it calls no block. */
static bool is_plain(inliner *in, const sire_expr *e)
{
    if (e->kind == SIRE_GLOBAL) {
        const potential *own = global_potential(in, e->global);
        return !own || !own->marked;
    }
    if (e->kind == SIRE_MARK || (e->kind == SIRE_FN && e->fn->always_inline) ||
        (e->kind == SIRE_CALL && e->call.callee->kind == SIRE_BLOCK))
        return false;
    for (uint32_t i = 0; sire_child(e, i); i++)
        if (!is_plain(in, *sire_child(e, i)))
            return false;
    return true;
}

sire_expr *draft_global(inliner *in, sire_expr *code)
{
    sire_find_recursion(code);
    return is_plain(in, code) ? code : draft(in, code, NULL).draft;
}
