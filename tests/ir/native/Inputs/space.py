#!/usr/bin/env python3
"""space.py FIRST COUNT: prints loops and stream pipelines that need little stack and memory.

@main(%case, %n) runs one of them for about %n rounds."""
import random
import sys

SHARED = r"""import "std.sir"
fn @then(%a, %b) { @seq(%a, %b) }
fn @call(%f, %x) { %f(%x) }
fn @count(%n) { @if(%n, @cons(%n, @count(@dec(%n))), @nil) }
fn @iterate(%f, %x) { @seq(%x, @cons(%x, @iterate(%f, %f(%x)))) }
fn @sums(%a, %b) {
  @list_case(%a, @nil, fn(%x, %xs) { @list_case(%b, @nil, fn(%y, %ys) { @cons(@add(%x, %y), @sums(%xs, %ys)) }) })
}
fn @span(%k, %l) {
  @list_case(%l, @pair(@nil, @nil), fn(%x, %rest) {
    %p <- @span(%k, %rest)
    @if(@lth(%x, %k), @pair(@cons(%x, @idx(\0, %p)), @idx(\1, %p)), @pair(@nil, %l))
  })
}
fn @groups(%k, %l) {
  @list_case(%l, @nil, fn(%x, %rest) {
    %p <- @span(%k, %rest)
    @cons(@cons(%x, @idx(\0, %p)), @groups(%k, @idx(\1, %p)))
  })
}
fn @totals(%sum, %ls) {
  @seq(%sum, @cons(%sum, @list_case(%ls, @nil, fn(%l, %rest) { @totals(@add(%sum, @list_len(%l)), %rest) })))
}
fn @beside(%l, %x) { [%l, %x] }
fn @each(%sum, %ls) {
  @seq(%sum, @list_case(%ls, %sum, fn(%l, %rest) { @each(@add(%sum, @list_len(%l)), %rest) }))
}
fn @settle(%l, %x) { %t <- @list_sum(%l)  @seq(%t, @add(%t, %x)) }
fn @last(%x, %l) { @list_case(%l, %x, fn(%y, %rest) { @last(%y, %rest) }) }
fn @start(%l) { @list_case(%l, \0, fn(%x, %rest) { @ifz(%x, @start(%rest), %x) }) }
fn @rightward(%k, %a, %b) { @seq(%a, @seq(%b, @ifz(%k, @add(%a, %b), @rightward(@dec(%k), %a, %b)))) }
fn @leftward(%k, %a, %b) { @seq(%b, @seq(%a, @ifz(%k, @add(%a, %b), @leftward(@dec(%k), %a, %b)))) }
fn @after(%k, %f, %a) { @ifz(%k, @seq(%f(\0), @inc(%a)), @after(@dec(%k), %f, %a)) }
fn @all(%l) { @list_case(%l, \1, fn(%x, %rest) { @if(@inc(%x), @all(%rest), \0) }) }
fn @both(%sum, %len, %l) {
  @seq(%sum, @seq(%len, @list_case(%l, [%sum, %len], fn(%x, %rest) { @both(@add(%sum, %x), @inc(%len), %rest) })))
}"""
SOURCES = [r"@list_range(\0, %n)", "@count(%n)", r"@list_take(%n, @list_from(\3))",
           r"@list_take(%n, @iterate(fn(%x) { @mod(@add(@mul(%x, \7), \1), \1009) }, \1))"]
STAGES = [r"@list_map(@mul(\3), $)", r"@list_filter(fn(%x) { @mod(@inc(%x), \5) }, $)", r"@list_drop(\9, $)",
          r"@list_weld($, @count(%n))", r"@list_weld(@count(\5), $)", r"@sums($, @list_from(\0))",
          r"@list_foldr(@cons, @nil, $)", r"{ %l <- $  @sums(%l, @list_drop(\2, %l)) }",
          r"{ %p <- @span(%n, $)  @list_weld(@idx(\0, %p), @idx(\1, %p)) }", r"@call(@list_map(@inc), $)"]
