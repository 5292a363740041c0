/* The text of pipelines.
 *
 *     pipeline = [step ("," step)*]
 *     step     = NAME ["<" option (";" option)* ">"] ["(" pipeline ")"] | "@" NAME
 *     option   = NAME ["=" text]          in which a backslash quotes the next character */
#include "pipeline.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 100, MOST_NAMES = 2 * MOST_STEPS };

typedef struct parser {
    sire_context *context;
    const char *text, *at;
    sire_loc start;
    skipping skipping;
    bool is_of_level_two;
    unsigned depth;
    size_t *names_read; /* in all, with named pipelines expanded: this bounds the work */
    sire_map *hidden;   /* the names of passes that have been said to be hidden */
    const sire_setting *definition; /* the named pipeline or the extension that this is */
    const struct parser *outer;     /* the pipeline that named it */
} parser;

typedef struct {
    const char *name, *text;
    sire_loc name_loc, text_loc;
} written_option;

typedef SIRE_VECTOR(written_option) written_options;

static bool parse_steps(parser *p, step ***tail);

static sire_loc here(const parser *p)
{
    return p->start + (sire_loc)(p->at - p->text);
}

static bool fail(const parser *p, sire_loc loc, const char *message)
{
    sire_report(p->context, SIRE_ERROR, loc, "%s", message);
    return false;
}

static void skip_spaces(parser *p)
{
    while (isspace((unsigned char)*p->at))
        p->at++;
}

static bool accept(parser *p, char c)
{
    skip_spaces(p);
    if (*p->at != c)
        return false;
    p->at++;
    skip_spaces(p);
    return true;
}

static const char *read_name(parser *p)
{
    const char *start = p->at;
    while (isalnum((unsigned char)*p->at) || (*p->at && strchr("-_.", *p->at)))
        p->at++;
    return sire_intern(p->context, start, (size_t)(p->at - start))->bytes;
}

static const char *read_value(parser *p)
{
    sire_text value = {0};
    size_t kept = 0;
    for (; *p->at && *p->at != ';' && *p->at != '>'; p->at++) {
        bool is_quoted = *p->at == '\\' && p->at[1];
        p->at += is_quoted;
        sire_text_putc(&value, *p->at);
        kept = is_quoted || !isspace((unsigned char)*p->at) ? value.length : kept;
    }
    const char *text = sire_intern(p->context, value.bytes, kept)->bytes;
    free(value.bytes);
    return text;
}

static bool read_options(parser *p, written_options *options)
{
    skip_spaces(p);
    sire_loc open = here(p);
    if (!accept(p, '<') || accept(p, '>'))
        return true;
    do {
        written_option option = {.name_loc = here(p)};
        option.name = read_name(p);
        if (!option.name[0])
            return fail(p, *p->at ? here(p) : open,
                        *p->at ? "expected an option" : "this '<' is not closed; add a '>'");
        if (accept(p, '=')) {
            option.text_loc = here(p);
            option.text = read_value(p);
        }
        SIRE_PUSH(options, option);
    } while (accept(p, ';'));
    return accept(p, '>') ||
           fail(p, *p->at ? here(p) : open,
                *p->at ? "expected ';' or '>'" : "this '<' is not closed; add a '>'");
}

/* The one bare option of print<arity> or default<O2>; else NULL. */
static const char *sole_option(const written_options *options)
{
    return options->count == 1 && !options->items[0].text ? options->items[0].name : NULL;
}

static bool read_loop_options(const parser *p, step *loop, const written_options *options)
{
    const char *usage =
        loop->kind == STEP_REPEAT
            ? "expected a number of rounds, as in repeat<3>(a,b)"
            : "expected a number of rounds or 'give-up', as in fixpoint<9;give-up>(a,b)";
    loop->rounds = sire_get_limit(p->context, SIRE_LIMIT_ROUNDS);
    for (size_t i = 0; i < options->count; i++) {
        const written_option *o = &options->items[i];
        if (!o->text && loop->kind == STEP_FIXPOINT && strcmp(o->name, "give-up") == 0)
            loop->gives_up = true;
        else if (!o->text && loop->kind == STEP_FIXPOINT && strcmp(o->name, "enough") == 0)
            loop->gives_up = loop->is_quiet = true;
        else if (!o->text && !loop->has_own_rounds && sire_parse_number(o->name, &loop->rounds))
            loop->has_own_rounds = true;
        else
            return fail(p, o->name_loc, usage);
    }
    return loop->has_own_rounds || loop->kind == STEP_FIXPOINT || fail(p, loop->loc, usage);
}

static bool parse_loop(parser *p, step *loop, const written_options *options)
{
    if (!read_loop_options(p, loop, options))
        return false;
    skip_spaces(p);
    sire_loc open = here(p);
    if (!accept(p, '('))
        return fail(p, open, "expected '(' and the passes to repeat");
    step **tail = &loop->body;
    if (!parse_steps(p, &tail))
        return false;
    return accept(p, ')') ||
           fail(p, *p->at ? here(p) : open,
                *p->at ? "expected ',' or ')'" : "this '(' is not closed; add a ')'");
}

