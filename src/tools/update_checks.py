#!/usr/bin/env python3
"""Writes a test's CHECK lines from what its RUN lines print.

Each RUN line that ends in `| FileCheck` has the lines of its prefix replaced by new ones, at the
end of the file. What the test imports is left out. Other RUN lines are run too, in order. Of lit's substitutions this knows %s, %S,
%p, %t and %%; give others with -D.
"""
from __future__ import annotations

import argparse
import codecs
import glob
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

VERSION = "@PACKAGE_VERSION@"
NOTE = "NOTE: The checks below are written by sire-update-checks."
SUFFIX = r"(?:-(?:NEXT|SAME|EMPTY|NOT|DAG|LABEL|COUNT-\d+))?(?:\{LITERAL\})?"
# lit, FileCheck and -verify-diagnostics find these anywhere in a line.
DIRECTIVES = r"(?:RUN|COM|XFAIL|REQUIRES|UNSUPPORTED|DEFINE|ALLOW_RETRIES):|END\.|expected-"
# LLVM's `not` is seldom on the PATH.
SHELL_PRELUDE = 'set -o pipefail; not() { ! "$@"; }; '
GLOBAL = r"@\w*(?:`(?:[^`\\]|\\.)*`)?"
DEFINITION = re.compile(rf"(?:\bfn +|^(?:#\[.*?\] )?(?=@))({GLOBAL})")
ITEM_START = re.compile(r"fn @|@|#\[|assert |module ")


class Failure(Exception):
    """What stops one file from being updated."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"{line}: error: {cause}")


@dataclass
class Run:
    line: int
    command: str  # without its FileCheck
    check_flags: str
    prefixes: list[str]  # none if it has no FileCheck

    @property
    def prefix(self) -> str | None:
        """The one whose lines are written."""
        return self.prefixes[-1] if self.prefixes else None


def split_run(line: int, text: str) -> Run:
    found = re.fullmatch(r"(.*)\|\s*FileCheck\b([^|]*)", text)
    if not found:
        return Run(line, text, "", [])
    lists = re.findall(r"-check-prefix(?:es)?[= ]\s*['\"]?([\w,-]+)", found[2])
    return Run(line, found[1], found[2], ",".join(lists or ["CHECK"]).split(","))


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


def find_filecheck() -> str | None:
    """LLVM's tools often carry a version in their names, or lie outside PATH."""
    others = glob.glob("/usr/bin/FileCheck-*") + glob.glob("/usr/lib*/llvm*/bin/FileCheck")
    return shutil.which("FileCheck") or max(others, default=None)


@dataclass
class Copy:
    """A hidden copy of a test, beside it so that its imports are found."""

    test: Path
    places: dict[str, str]
    defines: dict[str, str]

    def shell(self, command: str, given: str = "") -> subprocess.CompletedProcess[bytes]:
        substitutions = {key: shlex.quote(place) for key, place in self.places.items()}
        substitutions.update({"%p": substitutions["%S"], "%%": "%", **self.defines})
        command = re.sub(any_of(list(substitutions)), lambda m: substitutions[m[0]], command)
        # The sire-opt that was installed with this program comes first.
        path = os.pathsep.join([str(Path(sys.argv[0]).resolve().parent), os.environ.get("PATH", "")])
        return subprocess.run(
            ["bash", "-c", SHELL_PRELUDE + command],
            input=given.encode(errors="surrogateescape"),
            capture_output=True,
            cwd=self.test.parent,
            env={**os.environ, "PATH": path},
            check=False,
        )

    def output_of(self, run: Run) -> str:
        done = self.shell(run.command)
        if done.returncode != 0:
            said = done.stderr.decode(errors="replace").rstrip()
            raise Failure(run.line, f"this RUN line ends with exit code {done.returncode}\n{said}")
        return done.stdout.decode(errors="surrogateescape")


@contextmanager
def copy_of(test: Path, text: bytes, defines: dict[str, str]) -> Iterator[Copy]:
    with tempfile.TemporaryDirectory() as scratch, tempfile.NamedTemporaryFile(
        dir=test.parent, prefix=".", suffix=test.suffix
    ) as file:
        file.write(text)
        file.flush()
        yield Copy(test, {"%s": file.name, "%S": str(test.parent), "%t": f"{scratch}/t"}, defines)


def name_of(item: str) -> str | None:
    found = re.match(r"module (\S+)", item) or DEFINITION.match(re.sub(r"^#\[.*?\] ", "", item))
    return found[1] if found else None


def sources_of_names(copy: Copy, run: Run, lines: list[str]) -> dict[str, bool]:
    """For each global and module of the input, whether it is the test's own."""
    imports = [line for line in lines if re.match(r'\s*import\s*"', line)]
    headers = [found for line in lines if (found := re.match(r"#### +(\S+)( +<-)?", line))]
    if not imports and not any(header[2] for header in headers):
        return {}
    includes = " ".join(re.findall(r"(?<!\S)-I[= ]?\S+", run.command))
    printed = [
        copy.shell(f"sire-opt -passes= -no-trace {includes} {source}", "\n".join(imports)).stdout
        for source in ("%s", "-")
    ]
    every, imported = (
        {name for line in text.decode(errors="surrogateescape").split("\n") if (name := name_of(line))}
        for text in printed
    )
    if headers:
        imported = every - {header[1] for header in headers}
    return {name: name not in imported for name in every}


