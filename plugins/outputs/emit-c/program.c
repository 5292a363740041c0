/* -emit=c. Each function that the entry reaches gets three entry points: its versions, a
 * dispatcher that picks one from the arguments, and a generic one that the runtime calls. */
#include "c.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_IDENTIFIER = 40, BYTES_PER_LINE = 24, HEADER_LINES = 5, DIRECT_ARITY = 6 };

size_t constant_number(c_writer *w, sire_value value)
{
    sire_slot *slot = sire_map_at(&w->constant_numbers, sire_key(value));
    if (!slot->number) {
        sire_values_push(&w->constants, value);
        slot->number = w->constants.count;
    }
    return slot->number - 1;
}

/* In octal, but for the letters of an ordinary path, so that no byte can end the string. */
static void put_string(sire_text *out, const char *text)
{
    sire_text_putc(out, '"');
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        sire_text_printf(out, isalnum(*c) || strchr("/._-", *c) ? "%c" : "\\%03o", *c);
    sire_text_putc(out, '"');
}

void put_line_mark(c_writer *w, sire_loc loc)
{
    sire_position at = sire_locate(w->context, loc);
    if (!at.source)
        return;
    sire_text_printf(w->out, "#line %zu ", at.line);
    put_string(w->out, at.source->name);
    sire_text_putc(w->out, '\n');
}

void end_line_marks(c_writer *w)
{
    for (; w->counted < w->out->length; w->counted++)
        w->lines += w->out->bytes[w->counted] == '\n';
    sire_text_printf(w->out, "#line %zu \"program.c\"\n", HEADER_LINES + w->lines + 2);
}

void put_identifier(sire_text *out, const sire_word *word)
{
    for (uint32_t i = 0; word && i < word->length && i < LONGEST_IDENTIFIER; i++)
        sire_text_putc(out, isalnum((unsigned char)word->bytes[i]) ? word->bytes[i] : '_');
}

/* A global's scratch is 0 if it is not reached, and else its number. */
void put_function_name(sire_text *out, const sire_global *global)
{
    sire_text_printf(out, "f%llu_", (unsigned long long)global->scratch.number);
    put_identifier(out, global->word);
}

void put_version_name(sire_text *out, const sire_global *global, const sire_version *version)
{
    put_function_name(out, global);
    sire_text_printf(out, "_%u", version->number);
}

static void number_reached(sire_program *program, const sire_global *entry)
{
    sire_globals reached = {0};
    sire_find_reached_versions(program, sire_known_value(entry), &reached);
    SIRE_EACH_GLOBAL (global, program)
        global->scratch.number = 0;
    for (size_t i = 0; i < reached.count; i++)
        reached.items[i]->scratch.number = i + 1;
    free((void *)reached.items);
}

static bool always_settles(const c_writer *w, const sire_global *global)
{
    for (const sire_version *version = global->versions; version; version = version->next) {
        for (const sire_block *block = version->entry; block && !version->is_promise;
             block = block->next) {
            const sire_instr *end = block->last;
            if (end->op == SIRE_OP_RETURN
                    ? end->inputs[0].value->type.lazy
                    : end->is_tail && !sire_map_get(&w->settled, sire_key(end->callee)).number)
                return false;
        }
    }
    return true;
}

static void put_args(sire_text *out, const sire_version *version)
{
    sire_text_putc(out, '(');
    for (uint32_t i = 0; i < version->param_count; i++) {
        bool is_word = sire_is_word_type(version->params[i]->type);
        sire_text_printf(out, "%s%sa%u%s", i ? ", " : "", is_word ? "word_of(" : "", i,
                         is_word ? ")" : "");
    }
    sire_text_putc(out, ')');
}

static void put_head_of(sire_text *out, const char *type, const sire_global *global,
                        const char *suffix)
{
    assert(global->versions);
    sire_text_printf(out, "static %s ", type);
    put_function_name(out, global);
    sire_text_puts(out, suffix);
    for (uint32_t i = 0; i < global->versions->param_count; i++)
        sire_text_printf(out, "%svalue a%u", i ? ", " : "(", i);
    sire_text_putc(out, ')');
}

/* Inlined, the one that builds would leave its caller's dead registers alive through the call. */
static void put_dispatcher_head(const c_writer *w, const sire_global *global)
{
    put_head_of(w->out, parts_model(w, global) ? "__attribute__((noinline)) value" : "inline value",
                global, "");
}

