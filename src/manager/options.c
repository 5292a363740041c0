/* The typed options of passes. */
#include "host.h"

#include <string.h>

static size_t invocation_size(const pass_record *record)
{
    return sizeof(sire_invocation) + record->option_count * sizeof(option_value);
}

sire_invocation *sire_default_invocation(const sire_pass *pass)
{
    return pass_record_of(pass)->defaults;
}

sire_invocation *sire_new_invocation(sire_context *context, const sire_pass *pass)
{
    const pass_record *record = pass_record_of(pass);
    return sire_arena_copy(&context->arena, record->defaults, invocation_size(record));
}

static bool parse_value(sire_option_type type, const char *text, option_value *value)
{
    *value = (option_value){.text = text ? text : ""};
    if (!text || type == SIRE_TEXT)
        return true;
    return (type == SIRE_FLAG ? sire_parse_flag : sire_parse_number)(text, &value->number);
}

bool prepare_options(sire_context *context, pass_record *record, sire_loc from)
{
    const sire_option *options = record->pass.options;
    while (options && options[record->option_count].name)
        record->option_count++;
    record->defaults = sire_arena_alloc(&context->arena, invocation_size(record));
    record->defaults->pass = record;
    for (size_t i = 0; options && i < record->option_count; i++) {
        if (parse_value(options[i].type, options[i].fallback, &record->defaults->values[i]))
            continue;
        sire_report(context, SIRE_ERROR, from,
                    "'%s' has a bad fallback for the option '%s' of '%s'", record->origin,
                    options[i].name, record->pass.name);
        return false;
    }
    return true;
}

static const sire_option *find_option(const pass_record *record, const char *name)
{
    for (size_t i = 0; i < record->option_count; i++)
        if (strcmp(record->pass.options[i].name, name) == 0)
            return &record->pass.options[i];
    return NULL;
}

static bool reject_option(sire_context *context, const pass_record *record, const char *name,
                          sire_loc loc)
{
    sire_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < record->option_count; i++)
        sire_suggest(&suggestion, record->pass.options[i].name);
    sire_report_unknown(context, loc, &suggestion, "the pass '%s' has no option '%s'",
                        record->pass.name, name);
    return false;
}

bool sire_set_option(sire_context *context, sire_invocation *invocation, const char *name,
                     sire_loc name_loc, const char *text, sire_loc text_loc)
{
    const pass_record *record = invocation->pass;
    const sire_option *option = find_option(record, name);
    bool negated = !option && !text && strncmp(name, "no-", 3) == 0;
    if (negated)
        option = find_option(record, name + 3);
    if (!option)
        return reject_option(context, record, name, name_loc);
    if (!text && option->type != SIRE_FLAG) {
        sire_report(context, SIRE_ERROR, name_loc, "the option '%s' needs a value, as in %s=%s",
                    option->name, option->name, option->type == SIRE_NUMBER ? "1" : "text");
        return false;
    }
    text = text ? sire_word_of(context, text)->bytes : negated ? "false" : "true";
    if (parse_value(option->type, text, &invocation->values[option - record->pass.options]))
        return true;
    sire_report(context, SIRE_ERROR, text_loc, "the option '%s' takes %s, not '%s'", option->name,
                option->type == SIRE_FLAG ? "true or false" : "a whole number", text);
    return false;
}

static void print_option(const sire_option *option, const option_value *value, sire_text *out)
{
    if (option->type == SIRE_FLAG) {
        sire_text_printf(out, "%s%s", value->number ? "" : "no-", option->name);
        return;
    }
    sire_text_printf(out, "%s=", option->name);
    if (option->type == SIRE_NUMBER) {
        sire_text_number(out, value->number);
        return;
    }
    for (const char *c = value->text; *c; c++) {
        if (strchr(";<>\\ \t\n", *c))
            sire_text_putc(out, '\\');
        sire_text_putc(out, *c);
    }
}

void sire_print_invocation(const sire_invocation *invocation, sire_text *out)
{
    const pass_record *record = invocation->pass;
    bool any = false;
    sire_text_puts(out, record->pass.name);
    for (size_t i = 0; i < record->option_count; i++) {
        const sire_option *option = &record->pass.options[i];
        const option_value *value = &invocation->values[i];
        option_value fallback;
        parse_value(option->type, option->fallback, &fallback);
        if (option->type == SIRE_TEXT ? strcmp(value->text, fallback.text) == 0
                                      : value->number == fallback.number)
            continue;
        sire_text_putc(out, any ? ';' : '<');
        print_option(option, value, out);
        any = true;
    }
    sire_text_puts(out, any ? ">" : "");
}

static const option_value *value_of(const sire_run *run, const char *name, sire_option_type type)
{
    const sire_invocation *invocation = run_record_of(run)->invocation;
    const sire_option *option = find_option(invocation->pass, name);
    if (!option || option->type != type)
        sire_fatal(SIRE_PASS_FAULT,
                   "pass '%s' declares no option '%s' of the type that it asks for",
                   invocation->pass->pass.name, name);
    return &invocation->values[option - invocation->pass->pass.options];
}

bool sire_flag_option(const sire_run *run, const char *name)
{
    return value_of(run, name, SIRE_FLAG)->number;
}

uint64_t sire_number_option(const sire_run *run, const char *name)
{
    return value_of(run, name, SIRE_NUMBER)->number;
}

const char *sire_text_option(const sire_run *run, const char *name)
{
    return value_of(run, name, SIRE_TEXT)->text;
}