def own_lines(output: str, is_own: dict[str, bool]) -> list[str | None]:
    """The output's lines, with None for those of imported items. An item that a pass made belongs
    to the next one that the input had."""
    lines: list[str | None] = []
    item: list[str | None] = []
    keeps = True
    for line in reversed(output.strip("\n").split("\n")):
        item.append(line)
        if ITEM_START.match(line):
            keeps = is_own.get(name_of(line) or "", keeps)
            lines += item if keeps else [None]
        elif not re.match(r"$| |}", line):
            lines += item
        else:
            continue
        item = []
    return list(reversed(lines + item))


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


def checks_for(run: Run, lines: list[str | None], prefixes: list[str], paths: dict[str, str]) -> list[str]:
    if not any(line and line.strip() for line in lines):
        raise Failure(run.line, "this RUN line prints nothing of the test's own; for messages, add 2>&1")
    checks = []
    follows = False
    for line in lines:
        if line:
            label = f"{run.prefix}-NEXT: " if follows else f"{run.prefix}:      "
            checks.append(label + pattern_for(line, prefixes, paths))
        elif line == "" and follows:
            checks.append(f"{run.prefix}-EMPTY:")
        follows = bool(line) or (follows and line is not None)
    return [*checks, f"{run.prefix}-NOT:  " + "{{.}}"] if follows else checks


def run_all(copy: Copy, runs: list[Run], lines: list[str]) -> list[str]:
    prefixes = [prefix for run in runs for prefix in run.prefixes]
    paths = {place: "" for place in copy.places.values()}
    paths[copy.places["%s"]] = paths[Path(copy.places["%s"]).name] = copy.test.name
    by_prefix: dict[str, list[str]] = {}
    for run in runs:
        output = copy.output_of(run)
        if run.prefix:
            checks = checks_for(run, own_lines(output, sources_of_names(copy, run, lines)), prefixes, paths)
            if by_prefix.setdefault(run.prefix, checks) != checks:
                raise Failure(
                    run.line,
                    f"an earlier RUN line with the prefix {run.prefix} prints something else; "
                    "give this one its own --check-prefix",
                )
    return [check for checks in by_prefix.values() for check in checks]


def confirm(copy: Copy, runs: list[Run]) -> None:
    """Other prefixes and FileCheck's flags can make even a true copy of the output fail."""
    filecheck = find_filecheck()
    for run in runs:
        output = copy.output_of(run).replace(Path(copy.places["%s"]).name, copy.test.name)
        if not run.prefix:
            continue
        if not filecheck:
            if len(run.prefixes) > 1 or not re.fullmatch(r"(\s+(%s|--?check-prefix[= ]\S+))*\s*", run.check_flags):
                raise Failure(run.line, "FileCheck is not installed, and only it can tell if this would pass")
            continue
        done = copy.shell(shlex.quote(filecheck).replace("%", "%%") + run.check_flags, output)
        if done.returncode != 0:
            said = done.stderr.decode(errors="replace").replace(copy.places["%s"], copy.test.name)
            advice = "; give each RUN line one prefix" if len(run.prefixes) > 1 else ""
            first = said.strip().split("\n")[0]
            raise Failure(run.line, f"with new checks, this RUN line would fail{advice}\n{first}")


def read_lines(text: bytes) -> list[str]:
    """Each keeps its own ending."""
    if b"\0" in text[:4] or text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise Failure(1, "FileCheck cannot read UTF-16 or UTF-32; save the test as UTF-8")
    if b"\r" in text and b"\n" not in text:
        raise Failure(1, "lit cannot read lines that end in CR alone; end them in LF or CRLF")
    return re.findall(r"[^\n]*\n|[^\n]+", text.decode(errors="surrogateescape"))


def updated(test: Path, defines: dict[str, str]) -> bytes:
    original = test.read_bytes()
    mark = codecs.BOM_UTF8 if original.startswith(codecs.BOM_UTF8) else b""
    lines = read_lines(original[len(mark) :])
    runs = read_runs(lines)
    ending = "\r\n" if lines[0].endswith("\r\n") else "\n"
    prefixes = any_of([run.prefix for run in runs if run.prefix])
    old = re.compile(rf"[\s;#/]*(?:(?:{prefixes}){SUFFIX}:|{re.escape(NOTE)})")
    kept = [line if line.endswith("\n") else line + ending for line in lines if not old.match(line)]
    while not kept[-1].strip():
        kept.pop()
    text = mark + "".join(kept).encode(errors="surrogateescape")
    # The copy has no old checks, so that line numbers in messages are the final ones.
    with copy_of(test, text, defines) as copy:
        checks = run_all(copy, runs, kept)
    before_run = re.match(r"[\s;#/]*", lines[runs[0].line - 1])
    comment = before_run[0] if before_run and before_run[0].strip() else "; " * (test.suffix != ".test")
    added = ending + "".join(comment + line + ending for line in [NOTE, *checks])
    text += added.encode(errors="surrogateescape")
    with copy_of(test, text, defines) as copy:
        confirm(copy, runs)
    return text


def replace(test: Path, text: bytes) -> None:
    handle, name = tempfile.mkstemp(dir=test.parent, prefix=".")
    try:
        with os.fdopen(handle, "wb") as new:
            new.write(text)
            new.flush()
            os.fsync(handle)
        shutil.copymode(test, name)
        os.replace(name, test)
    except BaseException:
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
    # As exceptions, these remove the temporary files on their way out.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda caught, _: sys.exit(128 + caught))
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
