/* Every form ends and none crashes. Counts are bounded with @mod or @min, and products with @mod,
 * so that no value grows by more than a few bits a step. forms.h explains the notation. */
#include "forms.h"

#define DATA "NRL"

const form leaf_forms[] = {
    {"N", 6, "#s"},
    {"N", 1, "#b"},
    {"R", 3, "\\[3 1 2]"},
    {"R", 1, "\\[]"},
    {"R", 1, "\\[9223372036854775807 0 18446744073709551615 5]"},
    {"L", 1, "@nil"},
    {"L", 2, "\\[4 [7 0]]"},
    {"S", 1, "@list_from(#s)"},
    {"F", 2, "#3"},
    {"F", 1, "@dec"},
    {"F", 1, "@id"},
    {"F", 2, "@add(#s)"},
    {"GC", 3, "@add"},
    {"GC", 1, "@sub"},
    {"GC", 1, "@const"},
    {"GC", 1, "@bit_xor"},
    {"H", 1, "@id"},
    {"H", 2, "!fn(%f, %x) { %f(%f(%x)) }"},
    {"Q", 1, "!fn(%r, %x) { @mut(\\0, %x, %r) }"},
    {"W", 1, "@cons"},
    {0},
};

const form expression_forms[] = {
    /* Lets: shared, unused, aliased, recursive */
    {ALL_TYPES, 12, "{\n%a <- $U^aU\n$T\n}"},
    {DATA, 8, "{\n%a <- $N^aN\n%b <- $F^bF\n$T\n}"},
    {ALL_TYPES, 3, "{\n%a <- $U^aU\n%b <- ~%a^bU\n$T\n}"},
    {ALL_TYPES, 2, "{\nrec %a <- ^a-$U^aU\n$T\n}"},
    {DATA, 2, "{\nletrec {\n^a-^b-%a <- @add(%b, $N)\n%b <- $N\n}^aN^bN\n$T\n}"},
    {"N", 5, "{\n%a <- $N^aN\n@add(%a, @add($N, %a))\n}"},
    {"N", 5, "{\n%a <- $N^aN\n%f <- !fn(%x) { ^xN@add(%a, $2N) }^f-\n@add(~%f($N), ~%f($N))\n}"},
    {"N", 2, "{\n%f <- $2G($N)^f-\n@add(%f($N), ~%f($N))\n}"},

    /* Calls: on the spot, marked, partial, over-saturated */
    {ALL_TYPES, 3, "~!fn(%a) { ^aN$T }($N)"},
    {DATA, 3, "~!fn(%a, %b) { ^aR^bN$T }($R, $N)"},
    {DATA, 2, "~!fn(%a) { ^af!fn(%b) { ^bN$T } }($f, $N)"},
    {DATA, 1, "~!fn(%a, %_, %b) { ^aL^bN$T }($L)($U, $N)"},
    {ALL_TYPES, 2, "**{ $T }"},
    {ALL_TYPES, 1, "~@id($T)"},
    {"N", 12, "~$F($N)"},
    {"N", 8, "~$G($N, $N)"},
    {"N", 2, "~$G($N)($N)"},
    {"N", 4, "~$C($N, $N)"},
    {"N", 2, "~{ ~$C($N) }($N)"},
    {"N", 6, "~$H($f, $N)"},
    {"R", 12, "~$Q($R, $N)"},
    {"L", 12, "~$W($N, $L)"},
    {"F", 6, "~$G($N)"},
    {"F", 4, "~$C($N)"},
    {"F", 3, "~$H($f)"},
    {"F", 3, "~@compose($F, $F)"},
    {"C", 3, "$G"},

    /* Functions */
    {"F", 30, "!fn(%x) { ^xN$N }"},
    {"F", 4, "!fn(%x) { ^x-$F(%x) }"},
    {"F", 2, "!fn %f(%_) { ^f-$N }"},
    {"G", 40, "!fn(%x, %y) { ^xN^yN$N }"},
    {"C", 40, "!fn(%x) { ^xN$F }"},
    {"H", 40, "!fn(%f, %x) { ^ff^xN~%f($N) }"},
    {"Q", 40, "!fn(%r, %x) { ^rR^xN$R }"},
    {"W", 40, "!fn(%x, %l) { ^xN^lL$L }"},

    /* Recursion, on a count that falls or a list that ends */
    {DATA, 4, "~!fn %g(%n, %a) {\n^g-^nN^aT@if(%n, ~%g(@dec(%n), $4T), %a)\n}(@mod($N, \\5), $T)"},
    {DATA, 2,
     "fn %g(%n, %a) {\n^g-^nN^aT%b <- $4T\n@ifz(%n, %a, @seq(%b, %g(@sub(%n, \\1), %b)))\n"
     "}(@min($N, \\4), $T)"},
    {"N", 3,
     "{\nrec %g <- ^g-!fn(%n) { ^nN#2($N, fn(%m) { ^mN@add($4N, ~%g(%m)) }, %n) }\n"
     "~%g(@mod($N, \\5))\n}"},
    {"N", 3,
     "{\nletrec {\n^e-^o-%e <- !fn(%n) { ^nN@if(%n, ~%o(@dec(%n)), $N) }\n"
     "%o <- !fn(%n) { ^nN@if(%n, @add($3N, ~%e(@dec(%n))), $N) }\n}^e-^o-\n~%e(@mod($N, \\7))\n}"},
    {"N", 2,
     "fn %g(%l) {\n^g-^l-@list_case(%l, $N, fn(%x, %r) { ^xN^r-@add($6N, %g(%r)) })\n}($L)"},

    /* Cyclic data */
    {"S", 20, "{\nrec %s <- ^s-@cons($N, @cons($N, %s))\n%s\n}"},
    {"S", 15, "{\nrec %s <- ^s-@cons($N, @list_map($6F, %s))\n%s\n}"},
    {"S", 15, "{\nletrec {\n^a-^b-%a <- @cons($N, %b)\n%b <- @cons($N, %a)\n}\n%b\n}"},
    {"S", 5, "@list_from($N)"},
    {"S", 5, "@list_map($6F, $S)"},
    {"N", 2, "{\nrec %r <- ^r-@pair($N, @add(@idx(\\0, %r), $N))\n@idx(\\1, %r)\n}"},

    /* Choice, order of evaluation, and crashes that are never reached */
    {ALL_TYPES, 5, "@if(@lth($N, $N), $T, $T)"},
    {ALL_TYPES, 2, "@if(@mod($N, \\2), $T, $T)"},
    {DATA, 1, "@ifz($N, $T, $T)"},
    {DATA, 3, "#2($T, !fn(%m) { ^mN$T }, $N)"},
    {DATA, 3, "~@list_case($L, $T, !fn(%x, %r) { ^xN^rL$T })"},
    {ALL_TYPES, 3, "@seq($U, $T)"},
    {DATA, 2, "{\n%a <- $N^aN\n@seq(%a, @seq(%a, $T))\n}"},
    {ALL_TYPES, 1, "{\n%a <- #9($N)^a-\n$T\n}"},
    {ALL_TYPES, 1, "~@const($T, #9(#s))"},
    {DATA, 1, "@if(\\1, $T, #9(#s))"},
    {DATA, 1, "{\n%a <- $N^aN\n%c <- #9(%a)^c-\n@if(@lth(%a, %a), @add(%c, %c), $T)\n}"},
    {DATA, 1, "@idx(\\0, @pair($T, #9(#s)))"},
    {DATA, 1, "~!fn(%a, %b) { ^aN^b-@if(@eql(%a, %a), $T, %b) }($N, #9(#s))"},

    /* Nats */
    {"N", 12, "@add($N, $N)"},
    {"N", 4, "@sub($N, $N)"},
    {"N", 3, "@mul($N, #s)"},
    {"N", 3, "@mod(@mul($N, $N), #b)"},
    {"N", 2, "@add($N, #b)"},
    {"N", 2, "@sub(#b, $N)"},
    {"N", 2, "@div($N, $N)"},
    {"N", 2, "@mod($N, $N)"},
    {"N", 4, "#3($N)"},
    {"N", 2, "@dec($N)"},
    {"N", 1, "@lsh(@mod($N, #b), @mod($N, \\67))"},
    {"N", 1, "@rsh($N, @mod($N, \\67))"},
    {"N", 1, "@pow(@mod($N, \\19), @mod($N, \\19))"},
    {"N", 1, "@bit_and($N, $N)"},
    {"N", 1, "@bit_or($N, $N)"},
    {"N", 2, "@bit_xor($N, $N)"},
    {"N", 1, "@max($N, $N)"},
    {"N", 1, "@cmp($N, $N)"},
    {"N", 1, "@eql($R, $R)"},
    {"N", 1, "@or(@gte($N, $N), @not($N))"},
    {"N", 1, "@and(@neq($N, $N), $N)"},

    /* Rows */
    {"N", 3, "@idx(@mod($N, \\3), $R)"},
    {"N", 3, "@sum($R)"},
    {"N", 1, "@len($R)"},
    {"N", 2, "~@foldl($6G, $N, $R)"},
    {"N", 1, "@foldr($6G, $N, $R)"},
    {"R", 10, "~@pair($N, $N)"},
    {"R", 12, "@gen(#3(@mod($N, \\6)), $6F)"},
    {"R", 8, "@map($6F, $R)"},
    {"R", 16, "@mut(@mod($N, \\3), $N, $R)"},
    {"R", 6, "{\n%r <- $R^rR\n%s <- @mut(\\0, $N, %r)^sR\n@mut(\\1, @idx(\\0, %r), %s)\n}"},
    {"R", 4, "@take(\\6, @weld($R, $R))"},
    {"R", 2, "@rev($R)"},
    {"R", 2, "@drop(\\1, $R)"},
    {"R", 4, "@list_prefix(@mod($N, \\7), $S)"},
    {"R", 3, "@list_to_row(@list_take(\\6, $L))"},

    /* Lists */
    {"N", 3, "@list_sum($L)"},
    {"N", 1, "@list_len($L)"},
    {"N", 1, "@list_foldl($6G, $N, $L)"},
    {"N", 1, "~@list_foldr($6G, $N, $L)"},
    {"L", 14, "@cons($N, $L)"},
    {"L", 16, "@list_take(#3(@mod($N, \\6)), $S)"},
    {"L", 8, "~@list_map($6F, $L)"},
    {"L", 4, "@list_filter($6F, $L)"},
    {"L", 5, "@list_range(\\1, @mod($N, \\7))"},
    {"L", 3, "@list_take(\\6, @list_weld($L, $L))"},
    {"L", 2, "@list_rev($L)"},
    {"L", 4, "@row_to_list($R)"},
    {0},
};

