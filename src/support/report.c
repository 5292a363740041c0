/* Messages for the user, with the source line and a caret. */
#include "context.h"

#include <stdlib.h>

/* Of a long line, only this many bytes on each side of the caret are shown. */
enum { CONTEXT_BYTES = 100 };

static const struct {
    const char *name, *colour;
} severities[] = {
    [SIRE_ERROR] = {"error", "\033[1;31m"},
    [SIRE_WARNING] = {"warning", "\033[1;35m"},
    [SIRE_NOTE] = {"note", "\033[1;36m"},
    [SIRE_REMARK] = {"remark", "\033[1;34m"},
};

const char *sire_severity_name(sire_severity severity)
{
    return severities[severity].name;
}

static bool continues_character(char c)
{
    return (c & 0xC0) == 0x80;
}

/* Control characters from the input must not reach a terminal. */
static void put_safely(sire_text *out, char c)
{
    bool control = ((unsigned char)c < ' ' && c != '\t' && c != '\n') || c == 0x7f;
    sire_text_putc(out, control ? '?' : c);
}

static void put_excerpt(sire_text *out, const sire_source *source, size_t at, bool colour)
{
    const char *text = source->text;
    size_t start = at;
    size_t end = at;
    while (start > 0 && text[start - 1] != '\n' && at - start < CONTEXT_BYTES)
        start--;
    while (start < at && continues_character(text[start]))
        start++;
    while (end < source->length && text[end] != '\n' && end - at < CONTEXT_BYTES)
        end++;
    while (end > at && continues_character(text[end]))
        end--;
    bool cut_before = start > 0 && text[start - 1] != '\n';
    sire_text_puts(out, cut_before ? "..." : "");
    for (size_t i = start; i < end; i++)
        put_safely(out, text[i]);
    sire_text_puts(out, end < source->length && text[end] != '\n' ? "...\n" : "\n");
    sire_text_puts(out, cut_before ? "   " : "");
    for (size_t i = start; i < at; i++)
        if (!continues_character(text[i]))
            sire_text_putc(out, text[i] == '\t' ? '\t' : ' ');
    sire_text_puts(out, colour ? "\033[1;32m^\033[0m\n" : "^\n");
}

void sire_render_report(const sire_context *context, sire_text *out, sire_severity severity,
                        sire_loc loc, const char *message, bool colour)
{
    const char *bold = colour ? "\033[1m" : "";
    const char *plain = colour ? "\033[0m" : "";
    sire_position position = sire_locate(context, loc);
    if (position.source)
        sire_text_printf(out, "%s%s:%zu:%zu:%s ", bold, position.source->name, position.line,
                         position.column, plain);
    sire_text_printf(out, "%s%s:%s ", colour ? severities[severity].colour : "",
                     severities[severity].name, plain);
    for (; *message; message++)
        put_safely(out, *message);
    sire_text_putc(out, '\n');
    if (position.source)
        put_excerpt(out, position.source, loc - position.source->start, colour);
}

static void deliver(sire_context *context, sire_severity severity, sire_loc loc, sire_text *message)
{
    context->error_count += severity == SIRE_ERROR && !context->muted;
    if (context->muted) {
        /* An attempt that may fail is under way. */
    } else if (context->handler) {
        context->handler(context->handler_data, severity, loc, sire_text_string(message));
    } else {
        sire_text shown = {0};
        sire_render_report(context, &shown, severity, loc, sire_text_string(message), false);
        sire_flush_to_stderr(&shown);
    }
    free(message->bytes);
}

void sire_vreport(sire_context *context, sire_severity severity, sire_loc loc, const char *format,
                  va_list arguments)
{
    sire_text message = {0};
    sire_text_vprintf(&message, format, arguments);
    deliver(context, severity, loc, &message);
}

void sire_report(sire_context *context, sire_severity severity, sire_loc loc, const char *format,
                 ...)
{
    va_list arguments;
    va_start(arguments, format);
    sire_vreport(context, severity, loc, format, arguments);
    va_end(arguments);
}

void sire_report_unknown(sire_context *context, sire_loc loc, const sire_suggestion *suggestion,
                         const char *format, ...)
{
    sire_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    sire_text_vprintf(&message, format, arguments);
    va_end(arguments);
    if (suggestion->best)
        sire_text_printf(&message, "; did you mean '%s'?", suggestion->best);
    deliver(context, SIRE_ERROR, loc, &message);
}

void sire_set_report_handler(sire_context *context, sire_report_handler *handler, void *data)
{
    context->handler = handler;
    context->handler_data = data;
}
