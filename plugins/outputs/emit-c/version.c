/* Writes a version as a C function. A word is a uint64_t, and anything else a tagged value. An
 * owned variable has a flag beside it, since ownership can end, or start, as the code runs. */
#include "c.h"

#include <stdlib.h>

/* A variable's scratch is its number, and a block's says whether it is general code. */

enum { FEW_ARGUMENTS = 4 };

typedef struct {
    c_writer *w;
    sire_text *out;
    const sire_global *global;
    const sire_version *version;
    bool is_general; /* the block at hand runs only after a checkpoint has failed */
    deaths deaths;
    const sire_instr *model; /* of the parts that it gives, or NULL */
    sire_map received;       /* by variable: the model of the parts that it is held as */
    SIRE_VECTOR(const sire_ssa *) variables;
} function;

static void put(const function *f, const char *text)
{
    sire_text_puts(f->out, text);
}

static void put_variable(sire_text *out, const sire_ssa *value)
{
    sire_text_printf(out, "v%llu%s", (unsigned long long)value->scratch.number,
                     value->word ? "_" : "");
    put_identifier(out, value->word);
}

/* By this the runtime names the function, should it fail. */
static size_t own_constant(const function *f)
{
    return constant_number(f->w, sire_known_value(f->global));
}

static void put_flag(const function *f, const sire_ssa *value)
{
    sire_text_printf(f->out, "owns%llu", (unsigned long long)value->scratch.number);
}

static void put_operand(const function *f, const sire_ssa *value, bool unboxed)
{
    uint64_t number = 0;
    bool is_word = sire_is_word_type(value->type);
    put(f, is_word == unboxed ? "" : unboxed ? "word_of(" : "word(");
    if (value->constant && is_word && sire_nat_fits(value->constant, &number))
        sire_text_printf(f->out, number > INT32_MAX ? "%lluULL" : "%llu",
                         (unsigned long long)number);
    else if (value->constant)
        sire_text_printf(f->out, "K[%zu]", constant_number(f->w, value->constant));
    else
        put_variable(f->out, value);
    put(f, is_word == unboxed ? "" : ")");
}

/* A template is the text of a sire_c_code. */
static void put_template(const function *f, const char *template, const sire_instr *instr)
{
    for (const char *c = template; *c; c++) {
        if (*c == '$' || *c == '#') {
            put_operand(f, instr->inputs[c[1] - '1'].value, *c == '#');
            c++;
        } else {
            sire_text_putc(f->out, *c);
        }
    }
}

static void put_array(const function *f, const sire_instr *instr, uint32_t first)
{
    for (uint32_t i = first; i < instr->count; i++) {
        put(f, i == first ? "(value[]){" : ", ");
        put_operand(f, instr->inputs[i].value, false);
    }
    put(f, first < instr->count ? "})" : "NULL)");
}

static const sire_instr *held_as_parts(const function *f, const sire_ssa *value)
{
    return value ? sire_map_get(&f->received, sire_key(value)).pointer : NULL;
}

static void put_second_part(const function *f, const sire_ssa *value)
{
    sire_text_printf(f->out, "second%llu", (unsigned long long)value->scratch.number);
}

static void put_direct_call(const function *f, const sire_instr *call)
{
    bool takes_parts = call->is_tail ? f->model : held_as_parts(f, call->output);
    const sire_version *version =
        takes_parts || !parts_model(f->w, call->callee) ? sire_certain_version(call) : NULL;
    bool is_clean = !call->is_tail && sire_map_get(&f->w->consumers, sire_key(call->callee)).number;
    put(f, is_clean ? "NATIVE_CLEAN(" : "");
    if (version)
        put_version_name(f->out, call->callee, version);
    else
        put_function_name(f->out, call->callee);
    put(f, takes_parts && !version ? "_parts" : "");
    for (uint32_t i = 0; i < call->count; i++) {
        put(f, i ? ", " : "(");
        put_operand(f, call->inputs[i].value,
                    version && sire_is_word_type(version->params[i]->type));
    }
    put(f, is_clean ? "))" : ")");
}