static bool parse_print(parser *p, step *print, const written_options *options)
{
    if (options->count == 0)
        return true;
    sire_loc loc = options->items[0].name_loc;
    if (!sole_option(options))
        return fail(p, loc, "expected the name of one analysis, as in print<arity>");
    print->pass = sire_need_pass(p->context, sole_option(options), loc);
    return print->pass && ((sire_is_analysis(print->pass) && print->pass->print) ||
                           fail(p, loc, "this is no analysis that can be printed"));
}

static bool reject_name(const parser *p, const char *name, sire_loc loc)
{
    static const char *const builtins[] = {"fixpoint", "repeat", "print", "verify"};
    const sire_setting *entry = NULL;
    sire_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; sire_pass_at(p->context, i); i++)
        if (!sire_pass_at(p->context, i)->emit)
            sire_suggest(&suggestion, sire_pass_at(p->context, i)->name);
    for (size_t i = 0; (entry = sire_setting_at(p->context, i)); i++)
        if (strcmp(entry->section, "pipelines") == 0)
            sire_suggest(&suggestion, entry->key);
    for (size_t i = 0; i < SIRE_COUNT(builtins); i++)
        sire_suggest(&suggestion, builtins[i]);
    char *level = sire_format("default<%s>", name);
    if (sire_find_setting(p->context, "pipelines", level))
        suggestion.best = sire_word_of(p->context, level)->bytes;
    free(level);
    sire_report_unknown(p->context, loc, &suggestion, "unknown pass or pipeline '%s'", name);
    if (!suggestion.best)
        sire_report(p->context, SIRE_NOTE, 0,
                    "-print-passes lists what there is, and -load-pass-plugin=FILE adds a plugin");
    return false;
}

static bool parse_pass(parser *p, step *s, const char *name, const char *spelling,
                       const written_options *options)
{
    if (!sire_find_pass(p->context, name, s->loc, &s->pass))
        return false;
    if (!s->pass)
        return reject_name(p, sire_find_setting(p->context, "pipelines", name) ? spelling : name,
                           s->loc);
    if (sire_is_analysis(s->pass)) {
        sire_report(p->context, SIRE_ERROR, s->loc, "'%s' is an analysis; print<%s> shows it", name,
                    name);
        return false;
    }
    if (s->pass->emit) {
        sire_report(p->context, SIRE_ERROR, s->loc, "'%s' is an output; -emit=%s writes it", name,
                    name + strlen(SIRE_OUTPUT_PREFIX));
        return false;
    }
    sire_invocation *invocation = sire_new_invocation(p->context, s->pass);
    s->invocation = invocation;
    for (const written_option *o = options->items; o && o < options->items + options->count; o++)
        if (!sire_set_option(p->context, invocation, o->name, o->name_loc, o->text, o->text_loc))
            return false;
    return true;
}

static bool parse_whole(parser *p, step ***tail)
{
    if (!parse_steps(p, tail))
        return false;
    return !*p->at || fail(p, here(p),
                           *p->at == ')'   ? "this ')' closes nothing"
                           : *p->at == '(' ? "only fixpoint and repeat hold other passes"
                                           : "expected ',' between passes");
}

static bool expand(const parser *p, const sire_setting *definition, sire_loc loc, step ***tail)
{
    for (const parser *each = p; each; each = each->outer)
        if (each->definition == definition)
            return fail(p, loc, "this named pipeline contains itself");
    parser inner = *p;
    inner.text = inner.at = definition->value;
    inner.start = definition->value_loc;
    inner.definition = definition;
    inner.outer = p;
    inner.is_of_level_two |= strcmp(definition->key, "default<O2>") == 0;
    if (inner.skipping != ALWAYS_SKIPPED)
        inner.skipping = strcmp(definition->key, "default") ? SKIPPED_IF_STANDARD : ALWAYS_SKIPPED;
    return parse_whole(&inner, tail);
}

static void warn_of_hidden_pass(const parser *p, const char *name, sire_loc loc)
{
    const char *origin = where_is_pass(p->context, name);
    if (origin && !sire_map_at(p->hidden, sire_key(name))->number++)
        sire_report(
            p->context, SIRE_WARNING, loc,
            "the pipeline '%s' runs here, and hides the pass of that name in '%s'; rename one",
            name, origin);
}

static bool build_step(parser *p, const char *name, sire_loc loc, const written_options *options,
                       step ***tail)
{
    sire_text text = {0};
    sire_text_printf(&text, options->count ? "%s<%s>" : "%s", name,
                     sole_option(options) ? sole_option(options) : "...");
    const char *spelling = sire_word_of(p->context, sire_text_string(&text))->bytes;
    free(text.bytes);
    const sire_setting *definition = names_late_pass(p->context, name, loc)
                                         ? NULL
                                         : sire_find_setting(p->context, "pipelines", spelling);
    if (definition && !options->count)
        warn_of_hidden_pass(p, name, loc);
    if (definition)
        return expand(p, definition, loc, tail);
    step *s = sire_arena_alloc(&p->context->arena, sizeof *s);
    *s = (step){.loc = loc, .skipping = p->skipping, .is_of_level_two = p->is_of_level_two};
    **tail = s;
    *tail = &s->next;
    if (strcmp(name, "fixpoint") == 0 || strcmp(name, "repeat") == 0) {
        s->kind = name[0] == 'f' ? STEP_FIXPOINT : STEP_REPEAT;
        return parse_loop(p, s, options);
    }
    s->kind = strcmp(name, "print") == 0        ? STEP_PRINT
              : strcmp(spelling, "verify") == 0 ? STEP_VERIFY
                                                : STEP_PASS;
    if (s->kind == STEP_PASS)
        return parse_pass(p, s, name, spelling, options);
    return s->kind == STEP_VERIFY || parse_print(p, s, options);
}

