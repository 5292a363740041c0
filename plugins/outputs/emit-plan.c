/* -emit=plan: one file of PLAN assembly that includes no other and uses no macro.
 *
 * It binds the entries, or all definitions if there are none. A part that is held more than once is
 * bound first, under a name that starts with more underscores than any of theirs. */
#include <sire/plugin.h>

#include <stdlib.h>
#include <string.h>

enum { CALL = 0, LET = 1, QUOTE = 0, MOST_PARAMS = 1 << 20, LARGEST_OUTPUT = 1 << 30 };

typedef struct {
    sire_run *run;
    sire_text *out;
    sire_map uses, names; /* by address; a name is a sire_word */
    sire_map walked;
    size_t underscores, shared_count;
} writer;

static bool is_atom(sire_value v)
{
    return sire_kind_of(v) == SIRE_NAT && sire_nat_fits(v, &(uint64_t){0});
}

/* Only such a name reads back as itself, and as no macro or include. */
static bool can_spell(const sire_word *word)
{
    if (!word || strspn(word->bytes, "0123456789") == word->length || strchr("#@", word->bytes[0]))
        return false;
    for (size_t i = 0; i < word->length; i++)
        if (word->bytes[i] <= ' ' || word->bytes[i] > '~' || strchr("()[]{}\";", word->bytes[i]))
            return false;
    return true;
}

static void put_underscores(const writer *w)
{
    for (size_t i = 0; i < w->underscores; i++)
        sire_text_putc(w->out, '_');
}

static void put_slot(const writer *w, uint64_t slot)
{
    put_underscores(w);
    sire_text_number(w->out, slot);
}

/* A string has no escapes. */
static void put_nat(const writer *w, sire_value nat)
{
    sire_text bytes = {0};
    sire_nat_bytes(nat, &bytes);
    bool is_text = bytes.length > 1;
    for (size_t i = 0; i < bytes.length; i++)
        is_text &= bytes.bytes[i] >= ' ' && bytes.bytes[i] <= '~' && bytes.bytes[i] != '"';
    if (is_text)
        sire_text_printf(w->out, "\"%s\"", sire_text_string(&bytes));
    else
        sire_format_nat(w->out, nat, SIRE_NAT_DECIMAL);
    free(bytes.bytes);
}

static void put_value(const writer *w, sire_value v, bool in_code);

static void put_code(const writer *w, sire_value code, uint64_t last_slot, bool is_callee)
{
    uint64_t slot = 0;
    if (w->out->length > LARGEST_OUTPUT)
        return;
    if (sire_nat_fits(code, &slot) && slot <= last_slot) {
        put_slot(w, slot);
    } else if (sire_has_form(code, QUOTE, 1)) {
        put_value(w, sire_app_args(code)[0], true);
    } else if (sire_has_form(code, CALL, 2)) {
        sire_text_puts(w->out, is_callee ? "" : "(");
        put_code(w, sire_app_args(code)[0], last_slot, true);
        sire_text_putc(w->out, ' ');
        put_code(w, sire_app_args(code)[1], last_slot, false);
        sire_text_puts(w->out, is_callee ? "" : ")");
    } else {
        sire_text_puts(w->out, "#(");
        put_value(w, code, false);
        sire_text_putc(w->out, ')');
    }
}

static void put_law(const writer *w, sire_value law)
{
    uint64_t slot = 0;
    uint64_t last_slot = sire_arity(law);
    sire_value body = sire_law_body(law);
    if (last_slot > MOST_PARAMS) { /* too many to name, so the primitive makes it */
        sire_value parts[] = {sire_law_arity(law), sire_law_name(law), body};
        for (size_t i = 0; i < SIRE_COUNT(parts); i++) {
            sire_text_puts(w->out, i == 0   ? "(#app ((#pin 0) (1 ((#pin 66) (\"Dec\" "
                                   : i == 1 ? ")) "
                                            : " ");
            put_value(w, parts[i], false);
        }
        sire_text_puts(w->out, ")))");
        return;
    }
    sire_text_puts(w->out, "(#law ");
    put_value(w, sire_law_name(law), false);
    for (; slot <= last_slot; slot++) {
        sire_text_puts(w->out, slot ? " " : " (");
        put_slot(w, slot);
    }
    sire_text_puts(w->out, ") ");
    for (sire_value rest = body; sire_has_form(rest, LET, 2); rest = sire_app_args(rest)[1])
        last_slot++;
    for (; sire_has_form(body, LET, 2); body = sire_app_args(body)[1]) {
        put_slot(w, slot++);
        sire_text_putc(w->out, '(');
        sire_value value = sire_app_args(body)[0];
        put_code(w, value, last_slot, sire_has_form(value, CALL, 2));
        sire_text_puts(w->out, ") ");
    }
    put_code(w, body, last_slot, false);
    sire_text_putc(w->out, ')');
}

