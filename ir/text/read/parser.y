/* The grammar of .sir, for every stage. Lists collect on the reader's stacks, and their rules
 * give only a count. */
%require "3.6"
%define api.prefix {sir}
%define api.pure full
%define api.location.type {sire_loc}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction consistent
%locations
%param {void *scanner}
%parse-param {reader *r}
%expect 0

%code requires {
#include "ir/text/read/reader.h"
}

%code {
#include <stdlib.h>

#define YYMAXDEPTH 1000000000
#define YYLLOC_DEFAULT(result, parts, count) ((result) = YYRHSLOC(parts, (count) ? 1 : 0))
#define STOP_ON_ERROR do { if (r->failed) YYABORT; } while (0)

#define PUSH_NAME(kind, name, loc) SIRE_PUSH(&r->exprs, action_name(r, kind, name, loc))
#define PUSH_INPUT(value, consumed) SIRE_PUSH(&r->cfg.inputs, ((sire_input){value, NULL, consumed}))
#define BRANCH(op, count, loc, first, second) \
    (cfg_instr(r, op, count, loc)->targets[0] = (first), r->cfg.block->last->targets[1] = (second))

/* Bison copies a semantic value just after an action has written a part of it. A vector load of
 * that waits for the store. */
#ifdef __x86_64__
__attribute__((target("general-regs-only"))) int sirparse(void *scanner, reader *r);
#endif

int sirlex(SIRSTYPE *value, SIRLTYPE *location, void *scanner);

static void sirerror(const sire_loc *loc, void *scanner, reader *r, const char *message)
{
    (void)scanner;
    reader_error(r, *loc, "%s", message);
}
}

%union {
    const sire_word *word;
    written_name name;
    struct { const char *text; size_t length; } digits;
    attributes attrs;
    sire_expr *expr;
    size_t count;
    sire_nat_style style;
    sire_type type;
    sire_ssa *ssa;
    sire_instr *instr;
    sire_block *label;
}

%token START_FILE START_EXPRESSION
%token <word> FN "'fn'" REC "'rec'" LETREC "'letrec'" CONST "'const'" CAPTURES "'captures'"
%token <word> ASSERT "'assert'" MODULE "'module'" IMPORT "'import'" STAGE "'stage'"
%token <word> TARGET "'target'" RULE "'rule'" WHEN "'when'"
%token <word> HYPHENATED "a name with a hyphen" BAR "a bar"
%token GIVES "'->'" SET "'%['"
%token <word> WORD "a word" ODD_NAME "a name" STRING "a string"
%token <digits> DECIMAL "a number"
%token <name> LOCAL "a %variable" GLOBAL "a @global"
%token ARROW "'<-'" EQUALS "'=='" MARK "'**'" ATTRIBUTES "'#['"

%token <word> PROM "'prom'" OWNED "'owned'" CONSUME "'consume'"
%token <word> GOTO "'goto'" BR "'br'" CP "'cp'" RETURN "'return'"
%token <name> LABEL "a ^label" VERSION_NUMBER "a #version"
%token LAZY "'lazy?'"

%type <type> type plain_type
%type <ssa> definition typed_local operand
%type <instr> call
%type <label> label
%type <count> definitions some_definitions inputs some_inputs more_inputs phi_inputs
%type <word> word module_name rule_name
%type <count> rule_params conditions condition_list
%type <attrs> attrs attr_list
%type <expr> expr application primary unnamed block fn_head
%type <count> args params param_list captures capture_list lets let group values entries code_entries
%type <style> value

%%

start       : START_FILE target stage items
            | START_EXPRESSION expr             { r->expression = $2; }
            ;

target      : %empty                            { item_target(r, NULL, @$); STOP_ON_ERROR; }
            | TARGET word                       { item_target(r, $2, @2); STOP_ON_ERROR; }
            ;

stage       : %empty                            { item_stage(r, NULL, @$); STOP_ON_ERROR; }
            | STAGE word                        { item_stage(r, $2, @2); STOP_ON_ERROR; }
            ;

items       : %empty
            | items item                        { item_end(r); }
            ;