/* Later versions are tried first. */
static void put_dispatch(const c_writer *w, const sire_global *global, const sire_version *version)
{
    sire_text *out = w->out;
    const sire_version *later = version->next;
    while (later && later->is_promise)
        later = later->next;
    if (later)
        put_dispatch(w, global, later);
    bool any = false;
    for (uint32_t i = 0; i < version->param_count; i++) {
        if (!sire_is_word_type(version->params[i]->type))
            continue;
        sire_text_printf(out, "%sis_word(a%u = plan_peek(a%u))", any ? " && " : "    if (", i, i);
        any = true;
    }
    sire_text_puts(out, any ? ")\n        return " : "    return ");
    sire_text_puts(out, has_trait(w, version, GIVES_UNBOXED) ? "word(" : "");
    put_version_name(out, global, version);
    put_args(out, version);
    sire_text_puts(out, has_trait(w, version, GIVES_UNBOXED) ? ");\n" : ";\n");
}

static void put_dispatchers(c_writer *w, const sire_global *global, const char *name)
{
    const sire_instr *model = parts_model(w, global);
    if (model)
        put_head_of(w->out, "inline native_parts", global, "_parts");
    else
        put_dispatcher_head(w, global);
    sire_text_puts(w->out, "\n{\n");
    put_dispatch(w, global, global->versions);
    sire_text_puts(w->out, "}\n\n");
    if (!model)
        return;
    put_dispatcher_head(w, global);
    sire_text_printf(w->out, "\n{\n    native_parts given = %s_parts", name);
    put_args(w->out, global->versions);
    sire_text_printf(w->out, ";\n    return native_whole(given, &K[%zu], %u);\n}\n\n",
                     constant_number(w, model->inputs[0].value->constant), model->count - 1);
}

/* The frame is emptied first, or it would keep a whole stream alive. */
static void put_runner(sire_text *out, const char *name, const char *suffix,
                       const sire_version *version)
{
    sire_text_printf(out, "static value %s%s(const runnable *self, value *frame)\n{\n", name,
                     suffix);
    for (uint32_t i = 0; i < version->param_count; i++)
        sire_text_printf(out, "    value a%u = frame[%u];\n", i, i);
    sire_text_printf(out, "    (void)self;\n    plan_forget(frame, %u);\n    return %s",
                     version->param_count, name);
    put_args(out, version);
    sire_text_puts(out, ";\n}\n\n");
}

/* A version's scratch says that it needs C of its own. */
static void find_needed_versions(const sire_global *global)
{
    for (sire_version *version = global->versions; version; version = version->next)
        version->scratch.number = !version->is_promise;
    for (const sire_version *version = global->versions; version; version = version->next)
        SIRE_EACH_INSTR (block, instr, version)
            if (instr->promise && sire_plain_promise_of(instr).op == SIRE_OP_NONE)
                instr->promise->scratch.number = true;
}

static void put_declarations(c_writer *w, const sire_global *global)
{
    sire_text name = {0};
    put_dispatcher_head(w, global);
    sire_text_puts(w->out, ";\n");
    if (parts_model(w, global)) {
        put_head_of(w->out, "inline native_parts", global, "_parts");
        sire_text_puts(w->out, ";\n");
    }
    for (const sire_version *version = global->versions; version; version = version->next) {
        if (!version->scratch.number)
            continue;
        put_version_head(w, global, version);
        sire_text_puts(w->out, version->is_promise ? ";\n\n" : ";\n");
        if (!version->is_promise)
            continue;
        name.length = 0;
        put_version_name(&name, global, version);
        put_runner(w->out, sire_text_string(&name), "_run", version);
        sire_text_printf(w->out, "static const runnable %s_code = {%s_run, 0};\n", name.bytes,
                         name.bytes);
    }
    sire_text_putc(w->out, '\n');
    free(name.bytes);
}

