/* The tokens of .sir. A location is a byte offset, so the lexer counts no lines. */
%option reentrant bison-bridge bison-locations 8bit fast never-interactive nodefault
%option noyywrap nounput noinput noyyalloc noyyrealloc noyyfree
%option prefix="sir" extra-type="reader *"

%{
#include "ir/text/read/reader.h"
#include "ir/text/read/parser.h"

#define YYSTYPE SIRSTYPE
#define YYLTYPE SIRLTYPE
#define YY_USER_ACTION *yylloc = r->source->start + (sire_loc)(yytext - r->buffer);
#define YY_FATAL_ERROR(message) ((void)yy_fatal_error, sire_fatal(SIRE_BAD_INPUT, "%s", message))

#define WRITTEN (r->source->text + (yytext - r->buffer))
#define WORD_TOKEN(token) (yylval->word = sire_intern(r->context, yytext, yyleng), token)
#define NAME_TOKEN(token) \
    (token_name(r, WRITTEN + 1, yyleng - 1, *yylloc + 1, &yylval->name) ? token : SIRerror)
%}

blank    [ \t\n\r\f\v]
digits   [0-9]+
plain    [A-Za-z_][A-Za-z0-9_]*
ticked   `([^`\\\n]|\\.)*`
string   \"([^"\\\n]|\\.|\\\n)*\"
word     {plain}|{ticked}
name     {digits}|{digits}?({word})

%%

%{
    reader *r = yyextra;
    if (r->first_token) {
        int token = r->first_token;
        r->first_token = 0;
        *yylloc = r->source->start;
        return token;
    }
%}

{blank}+            ;
;[^\n]*             ;

"fn"                return WORD_TOKEN(FN);
"rec"               return WORD_TOKEN(REC);
"letrec"            return WORD_TOKEN(LETREC);
"const"             return WORD_TOKEN(CONST);
"captures"          return WORD_TOKEN(CAPTURES);
"assert"            return WORD_TOKEN(ASSERT);
"module"            return WORD_TOKEN(MODULE);
"import"            return WORD_TOKEN(IMPORT);
"stage"             return WORD_TOKEN(STAGE);
"target"            return WORD_TOKEN(TARGET);
"prom"              return WORD_TOKEN(PROM);
"owned"             return WORD_TOKEN(OWNED);
"consume"           return WORD_TOKEN(CONSUME);
"goto"              return WORD_TOKEN(GOTO);
"br"                return WORD_TOKEN(BR);
"cp"                return WORD_TOKEN(CP);
"return"            return WORD_TOKEN(RETURN);
"rule"              return WORD_TOKEN(RULE);
"when"              return WORD_TOKEN(WHEN);
"lazy?"             return LAZY;
{plain}             return WORD_TOKEN(WORD);
{digits}{plain}     return WORD_TOKEN(ODD_NAME);
{plain}(-[A-Za-z0-9_]+)+    return WORD_TOKEN(HYPHENATED);

{ticked}|{string} {
    if (!token_unescape(r, WRITTEN, yyleng, *yylloc))
        return SIRerror;
    yylval->word = sire_intern(r->context, r->bytes.bytes, r->bytes.length);
    return yytext[0] == '"' ? STRING : ODD_NAME;
}

b{string} {
    if (!token_unescape(r, WRITTEN + 1, yyleng - 1, *yylloc + 1))
        return SIRerror;
    yylval->word = sire_intern(r->context, r->bytes.bytes, r->bytes.length);
    return BAR;
}

({digits}_\n[ \t]*)+{digits} {
    const sire_word *digits = token_join_digits(r, yytext, yyleng);
    yylval->digits.text = digits->bytes;
    yylval->digits.length = digits->length;
    return DECIMAL;
}

{digits} {
    yylval->digits.text = WRITTEN;
    yylval->digits.length = yyleng;
    return DECIMAL;
}

"%"({name})         return NAME_TOKEN(LOCAL);
"@"({name})         return NAME_TOKEN(GLOBAL);
"^"({name})         return NAME_TOKEN(LABEL);
"#"{digits}         return NAME_TOKEN(VERSION_NUMBER);

    /* Signs take the blanks after them, which saves a match. */
"<-"{blank}*        return ARROW;
"=="                return EQUALS;
"->"                return GIVES;
"%["                return SET;
"**"                return MARK;
"#["                return ATTRIBUTES;
[(){}<>\[\],:=\\]{blank}*   return yytext[0];

. {
    token_reject(r, WRITTEN, *yylloc);
    return SIRerror;
}

<<EOF>> {
    size_t end = r->source->length;
    *yylloc = r->source->start + (sire_loc)(end - (end > 0 && r->source->text[end - 1] == '\n'));
    return SIREOF;
}

%%

void *siralloc(yy_size_t size, yyscan_t scanner)
{
    (void)scanner;
    return sire_realloc(NULL, size, 1);
}

void *sirrealloc(void *memory, yy_size_t size, yyscan_t scanner)
{
    (void)scanner;
    return sire_realloc(memory, size, 1);
}

void sirfree(void *memory, yyscan_t scanner)
{
    (void)scanner;
    free(memory);
}

/* After a NUL, a scanner with the fast tables reads past their end. So it sees another stray byte. */
static void copy_for_flex(char *buffer, const char *text, size_t length)
{
    memcpy(buffer, text, length);
    for (char *at = buffer; (at = memchr(at, '\0', length - (size_t)(at - buffer)));)
        *at = '\1';
}

/* Parses from the offset on, to the end or to an error that ends an item. */
static bool parse_from(reader *r, char *buffer, size_t offset, int first_token)
{
    yyscan_t scanner;
    r->first_token = first_token;
    sirlex_init_extra(r, &scanner);
    sir_scan_buffer(buffer + offset, r->source->length + 2 - offset, scanner);
    bool parsed = sirparse(scanner, r) == 0;
    if (!parsed && sirget_text(scanner)) {
        size_t token_end = (size_t)(sirget_text(scanner) - buffer) + (size_t)sirget_leng(scanner);
        if (token_end < r->source->length)
            copy_for_flex(buffer + token_end, r->source->text + token_end, 1);
    }
    sirlex_destroy(scanner);
    return parsed;
}

void reader_run(reader *r, const sire_source *source, bool expression)
{
    const sire_source *importer = r->source;
    const char *importer_buffer = r->buffer;
    sire_loc importer_reported = r->errors.reported_through;
    /* Flex ends each token with a NUL in its buffer, and messages must quote the text as it is. */
    char *buffer = sire_realloc(NULL, source->length + 2, 1);
    copy_for_flex(buffer, source->text, source->length);
    buffer[source->length] = buffer[source->length + 1] = '\0';
    r->source = source;
    r->buffer = buffer;
    r->errors.reported_through = 0;
    for (size_t offset = 0; !parse_from(r, buffer, offset, expression ? START_EXPRESSION : START_FILE);)
        if (expression || r->errors.is_hopeless || !reader_resume(r, &offset))
            break;
    r->errors.has_lost_imports |= r->errors.is_hopeless;
    r->errors.is_hopeless = false;
    free(buffer);
    r->source = importer;
    r->buffer = importer_buffer;
    r->errors.reported_through = importer_reported;
}