SINKS = [r"@list_len($)", r"@list_sum($)", r"@last(\0, $)", r"@all($)", r"@idx(\0, @both(\0, \0, $))",
         r"{ %p <- @both(\0, \0, $)  @div(@idx(\0, %p), @inc(@idx(\1, %p))) }",
         r"@list_foldl(fn(%a, %x) { @bit_xor(%a, %x) }, \0, $)",
         r"{ %p <- @beside($, %n)  %t <- @list_len(@idx(\0, %p))  @seq(%t, @add(%t, @idx(\1, %p))) }",
         r"{ %p <- @span(%n, $)  @settle(@idx(\0, %p), @is_nat(@idx(\1, %p))) }",
         r"@each(\0, @cons($, @cons(@count(%n), @nil)))",
         r"@list_sum(@totals(\0, @groups(@mul(%n, %n), $)))"]
# Each reads the stream's start and then consumes it. In the other order it would keep all of it.
ORDERS = [r"@leftward(\3, @list_len(%l), @start(%l))", r"@rightward(\3, @start(%l), @list_len(%l))",
          r"@leftward(\3, @list_len(%l), @idx(\0, %l))", r"@sub(@list_len(%l), @start(%l))",
          r"@lth(@start(%l), @list_sum(%l))", r"{ %h <- @start(%l)  @after(\3, fn(%_) { %h }, @list_len(%l)) }",
          r"{ %t <- @list_len(%l)  @if(@start(%l), @add(%t, @mul(%t, %t)), @inc(%t)) }"]
CONTEXTS = ["$", r"@add(\1, $)", r"{ %r <- $  @if(%r, @inc(%r), \0) }", r"@idx(\0, @map(@inc, [$]))",
            r"@call(fn(%_) { $ }, \0)", r"@add($, @last(\0, @count(%n)))"]
# Ways to go round again that are tail calls in the plain evaluator.
ROUNDS = ["$", r"@then(@mul(%i, %i), $)", r"@seq(@inc(%i), $)", r"@call(@id, $)", r"@idx(\1, [%i, $])",
          r"@if(@mod(%i, \2), $, $)", r"@const($, %i)", r"{ %next <- $  @if(@lth(%i, \3), %next, @id(%next)) }",
          r"@list_case(@cons(%i, $), \0, fn(%_, %rest) { %rest })"]


def wrapped(choose: random.Random, forms: list[str], code: str, most: int) -> str:
    for _ in range(choose.randint(1, most)):
        code = choose.choice(forms).replace("$", code)
    return code


def program(seed: int) -> str:
    choose = random.Random(seed)
    if seed % 3 == 0:
        again = wrapped(choose, ROUNDS, r"%go(@dec(%i), @add(%sum, %i))", 3)
        code = f"fn %go(%i, %sum) {{ @seq(%sum, @ifz(%i, %sum, {again})) }}(%n, \\0)"
    else:
        stream = wrapped(choose, STAGES, choose.choice(SOURCES), 3)
        ordered = f"{{ %l <- {stream}  {ORDERS[seed // 3 % len(ORDERS)]} }}"
        code = SINKS[~(seed // 3) % len(SINKS)].replace("$", stream) if seed % 3 == 1 else ordered
    return wrapped(choose, CONTEXTS, code, 2)


def main() -> None:
    first, count = map(int, sys.argv[1:])
    print(SHARED)
    cases = r"\0"
    for seed in range(first, first + count):
        print(f"fn @case{seed}(%n) {{ {program(seed)} }}")
        cases = f"@if(@eql(%case, \\{seed}), @case{seed}(%n), {cases})"
    print(f"fn @main(%case, %n) {{ {cases} }}")
    print(r"fn @run(%args) { @trace(@main(@len(%args), \ROUNDS), \0) }".replace("ROUNDS", "400000"))


if __name__ == "__main__":
    main()
