"""Puts a trace on constants all over generated programs. Each way to run one must show the same traces."""
import itertools
import re
import subprocess
import sys
from pathlib import Path


def traced_program(seed: int) -> str:
    text = subprocess.run(["sire-gen", "-target=reaver", f"-seed={seed}"], capture_output=True, text=True,
                          check=True).stdout
    marks = itertools.count()
    text = re.sub(r"\\\d+\b", lambda found: f"@trace(\\{next(marks)}, {found[0]})", text)
    return text + 'fn @run(%_) { @trace(\\"begin", @trace(@main(\\3, \\5), \\0)) }\n'


def traces(*command: str) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr.split('"begin"')[1].split()


def main() -> int:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    folder.mkdir(parents=True, exist_ok=True)
    seen = wrong = 0
    for seed in range(first, first + count):
        (source := folder / f"{seed}.sir").write_text(traced_program(seed))
        opt, program = ["sire-opt", str(source), "-entry=run"], str(folder / "program")
        wanted = traces(*opt, "-run", "-no-jets")
        ways = {level: traces(*opt, "-run", level) for level in ("-O0", "-O2")}
        for level in "-O0", "-O2":
            subprocess.run([*opt, level, "-emit=exe", "-set=native.cflags=-O0", "-o", program],
                           capture_output=True, check=True)
            ways[f"{level} -emit=exe"] = traces(program)
        for way in (way for way, got in ways.items() if got != wanted):
            print(f"{source}: the traces differ under {way}")
            wrong += 1
        seen += len(wanted)
    print(f"{count} programs, {seen} traces, {wrong} differences")
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main())
