/* Uses the library without sire-opt: parses a program, runs a pass that is linked in, prints the
 * result, and calls a function of it.
 *
 *     cc embed.c $(pkg-config --cflags --libs sire) -o embed && ./embed
 *
 * For a copy that is not installed, give the directories of the plugins and of std.sir. */
#include <sire/host.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STACK_BYTES = 256 << 20, MOST_STEPS = 1000000 };

static const char text[] = "import \"std.sir\"\n"
                           "#[entry] fn @area(%side) { **@mul(**%side, %side) }\n";

static sire_expr *drop_mark(sire_run *run, sire_expr *e)
{
    return e->kind == SIRE_MARK && sire_may_rewrite(run, e, "dropped a mark") ? e->mark.inner : e;
}

static const sire_pass unmark = {.abi_version = SIRE_ABI_VERSION,
                                 .size = sizeof(sire_pass),
                                 .name = "unmark",
                                 .takes = SIRE_STAGE_SIRE,
                                 .rewrite = drop_mark,
                                 .optimises = true};

static bool is_entry(void *data, const sire_item *item)
{
    (void)data;
    return item->global && item->global->entry;
}

static sire_status use(sire_program *program)
{
    sire_context *context = program->context;
    if (!sire_register_pass(context, &unmark, "embed.c", 0))
        return SIRE_BAD_USAGE;
    const sire_pass *pass = sire_need_pass(context, "unmark", 0);
    sire_status status = sire_run_pass(program, sire_default_invocation(pass), NULL);
    sire_global *area = sire_find_global(program, sire_word_of(context, "area"), 0);
    sire_value function = NULL;
    if (status == SIRE_OK)
        status = sire_value_of(program, area, &function);
    if (status != SIRE_OK)
        return status;

    sire_value side = sire_nat(12);
    sire_outcome outcome = sire_evaluate(function, &side, 1, MOST_STEPS);
    if (outcome.ending != SIRE_RETURNED) {
        sire_report_outcome(context, area->loc, "@area(12)", &outcome);
        return SIRE_BAD_INPUT;
    }
    sire_text out = {0};
    sire_print(program, &(sire_print_options){sizeof(sire_print_options), .wants = is_entry}, &out);
    sire_text_puts(&out, "@area(12) = ");
    sire_format_value(&out, outcome.value, SIRE_IN_FULL, SIZE_MAX);
    puts(sire_text_string(&out));
    free(out.bytes);
    return SIRE_OK;
}

static int run(void *data)
{
    sire_context *context = sire_new_context();
    for (char **directory = data; *directory; directory++) {
        sire_add_plugin_dir(context, *directory);
        sire_add_include_dir(context, *directory);
    }
    const sire_source *source = sire_add_source(context, "<example>", text, strlen(text));
    sire_program *program = source ? sire_parse(context, source) : NULL;
    sire_status status = program ? use(program) : SIRE_BAD_INPUT;
    sire_free_program(program);
    sire_free_context(context);
    return (int)status;
}

int main(int argc, char **argv)
{
    return sire_with_stack(STACK_BYTES, run, argv + (argc > 0));
}