item        : attrs FN global_name counts params block
                { item_define(r, $1, $<name>3, @3, action_fn(r, $1, $5, 0, $6, @3), true); }
            | attrs FN global_name counts '(' word  { cfg_start_function(r, $1, @6); STOP_ON_ERROR; }
              more_words ')' '{' versions '}'   { cfg_end_function(r); }
            | attrs GLOBAL ARROW expr           { item_define(r, $1, $2, @2, $4, false); }
            | ASSERT expr EQUALS expr           { item_assert(r, $2, $4, @1); }
            | MODULE module_name '{'            { sire_add_module_edge(r->program, NULL, $2, @1); }
              items '}'                         { sire_add_module_edge(r->program, NULL, NULL, @6); }
            | IMPORT STRING                     { item_import(r, $2, @2); }
            | RULE rule_name rule_self rule_params conditions block GIVES block
                { item_rule(r, $2, @2, $4, $5, (sire_expr *[]){$6, $8}); }
            ;
rule_name   : word | ODD_NAME | HYPHENATED | STRING ;
rule_self   : %empty                            { action_binder(r, (written_name){0}, @$); }
            ;
rule_params : '(' ')'                           { $$ = 0; }
            | params
            ;
conditions  : %empty                            { $$ = 0; }
            | WHEN condition_list               { $$ = $2; }
            ;
condition_list
            : condition                         { $$ = 1; }
            | condition_list ',' condition      { $$ = $1 + 1; }
            ;
condition   : word '(' LOCAL ')'                { rule_condition(r, $1, $3, @1, @3); STOP_ON_ERROR; }
            ;

global_name : GLOBAL                            { action_binder(r, $1, @1); $<name>$ = $1; } ;

word        : WORD | FN | REC | LETREC | CONST | CAPTURES | ASSERT | MODULE | IMPORT | STAGE | TARGET
            | PROM | OWNED | CONSUME | GOTO | BR | CP | RETURN | RULE | WHEN ;

module_name : word
            | ODD_NAME
            | DECIMAL                           { $$ = sire_intern(r->context, $1.text, $1.length); }
            ;

attrs       : %empty                            { $$ = (attributes){0}; }
            | attr_list ']'
            ;

attr_list   : attr_start word
                { $$ = $<attrs>1; action_attribute(r, &$$, $2, false, @2); STOP_ON_ERROR; }
            | attr_start word '(' '\\' value ')'
                { $$ = $<attrs>1; action_attribute(r, &$$, $2, true, @2); STOP_ON_ERROR; }
            ;

attr_start  : ATTRIBUTES                        { $<attrs>$ = (attributes){.loc = @1}; }
            | attr_list ','                     { $<attrs>$ = $1; }
            ;

binder      : LOCAL                             { action_binder(r, $1, @1); }
            | local '[' count_list ']'
            ;

local       : LOCAL                             { action_binder(r, $1, @1); } ;

counts      : %empty
            | '[' count_list ']'
            ;

count_list  : count
            | count_list ',' count
            ;

count       : word '=' DECIMAL
                { action_count(r, $1, sire_nat_from_decimal($3.text, $3.length), @1); STOP_ON_ERROR; }
            ;

self        : %empty                            { action_binder(r, (written_name){0}, @$); }
            | binder
            ;

params      : '(' param_list ')'                { $$ = $2; } ;

param_list  : binder                            { $$ = 1; }
            | param_list ',' binder             { $$ = $1 + 1; }
            ;

captures    : CAPTURES '(' capture_list ')'     { $$ = $3; } ;

capture_list: capture                           { $$ = 1; }
            | capture_list ',' capture          { $$ = $1 + 1; }
            ;

capture     : LOCAL                             { PUSH_NAME(SIRE_VAR, $1, @1); }
            | GLOBAL                            { PUSH_NAME(SIRE_GLOBAL, $1, @1); }
            ;

/* One symbol for all that comes before a body or a result keeps the stack small in deep code. */
block       : lets expr '}'                     { $$ = action_block(r, $1, $2, @1); } ;

