"""Ordinary lazy programs, beside their twins in Haskell."""
import shutil
from statistics import geometric_mean

from measure import Bench, Command, expect, ms, output_of
from running import HERE, Program, build_haskell, build_native, on_source


def race_twin(bench: Bench, program: Program) -> tuple[float, float]:
    """The times of the executable and of -eval, each as a multiple of GHC's."""
    source = bench.shared / f"suite/{program.name}.sire"
    native: Command = [build_native(bench, source, "-O2"), str(program.size)]
    twin: Command = [build_haskell(bench, source.with_suffix(".hs")), str(program.size)]
    evaluated = on_source(bench, source, "-O2", f"-eval=(main {program.size})")
    for command in native, twin, evaluated:
        expect(command, program.result)
    seed = ("-emit=seed", "-entry=main", "-o", str(bench.scratch / "main.seed"))
    assert bench.pallas
    ours, theirs, whole, loading, exact, optimised, prelude = bench.race(
        native, twin, evaluated, on_source(bench, source, "-O2", "-eval=(main 0)"),
        on_source(bench, source, *seed), on_source(bench, source, "-O2", *seed),
        on_source(bench, bench.pallas / "sire/prelude.sire", "-emit=hashes"))
    time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
    bench.row(program.name, f"{ms(ours)}, {ours.megabytes:.1f} MB; GHC {ms(theirs)}, "
              f"{theirs.megabytes:.1f} MB; {time:.2f}x, {memory:.2f}x", "at most 2x in each",
              max(time, memory) <= 2)
    running = whole.seconds - loading.seconds
    bench.row("  -O2 -eval", f"{1000 * running:.1f} ms; {running / theirs.seconds:.2f}x")
    added = optimised.seconds - exact.seconds
    bench.row("  what -O2 adds", f"{1000 * added:.1f} ms; the prelude {ms(prelude)}; "
              f"{added / prelude.seconds:.2f}x", "at most a third", 3 * added <= prelude.seconds)
    return time, running / theirs.seconds


def suite(bench: Bench) -> None:
    """Ordinary lazy programs at -O2, native and evaluated, beside their twins in Haskell"""
    cases = bench.shared / "suite/cases.tsv"
    if not bench.pallas or not cases.exists() or not shutil.which("ghc"):
        bench.skip("needs ghc, --pallas and --shared")
        return
    rows = [line.split("\t") for line in cases.read_text().splitlines()]
    ratios = [race_twin(bench, Program(name, int(size), result)) for name, size, result in rows]
    for name, column, most in zip(("executables", "-O2 -eval"), zip(*ratios), (1, 2.3)):
        mean = geometric_mean(column)
        bench.row(f"mean of {name}", f"{mean:.2f} times GHC's time", f"at most {most}", mean <= most)


def tabs(bench: Bench) -> None:
    """Insertion into tabs and sets, from 30,000 keys to 300,000"""
    if not bench.pallas:
        bench.skip("needs --pallas")
        return
    source = HERE / "library/tabs.sire"
    for entry in "oneTab", "everyTab", "oneSet":
        executable = bench.scratch / entry
        output_of(on_source(bench, source, "-O2", "-emit=exe", f"-entry={entry}", "-o", executable))
        seed = executable.with_suffix(".seed")  # which loads at once
        output_of(on_source(bench, source, "-emit=seed", f"-entry={entry}", "-o", seed))
        sizes = (0, 30_000, 300_000)
        modes: dict[str, list[Command]] = {
            "native": [[executable, str(size)] for size in sizes],
            "evaluated": [bench.sire_opt(seed, f"-eval=@main(\\{size})") for size in sizes]}
        for mode, commands in modes.items():
            expect(commands[1], str(sizes[1]))
            start, small, large = (cost.seconds for cost in bench.race(*commands))
            ratio = (large - start) / (small - start)
            bench.row(f"{entry}, {mode}", f"{1000 * (small - start):.1f} ms -> "
                      f"{1000 * (large - start):.1f} ms; {ratio:.1f}x", "at most 15x", ratio <= 15)