static void put_function(c_writer *w, const sire_global *global, sire_text *table)
{
    sire_text name = {0};
    put_function_name(&name, global);
    sire_text_printf(w->out, "/* ---- %s ---- */\n\n", sire_text_string(&name));
    if (always_settles(w, global))
        sire_map_at(&w->settled, sire_key(global))->number = true;
    for (sire_version *version = global->versions; version; version = version->next)
        sire_order_blocks(version);
    find_needed_versions(global);
    sire_gives_owned(global);
    find_traits(w, global);
    put_declarations(w, global);
    for (sire_version *version = global->versions; version; version = version->next) {
        if (!version->scratch.number)
            continue;
        put_line_mark(w, version->loc);
        put_version_head(w, global, version);
        put_version_body(w, global, version);
    }
    end_line_marks(w);
    put_dispatchers(w, global, name.bytes);
    put_runner(w->out, name.bytes, "_generic", global->versions);
    sire_text_printf(table, "    {%zu, {%s_generic, 0}, (void (*)(void))%s},\n",
                     constant_number(w, sire_known_value(global)), name.bytes,
                     global->versions->param_count <= DIRECT_ARITY ? name.bytes : "0");
    free(name.bytes);
}

static void put_seed(sire_text *out, const sire_values *constants)
{
    sire_text seed = {0};
    (sire_current_target()->is_stored_as_text ? sire_save_image : sire_save_seed)(
        sire_row(constants->items, constants->count), &seed);
    sire_text_puts(
        out,
        "/* The row of the constants, laws included, as a seed. */\nstatic const char seed[] =");
    for (size_t i = 0; i < seed.length; i++)
        sire_text_printf(out, "%s\\%o%s", i % BYTES_PER_LINE ? "" : "\n    \"",
                         (unsigned char)seed.bytes[i],
                         (i + 1) % BYTES_PER_LINE && i + 1 < seed.length ? "" : "\"");
    sire_text_puts(out, ";\n\n");
    free(seed.bytes);
}

/* For any but the default: a declaration, and the last fields of native_program. */
static void describe_target(sire_run *run, sire_text *out, sire_text *fields)
{
    const sire_target *target = run->program->target;
    const sire_setting *root = sire_find_setting(run->context, "run", "file-root");
    if (target == sire_target_at(0))
        return;
    sire_text_printf(out, "extern const struct plan_target %s;\n\n", target->runtime_name);
    sire_text_printf(fields, ", &%s, %s", target->runtime_name, root ? "" : "NULL");
    if (root)
        put_string(fields, root->value);
}

static sire_status emit(sire_run *run, sire_text *out)
{
    const sire_global *entry = sire_entry_of(run);
    if (!entry)
        return SIRE_BAD_USAGE;
    sire_text code = {0};
    sire_text table = {0};
    c_writer w = {.context = run->context, .program = run->program, .out = &code};
    size_t count = 0;
    constant_number(&w, sire_known_value(entry));
    number_reached(run->program, entry);
    find_parts_models(&w);
    SIRE_EACH_GLOBAL (global, run->program) {
        if (global->scratch.number)
            put_function(&w, global, &table);
        count += global->scratch.number != 0;
    }
    sire_text_printf(
        out, "/* Written by sire-opt %s. */\n#include \"native.h\"\n\nstatic value K[%zu];\n\n",
        sire_release(), w.constants.count);
    sire_text_add(out, code.bytes, code.length);
    put_seed(out, &w.constants);
    sire_text extra = {0};
    describe_target(run, out, &extra);
    sire_text_printf(out,
                     "static const native_function functions[] = {\n%s    {0},\n};\n\n"
                     "int main(int argc, char **argv)\n{\n"
                     "    native_program program = {seed, sizeof seed - 1, K, functions, %zu, 0, "
                     "%zuULL, %zuULL, %d%s};\n"
                     "    return native_main(argc, argv, &program);\n}\n",
                     sire_text_string(&table), count,
                     (size_t)sire_get_limit(run->context, SIRE_LIMIT_STACK),
                     (size_t)sire_get_limit(run->context, SIRE_LIMIT_MEMORY),
                     sire_get_switch(run->context, SIRE_TRACE), sire_text_string(&extra));
    free(extra.bytes);
    free(code.bytes);
    free(table.bytes);
    sire_map_free(&w.constant_numbers);
    sire_map_free(&w.settled);
    sire_map_free(&w.consumers);
    sire_map_free(&w.traits);
    sire_map_free(&w.parts_models);
    return SIRE_OK;
}

SIRE_PASS(.name = "emit-c", .summary = "C that runs the entry, for the runtime's headers",
          .takes = SIRE_STAGE_CFG, .emit = emit, .writes_only_entries = true);