static void put_any_call(const function *f, const sire_instr *call)
{
    uint32_t first = call->op == SIRE_OP_APPLY;
    uint32_t count = call->count - first;
    sire_text_printf(f->out,
                     count > FEW_ARGUMENTS ? "native_call_many("
                     : call->is_tail       ? "native_jump%u("
                                           : "native_call%u(",
                     count);
    if (call->callee)
        sire_text_printf(f->out, "K[%zu]", constant_number(f->w, sire_known_value(call->callee)));
    else
        put_operand(f, call->inputs[0].value, false);
    for (uint32_t i = first; i < call->count; i++) {
        put(f, i == first && count > FEW_ARGUMENTS ? ", (value[]){" : ", ");
        put_operand(f, call->inputs[i].value, false);
    }
    if (count > FEW_ARGUMENTS)
        sire_text_printf(f->out, "}, %u", count);
    sire_text_printf(f->out, ", %zu)", own_constant(f));
}

/* A tail call of an earlier function is a C call, of which there can be only so many in a row.
 * One of the function itself goes through the runtime, so that it takes no stack. An owned result
 * is settled later, once the caller has seen whether it was handed one. */
static void put_call(const function *f, const sire_instr *call)
{
    bool is_direct = call->op == SIRE_OP_CALL &&
                     (!call->is_tail || call->callee != f->global || f->version->is_promise);
    bool settles = !call->is_tail && !call->output->owned &&
                   !(is_direct && sire_map_get(&f->w->settled, sire_key(call->callee)).number);
    const sire_ssa *head = call->inputs[0].value;
    const sire_jet *jet =
        call->op == SIRE_OP_APPLY && head->constant ? sire_jet_of(head->constant) : NULL;
    if (held_as_parts(f, call->output)) {
        put(f, "native_receive(");
        put_direct_call(f, call);
        put(f, ", &");
        put_second_part(f, call->output);
        put(f, ")");
        return;
    }
    put(f, settles ? "native_settle(" : "");
    if (is_direct) {
        put_direct_call(f, call);
    } else if (jet && sire_jet_is_native(jet) && jet->arity == call->count - 1) {
        put_template(f, "native_jet($1, ", call);
        sire_text_printf(f->out, "%u, ", jet->arity);
        put_array(f, call, 1);
    } else {
        put_any_call(f, call);
    }
    put(f, settles ? ")" : "");
}

static void put_promise(const function *f, const sire_instr *instr)
{
    sire_plain_promise plain = sire_plain_promise_of(instr);
    if (plain.op == SIRE_OP_NONE) {
        put(f, "native_promise(&");
        put_version_name(f->out, f->global, instr->promise);
        sire_text_printf(f->out, "_code, %u, ", instr->count);
        put_array(f, instr, 0);
    } else if (plain.selection >= 0) {
        sire_text_printf(f->out, "plan_select_later(%d, ", plain.selection);
        put_operand(f, plain.operands[plain.operands[1] != NULL], false);
        put(f, ")");
    } else {
        sire_text_printf(f->out, "plan_operate_later(%u, %d, ", plain.op,
                         plain.forces_second_first);
        put_operand(f, plain.operands[0], false);
        put(f, plain.operands[1] ? ", " : ", NULL");
        if (plain.operands[1])
            put_operand(f, plain.operands[1], false);
        put(f, ")");
    }
}

/* The row's code that suits the inputs. Its text is NULL if the row has none. */
static sire_c_code code_for(const function *f, const sire_instr *instr)
{
    const sire_op_info *info = sire_op_info_of(instr->op);
    bool on_words = info->on_words.text;
    for (uint32_t i = 0; i < instr->count; i++)
        on_words &= sire_is_word_type(instr->inputs[i].value->type);
    return on_words                             ? info->on_words
           : f->is_general && info->out_of_line ? (sire_c_code){info->out_of_line, false}
                                                : info->in_c;
}

/* If an input is held as parts: what the instruction gives when those are there. */
static void put_choice_of_part(const function *f, const sire_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++) {
        const sire_ssa *whole = instr->inputs[i].value;
        if (!held_as_parts(f, whole))
            continue;
        const sire_ssa *part = part_given_by(f->w, instr, whole, held_as_parts(f, whole));
        put_second_part(f, whole);
        put(f, " ? ");
        if (part == &f->w->parts[1])
            put_second_part(f, whole);
        else
            put_operand(f, part->constant ? part : whole, sire_is_word_type(instr->output->type));
        put(f, " : ");
    }
}

