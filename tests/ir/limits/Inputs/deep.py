"""Usage: deep.py SHAPE DEPTH. Prints a program that nests that deep in one way."""
import sys

# The text before, what opens a level, the innermost part, what closes a level, the text after.
SHAPES = {
    "arguments": ("fn @main(%x) { ", "%x(", "%x", ")", " }"),
    "heads": ("fn @main(%x) { ", "", "%x", "(%x)", " }"),
    "results": ("fn @main(%x) { ", "{ %x <- \\3(%x) ", "%x", " }", " }"),
    "lets": ("fn @main(%x) { ", "{ %y <- ", "%x", " %y(%y) }", " }"),
    "groups": ("fn @main(%x) { ", "{ letrec { %y <- ", "%x", " } %y(%y) }", " }"),
    "functions": ("fn @main(%x) { ", "fn(%y) { %y(", "%y", ") }", " }"),
    "marks": ("fn @main(%x) { ", "**", "%x", "", " }"),
    "modules": ("", "module m { ", "@main <- \\0", " }", ""),
    "pins": ("@main <- \\", "<", "0", ">", ""),
    "rows": ("@main <- \\", "[1 ", "0", "]", ""),
    "laws": ("@main <- \\", "{0 1 ", "0", "}", ""),
    "parentheses": ("#### m\n= main ", "(3 ", "0", ")", ""),
    "runes": ("#### m\n= main ", "| 3 ", "0", "", ""),
    "heirs": ("#### m\n= (main x)\n", "@ x (3 x)\n", "x", "", ""),
    "commands": ("#### m\n", "* ", "= main 0", "", ""),
    "infixes": ("#### m\n= (main x) ", "x-x|", "x", "", ""),
    "juxtapositions": ("#### m\n= main ", "(", "a", ")b", ""),
}

before, opening, innermost, closing, after = SHAPES[sys.argv[1]]
depth = int(sys.argv[2])
print(before + opening * depth + innermost + closing * depth + after)
