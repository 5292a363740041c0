/* A host as its author would write it for release 0.1. Usage: embedder PLUGINS DATA PLUGIN */
#include <sire/host.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

SIRE_API void say(const char *format, ...) SIRE_PRINTF(1, 2);

void say(const char *format, ...)
{
    sire_text line = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&line, format, arguments);
    va_end(arguments);
    puts(sire_text_string(&line));
    free(line.bytes);
}

static void use_containers(void)
{
    static const int squares[] = {1, 4, 9};
    SIRE_VECTOR(int *) list = {0};
    sire_arena arena = {0};
    sire_map map = {0};
    for (size_t i = 0; i < 100; i++) {
        int *cell = sire_arena_alloc(&arena, sizeof *cell);
        *cell += squares[i % SIRE_COUNT(squares)];
        sire_map_at(&map, sire_key(cell))->number = i;
        SIRE_PUSH(&list, cell);
    }
    say("%zu items; the last is %d, at %d; %d apart", list.count, *list.items[99],
        (int)sire_map_get(&map, sire_key(list.items[99])).number,
        (int)(sire_key(list.items[1]) - sire_key(list.items[0])));
    say("mixed: %llu", (unsigned long long)sire_mix(1, 2));
    say("stages: %u %u", (unsigned)SIRE_TREE_STAGES, SIRE_ANY_STAGE);
    sire_value wide = sire_law(sire_nat(0), sire_nat(UINT64_MAX), sire_nat(0), 0);
    say("huge arity: %d", sire_arity(wide) == SIRE_HUGE_ARITY);
    sire_map_free(&map);
    sire_arena_free(&arena);
    free(list.items);
}

static void mark_entry(sire_run *run, sire_global *global)
{
    if (global->entry && sire_may_rewrite(run, NULL, "added a mark"))
        global->code = sire_new_mark(run->program, global->code, global->loc);
}

static const sire_pass linked_in = {.abi_version = SIRE_ABI_VERSION,
                                    .size = sizeof(sire_pass),
                                    .name = "mark-entry",
                                    .takes = SIRE_STAGE_SIRE,
                                    .run_global = mark_entry};

static bool is_entry(void *data, const sire_item *item)
{
    return data && item->global && item->global->entry;
}

static void keep_report(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    say("%s on line %zu: %s", sire_severity_name(severity), sire_locate(data, loc).line, message);
}

static void compile(sire_context *context, sire_program *program)
{
    static const char *const passes[] = {"fold-increment", "mark-entry", "atoms"};
    for (size_t i = 0; i < SIRE_COUNT(passes); i++) {
        const sire_pass *pass = sire_need_pass(context, passes[i], 0);
        if (!sire_is_analysis(pass))
            say("%s: %d", pass->name, sire_run_pass(program, sire_default_invocation(pass), NULL));
    }
    sire_text out = {0};
    sire_print(program, &(sire_print_options){sizeof(sire_print_options), &out, is_entry}, &out);
    sire_value area = NULL;
    sire_value_of(program, sire_find_global(program, sire_word_of(context, "area"), 0), &area);
    sire_outcome outcome = sire_evaluate(area, (sire_value[]){sire_nat(12)}, 1, 1000);
    sire_describe_outcome(&out, &outcome);
    say("%s", sire_text_string(&out));
    free(out.bytes);
}

/* Each of these settings makes a difference to a later evaluation in the context. */
static void change_settings(sire_context *context, sire_program *program)
{
    sire_value value = NULL;
    sire_global *traced = sire_find_global(program, sire_word_of(context, "traced"), 0);
    sire_global *slow = sire_find_global(program, sire_word_of(context, "slow"), 0);
    say("tracing was %d", sire_set_tracing(false));
    say("traced: %d", sire_value_of(program, traced, &value));
    sire_set_jets(false);
    sire_set_limit(context, SIRE_LIMIT_STEPS, 500);
    sire_set_report_handler(context, NULL, NULL);
    say("slow: %d", sire_try_value_of(program, slow, 500, NULL) != NULL);
}

static int run(void *data)
{
    static const char text[] = "import \"std.sir\"\n"
                               "#[entry] fn @area(%side) { @mul(%side, \\3(\\9)) }\n"
                               "@traced <- @trace(\\\"unseen\", \\1)\n"
                               "@slow <- @sub(\\5000, \\4000)\n";
    char **paths = data;
    sire_context *context = sire_new_context();
    sire_add_plugin_dir(context, paths[0]);
    sire_add_include_dir(context, paths[1]);
    sire_set_report_handler(context, keep_report, context);
    use_containers();
    sire_parse(context, sire_add_source(context, "<bad>", "\n@a <- %x", 9));
    sire_program *program =
        sire_parse(context, sire_add_source(context, "<a>", text, strlen(text)));
    if (!program || !sire_load_plugin(context, paths[2], 0) ||
        !sire_register_pass(context, &linked_in, "embedder.c", 0))
        return 1;
    compile(context, program);
    change_settings(context, program);
    sire_free_program(program);
    sire_free_context(context);
    return 0;
}

int main(int argc, char **argv)
{
    sire_set_heap_limit(64 << 20);
    return argc == 4 ? sire_with_stack(16 << 20, run, argv + 1) : 2;
}
