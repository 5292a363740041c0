" Vim syntax for .sir, the text format of sire-opt.
if exists('b:current_syntax')
  finish
endif

syntax keyword sirKeyword fn rec letrec const captures assert module import stage target rule when
syntax match sirNumber /\\\=\<\d\+\>/
syntax match sirOperator /<-\|->\|==/
syntax match sirMark /\*\*/
syntax match sirLocal /%\w*\%(`\%([^`\\]\|\\.\)*`\)\=/
syntax match sirGlobal /@\w*\%(`\%([^`\\]\|\\.\)*`\)\=/
syntax match sirName /`\%([^`\\]\|\\.\)*`/
syntax match sirEscape /\\x\x\x\|\\[nt"\\]/ contained
syntax region sirString matchgroup=sirString start=/\\\="/ skip=/\\./ end=/"/ oneline contains=sirEscape
syntax region sirAttribute start=/#\[/ end=/\]/ oneline contains=sirString,sirNumber
syntax match sirDirective /\<\%(RUN\|CHECK[-A-Z0-9]*\):\|\<expected-\a\+/ contained
syntax match sirComment /;.*/ contains=sirDirective,@Spell

highlight default link sirKeyword Keyword
highlight default link sirNumber Number
highlight default link sirOperator Operator
highlight default link sirMark Special
highlight default link sirLocal Identifier
highlight default link sirGlobal Function
highlight default link sirName Identifier
highlight default link sirEscape SpecialChar
highlight default link sirString String
highlight default link sirAttribute PreProc
highlight default link sirDirective SpecialComment
highlight default link sirComment Comment

let b:current_syntax = 'sir'
