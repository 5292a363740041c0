#!/usr/bin/env python3
"""Prints docs/api.md, which it makes from the public headers."""
import re
from pathlib import Path
from typing import Iterator

HEADERS = Path(__file__).resolve().parents[1] / "include/sire"
# In the order in which a newcomer meets them. Any other header follows.
FIRST = ["plugin", "pass", "ir", "known", "analyses", "cfg", "operations", "plan", "target", "compiler",
         "pipeline", "instruments", "settings", "host", "source", "system", "support"]
PLUMBING = re.compile(r"^(#ifndef SIRE_\w+_H|#define SIRE_\w+_H|#include .*\.h>|SIRE_\w+_DECLARATIONS|"
                      r"/\* NOLINT.*)\n|(?<!define )SIRE_API |\n#endif\n\Z", re.MULTILINE)
INLINE_BODY = re.compile(r"^static inline ([^{;]*?)\n\{\n.*?^\}", re.MULTILINE | re.DOTALL)
SECTION = re.compile(r"^/\* ---- (.*?) ---- \*/\n", re.MULTILINE | re.DOTALL)


def prose(comment: str) -> str:
    """Indented lines stay as code, and headers' names become code."""
    lines = re.sub(r"^ \* ?", "", comment, flags=re.MULTILINE).split("\n")
    return "\n".join(line if line.startswith("    ") else re.sub(r"<sire/.*?>", r"`\g<0>`", line)
                     for line in lines)


def describe(name: str) -> Iterator[str]:
    opening, rest = (HEADERS / f"{name}.h").read_text().split(" */\n", 1)
    yield f"## {name}.h\n\n{prose(opening.removeprefix('/* '))}"
    parts = SECTION.split(INLINE_BODY.sub(r"\1;", PLUMBING.sub("", rest)))
    for title, code in zip(["", *parts[1::2]], parts[::2]):
        heading, _, remark = prose(title).partition(". ")
        yield from filter(None, [heading and f"### {heading}", remark])
        if code.strip():
            yield "```c\n" + re.sub(r"\n{3,}", "\n\n", code.strip()) + "\n```"


def main() -> None:
    names = FIRST + sorted({path.stem for path in HEADERS.glob("*.h")} - set(FIRST))
    print("# API reference\n\n`scripts/api_reference.py` makes this page from the headers in `<sire/…>`.\n")
    print(" ·\n".join(f"[{name}.h](#{name}h)" for name in names))
    for name in names:
        print("\n" + "\n\n".join(describe(name)))


if __name__ == "__main__":
    main()
