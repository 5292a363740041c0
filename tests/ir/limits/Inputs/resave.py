"""Writes each file that is named into the current directory, as ten editors might save it."""
import sys
from pathlib import Path

for path in map(Path, sys.argv[1:]):
    text = path.read_text(encoding="utf-8")
    windows = text.replace("\n", "\r\n")
    noise = bytes(byte for byte in range(256) if byte != ord("\n"))
    forms = {
        "clean": text.encode(),
        "bom": text.encode("utf-8-sig"),
        "crlf": windows.encode(),
        "cr": text.replace("\n", "\r").encode(),
        "unended": text.rstrip("\n").encode(),
        "utf16": windows.encode("utf-16"),
        "utf16be": ("\ufeff" + text).encode("utf-16-be"),
        "utf16-unmarked": text.encode("utf-16-le"),
        "utf32": text.encode("utf-32"),
        "noisy-comment": text.encode().replace(b"comment", noise),
    }
    for form, data in forms.items():
        Path(f"{form}-{path.name}").write_bytes(data)
