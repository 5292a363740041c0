"""How fast compiled programs are: evaluated, optimised and native."""
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from measure import Bench, Command, expect, ms, output_of

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Program:
    name: str
    size: int
    result: str


PROGRAMS = [Program("fib", 35, "9227465"), Program("queens", 11, "2680"),
            Program("primes", 2000, "17389"), Program("fill", 20000, "59997")]
# The size of the run, and whether it is higher-order code.
LIBRARY = {"json_round_trip": (300, True), "lists": (5000, True), "compiler": (50, True),
           "keccak_chain": (3, False)}


def on_source(bench: Bench, source: Path, *flags: str | Path) -> Command:
    assert bench.pallas
    return bench.sire_opt("-no-trace", "-I", bench.pallas / "sire", source, *flags)


def source_of(bench: Bench, program: Program) -> Path:
    return bench.shared / f"programs/bench_{program.name}.sire"


def programs_at_hand(bench: Bench) -> list[Program]:
    if bench.pallas and (bench.shared / "programs").is_dir():
        return PROGRAMS
    bench.skip("the four programs need --pallas and --shared")
    return []


def evaluator(bench: Bench) -> None:
    """-eval, with the time to compile the modules that it imports"""
    for program in programs_at_hand(bench):
        command = on_source(bench, source_of(bench, program), f"-eval=(main {program.size})")
        expect(command, program.result)
        cost = bench.race(command)[0]
        bench.row(program.name, f"{ms(cost)}, {cost.megabytes:.0f} MB", "under 100 MB", cost.megabytes < 100)


def compare_levels(bench: Bench, source: Path, size: int | None, most: float) -> None:
    """With no size, the steps are those of the assertions, and the code is the whole program."""
    results, steps, sizes = [], [], []
    seed = bench.scratch / "code.seed"
    for level in ("-O0", "-O2"):
        query = "-emit=hashes" if size is None else f"-eval=(main {size})"
        result, log = output_of(on_source(bench, source, level, "-stats", query))
        counter = "assertions" if size is None else "the query"
        steps.append(int(re.findall(rf"(\d+) \S+ +- steps in {counter}", log)[0]))
        results.append(result if size else "")
        if size is None:
            output_of(on_source(bench, source, level, "-o", seed))
        else:
            output_of(on_source(bench, source, level, "-emit=seed", "-entry=main", "-o", seed))
        sizes.append(seed.stat().st_size)
    bench.row(source.stem, f"steps {steps[0]} -> {steps[1]} ({steps[1] / steps[0] - 1:+.0%}); "
              f"bytes {sizes[0]} -> {sizes[1]}", "25% fewer steps" if most < 1 else "no more steps",
              steps[1] <= most * steps[0] and results[0] == results[1])


def optimiser(bench: Bench) -> None:
    """Steps and code size, from O0 to O2"""
    if not bench.pallas:
        bench.skip("needs --pallas")
        return
    compare_levels(bench, bench.pallas / "sire/prelude.sire", None, 1)
    for name, (size, higher_order) in LIBRARY.items():
        compare_levels(bench, HERE / f"library/{name}.sire", size, 0.75 if higher_order else 1)
    for program in programs_at_hand(bench):
        compare_levels(bench, source_of(bench, program), program.size, 1)


def build_native(bench: Bench, source: Path, *flags: str) -> Path:
    executable = bench.scratch / source.stem
    output_of(on_source(bench, source, *flags, "-emit=exe", "-entry=main", "-o", executable))
    return executable


def build_haskell(bench: Bench, source: Path) -> Path:
    executable = bench.scratch / f"{source.stem}-ghc"
    output_of(["ghc", "-O2", "-outputdir", f"{executable}-objects", source, "-o", executable])
    return executable


def build_peers(bench: Bench, name: str) -> dict[str, Path]:
    peers = {"C": bench.scratch / f"{name}-c"}
    output_of(["gcc", "-O2", HERE / f"peers/{name}.c", "-o", peers["C"]])
    if shutil.which("ghc"):
        peers["GHC"] = build_haskell(bench, HERE / f"peers/{name}.hs")
    return peers


def race_peers(bench: Bench, program: Program) -> None:
    built = {"ours": build_native(bench, source_of(bench, program)), **build_peers(bench, program.name)}
    commands: list[Command] = [[path, str(program.size)] for path in built.values()]
    for command in commands:
        expect(command, program.result)
    costs = dict(zip(built, bench.race(*commands)))
    seconds = costs["ours"].seconds
    bench.row(program.name, "; ".join(f"{who} {ms(cost)}" for who, cost in costs.items()))
    peer, most = ("C", 2) if program.name == "fib" else ("GHC", 1.5)
    if program.name == "fill":
        small, large = bench.race([built["ours"], "200000"], [built["ours"], "2000000"])
        ratio = large.seconds / small.seconds
        bench.row("", f"200,000 to 2,000,000 items: {ms(small)} -> {ms(large)}, {ratio:.1f}x", "at most 13x",
                  ratio <= 13)
    elif peer in costs:
        ratio = seconds / costs[peer].seconds
        bench.row("", f"{ratio:.2f} times {peer}", f"at most {most}", ratio <= most)
    else:
        bench.skip("no ghc")


def native(bench: Bench) -> None:
    """-emit=exe, beside C and Haskell, and on library code beside the evaluator"""
    for program in programs_at_hand(bench):
        race_peers(bench, program)
    for name, (size, _) in LIBRARY.items() if bench.pallas else ():
        source = HERE / f"library/{name}.sire"
        evaluated = on_source(bench, source, f"-eval=(main {20 * size})")
        compiled: Command = [build_native(bench, source), str(20 * size)]
        expect(compiled, output_of(evaluated)[0])
        ours, whole, setup = bench.race(compiled, evaluated, on_source(bench, source, "-eval=0"))
        bench.row(name, f"{ms(ours)}; evaluated {1000 * (whole.seconds - setup.seconds):.0f} ms")
