"""Runs the tests of a build, or of an installed copy, and counts them. See docs/testing.md.

A test's name is its place under tests/, such as unit/jets, ir/passes/lift.sir or docs/ir.md.
"""
import argparse
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

TESTS = Path(__file__).resolve().parent
SOURCE = TESTS.parent
QUICK = (r"^unit/(support|values|hashes|trees)|^conformance|"
         r"^ir/(driver|passes|optimise|pipelines|settings|sire|text|verify)/")
# These are about the build tree, and not about the programs.
OF_BUILD = {"ir/layers.test", "ir/fuzz-corpus.test"}
# The only tests that CI may skip.
NEEDS_CHECKOUT = re.compile(r"\b(pallas|reaver|gallowglass)\b")


@dataclass
class Tally:
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)  # why, by name


def run_counting(name: str, *command: str | Path, **environment: str) -> Tally:
    """For a program that prints 'SKIP: test: why' and ends in 'N passed, N failed'."""
    done = subprocess.run(command, env={**os.environ, **environment}, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, errors="replace", check=False)
    counts = re.search(r"(\d+) passed, (\d+) failed\n\Z", done.stdout)
    passed, failed = map(int, counts.groups()) if counts else (0, 1)
    failed = max(failed, done.returncode != 0)
    if failed:
        print(done.stdout, flush=True)
    skips = re.findall(r"^SKIP: (.*?): (.*)", done.stdout, re.MULTILINE)
    return Tally(passed, [name] * failed, {f"{name}: {test}": why for test, why in skips})


def llvm(tool: str) -> str:
    found = subprocess.run([SOURCE / "scripts/find-llvm.sh", tool], stdout=subprocess.PIPE, text=True,
                           check=False)
    if found.returncode != 0:
        sys.exit(2)
    return found.stdout.strip()


def lit_tests() -> list[str]:
    return [str(path.relative_to(TESTS)) for path in sorted((TESTS / "ir").rglob("*"))
            if path.suffix in (".sir", ".sire", ".ini", ".test")
            and not {"Inputs", "Output", "tmp"} & set(path.relative_to(TESTS).parts)]


def run_lit(names: list[str], options: argparse.Namespace) -> Tally:
    tally = Tally()
    with tempfile.NamedTemporaryFile("r") as results:
        done = subprocess.run(
            [sys.executable, llvm("lit"), "-q", "-o", results.name, f"-Dbuild={options.build}",
             f"-Dllvm_bin={llvm('bin')}", f"-Dcc={options.cc}", f"-Dinstalled={options.installed or ''}",
             *(TESTS / name for name in names)], stdout=subprocess.DEVNULL, check=False)
        tests = json.loads(results.read() or "{}").get("tests", [])
    for test in tests:
        name = "ir/" + test["name"].split(" :: ")[1]
        if test["code"] == "PASS":
            tally.passed += 1
        elif test["code"] == "UNSUPPORTED":
            tally.skipped[name] = test["output"].strip()
        else:
            print(f"---- {name}\n{test['output']}")
            tally.failed.append(name)
    if len(tests) != len(names) or (done.returncode != 0 and not tally.failed):
        tally.failed.append("lit")
    return tally


def run_selected(options: argparse.Namespace) -> list[Tally]:
    wanted = re.compile(QUICK if options.filter == "quick" else options.filter).search
    build: Path = options.build
    programs = options.installed or build
    unit = [] if options.installed else subprocess.run(
        [build / "unit-tests", "-list"], stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    pages = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [pool.submit(run_counting, f"unit/{topic}", build / "unit-tests", build / ".libs",
                            SOURCE / "data", CK_RUN_CASE=topic, LSAN_OPTIONS="detect_leaks=0")
                for topic in unit if wanted(f"unit/{topic}")]
        if wanted("conformance"):
            jobs.append(pool.submit(run_counting, "conformance", sys.executable,
                                    TESTS / "conformance/run_cases.py", "--bin", programs,
                                    "--seeds", options.seeds))
        jobs += [pool.submit(run_counting, f"docs/{page.name}", sys.executable,
                             TESTS / "docs/run_examples.py", "--bin", programs, page,
                             **{"BASH_FUNC_cc%%": f'() {{ command {options.cc} "$@"; }}'})
                 for page in pages if wanted(f"docs/{page.name}")]
    names = [name for name in lit_tests() if wanted(name) and not (options.installed and name in OF_BUILD)]
    return [job.result() for job in jobs] + ([run_lit(names, options)] if names else [])


def main() -> int:
    # Tests send these, and under nohup or in the background they would inherit being ignored.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build directory")
    parser.add_argument("--installed", type=Path, help="test the programs in this directory instead")
    parser.add_argument("--cc", default="cc", help="the compiler and flags of the build")
    parser.add_argument("--seeds", default="40", help="random programs for the conformance tests")
    parser.add_argument("--filter", default="", help="a regular expression for names, or 'quick'")
    parser.add_argument("--no-skips", action="store_true",
                        help="fail a skipped test, unless it needs an outside checkout")
    options = parser.parse_args()
    try:
        tallies = run_selected(options)
    except re.error as error:
        parser.error(f"the filter is no regular expression: {error}")
    if not tallies:
        parser.error(f"no test's name matches '{options.filter}'")
    failed = [name for tally in tallies for name in tally.failed]
    skipped = {name: why for tally in tallies for name, why in tally.skipped.items()}
    for name, why in sorted(skipped.items()):
        print(f"SKIP: {name}: {why}")
        if options.no_skips and not NEEDS_CHECKOUT.search(why):
            failed.append(f"{name} was skipped")
    if any(NEEDS_CHECKOUT.search(why) for why in skipped.values()):
        print("To run the tests that need a checkout, set PALLAS, REAVER or GALLOWGLASS to it.")
    for name in sorted(set(failed)):
        print(f"FAIL: {name}")
    print(f"tests: {sum(tally.passed for tally in tallies)} passed, {len(failed)} failed, "
          f"{len(skipped)} skipped")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
