/* Writes a version as a C function. A word is a uint64_t, and anything else a tagged value. An
 * owned variable has a flag beside it, since ownership can end, or start, as the code runs. */
#include "function.h"

#include <stdlib.h>

/* An owned input that is neither borrowed nor consumed is shared from here on. */
static void put_sharing(const function *f, const sire_instr *instr, const sire_input *input,
                        const char *indent)
{
    size_t index = (size_t)(input - instr->inputs);
    if (!input->value->owned || input->consumed ||
        sire_has_input(sire_op_info_of(instr->op)->borrowed, index))
        return;
    put(f, indent);
    put_flag(f, input->value);
    put(f, " = false;\n");
}

static void put_ownership_of(const function *f, const sire_input *input)
{
    if (input->consumed)
        put_flag(f, input->value);
    else
        put(f, "false");
}

static void put_erasure(const function *f, const sire_ssa *value)
{
    if (held_as_parts(f, value)) {
        put(f, " NATIVE_ERASE(");
        put_second_part(f, value);
        put(f, ");");
    }
    put(f, " NATIVE_ERASE(");
    put_variable(f->out, value);
    put(f, ");");
}

/* Each argument that dies goes to a variable of the same name in a scope of the call's own. */
static bool open_scope_of_call(const function *f, const sire_instr *call)
{
    bool has_any = false;
    for (int is_inside = 0; is_inside < 2; is_inside++) {
        for (uint32_t i = 0; i < call->count; i++) {
            if (!dies_at(&f->deaths, &call->inputs[i]))
                continue;
            put(f, has_any ? "" : "{ ");
            put(f, is_inside ? "value " : "");
            if (!is_inside)
                sire_text_printf(f->out, "value last%u; NATIVE_MOVE(last%u, ", i, i);
            put_variable(f->out, call->inputs[i].value);
            sire_text_printf(f->out, is_inside ? " = last%u; " : "); ", i);
            has_any = true;
        }
        put(f, has_any && !is_inside ? "{ " : "");
    }
    return has_any;
}

/* No register outlasts a clean call. Left to itself the C compiler would spill a variable, and
 * later erase only the copy that it has loaded. */
static survivors set_aside_for(const function *f, const sire_instr *instr)
{
    return waits_for_consumer(f->w, instr) ? survivors_of(&f->deaths, instr) : (survivors){0};
}

static void put_setting_aside(const function *f, const sire_instr *instr, const char *macro)
{
    survivors each = set_aside_for(f, instr);
    for (uint32_t i = 0; i < each.count; i++) {
        sire_text_printf(f->out, " %s(aside[%u], ", macro, i);
        put_variable(f->out, f->variables.items[each.numbers[i]]);
        put(f, ");");
    }
}

static void put_room_aside(const function *f)
{
    uint32_t most = 0;
    SIRE_EACH_INSTR (block, instr, f->version)
        most = set_aside_for(f, instr).count > most ? set_aside_for(f, instr).count : most;
    if (most > 0)
        sire_text_printf(f->out, "    volatile value aside[%u];\n", most);
}

static void put_handing_over(const function *f, const sire_instr *call)
{
    for (uint32_t i = 0; i < call->count; i++) {
        if (!call->inputs[i].consumed)
            continue;
        put(f, "    plan_machine.handed_over |= (uint64_t)");
        put_flag(f, call->inputs[i].value);
        sire_text_printf(f->out, " << %u;\n", i);
    }
}

static void put_receipt(const function *f, const sire_ssa *result)
{
    put(f, " = plan_machine.has_given && !is_thunk(");
    put_variable(f->out, result);
    put(f, ");\n    ");
    put_variable(f->out, result);
    put(f, " = native_settle(");
    put_variable(f->out, result);
    put(f, ");\n");
}

static void put_statement(const function *f, const sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++)
        put_sharing(f, instr, &instr->inputs[i], "    ");
    if (instr->op == SIRE_OP_MUT) {
        put(f, "    owned = ");
        put_ownership_of(f, &instr->inputs[2]);
        put(f, ";\n");
    }
    if (instr->callee)
        put_handing_over(f, instr);
    put(f, may_force_consumer(f->w, instr) ? "    NATIVE_WIPE_BELOW();" : "   ");
    put_setting_aside(f, instr, "NATIVE_SET_ASIDE");
    put(f, instr->is_tail ? " return " : " ");
    bool is_call =
        instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY || instr->op == SIRE_OP_FORCE;
    bool has_scope = is_call && open_scope_of_call(f, instr);
    if (instr->output)
        put_variable(f->out, instr->output);
    put(f, instr->output ? " = " : "");
    put_expression(f, instr);
    put(f, has_scope ? "; } }" : ";");
    put_setting_aside(f, instr, "NATIVE_FETCH_BACK");
    for (uint32_t i = 0; !is_call && i < instr->count; i++)
        if (dies_at(&f->deaths, &instr->inputs[i]))
            put_erasure(f, instr->inputs[i].value);
    put(f, "\n");
    if (!instr->output || !instr->output->owned)
        return;
    put(f, "    ");
    put_flag(f, instr->output);
    if (instr->callee) {
        put_receipt(f, instr->output);
        return;
    }
    bool is_fresh = sire_op_info_of(instr->op)->is_fresh;
    put(f, instr->op == SIRE_OP_MUT ? " = owned" : is_fresh ? " = true" : " = ");
    if (!is_fresh)
        put_ownership_of(f, &instr->inputs[0]);
    put(f, ";\n");
}

