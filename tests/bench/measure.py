"""Timing whole processes, and printing figures beside their goals."""
import subprocess
import sys
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

Command = list[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    bin: Path
    shared: Path
    pallas: Path | None
    scratch: Path
    runs: int
    baseline: Path | None
    reaver: Path | None
    gallowglass: Path | None
    reference: Path | None
    enki: Path | None
    missed: int = 0
    skips: int = 0

    def sire_opt(self, *args: str | Path) -> Command:
        return [self.bin / "sire-opt", *args]

    def race(self, *commands: Command) -> list[Cost]:
        """The best run of each. They take turns, so that a busy moment hits all alike."""
        rounds = [[seconds_of(command) for command in commands] for _ in range(self.runs)]
        return [Cost(min(times), self.megabytes_of(command))
                for command, times in zip(commands, zip(*rounds))]

    def megabytes_of(self, command: Command) -> float:
        """By way of GNU time, since a child of this process starts with its peak."""
        peak = self.scratch / "peak"
        seconds_of(["time", "-f", "%M", "-o", peak, *command])
        return int(peak.read_text()) / 1024

    def row(self, name: str, figures: str, goal: str = "", met: bool = True) -> None:
        self.missed += not met
        verdict = f"{'ok    ' if met else 'MISSED'} {goal}" if goal else ""
        print(f"  {name:<26} {figures:<58} {verdict}".rstrip(), flush=True)

    def skip(self, why: str) -> None:
        self.skips += 1
        print(f"  skipped: {why}", flush=True)


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    code = subprocess.call(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    if code != 0:
        sys.exit(f"error: exit code {code} from {' '.join(map(str, command))}")
    return time.perf_counter() - start


def output_of(command: Command) -> tuple[str, str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"error: {' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout.strip(), done.stderr


def expect(command: Command, wanted: str) -> None:
    got = output_of(command)[0]
    if got != wanted:
        sys.exit(f"error: {' '.join(map(str, command))} gave {got}, not {wanted}")


def ms(cost: Cost) -> str:
    return f"{1000 * cost.seconds:.1f} ms"
