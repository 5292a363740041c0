/* -verify-diagnostics: holds messages against comments such as
 *
 *     ; expected-error {{part of the message}}
 *     ; expected-warning@+1 {{one line further down}}
 *
 * Every error, warning and remark must be expected, and every expectation met. Notes may go
 * unexpected. */
#include "driver.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define KEYWORD "expected-"

typedef struct {
    sire_severity severity;
    size_t line; /* 0 for a message that points elsewhere */
    const char *text;
    sire_loc loc;
    bool met;
} expectation;

struct expectations {
    driver *driver;
    const sire_source *source;
    SIRE_VECTOR(expectation) list;
    bool broken;
};

static void complain(expectations *e, sire_loc loc, const char *what, sire_severity severity,
                     const char *text)
{
    char *message = sire_format("%s %s: %s", what, sire_severity_name(severity), text);
    show_report(e->driver, SIRE_ERROR, loc, message);
    free(message);
    e->broken = true;
}

static const char *read_line_number(const char *at, size_t *line)
{
    char *end = (char *)at;
    if (at[0] == '@' && at[1] == '*') {
        *line = 0;
        end += 2;
    } else if (at[0] == '@' && (at[1] == '+' || at[1] == '-') && isdigit((unsigned char)at[2])) {
        *line += (size_t)strtol(at + 1, &end, 10);
    }
    return end + strspn(end, " \t");
}

static void read_expectation(expectations *e, const char *start)
{
    sire_context *context = e->driver->context;
    expectation wanted = {.loc = e->source->start + (sire_loc)(start - e->source->text)};
    const char *at = start + strlen(KEYWORD);
    while (strncmp(at, sire_severity_name(wanted.severity),
                   strlen(sire_severity_name(wanted.severity))) != 0)
        if (wanted.severity++ == SIRE_REMARK)
            return;
    wanted.line = sire_locate(context, wanted.loc).line;
    at = read_line_number(at + strlen(sire_severity_name(wanted.severity)), &wanted.line);
    const char *end = strncmp(at, "{{", 2) == 0 ? memmem(at, strcspn(at, "\n"), "}}", 2) : NULL;
    if (!end) {
        complain(e, wanted.loc, "badly written expected", wanted.severity, "it needs {{text}}");
        return;
    }
    wanted.text = sire_intern(context, at + 2, (size_t)(end - at - 2))->bytes;
    SIRE_PUSH(&e->list, wanted);
}

static void take_report(void *data, sire_severity severity, sire_loc loc, const char *message)
{
    expectations *e = data;
    sire_position at = sire_locate(e->driver->context, loc);
    for (size_t i = 0; i < e->list.count; i++) {
        expectation *wanted = &e->list.items[i];
        if (!wanted->met && wanted->severity == severity && strstr(message, wanted->text) &&
            (wanted->line == 0 || (at.source == e->source && wanted->line == at.line))) {
            wanted->met = true;
            return;
        }
    }
    if (severity != SIRE_NOTE)
        complain(e, loc, "unexpected", severity, message);
}

expectations *expect_diagnostics(driver *d, const sire_source *source)
{
    expectations *e = sire_alloc(1, sizeof *e);
    *e = (expectations){.driver = d, .source = source};
    const char *end = source->text + source->length;
    for (const char *at = source->text;
         (at = memmem(at, (size_t)(end - at), KEYWORD, strlen(KEYWORD))); at++)
        read_expectation(e, at);
    sire_set_report_handler(d->context, take_report, e);
    return e;
}

bool check_expectations(expectations *e)
{
    sire_set_report_handler(e->driver->context, show_report, e->driver);
    for (size_t i = 0; i < e->list.count; i++)
        if (!e->list.items[i].met)
            complain(e, e->list.items[i].loc, "missing", e->list.items[i].severity,
                     e->list.items[i].text);
    bool as_expected = !e->broken;
    free(e->list.items);
    free(e);
    return as_expected;
}