lets        : '{'                               { $$ = 0; }
            | lets let                          { $$ = $1 + $2; }
            ;

fn_head     : attrs FN self params              { $$ = action_local_fn(r, $1, $4, 0, @2); STOP_ON_ERROR; }
            | attrs FN self params captures     { $$ = action_local_fn(r, $1, $4, $5, @2); STOP_ON_ERROR; }
            ;

let         : binder ARROW expr                 { action_let(r, SIRE_LET, $3); $$ = 1; }
            | REC binder ARROW expr             { action_let(r, SIRE_REC, $4); $$ = 1; }
            | CONST binder ARROW expr           { action_let(r, SIRE_CONST_LET, $4); $$ = 1; }
            | LETREC '{' group '}'              { $$ = $3; }
            ;

group       : binder ARROW expr                 { action_let(r, SIRE_LETREC, $3); $$ = 1; }
            | group binder ARROW expr
                {
                    action_let(r, SIRE_LETREC, $4);
                    r->vars.items[r->vars.count - 1]->joins_group = true;
                    $$ = $1 + 1;
                }
            ;

/* Names are spelt out in each place, which saves the commonest reductions. */
expr        : LOCAL                             { $$ = action_name(r, SIRE_VAR, $1, @1); }
            | GLOBAL                            { $$ = action_name(r, SIRE_GLOBAL, $1, @1); }
            | unnamed
            | application
            ;

application : LOCAL '(' args ')'        { $$ = action_call(r, action_name(r, SIRE_VAR, $1, @1), $3); }
            | GLOBAL '(' args ')'       { $$ = action_call(r, action_name(r, SIRE_GLOBAL, $1, @1), $3); }
            | unnamed '(' args ')'              { $$ = action_call(r, $1, $3); }
            | application '(' args ')'          { $$ = action_call(r, $1, $3); }
            ;

args        : LOCAL                             { PUSH_NAME(SIRE_VAR, $1, @1); $$ = 1; }
            | GLOBAL                            { PUSH_NAME(SIRE_GLOBAL, $1, @1); $$ = 1; }
            | unnamed                           { SIRE_PUSH(&r->exprs, $1); $$ = 1; }
            | application                       { SIRE_PUSH(&r->exprs, $1); $$ = 1; }
            | args ',' LOCAL                    { PUSH_NAME(SIRE_VAR, $3, @3); $$ = $1 + 1; }
            | args ',' GLOBAL                   { PUSH_NAME(SIRE_GLOBAL, $3, @3); $$ = $1 + 1; }
            | args ',' unnamed                  { SIRE_PUSH(&r->exprs, $3); $$ = $1 + 1; }
            | args ',' application              { SIRE_PUSH(&r->exprs, $3); $$ = $1 + 1; }
            ;

primary     : LOCAL                             { $$ = action_name(r, SIRE_VAR, $1, @1); }
            | GLOBAL                            { $$ = action_name(r, SIRE_GLOBAL, $1, @1); }
            | unnamed
            ;

unnamed     : '\\' value                        { $$ = action_constant(r, $2, @1); }
            | block
            | '[' ']'                           { $$ = action_row_code(r, 0, @1); }
            | '[' args ']'                      { $$ = action_row_code(r, $2, @1); }
            | ATTRIBUTES code_entries ']'       { $$ = action_tab_code(r, $2, @1); STOP_ON_ERROR; }
            | MARK primary                      { $$ = sire_new_mark(r->program, $2, @1); }
            | fn_head block                     { $$ = $1; $$->fn->body = $2; }
            ;

code_entries: value '=' expr                    { SIRE_PUSH(&r->exprs, $3); $$ = 1; }
            | code_entries ',' value '=' expr   { SIRE_PUSH(&r->exprs, $5); $$ = $1 + 1; }
            ;

value       : DECIMAL
                {
                    sire_values_push(&r->values, sire_nat_from_decimal($1.text, $1.length));
                    $$ = SIRE_NAT_DECIMAL;
                }
            | STRING
                {
                    sire_values_push(&r->values, sire_nat_from_bytes($1->bytes, $1->length));
                    $$ = SIRE_NAT_STRING;
                }
            | compound                          { STOP_ON_ERROR; $$ = SIRE_NAT_GUESS; }
            ;