static void put_expression(const function *f, const sire_instr *instr)
{
    sire_c_code code = code_for(f, instr);
    bool wants_word = instr->output && sire_is_word_type(instr->output->type);
    put_choice_of_part(f, instr);
    put(f, code.is_word == wants_word ? "" : wants_word ? "word_of(" : "word(");
    if (code.text) {
        put_template(f, code.text, instr);
    } else if (instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY) {
        put_call(f, instr);
    } else if (instr->op == SIRE_OP_BUILD) {
        put_template(f, "native_build($1, ", instr);
        sire_text_printf(f->out, "%u, ", instr->count - 1);
        put_array(f, instr, 1);
    } else if (instr->op == SIRE_OP_GUARD) {
        sire_text_printf(f->out, "native_guard(%zu)", own_constant(f));
    } else if (instr->op == SIRE_OP_PROM) {
        put_promise(f, instr);
    } else if (instr->count <= 2) {
        sire_text_printf(f->out, "native_operation(%u, ", instr->op);
        put_template(f, instr->count == 1 ? "$1, NULL)" : "$1, $2)", instr);
    } else {
        sire_text_printf(f->out, "native_operation_on_many(%u, ", instr->op);
        put_array(f, instr, 0);
    }
    put(f, code.is_word == wants_word ? "" : ")");
}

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
    put(f, instr->is_tail ? "    return " : "    ");
    bool is_call =
        instr->op == SIRE_OP_CALL || instr->op == SIRE_OP_APPLY || instr->op == SIRE_OP_FORCE;
    bool has_scope = is_call && open_scope_of_call(f, instr);
    if (instr->output)
        put_variable(f->out, instr->output);
    put(f, instr->output ? " = " : "");
    put_expression(f, instr);
    put(f, has_scope ? "; } }" : ";");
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

static void put_label(const function *f, const sire_block *block)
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
        put_template(f, f->model ? "    return (native_parts){$1, NULL};\n" : "    return $1;\n",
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

static void put_head(c_writer *w, const sire_global *global, const sire_version *version,
                     const char *suffix)
{
    bool is_consumer =
        may_consume_stream(version) ||
        (!version->is_promise && sire_map_get(&w->consumers, sire_key(global)).number);
    sire_text_printf(w->out, "static %s %s ", is_consumer ? "__attribute__((noinline))" : "inline",
                     !version->is_promise && parts_model(w, global) ? "native_parts" : "value");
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

/* Ends the function at hand with a call of one that starts on a clean stack, and begins that. */
static void put_clean_start(c_writer *w, const sire_global *global, const sire_version *version)
{
    sire_text_puts(w->out, ";\n");
    put_head(w, global, version, "_loop");
    sire_text_puts(w->out, ";\n");
    put_head(w, global, version, "");
    sire_text_puts(w->out, "\n{\n    native_wipe_stack();\n    return ");
    put_version_name(w->out, global, version);
    sire_text_puts(w->out, "_loop(");
    for (uint32_t i = 0; i < version->param_count; i++) {
        sire_text_puts(w->out, i ? ", " : "");
        put_variable(w->out, version->params[i]);
    }
    sire_text_puts(w->out, ");\n}\n");
    put_line_mark(w, version->loc);
    put_head(w, global, version, "_loop");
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
    if (needs_clean_start(global, version))
        put_clean_start(w, global, version);
    put(&f, "\n{\n");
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
    for (uint32_t i = 0; i < version->param_count; i++)
        SIRE_PUSH(&f.variables, version->params[i]);
    f.deaths = find_deaths(version, number);
    f.variables.count = f.deaths.live ? f.variables.count : 0;
    SIRE_EACH_INSTR (block, instr, version) {
        f.is_general = is_general(block);
        block->scratch.number = f.is_general;
        if (instr == block->first && block != version->entry) {
            put_label(&f, block);
            put(&f, ":\n");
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
    free_deaths(&f.deaths);
    sire_map_free(&f.received);
    free((void *)f.variables.items);
}