const form global_forms[] = {
    {"F", 4, "!fn #n(%x) {\n^xN$N\n}"},
    {"G", 4, "!fn #n(%x, %y) {\n^xN^yN$N\n}"},
    {"C", 1, "!fn #n(%x) {\n^xN$F\n}"},
    {"H", 2, "!fn #n(%f, %x) {\n^ff^xN@add(~%f($N), $N)\n}"},
    {"Q", 2, "!fn #n(%r, %x) {\n^rR^xN$R\n}"},
    {"W", 2, "!fn #n(%x, %l) {\n^xN^lL$L\n}"},
    {"F", 2, "!fn #n(%x) {\n^xN%n <- @min(%x, \\5)^nN\n@if(%n, @add($5N, ~#n(@dec(%n))), $N)\n}"},
    {"G", 2, "!fn #n(%x, %a) {\n^xN^aN@if(%x, #n(@dec(@min(%x, \\5)), $5N), %a)\n}"},
    {"NRLFG", 1, "#n <- $T"},
    {0},
};

const form assertion_forms[] = {
    {"N", 1, "{\n%a <- $N^aN\n@eql(@add(%a, %a), @mul(%a, \\2))\n}"},
    {"N", 1, "{\n%r <- $R^rR\n@eql(@sum(%r), @list_sum(@row_to_list(%r)))\n}"},
    {"N", 1, "{\n%l <- $L^lL\n@eql(%l, @list_rev(@list_rev(%l)))\n}"},
    {"N", 2, "{\n%f <- $2G^f-\n%a <- $N\n@eql(%f(%a, \\2), **%f(%a)(\\2))\n}"},
    {"N", 2, "{\n%f <- $2F^f-\n%a <- $N\n@eql(**%f(%a), @idx(\\1, @map(%f, @pair(\\0, %a))))\n}"},
    {0},
};

const form use_forms[] = {
    {"NRL", 1, "#n"},
    {"F", 1, "~#n($N)"},
    {"GC", 1, "~#n($N, $N)"},
    {"H", 1, "~#n($f, $N)"},
    {"Q", 1, "~#n($R, $N)"},
    {"W", 1, "~#n($N, $L)"},
    {0},
};