compound    : GLOBAL                            { action_named_value(r, $1, @1); }
            | '<' value '>'                     { action_pin(r); }
            | '{' value value value '}'         { action_law(r, @1); }
            | '(' value value values ')'        { action_app(r, $4 + 1, @1); }
            | '[' values ']'                    { action_row(r, $2); }
            | BAR                               { action_bar(r, $1, @1); }
            | SET values ']'                    { action_set(r, $2, @1); }
            | ATTRIBUTES entries ']'            { action_tab(r, $2, @1); }
            ;
entries     : %empty                            { $$ = 0; }
            | entries value '=' value           { $$ = $1 + 1; }
            ;

values      : %empty                            { $$ = 0; }
            | values value                      { $$ = $1 + 1; }
            ;

/* ---- The cfg stage ---- */

more_words  : %empty | more_words ',' word ;

versions    : version | versions version ;

version     : version_name '(' definitions ')'  { cfg_take_params(r, $3); }
              '{' blocks '}'                    { cfg_end_version(r); STOP_ON_ERROR; }
            ;

version_name: VERSION_NUMBER                    { cfg_start_version(r, false, $1, @1); STOP_ON_ERROR; }
            | PROM VERSION_NUMBER               { cfg_start_version(r, true, $2, @2); STOP_ON_ERROR; }
            ;

definitions : %empty                            { $$ = 0; }
            | some_definitions
            ;

some_definitions
            : definition                        { PUSH_INPUT($1, false); $$ = 1; }
            | some_definitions ',' definition   { PUSH_INPUT($3, false); $$ = $1 + 1; }
            ;

definition  : typed_local                       { STOP_ON_ERROR; $$ = $1; }
            | OWNED typed_local                 { STOP_ON_ERROR; $$ = $2; $$->owned = true; }
            ;

typed_local : LOCAL                             { $$ = cfg_define(r, $1, SIRE_LAZY_TYPE, @1); }
            | LOCAL ':' type                    { $$ = cfg_define(r, $1, $3, @1); }
            ;

type        : plain_type
            | LAZY '(' plain_type ')'           { $$ = $3; $$.lazy = true; }
            ;

plain_type  : WORD                              { $$ = cfg_type(r, $1, @1); }
            | FN '(' DECIMAL ')'
                { $$ = (sire_type){SIRE_TYPE_FN, false, (uint32_t)strtoul($3.text, NULL, 10)}; }
            ;

blocks      : entry_header instrs ending
            | blocks header instrs ending
            ;

entry_header: %empty                            { cfg_start_block(r, (written_name){0}, @$); }
            | header
            ;

header      : block_name ':'
            | block_name '(' phis ')' ':'
            ;

block_name  : LABEL                             { cfg_start_block(r, $1, @1); STOP_ON_ERROR; } ;

phis        : phi | phis phi | phis ',' phi ;

phi         : definition '(' phi_inputs ')'     { cfg_instr(r, SIRE_OP_PHI, $3, @1)->output = $1; } ;

phi_inputs  : phi_input                         { $$ = 1; }
            | phi_inputs ',' phi_input          { $$ = $1 + 1; }
            ;

phi_input   : input ':' label           { r->cfg.inputs.items[r->cfg.inputs.count - 1].from = $3; } ;

label       : LABEL                             { $$ = cfg_label(r, $1, @1); } ;

instrs      : %empty
            | instrs definition ARROW call      { $4->output = $2; }
            | instrs WORD '(' inputs ')'        { cfg_intrinsic(r, $2, $4, @2); STOP_ON_ERROR; }
            ;

call        : WORD '(' inputs ')'               { $$ = cfg_intrinsic(r, $1, $3, @1); STOP_ON_ERROR; }
            | PROM '(' VERSION_NUMBER more_inputs ')'   { $$ = cfg_promise(r, $3, $4, @1); }
            | input '(' some_inputs ')'         { $$ = cfg_call(r, $3, @1); }
            ;