/* Puts in what the settings add at an extension point, in their order. */
static bool extend(const parser *p, const char *point, sire_loc loc, step ***tail)
{
    const sire_setting *entry = NULL;
    for (size_t i = 0; (entry = sire_setting_at(p->context, i)); i++) {
        if (!is_setting(entry, "extend", point))
            continue;
        sire_map_at(&p->context->host->extensions_used, entry->value_loc)->number = true;
        if (!expand(p, entry, loc, tail))
            return false;
    }
    return true;
}

static bool parse_step(parser *p, step ***tail)
{
    sire_loc loc = here(p);
    bool is_point = *p->at == '@';
    p->at += is_point;
    const char *name = read_name(p);
    if (!name[0])
        return fail(p, loc,
                    strchr(",)", *p->at) ? "expected the name of a pass; remove the extra ','"
                                         : "expected the name of a pass");
    if (p->depth == MOST_DEPTH || ++*p->names_read > MOST_NAMES)
        return fail(p, loc, "a pipeline may nest 100 deep, and have about 100,000 steps");
    written_options options = {0};
    p->depth++;
    bool parsed = is_point ? extend(p, name, loc, tail)
                           : read_options(p, &options) && build_step(p, name, loc, &options, tail);
    skip_spaces(p);
    p->depth--;
    free(options.items);
    return parsed;
}

static bool parse_steps(parser *p, step ***tail)
{
    skip_spaces(p);
    if (!*p->at || *p->at == ')')
        return true;
    do
        if (!parse_step(p, tail))
            return false;
    while (accept(p, ','));
    return true;
}

/* Gives the first step at which the count passes MOST_STEPS, or NULL. A fixpoint counts once. */
static const step *count_steps(const step *first, uint64_t *count)
{
    for (const step *s = first; s; s = s->next) {
        uint64_t own = 0;
        if (count_steps(s->body, &own) || (s->kind == STEP_REPEAT && s->rounds > MOST_STEPS))
            return s;
        *count += (own ? own : 1) * (s->kind == STEP_REPEAT ? s->rounds : 1);
        if (*count > MOST_STEPS)
            return s;
    }
    return NULL;
}

bool parse_steps_into(sire_context *context, const char *text, sire_loc loc, step **out)
{
    sire_map hidden = {0};
    parser p = {context, text, text, .start = loc, .names_read = &(size_t){0}, .hidden = &hidden};
    step **tail = out;
    *out = NULL;
    bool parsed = parse_whole(&p, &tail);
    sire_map_free(&hidden);
    const step *too_many = parsed ? count_steps(*out, &(uint64_t){0}) : NULL;
    return too_many ? fail(&p, too_many->loc,
                           "a pipeline may have 100,000 steps, with each round of a repeat counted")
                    : parsed;
}

const sire_pipeline *sire_parse_pipeline(sire_context *context, const char *text, sire_loc loc)
{
    const sire_source *own =
        loc ? NULL : sire_add_source(context, "<pipeline>", text, strlen(text));
    sire_pipeline *pipeline = sire_arena_alloc(&context->arena, sizeof *pipeline);
    pipeline->context = context;
    bool parsed =
        (loc || own) && need_defaults(context) &&
        parse_steps_into(context, own ? own->text : text, own ? own->start : loc, &pipeline->first);
    return parsed ? pipeline : NULL;
}

static void print_steps(const step *first, sire_text *out)
{
    for (const step *s = first; s; s = s->next) {
        sire_text_puts(out, s == first ? "" : ",");
        if (s->kind == STEP_PASS) {
            sire_print_invocation(s->invocation, out);
        } else if (s->kind == STEP_VERIFY) {
            sire_text_puts(out, "verify");
        } else if (s->kind == STEP_PRINT) {
            sire_text_printf(out, s->pass ? "print<%s>" : "print%s", s->pass ? s->pass->name : "");
        } else {
            sire_text_printf(out, "%s<%llu%s>(", s->kind == STEP_REPEAT ? "repeat" : "fixpoint",
                             (unsigned long long)s->rounds,
                             s->is_quiet   ? ";enough"
                             : s->gives_up ? ";give-up"
                                           : "");
            print_steps(s->body, out);
            sire_text_putc(out, ')');
        }
    }
}

void sire_print_pipeline(const sire_pipeline *pipeline, sire_text *out)
{
    print_steps(pipeline->first, out);
}
