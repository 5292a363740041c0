/* Writes variables, operands, and the C expression of an instruction. */
#include "function.h"

enum { FEW_ARGUMENTS = 4 };

void put_variable(sire_text *out, const sire_ssa *value)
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

void put_flag(const function *f, const sire_ssa *value)
{
    sire_text_printf(f->out, "owns%llu", (unsigned long long)value->scratch.number);
}

void put_operand(const function *f, const sire_ssa *value, bool unboxed)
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

void put_template(const function *f, const char *template, const sire_instr *instr)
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

const sire_instr *held_as_parts(const function *f, const sire_ssa *value)
{
    return value ? sire_map_get(&f->received, sire_key(value)).pointer : NULL;
}

void put_second_part(const function *f, const sire_ssa *value)
{
    sire_text_printf(f->out, "second%llu", (unsigned long long)value->scratch.number);
}

static bool takes_parts(const function *f, const sire_instr *call)
{
    return call->is_tail ? f->model : held_as_parts(f, call->output);
}

/* A tail call of an earlier function is a C call, of which there can be only so many in a row.
 * One of the function itself goes through the runtime, so that it takes no stack. */
static bool is_direct_call(const function *f, const sire_instr *call)
{
    return call->op == SIRE_OP_CALL &&
           (!call->is_tail || call->callee != f->global || f->version->is_promise);
}

/* NULL unless the C calls a version by its own name. */
static const sire_version *version_called(const function *f, const sire_instr *call)
{
    return is_direct_call(f, call) && (takes_parts(f, call) || !parts_model(f->w, call->callee))
               ? sire_certain_version(call)
               : NULL;
}

static bool gives_unboxed(const function *f, const sire_instr *call)
{
    const sire_version *version = version_called(f, call);
    return version && has_trait(f->w, version, GIVES_UNBOXED);
}

static void put_direct_call(const function *f, const sire_instr *call)
{
    const sire_version *version = version_called(f, call);
    if (version)
        put_version_name(f->out, call->callee, version);
    else
        put_function_name(f->out, call->callee);
    put(f, takes_parts(f, call) && !version ? "_parts" : "");
    for (uint32_t i = 0; i < call->count; i++) {
        put(f, i ? ", " : "(");
        put_operand(f, call->inputs[i].value,
                    version && sire_is_word_type(version->params[i]->type));
    }
    put(f, ")");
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

/* An owned result is settled later, once the caller has seen whether it was handed one. */
static void put_call(const function *f, const sire_instr *call)
{
    bool is_direct = is_direct_call(f, call);
    bool settles = !call->is_tail && call->output && !call->output->owned &&
                   !gives_unboxed(f, call) &&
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

void put_expression(const function *f, const sire_instr *instr)
{
    sire_c_code code = code_for(f, instr);
    code.is_word |= gives_unboxed(f, instr);
    bool wants_word = instr->output && sire_is_word_type(instr->output->type);
    bool is_clean = waits_for_consumer(f->w, instr);
    put(f, is_clean ? "NATIVE_CLEAN(" : "");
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
    put(f, is_clean ? ")" : "");
}
