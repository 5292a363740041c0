/* A value as PLAN assembly, before it is broken into lines. document.c builds it and names its
 * parts, and layout.c writes it. docs/reaver.md states the rules that both follow. */
#ifndef PLAN_DOCUMENT_H
#define PLAN_DOCUMENT_H

#include "reaver.h"

typedef struct {
    const char *bytes;
    size_t length;
} span;

typedef enum {
    ATOM,        /* a number, a string, a name or a pinned nat: `text` */
    DATA,        /* an application outside code: a head and arguments */
    CALL,        /* in code: likewise */
    QUOTED_DATA, /* an application as a constant in code: likewise, after #app */
    ESCAPE,      /* what a body holds that is no code: one part, after # */
    LAW,         /* its name, its lets, and its result; `text` is its signature */
    LET          /* one part; `text` is its name */
} form_kind;

typedef struct form {
    form_kind kind;
    uint32_t count;
    span text;
    size_t width; /* on one line */
    /* Until it is named: the pin that an ATOM stands for, the slot that it is, or the law. */
    value source;
    struct form *parts[];
} form;

/* A pin that a document refers to. */
typedef struct {
    const uint8_t *hash;
    span name; /* at first its law's name, or empty */
} import;

typedef struct {
    form *root;
    import **imports; /* in the order of their first mention */
    size_t import_count;
    bool reads_back; /* it has no escape, and no name that is not read as one */
} document;

/* Of the value, or if that is a pin of what it holds. All of it is in the collected heap. */
document make_document(value normal);
/* (head argument) or (head argument last), as DATA. */
form *wrap_form(const char *head, form *argument, form *last);
/* The first character of its text. */
char first_of(const form *f);

#endif
