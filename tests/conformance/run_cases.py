"""Holds sire-opt to the listed hashes of cases/, and to three properties on those programs and on
random ones: printing is a fixed point, a split run equals a whole run, and runs repeat.

Many programs go through each process, as the parts of one input.
"""
import argparse
import difflib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

CASES = Path(__file__).resolve().parent / "cases"
PASSES = ["inline", "ingest", "refcount", "lift", "codegen"]
MARKER = "; -----\n"

# What is checked, the text that is wanted, and the text that came.
Check = tuple[str, str, str]


def run(*command: str, text: str = "") -> str:
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"FAIL: {' '.join(command)} ended with {done.returncode}\n{done.stderr}")
    return done.stdout


def sire_opt(text: str, *flags: str) -> str:
    return run("sire-opt", "-split-input-file", *flags, text=text)


def lower(text: str, start: int, end: int) -> str:
    return sire_opt(text, "-passes=" + ",".join(PASSES[start:end]))


def properties(text: str, hashes: str) -> Iterator[Check]:
    whole = [lower(text, 0, end) for end in range(len(PASSES) + 1)]
    for done, printed in enumerate(whole):
        place = f"after {PASSES[done - 1]}" if done else "before any pass"
        yield f"a second run, {place}", printed, lower(text, 0, done)
        yield f"printing again, {place}", printed, lower(printed, 0, 0)
        yield f"hashes, split {place}", hashes, sire_opt(printed, "-emit=hashes")
        for end in range(done + 1, len(PASSES) + 1):
            yield f"{PASSES[end - 1]}, split {place}", whole[end], lower(printed, done, end)


def listed_cases(suffix: str) -> tuple[list[str], list[Check]]:
    lists = sorted(CASES.glob("*/*.hashes"))
    names = [f"{path.parent.name}/{path.stem}{suffix}" for path in lists]
    text = MARKER.join((CASES / name).read_text() for name in names)
    hashes = MARKER.join(path.read_text() for path in lists)
    return names, [("hashes", hashes, sire_opt(text, "-emit=hashes")), *properties(text, hashes)]


def random_cases(count: int) -> tuple[list[str], list[Check]]:
    text = run("sire-gen", f"-count={count}")
    names = [f"sire-gen -seed={seed}" for seed in range(count)]
    return names, list(properties(text, sire_opt(text, "-emit=hashes")))


def count_failures(names: list[str], checks: list[Check]) -> int:
    failed = set()
    for what, wanted, got in checks:
        for name, left, right in zip(names, wanted.split(MARKER), got.split(MARKER), strict=True):
            if left != right and name not in failed:
                failed.add(name)
                lines = difflib.unified_diff(left.split("\n"), right.split("\n"), n=1, lineterm="")
                print(f"FAIL: {name}: {what}", *list(lines)[2:20], sep="\n")
    return len(failed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", required=True, help="where the built programs are")
    parser.add_argument("--seeds", type=int, default=40, help="how many random programs")
    arguments = parser.parse_args()
    os.environ["PATH"] = f"{arguments.bin}{os.pathsep}{os.environ['PATH']}"
    os.environ["XDG_CONFIG_HOME"] = str(CASES)  # which holds no settings
    total = failed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        groups = [pool.submit(random_cases, arguments.seeds)]
        groups += [pool.submit(listed_cases, suffix) for suffix in (".sir", ".want.sir")]
        for group in groups:
            names, checks = group.result()
            total += len(names)
            failed += count_failures(names, checks)
    print(f"conformance: {total - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
