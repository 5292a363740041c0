#!/usr/bin/env python3
"""Writes a test's CHECK lines from what its RUN lines print.

Each RUN line that ends in `| FileCheck` has the lines of its prefix replaced by new ones, at the
end of the file. Other RUN lines are run too, in order. Of lit's substitutions this knows %s, %S,
%p, %t and %%; give others with -D.
"""
from __future__ import annotations

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

VERSION = "@PACKAGE_VERSION@"
NOTE = "NOTE: The checks below are written by sire-update-checks."
SUFFIX = r"(?:-(?:NEXT|SAME|EMPTY|NOT|DAG|LABEL|COUNT-\d+))?(?:\{LITERAL\})?"
# lit, FileCheck and -verify-diagnostics find these anywhere in a line.
DIRECTIVES = r"(?:RUN|COM|XFAIL|REQUIRES|UNSUPPORTED|DEFINE|ALLOW_RETRIES):|END\.|expected-"
# LLVM's `not` is seldom on the PATH.
SHELL_PRELUDE = 'set -o pipefail; not() { ! "$@"; }; '


class Failure(Exception):
    """What stops one file from being updated."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"{line}: error: {cause}")


@dataclass
class Run:
    line: int
    command: str  # without its FileCheck
    prefix: str | None


def split_run(line: int, text: str) -> Run:
    found = re.fullmatch(r"(.*)\|\s*FileCheck\b([^|]*)", text)
    if not found:
        return Run(line, text, None)
    prefixes = re.findall(r"-check-prefix(?:es)?[= ]\s*['\"]?([\w,-]+)", found[2])
    return Run(line, found[1], prefixes[-1].split(",")[-1] if prefixes else "CHECK")


def read_runs(lines: list[str]) -> list[Run]:
    runs = []
    pending = ""
    for number, line in enumerate(lines, 1):
        found = re.search(r"\bRUN:(.*)", line)
        if found:
            pending += found[1].strip()
            if pending.endswith("\\"):
                pending = pending[:-1] + " "
            else:
                runs.append(split_run(number, pending))
                pending = ""
    if pending:
        raise Failure(len(lines), "the last RUN line ends in a backslash")
    if not any(run.prefix for run in runs):
        raise Failure(1, "no RUN line ends in '| FileCheck'")
    return runs


def any_of(texts: list[str]) -> str:
    return "|".join(re.escape(text) for text in sorted(texts, key=len, reverse=True))


def execute(run: Run, substitutions: dict[str, str], directory: Path) -> str:
    command = re.sub(any_of(list(substitutions)), lambda m: substitutions[m[0]], run.command)
    # The sire-opt that was installed with this program comes first.
    path = os.pathsep.join([str(Path(sys.argv[0]).resolve().parent), os.environ.get("PATH", "")])
    done = subprocess.run(
        ["bash", "-c", SHELL_PRELUDE + command],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        cwd=directory,
        env={**os.environ, "PATH": path},
        check=False,
    )
    if done.returncode != 0:
        said = done.stderr.decode(errors="replace").rstrip()
        raise Failure(run.line, f"this RUN line ends with exit code {done.returncode}\n{said}")
    return done.stdout.decode(errors="surrogateescape")


def pattern_for(line: str, prefixes: list[str], paths: dict[str, str]) -> str:
    """A FileCheck pattern that matches the line as it is, wherever the test's files lie."""
    directive = rf"{DIRECTIVES}|(?:{any_of(prefixes)}){SUFFIX}:"
    special = rf"(?P<path>{any_of(list(paths))})|(?P<directive>{directive})"
    special += r"|(?P<brackets>\{{2,}|\[{2,})|(?P<control>[\x00-\x08\x0b-\x1f]|[ \t]+$)"
    out = ""
    position = 0
    for found in re.finditer(special, line):
        out += line[position : found.start()]
        position = found.end()
        if found["directive"]:
            out += found[0][:-1] + "{{[" + found[0][-1] + "]}}"
            continue
        # A brace just before "{{" would be read as the start of it.
        lead = "[{]" if out.endswith("{") else ""
        out = out[:-1] if lead else out
        if found["brackets"]:
            out += "{{" + lead + "".join("\\" + c for c in found[0]) + "}}"
        else:
            out += "{{" + lead + ".*}}" + paths.get(found[0], "")
    return out + line[position:]


