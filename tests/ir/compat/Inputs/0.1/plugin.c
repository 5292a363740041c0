/* A plugin as its author would write it for release 0.1. With embedder.c, it uses every macro and
 * inline function of that release, and prints what each gave. */
#include <sire/plugin.h>

#include <stdio.h>
#include <stdlib.h>

static sire_expr *fold_increment(sire_run *run, sire_expr *e)
{
    uint64_t number = 0;
    if (e->kind != SIRE_CALL || !sire_is_nat(e->call.callee, 3) ||
        e->call.args[0]->kind != SIRE_CONST ||
        !sire_nat_fits(e->call.args[0]->constant.value, &number) ||
        number >= sire_number_option(run, "limit") || !sire_may_rewrite(run, e, "folded"))
        return e;
    return sire_new_const(run->program, sire_nat(number + 1), e->loc);
}

static size_t atoms_in(const sire_expr *e)
{
    size_t count = sire_is_atom(e);
    SIRE_EACH_CHILD (child, e)
        count += atoms_in(*child);
    return count;
}

static void *count_atoms(sire_run *run, sire_global *global)
{
    size_t *count = sire_result_alloc(run, sizeof *count);
    *count = atoms_in(global->code);
    return count;
}

static void print_atoms(sire_run *run, const void *count, sire_text *out)
{
    const sire_expr *first = sire_child(run->global->code, 0) ? run->global->code : NULL;
    sire_text_printf(out, "%s: %zu atoms%s\n", sire_global_name(run->context, run->global),
                     *(const size_t *)count, first ? "" : ", and no more");
}

static void put_type(sire_text *out, sire_type type)
{
    sire_print_type(type, out);
    sire_text_putc(out, ' ');
}

static void describe_versions(sire_run *run, sire_program *program)
{
    sire_text out = {0};
    put_type(&out, SIRE_WORD_TYPE);
    put_type(&out, SIRE_ANY_TYPE);
    put_type(&out, SIRE_LAZY_TYPE);
    SIRE_EACH_GLOBAL (global, program) {
        for (const sire_version *version = global->versions; version; version = version->next) {
            sire_text_printf(&out, "\n%s #%u:", sire_global_name(run->context, global),
                             version->number);
            SIRE_EACH_INSTR (block, instr, version) {
                bool gives_word = instr->output && sire_is_word_type(instr->output->type);
                sire_text_printf(&out, " %s%s%s", sire_op_info_of(instr->op)->name,
                                 gives_word ? ":word" : "", sire_ends_block(instr) ? ";" : "");
            }
        }
    }
    fprintf(stderr, "%s\n", sire_text_string(&out));
    free(out.bytes);
}

static const sire_option options[] = {{"limit", SIRE_NUMBER, "100", "The largest result"}, {0}};

SIRE_PASS(.name = "fold-increment", .takes = SIRE_TREE_STAGES, .options = options,
          .rewrite = fold_increment, .optimises = true);
SIRE_PASS_NUMBERED(1000, .name = "atoms", .takes = SIRE_ANY_STAGE, .analyse = count_atoms,
                   .print = print_atoms);
SIRE_PASS_DEFINITION(1001, .name = "describe-versions", .takes = SIRE_STAGE_CFG,
                     .run_program = describe_versions);
