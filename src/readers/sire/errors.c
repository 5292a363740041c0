/* Where the Sire reader is, and how it reports that something is wrong there. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

const sire_word *word_of_nat(sire_reader *r, sire_value nat)
{
    uint64_t number = 0;
    if (sire_nat_fits(nat, &number)) {
        size_t length = number ? 8 - (size_t)__builtin_clzll(number) / 8 : 0;
        return sire_intern(r->context, &number, length);
    }
    sire_text bytes = {0};
    sire_nat_bytes(nat, &bytes);
    const sire_word *word = sire_intern(r->context, bytes.bytes, bytes.length);
    free(bytes.bytes);
    return word;
}

bool absorb(sire_reader *r, sire_status status)
{
    if (r->status == SIRE_OK)
        r->status = status;
    return status == SIRE_OK;
}

static bool report(sire_reader *r, sire_value tree, const sire_suggestion *suggestion,
                   const char *message)
{
    if (r->status != SIRE_OK)
        return false;
    sire_loc own = tree ? rex_location(&r->maker, tree) : 0;
    r->has_reported = true;
    sire_report_unknown(r->context, own ? own : r->at.loc, suggestion, "%s", message);
    if (r->at.macro && !own)
        sire_report(r->context, SIRE_NOTE, r->at.macro_loc == r->at.loc ? 0 : r->at.macro_loc,
                    "this is in what the macro '%s' expanded to",
                    word_of_nat(r, r->at.macro)->bytes);
    return absorb(r, SIRE_BAD_INPUT);
}

bool reject(sire_reader *r, sire_value tree, const char *format, ...)
{
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    report(r, tree, &(sire_suggestion){0}, sire_text_string(&message));
    free(message.bytes);
    return false;
}

/* The commonest cause of an unknown name is a missing import. */
static void note_exporter(sire_reader *r, sire_value name)
{
    sire_value modules = r->state[STATE_MODULES];
    for (size_t i = 0; i < sire_row_length(sire_tab_keys(modules)); i++) {
        sire_value module = sire_row_item(sire_tab_values(modules), i);
        sire_value module_name = sire_row_item(sire_tab_keys(modules), i);
        if (sire_kind_of(module) != SIRE_PIN || sire_kind_of(module_name) != SIRE_NAT ||
            sire_shape_of(sire_pin_item(module)) != SIRE_TAB ||
            !sire_tab_get(sire_pin_item(module), name))
            continue;
        sire_report(r->context, SIRE_NOTE, 0, "':| %s' would import it",
                    word_of_nat(r, module_name)->bytes);
        return;
    }
}

static bool is_followed_by(const char *text, const sire_word *word, const char *characters)
{
    return strncmp(text, word->bytes, word->length) == 0 && text[word->length] &&
           strchr(characters, text[word->length]);
}

/* The next line of the source that reads `= name`, `= (name`, `name=` or `(name ...)=`; or 0. */
static sire_loc later_definition(const sire_reader *r, const sire_word *word)
{
    const sire_source *source = sire_locate(r->context, r->at.loc).source;
    const char *line = source ? source->text + (r->at.loc - source->start) : NULL;
    while (line && (line = strchr(line, '\n'))) {
        line++;
        const char *name = line + strspn(line, "= (*");
        const char *bracket = line + strcspn(line, ")\n");
        bool binds = *line == '(' ? strncmp(bracket, ")=", 2) == 0 : strncmp(line, "= ", 2) == 0;
        if (is_followed_by(name, word, binds ? " \n" : name == line ? "=" : ""))
            return source->start + (sire_loc)(name - source->text);
    }
    return 0;
}

static void note_likely_cause(sire_reader *r, sire_value name)
{
    const sire_word *word = word_of_nat(r, name);
    const pending_name *pending = r->pending;
    while (pending && sire_compare(pending->name, name) != 0)
        pending = pending->outer;
    sire_loc later = later_definition(r, word);
    if (strcmp(word->bytes, "//") == 0 || strcmp(word->bytes, "/*") == 0 ||
        strcmp(word->bytes, "--") == 0)
        sire_report(r->context, SIRE_NOTE, 0, "a comment starts with ';'");
    else if (pending)
        sire_report(
            r->context, SIRE_NOTE, 0,
            "it is not in scope in its own value; for recursion use (? (f x) body) or '@@'");
    else if (later)
        sire_report(r->context, SIRE_NOTE, later,
                    "it is defined later, and so is not yet in scope");
    else
        note_exporter(r, name);
}

bool reject_name(sire_reader *r, sire_value tree, const char *what, sire_value name, sire_value tab,
                 bool or_local)
{
    if (r->status != SIRE_OK)
        return false;
    sire_suggestion suggestion = {.wanted = word_of_nat(r, name)->bytes};
    if (is_lost(r, name) || sire_map_at(&r->unknown_names, sire_key(suggestion.wanted))->number++)
        return absorb(r, SIRE_BAD_INPUT);
    for (size_t i = r->locals.count; or_local && i-- > 0;)
        if (r->locals.items[i].name)
            sire_suggest(&suggestion, r->locals.items[i].name->bytes);
    sire_value keys = sire_tab_keys(tab);
    for (size_t i = 0; i < sire_row_length(keys); i++)
        if (sire_kind_of(sire_row_item(keys, i)) == SIRE_NAT)
            sire_suggest(&suggestion, word_of_nat(r, sire_row_item(keys, i))->bytes);
    /* Macros often make a copy of what they pass on, and a copy has no place. */
    if (!rex_location(&r->maker, tree))
        tree = rex_find_located(&r->maker, name);
    char *message = sire_format("%s '%s'", what, suggestion.wanted);
    report(r, tree, &suggestion, message);
    free(message);
    if (or_local)
        note_likely_cause(r, name);
    return false;
}

void move_to(sire_reader *r, sire_value tree)
{
    sire_loc own = rex_location(&r->maker, tree);
    r->at.loc = own ? own : r->at.loc;
}

bool descend(sire_reader *r, sire_value tree)
{
    move_to(r, tree);
    /* Shared parts can make a small expansion a vast tree. */
    bool is_vast = r->at.macro && ++r->expanded > sire_get_limit(r->context, SIRE_LIMIT_INLINE);
    bool is_deep = r->at.depth_left == 0 || sire_stack_is_low();
    r->has_met_limit |= is_vast || is_deep;
    if (is_deep)
        return reject(r, NULL, "this is nested too deeply, or a macro does not end; raise %s",
                      r->at.depth_left ? sire_stack_bound() : "limits.nesting");
    if (is_vast)
        return reject(r, NULL, "macros expand this block to too much code; raise limits.inline");
    r->at.depth_left--;
    return r->status == SIRE_OK;
}