void put_label(const function *f, const sire_block *block)
{
    put(f, "b");
    sire_text_number(f->out, block->index);
    put(f, block->word ? "_" : "");
    put_identifier(f->out, block->word);
}

static const sire_input *input_from(const sire_instr *phi, const sire_block *from)
{
    const sire_input *input = phi->inputs;
    while (input->from != from)
        input++;
    return input;
}

/* Phis take their inputs all at once, so each is read before any is written. */
static void put_edge(const function *f, const sire_block *from, const sire_block *to)
{
    const char *indent = "        ";
    bool is_compound = to->first->op == SIRE_OP_PHI;
    for (size_t i = 0; !is_compound && i < f->variables.count; i++)
        is_compound = dies_on_edge(&f->deaths, from, to, f->variables.items[i]);
    put(f, is_compound ? "{\n" : "");
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next) {
        const sire_input *input = input_from(phi, from);
        bool is_word = sire_is_word_type(phi->output->type);
        unsigned long long number = phi->output->scratch.number;
        put_sharing(f, phi, input, indent);
        sire_text_printf(f->out, "%s%s next%llu = ", indent, is_word ? "uint64_t" : "value",
                         number);
        put_operand(f, input->value, is_word);
        if (phi->output->owned) {
            sire_text_printf(f->out, ";\n%sbool next_owns%llu = ", indent, number);
            put_ownership_of(f, input);
        }
        put(f, ";\n");
    }
    for (size_t i = 0; is_compound && i < f->variables.count; i++)
        if (dies_on_edge(&f->deaths, from, to, f->variables.items[i]))
            put_erasure(f, f->variables.items[i]);
    for (const sire_instr *phi = to->first; phi->op == SIRE_OP_PHI; phi = phi->next) {
        unsigned long long number = phi->output->scratch.number;
        put(f, indent);
        put_variable(f->out, phi->output);
        sire_text_printf(f->out, " = next%llu;\n", number);
        if (phi->output->owned)
            sire_text_printf(f->out, "%sowns%llu = next_owns%llu;\n", indent, number, number);
    }
    put(f, is_compound ? "        goto " : "goto ");
    put_label(f, to);
    put(f, is_compound ? ";\n    }\n" : ";\n");
}

static void put_ending(const function *f, const sire_block *block, const sire_instr *instr)
{
    if (instr->op == SIRE_OP_RETURN) {
        if (f->global->versions->gives_owned && !f->version->is_promise) {
            put(f, "    plan_machine.has_given = ");
            put_ownership_of(f, &instr->inputs[0]);
            put(f, ";\n");
        }
        put_template(f,
                     f->model ? "    return (native_parts){$1, NULL};\n"
                     : has_trait(f->w, f->version, GIVES_UNBOXED) ? "    return #1;\n"
                                                                  : "    return $1;\n",
                     instr);
        return;
    }
    for (uint32_t i = 0; i < instr->count; i++) {
        const sire_ssa *test = instr->inputs[i].value;
        bool is_word = sire_is_word_type(test->type);
        put(f, i ? " && " : instr->op == SIRE_OP_CP ? "    if (LIKELY(" : "    if (");
        put(f, is_word ? "" : "is_true(");
        put_operand(f, test, is_word);
        put(f, is_word ? "" : ")");
    }
    put(f, instr->op == SIRE_OP_GOTO ? "    " : instr->op == SIRE_OP_CP ? ")) " : ") ");
    put_edge(f, block, instr->targets[0]);
    if (instr->targets[1]) {
        put(f, "    else ");
        put_edge(f, block, instr->targets[1]);
    }
}

static void put_declaration(sire_text *out, const sire_ssa *value)
{
    sire_text_puts(out, sire_is_word_type(value->type) ? "uint64_t " : "value ");
    put_variable(out, value);
}

