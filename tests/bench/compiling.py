"""How fast the compiler itself is."""
import shutil
import subprocess
import sys
from pathlib import Path

from measure import Bench, Command, ms, output_of

SOURCE = Path(__file__).resolve().parents[2]
SHAPES = ["functions", "lets", "calls", "lambdas", "continuations", "aliases", "ring"]
OPTIONAL = ["inline-simple", "inline-small", "fix-args", "tree-shake", "combine-calls", "eta", "dce",
            "beta", "flatten", "copy-prop", "const-fold", "if-fold", "drop-seq", "eval-early",
            "name-constants", "simplify", "to-cfg", "data-fold", "push-cases", "fuse", "unpack-args",
            "raise-arity", "close-functions", "cse"]


def shape(bench: Bench, name: str, size: int) -> Path:
    path = bench.scratch / f"{name}{size}.sir"
    if not path.exists():
        with path.open("w") as out:
            subprocess.run([sys.executable, bench.shared / "shapes.py", name, str(size)],
                           stdout=out, check=True)
    return path


def has_shapes(bench: Bench) -> bool:
    found = (bench.shared / "shapes.py").exists()
    if not found:
        bench.skip("no shapes.py; name its folder with --shared")
    return found


def growth(bench: Bench, label: str, name: str, *flags: str) -> None:
    small, large = bench.race(*(bench.sire_opt(*flags, shape(bench, name, size))
                                for size in (10_000, 100_000)))
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    bench.row(label, f"{ms(small)} -> {ms(large)}, {time:.1f}x; {large.megabytes:.0f} MB, {memory:.1f}x",
              "at most 13x", max(time, memory) <= 13)


def shapes(bench: Bench) -> None:
    """The standard pipeline and the printer, from N = 10,000 to 100,000"""
    if not has_shapes(bench):
        return
    for name in SHAPES:
        growth(bench, name, name)
    functions, continuations = bench.race(bench.sire_opt(shape(bench, "functions", 10_000)),
                                          bench.sire_opt(shape(bench, "continuations", 1000)))
    bench.row("functions 10000", ms(functions), "at most 92 ms",
              functions.seconds <= 0.092)
    bench.row("continuations 1000", ms(continuations), "under 1 s", continuations.seconds < 1)


def passes(bench: Bench) -> None:
    """Each optional pass, from N = 10,000 to 100,000"""
    if not has_shapes(bench):
        return
    for name in OPTIONAL:
        for shape_name, root in (("functions", "f9999"), ("lets", "main"), ("calls", "main")):
            growth(bench, f"{name} {shape_name}", shape_name, f"-passes=inline,{name}",
                   f"-entry={root}")


def llvm(bench: Bench) -> None:
    """Reading, verifying and printing, beside LLVM's opt"""
    found = subprocess.run([SOURCE / "scripts/find-llvm.sh", "bin"], capture_output=True, text=True,
                           check=False)
    tools = Path(found.stdout.strip())
    if not (tools / "opt").exists() or not (tools / "llvm-stress").exists():
        bench.skip("no opt and llvm-stress")
        return
    opt: Command = [tools / "opt", "-S", "-passes=verify"]
    empty = bench.scratch / "empty"
    empty.touch()
    ours, theirs = bench.race(bench.sire_opt("-passes=", empty), [*opt, empty])
    bench.row("empty file", f"{ms(ours)}; opt {ms(theirs)}; {theirs.seconds / ours.seconds:.1f}x",
              "at least 5x", theirs.seconds >= 5 * ours.seconds)
    if not has_shapes(bench):
        return
    sir, ll = shape(bench, "functions", 100_000), bench.scratch / "stress.ll"
    output_of([tools / "llvm-stress", "-size=200000", "-seed=1", "-o", ll])
    ours, theirs = bench.race(bench.sire_opt("-passes=", sir), [*opt, ll])
    our_rate = sir.stat().st_size / ours.seconds / 1e6
    their_rate = ll.stat().st_size / theirs.seconds / 1e6
    bench.row("throughput", f"{our_rate:.1f} MB/s; opt {their_rate:.1f} MB/s; {our_rate / their_rate:.1f}x",
              "at least 3x", our_rate >= 3 * their_rate)
    bench.row("memory", f"{ours.megabytes:.0f} MB; opt {theirs.megabytes:.0f} MB", "no more",
              ours.megabytes <= theirs.megabytes)
    # With no pass, each item is printed as it is read. With one, the whole program is held.
    ours, theirs = bench.race(bench.sire_opt("-passes=verify", sir), [*opt, ll])
    times = sir.stat().st_size / ours.seconds / (ll.stat().st_size / theirs.seconds)
    bench.row("with the program held", f"{times:.1f}x opt's rate, in {ours.megabytes:.0f} MB")


def instruments(bench: Bench) -> None:
    """Unused instrumentation: the driver beside a host of libsire that has none"""
    if not has_shapes(bench):
        return
    if not shutil.which("valgrind"):
        bench.skip("no valgrind, and a clock cannot resolve 2%")
        return
    prefix, bare = bench.bin.parent, bench.scratch / "bare"
    output_of(["cc", "-O2", f"-I{prefix}/include", SOURCE / "tests/bench/peers/bare_host.c", "-o", bare,
               f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lsire"])
    sir = shape(bench, "functions", 10_000)
    commands: list[Command] = [bench.sire_opt(sir), [bare, sir]]
    counted = [output_of(["valgrind", "--tool=cachegrind", "--cache-sim=no",
                          "--cachegrind-out-file=/dev/null", *command])
               for command in commands]
    if counted[0][0] != counted[1][0]:
        sys.exit("error: the bare host printed another program")
    driver, host = (int(log.split("refs:")[1].split()[0].replace(",", "")) for _, log in counted)
    bench.row("functions 10000", f"{driver} instructions; bare {host}; {driver / host - 1:+.2%}",
              "under 2%", driver < 1.02 * host)


def prelude(bench: Bench) -> None:
    """The pallas prelude, with its assertions"""
    if not bench.pallas:
        bench.skip("needs --pallas")
        return
    command = bench.sire_opt("-no-trace", "-emit=hashes", bench.pallas / "sire/prelude.sire")
    exact, optimised = bench.race(command, [*command, "-O2"])
    bench.row("O0", f"{ms(exact)}, {exact.megabytes:.0f} MB", "at most 500 ms, 150 MB",
              exact.seconds <= 0.5 and exact.megabytes <= 150)
    if bench.baseline:
        ours, theirs = bench.race(command, [bench.baseline / "sire-opt", *command[1:]])
        bench.row("", f"{ms(ours)}; the baseline {ms(theirs)}; {ours.seconds / theirs.seconds:.2f}x",
                  "half of 0.1's time", 2 * ours.seconds <= theirs.seconds)
    else:
        bench.skip("the comparison with release 0.1 needs --baseline")
    extra = optimised.seconds - exact.seconds
    bench.row("O2", f"{ms(optimised)}, {1000 * extra:.0f} ms more", "under 1 s more", extra < 1)