static void put_value(const writer *w, sire_value v, bool in_code)
{
    const sire_word *name = is_atom(v) ? NULL : sire_map_get(&w->names, sire_key(v)).pointer;
    if (name) {
        sire_text_puts(w->out, name->bytes);
    } else if (sire_kind_of(v) == SIRE_NAT) {
        put_nat(w, v);
    } else if (sire_kind_of(v) == SIRE_LAW) {
        put_law(w, v);
    } else if (w->out->length <= LARGEST_OUTPUT) {
        sire_text_puts(w->out, sire_kind_of(v) == SIRE_PIN ? "(#pin " : in_code ? "(#app " : "(");
        for (size_t i = 0; sire_part_of(v, i); i++) {
            sire_text_puts(w->out, i ? " " : "");
            put_value(w, sire_part_of(v, i), false);
        }
        sire_text_putc(w->out, ')');
    }
}

/* A law's name is a part too. */
static sire_value part_at(sire_value v, size_t index)
{
    return sire_kind_of(v) == SIRE_LAW && index == 1 ? sire_law_name(v) : sire_part_of(v, index);
}

static void count_uses(writer *w, sire_value v)
{
    if (!is_atom(v) && sire_map_at(&w->uses, sire_key(v))->number++ == 0)
        for (size_t i = 0; part_at(v, i); i++)
            count_uses(w, part_at(v, i));
}

static void put_binding(writer *w, const sire_word *name, sire_value v)
{
    sire_text_printf(w->out, "(#bind %s ", name->bytes);
    put_value(w, v, false);
    sire_text_puts(w->out, ")\n");
}

static void bind_shared_parts(writer *w, sire_value v)
{
    if (is_atom(v) || sire_map_at(&w->walked, sire_key(v))->number++)
        return;
    for (size_t i = 0; part_at(v, i); i++)
        bind_shared_parts(w, part_at(v, i));
    if (sire_map_get(&w->uses, sire_key(v)).number < 2)
        return;
    sire_text name = {0};
    for (size_t i = 0; i < w->underscores; i++)
        sire_text_putc(&name, '_');
    sire_text_printf(&name, "v%zu", ++w->shared_count);
    const sire_word *word = sire_word_of(w->run->context, name.bytes);
    free(name.bytes);
    put_binding(w, word, v);
    sire_map_at(&w->names, sire_key(v))->pointer = (void *)word;
}

static bool is_written(const sire_global *global, bool has_entries)
{
    return global->item->kind == SIRE_DEFINITION &&
           (has_entries ? global->entry : !global->is_derived && can_spell(global->word));
}

static sire_status emit(sire_run *run, sire_text *out)
{
    writer w = {.run = run, .out = out, .underscores = 1};
    bool has_entries = false;
    if (!sire_needs_target(run, "reaver"))
        return SIRE_BAD_USAGE;
    SIRE_EACH_GLOBAL (global, run->program)
        has_entries |= global->entry;
    SIRE_EACH_GLOBAL (global, run->program) {
        if (!is_written(global, has_entries))
            continue;
        if (!can_spell(global->word))
            sire_fail(run, global->loc, "PLAN assembly cannot spell the name of this entry");
        while (!run->failed && strspn(global->word->bytes, "_") >= w.underscores &&
               global->word->length > 1)
            w.underscores++;
        count_uses(&w, sire_known_value(global));
    }
    SIRE_EACH_GLOBAL (global, run->program) {
        if (!is_written(global, has_entries) || run->failed)
            continue;
        bind_shared_parts(&w, sire_known_value(global));
        put_binding(&w, global->word, sire_known_value(global));
        if (out->length > LARGEST_OUTPUT)
            sire_fail(run, global->loc, "this exceeds 1 GiB as PLAN assembly");
    }
    sire_map_free(&w.uses);
    sire_map_free(&w.names);
    sire_map_free(&w.walked);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-plan", .summary = "One file of PLAN assembly, for the target reaver",
          .takes = SIRE_VALUE_STAGES, .emit = emit);
