#!/usr/bin/env python3
"""Checks that dependencies point one way: in the sources' includes, and in the objects' symbols."""
import argparse
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator

# Each may use those before it.
LIBRARY = ["src/support", "src/runtime", "ir", "src/manager", "src/rules", "src/readers", "src/instruments"]
# These see the public headers, their own folder, and what the programs share.
CLIENTS = ["passes", "plugins", "src/driver", "src/tools"]
SHARED_BY_PROGRAMS = "src/tools/common"


def sources(top: Path, folders: list[str]) -> Iterator[Path]:
    for folder in folders:
        for path in sorted((top / folder).rglob("*.[chly]")):
            yield path.relative_to(top)


def layer(path: Path) -> int | None:
    return next((i for i, folder in enumerate(LIBRARY) if path.is_relative_to(folder)), None)


def may_include(user: Path, used: Path) -> bool:
    own, other = layer(user), layer(used)
    if own is not None:
        return other is not None and other <= own
    return used.parent == user.parent or (user.is_relative_to("src") and
                                          used.is_relative_to(SHARED_BY_PROGRAMS))


def wrong_includes(top: Path) -> Iterator[str]:
    for user in sources(top, LIBRARY + CLIENTS):
        for name in re.findall(r'^#include "(.*)"', (top / user).read_text(), re.MULTILINE):
            used = Path(os.path.normpath(user.parent / name))
            if not may_include(user, used):
                yield f"{user} includes {used}"


def symbols(build: Path, source: Path, flag: str) -> list[str]:
    built = [build / source.parent / folder / f"{source.stem}.o" for folder in (".libs", ".")]
    found = next((path for path in built if path.exists()), built[0])
    listing = subprocess.run(["nm", "-gP", flag, found], stdout=subprocess.PIPE, text=True, check=True).stdout
    return [line.split()[0] for line in listing.splitlines()]


def wrong_symbols(top: Path, build: Path) -> Iterator[str]:
    """The public headers declare functions of every layer, so includes do not tell it all."""
    files = [path for path in sources(top, LIBRARY) if path.suffix == ".c"]
    homes = {name: path for path in files for name in symbols(build, path, "--defined-only")}
    for user in files:
        for name in symbols(build, user, "--undefined-only"):
            if name in homes and not may_include(user, homes[name]):
                yield f"{user} uses {name}, of {homes[name]}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("build", type=Path)
    args = parser.parse_args()
    wrong = [*wrong_includes(args.source), *wrong_symbols(args.source, args.build)]
    for line in wrong:
        print(f"error: {line}; see docs/architecture.md")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