ending      : GOTO label                        { cfg_instr(r, SIRE_OP_GOTO, 0, @1)->targets[0] = $2; }
            | BR input label label              { BRANCH(SIRE_OP_BR, 1, @1, $3, $4); }
            | CP '[' some_inputs ']' label label        { BRANCH(SIRE_OP_CP, $3, @1, $5, $6); }
            | RETURN input                      { cfg_instr(r, SIRE_OP_RETURN, 1, @1); }
            | RETURN call                       { $2->is_tail = true; }
            ;

inputs      : %empty                            { $$ = 0; }
            | some_inputs
            ;

some_inputs : input more_inputs                 { $$ = 1 + $2; } ;

more_inputs : %empty                            { $$ = 0; }
            | more_inputs ',' input             { $$ = $1 + 1; }
            ;

input       : operand                           { STOP_ON_ERROR; PUSH_INPUT($1, false); }
            | CONSUME operand                   { STOP_ON_ERROR; PUSH_INPUT($2, true); }
            ;

operand     : LOCAL                             { $$ = cfg_variable(r, $1, @1); }
            | GLOBAL                            { $$ = cfg_global(r, $1, @1); }
            | '\\' value
                { $$ = sire_new_ssa_const(r->program, r->values.items[--r->values.count], NULL); }
            ;

%%

static bool expects(const yysymbol_kind_t *expected, int count, yysymbol_kind_t symbol)
{
    for (int i = 0; i < count; i++)
        if (expected[i] == symbol)
            return true;
    return false;
}

static const char *symbol_text(yysymbol_kind_t symbol)
{
    const char *name = yysymbol_name(symbol);
    return symbol == YYSYMBOL_YYEOF ? "the end of the input" : name[1] == '\\' ? "'\\'" : name;
}

/* A long list of tokens helps no one, so the usual sets have names. */
static int yyreport_syntax_error(const yypcontext_t *state, void *scanner, reader *r)
{
    (void)scanner;
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(state, expected, YYNTOKENS);
    yysymbol_kind_t found = yypcontext_token(state);
    /* Reading resumes outside any module, so there its braces no longer match. */
    if (r->errors.reported_through && expects(expected, count, YYSYMBOL_IMPORT) &&
        (found == YYSYMBOL_YYEOF || found == YYTRANSLATE('}'))) {
        reader_stop(r, *yypcontext_location(state));
        return 0;
    }
    sire_text text = {0};
    if (expects(expected, count, YYSYMBOL_LOCAL) && expects(expected, count, YYSYMBOL_STAGE))
        sire_text_puts(&text, symbol_text(YYSYMBOL_LOCAL));
    else if (expects(expected, count, YYSYMBOL_STAGE) && expects(expected, count, YYSYMBOL_WORD))
        sire_text_puts(&text, "a name");
    else if (expects(expected, count, YYSYMBOL_RETURN))
        sire_text_puts(&text, "an instruction");
    else if (expects(expected, count, YYSYMBOL_IMPORT))
        sire_text_puts(&text, r->rules ? "'rule'" : "a definition, 'assert', 'module' or 'import'");
    else if (expects(expected, count, YYSYMBOL_MARK))
        sire_text_puts(&text, "an expression");
    else if (expects(expected, count, YYSYMBOL_BAR))
        sire_text_puts(&text, "a value");
    else
        for (int i = 0; i < count; i++)
            sire_text_printf(&text, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ",
                             symbol_text(expected[i]));
    const char *hint = "";
    if (expects(expected, count, YYSYMBOL_MARK))
        hint = found == YYSYMBOL_DECIMAL || found == YYSYMBOL_STRING ? "; a constant starts with '\\'"
               : found == YYSYMBOL_WORD ? "; a variable starts with '%' and a global with '@'"
                                        : "";
    reader_error(r, *yypcontext_location(state), "expected %s, but found %s%s",
                 sire_text_string(&text), symbol_text(found), hint);
    free(text.bytes);
    return 0;
}