const char *result_type(const c_writer *w, const sire_global *global, const sire_version *version)
{
    if (has_trait(w, version, GIVES_UNBOXED))
        return "uint64_t";
    return !version->is_promise && parts_model(w, global) ? "native_parts" : "value";
}

void put_head(c_writer *w, const sire_global *global, const sire_version *version,
              const char *suffix)
{
    bool is_consumer =
        has_trait(w, version, MAY_CONSUME_STREAM | NEEDS_CLEAN_START) ||
        (!version->is_promise && sire_map_get(&w->consumers, sire_key(global)).number);
    sire_text_printf(w->out, "static %s %s ", is_consumer ? "__attribute__((noinline))" : "inline",
                     result_type(w, global, version));
    put_version_name(w->out, global, version);
    sire_text_puts(w->out, suffix);
    for (uint32_t i = 0; i < version->param_count; i++) {
        version->params[i]->scratch.number = i;
        sire_text_puts(w->out, i ? ", " : "(");
        put_declaration(w->out, version->params[i]);
    }
    sire_text_puts(w->out, version->param_count ? ")" : "(void)");
}

void put_version_head(c_writer *w, const sire_global *global, const sire_version *version)
{
    put_head(w, global, version, "");
}

static bool is_general(const sire_block *block)
{
    const sire_block *above = block->dominator;
    return above && above != block &&
           (above->scratch.number ||
            (above->last->op == SIRE_OP_CP && above->last->targets[1] == block));
}

static void put_owned_params(const function *f)
{
    bool has_any = false;
    for (uint32_t i = 0; i < f->version->param_count; i++) {
        if (f->version->params[i]->owned)
            sire_text_printf(f->out, "    bool owns%u = plan_machine.handed_over >> %u & 1;\n", i,
                             i);
        has_any |= f->version->params[i]->owned;
    }
    put(f, has_any ? "    plan_machine.handed_over = 0;\n" : "");
}

void put_version_body(c_writer *w, const sire_global *global, sire_version *version)
{
    function f = {.w = w, w->out, global, version};
    uint64_t number = version->param_count;
    bool updates = false;
    f.model = version->is_promise ? NULL : parts_model(w, global);
    find_calls_for_parts(w, version, &f.received);
    bool starts_clean = has_trait(w, version, NEEDS_CLEAN_START);
    bool restarts = starts_clean && has_trait(w, version, MAY_CONSUME_STREAM);
    if (starts_clean)
        put_clean_start(&f, restarts);
    put(&f, "\n{\n");
    for (uint32_t i = 0; i < version->param_count; i++)
        SIRE_PUSH(&f.variables, version->params[i]);
    SIRE_EACH_INSTR (block, instr, version) {
        updates |= instr->op == SIRE_OP_MUT;
        if (!instr->output)
            continue;
        instr->output->scratch.number = number++;
        SIRE_PUSH(&f.variables, instr->output);
        put(&f, "    ");
        put_declaration(f.out, instr->output);
        if (held_as_parts(&f, instr->output)) {
            put(&f, ", ");
            put_second_part(&f, instr->output);
        }
        sire_text_printf(f.out, instr->output->owned ? "; bool owns%llu;\n" : ";\n",
                         (unsigned long long)number - 1);
    }
    put(&f, updates ? "    bool owned;\n" : "");
    put_owned_params(&f);
    f.deaths = find_deaths(version, number);
    f.variables.count = f.deaths.live ? f.variables.count : 0;
    put_room_aside(&f);
    restart again = restarts ? put_resumption(&f) : (restart){0};
    SIRE_EACH_INSTR (block, instr, version) {
        f.is_general = is_general(block);
        block->scratch.number = f.is_general;
        if (instr == block->first && block != version->entry) {
            put_label(&f, block);
            put(&f, ":\n");
            if (block == again.loop)
                put_suspension(&f, &again);
        }
        if (instr->op != SIRE_OP_PHI)
            put_line_mark(w, instr->loc ? instr->loc : version->loc);
        if (f.model && is_returned_build(instr) && builds_alike(instr, f.model)) {
            put_template(&f,
                         instr->count == 2 ? "    return (native_parts){$2, word(0)};\n"
                                           : "    return (native_parts){$2, $3};\n",
                         instr);
            instr = instr->next;
        } else if (sire_op_info_of(instr->op)->ends_block)
            put_ending(&f, block, instr);
        else if (instr->op != SIRE_OP_PHI)
            put_statement(&f, instr);
    }
    put(&f, "}\n\n");
    free((void *)again.carried.items);
    free_deaths(&f.deaths);
    sire_map_free(&f.received);
    free((void *)f.variables.items);
}
