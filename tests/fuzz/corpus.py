#!/usr/bin/env python3
"""Packs a folder of samples into a text file with one escaped sample a line, and unpacks it."""
import argparse
from pathlib import Path


def pack(packed: Path, folder: Path) -> None:
    samples = sorted({path.read_bytes() for path in folder.iterdir()})
    packed.write_bytes(b"".join(s.decode("latin-1").encode("unicode_escape") + b"\n" for s in samples))


def unpack(packed: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, line in enumerate(packed.read_bytes().split(b"\n")[:-1], 1):
        (folder / f"line-{number}").write_bytes(line.decode("unicode_escape").encode("latin-1"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["pack", "unpack"])
    parser.add_argument("file", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    (pack if args.action == "pack" else unpack)(args.file, args.folder)


if __name__ == "__main__":
    main()
