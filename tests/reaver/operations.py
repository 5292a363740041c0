"""Holds the operations of the target reaver against the reference: results, and order of evaluation.

The cases and the reference's answers come from operations.txt. With --reference they are generated,
and that command answers them; it is called as COMMAND DIR MODULE FUNCTION.
"""
import argparse
import random
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
STORED = HERE / "operations.txt"
TABLE = HERE.parent.parent / "include/sire/reaver.def"

SMALL = [*map(str, [0, 0, 0, 1, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 63, 64, 65, 127, 128, 255, 256])]
LARGE = [str(2**bits + offset) for bits in (16, 32, 62, 63, 64, 128) for offset in (-1, 0, 1)] + ['"text"']
ROWS = ["(0 5)", "(0 1 2 3)", "(7 (0 1) 0)", "(0 1 2 3 4 5 6 7 8 9)", "(0 1 (0 2 (0 3 0)))", "(three 4)",
        '(0 (Trace "x" 1) (Trace "y" (0 (Trace "z" 2) 0)))', '(0 1 (Throw 8))']
OTHERS = ["three", "(#pin three)", "(#pin 5)", "(#pin (0 1 2))", "Inc", "(Throw 9)"]
# These would ask for gigabytes, by the position of the argument.
SIZES = {"Law": 0, "Lsh": 1, "Bex": 0, "Set": 0, "Clear": 0, "Store8": 0, "Trunc": 0, "Row": 1, "Rep": 2}
# The reference's arithmetic on an index wraps round.
SIZES |= {"Nib": 0, "Load8": 0}
CALLEES = {"Elim": (0, 1, 2, 4), "Sap": (0,), "Sap2": (0,), "Try": (0,), "Coup": (0,)}
HEADER = """(#bind Trace (#pin (#law "Trace" (Trace x y) ((#pin 66) ("Trace" x y)))))
(#bind Throw (#pin (#law "Throw" (Throw x) ((#pin 66) ("Throw" x)))))
(#bind Inc (#pin (#law "Inc" (Inc x) ((#pin 66) ("Inc" x)))))
(#bind three (#law "three" (three a b c) (3 a b c)))
(#bind show (#law "show" (show case next)
  result(((#pin 66) ("Try" case 0)))
  ((#pin 66) ("Seq" result (Trace result (Trace "end" (next 0)))))))
(#bind case0 (#law "done" (done _) 0))
"""

Case = tuple[str, ...]  # the operation, and its arguments


def pure_operations() -> dict[str, int]:
    rows = re.findall(r'JET\("(\w+)", (\d+)\), UNDER\(66\)', TABLE.read_text())
    return {name: int(arity) for name, arity in rows if name not in ("Save", "Load")}


def generate(name: str, arity: int, choose: random.Random) -> Case:
    def argument(position: int) -> str:
        if position in CALLEES.get(name, ()):
            return choose.choice(["three", "Inc", "6", "(three 4)"])
        is_arm = name.startswith("Case") and name != "Case" and position > 0
        if is_arm:
            return str(100 + position)
        kinds = [SMALL, SMALL, ROWS, OTHERS] + ([] if SIZES.get(name) == position else [LARGE])
        return choose.choice(choose.choice(kinds))

    while True:
        args = [argument(position) for position in range(arity)]
        # The reference dies of the first, and gives no value for the second.
        divides_by_zero = name in ("Div", "Mod") and not (args[1].isdigit() and int(args[1]))
        welds_nothing = name == "Weld" and not set(args) & set(ROWS)
        # It leaves a Coup onto an application nested, which no other operation can make.
        nests = name == "Coup" and args[0].startswith("(")
        # Which Try sees a throw from within Throw's argument is left to its Haskell compiler.
        throws_twice = name == "Throw" and "Throw" in args[0]
        if not (divides_by_zero or welds_nothing or nests or throws_twice):
            return (name, *args)


def program(cases: list[Case], traces: bool) -> str:
    """Each argument traces its position when it is evaluated, which also keeps it from being folded."""
    text = HEADER
    for number, (name, *args) in enumerate(reversed(cases), 1):
        shown = " ".join(f"(Trace {i} {arg})" if traces else arg for i, arg in enumerate(args, 1))
        text += (f'(#bind case{number} (#law "case" (self _) (show (#law "try" (try _) '
                 f'((#pin 66) ("{name}" {shown}))) case{number - 1})))\n')
    return text + f'(#bind main (#law "main" (main _) (Trace "begin" (case{len(cases)} 0))))\n'


def answers(command: list[str]) -> list[str]:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stderr[-2000:]}")
    parts = done.stderr.split('"begin"\n')[1].split('"end"\n')[:-1]
    return [part.rstrip().replace("\n", "|") for part in parts]


def our_answers(way: str, cases: list[Case], folder: Path) -> list[str]:
    source = folder / "cases.plan"
    source.write_text(program(cases, traces=way != "folded"))
    command = ["sire-opt", str(source), "-entry=main", "-O0" if way == "O0" else "-O2"]
    if way != "exe":
        return answers([*command, "-run"])
    (folder / "quick.ini").write_text("[native]\ncflags = -O0 -fno-strict-aliasing -w\n")
    subprocess.run([*command, f"-config={folder}/quick.ini", "-emit=exe", f"-o={folder}/cases"], check=True)
    return answers([f"{folder}/cases"])


def count_differences(way: str, known: list[tuple[Case, str]], folder: Path) -> int:
    if way == "folded":
        known = [(case, re.sub(r"^(\d+\|)*", "", answer)) for case, answer in known if case[0] != "Trace"
                 and not any("Trace" in arg for arg in case)]
    ours = our_answers(way, [case for case, _ in known], folder)
    wrong = [(case, answer, got) for (case, answer), got in zip(known, ours, strict=True) if answer != got]
    for case, answer, got in wrong:
        print(f"{way}: ({' '.join(case)}) gave {got}, and not {answer}")
    print(f"{way}: {len(known)} cases of {len({case[0] for case, _ in known})} operations, {len(wrong)} differ")
    return len(wrong)


def ask_reference(options: argparse.Namespace, folder: Path) -> list[tuple[Case, str]]:
    choose = random.Random(options.seed)
    cases = list(dict.fromkeys(generate(name, arity, choose) for name, arity in pure_operations().items()
                               for _ in range(options.cases)))
    (folder / "cases.plan").write_text(program(cases, traces=True))
    return list(zip(cases, answers([*shlex.split(options.reference), str(folder), "cases", "main"]), strict=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", metavar="COMMAND")
    parser.add_argument("--cases", type=int, default=100, help="to generate for each operation")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--record", action="store_true", help="write operations.txt")
    parser.add_argument("ways", nargs="+", choices=["O0", "O2", "folded", "exe"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.reference:
            known = ask_reference(options, Path(scratch))
        else:
            rows = [line.split("\t") for line in STORED.read_text().splitlines()]
            known = [(tuple(row[:-1]), row[-1]) for row in rows]
        if options.record:
            STORED.write_text("".join("\t".join([*case, answer]) + "\n" for case, answer in known))
        return 1 if sum(count_differences(way, known, Path(scratch)) for way in options.ways) else 0


if __name__ == "__main__":
    sys.exit(main())
