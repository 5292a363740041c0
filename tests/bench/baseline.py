"""This build beside another, such as the last release."""
from statistics import geometric_mean

from compiling import has_shapes, shape
from measure import Bench, Command, ms
from running import on_source, programs_at_hand, source_of


def baseline(bench: Bench) -> None:
    """The same commands under --baseline"""
    if not bench.baseline or not bench.pallas or not has_shapes(bench):
        bench.skip("needs --baseline, --pallas and --shared")
        return
    prelude = bench.pallas / "sire/prelude.sire"
    jobs: dict[str, Command] = {
        "an empty file": bench.sire_opt("/dev/null"),
        "prelude": on_source(bench, prelude, "-emit=hashes"),
        "prelude -O2": on_source(bench, prelude, "-O2", "-emit=hashes"),
        **{f"{name} 30000": bench.sire_opt(shape(bench, name, 30_000))
           for name in ("functions", "lambdas", "continuations")},
        **{program.name: on_source(bench, source_of(bench, program), f"-eval=(main {program.size})")
           for program in programs_at_hand(bench)}}
    ratios = []
    for name, command in jobs.items():
        ours, theirs = bench.race(command, [bench.baseline / "sire-opt", *command[1:]])
        ratios.append(ours.seconds / theirs.seconds)
        bench.row(name, f"{ms(ours)}; the baseline {ms(theirs)}; {ratios[-1]:.2f}x")
    mean = geometric_mean(ratios)
    bench.row("geometric mean", f"{mean:.2f}x", "no slower, within 2%", mean <= 1.02)
