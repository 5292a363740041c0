/* Embeds the library in the way that its argument names. */
#include <sire/compiler.h>

#include <gmp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

static const char *evaluate(sire_context *context, const char *query)
{
    static char text[] = "import \"std.sir\"";
    sire_program_input input = {.size = sizeof input,
                                .path = "<text>",
                                .query = query,
                                .is_loaded = true,
                                .bytes = {.bytes = text, .length = sizeof text - 1}};
    sire_program *program = NULL;
    const sire_pipeline *planned =
        sire_plan_pipeline(sire_parse_pipeline(context, "", 0), SIRE_STAGE_SIRE, SIRE_VALUE_STAGES);
    sire_status status = sire_read_input(context, &input, &program);
    if (status == SIRE_OK)
        status = sire_run_pipeline(planned, program);
    sire_free_program(program);
    return status == SIRE_OK ? "ok" : "fails";
}

static void ignore(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    (void)data, (void)severity, (void)loc, (void)message;
}

static void try_context(sire_context *context, const char *name)
{
    const char *traces = evaluate(context, "@trace(\\5, \\0)");
    const char *multiplies = evaluate(context, "@mul(\\100000, \\100000)");
    sire_set_switch(context, SIRE_JETS, true);
    const char *builds = evaluate(context, "@len(@gen(\\2000000, \\3))");
    fprintf(stderr, "%s: traces %s, multiplies %s, builds %s\n", name, traces, multiplies, builds);
}

static void use_two_contexts(void)
{
    sire_context *plain = sire_new_context();
    sire_context *strict = sire_new_context();
    sire_set_report_handler(strict, ignore, NULL);
    sire_set_switch(strict, SIRE_JETS, false);
    sire_set_switch(strict, SIRE_TRACE, false);
    sire_set_limit(strict, SIRE_LIMIT_STEPS, 5000000);
    sire_set_limit(strict, SIRE_LIMIT_MEMORY, 32 << 20);
    try_context(plain, "plain");
    try_context(strict, "strict");
    try_context(plain, "plain");
    sire_free_context(plain);
    sire_free_context(strict);
}

static void attach_twice(void)
{
    sire_context *context = sire_new_context();
    sire_instrument_options options = {sizeof options, .stats = true, .remarks = "inline"};
    for (int round = 0; round < 2; round++) {
        sire_instruments *instruments = sire_attach_instruments(context, &options);
        evaluate(context, "\\0");
        sire_finish_instruments(instruments, "");
        fputs("detached\n", stderr);
        evaluate(context, "\\0");
        fputs("done\n", stderr);
    }
    sire_free_context(context);
}

static void use_big_nats(void)
{
    sire_context *context = sire_new_context();
    evaluate(context, "@div(@pow(\\3, \\100000), @pow(\\7, \\20000))");
    sire_free_context(context);
}

static void *on_thread(void *unused)
{
    use_big_nats();
    return unused;
}

static void *own_allocate(size_t size)
{
    return malloc(size);
}

int main(int argc, char **argv)
{
    const char *way = argc > 1 ? argv[1] : "";
    if (strcmp(way, "gmp") == 0) {
        void *(*allocate)(size_t) = NULL;
        mp_set_memory_functions(own_allocate, NULL, NULL);
        use_big_nats();
        mp_get_memory_functions(&allocate, NULL, NULL);
        puts(allocate == own_allocate ? "the allocator is still ours" : "it was replaced");
    } else if (strcmp(way, "thread") == 0) {
        pthread_t second;
        use_big_nats();
        pthread_create(&second, NULL, on_thread, NULL);
        pthread_join(second, NULL);
    } else if (strcmp(way, "instruments") == 0) {
        attach_twice();
    } else if (strcmp(way, "coroutine") == 0) {
        static char stack[1 << 20];
        ucontext_t outer;
        ucontext_t inner;
        getcontext(&inner);
        inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
        inner.uc_link = &outer;
        makecontext(&inner, use_big_nats, 0);
        swapcontext(&outer, &inner);
    } else {
        use_two_contexts();
    }
    return 0;
}
