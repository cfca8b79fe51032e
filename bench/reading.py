#!/usr/bin/env python3
"""Processor time and peak memory of the readers, at a size and at ten times that size."""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent / "data" / "example" / "case.m"
REPEATS = 3
FIVE_MINUTES_A_YEAR = 105_120


def case_text(buses: int) -> Iterator[str]:
    """A ring with chords, and a unit at every fifth bus."""
    units = range(1, buses + 1, 5)
    yield "mpc.baseMVA = 100;\nmpc.bus = [\n"
    yield from (f"{b} 1 {b % 50}.25 3.1 0 0 1 1.01234 -12.3456 230 1 1.1 0.9;\n" for b in range(1, buses + 1))
    yield "];\nmpc.gen = [\n"
    yield from (f"{b} 0 0 10 -10 1 100 1 300 10;\n" for b in units)
    yield "];\nmpc.gencost = [\n"
    yield from (f"2 0 0 3 0.01 {b % 40} 0;\n" for b in units)
    yield "];\nmpc.branch = [\n"
    for k in range(buses * 3 // 2):
        end = (k + (1 if k < buses else 8)) % buses
        yield f"{k % buses + 1} {end + 1} 0.0012 0.0345 0.01 200 220 240 0 0 1 -30 30;\n"
    yield "];\n"


def series_text(years: int) -> Iterator[str]:
    yield "time,load,available:G9,available:G10,available:G11,available:G12\n"
    for k in range(years * FIVE_MINUTES_A_YEAR):
        time = datetime(2020, 1, 1) + timedelta(minutes=5 * k)
        yield f"{time.isoformat()},0.{k % 9973},{k % 280}.4,{k % 139}.7,0,{k % 131}.2\n"


def measure(program: str, arguments: list[Path | str], folder: Path) -> tuple[float, float]:
    """Seconds and MB. A contingency list is read last, so a bad one stops the run after the reading."""
    stop = folder / "stop.csv"
    stop.write_text("stop\n")
    command: list[Path | str] = [program, "run", *arguments, "--security", stop]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        message = process.stderr.read() if process.stderr else ""
        usage = os.wait4(process.pid, 0)[2]
    if "no line 'stop'" not in message:
        raise RuntimeError(message)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/redline")
    parser.add_argument("cases", nargs="*", help="more cases to measure, such as an RTS-GMLC folder")
    options = parser.parse_args()
    kinds: list[tuple[str, Callable[[int], Iterator[str]], int, list[Path | str]]] = [
        ("buses in a MATPOWER case", case_text, 10_000, []),
        ("years of five-minute data", series_text, 1, [EXAMPLE, "--series"]),
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def report(label: str, arguments: list[Path | str]) -> None:
            seconds, memory = min(measure(options.program, arguments, folder) for _ in range(REPEATS))
            print(f"{label}: {seconds * 1000:.0f} ms, {memory:.0f} MB")

        path = folder / "input"
        for kind, text, usual, before in kinds:
            for size in (usual, 10 * usual):
                with path.open("w") as file:
                    file.writelines(text(size))
                report(f"{size} {kind}, {path.stat().st_size / 1e6:.1f} MB", [*before, path])
        for case in options.cases:
            report(case, [case])


if __name__ == "__main__":
    main()