def checks_for(run: Run, output: str, prefixes: list[str], paths: dict[str, str]) -> list[str]:
    if not output.strip():
        raise Failure(run.line, "this RUN line prints nothing; for messages, add 2>&1")
    checks = []
    for number, line in enumerate(output.strip("\n").split("\n")):
        label = f"{run.prefix}-NEXT: " if number else f"{run.prefix}:      "
        checks.append(label + pattern_for(line, prefixes, paths) if line else f"{run.prefix}-EMPTY:")
    return [*checks, f"{run.prefix}-NOT:  " + "{{.}}"]


def run_all(test: Path, text: bytes, runs: list[Run], defines: dict[str, str]) -> list[str]:
    """Runs a copy without the old checks, so that line numbers in messages are the final ones."""
    prefixes = [run.prefix for run in runs if run.prefix]
    by_prefix: dict[str, list[str]] = {}
    with tempfile.TemporaryDirectory() as scratch, tempfile.NamedTemporaryFile(
        dir=test.parent, prefix=".", suffix=test.suffix
    ) as copy:
        copy.write(text)
        copy.flush()
        places = {"%s": copy.name, "%S": str(test.parent), "%t": f"{scratch}/t"}
        substitutions = {key: shlex.quote(place) for key, place in places.items()}
        substitutions.update({"%p": substitutions["%S"], "%%": "%", **defines})
        paths = {place: "" for place in places.values()}
        paths[copy.name] = paths[Path(copy.name).name] = test.name
        for run in runs:
            output = execute(run, substitutions, test.parent)
            if run.prefix:
                checks = checks_for(run, output, prefixes, paths)
                if by_prefix.setdefault(run.prefix, checks) != checks:
                    raise Failure(
                        run.line,
                        f"an earlier RUN line with the prefix {run.prefix} prints something else; "
                        "give this one its own --check-prefix",
                    )
    return [check for checks in by_prefix.values() for check in checks]


def encode(lines: list[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode(errors="surrogateescape")


def updated(test: Path, defines: dict[str, str]) -> bytes:
    lines = test.read_bytes().decode(errors="surrogateescape").split("\n")
    runs = read_runs(lines)
    prefixes = any_of([run.prefix for run in runs if run.prefix])
    old = re.compile(rf"[\s;#/]*(?:(?:{prefixes}){SUFFIX}:|{re.escape(NOTE)})")
    kept = [line for line in lines if not old.match(line)]
    while not kept[-1].strip():
        kept.pop()
    comment = lines[runs[0].line - 1].split("RUN:")[0]
    checks = run_all(test, encode(kept), runs, defines)
    return encode([*kept, "", *(comment + line for line in [NOTE, *checks])])


def replace(test: Path, text: bytes) -> None:
    handle, name = tempfile.mkstemp(dir=test.parent, prefix=".")
    try:
        with os.fdopen(handle, "wb") as new:
            new.write(text)
        shutil.copymode(test, name)
        os.replace(name, test)
    except OSError:
        os.unlink(name)
        raise


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sire-update-checks",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
    )
    parser.add_argument("files", nargs="*", metavar="TEST")
    parser.add_argument(
        "-D", action="append", default=[], metavar="NAME=TEXT", help="Replace %%NAME in RUN lines"
    )
    switch = "store_true"
    parser.add_argument("-check", "--check", action=switch, help="Write nothing; fail if stale")
    parser.add_argument("-help", "--help", "-h", action="help", help="Show this text")
    parser.add_argument("-version", "--version", action="version", version=f"%(prog)s {VERSION}")
    parser.add_argument("-list-flags", action=switch, help="List the flags, for shell completion")
    arguments = parser.parse_args()
    if not arguments.files and not arguments.list_flags:
        parser.error("give a test to update")
    if not all("=" in define[1:] for define in arguments.D):
        parser.error("-D takes NAME=TEXT")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    if arguments.list_flags:
        print("-D", "-check", "-help", "-version", "-list-flags", sep="\n")
    defines = {"%" + name: text for name, _, text in (d.partition("=") for d in arguments.D)}
    status = 0
    for name in arguments.files:
        test = Path(name).resolve()
        try:
            text = updated(test, defines)
            if text != test.read_bytes():
                if arguments.check:
                    raise Failure(1, "the checks are out of date")
                replace(test, text)
        except Failure as failure:
            print(f"{name}:{failure}", file=sys.stderr)
            status = 1
        except OSError as error:
            print(f"error: cannot update '{name}': {error.strerror}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
