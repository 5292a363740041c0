/* Small passes and analyses whose effects are easy to see. */
#include <sire/plugin.h>

#include <stdio.h>
#include <string.h>

static bool is_small_nat(const sire_expr *e, uint64_t *number)
{
    return e->kind == SIRE_CONST && sire_nat_fits(e->constant.value, number);
}

static sire_expr *count_down(sire_run *run, sire_expr *e)
{
    uint64_t number = 0;
    if (!is_small_nat(e, &number))
        return e;
    if (number <= sire_number_option(run, "to")) {
        sire_remark(run, SIRE_MISSED, e->loc, "%llu is low enough", (unsigned long long)number);
        return e;
    }
    return sire_may_rewrite(run, e, "lowered a \"nat\"")
               ? sire_new_const(run->program, sire_nat(number - 1), e->loc)
               : e;
}

static sire_expr *flip(sire_run *run, sire_expr *e)
{
    uint64_t number = 0;
    return is_small_nat(e, &number) && sire_may_rewrite(run, e, "flipped a bit")
               ? sire_new_const(run->program, sire_nat(number ^ 1), e->loc)
               : e;
}

static void echo_options(sire_run *run, sire_program *program)
{
    (void)program;
    fprintf(stderr, "n=%llu loud=%d text=[%s]\n", (unsigned long long)sire_number_option(run, "n"),
            sire_flag_option(run, "loud"), sire_text_option(run, "text"));
}

static void wrap(sire_run *run, sire_global *global)
{
    if (global->word == sire_word_of(run->context, sire_text_option(run, "name")) &&
        sire_may_rewrite(run, NULL, "added a mark"))
        global->code = sire_new_mark(run->program, global->code, global->loc);
}

static void remove_last(sire_run *run, sire_program *program)
{
    if (sire_may_rewrite(run, NULL, "removed an item"))
        sire_remove_item(program, program->last);
}

static size_t number_from(sire_run *run, const char *analysis, sire_global *global)
{
    const size_t *result = sire_analysis(run, analysis, global);
    return result ? *result : 0;
}

static void *result_of(sire_run *run, size_t number)
{
    return memcpy(sire_result_alloc(run, sizeof number), &number, sizeof number);
}

static void *count_own(sire_run *run, sire_global *global)
{
    return result_of(run, sire_size(global->code));
}

static size_t count_mentioned(sire_run *run, const sire_expr *e)
{
    size_t count = e->kind == SIRE_GLOBAL ? number_from(run, "deep-nodes", e->global) : 0;
    SIRE_EACH_CHILD (child, e)
        count += count_mentioned(run, *child);
    return count;
}

static void *count_deep(sire_run *run, sire_global *global)
{
    return result_of(run,
                     number_from(run, "own-nodes", global) + count_mentioned(run, global->code));
}

static void *count_all(sire_run *run, sire_program *program)
{
    size_t count = 0;
    SIRE_EACH_GLOBAL (global, program)
        count += number_from(run, "own-nodes", global);
    return result_of(run, count);
}

static void *ask_itself(sire_run *run, sire_global *global)
{
    return result_of(run, number_from(run, "circular", global));
}

static void ask(sire_run *run, sire_global *global)
{
    number_from(run, sire_text_option(run, "name"), global);
}

static void print_count(sire_run *run, const void *result, sire_text *out)
{
    sire_text_printf(out, "%s: %zu\n",
                     run->global ? sire_global_name(run->context, run->global) : "all",
                     *(const size_t *)result);
}

static const sire_option floor_option[] = {{"to", SIRE_NUMBER, NULL, "Where to stop"}, {0}};
static const sire_option name_option[] = {{"name", SIRE_TEXT, NULL, "Which"}, {0}};
static const sire_option each_type[] = {{"n", SIRE_NUMBER, "5", "A number"},
                                        {"loud", SIRE_FLAG, "true", "A flag"},
                                        {"text", SIRE_TEXT, NULL, "A text"},
                                        {0}};

#define TREE .takes = SIRE_TREE_STAGES
#define ANY .takes = SIRE_ANY_STAGE
SIRE_PASS(.name = "count-down", .summary = "Lower each nat", TREE, .options = floor_option,
          .rewrite = count_down);
SIRE_PASS(.name = "flip", TREE, .rewrite = flip);
SIRE_PASS(.name = "flip-lifted", .takes = SIRE_STAGE_LIFTED, .rewrite = flip);
SIRE_PASS(.name = "echo", ANY, .options = each_type, .run_program = echo_options);
SIRE_PASS(.name = "wrap", .takes = SIRE_STAGE_SIRE, .options = name_option, .run_global = wrap);
SIRE_PASS(.name = "remove-last", ANY, .run_program = remove_last);
SIRE_PASS(.name = "ask", ANY, .options = name_option, .run_global = ask);
SIRE_PASS(.name = "own-nodes", TREE, .analyse = count_own, .print = print_count);
SIRE_PASS(.name = "deep-nodes", TREE, .analyse = count_deep, .print = print_count);
SIRE_PASS(.name = "all-nodes", TREE, .analyse_program = count_all, .print = print_count);
SIRE_PASS(.name = "circular", TREE, .analyse = ask_itself, .print = print_count);
