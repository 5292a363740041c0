"""Runs the examples in Markdown pages. docs/testing.md says how to write one.

Usage: run_examples.py --bin DIR [PAGE...]. With no pages, it runs README.md and docs/*.md.
"""
import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

SOURCE = Path(__file__).resolve().parents[2]
HANG_SECONDS = 300


@dataclass
class Block:
    line: int
    info: list[str]
    lines: list[str] = field(default_factory=list)


@dataclass
class Command:
    line: int
    text: str
    expected: list[str] = field(default_factory=list)


def fenced_blocks(page: Path) -> Iterator[Block]:
    block, indent, fence = None, "", ""
    for number, line in enumerate(page.read_text(encoding="utf-8").split("\n"), 1):
        if block is None:
            if opening := re.fullmatch(r"( *)(`{3,})([^`]*)", line):
                indent, fence = opening[1], opening[2]
                block = Block(number, opening[3].split())
        elif line.strip() == fence:
            yield block
            block = None
        else:
            block.lines.append(line.removeprefix(indent))
    if block:
        sys.exit(f"{page}:{block.line}: error: this block is never closed")


def commands_in(page: Path, block: Block) -> list[Command]:
    commands: list[Command] = []
    for number, line in enumerate(block.lines, block.line + 1):
        if line.startswith("$ "):
            commands.append(Command(number, line[2:]))
        elif not commands:
            sys.exit(f"{page}:{number}: error: a console block must start with '$ '")
        elif commands[-1].text.endswith("\\"):
            commands[-1].text += "\n" + line
        else:
            commands[-1].expected.append(line)
    return commands


def matches(expected: list[str], output: str) -> bool:
    """Blank lines at the end, and spaces at the end of a line, do not count."""
    lines = [line.rstrip() for line in output.rstrip().split("\n")] if output.strip() else []
    expected = list(expected)
    while expected and not expected[-1].strip():
        expected.pop()
    reached = {0}
    for want in expected:
        if want.strip() == "...":
            reached = set(range(min(reached), len(lines) + 1))
            continue
        pattern = re.compile(".*".join(map(re.escape, want.rstrip().split("..."))))
        reached = {at + 1 for at in reached if at < len(lines) and pattern.fullmatch(lines[at])}
        if not reached:
            return False
    return len(lines) in reached


def problem_with(command: Command, directory: str, environment: dict[str, str]) -> str | None:
    with subprocess.Popen(
        ["bash", "-c", command.text], cwd=directory, env=environment, stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=HANG_SECONDS)[0].decode(errors="replace")
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return "it does not end"
    expected = "\n".join(command.expected)
    if not matches(command.expected, output):
        return f"--- expected\n{expected}\n--- but got\n{output}"
    if process.returncode != 0 and "error:" not in expected:
        return f"exit code {process.returncode}"
    return None


def run_page(page: Path, programs: Path) -> list[str | None]:
    """Gives, for each command, what went wrong or None."""
    results: list[str | None] = []
    with tempfile.TemporaryDirectory() as directory:
        # An example that runs make must not take itself for a part of `make check`.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
        environment = inherited | {
            "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
            "PKG_CONFIG_PATH": f"{programs}{os.pathsep}{programs.parent}/lib/pkgconfig",
            "XDG_CONFIG_HOME": f"{directory}/.config",
        }
        for block in fenced_blocks(page):
            if len(block.info) == 2 and block.info[1].startswith("file="):
                path = Path(directory, block.info[1].removeprefix("file="))
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text("".join(line + "\n" for line in block.lines), encoding="utf-8")
            elif block.info == ["console"]:
                for command in commands_in(page, block):
                    problem = problem_with(command, directory, environment)
                    results.append(problem and f"{page}:{command.line}: $ {command.text}\n{problem}")
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, required=True, help="where the built programs are")
    parser.add_argument("pages", type=Path, nargs="*")
    arguments = parser.parse_args()
    pages = arguments.pages or [*SOURCE.glob("README.md"), *sorted(SOURCE.glob("docs/*.md"))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        by_page = pool.map(lambda page: run_page(page, arguments.bin.resolve()), pages)
        results = [result for page in by_page for result in page]
    problems = [result for result in results if result]
    for problem in problems:
        print(f"FAIL: {problem}")
    print(f"docs: {len(results) - len(problems)} passed, {len(problems)} failed")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
