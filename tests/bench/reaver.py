"""The target reaver, beside the runtimes that its users have."""
import shutil
import sys
from pathlib import Path

from measure import Bench, Command, ms, seconds_of

ENTRY = "Compiler_main_reaver"


def inside(folder: Path, given: Path | str, command: Command, start: Path | None = None) -> Command:
    """Runs in the folder, with snap/ as it is in `start`, and leaves what it writes in `out`."""
    script = 'cd "$1" && rm -rf snap && { [ -z "$3" ] || cp -a "$3" snap; } && exec "${@:4}" <"$2" >out'
    return ["bash", "-c", script, "bash", folder, given, start or "", *command]


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def reaver(bench: Bench) -> None:
    """Booting Reaver, and importing std at its prompt"""
    if not bench.reaver or not bench.reference:
        bench.skip("needs --reaver and --reference")
        return
    ours, theirs, booted, lines = (bench.scratch / name for name in ("ours", "theirs", "booted", "lines"))
    for folder in ours, theirs:
        folder.mkdir()
        (folder / "src").symlink_to(bench.reaver / "src")
    lines.write_text("(#bind std (#module std))\n(#import std)\n")

    def compare(name: str, folder: str, module: str, entry: str, given: Path | str) -> None:
        start = booted if folder == "snap" else None
        run = bench.sire_opt(f"{folder}/{module}.plan", "-run", f"-entry={entry}", "-file-root=src")
        here, there = bench.race(inside(ours, given, run, start),
                                 inside(theirs, given, [str(bench.reference), folder, module, entry], start))
        if contents(ours / "snap") != contents(theirs / "snap"):
            sys.exit(f"error: the snapshots differ after {name}")
        bench.row(name, f"{ms(here)}, {here.megabytes:.0f} MB; the reference {ms(there)}; "
                  f"{there.seconds / here.seconds:.0f}x", "10x, under 150 MB",
                  there.seconds >= 10 * here.seconds and here.megabytes < 150)

    compare("boot", "src/plan", "reaver", "main", "/dev/null")
    shutil.copytree(ours / "snap", booted)
    compare("import std", "snap", "root", "_", lines)


def gallowglass(bench: Bench) -> None:
    """Gallowglass's compiler on calc.gls, as it comes and after -O2"""
    if not bench.reaver or not bench.gallowglass or not bench.reference:
        bench.skip("needs --reaver, --gallowglass and --reference")
        return
    folder = bench.scratch / "gallowglass"
    folder.mkdir()
    shutil.copy(bench.reaver / "src/plan/boot.plan", folder)
    plain = Path(shutil.copy(bench.gallowglass / "compiler/dist/Compiler.plan", folder))
    optimised = folder / "Optimised.plan"
    source = bench.gallowglass / "tests/reaver/fixtures/calc.gls"
    seconds = seconds_of(bench.sire_opt(plain, "-O2", f"-entry={ENTRY}", "-emit=plan", "-o", optimised))
    ratio = optimised.stat().st_size / plain.stat().st_size
    bench.row("-O2 -emit=plan", f"{1000 * seconds:.0f} ms; {ratio:.2f}x the size", "1.5x", ratio <= 1.5)
    outputs = set()
    for name, runtime in ("the reference", bench.reference), ("enki", bench.enki), ("-run", bench.bin):
        if not runtime:
            bench.skip(f"{name} needs --enki")
            continue
        commands = []
        for file in plain, optimised:
            (place := folder / f"{name} {file.stem}").mkdir()
            commands.append(inside(place, source, bench.sire_opt(file, "-run", f"-entry={ENTRY}")
                                   if name == "-run" else [runtime, folder, file.stem, ENTRY]))
        before, after = bench.race(*commands)
        outputs |= {path.read_bytes() for path in folder.glob("*/out")}
        if len(outputs) != 1:
            sys.exit(f"error: the output differs on {name}")
        gain = before.seconds / after.seconds
        figures = f"{ms(before)}, {before.megabytes:.0f} MB; optimised {ms(after)}; {gain:.1f}x"
        bench.row(name, figures, "2x" if runtime == bench.reference else "",
                  gain >= 2 or runtime != bench.reference)


def bootstrap(bench: Bench) -> None:
    """Gallowglass's compiler as an -O2 executable, on calc.gls and on its own source"""
    if not bench.reaver or not bench.gallowglass or not bench.reference:
        bench.skip("needs --reaver, --gallowglass and --reference")
        return
    ours, theirs = (bench.scratch / name for name in ("native compiler", "its reference"))
    ours.mkdir()
    theirs.mkdir()
    shutil.copy(bench.reaver / "src/plan/boot.plan", theirs)
    plain = Path(shutil.copy(bench.gallowglass / "compiler/dist/Compiler.plan", theirs))
    compiler = ours / "compiler"
    seconds = seconds_of(bench.sire_opt(plain, "-O2", f"-entry={ENTRY}", "-emit=exe", "-o", compiler))
    bench.row("building it", f"{seconds:.1f} s")
    source = bench.gallowglass / "tests/reaver/fixtures/calc.gls"
    here, there = bench.race(inside(ours, source, [compiler]),
                             inside(theirs, source, [bench.reference, theirs, plain.stem, ENTRY]))
    if (ours / "out").read_bytes() != (theirs / "out").read_bytes():
        sys.exit("error: the output differs on calc.gls")
    gain = there.seconds / here.seconds
    bench.row("calc.gls", f"{ms(here)}; the reference {ms(there)}; {gain:.0f}x", "100x", gain >= 100)
    seconds = seconds_of(inside(ours, bench.gallowglass / "compiler/src/Compiler.gls", [compiler]))
    if (ours / "out").read_bytes() != plain.read_bytes():
        sys.exit("error: the compiler did not give itself")
    bench.row("Compiler.gls", f"{seconds:.1f} s", "under a minute", seconds < 60)
