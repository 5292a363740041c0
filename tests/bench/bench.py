#!/usr/bin/env python3
"""Measures sire-opt against its goals. docs/performance.md has the method."""
import argparse
import sys
import tempfile
from pathlib import Path

import baseline
import compiling
import reaver
import running
import suite
from measure import Bench

SECTIONS = {section.__name__: section for section in (
    compiling.shapes, compiling.llvm, compiling.instruments, compiling.prelude, running.evaluator,
    running.optimiser, running.native, suite.suite, suite.tabs, compiling.passes, baseline.baseline,
    reaver.reaver, reaver.gallowglass, reaver.bootstrap)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, required=True, help="where sire-opt is installed")
    parser.add_argument("--pallas", type=Path, help="a checkout of operating-function/pallas")
    parser.add_argument("--shared", type=Path, default=compiling.SOURCE.parent / "shared",
                        help="the folder with shapes.py, programs/ and suite/")
    parser.add_argument("--baseline", type=Path, help="where another sire-opt is, to compare with")
    parser.add_argument("--reaver", type=Path, help="a checkout of sol-plunder/reaver")
    parser.add_argument("--gallowglass", type=Path, help="a checkout of sigilante/gallowglass")
    parser.add_argument("--reference", type=Path, help="Reaver's runtime, which takes DIR MODULE FUNCTION")
    parser.add_argument("--enki", type=Path, help="enki's wisp, which takes the same")
    parser.add_argument("--runs", type=int, default=5, help="of each command; the best counts")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    args = parser.parse_args()
    for name in args.sections:
        if name not in SECTIONS:
            parser.error(f"no section '{name}'; there are {', '.join(SECTIONS)}")
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    if args.pallas and not (args.pallas / "sire/prelude.sire").exists():
        parser.error(f"{args.pallas} has no sire/prelude.sire")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.bin.resolve(), args.shared, args.pallas, Path(scratch), args.runs, args.baseline,
                      *(path and path.resolve()
                        for path in (args.reaver, args.gallowglass, args.reference, args.enki)))
        for name in args.sections or SECTIONS:
            print(f"{name}: {SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](bench)
    print(f"goals missed: {bench.missed}; parts skipped: {bench.skips}")
    return 1 if bench.missed or bench.skips else 0


if __name__ == "__main__":
    sys.exit(main())
