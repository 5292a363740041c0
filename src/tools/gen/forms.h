/* The forms that programs are made of: .sir text with typed holes.
 *
 * A type is a letter:
 *
 *     N  nat                  F  N -> N          H  F, N -> N
 *     R  row of nats          G  N, N -> N       Q  R, N -> R
 *     L  finite list          C  N -> F          W  N, L -> L
 *     S  endless list
 *
 *     T  the type that is wanted       U  any type, the same throughout one use of the form
 *
 * and a form is copied as it stands, except for:
 *
 *     $N    an expression of that type      $8N   the same, where it may run 8 times
 *     $f    an F that is cheap, as it goes to code that may call it often
 *     %a    a name, which may hide another; the letters of one form give distinct names
 *     ^aN   from here to the closing brace, holes may use %a, which has that type
 *     ^af   the same, for an F that is known only to be cheap
 *     ^a-   %a is in scope, but holes must not use it: this is what keeps recursion finite
 *     ~     a mark, sometimes               !     a function's attributes, sometimes
 *     #s    a small nat                     #b    a nat at the edge of a machine word
 *     #2    the case of a nat       #3    adding 1       #9    a crash
 *     #n    the name of the global that is being defined */
#ifndef GEN_FORMS_H
#define GEN_FORMS_H

#define ALL_TYPES "NRLSFGCHQW"
#define FUNCTION_TYPES "FGCHQW"

typedef struct {
    const char *types; /* those that it can make; NULL ends a table */
    unsigned weight;
    const char *text;
} form;

extern const form leaf_forms[];       /* with no holes */
extern const form expression_forms[]; /* with some */
extern const form global_forms[];
extern const form assertion_forms[];
/* How @main turns #n, of each type, into data that depends on its parameters. */
extern const form use_forms[];

#endif
